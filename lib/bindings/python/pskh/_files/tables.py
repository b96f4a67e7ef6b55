"""Reads the tables that describe a transmitter's hardware."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .. import _arguments
from .._handle import output
from .._library import FilePath, lib
from ..errors import FormatError
from .arrays import ArrayFile
from .text import table_text

_KINDS = {
    "gain": (lib.PSKH_TABLE_GAIN, 3),
    "efficiency": (lib.PSKH_TABLE_EFFICIENCY, 2),
    "complex": (lib.PSKH_TABLE_COMPLEX, 2),
}


def _rows(file: ArrayFile) -> NDArray[Any]:
    rows = file.numbers().squeeze()
    if rows.ndim != 2:
        raise FormatError(
            f"{file.title} has shape {rows.shape}; it must be a table, with one column for each kind"
        )
    return rows


def load_table(
    path: FilePath, kind: Literal["gain", "efficiency", "complex"], *, variable: str | None = None
) -> NDArray[Any]:
    """Reads text, .npy, .npz or .mat. A header tells which column is which, and their units.

    "gain" gives the rows for `Amplifier.from_table`, and "efficiency" those for a `Supply`. "complex" gives a
    vector: a recording for `Amplifier.from_measurement`, or the values of a `LoadModulator`.
    """
    number, width = _arguments.choice("kind", kind, _KINDS)
    file = ArrayFile(path, variable)
    if kind == "complex" and file.format is not None:  # a long recording would be slow to spell
        array = file.numbers().squeeze()
        if array.ndim == 1:
            return array.astype(complex)
    with table_text(file, _rows) as text:
        numbers = np.empty(output(lib.pskh_table_parse, text, len(text), number, None, 0))
        output(lib.pskh_table_parse, text, len(text), number, numbers, len(numbers))
    return numbers.view(complex) if kind == "complex" else numbers.reshape(-1, width)
