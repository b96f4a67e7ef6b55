"""Features beside their nearest sibling or plain NumPy, and each kernel beside its portable loop."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from machine import Machine
from tables import KERNEL_NAMES, Table, digits, judged

import pskh
from pskh import Channel, Code, Constellation, Modulator

Work = Callable[[], object]
MOST_TIMES = 3  # a feature that is slower beside its sibling needs a reason
MOST_BESIDE_REDUCER = 2  # for a stage behind it
RANDOM = np.random.default_rng(1)


def noise(*shape: int) -> np.ndarray:
    return (RANDOM.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)).astype(np.complex64)


def rate_of(work: Work) -> float:
    start, calls = time.process_time(), 0
    while (seconds := time.process_time() - start) < 0.03:
        work()
        calls += 1
    return calls / seconds


def frames(modulator: Modulator, channel: Channel, count: int, **stages: Any) -> Work:
    return partial(pskh.Simulation(modulator, channel, frames=count, threads=1, **stages).run, 8)


def llrs_by_halves(half: np.ndarray, matrix: np.ndarray, received: np.ndarray, n0: float) -> np.ndarray:
    """Each half of the antennas has a table. Their cross term is the same for all symbols."""
    first, second = (half @ part.T for part in np.hsplit(matrix.astype(complex), 2))
    couplings = np.exp(-2 * (first @ second.conj().T).real / n0)
    left, right = (
        np.exp((2 * (received @ part.conj().T).real - (abs(part) ** 2).sum(1)) / n0)
        for part in (first, second)
    )
    ones = np.arange(len(half))[:, None] >> np.arange(7, -1, -1) & 1
    sums = left * (right @ couplings.T), right * (left @ couplings)
    return np.hstack([np.log(weights @ (1 - ones) / (weights @ ones)) for weights in sums])


@dataclass
class Siblings:
    machine: Machine

    def __post_init__(self) -> None:
        self.table = Table("Beside a sibling", ["work", "sibling", "its time, over the sibling's"])
        self.kernels = Table("Kernels in their tests", ["kernel", "portable, µs", "speed of the other sets"])
        self.points = Constellation.catalog(3, 64)

    def add(self, what: str, work: Work, sibling: str, its_work: Work, most: float = MOST_TIMES) -> None:
        work(), its_work()
        _, ratio = self.machine.in_turns(partial(rate_of, work), partial(rate_of, its_work))
        self.table.rows.append([what, sibling, judged(digits(ratio), ratio <= most)])

    def multipath(self) -> None:
        rrc = Modulator.rrc(self.points, samples_per_symbol=4)
        tdl = partial(Channel.multipath, 3, profile="tdl-a", delay_spread=0.5)
        still = frames(rrc, tdl(), 100)
        for shift in 1e-4, 1e-3, 1e-2:
            self.add(
                f"TDL-A, Doppler {shift:g}", frames(rrc, tdl(doppler=shift), 100), "a still channel", still
            )
        unknown = tdl().with_offsets(delay=100, carrier=0.05, random=True)
        self.add("TDL-A behind the synchroniser", frames(rrc, unknown, 100), "a told receiver", still)
        spread, pilots = tdl(delay_spread=10), pskh.Estimator.multipath(rrc, 512, 100)
        estimated = frames(rrc, spread, 10, estimator=pilots)
        self.add("TDL-A, spread 10, 512 pilots", estimated, "known paths", frames(rrc, spread, 10))

    def reducer(self) -> None:
        rrc = Modulator.rrc(self.points)
        for k in 64, 128, 4000:
            coded = partial(frames, rrc, Channel.rayleigh(3), 64000 // k, code=Code.nr_ldpc(k, k * 3 // 2))
            reduced = coded(peak_reducer=pskh.PeakReducer(rrc))
            self.add(f"words of {k} bits behind a reducer", reduced, "their waveform", coded(waveform=True))

    def packets(self) -> None:
        def receiving(modulator: Modulator) -> Work:
            sent = pskh.Sender(modulator).send(RANDOM.bytes(16384))
            return partial(pskh.Receiver(modulator).receive, sent + 0.1 * noise(*sent.shape))

        si, rrc = (make(self.points, samples_per_symbol=4) for make in (Modulator.si, Modulator.rrc))
        self.add("strong packets of SI", receiving(si), "those of RRC", receiving(rrc))

    def signals(self) -> None:
        rrc = Modulator.rrc(self.points)
        samples = rrc.modulate(RANDOM.integers(64, size=30000))

        def rapp() -> np.ndarray:
            power = np.einsum("ij,ij->i", samples.view(np.float32), samples.view(np.float32))
            return samples * ((1 + power**2) ** -0.25)[:, None]

        def welch() -> np.ndarray:
            segments = np.lib.stride_tricks.sliding_window_view(samples, 2048, axis=0)[::1024]
            return np.asarray(abs(np.fft.fft(segments * np.hanning(2048).astype(np.float32))) ** 2).sum(
                (0, 1)
            )

        amplifier = pskh.Amplifier.rapp(rrc, "sum_power", 3)
        self.add("Rapp's amplifier", partial(amplifier.process, samples), "NumPy", rapp)
        self.add("a spectrum", partial(pskh.Spectrum(3, 8).process, samples), "NumPy", welch)

    def hardware(self) -> None:
        levels_db = np.arange(-30.0, 13)
        table = np.c_[levels_db, -10 / 3 * np.log10(1 + 10 ** (0.3 * levels_db)), 0 * levels_db]
        recorded = noise(20000)
        recording = recorded, recorded / np.sqrt(1 + abs(recorded) ** 2 / 9)
        rings = np.outer([1, 2, 3, 4], np.exp(2j * np.pi * np.arange(16) / 16)).ravel()
        for antennas in 3, 8:
            rrc = Modulator.rrc(Constellation.qam(1, 64).layered(antennas))
            reducer = pskh.PeakReducer(rrc, evm_db=-25)
            samples = rrc.modulate(RANDOM.integers(64, size=(20000 // antennas, antennas)))
            stages: dict[str, Any] = {
                "a load modulator of 5 bits": pskh.LoadModulator(rrc, 5, peak_reducer=reducer),
                "one of 64 values": pskh.LoadModulator(rrc, values=rings, peak_reducer=reducer),
                "amplifiers from a table": pskh.Amplifier.from_table(table, rrc, "per_antenna", 9),
                "fitted amplifiers": pskh.Amplifier.from_measurement(*recording, rrc, "per_antenna", 9),
                "a meter, with the supply": pskh.Meter(antennas),
            }
            reduced, reducing = reducer.reduce(samples), partial(reducer.reduce, samples)
            for name, stage in stages.items():
                work = partial(stage.process, reduced)
                self.add(
                    f"{name}, {antennas} antennas", work, "the peak reducer", reducing, MOST_BESIDE_REDUCER
                )

    def information(self) -> None:
        detector = pskh.Detector.ml(Modulator.rrc(self.points))
        llrs = partial(detector.llrs, noise(20000, 3), noise(20000, 3, 3), 0.2)
        capacity = partial(pskh.bicm_capacity, self.points, Channel.rayleigh(3), 0.2, 20000)
        self.add("`bicm_capacity`", capacity, "as many LLRs", llrs)

        half, matrix, n0 = Constellation.papsk(4, 256), noise(8, 8), 0.3
        whole = half.product(half)
        table = half.points[np.argsort(half.labels @ (1 << np.arange(7, -1, -1)))] / np.sqrt(2)
        received = whole.points[RANDOM.integers(65536, size=64)] @ matrix.T + np.sqrt(n0) * noise(64, 8)
        ours = partial(pskh.Detector.ml(Modulator.rrc(whole)).llrs, received, matrix, n0)
        plain = partial(llrs_by_halves, table, matrix, received, n0)
        if not np.allclose(ours(), plain(), atol=1e-3):
            self.machine.failures.append("NumPy has other LLRs than libpskh")
        self.add("exact LLRs of 8×8 QPSK, 64 symbols", ours, "NumPy in doubles, with half tables", plain)

    def time_kernels(self) -> None:
        """The sizes of the tests are small and odd, so a ratio is far below that of long inputs."""
        seconds: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for line in self.machine.run([self.machine.programs.parent / "test_kernels"])["time"]:
            kernels, name, taken = line.split()
            seconds[name][kernels].append(float(taken))
        for name, rounds in sorted(seconds.items()):
            times = {kernels: max(float(np.median(taken)), 1e-9) for kernels, taken in rounds.items()}
            portable = times.pop("portable")
            speeds = ", ".join(
                f"{KERNEL_NAMES[kernels]} {digits(portable / own)}×" for kernels, own in times.items()
            )
            self.kernels.rows.append([name.replace("->", " "), digits(portable * 1e6), speeds])

    def rows(self) -> dict[str, Callable[[], None]]:
        parts = self.multipath, self.reducer, self.packets, self.signals, self.hardware, self.information
        return {f"sibling-{part.__name__}": part for part in parts} | {"kernels": self.time_kernels}
