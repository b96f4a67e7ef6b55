"""Where the files of a recording lie: in a folder, or in an archive, which is never unpacked."""

import gzip
import lzma
import posixpath
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import FileError, FormatError

PIECE = 1 << 18  # bytes
ARCHIVE_SUFFIXES = ".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip"
# zipfile raises the last two for a method that it lacks, and for a password.
_DAMAGE = (
    tarfile.TarError,
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    lzma.LZMAError,
    zlib.error,
    UnicodeDecodeError,
    RuntimeError,
)


@dataclass(frozen=True)
class Member:
    """A file that can be read from its start. Its `size` in bytes is None for a pipe."""

    name: str
    size: int | None
    pieces: Callable[[], Iterator[bytes]]


def _damaged(path: Path, error: Exception) -> FormatError:
    return FormatError(f'"{path}" is damaged, or no archive: {str(error).splitlines()[0].rstrip(":")}')


def pieces_of(file: Any, most: int | None = None) -> Iterator[bytes]:
    """Reads what is there at a time, so that a pipe does not wait and a cut-off archive gives all it has."""
    try:
        while most != 0 and (piece := file.read1(PIECE if most is None else min(PIECE, most))):
            most = None if most is None else most - len(piece)
            yield piece
    except EOFError:
        return


def plain_file(path: Path) -> Member:
    """Gives a file, a device or a named pipe."""
    if not path.exists() or path.is_dir():
        raise FileError(f'"{path}" is {"a folder" if path.is_dir() else "missing"}')

    def pieces() -> Iterator[bytes]:
        with open(path, "rb") as file:
            yield from pieces_of(file)

    return Member(str(path), path.stat().st_size if path.is_file() else None, pieces)


def _tar_pieces(path: Path, entry: tarfile.TarInfo) -> Iterator[bytes]:
    try:
        with tarfile.open(path) as archive:
            if entry.issparse():
                yield from pieces_of(archive.extractfile(entry))
            else:
                archive.fileobj.seek(entry.offset_data)
                yield from pieces_of(archive.fileobj, entry.size)
    except _DAMAGE as error:
        raise _damaged(path, error) from None


def _zip_pieces(path: Path, entry: zipfile.ZipInfo) -> Iterator[bytes]:
    try:
        with zipfile.ZipFile(path) as archive, archive.open(entry) as file:
            yield from pieces_of(file)
    except _DAMAGE as error:
        raise _damaged(path, error) from None


def _tar_members(path: Path) -> Iterator[Member]:
    with tarfile.open(path) as archive:
        try:
            for entry in archive:
                if entry.isfile():
                    yield Member(entry.name, entry.size, partial(_tar_pieces, path, entry))
        except (tarfile.ReadError, EOFError):
            return  # it is cut off, and may still have all that is needed


def _zip_members(path: Path) -> Iterator[Member]:
    with zipfile.ZipFile(path) as archive:
        for entry in archive.infolist():
            yield Member(entry.filename, entry.file_size, partial(_zip_pieces, path, entry))


def archive_members(path: Path) -> dict[str, Member]:
    """Lists an archive, without the hidden files that macOS adds."""
    plain_file(path)
    try:
        members = list(_zip_members(path) if path.name.lower().endswith(".zip") else _tar_members(path))
    except (*_DAMAGE, EOFError) as error:
        raise _damaged(path, error) from None
    return {
        posixpath.normpath(member.name): member
        for member in members
        if not posixpath.basename(member.name).startswith("._")
    }
