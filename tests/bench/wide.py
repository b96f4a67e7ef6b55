"""Expectation propagation beside Sionna's, and whole links with many antennas."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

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
        options = vars(work) | {"n0": self.machine.send(work)}
        ours, name = self.comparisons.receive("demap", work), f"EP, {antennas}×{antennas} 64-QAM"
        sent = self.machine.array("sent")
        layer.points[sent].astype(np.complex64).tofile(self.machine.folder / "vectors")
        bits = layer.labels[sent].reshape(-1, antennas * layer.bits)
        our_bits = self.llr_rate("llrs", bits)
        # Sionna's default, and as many rounds as ours.
        for rounds in (10, 4) if self.comparisons.sionna_python else ():
            command = [self.comparisons.sionna_python, PEERS / "sionna_ep.py"]
            theirs, results = self.comparisons.theirs("Sionna", command, **options, iterations=rounds), ""
            if theirs:
                their_bits = self.llr_rate(
                    "theirs", self.machine.array("labels", np.uint8).reshape(bits.shape)
                )
                results = f"LLRs carry {our_bits:.1f} bits, its {their_bits:.1f}"
                if our_bits < their_bits:
                    self.machine.failures.append("Sionna's LLRs carry more than libpskh's")
            self.comparisons.add_speed(name, ours, f"Sionna, {rounds} rounds", theirs, 50, results)
        # A plain one takes 2·n³ for HᴴH, and 4·n³ to invert a real matrix in each of its four rounds.
        plain = {
            kernels: Report(report | {"branches": [str(antennas**3)]}) for kernels, report in ours.items()
        }
        self.comparisons.add_share(name, plain, 18)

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
