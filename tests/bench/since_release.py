"""Today's library beside release 1.0, in turns and on the same input."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from comparisons import CODED_EBN0, EBN0
from machine import Machine, Work
from tables import KERNEL_NAMES, Table, digits, judged, rate

MOST_RATE_LOSS = 0.03
MOST_SER_RISE = 0.03
MOST_LLR_ERROR = 1e-3  # over 1 + |L|


@dataclass
class SinceRelease:
    machine: Machine

    def __post_init__(self) -> None:
        self.kernels = self.machine.kernel_sets[0]
        self.table = Table(
            f"Beside release 1.0, with {KERNEL_NAMES[self.kernels]}",
            ["work", "release 1.0", "today", "ratio", "floor", "aim", "results"],
        )

    def add(self, name: str, rates: tuple[float, float], floor: float, aim: float, results: str) -> None:
        old, ratio = rates
        limits = [f"{limit}×" if limit else "–" for limit in (floor, aim)]
        self.table.rows.append(
            [
                name,
                rate(old),
                rate(old * ratio),
                judged(f"{digits(ratio)}×", ratio >= floor),
                *limits,
                results,
            ]
        )

    def in_turns(self, task: str, work: Work) -> tuple[float, float]:
        run = partial(self.machine.released, task, self.kernels, work, rounds=1)
        return self.machine.in_turns(lambda: run(release="1.0").median(), lambda: run().median())

    def llrs_of(self, work: Work, release: str = "") -> np.ndarray:
        self.machine.released("demap", self.kernels, work, release=release, rounds=1)
        return self.machine.array("llrs", np.float32).astype(float).reshape(work.frames * work.length, -1)

    def compare_llrs(self, work: Work) -> str:
        old, new = self.llrs_of(work, "1.0"), self.llrs_of(work)
        if work.modulator == "rrc":
            error = np.max(np.abs(new - old) / (1 + np.abs(old)))
            results, holds = f"LLRs equal to {error:.0e}".replace("e-0", "e-"), error <= MOST_LLR_ERROR
        else:
            labels = self.machine.array("labels")[self.machine.array("sent")]
            signs = 1.0 - 2 * (labels[:, None] >> np.arange(old.shape[1])[::-1] & 1)
            gain = (
                np.mean(np.logaddexp(0, -signs * old) - np.logaddexp(0, -signs * new))
                * old.shape[1]
                / np.log(2)
            )
            results, holds = f"rate {gain:+.3f} bit".replace("-", "−"), gain >= -MOST_RATE_LOSS
        if not holds:
            self.machine.failures.append(f"{work} is worse than in release 1.0: {results}")
        return results

    def llrs(self, work: Work, floor: float = 0, aim: float = 0) -> None:
        self.machine.send(work)
        self.add(f"LLRs, {work}", self.in_turns("demap", work), floor, aim, self.compare_llrs(work))

    def llrs_at_two_levels(self, modulator: str, frames: int, floor: float, aim: float) -> None:
        for ebn0 in (EBN0, CODED_EBN0):
            self.llrs(Work(modulator, ebn0, frames, 500), floor, aim)

    def exact_llrs(self) -> None:
        self.llrs_at_two_levels("rrc", 200, 8, 15)
        self.llrs(Work("rrc", EBN0 + 10, 200, 500))

    def simulation(self, work: Work, floor: float, aim: float) -> None:
        run = partial(self.machine.released, "simulate", self.kernels, work, rounds=1)
        old, new = run(release="1.0").median("ser"), run().median("ser")
        # A few errors more or less say nothing.
        if new > old * (1 + MOST_SER_RISE) + 4 / (work.frames * work.length):
            self.machine.failures.append(f"{work} has an SER of {new:.3g}, and had {old:.3g} in release 1.0")
        self.add(f"simulation, {work}", self.in_turns("simulate", work), floor, aim, f"SER ×{new / old:.3f}")

    def si_simulations(self) -> None:
        self.simulation(Work("si", EBN0 + 6, 20_000, 100), 2, 5)
        self.simulation(Work("si", EBN0, 5000, 100), 1.5, 5)

    def rows(self) -> dict[str, Callable[[], None]]:
        large = partial(Work, "rrc", 10, length=100, design="papsk", antennas=8, points=65_536)
        return {
            "llrs-rrc": self.exact_llrs,
            "llrs-4x256": partial(self.llrs, Work("rrc", EBN0, 100, 500, antennas=4, points=256), 5),
            "llrs-sinc2": partial(self.llrs_at_two_levels, "sinc2", 20, 50, 150),
            "llrs-t2": partial(self.llrs_at_two_levels, "t2", 20, 30, 80),
            "llrs-si": partial(self.llrs_at_two_levels, "si", 60, 4, 10),
            "llrs-tree": partial(self.llrs, large(10)),
            "sim-si": self.si_simulations,
            "sim-doppler": partial(self.simulation, Work("rrc", EBN0, 10_000, 100, doppler=0.01), 4, 10),
            "sim-tree": partial(self.simulation, large(100), 50, 300),
        }
