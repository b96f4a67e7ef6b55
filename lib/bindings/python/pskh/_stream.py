"""Feeds long arrays to C in pieces, because Python hears of Ctrl-C only between calls."""

import math
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._handle import Resettable, call
from ._library import check, ffi, lib, text, warn
from .errors import NotFiniteWarning

_FIRST_PIECE = 256
_QUICK_SECONDS = 0.02
_C_TYPES = {"?": "uint8_t", "u1": "uint8_t", "u4": "uint32_t", "f4": "float", "c8": "float"}
_C_ARRAYS = {np.dtype(name): ffi.typeof(f"{item}[]") for name, item in _C_TYPES.items()}
_COUNT = ffi.typeof("size_t *")
_Output = TypeVar("_Output")


def feed(count: int, process: Callable[[slice], int], first: int = _FIRST_PIECE) -> None:
    """Runs a C call on pieces of a range, at least one, which grow while it is quick with them.

    Samples that are not finite give one warning, after the last.
    """
    start, length, complaint = 0, first, None
    while start < (count or 1):
        began = time.monotonic()
        status = process(slice(start, start + length if start + length < count else count))
        if status != lib.PSKH_ERROR_NOT_FINITE:
            check(status)
        elif complaint is None:
            complaint = text(lib.pskh_last_error()) + (f" (counting from {start})" if start else "")
        start += length
        if start < count and time.monotonic() - began < _QUICK_SECONDS:
            length *= 4
    if complaint is not None:
        warn(NotFiniteWarning(complaint))


def buffer(array: NDArray[Any]) -> Any:
    """Points C at an array of bytes, truth values, symbols or single-precision numbers."""
    return ffi.from_buffer(_C_ARRAYS[array.dtype], array)


def view(pointer: Any, dtype: DTypeLike, *shape: int) -> NDArray[Any]:
    """Shows an array of C's, which lasts only until the next call."""
    return np.ndarray(shape, dtype, ffi.buffer(pointer, math.prod(shape) * np.dtype(dtype).itemsize))


def transform(
    function: Callable[..., int],
    inputs: NDArray[Any],
    *outputs: NDArray[Any] | None,
    first: int = _FIRST_PIECE,
) -> None:
    """Runs a C function that writes one row of each output for each row that it reads."""

    def process(piece: slice) -> int:
        count = piece.stop - piece.start
        rows = [ffi.NULL if array is None else buffer(array[piece]) for array in outputs]
        return function(buffer(inputs[piece]), count, *rows, count)

    feed(len(inputs), process, first)


class Stream(Resettable, Generic[_Output]):
    """An object that takes a burst in chunks, and whose output lags behind its input."""

    _in_burst = False

    def _room(self, count: int) -> tuple[NDArray[Any], ...]:
        """Allocates so many rows of each output."""
        raise NotImplementedError

    def _result(self, *outputs: Any) -> _Output:
        result: _Output = outputs[0]
        return result

    def _abandon(self) -> None:
        """Drops a burst whose output so far is lost."""
        self.reset()

    def output_size(self, count: int) -> int:
        """Tells how many rows `process` of `count` rows and then `flush` would give together."""
        return int(call(self._function("output_size"), self, count))

    def flush(self) -> _Output:
        """Ends the burst, gives the rest of its output, and makes ready for the next."""
        return self._run(None, flush=True)

    def _run(
        self,
        inputs: NDArray[Any] | None,
        *,
        flush: bool,
        function: Any = None,
        extra: Callable[[slice], tuple[Any, ...]] = lambda _: (),
    ) -> _Output:
        """Processes checked inputs, if there are any, with C's `process` or another `function`.

        `extra` gives the arguments that it takes between input and output.
        """
        function, written, filled = function or self._function("process"), ffi.new(_COUNT), 0

        def append(step: Any, *given: object) -> int:
            nonlocal filled
            rest, written[0] = [buffer(array[filled:]) for array in outputs] if filled else buffers, 0
            status: int = step(self._pointer, *given, *rest, capacity - filled, written)
            filled += written[0]
            return status

        with self._lock:
            capacity = self._function("output_size")(self._pointer, 0 if inputs is None else len(inputs))
            outputs = self._room(capacity)
            buffers = list(map(buffer, outputs))
            self._in_burst = not flush and (self._in_burst or (inputs is not None and len(inputs) > 0))
            try:
                if inputs is not None:
                    feed(
                        len(inputs),
                        lambda at: append(function, buffer(inputs[at]), at.stop - at.start, *extra(at)),
                    )
            except KeyboardInterrupt:
                self._abandon()
                raise
            if flush:
                check(append(self._function("flush")))
        return self._result(*(outputs if filled == capacity else [array[:filled] for array in outputs]))

    def _burst(self, inputs: NDArray[Any]) -> _Output:
        """Processes one whole burst, apart from the object's own stream."""
        with self._spare() as spare:
            return spare._run(inputs, flush=True)
