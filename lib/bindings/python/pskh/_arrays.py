"""Reads the array in a .npy or .mat file.

An array of points is then written out as a table for the C reader, so that one set of rules decides about
rounding, radius, index columns and duplicates, whatever the format.
"""

import importlib.util
import io
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._library import FilePath, lib, path_argument
from .errors import ArgumentError, Error, FileError, FormatError, LimitError, UnsupportedError

_MOST_BYTES = 256 * 2**20


def format_of(path: FilePath) -> Literal["npy", "mat"] | None:
    """Tells a binary array by its first bytes, whatever the file is called."""
    path_argument(path)
    if not os.path.isfile(path):  # a look into a pipe would use its bytes up
        return None
    try:
        with open(path, "rb") as file:
            head = file.read(128)
    except OSError as error:
        raise FileError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    tagged = head.startswith(b"MATLAB") and b"MAT-file" in head and b"\0" in head
    # Version 4 has no tag, and Octave writes text under the same suffix.
    if tagged or (Path(path).suffix.lower() == ".mat" and b"\0" in head[:4]):
        return "mat"
    if Path(path).suffix.lower() == ".npz":
        raise FormatError(f"{os.fspath(path)} is an archive of arrays; save the one with numpy.save")
    return None


def _read_npy(path: str) -> NDArray[Any]:
    try:
        # Mapping checks the header's shape against the file before any memory is spent, and never unpickles.
        mapped = np.lib.format.open_memmap(path, mode="r")
    except Exception as error:  # the header is Python source, so its parser raises many kinds
        raise FormatError(f"{path} is not a readable .npy file of numbers: {error}") from None
    if mapped.offset + mapped.nbytes != os.path.getsize(path):
        raise FormatError(f"{path} goes on after its first array; save one array in each file")
    return np.array(mapped)


def _read_mat(path: str, variable: str | None) -> NDArray[Any]:
    if importlib.util.find_spec("scipy") is None:
        raise UnsupportedError(f"{path} is a MATLAB file, which needs SciPy: pip install scipy")
    program = Path(__file__).with_name("_matlab.py")
    reader = subprocess.run(
        [sys.executable, "-W", "ignore", str(program), path, *([] if variable is None else [variable])],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )
    if reader.returncode != 0:
        cause = reader.stderr.decode(errors="replace").strip() or "is damaged: SciPy's reader crashed on it"
        raise FormatError(f"{path} {cause}")
    return np.asarray(np.load(io.BytesIO(reader.stdout)))


def read(path: FilePath, variable: str | None = None) -> NDArray[Any]:
    """Gives the numbers of a .npy file, or of a .mat file's only array or of the one named."""
    kind, name = format_of(path), os.fspath(path)
    if not os.path.exists(name):
        raise FileError(f"{name} does not exist")
    if kind is None:
        raise FormatError(f"{name} is neither a .npy nor a .mat file")
    if os.path.getsize(name) > _MOST_BYTES:
        raise LimitError(f"{name} has {os.path.getsize(name)} bytes; at most {_MOST_BYTES} are read")
    array = _read_npy(name) if kind == "npy" else _read_mat(name, variable)
    if array.dtype.kind not in "iufc":
        raise FormatError(f"{name} holds {array.dtype}; it must hold numbers")
    return array


def _equal_norms(array: NDArray[Any]) -> bool:
    with np.errstate(all="ignore"):
        norms = np.linalg.norm(array.astype(np.complex128), axis=1)
        return bool(np.ptp(norms) <= 1e-2 * norms.max())


def _rows_of_points(name: str, array: NDArray[Any], antennas: int) -> NDArray[Any]:
    """Puts one point into each row. MATLAB users often have one in each column."""
    if array.ndim not in (1, 2) or array.size == 0:
        raise FormatError(f"{name} has shape {array.shape}; it must have one point in each row")
    if array.ndim == 1 or 1 in array.shape:
        return array.reshape(-1, 1)
    rows, columns = array.shape
    width = antennas if array.dtype.kind == "c" else 2 * antennas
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
            f"{name} has shape {array.shape}, so its points may be its rows or its columns; give antennas"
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
def table_path(path: FilePath, antennas: int, variable: str | None) -> Iterator[bytes]:
    """Gives the path at which the C reader finds a file's points."""
    kind, name = format_of(path), os.fspath(path)
    if variable is not None and kind != "mat":
        raise ArgumentError(f"variable is {variable!r}, but {name} is no MATLAB file")
    if kind is None:
        yield path_argument(path)
        return
    lines = _table(name, _rows_of_points(name, read(path, variable), antennas))
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as table:
        table.writelines(lines)
        table.flush()
        try:
            yield path_argument(table.name)
        except Error as error:
            parts = (part.replace("line ", "row ") for part in str(error).split(table.name))
            raise type(error)(name.join(parts)) from None
