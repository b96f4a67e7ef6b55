"""What libpskh promises of its own speed and memory."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from comparisons import DDFSE_1, DDFSE_2, EBN0, T2_VA
from machine import Link, Machine, Report
from tables import KERNEL_NAMES, Table, digits, judged, percent, rate

ITERATIVE = Link("si", "iterative", 3)
LIST = Link("si", "list")
DETECTORS = {
    "ml": Link("rrc", "ml"),
    "dfe": Link("sinc2", "dfe"),
    "si-dfe": Link("si", "dfe"),
    "t2": T2_VA,
    "si-va": Link("si", "va", 1),
    "ddfse1": DDFSE_1,
    "ddfse2": DDFSE_2,
    "rsse": Link("si", "rsse"),
    "iterative": ITERATIVE,
    "list": LIST,
}
SHORT, LONG = 100, 5000


@dataclass
class Targets:
    machine: Machine

    def __post_init__(self) -> None:
        self.kernels = self.machine.kernel_sets[0]
        names = [KERNEL_NAMES[kernels] for kernels in self.machine.kernel_sets]
        columns = [column for name in names for column in (f"long, {name}", f"frames of {SHORT}")]
        self.frames = Table("Short frames (floor: 70 %)", ["detector", *columns])
        self.others = Table(f"Further targets, with {names[0]}", ["what", "measured", "target"])

    def add(self, what: str, measured: str, holds: bool, target: str) -> None:
        self.others.rows.append([what, judged(measured, holds), target])

    def detection_rate(self, link: Link, kernels: str, length: int, channels: int) -> float:
        work = {"ebn0": EBN0, "length": length, "frames": channels * LONG // length, "channels": channels}
        slow = {"rounds": min(3, self.machine.rounds)} if link == DDFSE_2 else {}
        return self.machine.ours("detect", kernels, link, **work, **slow).median()

    def short_frames(self, link: Link) -> None:
        row = [str(link)]
        for kernels in self.machine.kernel_sets:
            channels = 4 if link == DDFSE_2 else 16
            long, short = (self.detection_rate(link, kernels, length, channels) for length in (LONG, SHORT))
            row += [rate(long), judged(percent(short / long), short >= 0.7 * long)]
        self.frames.rows.append(row)

    def detector_costs(self) -> None:
        work = {"ebn0": EBN0, "length": 1000, "frames": 200, "channels": 200}
        ddfse, iterative, listed = (
            self.machine.ours("detect", self.kernels, link, **work).median()
            for link in (DDFSE_1, ITERATIVE, LIST)
        )
        what = "time of the iterative VA to ν = 3, over DDFSE ν = 1"
        self.add(what, f"{ddfse / iterative:.2f}", ddfse <= 2 * iterative, "at most 2")
        self.add(
            "time of the list detector, over the iterative VA",
            f"{iterative / listed:.2f}",
            listed > iterative,
            "below 1",
        )

    def simulate(
        self, link: Link, frames: int, threads: int = 1, length: int = SHORT, **options: int
    ) -> Report:
        work = {"ebn0": EBN0, "length": length, "frames": frames, "threads": threads}
        return self.machine.ours("simulate", self.kernels, link, **work, **options)

    def threads(self) -> None:
        for link, frames in ((DETECTORS["ml"], 200_000), (LIST, 5000)):
            one, two = (self.simulate(link, frames, threads).median("wall_rate") for threads in (1, 2))
            self.add(f"two threads over one: {link}", f"{two / one:.2f}", two >= 1.8 * one, "at least 1.8")

    def scaling(self) -> None:
        once = self.simulate(LIST, 100, length=1000, rounds=3)
        for how, frames, length in (("frames", 1000, 1000), ("frame length", 100, 10_000)):
            tenfold = self.simulate(LIST, frames, length=length, rounds=3)
            time, memory = (
                10 * once.median() / tenfold.median(),
                tenfold.median("megabytes") / once.median("megabytes"),
            )
            holds = time < 11.5 and memory < 1.1
            self.add(
                f"ten times the {how}: {LIST}", f"time ×{time:.1f}, memory ×{memory:.2f}", holds, "×10, ×1"
            )

    def memory(self) -> None:
        for link in (LIST, DDFSE_2):
            megabytes = self.simulate(link, 100, threads=2, rounds=1).median("megabytes")
            self.add(
                f"peak memory on two threads: {link}", f"{megabytes:.0f} MB", megabytes < 100, "below 100 MB"
            )

    def design(self, antennas: int, points: int, seconds: float, d_min: float = 0) -> None:
        size = {"antennas": antennas, "points": points, "rounds": self.machine.rounds if seconds < 1 else 1}
        report = self.machine.ours("design", self.kernels, constellation="designed", **size)
        took, reached = report.median("seconds"), report.median("d_min")
        target = f"under {seconds} s" + (f", d_min ≥ {d_min}" if d_min else "")
        self.add(
            f"PM, {antennas}×{points}",
            f"{digits(took)} s, d_min {reached:.4f}",
            took < seconds and reached >= d_min,
            target,
        )

    def rows(self) -> dict[str, Callable[[], None]]:
        return {f"frames-{name}": partial(self.short_frames, link) for name, link in DETECTORS.items()} | {
            "costs": self.detector_costs,
            "threads": self.threads,
            "scaling": self.scaling,
            "memory": self.memory,
            "pm64": partial(self.design, 3, 64, 0.1, 0.905),
            "pm512": partial(self.design, 3, 512, 3, 0.58),
            "pm4096": partial(self.design, 6, 4096, 120),
        }
