"""Memoryless power amplifiers."""

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal
from ._handle import Getter, Handle, filled, recorded
from ._library import DEFAULT, ffi, lib
from ._stream import transform
from .errors import ArgumentError
from .modulator import Modulator
from .peak_reducer import ARRANGEMENTS, Arrangement, PeakReducer

_CURVES = {
    "limiter": (lib.PSKH_CURVE_LIMITER, lib.pskh_amplifier_create_limiter),
    "rapp": (lib.PSKH_CURVE_RAPP, lib.pskh_amplifier_create_rapp),
    "saleh": (lib.PSKH_CURVE_SALEH, lib.pskh_amplifier_create_saleh),
}


class Amplifier(Handle):
    """The amplifiers of one transmitter, driven `input_backoff_db` below saturation by one signal.

    That signal is the waveform of the `modulator`, behind a `peak_reducer` if you give one. For a waveform of
    your own, at any scale, pass a typical stretch of its samples in place of the modulator. `gains` and
    `output_backoff_db` are those of that signal.

    The `arrangement` is "sum_power" for one load-modulated amplifier, or "per_antenna" for equal amplifiers
    that share the saturation power. Below, r is the input amplitude over the saturation amplitude.
    """

    _kind = "amplifier"
    _changes = False

    antennas = Getter(int, "The complex values in one sample.")
    output_backoff_db = Getter(float, "The largest output power over the mean output power.")

    @classmethod
    def _for(
        cls,
        kind: str,
        signal: Modulator | ArrayLike,
        arrangement: str,
        reducer: PeakReducer | None,
        input_backoff_db: float,
        /,
        **shape: float,
    ) -> "Amplifier":
        curve, constructor = _CURVES[kind]
        drive = _arguments.choice("arrangement", arrangement, ARRANGEMENTS), input_backoff_db
        numbers = np.array([_arguments.real(name, value) for name, value in shape.items()])
        if isinstance(signal, Handle):
            plain = cls._create(constructor, signal, *drive, *numbers)
            if reducer is None:
                return plain
            return cls._create(lib.pskh_amplifier_create_behind, plain, signal, reducer)
        if reducer is not None:
            raise ArgumentError("peak_reducer needs a modulator; pass the reduced samples instead")
        samples = _arguments.signal("samples", signal, None)
        return cls._create(
            lib.pskh_amplifier_create_from_samples, samples, *samples.shape, *drive, curve, numbers
        )

    @classmethod
    @recorded
    def limiter(
        cls,
        modulator: Modulator | ArrayLike,
        arrangement: Arrangement,
        input_backoff_db: float,
        *,
        peak_reducer: PeakReducer | None = None,
    ) -> "Amplifier":
        """Has the output amplitude min(r, 1)."""
        return cls._for("limiter", modulator, arrangement, peak_reducer, input_backoff_db)

    @classmethod
    @recorded
    def rapp(
        cls,
        modulator: Modulator | ArrayLike,
        arrangement: Arrangement,
        input_backoff_db: float,
        smoothness: float = DEFAULT.smoothness,
        *,
        peak_reducer: PeakReducer | None = None,
    ) -> "Amplifier":
        """Models a solid-state amplifier: r / (1 + r^2p)^(1/2p), where p is the smoothness."""
        return cls._for("rapp", modulator, arrangement, peak_reducer, input_backoff_db, smoothness=smoothness)

    @classmethod
    @recorded
    def saleh(
        cls,
        modulator: Modulator | ArrayLike,
        arrangement: Arrangement,
        input_backoff_db: float,
        phase_alpha: float = DEFAULT.phase_alpha,
        phase_beta: float = DEFAULT.phase_beta,
        *,
        peak_reducer: PeakReducer | None = None,
    ) -> "Amplifier":
        """Models a travelling-wave tube: r / (1 + r²), with the phase turned by α·r² / (1 + β·r²)."""
        shape = {"phase_alpha": phase_alpha, "phase_beta": phase_beta}
        return cls._for("saleh", modulator, arrangement, peak_reducer, input_backoff_db, **shape)

    @property
    def gains(self) -> Signal:
        """Each antenna's linear (Bussgang) gain. A receiver sees the channel `H * gains`."""
        return filled(np.empty(self.antennas, np.complex64), lib.pskh_amplifier_gains, self)

    def process(self, samples: ArrayLike) -> Signal:
        """Amplifies samples of the signal that it was made for."""
        array = _arguments.signal("samples", samples, self.antennas)
        amplified, written = np.empty_like(array), ffi.new("size_t *")
        transform(lambda *rows: lib.pskh_amplifier_process(self._pointer, *rows, written), array, amplified)
        return amplified
