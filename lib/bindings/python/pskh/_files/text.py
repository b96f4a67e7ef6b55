"""Gives the C reader its text, from a file in any encoding or from an array.

So one set of rules decides about layout, rounding, index columns and duplicates, whatever the format.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._library import lib
from ..errors import FormatError, LimitError
from .arrays import MOST_BYTES, ArrayFile, read_start

# Only digits and signs matter, and every Windows code page has those where this one has them.
_ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def as_utf8(data: bytes) -> bytes:
    """Converts the bytes of a text file."""
    import chardet  # slow to import

    encoding = chardet.detect(data, max_bytes=MOST_BYTES, include_encodings=_ENCODINGS)["encoding"]
    return data.decode(encoding or "utf-8", errors="replace").encode()  # a binary file has no encoding


def _read(path: str) -> bytes:
    data = read_start(path, MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise LimitError(f"{path} is larger than the limit of {MOST_BYTES} bytes")
    return as_utf8(data)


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


def _spelled(rows: NDArray[Any]) -> bytes:
    """Gives each number the fewest digits that give it back, so that rounding stays visible."""
    if rows.dtype.kind == "c":
        return "".join(" ".join(f"{z.real!s}+{z.imag!s}j" for z in row) + "\n" for row in rows).encode()
    return "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()


@contextmanager
def table_text(file: ArrayFile, rows: Callable[[ArrayFile], NDArray[Any]]) -> Iterator[bytes]:
    """Gives the text of a text file, or else of the `rows` of its array. Faults in it get the file's name."""
    text = _read(file.path) if file.format is None else _spelled(rows(file))
    try:
        yield text
    except (FormatError, LimitError) as error:
        cause = str(error) if file.format is None else str(error).replace("line ", "row ")
        raise type(error)(f"{file.title}: {cause}") from None
