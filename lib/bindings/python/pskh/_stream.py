"""Feeds long arrays to C in pieces, because Python hears of Ctrl-C only between calls."""

import time
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._handle import Resettable, call
from ._library import check, ffi, lib, text, warn
from .errors import NotFiniteWarning

_FIRST_PIECE = 256
_QUICK_SECONDS = 0.02
_Item = TypeVar("_Item", bound=np.generic)


def pieces(count: int, first: int = _FIRST_PIECE) -> Iterator[slice]:
    """Cuts a range into slices that grow while the caller is quick with them. There is at least one."""
    start, length = 0, first
    while True:
        began = time.monotonic()
        yield slice(start, min(start + length, count))
        start += length
        if start >= count:
            return
        if time.monotonic() - began < _QUICK_SECONDS:
            length *= 4


def feed(count: int, process: Callable[[slice], int], first: int = _FIRST_PIECE) -> None:
    """Runs a C call on each piece. Samples that are not finite give one warning, after the last."""
    complaint = None
    for piece in pieces(count, first):
        status = process(piece)
        if status != lib.PSKH_ERROR_NOT_FINITE:
            check(status)
        elif complaint is None:
            where = f" (counting from {piece.start})" if piece.start else ""
            complaint = text(lib.pskh_last_error()) + where
    if complaint is not None:
        warn(NotFiniteWarning(complaint))


def buffer(array: NDArray[Any]) -> Any:
    """Points C at an array of bytes, of symbols, or of single-precision numbers."""
    return ffi.from_buffer(f"{array.dtype.name}_t[]" if array.dtype.kind == "u" else "float[]", array)


def transform(function: Any, handle: Any, inputs: NDArray[Any], outputs: NDArray[Any]) -> None:
    """Runs a C function that writes one row for each row that it reads."""
    written = ffi.new("size_t *")

    def process(piece: slice) -> int:
        count = piece.stop - piece.start
        return int(function(handle, buffer(inputs[piece]), count, buffer(outputs[piece]), count, written))

    feed(len(inputs), process)


class Stream(Resettable, Generic[_Item]):
    """An object that takes a burst in chunks, and whose output lags behind its input."""

    def _room(self, count: int) -> NDArray[_Item]:
        """Allocates so many rows of output."""
        raise NotImplementedError

    def _abandon(self) -> None:
        """Drops a burst whose output so far is lost."""
        self.reset()

    def output_size(self, count: int) -> int:
        """Tells how many rows `process` of `count` rows and then `flush` would give together."""
        return int(call(self._function("output_size"), self, count=count))

    def flush(self) -> NDArray[_Item]:
        """Ends the burst, gives the rest of its output, and makes ready for the next."""
        with self._lock:
            outputs = self._room(self.output_size(0))
            return outputs[: self._flush_into(outputs)]

    def _flush_into(self, outputs: NDArray[_Item]) -> int:
        written = ffi.new("size_t *")
        check(self._function("flush")(self._pointer, buffer(outputs), len(outputs), written))
        return int(written[0])

    def _run(
        self,
        inputs: NDArray[Any],
        *,
        flush: bool,
        function: Any = None,
        extra: Callable[[slice], tuple[Any, ...]] = lambda _: (),
    ) -> NDArray[_Item]:
        """Processes checked inputs, with C's `process` or another `function`.

        `extra` gives the arguments that it takes between input and output.
        """
        function, written, filled = function or self._function("process"), ffi.new("size_t *"), 0

        def process(piece: slice) -> int:
            nonlocal filled
            source, rest, written[0] = inputs[piece], outputs[filled:], 0
            status = function(
                self._pointer, buffer(source), len(source), *extra(piece), buffer(rest), len(rest), written
            )
            filled += written[0]
            return int(status)

        with self._lock:
            outputs = self._room(self.output_size(len(inputs)))
            try:
                feed(len(inputs), process)
            except KeyboardInterrupt:
                self._abandon()
                raise
            if flush:
                filled += self._flush_into(outputs[filled:])
        return outputs[:filled]

    def _burst(self, inputs: NDArray[Any]) -> NDArray[_Item]:
        """Processes one whole burst, apart from the object's own stream."""
        with self._spare() as spare:
            spare.reset()
            return spare._run(inputs, flush=True)
