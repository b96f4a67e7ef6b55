"""Gives an array of points the shape of a table."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._library import lib
from ..errors import FormatError, LimitError
from .arrays import ArrayFile


def point_rows(file: ArrayFile) -> NDArray[Any]:
    """Gives an array as a table. MATLAB users often have one point in each page X(:, :, k)."""
    array = file.numbers(advice="give variable, or write")
    rows = array.squeeze()
    if rows.ndim not in (1, 2) or rows.size == 0:
        raise FormatError(f"{file.title} has shape {array.shape}; it must have one point in each row")
    if rows.size > 4 * lib.PSKH_MAX_POINTS * (lib.PSKH_MAX_ANTENNAS + 1):
        raise LimitError(f"{file.title} has shape {array.shape}, which is too large for a constellation")
    if rows.ndim == 1:
        return rows[:, None]
    first = rows[:, 0]
    if rows.dtype.kind == "c" and len(rows) > 2 and first[0] in (0, 1) and (np.diff(first) == 1).all():
        raise FormatError(f"{file.title} counts its rows in the first column; save the points alone")
    if file.format == "mat" and array.ndim > 2 and array.shape[-1] >= len(rows):
        norms = np.linalg.norm(rows.astype(complex), axis=0)
        return rows.T if np.ptp(norms) <= 1e-2 * norms.max() else rows
    return rows
