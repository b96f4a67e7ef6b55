"""Finds bursts in a stream of samples, and removes their offsets."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._arguments import Signal, Symbols
from ._finder import BurstFinder
from ._handle import Getter, call, filled, recorded
from ._library import DEFAULT, lib
from ._stream import view
from .channel import Paths
from .modulator import Modulator


class Burst(NamedTuple):
    """A burst that was found. Its `samples` and `paths` are what an equaliser takes.

    `start` is the sample of the stream at which the strongest path brought the modulator's first, and the
    paths' delays count from that path. `carrier` and `clock_ppm` are as in `Channel.with_offsets`.
    """

    samples: Signal
    paths: Paths
    start: float
    carrier: float
    clock_ppm: float


class Synchronizer(BurstFinder[Burst]):
    """Puts a preamble and pilots around a payload, and finds such bursts again.

    Args:
        modulator: The transmitter.
        symbols: Those of each burst's payload.
        rx: Receive antennas; by default as many as transmit.
        preamble: Its symbols; by default the largest of 96, 24 for each antenna and 8 times `max_delay`.
        pilot_spacing: The distance from one pilot to the next, in symbols.
        max_delay: The longest time between two paths, in symbol periods.
        max_carrier: The largest carrier offset, times the symbol period.
        max_clock_ppm: The largest clock error.
        false_alarm_rate: The most bursts that noise gives, for each symbol period.
    """

    _kind = "synchronizer"

    burst_length = Getter(int, "The symbols of a whole burst: preamble, pilots and payload.")

    @recorded
    def __init__(
        self,
        modulator: Modulator,
        symbols: int,
        rx: int | None = None,
        *,
        preamble: int | None = None,
        pilot_spacing: int = DEFAULT.pilot_spacing,
        max_delay: float = DEFAULT.max_delay,
        max_carrier: float = DEFAULT.max_carrier,
        max_clock_ppm: float = DEFAULT.max_clock_ppm,
        false_alarm_rate: float = DEFAULT.false_alarm_rate,
    ) -> None:
        lengths = _arguments.optionals(preamble=preamble, pilot_spacing=pilot_spacing)
        self._open_for(modulator, rx, symbols, *lengths, max_delay)
        call(lib.pskh_synchronizer_set_range, self, max_carrier, max_clock_ppm)
        call(lib.pskh_synchronizer_set_false_alarm_rate, self, false_alarm_rate)
        self._layout = filled(
            modulator.constellation._room(self.burst_length), lib.pskh_synchronizer_layout, self
        )

    @property
    def payload(self) -> NDArray[np.intp]:
        """The places of the payload in a burst. They pick its decisions or LLRs from those of the burst."""
        return np.flatnonzero(self._layout.reshape(len(self._layout), -1)[:, 0] == lib.PSKH_PAYLOAD)

    def frame(self, payload: ArrayLike) -> Symbols:
        """Gives the symbols of the burst that carries these."""
        burst, places = self._layout.copy(), self.payload
        burst[places] = self._modulator.constellation._symbols(payload, "payload", len(places))
        return burst

    def find(self, samples: ArrayLike) -> list[Burst]:
        """Gives the bursts of one whole recording, apart from the object's own stream."""
        with self._spare() as spare:
            return spare.process(samples) + spare.flush()

    def _item(self, found: Any) -> Burst | None:
        if found.count == 0:
            return None
        samples = view(found.samples, np.complex64, found.count, self._rx).copy()
        return Burst(samples, self._paths(found), found.start, found.carrier, found.clock_ppm)
