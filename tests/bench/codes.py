"""The LDPC code beside other decoders, and the speed of coded simulations."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from comparisons import Comparisons
from machine import PEERS, Link, Report
from tables import digits, rate
from targets import Targets

K, N, BLOCKS = 8448, 12672, 100
SIZE = {"k": K, "n": N, "blocks": BLOCKS}
PEER_ITERATIONS = 20
WATERFALL_EBN0 = 1.9  # where the peers lose some of the blocks
HOPELESS_EBN0 = 0  # where no block ends early


@dataclass
class Coding:
    comparisons: Comparisons
    targets: Targets

    def __post_init__(self) -> None:
        self.machine = self.comparisons.machine

    def lost_blocks(self, name: str) -> int:
        wrong = self.machine.array(name, np.uint8) != self.machine.array("sent", np.uint8)
        return int(wrong.reshape(BLOCKS, -1).any(axis=1).sum())

    def match(self, peer: str, size: dict[str, int], least: int = 1) -> tuple[int, str]:
        """Gives the fewest iterations with which our decoder loses no more blocks than the peer just has."""
        for iterations in range(least, 2 * PEER_ITERATIONS):
            self.machine.ours("decode", "", **size, iterations=iterations, rounds=1)
            if self.lost_blocks("ours") <= self.lost_blocks("theirs"):
                break
        else:
            self.machine.failures.append(f"{peer} decodes more blocks than libpskh")
        we_lost, it_lost = self.lost_blocks("ours"), self.lost_blocks("theirs")
        return iterations, f"lost of {BLOCKS}: ours {we_lost} in {iterations} iterations, its {it_lost}"

    def at_equal_bler(self, peer: str, theirs: Report | None, floor: int) -> None:
        iterations, results = self.match(peer, SIZE) if theirs else (PEER_ITERATIONS, "")
        ours = self.comparisons.ours("decode", **SIZE, iterations=iterations)
        self.comparisons.add_speed(f"LDPC decoding, {K}/{N}, bits", ours, peer, theirs, floor, results)

    def peers(self) -> None:
        matrix = self.machine.ours("encode", "", **SIZE, ebn0=WATERFALL_EBN0, rounds=1)
        options = {**SIZE, "iterations": PEER_ITERATIONS} | {
            name: int(matrix.median(name)) for name in ("ones", "checks")
        }
        command: list[str | Path] = [self.machine.programs / "bench_itpp_ldpc"]
        self.at_equal_bler("IT++", self.comparisons.theirs("IT++", command, **options), 20)
        if self.comparisons.sionna_python:
            command = [self.comparisons.sionna_python, PEERS / "sionna_ldpc.py"]
            tries = [
                self.comparisons.theirs("Sionna", command, **options, batch=batch) for batch in (1, 10, 50)
            ]
            self.at_equal_bler("Sionna", max(filter(None, tries), key=Report.median, default=None), 100)

    def iterations(self) -> None:
        kernels, counts = self.targets.kernels, (1, 2, 5, 10, 20)
        encoder = self.machine.ours("encode", kernels, **SIZE, ebn0=HOPELESS_EBN0)
        self.targets.add(f"LDPC encoding, {K}/{N}", f"{rate(encoder.median())}b/s", True, "–")
        rates = [self.machine.ours("decode", kernels, **SIZE, iterations=count).median() for count in counts]
        measured = ", ".join(digits(value / 1e6) for value in rates) + " Mb/s"
        self.targets.add(f"its decoding with {', '.join(map(str, counts))} iterations", measured, True, "–")

    def simulations(self) -> None:
        link = Link("rrc", "ml", design="qpsk")
        for demappings, iterations, ebn0 in ((1, 15, 4.7), (12, 2, 4.05)):
            work = {"demappings": demappings, "iterations": iterations, "ebn0": ebn0, "blocks": 500}
            report = self.machine.ours("simulate-coded", self.targets.kernels, link, **work)
            measured = f"{rate(report.median())} blocks/s at a BLER of {report.median('bler'):.2f}"
            self.targets.add(f"coded simulation, 3×3 QPSK, demappings: {demappings}", measured, True, "–")

    def ends(self) -> None:
        link = Link("rrc", "ml", design="qpsk")

        def run(own: int) -> float:
            return self.machine.ours("ends", self.targets.kernels, link, ebn0=8, own=own).median()

        _, share = self.machine.in_turns(lambda: run(0), lambda: run(1))
        what = "rate of a coded link's two ends in a user's loop, divided by that of its simulated waveform"
        self.targets.add(what, f"{share:.2f}", share >= 0.8, "0.8 or more")

    def rows(self) -> dict[str, Callable[[], None]]:
        return {
            "ldpc-peers": self.peers,
            "ldpc": self.iterations,
            "ldpc-simulation": self.simulations,
            "link": self.ends,
        }
