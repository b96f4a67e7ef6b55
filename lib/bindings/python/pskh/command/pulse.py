"""Reads the taps of --pulse: one row or one column, as text or in a .npy, .npz or .mat file.

A lost or an extra tap gives another pulse that works just as well, so nothing later would show the mistake.
Text is therefore skipped only above and below the numbers, and only if it does not look like a damaged one.
"""

import os
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _arguments
from .._arguments import Reals
from .._files.arrays import ArrayFile, read_text
from ..errors import FileError, FormatError
from . import output

# A spreadsheet's #DIV/0! or #N/A starts as a comment does.
_ERROR_VALUE = r"#(?:[A-Z]+(?:/0)?[!?]|N/?[AV]\b)"
_COMMENT = re.compile(rf"{_ERROR_VALUE}|(?P<comment>[#%].*|//.*)")
# What Python, MATLAB, Julia and C put around the numbers of an array.
_SYNTAX = re.compile(
    r"^[^=]*=\s*(?=[\w.]*[(\[{])|\b[\w.]*array(?=\()|\bnp\.\w+\(|,?\s*dtype=[\w.]+|(?<=\s)\.\.\.\s*$"
)
_ACCOUNTANTS_NEGATIVE = re.compile(r"\(\d+(?:[.,]\d+)?\)")
_ENCLOSED = re.compile(r"[\[{][^\[\]{}]*[\]}]")
_BRACKETS = re.compile(r"[()\[\]{}\x1a]")
_COMMA_NUMBER = re.compile(r"[-+]?\d+(,\d+)?([eE][-+]?\d+)?")
_DAMAGED_NUMBER = re.compile(rf"[-+]?\.?\d\S*|{_ERROR_VALUE}|N/?A|NULL|None|-+|\?+", re.IGNORECASE)


class _Row(NamedTuple):
    line: int
    cells: list[str]


def _number(cell: str) -> complex | None:
    """Reads 0.5, 5e-1, Fortran's 5D-1, C's 0.5f, and complex numbers with i or j."""
    plain = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", re.sub(r"(?<=[\d.])[fF]$", "", cell))
    try:
        return complex(re.sub(r"(?<=\d)im?$", "j", plain)) if plain.strip("+-") not in ("j", "J") else None
    except ValueError:
        return None


def _has_words(line: str) -> bool:
    return bool(re.search(r"[^\W\deE]", line))


def _counts_up(values: NDArray[Any]) -> bool:
    """Tells an index or a time axis, which rises in equal steps but for rounding."""
    if len(values) < 3 or not np.isfinite(values).all():
        return False
    steps = np.diff(values.real)
    return bool(steps.min() > 0 and np.ptp(steps) <= 0.1 * steps.max())


def _has_decimal_commas(path: str, lines: list[str]) -> bool:
    """Commas are decimal marks if something else separates the numbers, and each has at most one."""
    rows = [re.findall(r"""[^\s;|"']+""", line) for line in lines if not _has_words(line)]
    words = [word for row in rows for word in row if re.search(r"\d", word)]
    with_comma = [word for word in words if "," in word]
    if len(words) < 2 or not with_comma or not all(map(_COMMA_NUMBER.fullmatch, words)):
        return False
    if all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", word) for word in with_comma):
        raise FormatError(
            f"{path} has {with_comma[0]}, whose comma may mark decimals or thousands; "
            "write decimal points, and no separators of thousands"
        )
    # An index column beside whole numbers gives 0,3 then 1,7 then 2,3.
    return not (with_comma == words and _counts_up(np.array([float(word.split(",")[0]) for word in words])))


def _cells(line: str, *, decimal_commas: bool) -> list[str]:
    """Splits a line. An empty cell is kept only between others, where it stands for a lost number."""
    line = re.sub(r"(?<=\d),(?=\d)", ".", line) if decimal_commas else line
    line = re.sub(r"(?<=\d) ([-+]) (?=[\d.eE+-]+(?:im?|j)\b)", r"\1", line)
    line = re.sub(r"""["']""", "", line).strip(",;| \t")
    return re.split(r"\s*[,;|]\s*|\s+", line) if line else []


def _rows(path: str, text: str) -> list[_Row]:
    lines = [
        _SYNTAX.sub("", _COMMENT.sub(lambda found: "" if found["comment"] else found[0], line))
        for line in text.replace("−", "-").replace("–", "-").splitlines()
    ]
    for number, line in enumerate(lines, 1):
        if (found := _ACCOUNTANTS_NEGATIVE.search(line)) and not _has_words(line):
            raise FormatError(f"{path}: line {number} has {found[0]}; write a negative tap with a minus sign")
    # Within one pair of brackets, a list may run over many lines.
    whole = "\n".join(lines)
    is_one_list = len(lists := _ENCLOSED.findall(whole)) == 1 and "\n" in lists[0] and ";" not in lists[0]
    lines = [_BRACKETS.sub(" ", line) for line in lines]
    decimal_commas = _has_decimal_commas(path, lines)
    rows = [_Row(number, _cells(line, decimal_commas=decimal_commas)) for number, line in enumerate(lines, 1)]
    rows = [row for row in rows if row.cells]
    if is_one_list and len({len(row.cells) for row in rows}) > 1:
        first = whole.count("\n", 0, whole.index(lists[0])) + 1
        inside = range(first, first + lists[0].count("\n") + 1)
        return [_Row(row.line, [cell]) for row in rows if row.line in inside for cell in row.cells]
    return rows


def _is_title(row: _Row) -> bool:
    """Tells a title, a header or a note from numbers, even if some of those are damaged."""
    words = [cell for cell in row.cells if cell and _number(cell) is None]
    if all(map(_DAMAGED_NUMBER.fullmatch, words)):
        return False
    return len(row.cells) - row.cells.count("") - len(words) <= 2 * len(words)


def _without_titles(path: str, rows: list[_Row]) -> list[_Row]:
    places = [place for place, row in enumerate(rows) if not _is_title(row)]
    if not places:
        raise FormatError(f"{path} has no line of numbers alone; the taps must be one row or one column")
    first, end = places[0], places[-1] + 1
    # "rolloff 0.25" is a title, but "about 0.25" would be a tap.
    for line, cells in rows[:first][-1:] + rows[end:][:1]:
        if len(cells) <= len(rows[first].cells) + 1 and any(_number(cell) is not None for cell in cells):
            output.note(f"{path}: line {line}, {' '.join(cells)[:40]!r}, is taken for text and left out")
    return rows[first:end]


def _without_axis(path: str, table: NDArray[Any]) -> NDArray[Any]:
    for lines in (table.T, table):
        if len(lines) == 2 and len(others := [line for line in lines if not _counts_up(line)]) == 1:
            return np.asarray(others[0])
    if 1 in table.shape and _counts_up(table.ravel()):
        output.note(f"the taps in {path} rise in equal steps, as an index or a time axis does")
    return table


def _table(path: str) -> NDArray[Any]:
    text = re.sub(r"\A,0(?=\s)", "", read_text(path))  # the header that pandas gives a nameless series
    if "\0" in text:
        raise FormatError(f"{path} is neither text nor a .npy, .npz or .mat file; save a workbook as CSV")
    rows = _without_titles(path, _rows(path, text))
    if len(rows) == 1 and re.fullmatch(r"[^\W\d]+\d*:?", name := rows[0].cells[0]) and _number(name) is None:
        del rows[0].cells[0]
    for line, cells in rows:
        for cell in cells:
            if _number(cell) is None:
                fault = repr(cell[:40]) if cell else "an empty cell"
                raise FormatError(f"{path}: line {line} has {fault} where a tap should be")
        if len(cells) != len(rows[0].cells):
            raise FormatError(
                f"{path}: line {line} has {len(cells)} numbers, and line {rows[0].line} has "
                f"{len(rows[0].cells)}; the taps must be one row or one column"
            )
    return _without_axis(path, np.array([[_number(cell) for cell in row.cells] for row in rows]))


def read(word: str) -> Reals:
    """Reads FILE or FILE:NAME."""
    file = ArrayFile(word)
    if not os.path.exists(file.path):
        raise FileError(f"{file.path} does not exist")
    return _arguments.taps(file.title, _table(file.path) if file.format is None else file.numbers())
