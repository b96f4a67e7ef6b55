"""The files of a recording, on disk or in an archive.

The sigmf package reads a compressed archive whole into memory, and takes no archive of a collection.
"""

import lzma
import math
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import FileError, FormatError

_PIECE = 1 << 18  # bytes


class Member(NamedTuple):
    """A file that can be read from its start. Its `size` in bytes is infinite for a pipe."""

    name: str
    size: float
    open: Callable[[], AbstractContextManager[Any]]


def pieces_of(file: Any, most: float = math.inf) -> Iterator[bytes]:
    """Reads what is there at a time, so that a pipe does not wait and a cut-off archive gives all it has."""
    with suppress(EOFError):
        while most > 0 and (piece := file.read1(min(_PIECE, most))):
            most -= len(piece)
            yield piece


def on_disk(name: str) -> Member:
    """Gives a file, a device or a named pipe."""
    if not os.path.exists(name) or os.path.isdir(name):
        raise FileError(f'"{name}" is {"a folder" if os.path.isdir(name) else "missing"}')
    return Member(
        name, os.path.getsize(name) if os.path.isfile(name) else math.inf, partial(open, name, "rb")
    )


@contextmanager
def _opened(name: str) -> Iterator[zipfile.ZipFile | tarfile.TarFile]:
    try:
        with zipfile.ZipFile(name) if name.lower().endswith(".zip") else tarfile.open(name) as archive:
            yield archive
    # zipfile raises a RuntimeError for a method that it lacks, and for a password.
    except (
        tarfile.TarError,
        zipfile.BadZipFile,
        lzma.LZMAError,
        zlib.error,
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
    ) as error:
        cause = str(error).partition("\n")[0].rstrip(":")
        raise FormatError(f'"{name}" is damaged, or no archive: {cause}') from None


@contextmanager
def _entry(name: str, entry: Any) -> Iterator[Any]:
    """Each has a handle of its own, since a compressed archive cannot be read at two places at once."""
    with _opened(name) as archive:
        if isinstance(archive, zipfile.ZipFile):
            yield archive.open(entry)
        elif entry.issparse():
            yield archive.extractfile(entry)
        else:  # extractfile would lose the last piece of a cut-off archive
            archive.fileobj.seek(entry.offset_data)
            yield archive.fileobj


def in_archive(name: str) -> dict[Path, Member]:
    """Lists an archive as far as it goes, without the hidden files that macOS adds."""
    members = []
    with _opened(on_disk(name).name) as archive, suppress(tarfile.ReadError, EOFError):
        if isinstance(archive, zipfile.ZipFile):
            members = [
                Member(item.filename, item.file_size, partial(_entry, name, item))
                for item in archive.filelist
            ]
        else:
            for entry in filter(tarfile.TarInfo.isfile, archive):
                members.append(Member(entry.name, entry.size, partial(_entry, name, entry)))
    return {Path(member.name): member for member in members if not Path(member.name).name.startswith("._")}
