"""Runs the benchmark's programs, and remembers what they measured."""

import os
import statistics
import subprocess
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import numpy as np

PEERS = Path(__file__).parent / "peers"
MODULATOR_NAMES = {"rrc": "RRC", "sinc2": "sinc²", "gaussian": "Gaussian pulse", "t2": "T/2", "si": "SI"}
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class ProgramError(Exception):
    pass


class Report(dict[str, list[str]]):
    """The lines that a program printed, by their names."""

    def median(self, name: str = "rate") -> float:
        return statistics.median(map(float, self[name]))


@dataclass(frozen=True)
class Link:
    modulator: str
    detector: str
    memory: int = 0
    antennas: int = 3
    points: int = 64
    design: str = "pm"
    samples_per_symbol: int = 8

    def __str__(self) -> str:
        modulator = MODULATOR_NAMES[self.modulator]
        detector = self.detector if self.detector in ("iterative", "list") else self.detector.upper()
        memory = f" ν = {self.memory}" if self.memory and self.modulator == "si" else ""
        size = f", {self.antennas}×{self.points}" if self.points != 64 else ""
        return f"{modulator}, {detector}{memory}{size}"


@dataclass(frozen=True)
class Work:
    """Frames on Rayleigh fading for the default detector, as receivers.c takes them."""

    modulator: str
    ebn0: float
    frames: int
    length: int
    design: str = "catalog"
    antennas: int = 3
    points: int = 64  # of a layer
    doppler: float = 0
    layers: int = 1
    ep_rounds: int = 0  # for EP in place of the default

    def __str__(self) -> str:
        design = {"catalog": "", "papsk": "PA-PSK ", "qam": "QAM "}[self.design]
        size = f", {design}{self.antennas}×{self.points}" if design or self.points != 64 else ""
        fading = ", Doppler" if self.doppler else ""
        return f"{MODULATOR_NAMES[self.modulator]}{size}{fading}, {self.ebn0:.1f} dB"


@dataclass
class Machine:
    programs: Path
    folder: Path
    rounds: int
    kernel_sets: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    def run(self, command: list[str | Path], kernels: str = "", **options: object) -> Report:
        arguments = [f"{name}={value}" for name, value in ({"rounds": self.rounds} | options).items()]
        environment = os.environ | ONE_THREAD | ({"PSKH_KERNELS": kernels} if kernels else {})
        try:
            done = subprocess.run(
                [*command, *arguments], cwd=self.folder, env=environment, capture_output=True, text=True
            )
        except OSError as error:
            raise ProgramError(error) from error
        if done.returncode != 0:
            raise ProgramError((done.stderr.strip() or f"status {done.returncode}").splitlines()[-1])
        lines = defaultdict(list)
        for name, _, value in (line.partition(" ") for line in done.stdout.splitlines()):
            lines[name].append(value)
        return Report(lines)

    def ours(self, task: str, kernels: str, link: Link | None = None, **options: object) -> Report:
        if link:
            options |= vars(link) | {"constellation": self.constellation(link)}
        return self.run([self.programs / "bench_pskh", task], kernels, **options)

    def receivers(self, task: str, kernels: str, work: Work) -> Report:
        return self.run([self.programs / "bench_receivers", task], kernels, **vars(work))

    def send(self, work: Work) -> float:
        """Stores the frames of random symbols for the receivers, and gives their N0."""
        symbols = np.random.default_rng(1).integers(work.points, size=work.frames * work.length * work.layers)
        symbols.astype(np.uint32).tofile(self.folder / "sent")
        return self.receivers("send", "", work).median("n0")

    def in_turns(self, first: Callable[[], float], second: Callable[[], float]) -> tuple[float, float]:
        """Gives the first rate, and the second over it. Turns cancel the drift of a shared machine."""
        pairs = [(first(), second()) for _ in range(2 * self.rounds - 1)]
        return statistics.median(a for a, _ in pairs), statistics.median(b / a for a, b in pairs)

    def theirs(self, name: str, command: list[str | Path], **options: object) -> Report | None:
        """Runs a peer. One that fails is listed, and its rows go on without it."""
        try:
            report = self.run(command, "", **options)
        except ProgramError as error:
            self.failures.append(f"{name} did not run: {error}")
            return None
        self.versions[name] = report.get("version", [""])[0]
        return report

    def array(self, name: str, dtype: type = np.uint32) -> np.ndarray:
        return np.fromfile(self.folder / name, dtype)

    def constellation(self, link: Link) -> Path:
        path = self.folder / f"{link.design}-{link.antennas}x{link.points}"
        if path.exists():
            return path
        if link.design == "pm":
            self.ours("design", "", antennas=link.antennas, points=link.points, constellation=path, rounds=1)
        elif link.design == "qpsk":  # numbered by the signs of the coordinates, as the peers do it
            np.savetxt(path, list(product([1, -1], repeat=2 * link.antennas)))
        else:
            points = np.random.default_rng(1).normal(size=(link.points, 2 * link.antennas))
            np.savetxt(path, points / np.linalg.norm(points, axis=1, keepdims=True))
        return path
