"""Where output goes: a file, a device, or an open descriptor such as /dev/stdout."""

import contextlib
import fcntl
import os
import re
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from ..errors import ArgumentError, FileError

_MOST_LINKS = 40


def _follow_links(path: Path) -> tuple[Path, bool]:
    """Gives the end of a chain of links, and whether it is a descriptor. The C library has the same rule."""
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if re.fullmatch(r"/(dev|proc/.+)/fd/\d{1,9}", str(path)):
            return path, True
        if not os.path.islink(path):
            break
        path = path.parent / os.readlink(path)
    return path, False


def _is_own(descriptor: Path) -> bool:
    return descriptor.is_relative_to("/dev") or descriptor.is_relative_to(os.path.realpath("/proc/self"))


def _is_open_for_writing(descriptor: int) -> bool:
    try:
        return fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
    except OSError:
        return False


def obstacle(word: str) -> str | None:
    """Tells why nothing can be saved there."""
    target, is_descriptor = _follow_links(Path(word))
    if os.path.isdir(target):
        return f"{word!r} is a folder"
    if is_descriptor and _is_own(target):
        return None if _is_open_for_writing(int(target.name)) else f"{word!r} is not open for writing"
    if os.path.exists(target) and not os.access(target, os.W_OK):
        return f"{word!r} cannot be written"
    needs_folder = not os.path.exists(target) or (os.path.isfile(target) and not is_descriptor)
    if needs_folder and not (os.path.isdir(target.parent) and os.access(target.parent, os.W_OK)):
        return f"the folder of {word!r} does not exist or cannot be written"
    return None


def is_all_of_standard_output(path: Path) -> bool:
    """Tells whether standard output is redirected to this file, and the file is still empty."""
    try:
        facts = os.fstat(sys.stdout.fileno())
        return stat.S_ISREG(facts.st_mode) and facts.st_size == 0 and os.path.samestat(facts, path.stat())
    except OSError:
        return False


def is_standard_output(path: Path) -> bool:
    """Tells whether a listing on standard output would get mixed into this file."""
    try:
        return os.path.samestat(os.fstat(sys.stdout.fileno()), path.stat()) and not path.samefile(os.devnull)
    except OSError:
        return False


def refuse_inputs(path: Path, inputs: Iterable[str]) -> None:
    """Refuses to write over a file that is being read. The input - is standard input."""
    for word in inputs:
        with contextlib.suppress(OSError):
            if path.is_file() and path.samefile("/dev/stdin" if word == "-" else word):
                raise ArgumentError(f'the output "{path}" is also an input; choose another name')


def open_for_parts(path: Path) -> tuple[BinaryIO, bool]:
    """Opens an output as `write` does, and tells whether it is a file that can be filled in any order."""
    target, is_descriptor = _follow_links(path)
    if is_descriptor and _is_own(target):
        return open(int(target.name), "wb", closefd=False), False
    if is_descriptor or (path.exists() and not path.is_file()):
        return open(path, "ab"), False
    return open(path, "w+b"), True


def write(path: Path, content: bytes) -> None:
    """Writes in place, which keeps a file's mode and owner. A descriptor also keeps what it has been sent."""
    target, is_descriptor = _follow_links(path)
    sys.stdout.flush()
    try:
        if is_descriptor and _is_own(target):
            with open(int(target.name), "wb", closefd=False) as file:
                file.write(content)
        else:
            with open(path, "ab" if is_descriptor else "wb") as file:
                file.write(content)
    except OSError as error:
        raise FileError(f'cannot write "{path}": {error.strerror}') from None
