"""Reads the arrays in a .npy, .npz or .mat file. FILE:NAME names one array of the last two."""

import math
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._library import FilePath, path_argument
from ..errors import ArgumentError, FileError, FormatError, LimitError

MOST_BYTES = 256 * 2**20


def split_name(word: FilePath) -> tuple[str, str | None]:
    """Splits FILE:NAME, unless a file has that very name."""
    whole = os.fsdecode(path_argument(word))
    path, _, name = whole.rpartition(":")
    return (path, name) if name and os.path.isfile(path) and not os.path.exists(whole) else (whole, None)


def read_start(path: str, most: int) -> bytes:
    """Reads up to so many bytes."""
    try:
        with open(path, "rb") as file:
            # Python would set aside `most` bytes at once, which costs time and memory on Windows.
            size = os.fstat(file.fileno()).st_size
            start = file.read(min(size + 1, most))
            return start if len(start) <= size else start + file.read(most - len(start))
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror  # Windows says "permission"
        raise FileError(f"cannot read {path}: {cause}") from None


def _format_of(path: str) -> Literal["npy", "npz", "mat"] | None:
    """Tells a binary array by its first bytes, whatever the file is called."""
    if os.path.exists(path) and not os.path.isfile(path):  # a look into a pipe would use its bytes up
        return None
    head = read_start(path, 128)
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    tagged = head.startswith(b"MATLAB") and b"MAT-file" in head and b"\0" in head
    # Version 4 has no tag, and Octave writes text under the same suffix.
    if tagged or (Path(path).suffix.lower() == ".mat" and b"\0" in head[:4]):
        return "mat"
    # A workbook is a zip archive too, so the suffix or the name of the first member must tell.
    if head.startswith(b"PK") and (Path(path).suffix.lower() == ".npz" or b".npy" in head):
        return "npz"
    return None


def _read_npy(path: str) -> NDArray[Any]:
    # Mapping checks the header's shape against the file before any memory is spent, and never unpickles.
    mapped = np.lib.format.open_memmap(path, mode="r")
    if mapped.offset + mapped.nbytes != os.path.getsize(path):
        raise ValueError("it goes on after its first array; save one array in each file")
    return np.array(mapped)


class _Entry(NamedTuple):
    """An array of a .mat or .npz file, before it is read."""

    shape: list[int]
    is_numeric: bool
    size: int  # in bytes


def _list_mat(path: str) -> dict[str, _Entry]:
    import scipy.io  # slow to import

    if scipy.io.matlab.matfile_version(path, appendmat=False)[0] > 1:
        raise ValueError("it has MATLAB's format 7.3; save it with the option -v7")
    numeric = ("double", "single", "int", "uint")
    return {
        name: _Entry(list(map(int, shape)), kind.startswith(numeric), 8 * math.prod(map(int, shape)))
        for name, shape, kind in scipy.io.whosmat(path, appendmat=False)
        if kind.startswith((*numeric, "logical", "char", "cell"))
    }


def _read_mat(path: str, name: str) -> NDArray[Any]:
    import scipy.io

    array = scipy.io.loadmat(path, appendmat=False, variable_names=[name])[name]
    # MATLAB users keep strings in cell arrays.
    return np.array([np.squeeze(cell) for cell in array.flat] if array.dtype == object else array)


def _list_npz(path: str) -> dict[str, _Entry]:
    entries, formats = {}, np.lib.format
    with zipfile.ZipFile(path) as archive:
        for member in (member for member in archive.namelist() if member.endswith(".npy")):
            with archive.open(member) as file:
                is_first_version = formats.read_magic(file) == (1, 0)
                read = formats.read_array_header_1_0 if is_first_version else formats.read_array_header_2_0
                shape, _, dtype = read(file)
            entries[member[:-4]] = _Entry(
                list(shape), dtype.kind in "iufc", math.prod(shape) * dtype.itemsize
            )
    return entries


def _read_npz(path: str, name: str) -> NDArray[Any]:
    with np.load(path) as archive:
        return np.asarray(archive[name])


class ArrayFile:
    """A file, and the `variable` chosen in it. Its `format` is None for all but .npy, .npz and .mat files."""

    def __init__(self, word: FilePath, variable: str | None = None) -> None:
        self.path, name = split_name(word)
        self.format = _format_of(self.path)
        self.variable = variable if name is None else name
        if variable not in (None, self.variable):
            raise ArgumentError(f"variable is {variable!r}, but {self.title} names another array")
        if self.variable is not None and self.format not in ("mat", "npz"):
            raise ArgumentError(f"variable is {self.variable!r}, but {self.path} is no MATLAB or .npz file")
        if self.format is not None and (size := os.path.getsize(self.path)) > MOST_BYTES:
            raise LimitError(f"{self.path} has {size} bytes; at most {MOST_BYTES} are read")

    @property
    def title(self) -> str:
        """What messages call it."""
        return self.path if self.variable is None else f"{self.path}:{self.variable}"

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # SciPy, NumPy and zlib raise a dozen kinds on damaged files
            raise FormatError(
                f"{self.path} is not a readable .{self.format} file of numbers: {error}"
            ) from None

    @cached_property
    def _entries(self) -> dict[str, _Entry]:
        with self._reading():
            if self.format == "mat":
                return _list_mat(self.path)
            return _list_npz(self.path) if self.format == "npz" else {}

    @property
    def shapes(self) -> dict[str, list[int]]:
        """The shape of each named array. Only .mat and .npz files have any."""
        return {name: entry.shape for name, entry in self._entries.items()}

    @property
    def numeric(self) -> list[str]:
        """The names of the arrays that hold several numbers."""
        return [
            name for name, entry in self._entries.items() if entry.is_numeric and math.prod(entry.shape) > 1
        ]

    def read(self, name: str) -> NDArray[Any]:
        """Reads one of the arrays in `shapes`."""
        if (size := self._entries[name].size) > MOST_BYTES:
            raise LimitError(f"{self.path}:{name} has {size} bytes; at most {MOST_BYTES} are read")
        with self._reading():
            return (_read_mat if self.format == "mat" else _read_npz)(self.path, name)

    def array(self, candidates: list[str], advice: str = "write") -> NDArray[Any]:
        """Gives the array that is named, or else the only candidate."""
        if self.format is None:
            raise FormatError(f"{self.path} is no .npy, .npz or .mat file")
        if self.format == "npy":
            with self._reading():
                return _read_npy(self.path)
        name = candidates[0] if self.variable is None and len(candidates) == 1 else self.variable
        if name in self.shapes:
            return self.read(name)
        if not candidates:
            raise FormatError(
                f"{self.path} holds no full numeric array; structs and sparse arrays are not read"
            )
        choices = " or ".join(f"{self.path}:{candidate}" for candidate in candidates[:3])
        lack = "" if name is None else f", but no {name}"
        raise FormatError(f"{self.path} holds the arrays {', '.join(candidates)}{lack}; {advice} {choices}")

    def numbers(self, advice: str = "write") -> NDArray[Any]:
        """Gives the array that is named, or else the only one with several numbers."""
        array = self.array(self.numeric or list(self.shapes), advice)
        if array.dtype.kind not in "iufc":
            raise FormatError(f"{self.title} holds {array.dtype}; it must hold numbers")
        return array
