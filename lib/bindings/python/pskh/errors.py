"""The exceptions of the package, one for each status of the C library."""


class Error(Exception):
    """The base of the package's exceptions. Its text names the argument, its value and what is allowed."""


class ArgumentError(Error, ValueError):
    """An argument has the wrong shape, is not a number or is out of range."""


class OutOfMemoryError(Error, MemoryError):
    """Memory or a thread could not be had."""


class LimitError(Error, ValueError):
    """The request is valid, but too large to run."""


class UnsupportedError(Error, ValueError):
    """The arguments do not work together."""


class StateError(Error, RuntimeError):
    """The call does not fit what the object has been given so far."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class FormatError(Error, ValueError):
    """A file or a pickle is damaged, ambiguous or of another kind."""


class CancelledError(Error):
    """A progress callback cancelled the call."""


class NumericalError(Error, ArithmeticError):
    """A computation found no answer."""


class NotFiniteWarning(RuntimeWarning):
    """A stream held NaN or infinite samples. They counted as zero, and the stream goes on."""
