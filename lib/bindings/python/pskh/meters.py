"""Meters for any stream of samples: its power, the supply that it draws, and its spectrum."""

from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Reals
from ._handle import Getter, Handle, Resettable, call, filled, or_null, output, recorded
from ._library import DEFAULT, lib
from ._stream import buffer, feed
from .amplifier import Amplifier
from .peak_reducer import ARRANGEMENTS, Arrangement

SUPPLIES = {
    "constant": lib.PSKH_SUPPLY_CONSTANT,
    "class-b": lib.PSKH_SUPPLY_CLASS_B,
    "doherty": lib.PSKH_SUPPLY_DOHERTY,
}


class Supply(Handle):
    """How the amplifiers of one transmitter draw power, for `Meter.supply_db` or as a part of a `Link`.

    The `kind` is "constant", as for a load modulator, "class-b" or "doherty"; or rows of output level in dB
    and efficiency, whose highest level is saturation. `loss_db` is that of the network behind the amplifier.
    """

    _kind = "supply"
    _changes = False

    @recorded
    def __init__(self, kind: ArrayLike, arrangement: Arrangement, loss_db: float = 0) -> None:
        network = _arguments.choice("arrangement", arrangement, ARRANGEMENTS), loss_db
        if isinstance(kind, str):
            self._open(lib.pskh_supply_create, _arguments.choice("kind", kind, SUPPLIES), *network)
        else:
            rows = _arguments.shaped("kind", _arguments.reals("kind", kind), "rows", 2)
            self._open(lib.pskh_supply_create_from_table, rows, len(rows), *network)


def supply_ebn0(ebn0_db: float, supply_db: float) -> float:
    """Gives the Eb/N0 in dB that counts the supply power."""
    return float(output(lib.pskh_supply_ebn0, ebn0_db, supply_db))


class _Instrument(Resettable):
    """Takes samples in, in memory that does not grow. A reading can be taken at any time."""

    antennas: Getter[int]

    def process(self, samples: ArrayLike) -> None:
        """Adds samples, of shape (samples, antennas), to the measurement."""
        array = _arguments.signal("samples", samples, self.antennas)
        function = self._function("process")
        with self._lock:
            feed(len(array), lambda piece: function(self._pointer, buffer(array[piece]), len(array[piece])))

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(
            f"a {type(self).__name__} cannot be pickled with what it has measured; keep its readings"
        )


def _each(name: str, values: ArrayLike, read: Callable[[float], float]) -> float | Reals:
    array = _arguments.reals(name, values)
    readings = np.array([read(value) for value in array.flat], np.float64).reshape(array.shape)
    return readings if readings.ndim else float(readings)


class Meter(_Instrument):
    """Measures the sum power, which is `|s|²` summed over the antennas.

    Levels in dB are relative to the mean of all samples, so leave out the ramps of a short burst. With an
    `oversampling` above 1 it interpolates that many points for each sample, and finds the peaks between them.
    """

    _kind = "meter"

    antennas = Getter(int, "The complex values in one sample.")
    samples = Getter(int, "The number of samples so far.", reading=True)
    mean_power = Getter(float, "The mean sum power per sample.", reading=True)
    paspr_db = Getter(float, "The peak-to-average sum power ratio. It grows with the stream.", reading=True)

    @recorded
    def __init__(self, antennas: int, *, oversampling: int = 1) -> None:
        self._open(lib.pskh_meter_create, antennas)
        call(lib.pskh_meter_set_oversampling, self, oversampling)

    @property
    def papr_db(self) -> Reals:
        """Each antenna's peak-to-average power ratio."""
        with self._lock:
            return np.array(
                [output(lib.pskh_meter_papr_db, self, antenna) for antenna in range(self.antennas)]
            )

    def supply_db(self, supply: Supply, amplifier: Amplifier | None = None) -> float:
        """Gives the supply power over the radiated power, for amplifiers that lose nothing at saturation.

        Name the `amplifier` that gave the samples. Without one, they saturate at the highest peak.
        """
        return float(output(lib.pskh_meter_supply_db, self, supply, or_null(amplifier)))

    @overload
    def ccdf(self, level_db: float) -> float: ...
    @overload
    def ccdf(self, level_db: ArrayLike) -> Reals: ...
    def ccdf(self, level_db: ArrayLike) -> float | Reals:
        """Gives the share of samples above a level, or above each of several."""
        return _each("level_db", level_db, lambda level: output(lib.pskh_meter_ccdf, self, level))

    @overload
    def quantile_db(self, share: float) -> float: ...
    @overload
    def quantile_db(self, share: ArrayLike) -> Reals: ...
    def quantile_db(self, share: ArrayLike) -> float | Reals:
        """Gives the level in dB that a share of the samples does not exceed, to 0.01 dB."""
        return _each("share", share, lambda value: output(lib.pskh_meter_quantile_db, self, value))


class Spectrum(_Instrument):
    """Estimates the power spectrum, summed over the antennas, by Welch's method.

    Frequencies are in units of the symbol rate. `bins` is the length of a segment, a power of two.
    """

    _kind = "spectrum"

    antennas = Getter(int, "The complex values in one sample.")
    bins = Getter(int, "The number of frequencies.")

    @recorded
    def __init__(self, antennas: int, samples_per_symbol: float, bins: int | None = None) -> None:
        self._open(lib.pskh_spectrum_create, antennas, samples_per_symbol, _arguments.optional("bins", bins))

    @property
    def frequencies(self) -> Reals:
        """Where `density` is taken, in rising order."""
        return (np.arange(self.bins) / self.bins - 0.5) * float(self._arguments["samples_per_symbol"])

    @property
    def density(self) -> Reals:
        """The power spectral density. Its integral is the mean sum power per sample."""
        return filled(np.empty(self.bins), lib.pskh_spectrum_density, self)

    def bandwidth(self, share: float = DEFAULT.share) -> float:
        """Gives the two-sided bandwidth that holds a share of the power."""
        return float(output(lib.pskh_spectrum_bandwidth, self, share))

    def efficiency(self, bits: float, share: float = DEFAULT.share) -> float:
        """Gives the spectral efficiency in bit/s/Hz: the bits per symbol over that bandwidth."""
        return float(output(lib.pskh_spectrum_efficiency, self, bits, share))

    def leakage_db(self, width: float, spacing: float | None = None) -> float:
        """Gives the power in the worse neighbouring channel over that in the channel around frequency 0.

        The channels are `width` wide, and `spacing` apart; by default they touch.
        """
        spacing = width if spacing is None else spacing
        return float(output(lib.pskh_spectrum_leakage_db, self, width, spacing))
