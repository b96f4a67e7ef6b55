"""Where output goes: a file, a device, or an open descriptor such as /dev/stdout."""

import errno
import os
import re
import stat
import sys
from pathlib import Path
from typing import BinaryIO

from ..errors import FileError

_MOST_LINKS = 40


def _follow_links(path: Path) -> tuple[Path, bool]:
    """Gives the end of a chain of links, and whether it is a descriptor. The C library has the same rule."""
    if sys.platform == "win32":  # it has no paths for descriptors, so these two stand for -
        number = {Path("/dev/stdin"): 0, Path("/dev/stdout"): 1}.get(path)
        return (Path(os.path.realpath(path)), False) if number is None else (Path(f"/dev/fd/{number}"), True)
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if re.fullmatch(r"/(dev|proc/.+)/fd/\d{1,9}", str(path)):
            return path, True
        if not os.path.islink(path):
            break
        path = path.parent / os.readlink(path)
    return path, False


def is_descriptor(path: Path) -> bool:
    """Tells whether the path leads to an open descriptor."""
    return _follow_links(path)[1]


def _is_own(descriptor: Path) -> bool:
    return descriptor.is_relative_to("/dev") or descriptor.is_relative_to(os.path.realpath("/proc/self"))


def _is_open_for_writing(descriptor: int) -> bool:
    if sys.platform == "win32":
        return descriptor != 0
    import fcntl

    try:
        return fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
    except OSError:
        return False


def facts_of(path: Path) -> os.stat_result:
    """As `stat`. It asks a descriptor itself, since only Linux tells the same of its path."""
    target, leads_to_descriptor = _follow_links(path)
    return os.fstat(int(target.name)) if leads_to_descriptor and _is_own(target) else path.stat()


def obstacle(word: str) -> str | None:
    """Tells why nothing can be saved there."""
    target, leads_to_descriptor = _follow_links(Path(word))
    if os.path.isdir(target):
        return f"{word!r} is a folder"
    if leads_to_descriptor and _is_own(target):
        return None if _is_open_for_writing(int(target.name)) else f"{word!r} is not open for writing"
    if os.path.exists(target) and not os.access(target, os.W_OK):
        return f"{word!r} cannot be written"
    needs_folder = not os.path.exists(target) or (os.path.isfile(target) and not leads_to_descriptor)
    if needs_folder and not (os.path.isdir(target.parent) and os.access(target.parent, os.W_OK)):
        return f"the folder of {word!r} does not exist or cannot be written"
    return None


def is_all_of_standard_output(path: Path) -> bool:
    """Tells whether standard output is redirected to this file, and the file is still empty."""
    try:
        facts = os.fstat(sys.stdout.fileno())
        return stat.S_ISREG(facts.st_mode) and facts.st_size == 0 and os.path.samestat(facts, facts_of(path))
    except OSError:
        return False


def is_standard_output(path: Path) -> bool:
    """Tells whether a listing on standard output would get mixed into this file."""
    try:
        facts = facts_of(path)
        is_null = stat.S_ISCHR(facts.st_mode) and os.path.samestat(facts, os.stat(os.devnull))
        return os.path.samestat(os.fstat(sys.stdout.fileno()), facts) and not is_null
    except OSError:
        return False


def is_closed_pipe(error: Exception) -> bool:
    """Tells whether a write failed because its reader has gone. Windows calls that an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def open_stream(path: Path) -> BinaryIO | None:
    """Opens a descriptor, a device or a pipe, as `write` does. For a file it gives None."""
    target, leads_to_descriptor = _follow_links(path)
    if leads_to_descriptor and _is_own(target):
        return open(int(target.name), "wb", closefd=False)
    return open(path, "ab") if leads_to_descriptor or (path.exists() and not path.is_file()) else None


def write(path: Path, content: bytes) -> None:
    """Writes in place, which keeps a file's mode and owner. A descriptor also keeps what it has been sent."""
    sys.stdout.flush()
    try:
        with open_stream(path) or open(path, "wb") as file:
            file.write(content)
    except OSError as error:
        raise FileError(f'cannot write "{path}": {error.strerror}') from None
