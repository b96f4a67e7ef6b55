"""The stage between modulator and amplifier that lowers a waveform's peaks."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal
from ._handle import Getter, recorded
from ._library import DEFAULT, lib
from ._stream import Stream
from .errors import ArgumentError
from .modulator import Modulator

Arrangement = Literal["sum_power", "per_antenna"]
ARRANGEMENTS = {"sum_power": lib.PSKH_ARRANGEMENT_SUM_POWER, "per_antenna": lib.PSKH_ARRANGEMENT_PER_ANTENNA}


def _allowed(evm_db: float | None) -> float:
    return _arguments.optional_real("evm_db", evm_db, "-60 to -6")


def own_samples(samples: ArrayLike, peak_reducer: object) -> Signal:
    """Takes the caller's waveform, for a stage that would otherwise stand behind a modulator."""
    if peak_reducer is not None:
        raise ArgumentError("peak_reducer needs a modulator; pass the reduced samples instead")
    return _arguments.signal("samples", samples, None)


class PeakReducer(Stream[Signal]):
    """Takes a modulator's waveform almost onto the sphere, within its own band.

    `evm_db` is the error that the receive front end may see, over its signal: -60 to -6. The default is the
    one at which a link with this `code_rate` needs the least peak power. Without either, the reducer suits an
    uncoded link, and the copy that a `Simulation` or a `Sender` makes of it suits their code. The
    `arrangement` is "sum_power" for one amplifier, or "per_antenna" for one on each antenna.

    The output has the input's shape and timing, and unit mean energy per symbol.
    """

    _kind = "peak_reducer"

    antennas = Getter(int, "The complex values in one sample.")
    delay = Getter(int, "The most samples that `process` holds back. The waveform itself is not shifted.")
    gain = Getter(float, "The real gain that the front end sees. A receiver's channel is `H * gain`.")
    evm_db = Getter(
        float, "The EVM that it has: a little below the one allowed, or further if more would not help."
    )

    @recorded
    def __init__(
        self,
        modulator: Modulator,
        *,
        evm_db: float | None = None,
        arrangement: Arrangement = DEFAULT.arrangement,
        code_rate: float | None = None,
    ) -> None:
        arranged = _arguments.choice("arrangement", arrangement, ARRANGEMENTS)
        if code_rate is None:
            self._open(lib.pskh_peak_reducer_create, modulator, arranged, _allowed(evm_db))
        elif evm_db is None:
            self._open(lib.pskh_peak_reducer_create_for_code_rate, modulator, arranged, code_rate)
        else:
            raise ArgumentError("code_rate only chooses the EVM; give it or evm_db")

    @classmethod
    @recorded
    def from_samples(
        cls,
        samples: ArrayLike,
        samples_per_symbol: int,
        bandwidth: float,
        *,
        evm_db: float | None = None,
        arrangement: Arrangement = DEFAULT.arrangement,
    ) -> "PeakReducer":
        """Makes a reducer for your own waveform, at any scale, from 1024 or more typical symbols.

        `bandwidth` is its two-sided width in units of the symbol rate. No front end is known, so all of the
        change counts towards the EVM, which is -35 dB by default.
        """
        array = _arguments.signal("samples", samples, None)
        band = samples_per_symbol, bandwidth
        aim = _arguments.choice("arrangement", arrangement, ARRANGEMENTS), _allowed(evm_db)
        return cls._create(lib.pskh_peak_reducer_create_from_samples, array, *array.shape, *band, *aim)

    def _room(self, count: int) -> tuple[Signal]:
        return (np.empty((count, self.antennas), np.complex64),)

    def process(self, samples: ArrayLike) -> Signal:
        """Takes the next samples of a burst, and gives those that are ready."""
        return self._run(_arguments.signal("samples", samples, self.antennas), flush=False)

    def reduce(self, samples: ArrayLike) -> Signal:
        """Reduces the peaks of one whole burst."""
        return self._burst(_arguments.signal("samples", samples, self.antennas))
