"""From symbols to a waveform, and from a waveform or from symbols to observations."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._arguments import Reals, Signal
from ._files.arrays import ArrayFile
from ._files.text import table_text
from ._handle import Getter, Resettable, call, output, recorded
from ._library import DEFAULT, FilePath, lib
from ._stream import Stream
from .constellation import Constellation


def load_taps(path: FilePath, *, variable: str | None = None) -> Reals:
    """Reads the taps for `Modulator.from_pulse`: a row or a column of text, .npy, .npz or .mat."""
    file = ArrayFile(path, variable)
    if file.format is not None:
        return _arguments.taps(file.title, file.numbers())
    with table_text(file, ArrayFile.numbers) as table:
        taps = np.empty(output(lib.pskh_taps_parse, table, len(table), None, 0))
        output(lib.pskh_taps_parse, table, len(table), taps, len(taps))
    return taps


class Modulator(Stream[Signal]):
    """Turns symbols into a waveform of unit mean energy per symbol: complex64, (samples, antennas).

    `span` is the pulse's length in symbol periods on each side of its peak. The default is long enough for
    the 99.99 % bandwidth, or for all taps of the caller's own pulse.
    """

    _kind = "modulator"

    description = Getter(
        str, 'The kind and the settings in use, such as "rrc rolloff=0.25 samples_per_symbol=8 span=16".'
    )
    layers = Getter(int, "The numbers that each of its symbols has.")
    antennas = Getter(int, "The number of transmit antennas.")
    samples_per_symbol = Getter(int, "The oversampling.")
    span = Getter(int, "The pulse's length, in symbol periods on each side of its peak.")
    delay = Getter(int, "The pulse of symbol k peaks at sample delay + k·samples_per_symbol.")
    overhead = Getter(int, "A burst of N symbols has N + overhead observations.")
    vectors_per_observation = Getter(
        int, "2 for T/2, whose observations have shape (count, 2, antennas). Else 1: (count, antennas)."
    )

    @classmethod
    @recorded
    def rrc(
        cls,
        constellation: Constellation,
        rolloff: float = DEFAULT.rolloff,
        samples_per_symbol: int = DEFAULT.samples_per_symbol,
        *,
        span: int | None = None,
    ) -> "Modulator":
        """Sends each symbol on a root-raised-cosine pulse, with a roll-off from 0 to 1."""
        modulator = cls._create(lib.pskh_modulator_create_rrc, constellation, rolloff, samples_per_symbol)
        return modulator._set("span", span)

    @classmethod
    @recorded
    def sinc2(
        cls,
        constellation: Constellation,
        samples_per_symbol: int = DEFAULT.samples_per_symbol,
        *,
        span: int | None = None,
    ) -> "Modulator":
        """Sends each symbol on a sinc² pulse: a PASPR of 1.76 dB, in twice the symbol rate."""
        modulator = cls._create(lib.pskh_modulator_create_sinc2, constellation, samples_per_symbol)
        return modulator._set("span", span)

    @classmethod
    @recorded
    def t2(
        cls,
        constellation: Constellation,
        rolloff: float = DEFAULT.rolloff,
        samples_per_symbol: int = DEFAULT.samples_per_symbol,
        *,
        span: int | None = None,
    ) -> "Modulator":
        """Sends the symbols and the midpoints between them, on RRC pulses at twice the symbol rate."""
        modulator = cls._create(lib.pskh_modulator_create_t2, constellation, rolloff, samples_per_symbol)
        return modulator._set("span", span)

    @classmethod
    @recorded
    def si(
        cls,
        constellation: Constellation,
        rolloff: float = DEFAULT.rolloff,
        interpolation: int = DEFAULT.interpolation,
        samples_per_symbol: int = DEFAULT.samples_per_symbol,
        *,
        span: int | None = None,
    ) -> "Modulator":
        """Sends `interpolation` points of the arc from each symbol to the next, in RRC's bandwidth."""
        modulator = cls._create(
            lib.pskh_modulator_create_si, constellation, rolloff, interpolation, samples_per_symbol
        )
        return modulator._set("span", span)

    @classmethod
    @recorded
    def from_pulse(
        cls,
        constellation: Constellation,
        taps: ArrayLike,
        samples_per_symbol: int,
        *,
        span: int | None = None,
    ) -> "Modulator":
        """Sends each symbol on your own pulse, which has `samples_per_symbol` real taps in a symbol period.

        The taps are copied, and their scale does not matter. The largest in magnitude is the pulse's peak.
        The front end is the pulse's whitened matched filter. A pulse that has none, because its spectrum has
        a null or a deep gap when it is folded at the symbol rate, raises `NumericalError`.
        """
        vector = _arguments.taps("taps", taps)
        modulator = cls._create(
            lib.pskh_modulator_create_from_pulse, constellation, vector, len(vector), samples_per_symbol
        )
        modulator._arguments = {"taps": vector}  # the caller's form need not be fit for a pickle
        return modulator._set("span", span)

    @property
    def constellation(self) -> Constellation:
        """The points that it sends."""
        constellation: Constellation = self._arguments["constellation"]
        return constellation

    @property
    def nominal_bandwidth(self) -> float:
        """The two-sided width, in units of the symbol rate, outside which an endless pulse has no power.

        A pulse from taps has some power at all frequencies. For it, this is the width that holds 99.99 % of
        the power of all its taps, which is at most `samples_per_symbol`.
        """
        return float(output(lib.pskh_modulator_nominal_bandwidth, self))

    def modulate(self, symbols: ArrayLike) -> Signal:
        """Gives the waveform of one whole burst, with its ramps."""
        return self._burst(self.constellation._symbols(symbols))

    def process(self, symbols: ArrayLike) -> Signal:
        """Takes the next symbols of a burst, and gives `samples_per_symbol` samples for each."""
        return self._run(self.constellation._symbols(symbols), flush=False)

    def _room(self, count: int) -> tuple[Signal]:
        return (np.empty((count, self.antennas), np.complex64),)

    def _observation_shape(self, antennas: int) -> tuple[int, ...]:
        vectors = self.vectors_per_observation
        return (antennas,) if vectors == 1 else (vectors, antennas)

    def _observations(self, observations: ArrayLike, rx: int) -> Signal:
        if self.vectors_per_observation == 1:
            return _arguments.signal("observations", observations, rx)
        array = _arguments.complexes("observations", observations)
        return _arguments.shaped("observations", array, "observations", *self._observation_shape(rx))


class FrontEnd(Resettable):
    """An object that takes a modulator's waveform from `rx` antennas: by default, as many as transmit."""

    def _open_for(self, modulator: Modulator, rx: int | None, *others: Any) -> None:
        antennas = getattr(modulator, "antennas", 0) if rx is None else rx
        self._open(self._function("create"), modulator, antennas, *others)
        self._modulator, self._tx, self._rx = modulator, modulator.antennas, int(antennas)

    def _samples(self, samples: ArrayLike) -> Signal:
        return _arguments.signal("samples", samples, self._rx)


class Demodulator(FrontEnd, Stream[Signal]):
    """The receive front end: the matched filter, or for sinc² and own pulses the whitened matched filter.

    Without `rx`, the number of receive antennas is that of each burst's samples.
    """

    _kind = "demodulator"

    rx = Getter(int, "The number of receive antennas.")
    delay = Getter(int, "Symbol k is strongest in observation delay + k.")

    @recorded
    def __init__(self, modulator: Modulator, rx: int | None = None) -> None:
        self._open_for(modulator, rx)

    def demodulate(self, samples: ArrayLike) -> Signal:
        """Gives the observations of one whole burst, which starts at the modulator's first sample."""
        with self._spare() as spare:
            return spare._run(spare._fit(samples), flush=True)

    def process(self, samples: ArrayLike) -> Signal:
        """Takes the next samples of a burst, and gives the observations that are complete."""
        with self._lock:
            return self._run(self._fit(samples), flush=False)

    def reset(self) -> None:
        """Drops the burst in progress."""
        with self._lock:
            self._in_burst = False
            super().reset()

    def _fit(self, samples: ArrayLike) -> Signal:
        """Checks samples. Between bursts, it takes on their number of antennas if none was given."""
        if self._arguments["rx"] is not None or self._in_burst:
            return self._samples(samples)
        array = _arguments.signal("samples", samples)
        if array.shape[1] != self._rx:
            self._pointer, self._rx = Demodulator(self._modulator, array.shape[1])._pointer, array.shape[1]
        return array

    def _room(self, count: int) -> tuple[Signal]:
        return (np.empty((count, *self._modulator._observation_shape(self.rx)), np.complex64),)


class SymbolModel(Stream[Signal]):
    """Gives what a modulator and its demodulator would give together, with no waveform in between."""

    _kind = "symbol_model"

    delay = Getter(int, "Symbol k is strongest in observation delay + k.")

    @recorded
    def __init__(self, modulator: Modulator) -> None:
        self._open(lib.pskh_symbol_model_create, modulator)
        self._modulator = modulator

    def observe(self, symbols: ArrayLike) -> Signal:
        """Gives the noiseless observations of one whole burst."""
        return self._burst(self._modulator.constellation._symbols(symbols))

    def process(self, symbols: ArrayLike) -> Signal:
        """Takes the next symbols of a burst, and gives the observations that are complete."""
        return self._run(self._modulator.constellation._symbols(symbols), flush=False)

    def _room(self, count: int) -> tuple[Signal]:
        return (
            np.empty((count, *self._modulator._observation_shape(self._modulator.antennas)), np.complex64),
        )


def slerp(start: ArrayLike, end: ArrayLike, fraction: float) -> NDArray[np.complex128]:
    """Interpolates along the great circle between two complex unit vectors.

    Between opposite points, every antenna's phase turns.
    """
    first = _arguments.shaped("start", _arguments.complexes("start", start, np.complex128), "antennas")
    second = _arguments.shaped("end", _arguments.complexes("end", end, np.complex128), len(first))
    point = np.empty(len(first), np.complex128)
    call(lib.pskh_slerp, first, second, len(first), fraction, point)
    return point
