"""Reads the rows of whatever `pskh simulate` saves: JSON, CSV or a checkpoint."""

import csv
import io
import json
import os
import re
from collections.abc import Iterator
from typing import Any

from .._files.arrays import MOST_BYTES, read_start
from .._files.text import as_utf8
from .._library import warn
from ..errors import FormatError
from . import checkpoint

Row = dict[str, Any]
_FOREIGN = (
    "it is no result of pskh simulate: neither its JSON, nor CSV with a column ebn0_db, nor a checkpoint"
)


def _json_rows(text: str) -> Iterator[Row]:
    """A loop in a shell leaves several results behind each other, and jq --slurp an array of them."""
    while text:
        try:
            result, end = json.JSONDecoder().raw_decode(text)
        except (ValueError, RecursionError) as error:
            raise FormatError(f"its JSON is cut off or damaged: {error}") from None
        text = text[end:].lstrip()
        for entry in result if isinstance(result, list) else [result]:
            yield from entry if isinstance(entry, list) else [entry]


def _csv_row(header: list[str], cells: list[str], has_decimal_commas: bool) -> Row:
    row: Row = {"description": {}}
    for name, cell in zip(header, cells, strict=True):
        if name.startswith("description_"):
            row["description"] |= {name.removeprefix("description_"): cell} if cell else {}
        elif name == "constellation":
            row[name] = re.sub(r"^'(?=\s*[-=+@])", "", cell)  # undoes the guard against formulas
        elif cell and name != "description":
            row[name] = cell.replace(",", ".") if has_decimal_commas else cell
    return row


def _csv_rows(text: str) -> Iterator[Row]:
    """Each run that was appended to the file has a header of its own."""
    if not (found := re.search(r'([,;\t]) *"?ebn0_db\b|\bebn0_db"? *([,;\t])', text, re.IGNORECASE)):
        is_table = re.search(r"(?m)^ *ebn0_db  ", text)
        raise FormatError("it is a table for reading; save it with --json or --csv" if is_table else _FOREIGN)
    delimiter, header = found[1] or found[2], None
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for line in reader:
            cells = [cell.strip() for cell in line]
            if "ebn0_db" in (names := [cell.lower() for cell in cells]):
                header = names
            elif header and any(cells):
                if len(cells) != len(header):
                    raise csv.Error(f"it has {len(cells)} cells, but the header has {len(header)}")
                yield _csv_row(header, cells, has_decimal_commas=delimiter != ",")
    except csv.Error as error:
        raise FormatError(f"line {reader.line_num} is cut off or damaged: {error}") from None


def load(path: str) -> list[Row]:
    """Gives rows with the fields of the JSON. The content tells the format, and numbers may be text."""
    data = read_start(path, MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise FormatError(f"it is larger than the limit of {MOST_BYTES} bytes")
    if not (text := as_utf8(data).decode("utf-8-sig").lstrip()):
        raise FormatError("it is empty; a run writes its JSON only at the end")
    if text.startswith(checkpoint.START):
        if os.path.exists(newer := f"{path}.corrected"):
            warn(RuntimeWarning(f"{path} has outdated counts; the runs went on in {newer}"))
        return checkpoint.rows(text)
    rows = list(_json_rows(text) if text.startswith(("[", "{")) else _csv_rows(text))
    if not rows:
        raise FormatError("it has no rows")
    if not all(isinstance(row, dict) and isinstance(row.get("description", {}), dict) for row in rows):
        raise FormatError(_FOREIGN)
    return rows
