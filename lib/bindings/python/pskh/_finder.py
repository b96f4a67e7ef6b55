"""What the synchroniser and the receiver share: C gives them one burst of a stream at a time."""

from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._handle import output
from ._library import ffi, lib
from ._stream import buffer, feed, view
from .channel import Paths
from .modulator import FrontEnd

_Item = TypeVar("_Item")


class BurstFinder(FrontEnd, Generic[_Item]):
    """An object that takes an endless stream, and gives an item for each burst in it."""

    def _item(self, found: Any) -> _Item | None:
        """Copies what C has found, if anything."""
        raise NotImplementedError

    def _paths(self, found: Any) -> Paths:
        matrices = view(found.matrices, np.complex64, found.paths, self._rx, self._tx).copy()
        return Paths(matrices, view(found.delays, np.float64, found.paths).copy(), found.n0)

    def _wanted(self, items: list[_Item]) -> list[_Item]:
        return items

    def process(self, samples: ArrayLike) -> list[_Item]:
        """Takes the next samples of an endless stream, and gives the bursts or packets that are complete."""
        array, process = self._samples(samples), self._function("process")
        found, consumed = ffi.new(ffi.typeof(process).args[-1]), ffi.new("size_t *")
        found.size = ffi.sizeof(found[0])
        items: list[_Item] = []

        def search(piece: slice) -> int:
            rest, worst = array[piece], lib.PSKH_OK
            while True:
                status = process(self._pointer, buffer(rest), len(rest), consumed, found)
                worst = status or worst
                if status not in (lib.PSKH_OK, lib.PSKH_ERROR_NOT_FINITE):
                    return int(status)
                if (item := self._item(found)) is None:
                    return int(worst)
                items.append(item)
                rest = rest[consumed[0] :]

        with self._lock:
            feed(len(array), search)
        return self._wanted(items)

    def flush(self) -> list[_Item]:
        """Ends the stream, and gives those that remain. A burst that is cut off ends in zeros."""
        items = []
        with self._lock:
            while (item := self._item(output(self._function("flush"), self))) is not None:
                items.append(item)
        return self._wanted(items)
