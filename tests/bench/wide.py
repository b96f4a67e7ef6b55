"""Expectation propagation beside Sionna's, and whole links with many antennas."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from comparisons import Comparisons
from machine import PEERS, Report, Work
from tables import digits, rate
from targets import Targets

import pskh
from project import command_cost

EBN0, BLOCKS, PAYLOAD = 14, 1000, 8000
LINK = (
    "simulate qam:1x64 --channel rayleigh --hold 10 --reduce-peaks --interleaver ranked --demap-iterations 6"
    f" --code ldpc:{PAYLOAD}/12000 --decoder-iterations 12 --ebn0 {EBN0} --threads 1"
)
# Our rounds, Sionna's, and the floor: the fewest that match its four and its default, and both defaults.
CONTESTS = [(2, 4, 0), (3, 10, 50), (4, 10, 0)]


def wide_work(antennas: int) -> Work:
    return Work("rrc", EBN0, 2000 // antennas, 16, design="qam", antennas=antennas, layers=antennas)


@dataclass
class WideLinks:
    comparisons: Comparisons
    targets: Targets

    def __post_init__(self) -> None:
        self.machine = self.comparisons.machine

    def llr_rate(self, llrs: str, bits: np.ndarray) -> float:
        return pskh.llr_rate(self.machine.array(llrs, np.float32).reshape(bits.shape), bits).bits

    def propagation(self, antennas: int) -> None:
        work, layer = wide_work(antennas), pskh.Constellation.qam(1, 64)
        options, python = vars(work) | {"n0": self.machine.send(work)}, self.comparisons.sionna_python
        sent = self.machine.array("sent")
        layer.points[sent].astype(np.complex64).tofile(self.machine.folder / "vectors")
        bits = layer.labels[sent].reshape(-1, antennas * layer.bits)
        for our_rounds, their_rounds, floor in CONTESTS:
            ours = self.comparisons.receive("demap", replace(work, ep_rounds=our_rounds))
            theirs, results = None, ""
            if python:
                command: list[str | Path] = [python, PEERS / "sionna_ep.py"]
                theirs = self.comparisons.theirs("Sionna", command, **options, iterations=their_rounds)
            if theirs:
                labels = self.machine.array("labels", np.uint8).reshape(bits.shape)
                our_bits, their_bits = self.llr_rate("llrs", bits), self.llr_rate("theirs", labels)
                results = f"LLRs carry {our_bits:.1f} bits, its {their_bits:.1f}"
                if our_bits < their_bits:
                    self.machine.failures.append("Sionna's LLRs carry more than libpskh's")
            name = f"EP, {antennas}×{antennas} 64-QAM, {our_rounds} rounds"
            self.comparisons.add_speed(name, ours, f"Sionna, {their_rounds} rounds", theirs, floor, results)
        # A plain one takes 2·n³ for HᴴH, and 4·n³ to invert a real matrix in each round.
        cubes = {
            kernels: Report(report | {"branches": [str(antennas**3)]}) for kernels, report in ours.items()
        }
        self.comparisons.add_share(name, cubes, 2 + 4 * our_rounds)

    def growth(self) -> None:
        speeds = []
        for work in map(wide_work, (8, 16, 32, 64)):
            self.machine.send(work)
            speeds.append(self.machine.receivers("demap", self.targets.kernels, work).median())
        factors = np.divide(speeds[:-1], speeds[1:])
        measured = ", ".join(f"×{digits(factor)}" for factor in factors) + f" ({rate(speeds[-1])})"
        self.targets.add("time of EP, from 8 to 16, 32 and 64 antennas", measured, max(factors) <= 8, "×8")

    def whole_link(self) -> None:
        seconds, _ = command_cost(f"{LINK} --layers 8 --frames {BLOCKS}")
        speed = BLOCKS * PAYLOAD / seconds
        self.targets.add(
            "simulation of the wide reference link, bits", rate(speed), speed >= 2e6, "at least 2 M"
        )
        _, megabytes = command_cost(f"{LINK} --layers 64 --frames 10")
        self.targets.add(
            "peak memory with 64 antennas", f"{megabytes:.0f} MB", megabytes < 200, "below 200 MB"
        )

    def rows(self) -> dict[str, Callable[[], None]]:
        return {
            "ep8": partial(self.propagation, 8),
            "ep16": partial(self.propagation, 16),
            "ep-growth": self.growth,
            "wide-link": self.whole_link,
        }
