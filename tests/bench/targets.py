"""What libpskh promises of its own speed and memory."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from comparisons import CODED_EBN0, DDFSE_1, DDFSE_2, EBN0, T2_VA
from machine import MODULATOR_NAMES, Link, Machine, Report, Work
from tables import KERNEL_NAMES, Table, digits, judged, percent, rate

ITERATIVE = Link("si", "iterative", 3)
LIST = Link("si", "list")
DETECTORS = {
    "ml": Link("rrc", "ml"),
    "dfe": Link("sinc2", "dfe"),
    "gaussian": Link("gaussian", "list"),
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

LARGE = partial(Work, "rrc", 10, length=100, design="papsk", antennas=8, points=65_536)
LLR_WORK = [
    *(Work("rrc", ebn0, 200, 500) for ebn0 in (CODED_EBN0, EBN0, EBN0 + 10)),
    Work("rrc", EBN0, 100, 500, antennas=4, points=256),
    LARGE(10),
    *(
        Work(modulator, ebn0, frames, 500)
        for modulator, frames in (("sinc2", 20), ("t2", 20), ("si", 60))
        for ebn0 in (CODED_EBN0, EBN0)
    ),
]
SIMULATION_WORK = [
    Work("si", EBN0, 5000, 100),
    Work("si", EBN0 + 6, 20_000, 100),
    Work("rrc", EBN0, 10_000, 100, doppler=0.01),
    LARGE(100),
]


@dataclass
class Targets:
    machine: Machine

    def __post_init__(self) -> None:
        self.kernels = self.machine.kernel_sets[0]
        names = [KERNEL_NAMES[kernels] for kernels in self.machine.kernel_sets]
        columns = [column for name in names for column in (f"long, {name}", f"frames of {SHORT}")]
        self.frames = Table("Short frames (floor: 70 %)", ["detector", *columns])
        self.defaults = Table(f"LLRs and whole simulations, with {names[0]}", ["work", "rate"])
        self.others = Table(f"Further targets, with {names[0]}", ["what", "measured", "target"])

    def add(self, what: str, measured: str, holds: bool, target: str) -> None:
        self.others.rows.append([what, judged(measured, holds), target])

    def detect(self, link: Link, kernels: str, length: int, symbols: int, channels: int) -> float:
        work = {"ebn0": EBN0, "length": length, "frames": symbols // length, "channels": channels}
        return self.machine.ours("detect", kernels, link, **work, rounds=1).median()

    def short_frames(self, link: Link) -> None:
        row, channels = [str(link)], 4 if link == DDFSE_2 else 16
        for kernels in self.machine.kernel_sets:
            detect = partial(self.detect, link, kernels, symbols=channels * LONG, channels=channels)
            long, share = self.machine.in_turns(partial(detect, LONG), partial(detect, SHORT))
            row += [rate(long), judged(percent(share), share >= 0.7)]
        self.frames.rows.append(row)

    def time_ratio(self, link: Link, other: Link) -> float:
        detect = partial(self.detect, kernels=self.kernels, length=1000, symbols=100_000, channels=100)
        return self.machine.in_turns(partial(detect, link), partial(detect, other))[1]

    def detector_costs(self) -> None:
        ratio = self.time_ratio(ITERATIVE, DDFSE_1)
        self.add("time of the iterative VA to ν = 3, over DDFSE ν = 1", f"{ratio:.2f}", True, "–")
        ratio = self.time_ratio(LIST, ITERATIVE)
        self.add("time of the list detector, over the iterative VA", f"{ratio:.2f}", ratio < 1, "below 1")

    def further_priors(self) -> None:
        work = {"ebn0": CODED_EBN0, "length": 1000, "rounds": 1}
        for link in (DETECTORS["ml"], DETECTORS["dfe"], T2_VA, LIST):
            self.machine.ours("detect", self.kernels, link, **work, frames=1, channels=1)
            demap = partial(self.machine.ours, "demap", self.kernels, link, **work)
            first, gain = self.machine.in_turns(
                lambda run=demap: run(again=0).median(), lambda run=demap: run(again=1).median()
            )
            name = MODULATOR_NAMES[link.modulator]
            self.add(
                f"LLRs for further priors, over the first: {name}",
                f"{gain:.2f} ({rate(first * gain)})",
                True,
                "–",
            )

    def peak_reduction(self) -> None:
        for oversampling in (8, 4):
            link = replace(LIST, samples_per_symbol=oversampling)
            speed = self.machine.ours("reduce", self.kernels, link, length=1000).median()
            self.add(f"SI modulated and reduced at {oversampling} samples per symbol", rate(speed), True, "–")

    def llr_rates(self) -> None:
        for work in LLR_WORK:
            self.machine.send(work)
            speed = self.machine.receivers("demap", self.kernels, work).median()
            self.defaults.rows.append([f"LLRs, {work}", rate(speed)])

    def simulation_rates(self) -> None:
        for work in SIMULATION_WORK:
            speed = self.machine.receivers("simulate", self.kernels, work).median()
            self.defaults.rows.append([f"simulation, {work}", rate(speed)])

    def simulate(self, link: Link, frames: int, threads: int = 1, length: int = SHORT) -> Report:
        work = {"ebn0": EBN0, "length": length, "frames": frames, "threads": threads}
        return self.machine.ours("simulate", self.kernels, link, **work, rounds=1)

    def wall_rate(self, link: Link, frames: int, threads: int = 1, processes: int = 1) -> float:
        with ThreadPoolExecutor(processes) as pool:
            runs = [pool.submit(self.simulate, link, frames, threads) for _ in range(processes)]
        return sum(run.result().median("wall_rate") for run in runs)

    def threads(self) -> None:
        for link, frames in ((DETECTORS["ml"], 400_000), (LIST, 20_000)):
            one = partial(self.wall_rate, link, frames)
            _, gain = self.machine.in_turns(one, partial(one, threads=2))
            _, most = self.machine.in_turns(one, partial(one, processes=2))
            self.add(
                f"two threads over one: {link}",
                f"{gain:.2f} (two processes: {most:.2f})",
                gain >= 1.8,
                "at least 1.8",
            )

    def tenfold(self, what: str, frames: int, length: int) -> None:
        once, larger = (
            partial(self.simulate, LIST, 100, length=1000),
            partial(self.simulate, LIST, frames, length=length),
        )
        time = 10 / self.machine.in_turns(lambda: once().median(), lambda: larger().median())[1]
        memory = larger().median("megabytes") / once().median("megabytes")
        holds = time < 11.5 and memory < 1.1
        self.add(f"ten times the {what}: {LIST}", f"time ×{time:.1f}, memory ×{memory:.2f}", holds, "×10, ×1")

    def scaling(self) -> None:
        self.tenfold("frames", 1000, 1000)
        self.tenfold("frame length", 100, 10_000)

    def memory(self) -> None:
        for link in (LIST, DDFSE_2):
            megabytes = self.simulate(link, 100, threads=2).median("megabytes")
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
            "llr-rates": self.llr_rates,
            "simulation-rates": self.simulation_rates,
            "costs": self.detector_costs,
            "priors": self.further_priors,
            "peaks": self.peak_reduction,
            "threads": self.threads,
            "scaling": self.scaling,
            "memory": self.memory,
            "pm64": partial(self.design, 3, 64, 0.1, 0.905),
            "pm512": partial(self.design, 3, 512, 3, 0.58),
            "pm4096": partial(self.design, 6, 4096, 120),
            "pm16x256": partial(self.design, 16, 256, 2),
        }
