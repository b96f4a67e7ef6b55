"""The LDPC code beside other decoders, and the speed of coded simulations."""

import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from comparisons import Comparisons
from machine import PEERS, Link, ProgramError, Report
from tables import KERNEL_NAMES, Table, digits, judged, rate
from targets import Targets

K, N, BLOCKS = 8448, 12672, 100
SIZE = {"k": K, "n": N, "blocks": BLOCKS}
PEER_ITERATIONS = 20
WATERFALL_EBN0 = 1.9  # where the peers lose some of the blocks
HOPELESS_EBN0 = 0  # where no block ends early

# K, N, Eb/N0 and srsRAN's iterations: where it loses about a tenth of the blocks, and on a strong signal.
SRSRAN_CASES = [
    (8448, 12672, 1.9, 20),
    (8448, 12672, 2.6, 6),
    (8448, 12672, 4, 6),
    (8448, 12672, 9, 6),
    (8448, 9216, 4.1, 20),
    (8448, 9216, 9, 6),
    (3840, 11520, 0.6, 20),
    (3840, 11520, 9, 6),
    (720, 1440, 1.5, 20),
    (720, 1440, 9, 6),
]
SRSRAN_RANGES = (12, 16, 24, 32, 48)  # the LLR that fills its bytes; it gets the best of these


@dataclass
class Coding:
    comparisons: Comparisons
    targets: Targets
    srsran: Path | None

    def __post_init__(self) -> None:
        self.machine = self.comparisons.machine
        header = ["K/N", "Eb/N0", "kernels", "its rate", "ours", "ratio", "floor", "results"]
        self.beside_srsran = Table("The LDPC code beside srsRAN's", header)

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

    def build_srsran(self, checkout: Path) -> Path:
        build = checkout / "build-for-pskh"
        for step in (
            ["-S", PEERS / "srsran", "-B", build, f"-DSRSRAN={checkout}"],
            ["--build", build, "-j2"],
        ):
            done = subprocess.run(["cmake", *map(str, step)], capture_output=True, text=True)
            if done.returncode:
                raise ProgramError(f"srsRAN did not build in {build}: {done.stderr.strip()[-500:]}")
        return build / "bench_srsran"

    def race(
        self, program: Path, task: str, ours: dict[str, int], theirs: dict[str, float], results: str
    ) -> None:
        floor = 2 if task == "decode" else 1
        for kernels in self.machine.kernel_sets:
            own = ours | {"ebn0": theirs["ebn0"], "rounds": 1}
            its_rate, ratio = self.machine.in_turns(
                lambda kernels=kernels: self.machine.run([program], **theirs, set=kernels, rounds=1).median(),
                lambda kernels=kernels, own=own: self.machine.ours(task, kernels, **own).median(),
            )
            work = [f"{ours['k']}/{ours['n']}", f"{theirs['ebn0']} dB" if task == "decode" else "encoding"]
            rates = [rate(its_rate), rate(its_rate * ratio), judged(f"{digits(ratio)}×", ratio >= floor)]
            self.beside_srsran.rows.append([*work, KERNEL_NAMES[kernels], *rates, f"{floor}×", results])

    def srsran_peer(self) -> None:
        if not self.srsran:
            return
        program, encoded = self.build_srsran(self.srsran.resolve()), set()
        for k, n, ebn0, its_iterations in SRSRAN_CASES:
            size = {"k": k, "n": n, "blocks": BLOCKS}
            graph = self.machine.ours("encode", "", **size, ebn0=ebn0, rounds=1).median("graph")
            options = size | {"graph": graph, "ebn0": ebn0, "iterations": its_iterations}

            def losses(options: dict[str, float]) -> int:
                self.machine.run([program], **options, set="auto", rounds=1)
                return self.lost_blocks("theirs")

            best = min((options | {"range": value} for value in SRSRAN_RANGES), key=losses)
            # Where it loses nothing, both have the same limit, and stop early.
            iterations, results = self.match("srsRAN", size, 1 if losses(best) else its_iterations)
            self.race(
                program, "decode", size | {"iterations": iterations}, best, f"{results} in {its_iterations}"
            )
            if (k, n) not in encoded:
                encoded.add((k, n))
                self.race(program, "encode", size, best | {"iterations": 0}, "the same words")
                if (self.machine.array("theirs", np.uint8) != self.machine.array("words", np.uint8)).any():
                    self.machine.failures.append(f"srsRAN has other words than libpskh for {k}/{n}")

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
            "ldpc-srsran": self.srsran_peer,
            "ldpc": self.iterations,
            "ldpc-simulation": self.simulations,
            "link": self.ends,
        }
