"""libpskh beside its peers, and its searches beside the peak rate of the machine."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from machine import PEERS, Link, Machine, Report, Work
from tables import KERNEL_NAMES, Table, digits, judged, percent, rate

EBN0, LOW_EBN0 = 10.771, 2.771
CODED_EBN0 = 4.0  # where 3×64 carries about 4 bits
SHARE_OF_FLOOR = {"avx512": 1, "avx2": 0.5}
DEBIAN_PYTHON = ["/usr/bin/python3", "-E"]  # GNU Radio's modules are installed for this one
MOST_LLR_DIFFERENCE = 0.05  # IT++ adds logarithms by a table
MIN_AGREEMENT = 0.9995  # rounding decides near ties

T2_VA = Link("t2", "va", 1)
DDFSE_1 = Link("si", "ddfse", 1)
DDFSE_2 = Link("si", "ddfse", 2)
QPSK = Link("rrc", "ml", design="qpsk")


@dataclass
class Comparisons:
    machine: Machine
    with_peers: bool
    sionna_python: Path | None
    peaks: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        names = [KERNEL_NAMES[kernels] for kernels in self.machine.kernel_sets]
        columns = [column for name in names for column in (name, "ratio")]
        self.speeds = Table(
            "Beside the peers", ["work", "peer", "its rate", *columns, "AVX-512 floor", "results"]
        )
        self.shares = Table(
            "Share of the peak FMA rate",
            ["search", "FMAs per symbol of a plain search", *names, "AVX-512 floor"],
        )

    def ours(self, task: str, link: Link | None = None, **options: object) -> dict[str, Report]:
        """The widest set runs last, so its output is the one that is left to compare."""
        sets = self.machine.kernel_sets
        reports = {kernels: self.machine.ours(task, kernels, link, **options) for kernels in reversed(sets)}
        return {kernels: reports[kernels] for kernels in sets}

    def theirs(self, name: str, command: list[str | Path], **options: object) -> Report | None:
        return self.machine.theirs(name, command, **options) if self.with_peers else None

    def add_speed(
        self, work: str, ours: dict[str, Report], peer: str, theirs: Report | None, floor: float, results: str
    ) -> None:
        row = [work, peer, rate(theirs.median()) if theirs else "–"]
        for kernels, report in ours.items():
            ratio = report.median() / theirs.median() if theirs else 0
            holds = ratio >= floor * SHARE_OF_FLOOR.get(kernels, 0)
            row += [rate(report.median()), judged(f"{digits(ratio)}×", holds) if theirs else "–"]
        self.speeds.rows.append([*row, f"{floor}×" if floor else "–", results or "–"])

    def add_share(self, search: str, ours: dict[str, Report], dimensions: int, floor: float = 0) -> None:
        if not self.peaks:
            peaks = {kernels: report for kernels, report in self.ours("peak").items() if report}
            self.peaks = {kernels: report.median() for kernels, report in peaks.items()}
            cells = [rate(self.peaks[kernels]) + "/s" if kernels in peaks else "–" for kernels in ours]
            self.shares.rows[:1] = [["the peak", "–", *cells, "–"], *self.shares.rows[1:]]
        fmas = next(iter(ours.values())).median("branches") * dimensions
        row = [search, f"{fmas:,.0f}"]
        for kernels, report in ours.items():
            share = report.median() * fmas / self.peaks.get(kernels, np.inf)
            row.append(judged(percent(share), share >= floor or kernels != "avx512") if share else "–")
        self.shares.rows.append([*row, percent(floor) if floor else "–"])

    def count_equal(self, peer: str, equal: np.ndarray) -> str:
        if np.mean(equal) < MIN_AGREEMENT:
            self.machine.failures.append(f"{peer} decides otherwise than libpskh")
        return f"{np.count_nonzero(equal):,} of {len(equal):,} equal"

    def agreement(self, peer: str) -> str:
        theirs = self.machine.array("theirs")
        return self.count_equal(peer, theirs == self.machine.array("ours")[: len(theirs)])

    def error_counts(self) -> str:
        theirs = self.machine.array("theirs")
        sent, ours = (self.machine.array(name)[: len(theirs)] for name in ("sent", "ours"))
        return f"errors in {len(sent):,}: ours {np.sum(ours != sent)}, its {np.sum(theirs != sent)}"

    def trellis(self, link: Link, floor: float, frames: int, peer_frames: int) -> None:
        is_t2, theirs = link.modulator == "t2", None
        for ebn0 in (EBN0, LOW_EBN0):
            work = {"ebn0": ebn0, "length": 1000 if link.memory == 1 else 250}
            ours = self.ours("detect", link, **work, frames=frames, channels=frames)
            # Its speed does not depend on the noise, and the large trellis takes minutes to set up.
            is_repeat = theirs is not None and link.memory > 1
            if not is_repeat:
                command = [*DEBIAN_PYTHON, PEERS / "gnuradio_viterbi.py"]
                theirs = self.theirs("GNU Radio", command, **work, **vars(link), frames=peer_frames)
            compare = partial(self.agreement, "GNU Radio") if is_t2 else self.error_counts
            results = compare() if theirs and not is_repeat else ""
            name = f"{link}, {ebn0:.1f} dB"
            self.add_speed(name, ours, "GNU Radio", theirs, floor, results)
            self.add_share(name, ours, 2 * link.antennas * (1 + is_t2))

    def symbol_wise(self, link: Link) -> None:
        work = {"ebn0": EBN0, "length": 10_000, "frames": 10 if link.points <= 512 else 4}
        ours = self.ours("detect", link, **work, channels=work["frames"])
        theirs = self.theirs("FAISS", [sys.executable, PEERS / "faiss_search.py"], **work, **vars(link))
        self.add_speed(str(link), ours, "FAISS", theirs, 2, self.agreement("FAISS") if theirs else "")
        self.add_share(str(link), ours, 2 * link.antennas, 0.5)

    def simulation(self) -> None:
        work = {"ebn0": EBN0, "length": 100}
        ours = self.ours("simulate", QPSK, **work, frames=100_000, threads=1)
        self.machine.ours("detect", "", QPSK, **work, frames=1000, channels=1000, rounds=1)
        peers: list[tuple[str, list[str | Path], int]] = [
            ("IT++", [self.machine.programs / "bench_itpp_link"], 50)
        ]
        if self.sionna_python:
            peers.append(("Sionna", [self.sionna_python, PEERS / "sionna_link.py"], 0))
        for peer, command, floor in peers:
            theirs = self.theirs(peer, command, **work, antennas=3, frames=1000)
            results = self.agreement(peer) if theirs else ""
            self.add_speed("simulation, 3×3 QPSK", ours, peer, theirs, floor, results)

    def receive(self, task: str, work: Work) -> dict[str, Report]:
        return {kernels: self.machine.receivers(task, kernels, work) for kernels in self.machine.kernel_sets}

    def exact_llrs(self) -> None:
        work = Work("rrc", EBN0, 100, 500, design="qam")  # each bit is the sign of one coordinate
        options = vars(work) | {"n0": self.machine.send(work)}
        ours = self.receive("demap", work)
        peers: list[tuple[str, list[str | Path]]] = [
            ("IT++", [self.machine.programs / "bench_itpp_receivers", "demap"])
        ]
        if self.sionna_python:
            peers.append(("Sionna", [self.sionna_python, PEERS / "sionna_llrs.py"]))
        for peer, command in peers:
            theirs, results = self.theirs(peer, command, **options), ""
            if theirs:
                difference = np.max(
                    np.abs(self.machine.array("theirs", np.float32) - self.machine.array("llrs", np.float32))
                )
                results = f"LLRs within {difference:.1g}"
                if difference > MOST_LLR_DIFFERENCE:
                    self.machine.failures.append(f"{peer} gives other LLRs than libpskh")
            self.add_speed("exact LLRs, 3×3 QPSK", ours, peer, theirs, 0, results)

    def sphere_decoder(self) -> None:
        work = Work("rrc", 10, 100, 100, design="papsk", antennas=8, points=65_536)
        options = vars(work) | {"n0": self.machine.send(work)}
        ours = self.receive("detect", work)
        command: list[str | Path] = [self.machine.programs / "bench_itpp_receivers", "sphere"]
        tries = [self.theirs("IT++", command, **options, radius=radius) for radius in (1.25, 2, 100)]
        theirs, results = max(filter(None, tries), key=Report.median, default=None), ""
        if theirs:
            points = self.machine.array("coordinates", np.float64).reshape(work.points, -1)
            decided = self.machine.array("theirs", np.float32).reshape(-1, points.shape[1])
            results = self.count_equal(
                "IT++", np.abs(decided - points[self.machine.array("ours")]).max(axis=1) < 1e-3
            )
        self.add_speed("ML, 8×8 QPSK, 10 dB", ours, "IT++ sphere decoder", theirs, 10, results)

    def shaping(self) -> None:
        work = {"length": 4000, "span": 16}
        ours = self.ours("shape", Link("rrc", "ml"), **work)
        theirs = self.theirs("liquid-dsp", [self.machine.programs / "bench_liquid_shaping"], **work)
        results = ""
        if theirs:
            waveform = self.machine.array("ours", np.complex64).reshape(-1, 3)
            difference = self.machine.array("theirs", np.complex64).reshape(3, -1).T - waveform
            decibels = 20 * np.log10(np.linalg.norm(difference) / np.linalg.norm(waveform))
            results = f"difference {decibels:.0f} dB".replace("-", "−")
            if decibels > -40:
                self.machine.failures.append("liquid-dsp gives another waveform than libpskh")
        self.add_speed("RRC shaping, samples", ours, "liquid-dsp", theirs, 5, results)

    def noise(self) -> None:
        ours = self.ours("noise", length=65_536)
        theirs = self.theirs("NumPy", [sys.executable, PEERS / "numpy_noise.py"], length=65_536)
        self.add_speed("Gaussian noise, values", ours, "NumPy", theirs, 8, "")

    def rows(self) -> dict[str, Callable[[], None]]:
        return {
            "t2": partial(self.trellis, T2_VA, 40, frames=200, peer_frames=12),
            "ddfse1": partial(self.trellis, DDFSE_1, 20, frames=200, peer_frames=12),
            "ddfse2": partial(self.trellis, DDFSE_2, 40, frames=60, peer_frames=3),
            "ml64": partial(self.symbol_wise, Link("rrc", "ml")),
            "ml512": partial(self.symbol_wise, Link("rrc", "ml", points=512, design="random")),
            "ml4096": partial(self.symbol_wise, Link("rrc", "ml", antennas=4, points=4096, design="random")),
            "simulation": self.simulation,
            "peer-llrs": self.exact_llrs,
            "sphere": self.sphere_decoder,
            "shaping": self.shaping,
            "noise": self.noise,
        }
