"""Estimates of H, or of the paths of a multipath channel, and of N0 from pilots."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal, Symbols
from ._handle import Getter, Handle, filled, output, recorded
from ._library import ffi, lib
from .channel import Paths
from .constellation import Constellation
from .modulator import Modulator


class Estimate(NamedTuple):
    """What a burst of pilots tells of the channel."""

    matrix: Signal
    n0: float


class Estimator(Handle):
    """A burst of `pilots` symbols, more than there are transmit antennas, and the way from it to H and N0."""

    _kind = "estimator"
    _changes = False

    pilots = Getter(int, "The number of pilot symbols.")

    @classmethod
    @recorded
    def ls(cls, modulator: Modulator, pilots: int) -> "Estimator":
        """Estimates by least squares."""
        return cls._create(lib.pskh_estimator_create_ls, modulator, pilots)

    @classmethod
    @recorded
    def mmse(cls, modulator: Modulator, pilots: int, variance: float | None = None) -> "Estimator":
        """Estimates with least mean squared error, for uncorrelated entries of H of power `variance`.

        By default a simulation takes its channel's mean power, and `estimate` and `mse` take 1.
        """
        power = _arguments.optional_real("variance", variance, "1e-18 to 1e18")
        return cls._create(lib.pskh_estimator_create_mmse, modulator, pilots, power)

    @classmethod
    @recorded
    def multipath(cls, modulator: Modulator, pilots: int, max_delay: float) -> "Estimator":
        """Estimates paths up to `max_delay` symbol periods late, from 4 or more pilots for each antenna."""
        return cls._create(lib.pskh_estimator_create_multipath, modulator, pilots, max_delay)

    @property
    def symbols(self) -> Symbols:
        """The pilot symbols, to be sent as a burst of their own."""
        constellation: Constellation = self._arguments["modulator"].constellation
        return filled(constellation._room(self.pilots), lib.pskh_estimator_symbols, self)

    def estimate(self, observations: ArrayLike, known_n0: float | None = None) -> Estimate:
        """Gives H and N0 from the observations of the pilot burst. MMSE weighs with N0, if it is known."""
        modulator: Modulator = self._arguments["modulator"]
        array = _arguments.complexes("observations", observations)
        rx = array.shape[-1] if array.ndim > 1 else 1
        array = modulator._observations(array, rx)
        matrix, known = np.empty((rx, modulator.antennas), np.complex64), 0 if known_n0 is None else known_n0
        n0 = output(lib.pskh_estimator_estimate, self, array, len(array), rx, known, matrix, matrix.size)
        return Estimate(matrix, n0)

    def estimate_paths(self, samples: ArrayLike) -> Paths:
        """Gives the paths that stand out of the noise, and N0, from the waveform of the pilot burst."""
        array, room = _arguments.signal("samples", samples), lib.PSKH_MAX_ESTIMATED_PATHS
        rx, tx = array.shape[1], self._arguments["modulator"].antennas
        matrices, delays = np.empty((room, rx, tx), np.complex64), np.empty(room)
        count = ffi.new("uint32_t *")
        n0 = output(
            lib.pskh_estimator_estimate_paths, self, array, *array.shape, matrices, delays, room, count
        )
        return Paths(matrices[: count[0]], delays[: count[0]], n0)

    def mse(self, n0: float) -> float:
        """Gives the mean squared error per entry of H, in closed form."""
        return float(output(lib.pskh_estimator_mse, self, n0))
