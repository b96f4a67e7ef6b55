"""Reads the arrays in a .npy, .npz or .mat file. FILE:NAME names one array of the last two."""

import codecs
import importlib.util
import io
import json
import math
import os
import subprocess
import sys
import unicodedata
import zipfile
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._library import FilePath, path_argument
from ..errors import ArgumentError, FileError, FormatError, LimitError, UnsupportedError

MOST_BYTES = 256 * 2**20


def split_name(word: FilePath) -> tuple[str, str | None]:
    """Splits FILE:NAME, unless a file has that very name."""
    whole = os.fsdecode(path_argument(word))
    path, _, name = whole.rpartition(":")
    return (path, name) if name and os.path.isfile(path) and not os.path.exists(whole) else (whole, None)


def read_text(path: str) -> str:
    """Gives a file's text, with plain characters in place of full-width ones and no-break spaces."""
    try:
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise LimitError(f"{path} is larger than the limit of {MOST_BYTES} bytes")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return unicodedata.normalize("NFKC", data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace"))


def _format_of(path: str) -> Literal["npy", "npz", "mat"] | None:
    """Tells a binary array by its first bytes, whatever the file is called."""
    if not os.path.isfile(path):  # a look into a pipe would use its bytes up
        return None
    try:
        with open(path, "rb") as file:
            head = file.read(128)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None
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
    try:
        # Mapping checks the header's shape against the file before any memory is spent, and never unpickles.
        mapped = np.lib.format.open_memmap(path, mode="r")
    except Exception as error:  # the header is Python source, so its parser raises many kinds
        raise FormatError(f"{path} is not a readable .npy file of numbers: {error}") from None
    if mapped.offset + mapped.nbytes != os.path.getsize(path):
        raise FormatError(f"{path} goes on after its first array; save one array in each file")
    return np.array(mapped)


class _Workspace(NamedTuple):
    """What a .mat or .npz file holds, and those of its arrays that have been read."""

    shapes: dict[str, list[int]]
    numeric: list[str]  # neither scalars nor text
    arrays: dict[str, NDArray[Any]]


def _read_mat(path: str, names: Iterable[str]) -> _Workspace:
    if importlib.util.find_spec("scipy") is None:
        raise UnsupportedError(f"{path} is a MATLAB file, which needs SciPy: pip install scipy")
    program = Path(__file__).with_name("matlab.py")
    reader = subprocess.run(
        [sys.executable, "-W", "ignore", str(program), path, *names],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )
    if reader.returncode != 0:
        cause = reader.stderr.decode(errors="replace").strip() or "is damaged: SciPy's reader crashed on it"
        raise FormatError(f"{path} {cause}")
    stream = io.BytesIO(reader.stdout)
    index = json.loads(stream.readline())
    return _Workspace(index["shapes"], index["numeric"], {name: np.load(stream) for name in index["sent"]})


def _read_npz(path: str, names: Iterable[str]) -> _Workspace:
    workspace, formats = _Workspace({}, [], {}), np.lib.format
    try:
        with zipfile.ZipFile(path) as archive:
            for member in (member for member in archive.namelist() if member.endswith(".npy")):
                name = member.removesuffix(".npy")
                with archive.open(member) as file:
                    is_first_version = formats.read_magic(file) == (1, 0)
                    read = (
                        formats.read_array_header_1_0 if is_first_version else formats.read_array_header_2_0
                    )
                    shape, _, dtype = read(file)
                    workspace.shapes[name] = list(shape)
                    if dtype.kind in "iufc" and math.prod(shape) > 1:
                        workspace.numeric.append(name)
                    if name not in names:
                        continue
                    if (size := math.prod(shape) * dtype.itemsize) > MOST_BYTES:
                        raise LimitError(f"{path}:{name} has {size} bytes; at most {MOST_BYTES} are read")
                    file.seek(0)
                    workspace.arrays[name] = formats.read_array(file, allow_pickle=False)
    except LimitError:
        raise
    except Exception as error:  # the archive, its compression and the headers each raise their own kinds
        raise FormatError(f"{path} is not a readable .npz file of numbers: {error}") from None
    return workspace


_WORKSPACE_READERS = {"mat": _read_mat, "npz": _read_npz}


class ArrayFile:
    """A file, and the `variable` chosen in it. Its `format` is None for all but .npy, .npz and .mat files."""

    def __init__(self, word: FilePath, variable: str | None = None) -> None:
        self.path, name = split_name(word)
        self.format = _format_of(self.path)
        self.variable = variable if name is None else name
        if variable not in (None, self.variable):
            raise ArgumentError(f"variable is {variable!r}, but {self.title} names another array")
        if self.variable is not None and self.format not in _WORKSPACE_READERS:
            raise ArgumentError(f"variable is {self.variable!r}, but {self.path} is no MATLAB or .npz file")
        if self.format is not None and (size := os.path.getsize(self.path)) > MOST_BYTES:
            raise LimitError(f"{self.path} has {size} bytes; at most {MOST_BYTES} are read")

    @property
    def title(self) -> str:
        """What messages call it."""
        return self.path if self.variable is None else f"{self.path}:{self.variable}"

    def _read(self, names: list[str]) -> _Workspace:
        reader = _WORKSPACE_READERS.get(self.format or "")
        return reader(self.path, names) if reader else _Workspace({}, [], {})

    @cached_property
    def _workspace(self) -> _Workspace:
        return self._read([] if self.variable is None else [self.variable])

    @property
    def shapes(self) -> dict[str, list[int]]:
        """The shape of each named array. Only .mat and .npz files have any."""
        return self._workspace.shapes

    @property
    def numeric(self) -> list[str]:
        """The names of the arrays that hold several numbers."""
        return self._workspace.numeric

    def arrays(self, names: list[str]) -> dict[str, NDArray[Any]]:
        """Reads some of the arrays in `shapes`."""
        known = self._workspace.arrays
        if missing := [name for name in names if name not in known]:
            known |= self._read(missing).arrays
        return {name: known[name] for name in names}

    def array(self, candidates: list[str], advice: str = "write") -> NDArray[Any]:
        """Gives the array that is named, or else the only candidate."""
        if not os.path.exists(self.path):
            raise FileError(f"{self.path} does not exist")
        if self.format is None:
            raise FormatError(f"{self.path} is no .npy, .npz or .mat file")
        if self.format == "npy":
            return _read_npy(self.path)
        name = candidates[0] if self.variable is None and len(candidates) == 1 else self.variable
        if name in self.shapes:
            return self.arrays([name])[name]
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
