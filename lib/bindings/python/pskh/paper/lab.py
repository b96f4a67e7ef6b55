"""The paper's set-ups, and measurements on them. What several figures share is computed once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..channel import Channel
from ..constellation import Constellation
from ..detector import Detector
from ..error_rates import ErrorRates
from ..meters import Meter, Spectrum, measure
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

_BLOCK_SYMBOLS = 4096


@dataclass(frozen=True)
class Effort:
    """How long the runs are."""

    capacity_samples: int
    peak_symbols: int
    spectrum_symbols: int
    step_db: float
    """The least distance between two simulated points."""
    lowest_ser: float
    """Curves go on to the first of the paper's points below this."""
    precision: float
    """Of an SER that is compared with the paper's, for a detector that costs next to nothing."""


FULL = Effort(200_000, 10_000_000, 200_000, step_db=1, lowest_ser=2e-5, precision=0.01)
QUICK = Effort(10_000, 200_000, 20_000, step_db=2, lowest_ser=1e-4, precision=0.05)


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


def _detector(name: str, modulator: Modulator) -> Detector:
    kind, _, memory = name.partition(" ")
    if kind == "rsse":
        return Detector.rsse(modulator, [int(subsets) for subsets in memory.split("x")])
    detector: Detector = getattr(Detector, kind)(modulator, *map(int, memory.split()))
    return detector


class Lab:
    """Builds and measures links. `announce` hears what it is working on."""

    def __init__(self, effort: Effort, threads: int, announce: Callable[[str], object]) -> None:
        self.effort = effort
        self.announce = announce
        self._threads = threads or None
        self.constellation = cache(self._constellation)
        self.error_rates = cache(self._error_rates)
        self.paspr_db = cache(self._paspr_db)

    @property
    def quick(self) -> bool:
        """Whether the runs are the short ones."""
        return self.effort != FULL

    def modulator(self, link: Link) -> Modulator:
        """Gives the link's modulator, with 8 samples per symbol and for SI 4 points per symbol."""
        points = self.constellation(link.method, link.antennas, link.points)
        if link.scheme == "sinc2":
            return Modulator.sinc2(points)
        modulator: Modulator = getattr(Modulator, link.scheme)(points, link.rolloff)
        return modulator

    def detector(self, link: Link) -> Detector:
        """Gives the link's detector."""
        return _detector(link.detector, self.modulator(link))

    def simulation(self, link: Link, coarseness: float) -> Simulation:
        """Gives a simulation whose precision is the effort's times `coarseness`, and less for a large trellis."""
        detector = self.detector(link)
        costly = detector.branches_per_symbol > 10_000
        return Simulation(
            detector.modulator,
            Channel.rayleigh(link.antennas) if link.fading else Channel.awgn(link.antennas),
            detector,
            # Without memory, short frames see more channels. With it, the known ends of a frame would count.
            frame_length=20 if link.fading and link.scheme == "rrc" else 100,
            precision=min(self.effort.precision * coarseness * (3 if costly else 1), 0.4),
            importance_sampling=link.fading,
            threads=self._threads,
        )

    def spectrum(self, link: Link) -> Spectrum:
        """Measures the spectrum of the link's waveform."""
        return measure(self.modulator(link), self.effort.spectrum_symbols).spectrum

    def _constellation(self, method: str, antennas: int, points: int) -> Constellation:
        self.announce(f"{METHODS[method]} {antennas}×{points}")
        if method == "papsk":
            return Constellation.papsk(antennas, points)
        # Beyond 3 antennas only waveforms are measured, which any even spread of points gives alike.
        designed: Constellation = getattr(Constellation, method)(
            antennas, points, effort=1 if antennas <= 3 else 0.01
        )
        return designed

    def _error_rates(self, link: Link, ebn0_db: float, coarseness: float) -> ErrorRates:
        self.announce(f"{SCHEMES[link.scheme]} {link.size}, {DETECTORS[link.detector]}, {ebn0_db:.1f} dB")
        return self.simulation(link, coarseness).run(ebn0_db)

    def _paspr_db(self, link: Link) -> float:
        """Unlike `measure`, this takes no spectrum, which would cost ten times as much."""
        modulator, meter = self.modulator(link), Meter(link.antennas)
        self.announce(f"PASPR of {SCHEMES[link.scheme]} {link.size}")
        random = np.random.default_rng(1)
        modulator.process(random.integers(link.points, size=2 * modulator.span + 2))
        for done in range(0, self.effort.peak_symbols, _BLOCK_SYMBOLS):
            count = min(_BLOCK_SYMBOLS, self.effort.peak_symbols - done)
            meter.process(modulator.process(random.integers(link.points, size=count)))
        return meter.paspr_db
