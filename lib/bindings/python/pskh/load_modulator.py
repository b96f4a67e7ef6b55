"""The switches that give each antenna one of a finite set of values."""

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal
from ._handle import Getter, Handle, Resettable, filled, or_null, recorded
from ._library import ffi, lib
from ._stream import transform
from .errors import ArgumentError
from .modulator import Modulator
from .peak_reducer import PeakReducer, own_samples


class LoadModulator(Resettable):
    """Gives each antenna one of a finite set of values at each sample, with the input's shape and timing.

    Args:
        modulator: The transmitter, whose sample rate is the switching rate. For a waveform of your own, pass
            128 or more typical symbols of it instead.
        bits: For a grid with 2^bits levels from -1 to 1 on each real axis: 1 to 16.
        values: In place of a grid, your own 2 to 4096 complex values.
        scale: It sends the set times this. By default it is the one with the least error.
        noise_shaping: Whether the error is kept out of the band and its two neighbours, and the sum power
            close to the input's peak. Otherwise each value is the nearest.
        peak_reducer: One that stands between the modulator and this stage.
        samples_per_symbol: Of your own waveform.
        bandwidth: Its two-sided width, in units of the symbol rate.
    """

    _kind = "load_modulator"

    antennas = Getter(int, "The complex values in one sample.")
    scale = Getter(float, "The factor between the set and the output: for a grid, its outermost level.")
    evm_db = Getter(float, "The error that a receiver sees, over its signal.")

    @recorded
    def __init__(
        self,
        modulator: Modulator | ArrayLike,
        bits: int | None = None,
        *,
        values: ArrayLike | None = None,
        scale: float | None = None,
        noise_shaping: bool = True,
        peak_reducer: PeakReducer | None = None,
        samples_per_symbol: int | None = None,
        bandwidth: float | None = None,
    ) -> None:
        own = _arguments.signal("values", [] if values is None else values, 1)
        factor = _arguments.optional_real("scale", scale, "above 0")
        switches = 0 if bits is None else bits, own, len(own), factor, noise_shaping
        band = samples_per_symbol, bandwidth
        if band.count(None) != (2 if isinstance(modulator, Handle) else 0):
            raise ArgumentError("give a modulator alone, or samples with samples_per_symbol and bandwidth")
        if isinstance(modulator, Handle):
            self._open(lib.pskh_load_modulator_create, modulator, or_null(peak_reducer), *switches)
        else:
            samples = own_samples(modulator, peak_reducer)
            self._open(lib.pskh_load_modulator_create_from_samples, samples, *samples.shape, *band, *switches)

    @property
    def gains(self) -> Signal:
        """Each antenna's linear gain. A receiver sees the channel `H * gains`."""
        return filled(np.empty(self.antennas, np.complex64), lib.pskh_load_modulator_gains, self)

    def process(self, samples: ArrayLike) -> Signal:
        """Switches the next samples of a burst. `reset` begins another."""
        array = _arguments.signal("samples", samples, self.antennas)
        switched, written = np.empty_like(array), ffi.new("size_t *")
        with self._lock:
            transform(
                lambda *rows: lib.pskh_load_modulator_process(self._pointer, *rows, written), array, switched
            )
        return switched
