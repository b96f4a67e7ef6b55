"""Writes an array of points out as a table for the C reader.

So one set of rules decides about layout, rounding, radius, index columns and duplicates, whatever the format.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._library import lib, path_argument
from ..errors import Error, FormatError, LimitError
from .arrays import ArrayFile


def _equal_norms(array: NDArray[Any]) -> bool:
    with np.errstate(all="ignore"):
        norms = np.linalg.norm(array.astype(np.complex128), axis=1)
        return bool(np.ptp(norms) <= 1e-2 * norms.max())


def _rows_of_points(name: str, array: NDArray[Any], antennas: int, *, in_pages: bool) -> NDArray[Any]:
    """Puts one point into each row. MATLAB users often have one in each column, or page X(:, :, k)."""
    shape = array.shape
    array = array.squeeze() if array.ndim > 2 else array
    if array.ndim not in (1, 2) or array.size == 0:
        raise FormatError(f"{name} has shape {shape}; it must have one point in each row")
    if array.ndim == 1 or 1 in array.shape:
        return array.reshape(-1, 1)
    rows, columns = array.shape
    width = antennas if array.dtype.kind == "c" else 2 * antennas
    if in_pages and shape[-1] >= rows and (rows == width if antennas else _equal_norms(array.T)):
        return array.T
    if rows == columns and _equal_norms(array.T) and not _equal_norms(array):
        raise FormatError(f"{name} is square, and only its columns lie on a sphere; save it transposed")
    if rows == width != columns:
        return array.T
    if rows < columns and not antennas:
        # The rows of a good code's transpose have nearly equal norms, so their number must decide.
        too_wide = columns > lib.PSKH_MAX_ANTENNAS * (1 if array.dtype.kind == "c" else 2)
        if _equal_norms(array.T) and (too_wide or rows.bit_count() > 1):
            return array.T
        raise FormatError(
            f"{name} has shape {shape}, so its points may be its rows or its columns; give antennas"
        )
    return array


def _table(name: str, array: NDArray[Any]) -> Iterator[str]:
    """Spells each number with the fewest digits that give it back, so that rounding stays visible."""
    if (
        len(array) > 4 * lib.PSKH_MAX_POINTS * lib.PSKH_MAX_ANTENNAS
        or array.shape[1] > 2 * lib.PSKH_MAX_ANTENNAS + 1
    ):
        raise LimitError(f"{name} has shape {array.shape}, which is too large for a constellation")
    if array.dtype.kind != "c":
        return (" ".join(map(str, row)) + "\n" for row in array)
    first = array[:, 0]
    if len(array) > 2 and array.shape[1] > 1 and first[0] in (0, 1) and (np.diff(first) == 1).all():
        raise FormatError(f"{name} counts its rows in the first column; save the points alone")
    return (" ".join(f"{z.real!s}+{z.imag!s}j".replace("+-", "-") for z in row) + "\n" for row in array)


@contextmanager
def table_path(file: ArrayFile, antennas: int) -> Iterator[bytes]:
    """Gives the path at which the C reader finds a file's points."""
    if file.format is None:
        yield path_argument(file.path)
        return
    array = file.numbers(advice="give variable, or write")
    points = _rows_of_points(file.title, array, antennas, in_pages=file.format == "mat" and array.ndim > 2)
    lines = _table(file.title, points)
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as table:
        table.writelines(lines)
        table.flush()
        try:
            yield path_argument(table.name)
        except Error as error:
            parts = (part.replace("line ", "row ") for part in str(error).split(table.name))
            raise type(error)(file.title.join(parts)) from None
