"""Loads the C library, and turns its statuses into exceptions."""

import ctypes
import os
import sys
import warnings
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from . import errors

# Generated from the public headers when the package is built, and installed beside the library.
_declarations = import_module("pskh._ffi")
ffi: Any = _declarations.ffi


def load(name: str) -> Any:
    """Opens one of the package's shared libraries."""
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    path = os.path.join(os.path.dirname(str(_declarations.__file__)), name + suffix)
    # cffi would unload what it has opened itself, while handles and threads may still need it at exit.
    return ffi.dlopen(ffi.cast("void *", ctypes.CDLL(path)._handle))


try:
    _opened: Any = load("libpskh")
except OSError as error:
    raise ImportError(f"pskh cannot load its C library, or one that it was built with: {error}") from None

# What errors call the arguments of each function that has been looked up.
PARAMETERS: dict[Any, list[str]] = {}


class _Library:
    """Looks each name up when it is first used, since all of them together take long."""

    def __getattr__(self, name: str) -> Any:
        found = vars(self)[name] = getattr(_opened, name)
        if name in _declarations.PARAMETERS:
            PARAMETERS[found] = _declarations.PARAMETERS[name]
        return found

    def __dir__(self) -> list[str]:
        return dir(_opened)


lib: Any = _Library()

# The constants of <pskh/defaults.h>, as in DEFAULT.rolloff.
DEFAULT = SimpleNamespace(**_declarations.DEFAULTS)

FilePath = str | os.PathLike[str]

_EXCEPTIONS = {
    lib.PSKH_ERROR_ARGUMENT: errors.ArgumentError,
    lib.PSKH_ERROR_MEMORY: errors.OutOfMemoryError,
    lib.PSKH_ERROR_LIMIT: errors.LimitError,
    lib.PSKH_ERROR_UNSUPPORTED: errors.UnsupportedError,
    lib.PSKH_ERROR_STATE: errors.StateError,
    lib.PSKH_ERROR_IO: errors.FileError,
    lib.PSKH_ERROR_FORMAT: errors.FormatError,
    lib.PSKH_ERROR_CANCELLED: errors.CancelledError,
    lib.PSKH_ERROR_NUMERICAL: errors.NumericalError,
    lib.PSKH_ERROR_NOT_FINITE: errors.ArgumentError,
}


def text(pointer: Any) -> str:
    """Copies a C string."""
    return bytes(ffi.string(pointer)).decode(errors="replace")


def path_argument(path: FilePath) -> bytes:
    """Encodes a path, which C would cut short at a NUL."""
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise errors.ArgumentError(f"path is {path!r}; it must not hold a NUL")
    return encoded


def check(status: int) -> None:
    """Raises the exception that stands for a status, with the C library's message."""
    if status:
        raise _EXCEPTIONS.get(status, errors.Error)(text(lib.pskh_last_error()))


def warn(warning: Warning) -> None:
    """Warns at the line of the user's code that called the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") in (__package__, f"{__package__}._files"):
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


def version() -> str:
    """Gives the version of the C library, which is also the package's."""
    return text(lib.pskh_version())


def kernels() -> str:
    """Names the kernel set in use: "portable", "avx2", "avx512" or "neon"."""
    name = ffi.new("const char **")
    check(lib.pskh_kernels(name))
    return text(name[0])
