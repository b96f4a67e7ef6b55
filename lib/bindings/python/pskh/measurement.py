"""Sends a link's waveform through the meters."""

from typing import NamedTuple

from . import _arguments
from ._handle import call
from ._library import DEFAULT, ffi, lib
from ._progress import Progress, callback
from .amplifier import Amplifier
from .link import Link, as_link
from .load_modulator import LoadModulator
from .meters import Meter, Spectrum
from .modulator import Modulator
from .peak_reducer import PeakReducer

_SEARCHES = lib.PSKH_PEAK_SEARCH_AT_SAMPLES, lib.PSKH_PEAK_SEARCH_BETWEEN_SAMPLES


class Measurement(NamedTuple):
    """The two instruments, after a waveform has gone through them."""

    meter: Meter
    spectrum: Spectrum


def measure(
    modulator: Link | Modulator,
    symbols: int = DEFAULT.symbols,
    *,
    peak_reducer: PeakReducer | None = None,
    load_modulator: LoadModulator | None = None,
    amplifier: Amplifier | None = None,
    between_samples: bool | None = None,
    seed: int = DEFAULT.seed,
    progress: Progress = False,
) -> Measurement:
    """Measures random symbols of an endless waveform, without ramps, in memory that does not grow.

    The `modulator` may be a whole `Link`, in place of the next three stages.

    `between_samples` lets the meter interpolate to 32 points per symbol. By default it does so behind a peak
    reducer, and for a modulator alone that has fewer than 8 samples per symbol. A load modulator has no
    such peaks.
    """
    link = as_link(modulator, peak_reducer=peak_reducer, load_modulator=load_modulator, amplifier=amplifier)
    search = lib.PSKH_PEAK_SEARCH_DEFAULT
    if between_samples is not None:
        search = _SEARCHES[_arguments.flag("between_samples", between_samples)]
    count = _arguments.optional("symbols", symbols)
    measurement = Measurement(Meter(link.antennas), Spectrum(link.antennas, link.samples_per_symbol))
    with callback(progress, "measure") as report:
        call(lib.pskh_link_measure, link, count, seed, search, *measurement, report, None)
    return measurement


def meter_alone(modulator: Modulator, symbols: int) -> Meter:
    """Does the same without the spectrum, and only at the samples."""
    link, meter = Link(modulator), Meter(modulator.antennas)
    with callback(False, "measure") as report:
        call(lib.pskh_link_measure, link, symbols, DEFAULT.seed, _SEARCHES[0], meter, ffi.NULL, report, None)
    return meter
