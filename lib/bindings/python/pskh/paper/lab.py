"""The paper's set-ups, and measurements on them. What several figures share is computed once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from math import exp, hypot, sqrt
from typing import NamedTuple

import numpy as np

from .._arguments import Reals
from ..channel import Channel
from ..constellation import Constellation
from ..detector import Detector
from ..measurement import measure, meter_alone
from ..meters import Spectrum
from ..modulator import Modulator
from ..simulation import Simulation

METHODS = {"pm": "PM", "kmc": "kMC", "eqpa": "EQPA", "papsk": "PA-PSK"}
SCHEMES = {"rrc": "RRC", "sinc2": "sinc²", "t2": "T/2", "si": "SI"}
DETECTORS = {
    "ml": "ML",
    "dfe": "DFE",
    "va 1": "VA ν=1",
    "va 2": "VA ν=2",
    "ddfse 1": "DDFSE ν=1",
    "ddfse 2": "DDFSE ν=2",
    "ddfse 3": "DDFSE ν=3",
    "rsse 64x4": "RSSE 64×4",
    "iterative 2": "iterative to ν=2",
    "iterative 3": "iterative to ν=3",
}

_MOST_DIRECT_BRANCHES = 10_000
_LARGEST_TRELLIS = 64**3
_CHEAP_PARTNERS = {
    "va 2": "dfe",
    "ddfse 2": "iterative 2",
    "ddfse 3": "iterative 3",
    "rsse 64x4": "iterative 2",
}
_BATCHES = 16
_STUDENT_T = 2.13  # for 95 %, from so many batches


@dataclass(frozen=True)
class Effort:
    """How long the runs are."""

    large_design_effort: float
    capacity_samples: int
    peak_symbols: int
    spectrum_symbols: int
    step_db: float
    """The least distance between two points of a curve on Rayleigh fading."""
    lowest_ser: float
    """Curves go on to the first of the paper's points below this."""
    precision: float
    """Of the most exacting SER."""
    most_symbols: int
    """In one run, whatever its precision."""
    most_trellis_symbols: int
    """The same, for a detector with a trellis."""
    paired_frames: int
    """That the largest trellis runs at one Eb/N0."""


FULL = Effort(
    large_design_effort=0.01,
    capacity_samples=50_000,
    peak_symbols=10_000_000,
    spectrum_symbols=200_000,
    step_db=1,
    lowest_ser=5e-5,
    precision=0.015,
    most_symbols=10_000_000,
    most_trellis_symbols=600_000,
    paired_frames=256,
)
QUICK = Effort(
    large_design_effort=0.001,
    capacity_samples=5_000,
    peak_symbols=50_000,
    spectrum_symbols=20_000,
    step_db=2,
    lowest_ser=1e-4,
    precision=0.06,
    most_symbols=500_000,
    most_trellis_symbols=30_000,
    paired_frames=16,
)


@dataclass(frozen=True)
class Link:
    """One of the paper's set-ups."""

    scheme: str = "rrc"
    detector: str = "ml"
    method: str = "pm"
    antennas: int = 3
    points: int = 64
    rolloff: float = 0.25
    fading: bool = True

    @property
    def size(self) -> str:
        """Such as 3×64."""
        return f"{self.antennas}×{self.points}"

    @property
    def name(self) -> str:
        """Such as "SI, DFE, 3×64"."""
        return f"{SCHEMES[self.scheme]}, {DETECTORS[self.detector]}, {self.size}"


class Ser(NamedTuple):
    """A symbol error rate, with its 95 % interval."""

    value: float
    low: float
    high: float


def scaled_by_ratio(base: Ser, numerators: Reals, denominators: Reals) -> Ser:
    """Multiplies by the ratio of two means, from paired batches. It needs errors in both."""
    if not (base.value and numerators.any() and denominators.any()):
        return Ser(0, 0, 1)
    differences = numerators / numerators.mean() - denominators / denominators.mean()
    ratio_spread = _STUDENT_T * differences.std(ddof=1) / sqrt(len(differences))
    factor = exp(hypot(ratio_spread, (base.high - base.low) / (2 * base.value)))
    value = float(base.value * numerators.mean() / denominators.mean())
    return Ser(value, value / factor, value * factor)


class Lab:
    """Builds and measures links. `announce` hears what it is working on."""

    def __init__(self, quick: bool, threads: int, announce: Callable[[str], object]) -> None:
        self.quick = quick
        self.effort = QUICK if quick else FULL
        self.announce = announce
        self._threads = threads or None
        self.constellation = cache(self._constellation)
        self.ser = cache(self._ser)
        self.paspr_db = cache(self._paspr_db)

    def modulator(self, link: Link) -> Modulator:
        """Gives the link's modulator, with 8 samples per symbol and for SI 4 points per symbol."""
        points = self.constellation(link.method, link.antennas, link.points)
        if link.scheme == "sinc2":
            return Modulator.sinc2(points)
        modulator: Modulator = getattr(Modulator, link.scheme)(points, link.rolloff)
        return modulator

    def detector(self, link: Link) -> Detector:
        """Gives the link's detector."""
        kind, _, memory = link.detector.partition(" ")
        if kind == "rsse":
            return Detector.rsse(self.modulator(link), [int(subsets) for subsets in memory.split("x")])
        detector: Detector = getattr(Detector, kind)(self.modulator(link), *map(int, memory.split()))
        return detector

    def simulation(self, link: Link, coarseness: float) -> Simulation:
        """Gives a simulation with `coarseness` times the effort's precision."""
        detector = self.detector(link)
        trellis = detector.branches_per_symbol > link.points
        most_symbols = self.effort.most_trellis_symbols if trellis else self.effort.most_symbols
        # Without memory, short frames see more channels. With it, the known ends of a frame would count.
        frame_length = 20 if link.fading and link.scheme == "rrc" else 100
        return Simulation(
            detector.modulator,
            Channel.rayleigh(link.antennas) if link.fading else Channel.awgn(link.antennas),
            detector,
            frame_length=frame_length,
            precision=min(self.effort.precision * coarseness, 0.3),
            max_frames=most_symbols // frame_length,
            # Its weights cost a pass over all pairs of points, which for 512 is more than they save.
            importance_sampling=link.fading and link.points <= 64,
            threads=self._threads,
        )

    def spectrum(self, link: Link) -> Spectrum:
        """Measures the spectrum of the link's waveform."""
        modulator = self.modulator(link)
        hear = self.begin(f"spectrum of {SCHEMES[link.scheme]} {link.size}")
        return measure(modulator, self.effort.spectrum_symbols, progress=hear).spectrum

    def begin(self, work: str) -> Callable[[float], None]:
        """Announces a long step, and gives the function that hears of its progress."""
        self.announce(work)

        def hear(share: float) -> None:
            self.announce(f"{work}, {share:.0%}")

        return hear

    def _constellation(self, method: str, antennas: int, points: int) -> Constellation:
        hear = self.begin(f"{METHODS[method]} {antennas}×{points}")
        if method == "papsk":
            return Constellation.papsk(antennas, points)
        # Beyond 3 antennas only waveforms are measured, which any even spread of points gives alike.
        effort = 1 if antennas <= 3 else self.effort.large_design_effort
        designed: Constellation = getattr(Constellation, method)(
            antennas, points, effort=effort, progress=hear
        )
        return designed

    def _ser(self, link: Link, ebn0_db: float, coarseness: float) -> Ser:
        branches = self.detector(link).branches_per_symbol
        if branches > _MOST_DIRECT_BRANCHES:
            frames = self.effort.paired_frames * sqrt(_LARGEST_TRELLIS / branches) / max(1, coarseness / 2)
            return self._paired_ser(link, ebn0_db, coarseness, max(1, round(frames / _BATCHES)))
        hear = self.begin(f"{link.name}, {ebn0_db:.1f} dB")
        rates = self.simulation(link, coarseness).run(ebn0_db, progress=hear)
        return Ser(rates.ser, rates.ser_low, rates.ser_high)

    def _paired_ser(self, link: Link, ebn0_db: float, coarseness: float, batch_frames: int) -> Ser:
        """Scales a cheap detector's SER by the ratio of both on the same few frames, which varies little."""
        cheap = replace(link, detector=_CHEAP_PARTNERS[link.detector])
        base = self.ser(cheap, ebn0_db, coarseness)
        hear = self.begin(f"{link.name}, {ebn0_db:.1f} dB")
        simulations = self.simulation(link, coarseness), self.simulation(cheap, coarseness)
        batches = np.empty((2, _BATCHES))
        for done, (which, batch) in enumerate(np.ndindex(batches.shape)):
            batches[which, batch] = (
                simulations[which].run_frames(ebn0_db, batch * batch_frames, batch_frames).ser
            )
            hear((done + 1) / batches.size)
        return scaled_by_ratio(base, *batches)

    def _paspr_db(self, link: Link) -> float:
        """Unlike `measure`, this takes no spectrum, which would cost ten times as much."""
        self.announce(f"PASPR of {SCHEMES[link.scheme]} {link.size}")
        return meter_alone(self.modulator(link), self.effort.peak_symbols).paspr_db
