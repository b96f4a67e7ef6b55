"""What the equaliser costs a simulation, and the synchroniser's search beside liquid-dsp's."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from comparisons import Comparisons
from machine import MODULATOR_NAMES, Link
from tables import percent, rate
from targets import DETECTORS, Targets

BURSTS = 50


@dataclass
class Bursts:
    comparisons: Comparisons
    targets: Targets

    def __post_init__(self) -> None:
        self.machine = self.comparisons.machine

    def simulation_rate(self, link: Link, paths: int) -> float:
        work = {"ebn0": 10.5, "length": 256, "frames": 1000, "paths": paths}
        return self.machine.ours("simulate-multipath", self.targets.kernels, link, **work).median()

    def equalizer(self) -> None:
        for link in (DETECTORS["ml"], DETECTORS["list"]):
            run = partial(self.simulation_rate, link)
            flat, share = self.machine.in_turns(partial(run, 1), partial(run, 3))
            self.targets.add(
                f"simulation on three paths, over a flat one's waveform: {MODULATOR_NAMES[link.modulator]}",
                f"{percent(share)} ({rate(flat * share)})",
                share >= 0.1,
                "at least 10 %",
            )

    def search(self) -> None:
        for period in (2, 4):
            link = Link("rrc", "ml", antennas=1, points=4, design="qpsk", samples_per_symbol=period)
            work = {"preamble": 96, "max_carrier": 0.05, "length": 100_000 * period}
            ours = self.comparisons.ours("search", link, **work, n0=0.1, bursts=BURSTS)
            program = self.machine.programs / "bench_liquid_search"
            theirs = self.comparisons.theirs("liquid-dsp", [program], **work, samples_per_symbol=period)
            found = {report.median("found") for report in ours.values()}
            if found != {BURSTS}:
                self.machine.failures.append(f"libpskh finds {found} bursts of {BURSTS}")
            results = (
                f"found of {BURSTS}: ours {min(found):.0f}, its {theirs.median('found'):.0f}"
                if theirs
                else ""
            )
            name = f"preamble search, {period} samples per symbol, samples"
            self.comparisons.add_speed(name, ours, "liquid-dsp", theirs, 3, results)

    def rows(self) -> dict[str, Callable[[], None]]:
        return {"equalizer": self.equalizer, "search": self.search}
