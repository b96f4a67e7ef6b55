"""Memoryless power amplifiers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal
from ._handle import Handle, call, recorded
from ._library import lib
from ._stream import transform
from .modulator import Modulator
from .peak_reducer import ARRANGEMENTS, Arrangement, PeakReducer


class Amplifier(Handle):
    """The amplifiers of one transmitter, driven `input_backoff_db` below saturation by a modulator.

    The `arrangement` is "sum_power" for one load-modulated amplifier, or "per_antenna" for equal amplifiers
    that share the saturation power. Below, r is the input amplitude over the saturation amplitude.

    With a `peak_reducer` it amplifies in the same way, but `gains` and `output_backoff_db` are those for the
    reduced waveform.
    """

    _kind = "amplifier"
    _changes = False

    @classmethod
    def _for(
        cls,
        function: Any,
        modulator: Modulator,
        arrangement: str,
        reducer: PeakReducer | None,
        /,
        **numbers: float,
    ) -> "Amplifier":
        code = _arguments.choice("arrangement", arrangement, ARRANGEMENTS)
        plain = cls._create(function, modulator=modulator, arrangement=code, **numbers)
        if reducer is None:
            return plain
        return cls._create(lib.pskh_amplifier_create_behind, plain, modulator, peak_reducer=reducer)

    @classmethod
    @recorded
    def limiter(
        cls,
        modulator: Modulator,
        arrangement: Arrangement,
        input_backoff_db: float,
        *,
        peak_reducer: PeakReducer | None = None,
    ) -> "Amplifier":
        """Has the output amplitude min(r, 1)."""
        return cls._for(
            lib.pskh_amplifier_create_limiter,
            modulator,
            arrangement,
            peak_reducer,
            input_backoff_db=input_backoff_db,
        )

    @classmethod
    @recorded
    def rapp(
        cls,
        modulator: Modulator,
        arrangement: Arrangement,
        input_backoff_db: float,
        smoothness: float = 3.0,
        *,
        peak_reducer: PeakReducer | None = None,
    ) -> "Amplifier":
        """Models a solid-state amplifier: r / (1 + r^2p)^(1/2p), where p is the smoothness."""
        return cls._for(
            lib.pskh_amplifier_create_rapp,
            modulator,
            arrangement,
            peak_reducer,
            input_backoff_db=input_backoff_db,
            smoothness=smoothness,
        )

    @classmethod
    @recorded
    def saleh(
        cls,
        modulator: Modulator,
        arrangement: Arrangement,
        input_backoff_db: float,
        phase_alpha: float = 3.476,
        phase_beta: float = 7.905,
        *,
        peak_reducer: PeakReducer | None = None,
    ) -> "Amplifier":
        """Models a travelling-wave tube: r / (1 + r²), with the phase turned by α·r² / (1 + β·r²)."""
        return cls._for(
            lib.pskh_amplifier_create_saleh,
            modulator,
            arrangement,
            peak_reducer,
            input_backoff_db=input_backoff_db,
            phase_alpha=phase_alpha,
            phase_beta=phase_beta,
        )

    @property
    def output_backoff_db(self) -> float:
        """The largest output power over the mean output power."""
        return float(lib.pskh_amplifier_output_backoff_db(self._pointer))

    @property
    def gains(self) -> Signal:
        """Each antenna's linear (Bussgang) gain. A receiver sees the channel `H * gains`."""
        gains = np.empty(self._arguments["modulator"].antennas, np.complex64)
        call(lib.pskh_amplifier_gains, self, gains, len(gains))
        return gains

    def process(self, samples: ArrayLike) -> Signal:
        """Amplifies samples of the modulator's waveform."""
        array = _arguments.signal("samples", samples, self._arguments["modulator"].antennas)
        amplified = np.empty_like(array)
        transform(lib.pskh_amplifier_process, self._pointer, array, amplified)
        return amplified
