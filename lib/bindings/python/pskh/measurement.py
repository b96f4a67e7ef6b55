"""Sends a modulator's waveform through the meters."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from . import _arguments
from ._arguments import Signal
from ._handle import pointer
from ._library import DEFAULT
from ._progress import Progress, listener
from .amplifier import Amplifier
from .errors import CancelledError, UnsupportedError
from .meters import Meter, Spectrum
from .modulator import Modulator
from .peak_reducer import PeakReducer

_BLOCK_VALUES = 2**18
_POINTS_PER_SYMBOL = 32  # between them, the peaks are less than 0.01 dB higher
_TELLING_SAMPLES = 8  # for each symbol; with 3, the peaks between them are 0.3 dB higher
_INTERPOLATED_BAND = 0.84  # of the sample rate, which is what a meter can interpolate


class Measurement(NamedTuple):
    """The two instruments, after a waveform has gone through them."""

    meter: Meter
    spectrum: Spectrum


def _waveform(modulator: Modulator, reducer: PeakReducer | None, symbols: int, seed: int) -> Iterator[Signal]:
    """Gives the samples of so many symbols in blocks, from where the ramp has passed."""
    random, points = np.random.default_rng(seed), len(modulator.constellation)
    source, period = modulator.clone(), modulator.samples_per_symbol
    source.reset()
    ramp = source.process(random.integers(points, size=2 * source.span + 2))
    block = _BLOCK_VALUES // (source.antennas * period)
    if reducer is None:
        for done in range(0, symbols, block):
            yield source.process(random.integers(points, size=min(block, symbols - done)))
        return
    reducer = reducer.clone()
    reducer.reset()
    position = len(reducer.process(ramp)) - len(ramp)  # of its next sample, from the ramp's end
    while position < symbols * period:
        reduced = reducer.process(source.process(random.integers(points, size=block)))
        yield reduced[max(-position, 0) : symbols * period - position]
        position += len(reduced)


def _check_made_for(stage: PeakReducer | Amplifier, kind: str, modulator: Modulator) -> None:
    pointer(kind, stage, kind)
    own = stage._arguments.get("modulator", modulator)
    if not isinstance(own, Modulator) or (own.description, own.constellation) != (
        modulator.description,
        modulator.constellation,
    ):
        raise UnsupportedError(
            f"the {kind.replace('_', ' ')} was made for another modulator or for samples; "
            f"make it for this one ({modulator.description})"
        )


def _misses_peaks(modulator: Modulator) -> bool:
    """Tells whether its samples are too few to show the peaks, and yet enough to interpolate them."""
    period = modulator.samples_per_symbol
    return period < _TELLING_SAMPLES and modulator.nominal_bandwidth <= _INTERPOLATED_BAND * period


def measure(
    modulator: Modulator,
    symbols: int = DEFAULT.symbols,
    *,
    peak_reducer: PeakReducer | None = None,
    amplifier: Amplifier | None = None,
    between_samples: bool | None = None,
    seed: int = DEFAULT.seed,
    progress: Progress = False,
) -> Measurement:
    """Measures random symbols of an endless waveform, without ramps, in memory that does not grow.

    `between_samples` lets the meter interpolate to 32 points per symbol. By default it does so behind a peak
    reducer, and for a modulator alone that has fewer than 8 samples per symbol.
    """
    pointer("modulator", modulator, "modulator")
    count, period = _arguments.whole("symbols", symbols), modulator.samples_per_symbol
    if peak_reducer is not None:
        _check_made_for(peak_reducer, "peak_reducer", modulator)
    if amplifier is not None:
        _check_made_for(amplifier, "amplifier", modulator)
    if between_samples is None:
        between_samples = peak_reducer is not None or (amplifier is None and _misses_peaks(modulator))
    factor = (
        math.ceil(_POINTS_PER_SYMBOL / period) if _arguments.flag("between_samples", between_samples) else 1
    )
    measurement = Measurement(
        Meter(modulator.antennas, oversampling=factor), Spectrum(modulator.antennas, period)
    )
    with listener(progress, "measure") as hear:
        for samples in _waveform(modulator, peak_reducer, count, _arguments.whole("seed", seed)):
            if hear(measurement.meter.samples / (count * period or 1)):
                raise CancelledError("the progress callback cancelled the measurement")
            sent = samples if amplifier is None else amplifier.process(samples)
            for instrument in measurement:
                instrument.process(sent)
    return measurement
