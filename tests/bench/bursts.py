"""What the equaliser costs a simulation, and the search and the packet receiver beside liquid-dsp's."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from comparisons import Comparisons
from machine import MODULATOR_NAMES, Link, Report
from tables import percent, rate
from targets import DETECTORS, Targets

from project import command_cost

BURSTS = 50
PACKETS = {"packets": 20, "n0": 0.1, "carrier": 0.01, "multipath": 0}
# The modulator, its antennas and samples per symbol, and the radio's samples per symbol.
SAMPLE_RATE_LINKS = [
    ("rrc", 2, 2, 2),
    ("rrc", 2, 4, 4),
    ("rrc", 2, 8, 8),
    ("rrc", 2, 4, 6.25),
    ("rrc", 3, 4, 4),
    ("si", 2, 4, 4),
    ("si", 3, 4, 4),
]


@dataclass
class Bursts:
    comparisons: Comparisons
    targets: Targets

    def __post_init__(self) -> None:
        self.machine = self.comparisons.machine

    def simulation_rate(self, link: Link, paths: int, rx: int = 3, ebn0: float = 10.5) -> float:
        work = {"ebn0": ebn0, "length": 256, "frames": 1000, "paths": paths, "rx": rx}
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
        run = partial(self.simulation_rate, DETECTORS["ml"], 3, ebn0=14)
        linear, share = self.machine.in_turns(partial(run, 3), partial(run, 2))
        self.targets.add(
            "search for sequences on two receive antennas, over the linear equaliser on three",
            f"{percent(share)} ({rate(linear * share)})",
            share >= 0.2,
            "at least 20 %",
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

    def receive(self, link: Link, code_rate: float, radio: float = 0, **more: float) -> dict[str, Report]:
        settings = PACKETS | more | {"radio_samples_per_symbol": radio or link.samples_per_symbol}
        reports = self.comparisons.ours("packets", link, **settings, code_rate=code_rate)
        if any(report.median("good") != PACKETS["packets"] for report in reports.values()):
            self.machine.failures.append(f"libpskh loses packets with {link}")
        return reports

    def packets(self) -> None:
        ours = self.receive(
            Link("rrc", "ml", antennas=1, points=4, design="qpsk", samples_per_symbol=2), 1 / 2
        )
        tries = [
            self.comparisons.theirs("liquid-dsp with codes", [self.machine.programs / program], **PACKETS)
            for program in ("bench_liquid_libcorrect", "bench_liquid_libfec")
        ]
        theirs = max(filter(None, tries), key=Report.median, default=None)
        results = f"its good packets: {theirs.median('good'):.0f} of {PACKETS['packets']}" if theirs else ""
        self.comparisons.add_speed("packets, QPSK at rate 1/2, bits", ours, "liquid-dsp", theirs, 3, results)

    def wide_packets(self) -> None:
        link = Link("rrc", "default", antennas=8, points=4**8, design="qpsk", samples_per_symbol=4)
        speed = self.receive(link, 2 / 3, multipath=1)[self.targets.kernels].median()
        self.targets.add(
            "packets, 8×8 QPSK on three paths, bits", rate(speed), speed >= 2e5, "at least 200 k"
        )

    def sample_rates(self) -> None:
        for modulator, antennas, period, radio in SAMPLE_RATE_LINKS:
            link = Link(
                modulator, "default", antennas=antennas, points=4**antennas, samples_per_symbol=period
            )
            report = self.receive(link, 2 / 3, radio, n0=0.1 / antennas)[self.targets.kernels]
            self.targets.add(
                f"samples that one core follows: {MODULATOR_NAMES[modulator]}, {antennas}×{link.points}, "
                f"{radio} for a symbol",
                f"{rate(report.median() * report.median('samples_per_bit'))} ({rate(report.median())} bits)",
                True,
                "–",
            )

    def recordings(self) -> None:
        folder, link = self.machine.folder, "catalog:2x16 --samples-per-symbol 4"
        for name, size in (("short", 400_000), ("long", 4_000_000)):
            (folder / "file").write_bytes(np.random.default_rng(1).bytes(size))
            command_cost(f"send {link} file -o {name}", folder)
        megabytes = {}

        def seconds(name: str) -> float:
            took, megabytes[name] = command_cost(f"receive {link} {name} -o file", folder)
            return took

        once, time = self.machine.in_turns(partial(seconds, "short"), partial(seconds, "long"))
        memory, size = megabytes["long"] / megabytes["short"], (folder / "long.sigmf-data").stat().st_size
        self.targets.add(
            f"pskh receive, ten times the recording, to {size / 2**20:.0f} MiB",
            f"time ×{time:.1f} ({once * time:.1f} s), memory ×{memory:.2f} ({megabytes['long']:.0f} MB)",
            time < 11.5 and memory < 1.1,
            "×10, ×1",
        )

    def rows(self) -> dict[str, Callable[[], None]]:
        return {
            "equalizer": self.equalizer,
            "search": self.search,
            "packets": self.packets,
            "wide-packets": self.wide_packets,
            "sample-rates": self.sample_rates,
            "recordings": self.recordings,
        }
