"""From observations to symbols, and to the log-likelihood ratios of their bits."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._arguments import Signal, Symbols
from ._handle import call, recorded
from ._library import lib, text
from ._stream import Stream, buffer
from .errors import ArgumentError, StateError
from .modulator import Modulator

Llrs = NDArray[np.float32]
_Item = TypeVar("_Item", bound=np.generic)


class _Receiver(Stream[_Item]):
    """What detectors and demappers share: they stream observations, and need H."""

    _rx = 0

    @property
    def modulator(self) -> Modulator:
        """The transmitter that it undoes."""
        arguments = (
            self._arguments["detector"]._arguments if "detector" in self._arguments else self._arguments
        )
        modulator: Modulator = arguments["modulator"]
        return modulator

    @property
    def delay(self) -> int:
        """The output for symbol k has come once observation k + delay has been given."""
        return int(call(self._function("delay"), self))

    def set_channel(self, matrix: ArrayLike) -> None:
        """Sets H, of shape (rx, tx), for the observations that `process` is given from now on."""
        array = _arguments.matrices("matrix", matrix, "rx", self.modulator.antennas)
        with self._lock:
            call(self._function("set_channel"), self, array, len(array))
            self._rx = len(array)

    def _observations(self, observations: ArrayLike) -> Signal:
        if not self._rx:
            raise StateError("no channel has been set; call set_channel() first")
        return self.modulator._observations(observations, self._rx)


class Detector(_Receiver[np.uint32]):
    """Decides which symbols a modulator sent.

    `memory` is the number of symbols that a trellis spans. Memory beyond the modulator's is not used, so on
    RRC every detector is the ML detector.
    """

    _kind = "detector"
    _demappers: dict[bool, "Demapper"]

    @classmethod
    def _for(cls, function: Any, /, **arguments: Any) -> "Detector":
        detector = cls._create(function, **arguments)
        detector._demappers = {}
        return detector

    @classmethod
    @recorded
    def default(cls, modulator: Modulator) -> "Detector":
        """Chooses the detector that suits the modulator best; `description` tells which."""
        return cls._for(lib.pskh_detector_create_default, modulator=modulator)

    @classmethod
    @recorded
    def ml(cls, modulator: Modulator) -> "Detector":
        """Decides symbol by symbol, with maximum likelihood. It serves modulators without memory."""
        return cls._for(lib.pskh_detector_create_ml, modulator=modulator)

    @classmethod
    @recorded
    def dfe(cls, modulator: Modulator) -> "Detector":
        """Feeds its decisions back. That is nearly optimal for sinc², and has an error floor for SI."""
        return cls._for(lib.pskh_detector_create_dfe, modulator=modulator)

    @classmethod
    @recorded
    def va(cls, modulator: Modulator, memory: int = 1) -> "Detector":
        """Runs the Viterbi algorithm on M^memory states, with the mean in place of older symbols."""
        return cls._for(lib.pskh_detector_create_va, modulator=modulator, memory=memory)

    @classmethod
    @recorded
    def ddfse(cls, modulator: Modulator, memory: int = 1) -> "Detector":
        """Runs the Viterbi algorithm on M^memory states, and cancels older symbols from each survivor."""
        return cls._for(lib.pskh_detector_create_ddfse, modulator=modulator, memory=memory)

    @classmethod
    @recorded
    def rsse(cls, modulator: Modulator, subsets: Sequence[int]) -> "Detector":
        """Runs DDFSE on states that know only which subset each symbol is in.

        `subsets` has their number for each delay element, the newest first, such as (64, 4).
        """
        counts = _arguments.shaped("subsets", _arguments.indices("subsets", subsets, 2**32), "memory")
        return cls._for(
            lib.pskh_detector_create_rsse, modulator=modulator, subsets=counts, memory=len(counts)
        )

    @classmethod
    @recorded
    def iterative(
        cls, modulator: Modulator, memory: int = 3, neighbors: int = 4, *, fixed_neighbors: bool = False
    ) -> "Detector":
        """Runs passes of growing memory, each over the last one's decisions and their nearest neighbours.

        The neighbours are those of the received points H·A, or with `fixed_neighbors` those of A.
        """
        detector = cls._for(
            lib.pskh_detector_create_iterative, modulator=modulator, memory=memory, neighbors=neighbors
        )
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
        return cls._for(
            lib.pskh_detector_create_list,
            modulator=modulator,
            memory=_arguments.optional("memory", memory),
            candidates=_arguments.optional("candidates", candidates),
            passes=_arguments.optional("passes", passes),
        )

    @property
    def branches_per_symbol(self) -> int:
        """The paper's measure of complexity, over all passes."""
        return int(call(lib.pskh_detector_branches_per_symbol, self))

    @property
    def description(self) -> str:
        """The kind and the settings in use, such as "iterative memory=3 neighbors=4"."""
        return text(call(lib.pskh_detector_description, self))

    def detect(self, observations: ArrayLike, matrix: ArrayLike) -> Symbols:
        """Gives the symbols of one whole burst that came through the channel `matrix`, of shape (rx, tx)."""
        with self._spare() as spare:
            spare.reset()
            spare.set_channel(matrix)
            return spare._run(spare._observations(observations), flush=True)

    def llrs(
        self,
        observations: ArrayLike,
        matrix: ArrayLike,
        n0: float,
        *,
        priors: ArrayLike | None = None,
        max_log: bool = False,
    ) -> Llrs:
        """Gives ln P(0)/P(1) for the bits of one whole burst, as (symbols, bits).

        `priors` are LLRs of that shape from a decoder; the result includes them. `max_log` replaces each
        sum by its largest term. To stream, use a `Demapper`.
        """
        max_log = _arguments.flag("max_log", max_log)
        if max_log not in self._demappers:
            # The copy keeps the two from owning each other, so their memory is freed at once.
            settings = self.clone()
            settings._demappers = {}
            self._demappers[max_log] = Demapper(settings, max_log=max_log)
        return self._demappers[max_log].llrs(observations, matrix, n0, priors=priors)

    def process(self, observations: ArrayLike) -> Symbols:
        """Takes the next observations of a burst, and gives the symbols that are decided by now."""
        with self._lock:
            return self._run(self._observations(observations), flush=False)

    def _room(self, count: int) -> Symbols:
        return np.empty(count, np.uint32)


class Demapper(_Receiver[np.float32]):
    """Streams the LLRs that `Detector.llrs` gives for a whole burst."""

    _kind = "demapper"

    @recorded
    def __init__(self, detector: Detector, *, max_log: bool = False) -> None:
        self._open(lib.pskh_demapper_create, detector=detector)
        call(lib.pskh_demapper_set_max_log, self, max_log=max_log)

    def set_n0(self, n0: float) -> None:
        """Sets the noise variance for the observations that `process` is given from now on."""
        call(lib.pskh_demapper_set_n0, self, n0=n0)

    def llrs(
        self, observations: ArrayLike, matrix: ArrayLike, n0: float, *, priors: ArrayLike | None = None
    ) -> Llrs:
        """Gives the LLRs of one whole burst, as `Detector.llrs` does."""
        with self._spare() as spare:
            spare.reset()
            spare.set_channel(matrix)
            spare.set_n0(n0)
            return spare._demap(observations, priors, whole_burst=True)

    def process(self, observations: ArrayLike, priors: ArrayLike | None = None) -> Llrs:
        """Takes the next observations of a burst, and gives the LLRs that are known by now.

        The priors of symbol k come with observation k. Rows that are left out at the end count as 0.
        """
        with self._lock:
            return self._demap(observations, priors, whole_burst=False)

    def _demap(self, observations: ArrayLike, priors: ArrayLike | None, *, whole_burst: bool) -> Llrs:
        array = self._observations(observations)
        known = self._room(0)
        if priors is not None:
            rows = max(len(array) - self.modulator.overhead, 0) if whole_burst else "symbols"
            known = _arguments.shaped(
                "priors", _arguments.reals("priors", priors, np.float32), rows, known.shape[1]
            )
        # C sees one piece at a time, and would refuse these only after it had taken the first.
        if len(known) > len(array):
            raise ArgumentError(
                f"priors has {len(known)} rows; it must have at most {len(array)}, one for each observation"
            )
        if np.isnan(known).any():
            raise ArgumentError("priors holds NaN; use 0 for a bit of which nothing is known")
        return self._run(
            array, flush=whole_burst, extra=lambda piece: (buffer(known[piece]), len(known[piece]))
        )

    def _room(self, count: int) -> Llrs:
        return np.empty((count, self.modulator.constellation.bits), np.float32)
