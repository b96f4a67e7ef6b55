"""From a waveform that has met multipath to the observations of a flat channel."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal
from ._handle import call, recorded
from ._library import lib
from ._stream import Stream
from .channel import Paths
from .modulator import FrontEnd, Modulator


class Equalized(NamedTuple):
    """Observations with tx antennas, and the H of each. Their noise is white, with an N0 of 1."""

    observations: Signal
    matrices: Signal


class Equalizer(FrontEnd, Stream[Equalized]):
    """Takes the demodulator's place on multipath, so that any detector can follow.

    For example::

        detector.detect(*equalizer.equalize(samples, channel.paths, symbols=1000))

    It feeds its own soft decisions back. `rx` is the modulator's number of antennas unless it is given.
    """

    _kind = "equalizer"

    @recorded
    def __init__(self, modulator: Modulator, rx: int | None = None) -> None:
        self._open_for(modulator, rx)

    def equalize(
        self,
        samples: ArrayLike,
        paths: Paths,
        *,
        symbols: int | None = None,
        priors: ArrayLike | None = None,
        hold: int | None = None,
    ) -> Equalized:
        """Equalises one whole burst.

        Args:
            samples: They start where a path of delay 0 brings the modulator's first sample.
            paths: From the channel, an estimator or a synchroniser, or any (matrices, delays, n0).
            symbols: How many the burst has. Without this or `priors`, echoes give some observations too many.
            priors: A decoder's extrinsic LLRs, as (symbols, bits).
            hold: For matrices of shape (steps, paths, rx, tx), the symbols that each step lasts.
        """
        with self._spare() as spare:
            spare.set_channel(paths, symbols=symbols, priors=priors, hold=hold)
            return spare._run(self._samples(samples), flush=True)

    def set_channel(
        self,
        paths: Paths,
        *,
        symbols: int | None = None,
        priors: ArrayLike | None = None,
        hold: int | None = None,
    ) -> None:
        """Sets what `equalize` takes, for the bursts that `process` is given from now on."""
        if not isinstance(paths, tuple | list) or len(paths) != len(Paths._fields):
            raise _arguments.refuse("paths", paths, "a pskh.Paths, or (matrices, delays, n0)")
        delays = _arguments.shaped("delays", _arguments.reals("delays", paths[1]), "paths")
        steps = () if hold is None else ("steps",)
        matrices = _arguments.matrices(
            "matrices", paths[0], *steps, len(delays), self._rx, self._modulator.antennas
        )
        length, step = _arguments.optionals(symbols=symbols, hold=hold)
        llrs = _arguments.priors(priors, length or "symbols", self._modulator.constellation.bits)
        sizes = len(delays), len(matrices) if steps else 1, step
        with self._lock:
            call(lib.pskh_equalizer_set_channel, self, matrices, delays, *sizes, paths[2])
            call(lib.pskh_equalizer_set_symbols, self, length or len(llrs))
            call(lib.pskh_equalizer_set_priors, self, llrs, len(llrs))

    def process(self, samples: ArrayLike) -> Equalized:
        """Takes the next samples of a burst, and gives the observations that are ready."""
        return self._run(self._samples(samples), flush=False)

    def _room(self, count: int) -> tuple[Signal, ...]:
        tx = self._modulator.antennas
        rows = self._modulator._observation_shape(tx), (tx, tx)
        return tuple(np.empty((count, *row), np.complex64) for row in rows)

    def _result(self, *outputs: Signal) -> Equalized:
        return Equalized(*outputs)
