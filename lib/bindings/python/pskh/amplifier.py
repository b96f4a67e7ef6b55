"""Power amplifiers: models, and those from measurements."""

import os
from contextlib import nullcontext

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal
from ._files.tables import load_table
from ._handle import Getter, Handle, Resettable, filled, or_null, recorded
from ._library import DEFAULT, FilePath, ffi, lib
from ._stream import transform
from .modulator import Modulator
from .peak_reducer import ARRANGEMENTS, Arrangement, PeakReducer, own_samples

_CURVES = {
    "limiter": (lib.PSKH_CURVE_LIMITER, lib.pskh_amplifier_create_limiter),
    "rapp": (lib.PSKH_CURVE_RAPP, lib.pskh_amplifier_create_rapp),
    "saleh": (lib.PSKH_CURVE_SALEH, lib.pskh_amplifier_create_saleh),
}


class Amplifier(Resettable):
    """The amplifiers of one transmitter, driven `input_backoff_db` below saturation by one signal.

    That signal is the waveform of the `modulator`, behind a `peak_reducer` if you give one. For a waveform of
    your own, at any scale, pass a typical stretch of its samples in place of the modulator. `gains` and
    `output_backoff_db` are those of that signal.

    The `arrangement` is "sum_power" for one load-modulated amplifier, or "per_antenna" for equal amplifiers
    that share the saturation power. Below, r is the input amplitude over the saturation amplitude.

    Ideal `predistortion` leaves of any amplifier a soft limiter at its largest output.
    """

    _kind = "amplifier"
    _changes = False

    antennas = Getter(int, "The complex values in one sample.")
    memory = Getter(int, "The earlier samples that have a part in each output.")
    input_backoff_db = Getter(float, "The input's saturation power over its mean power.")
    output_backoff_db = Getter(float, "The largest output power over the mean output power.")
    fit_error_db = Getter(float, "A fit's error (NMSE) on samples that it has not seen.", reading=True)
    fit_delay = Getter(float, "The samples by which a recording's output came late.", reading=True)

    def _like(
        self,
        signal: Modulator | ArrayLike,
        arrangement: str,
        input_backoff_db: float,
        reducer: PeakReducer | None,
        predistortion: bool,
    ) -> "Amplifier":
        drive = _arguments.choice("arrangement", arrangement, ARRANGEMENTS), input_backoff_db, predistortion
        if isinstance(signal, Handle):
            return self._create(lib.pskh_amplifier_create_like, self, signal, or_null(reducer), *drive)
        samples = own_samples(signal, reducer)
        return self._create(
            lib.pskh_amplifier_create_like_from_samples, self, samples, *samples.shape, *drive
        )

    @classmethod
    def _for(
        cls,
        kind: str,
        signal: Modulator | ArrayLike,
        arrangement: str,
        reducer: PeakReducer | None,
        input_backoff_db: float,
        predistortion: bool,
        /,
        **shape: float,
    ) -> "Amplifier":
        if _arguments.flag("predistortion", predistortion):
            plain = cls._for(kind, [1], arrangement, None, input_backoff_db, False, **shape)
            return plain._like(signal, arrangement, input_backoff_db, reducer, predistortion)
        curve, constructor = _CURVES[kind]
        drive = _arguments.choice("arrangement", arrangement, ARRANGEMENTS), input_backoff_db
        numbers = np.array([_arguments.real(name, value) for name, value in shape.items()])
        if isinstance(signal, Handle):
            plain = cls._create(constructor, signal, *drive, *numbers)
            if reducer is None:
                return plain
            return cls._create(lib.pskh_amplifier_create_behind, plain, signal, reducer)
        samples = own_samples(signal, reducer)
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
        predistortion: bool = False,
    ) -> "Amplifier":
        """Has the output amplitude min(r, 1)."""
        return cls._for("limiter", modulator, arrangement, peak_reducer, input_backoff_db, predistortion)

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
        predistortion: bool = False,
    ) -> "Amplifier":
        """Models a solid-state amplifier: r / (1 + r^(2p))^(1/(2p)), where p is the smoothness."""
        return cls._for(
            "rapp",
            modulator,
            arrangement,
            peak_reducer,
            input_backoff_db,
            predistortion,
            smoothness=smoothness,
        )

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
        predistortion: bool = False,
    ) -> "Amplifier":
        """Models a travelling-wave tube: r / (1 + r²), with the phase turned by α·r² / (1 + β·r²)."""
        shape = {"phase_alpha": phase_alpha, "phase_beta": phase_beta}
        return cls._for(
            "saleh", modulator, arrangement, peak_reducer, input_backoff_db, predistortion, **shape
        )

    @classmethod
    @recorded
    def from_table(
        cls,
        table: FilePath | ArrayLike,
        modulator: Modulator | ArrayLike,
        arrangement: Arrangement,
        input_backoff_db: float,
        *,
        peak_reducer: PeakReducer | None = None,
        predistortion: bool = False,
    ) -> "Amplifier":
        """Takes rows of input level in dB, gain in dB and phase in degrees, or a file for `load_table`.

        It saturates at its largest output. A signal beyond its last row raises `LimitError`.
        """
        rows = load_table(table, "gain") if isinstance(table, str | os.PathLike) else table
        rows = _arguments.shaped("table", _arguments.reals("table", rows), "rows", 3)
        measured = cls._create(lib.pskh_amplifier_create_from_table, rows, len(rows))
        made = measured._like(modulator, arrangement, input_backoff_db, peak_reducer, predistortion)
        made._arguments = {"table": rows.copy()}
        return made

    @classmethod
    @recorded
    def from_measurement(
        cls,
        inputs: ArrayLike,
        outputs: ArrayLike,
        modulator: Modulator | ArrayLike | None = None,
        arrangement: Arrangement = DEFAULT.arrangement,
        input_backoff_db: float | None = None,
        *,
        order: int = DEFAULT.polynomial_order,
        memory: int = DEFAULT.polynomial_memory,
        peak_reducer: PeakReducer | None = None,
        predistortion: bool = False,
    ) -> "Amplifier":
        """Fits `Σ c[m, k]·x[n − m]·|x[n − m]|^k`, for m ≤ memory and k < order, to a recording.

        The `outputs` may differ in time, gain and phase. By default the signal is the `inputs`, and the
        backoff is that of the recording. The memory holds for its sample rate. A signal beyond its peak
        raises `LimitError`.
        """
        x, y = _arguments.signal("inputs", inputs, 1), _arguments.signal("outputs", outputs, 1)
        fitted = cls._create(lib.pskh_amplifier_create_from_measurement, x, len(x), y, len(y), order, memory)
        if modulator is None and input_backoff_db is None and peak_reducer is None and not predistortion:
            _arguments.choice("arrangement", arrangement, ARRANGEMENTS)  # one antenna has both
            return fitted
        backoff_db = fitted.input_backoff_db if input_backoff_db is None else input_backoff_db
        signal = x if modulator is None else modulator
        return fitted._like(signal, arrangement, backoff_db, peak_reducer, predistortion)

    @property
    def gains(self) -> Signal:
        """Each antenna's linear (Bussgang) gain. A receiver sees the channel `H * gains`."""
        return filled(np.empty(self.antennas, np.complex64), lib.pskh_amplifier_gains, self)

    def process(self, samples: ArrayLike) -> Signal:
        """Amplifies the next samples of the signal that it was made for. `reset` clears a `memory`."""
        array = _arguments.signal("samples", samples, self.antennas)
        amplified, written = np.empty_like(array), ffi.new("size_t *")
        with self._lock if self.memory else nullcontext():
            transform(
                lambda *rows: lib.pskh_amplifier_process(self._pointer, *rows, written), array, amplified
            )
        return amplified
