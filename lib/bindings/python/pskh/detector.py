"""From observations to symbols, and to the log-likelihood ratios of their bits."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._arguments import Reals, Signal, Symbols
from ._handle import Getter, call, recorded
from ._library import DEFAULT, check, ffi, lib
from ._stream import Stream, buffer
from .errors import ArgumentError, StateError
from .modulator import Modulator

Llrs = NDArray[np.float32]
_Output = TypeVar("_Output")

# C sees a long input one piece at a time, and would refuse a bad value only after it had taken the first
# pieces. So its limits on what comes with each observation are checked here too.
_LEAST_GAIN = np.float32(1e-12) * np.float32(0.999)
_MOST_GAIN = np.float32(1e12)
_MOST_N0 = 1e30

_NO_PRIORS = np.empty(0, np.float32)


def _one_for_each(name: str, array: NDArray[Any], count: int) -> None:
    if len(array) != count:
        raise ArgumentError(
            f"{name} has shape {array.shape}; it must have one entry for each of the {count} observations "
            "(a burst has modulator.overhead more of them than symbols)"
        )


def _matrices(values: ArrayLike, tx: int) -> Signal:
    """Takes one H, which C judges, or one for each observation."""
    array = _arguments.complexes("matrix", values)
    if array.ndim < 3:
        return _arguments.matrices("matrix", values, "rx", tx)
    _arguments.shaped("matrix", array, "observations", "rx", tx)
    largest = np.abs(array.view(np.float32)).max(axis=(1, 2), initial=0)
    valid = (largest > _LEAST_GAIN) & (largest <= _MOST_GAIN)
    if not valid.all():
        given = np.asarray(values)
        valid |= ~given.any(axis=(1, 2))
        if not valid.all():
            bad = np.argmin(valid)
            component = np.max(np.abs([given[bad].real, given[bad].imag]))
            raise _arguments.refuse(
                f"the largest component of matrix[{bad}]", component, "0, or 1e-12 to 1e12"
            )
    return array


def _variances(values: ArrayLike, count: int) -> Reals | float:
    """Takes one N0, or one for each of `count` observations."""
    if isinstance(values, float) or not np.iterable(values):
        if not 0 <= (n0 := _arguments.real("n0", values)) <= _MOST_N0:
            raise _arguments.refuse("n0", n0, f"0 to {_MOST_N0}")
        return n0
    array = _arguments.shaped("n0", _arguments.reals("n0", values), "observations")
    _one_for_each("n0", array, count)
    valid = (array >= 0) & (array <= _MOST_N0)
    if not valid.all():
        bad = np.argmin(valid)
        raise _arguments.refuse(f"n0[{bad}]", array[bad], f"0 to {_MOST_N0}")
    return array


class _Receiver(Stream[_Output]):
    """What detectors and demappers share: they stream observations, and need H."""

    _rx = 0

    @property
    def modulator(self) -> Modulator:
        """The transmitter that it undoes."""
        modulator: Modulator = self._arguments.get("detector", self)._arguments["modulator"]
        return modulator

    def set_channel(self, matrix: ArrayLike) -> None:
        """Sets H, of shape (rx, tx), for the observations that `process` is given from now on."""
        with self._lock:
            self._hold(_arguments.matrices("matrix", matrix, "rx", self.modulator.antennas))

    def _hold(self, matrix: Signal) -> None:
        check(self._function("set_channel")(self._pointer, buffer(matrix), len(matrix)))
        self._rx = len(matrix)

    def _take(self, observations: ArrayLike, matrix: Any, *, whole: bool) -> tuple[Signal, Signal | None]:
        """Takes observations and their channel. Only a stream may leave that out, for the H that is set."""
        if matrix is None and not whole:
            if not self._rx:
                raise StateError("no channel has been set; call set_channel() first")
            return self.modulator._observations(observations, self._rx), None
        modulator = self.modulator
        channel = _matrices(matrix, modulator.antennas)
        if not 1 <= (rx := channel.shape[-2]) <= lib.PSKH_MAX_ANTENNAS:
            raise _arguments.refuse("rx", rx, f"1 to {lib.PSKH_MAX_ANTENNAS}")
        array = modulator._observations(observations, rx)
        if channel.ndim == 3:
            _one_for_each("matrix", channel, len(array))
        return array, channel

    def _enter(self, channel: Signal | None) -> Callable[[slice], tuple[Any, int]]:
        """Sets the first H, and gives C's arguments `matrices` and `rx` for any piece of the observations."""
        if channel is not None and channel.ndim == 3:
            if len(channel):
                self._hold(channel[0])
            return lambda piece: (buffer(channel[piece]), channel.shape[1])
        if channel is not None:
            self._hold(channel)
        return lambda _: (ffi.NULL, 0)


class Detector(_Receiver[Symbols]):
    """Decides which symbols a modulator sent.

    `memory` is the number of symbols that a trellis spans. Memory beyond the modulator's is not used, so on
    RRC every detector but `ep` is the ML detector.
    """

    _kind = "detector"
    _demappers: Mapping[tuple[bool, bool], "Demapper"] = {}

    branches_per_symbol = Getter(int, "The paper's measure of complexity, over all passes.")
    delay = Getter(int, "Symbol k is decided once observation k + delay has been given.", reading=True)
    description = Getter(str, 'The kind and the settings in use, such as "iterative memory=3 neighbors=4".')

    @classmethod
    @recorded
    def default(cls, modulator: Modulator) -> "Detector":
        """Chooses the detector that suits the modulator best; `description` tells which."""
        return cls._create(lib.pskh_detector_create_default, modulator)

    @classmethod
    @recorded
    def ml(cls, modulator: Modulator) -> "Detector":
        """Decides symbol by symbol, with maximum likelihood. It serves modulators without memory."""
        return cls._create(lib.pskh_detector_create_ml, modulator)

    @classmethod
    @recorded
    def dfe(cls, modulator: Modulator) -> "Detector":
        """Feeds its decisions back. That is nearly optimal for sinc², and has an error floor for SI."""
        return cls._create(lib.pskh_detector_create_dfe, modulator)

    @classmethod
    @recorded
    def va(cls, modulator: Modulator, memory: int = DEFAULT.memory) -> "Detector":
        """Runs the Viterbi algorithm on M^memory states, with the mean in place of older symbols."""
        return cls._create(lib.pskh_detector_create_va, modulator, memory)

    @classmethod
    @recorded
    def ddfse(cls, modulator: Modulator, memory: int = DEFAULT.memory) -> "Detector":
        """Runs the Viterbi algorithm on M^memory states, and cancels older symbols from each survivor."""
        return cls._create(lib.pskh_detector_create_ddfse, modulator, memory)

    @classmethod
    @recorded
    def rsse(
        cls, modulator: Modulator, subsets: Sequence[int] | None = None, *, memory: int | None = None
    ) -> "Detector":
        """Runs DDFSE on states that know only which subset each symbol is in.

        `subsets` has their number for each delay element, the newest first, such as (64, 4). By default they
        are the paper's, for a `memory` of your choice.
        """
        if subsets is None:
            length = DEFAULT.rsse_memory if memory is None else memory
            return cls._create(lib.pskh_detector_create_rsse, modulator, None, length)
        counts = _arguments.shaped("subsets", _arguments.indices("subsets", subsets, 2**32), "memory")
        if memory not in (None, len(counts)):
            raise ArgumentError(f"memory is {memory}, but subsets has {len(counts)} numbers")
        return cls._create(lib.pskh_detector_create_rsse, modulator, counts, len(counts))

    @classmethod
    @recorded
    def iterative(
        cls,
        modulator: Modulator,
        memory: int = DEFAULT.iterative_memory,
        neighbors: int = DEFAULT.neighbors,
        *,
        fixed_neighbors: bool = False,
    ) -> "Detector":
        """Runs passes of growing memory, each over the last one's decisions and their nearest neighbours.

        The neighbours are those of the received points H·A, or with `fixed_neighbors` those of A.
        """
        detector = cls._create(lib.pskh_detector_create_iterative, modulator, memory, neighbors)
        if _arguments.flag("fixed_neighbors", fixed_neighbors):
            call(lib.pskh_detector_set_fixed_neighbors, detector, True)
        return detector

    @classmethod
    @recorded
    def list(
        cls,
        modulator: Modulator,
        memory: int | None = None,
        candidates: int | None = None,
        passes: int | None = None,
    ) -> "Detector":
        """Searches a trellis over the few candidates that a linear equaliser proposes, at a cost linear in M.

        Each further pass cancels the decisions so far. What is left out suits the modulator.
        """
        counts = _arguments.optionals(memory=memory, candidates=candidates, passes=passes)
        return cls._create(lib.pskh_detector_create_list, modulator, *counts)

    @classmethod
    @recorded
    def ep(cls, modulator: Modulator, rounds: int = DEFAULT.ep_rounds) -> "Detector":
        """Runs expectation propagation, which needs a linear pulse but no table of all points.

        Its cost grows with the cube of the antennas. A short tree search finds the points that it misses.
        """
        return cls._create(lib.pskh_detector_create_ep, modulator, rounds)

    def detect(self, observations: ArrayLike, matrix: ArrayLike) -> Symbols:
        """Gives the symbols of one whole burst that came through the channel `matrix`.

        That is one H of shape (rx, tx), or one for each observation, as (observations, rx, tx). A burst has
        `modulator.overhead` more observations than symbols.
        """
        with self._spare() as spare:
            return spare._detect(observations, matrix, whole=True)

    def llrs(
        self,
        observations: ArrayLike,
        matrix: ArrayLike,
        n0: ArrayLike,
        *,
        priors: ArrayLike | None = None,
        max_log: bool = False,
        extrinsic: bool = False,
    ) -> Llrs:
        """Gives ln P(0)/P(1) for the bits of one whole burst, as (symbols, bits).

        `matrix` is as for `detect`, and `n0` is one number or one for each observation. `priors` are LLRs of
        the result's shape from a decoder, of any size or infinite. Each LLR includes its bit's prior, unless
        it is `extrinsic`; subtracting a huge prior afterwards would leave only rounding errors. `max_log`
        replaces each sum by its largest term. To stream, use a `Demapper`.
        """
        kind = _arguments.flag("max_log", max_log), _arguments.flag("extrinsic", extrinsic)
        if kind not in self._demappers:
            # The copy keeps the two from owning each other, so their memory is freed at once.
            demapper = Demapper(self.clone(), max_log=max_log, extrinsic=extrinsic)
            self._demappers = {**self._demappers, kind: demapper}
        return self._demappers[kind].llrs(observations, matrix, n0, priors=priors)

    def process(self, observations: ArrayLike, *, matrix: ArrayLike | None = None) -> Symbols:
        """Takes the next observations of a burst, and gives the symbols that are decided by now.

        `matrix` is one H for these observations, or one for each. The last stays set.
        """
        with self._lock:
            return self._detect(observations, matrix, whole=False)

    def _detect(self, observations: ArrayLike, matrix: Any, *, whole: bool) -> Symbols:
        array, channel = self._take(observations, matrix, whole=whole)
        function = lib.pskh_detector_process_varying
        return self._run(array, flush=whole, function=function, extra=self._enter(channel))

    def _room(self, count: int) -> tuple[Symbols]:
        return (self.modulator.constellation._room(count),)


class Demapper(_Receiver[Llrs]):
    """Streams the LLRs that `Detector.llrs` gives for a whole burst."""

    _kind = "demapper"

    delay = Getter(int, "The LLRs of symbol k have come with observation k + delay.", reading=True)

    @recorded
    def __init__(self, detector: Detector, *, max_log: bool = False, extrinsic: bool = False) -> None:
        self._open(lib.pskh_demapper_create, detector)
        call(lib.pskh_demapper_set_max_log, self, max_log)
        call(lib.pskh_demapper_set_extrinsic, self, extrinsic)
        self._bits = detector.modulator.constellation.bits

    def set_n0(self, n0: float) -> None:
        """Sets the noise variance for the observations that `process` is given from now on."""
        call(lib.pskh_demapper_set_n0, self, n0)

    def llrs(
        self, observations: ArrayLike, matrix: ArrayLike, n0: ArrayLike, *, priors: ArrayLike | None = None
    ) -> Llrs:
        """Gives the LLRs of one whole burst, as `Detector.llrs` does."""
        with self._spare() as spare:
            return spare._demap(observations, matrix, n0, priors, whole=True)

    def process(
        self,
        observations: ArrayLike,
        priors: ArrayLike | None = None,
        *,
        matrix: ArrayLike | None = None,
        n0: ArrayLike | None = None,
    ) -> Llrs:
        """Takes the next observations of a burst, and gives the LLRs that are known by now.

        The priors of symbol k come with observation k. Rows that are left out at the end count as 0.
        `matrix` and `n0` are each one for these observations, or one for each. The last ones stay set.
        """
        with self._lock:
            return self._demap(observations, matrix, n0, priors, whole=False)

    def _demap(self, observations: ArrayLike, matrix: Any, n0: Any, priors: Any, *, whole: bool) -> Llrs:
        array, channel = self._take(observations, matrix, whole=whole)
        noise = None if n0 is None and not whole else _variances(n0, len(array))
        known = _NO_PRIORS
        if priors is not None:
            symbols = max(len(array) - self.modulator.overhead, 0) if whole else "symbols"
            known = _arguments.priors(priors, symbols, self._bits)
        if len(known) > len(array):
            raise ArgumentError(
                f"priors has {len(known)} rows; it must have at most {len(array)}, one for each observation"
            )
        matrices = self._enter(channel)
        if isinstance(noise, float):
            check(lib.pskh_demapper_set_n0(self._pointer, noise))

        def extra(piece: slice) -> tuple[Any, ...]:
            variances = (
                ffi.from_buffer("double[]", noise[piece]) if isinstance(noise, np.ndarray) else ffi.NULL
            )
            rows = known[piece]
            return *matrices(piece), variances, buffer(rows) if len(rows) else ffi.NULL, len(rows)

        return self._run(array, flush=whole, function=lib.pskh_demapper_process_varying, extra=extra)

    def _room(self, count: int) -> tuple[Llrs]:
        return (np.empty((count, self._bits), np.float32),)
