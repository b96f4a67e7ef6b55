"""The LDPC code beside the fast ones, which are built from the user's checkouts: srsRAN's and AFF3CT's."""

import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from codes import BLOCKS, Coding
from machine import PEERS, ProgramError
from tables import KERNEL_NAMES, Table, digits, judged, rate

Options = dict[str, object]

# K, N, Eb/N0 and the peer's iterations: where it loses some of the blocks, and on a strong signal.
CASES = [
    (8448, 12672, 1.75, 20),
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
# Each peer gets the best of these: the LLR that fills srsRAN's bytes, and the offset of AFF3CT's min-sum.
TUNINGS: dict[str, list[Options]] = {
    "srsRAN": [{"range": value} for value in (12, 16, 24, 32, 48)],
    "AFF3CT": [{"offset": value} for value in (0.25, 0.375, 0.5)],
}


def build(peer: str, checkout: Path) -> Path:
    folder = checkout.resolve() / "build-for-pskh"
    source = PEERS / peer.lower()
    for step in ["-S", source, "-B", folder, f"-DCHECKOUT={folder.parent}"], ["--build", folder, "-j2"]:
        done = subprocess.run(["cmake", *map(str, step)], capture_output=True, text=True)
        if done.returncode:
            raise ProgramError(f"{peer} did not build in {folder}: {done.stderr.strip()[-500:]}")
    return folder / "peer"


@dataclass
class Decoders:
    coding: Coding
    checkouts: dict[str, Path | None]

    def __post_init__(self) -> None:
        self.machine = self.coding.machine
        header = ["peer", "K/N", "Eb/N0", "kernels", "its rate", "ours", "ratio", "floor", "results"]
        self.table = Table("The LDPC code beside the fast ones", header)

    def race(self, peer: str, program: Path, theirs: Options, iterations: int, results: str) -> None:
        """Without iterations, both encode."""
        task, floor = ("decode", 2) if iterations else ("encode", 1)
        ours = theirs | {"iterations": iterations, "rounds": 1}
        work = [peer, f"{theirs['k']}/{theirs['n']}", f"{theirs['ebn0']} dB" if iterations else "encoding"]

        def run(kernels: str, command: list[str | Path], options: Options) -> float:
            return self.machine.run(command, kernels, **options | {"set": kernels, "rounds": 1}).median()

        for kernels in self.machine.kernel_sets:
            its_rate, ratio = self.machine.in_turns(
                partial(run, kernels, [program], theirs),
                partial(run, kernels, [self.machine.programs / "bench_pskh", task], ours),
            )
            rates = [rate(its_rate), rate(its_rate * ratio), judged(f"{digits(ratio)}×", ratio >= floor)]
            self.table.rows.append([*work, KERNEL_NAMES[kernels], *rates, f"{floor}×", results])

    def compare(self, peer: str) -> None:
        if not (checkout := self.checkouts[peer]):
            return
        program = build(peer, checkout)

        def losses(options: Options) -> int:
            self.machine.run([program], "", **options, set="auto", rounds=1)
            return self.coding.lost_blocks("theirs")

        for k, n, ebn0, its_iterations in CASES:
            size = {"k": k, "n": n, "blocks": BLOCKS}
            code = self.machine.ours("encode", "", None, **size, ebn0=ebn0, rounds=1)
            options: Options = {name: int(code.median(name)) for name in ("graph", "ones", "checks")}
            options |= size | {"ebn0": ebn0, "iterations": its_iterations}
            best = min((options | tuning for tuning in TUNINGS[peer]), key=losses)
            # Where it loses nothing, both have the same limit, and stop early.
            iterations, results = self.coding.match(peer, size, 1 if losses(best) else its_iterations)
            self.race(peer, program, best, iterations, f"{results} in {its_iterations}")
            if peer == "srsRAN" and ebn0 == 9:
                self.race(peer, program, best | {"iterations": 0}, 0, "the same words")
                if (self.machine.array("theirs", np.uint8) != self.machine.array("words", np.uint8)).any():
                    self.machine.failures.append(f"srsRAN has other words than libpskh for {k}/{n}")

    def rows(self) -> dict[str, Callable[[], None]]:
        return {f"ldpc-{peer.lower()}": partial(self.compare, peer) for peer in self.checkouts}
