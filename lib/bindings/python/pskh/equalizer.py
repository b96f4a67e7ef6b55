"""From a waveform that has met multipath to the observations of a flat channel."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal
from ._handle import Resettable, call, recorded
from ._library import check, ffi, lib
from ._stream import buffer, feed
from .channel import Paths
from .errors import ArgumentError
from .modulator import Modulator


class Equalized(NamedTuple):
    """Observations with tx antennas, and the H of each. Their noise is white, with an N0 of 1."""

    observations: Signal
    matrices: Signal


class Equalizer(Resettable):
    """Takes the demodulator's place on multipath, so that any detector can follow.

    For example::

        detector.detect(*equalizer.equalize(samples, channel.paths, symbols=1000))

    It feeds its own soft decisions back. `rx` is the modulator's number of antennas unless it is given.
    """

    _kind = "equalizer"

    @recorded
    def __init__(self, modulator: Modulator, rx: int | None = None) -> None:
        antennas = getattr(modulator, "antennas", 0) if rx is None else rx
        self._open(lib.pskh_equalizer_create, modulator=modulator, rx=antennas)
        self._modulator, self._rx = modulator, int(antennas)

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
            spare.reset()
            spare.set_channel(paths, symbols=symbols, priors=priors, hold=hold)
            return spare._run(samples, flush=True)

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
        bits = self._modulator.constellation.bits
        llrs = (
            np.zeros((0, bits), np.float32)
            if priors is None
            else _arguments.reals("priors", priors, np.float32)
        )
        length = _arguments.optional("symbols", symbols)
        _arguments.shaped("priors", llrs, length if length and priors is not None else "symbols", bits)
        if np.isnan(llrs).any():
            raise ArgumentError("priors holds NaN; use 0 for a bit of which nothing is known")
        with self._lock:
            call(
                lib.pskh_equalizer_set_channel,
                self,
                matrices,
                delays,
                len(delays),
                len(matrices) if steps else 1,
                hold=_arguments.optional("hold", hold),
                n0=paths[2],
            )
            call(lib.pskh_equalizer_set_symbols, self, symbols=length or len(llrs))
            call(lib.pskh_equalizer_set_priors, self, llrs, len(llrs))

    def process(self, samples: ArrayLike) -> Equalized:
        """Takes the next samples of a burst, and gives the observations that are ready."""
        return self._run(samples, flush=False)

    def flush(self) -> Equalized:
        """Ends the burst, gives the rest of its observations, and makes ready for the next."""
        return self._run([], flush=True)

    def _run(self, samples: ArrayLike, *, flush: bool) -> Equalized:
        array, tx = _arguments.signal("samples", samples, self._rx), self._modulator.antennas
        written, filled = ffi.new("size_t *"), 0

        def run(function: Any, *inputs: object) -> int:
            nonlocal filled
            written[0] = 0
            outputs = buffer(observations[filled:]), buffer(matrices[filled:]), room - filled, written
            status = function(self._pointer, *inputs, *outputs)
            filled += written[0]
            return int(status)

        with self._lock:
            room = int(call(lib.pskh_equalizer_output_size, self, len(array)))
            observations = np.empty((room, *self._modulator._observation_shape(tx)), np.complex64)
            matrices = np.empty((room, tx, tx), np.complex64)
            try:
                if len(array):
                    feed(
                        len(array),
                        lambda at: run(lib.pskh_equalizer_process, buffer(array[at]), len(array[at])),
                    )
            except KeyboardInterrupt:
                self.reset()  # the output so far is lost, so the burst cannot go on
                raise
            if flush:
                check(run(lib.pskh_equalizer_flush))
        return Equalized(observations[:filled], matrices[:filled])
