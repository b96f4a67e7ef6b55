"""Reads the labels of points from an array beside them, or from a second file."""

import math
import os
import re
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._library import FilePath, warn
from ..errors import FormatError
from .arrays import ArrayFile, read_text, split_name

Labels = NDArray[np.uint32]

_COMMENT = re.compile(r"[#%!].*|//.*")
_CELL = re.compile(r"""[^\s,;|"'()\[\]{}\x1a]+""")


def _number(name: str, word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise FormatError(
            f"{name} has {word[:40]!r}; a label is a whole number, or bits such as 0110"
        ) from None


def _read_table(path: str) -> NDArray[Any]:
    """Skips comments, and titles above the rows. A row that is lost that way shows in the count."""
    rows: list[list[float]] = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        cells = _CELL.findall(_COMMENT.sub("", line))
        if not cells or (not rows and not cells[0][0].isdigit()):
            continue
        rows.append([_number(f"{path}: line {number}", cell) for cell in cells])
        if len(cells) != len(rows[0]):
            raise FormatError(
                f"{path}: line {number} has {len(cells)} numbers, and the first row {len(rows[0])}"
            )
    return np.array(rows)


def _join_bits(name: str, rows: NDArray[Any]) -> NDArray[Any]:
    if not (is_bit := np.isin(rows, (0, 1))).all():
        raise FormatError(f"{name} has {rows[~is_bit][0]:g} among its bits; each must be 0 or 1")
    return np.asarray(rows @ 2.0 ** np.arange(rows.shape[1])[::-1])


def _count_from_zero(numbers: NDArray[Any], bits: int) -> NDArray[Any]:
    """Takes numbers as a table's column of labels is taken: from 0, from 1, or with digits that are bits."""
    spelled = [f"{number:.0f}" for number in numbers]
    if numbers.max() > 2 and all(re.fullmatch(f"[01]{{1,{bits}}}", digits) for digits in spelled):
        return np.array([int(digits, 2) for digits in spelled])
    return numbers - 1 if numbers.min() == 1 and numbers.max() == len(numbers) else numbers


def _as_labels(name: str, array: NDArray[Any], points: int) -> Labels:
    bits, shape = (points - 1).bit_length(), array.shape
    if array.dtype.kind in "SU":
        words = ("".join(word.split()) for word in array.astype(str).flat)
        array = np.reshape([_number(name, word) for word in words], shape)
    if array.dtype.kind not in "biuf":
        raise FormatError(f"{name} holds {array.dtype}; labels are whole numbers or bits")
    array = array.squeeze().astype(float)
    if array.shape in ((points, bits), (bits, points)):
        numbers = _join_bits(name, array if len(array) == points else array.T)
    elif array.shape != (points,):
        raise FormatError(
            f"{name} has shape {shape}; the labels of {points} points are {points} whole numbers, "
            f"or {points} rows, columns or strings of {bits} bits"
        )
    elif (is_whole := np.isfinite(array) & (array == np.floor(array))).all():
        numbers = _count_from_zero(array, bits)
    else:
        raise FormatError(f"{name} has the label {array[~is_whole][0]:g}, which is no whole number")
    if (outside := (numbers < 0) | (numbers >= points)).any():
        raise FormatError(f"{name} has the label {numbers[outside][0]:g}; labels are from 0 to {points - 1}")
    labels = numbers.astype(np.uint32)
    if len(twins := np.flatnonzero(labels == np.bincount(labels).argmax())) > 1:
        raise FormatError(
            f"{name} gives points {twins[0] + 1} and {twins[1] + 1} the same label; each must occur once"
        )
    return labels


def _may_fit(shape: list[int], points: int) -> bool:
    return points in shape and math.prod(shape) in (points, points * (points - 1).bit_length())


def read(source: FilePath, beside: ArrayFile, points: int) -> Labels:
    """Reads the array of that name in the file of the points, or else a file."""
    if isinstance(source, str) and source in beside.shapes:
        return _as_labels(f"{beside.path}:{source}", beside.arrays([source])[source], points)
    if beside.shapes and not os.path.exists(split_name(source)[0]):
        raise FormatError(
            f"labels is {os.fspath(source)!r}, which is no file and no array of {beside.path}; "
            f"that holds {', '.join(beside.shapes)}"
        )
    file = ArrayFile(source)
    if file.format is None:
        return _as_labels(file.title, _read_table(file.path), points)
    fitting = [name for name, shape in file.shapes.items() if _may_fit(shape, points)]
    return _as_labels(file.title, file.array(fitting or list(file.shapes)), points)


def warn_of_unused(file: ArrayFile, bits_in_use: NDArray[Any]) -> None:
    """Warns of each array beside the points that would give them other labels."""
    points, in_use = len(bits_in_use), _join_bits(file.title, bits_in_use)
    taken = file.numeric if file.variable is None else [file.variable]
    for name in (
        name for name, shape in file.shapes.items() if name not in taken and _may_fit(shape, points)
    ):
        with suppress(FormatError):
            if (_as_labels(name, file.arrays([name])[name], points) != in_use).any():
                advice = f'give labels="{name}" to use it'
                warn(UserWarning(f"{file.path}:{name} would fit as labels, but is not used; {advice}"))
