"""Measures the equaliser, the synchroniser and the tracker, as docs/multipath.md reports them."""

import argparse
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

import pskh

ANTENNAS, PERIOD, ROLLOFF = 3, 4, 0.25
POINTS = pskh.Constellation.catalog(ANTENNAS, 64)
RRC, SI = (
    make(POINTS, ROLLOFF, samples_per_symbol=PERIOD) for make in (pskh.Modulator.rrc, pskh.Modulator.si)
)
CHANNELS = {
    "flat": pskh.Channel.rayleigh(ANTENNAS),
    "three equal paths": pskh.Channel.multipath(ANTENNAS, delays=[0, 1, 2]),
    "TDL-A, spread 0.5": pskh.Channel.multipath(ANTENNAS, profile="tdl-a", delay_spread=0.5),
    "TDL-C, spread 1": pskh.Channel.multipath(ANTENNAS, profile="tdl-c", delay_spread=1),
}
UNKNOWN: dict[str, Any] = {"delay": 100, "carrier": 0.05, "clock_ppm": 100, "dc": 0.3, "random": True}
PREAMBLE, PAYLOAD = 96, 1843  # with a pilot in every 32 symbols, a burst of 1998

Row = Iterable[object]


def equalizer(frames: int) -> Iterator[Row]:
    """The SER with a known channel."""
    levels_db = [8, 10, 10.5, 12, 16, 50]
    yield "Eb/N0", *(f"{level} dB" for level in levels_db)
    for name, modulator in (("RRC", RRC), ("SI", SI)):
        link = pskh.Simulation(modulator, CHANNELS["three equal paths"], frame_length=256, frames=20 * frames)
        yield name, *(f"{rates.ser:.1e}" for rates in link.sweep(levels_db))


def search(frames: int) -> Iterator[Row]:
    """The SER where the equaliser must search."""
    small, dense = pskh.Constellation.catalog(2, 16), pskh.Constellation.qam(1, 256)
    links = {
        "2×16, one antenna, delays 0 and 1": (small, 1, [0, 1]),
        "3×64, two antennas": (POINTS, 2, [0, 1, 2]),
        "3×64, one antenna": (POINTS, 1, [0, 1, 2]),
        "256-QAM, one antenna": (dense, 1, [0, 1, 2]),
    }
    levels_db = [14, 20, 25, 30, 35, 60]
    yield "Eb/N0", *(f"{level} dB" for level in levels_db)
    for name, (points, rx, delays) in links.items():
        modulator = pskh.Modulator.rrc(points, ROLLOFF, samples_per_symbol=PERIOD)
        channel = pskh.Channel.multipath(points.antennas, rx, delays=delays)
        link = pskh.Simulation(modulator, channel, frame_length=1000, frames=frames // 2)
        yield name, *(f"{rates.ser:.1e}" for rates in link.sweep(levels_db))


def pilots(frames: int) -> Iterator[Row]:
    """What an estimate of the paths and of N0 costs RRC at an SER of 1e-3."""
    lengths = [32, 64, 128, 256]
    yield "pilots", *lengths
    for name in ("three equal paths", "TDL-A, spread 0.5"):
        known_db, *needed_db = (
            pskh.Simulation(RRC, CHANNELS[name], estimator=estimator, frame_length=256, frames=4 * frames)
            .required_ebn0(1e-3)
            .ebn0_db
            for estimator in (None, *(pskh.Estimator.ls(RRC, length) for length in lengths))
        )
        yield f"{name} ({known_db:.1f} dB)", *(f"{value - known_db:.1f} dB" for value in needed_db)


def synchronizer(frames: int) -> Iterator[Row]:
    """What it costs at a BLER of 0.1 to be told nothing."""
    links = {
        "RRC, rate 1/2": (RRC, None, 3),
        "RRC, rate 2/3": (RRC, None, 4),
        "RRC with peak reduction, rate 1/2": (RRC, pskh.PeakReducer(RRC, evm_db=-20), 3),
        "SI, rate 1/2": (SI, None, 3),
    }
    yield "link", *CHANNELS
    for name, (modulator, reducer, bits) in links.items():
        code, cells = pskh.Code.nr_ldpc(bits * PAYLOAD, POINTS.bits * PAYLOAD), []
        for channel in CHANNELS.values():
            told_db, blind_db = (
                pskh.Simulation(modulator, air, code=code, peak_reducer=reducer, frames=frames)
                .required_ebn0(bler=0.1)
                .ebn0_db
                for air in (channel, channel.with_offsets(**UNKNOWN))
            )
            cells.append(f"{told_db:.1f} + {blind_db - told_db:.1f} dB")
        yield name, *cells


def errors_and_bounds(receiver: pskh.Synchronizer, channel: pskh.Channel, symbols: Any) -> Any:
    """Gives one burst's squared errors of start, carrier, clock and H, and then their Cramér–Rao bounds."""
    truth, matrix = channel.offsets, channel.matrix
    (burst,) = receiver.find(channel.process(RRC.modulate(receiver.frame(symbols)), flush=True))
    estimate = burst.paths.matrices[np.argmin(np.abs(burst.paths.delays))]
    estimate = estimate * np.exp(-1j * np.angle(np.vdot(matrix, estimate)))  # the carrier takes up that phase
    errors = [
        (burst.start / PERIOD - truth["delay"]) ** 2,
        (burst.carrier - truth["carrier"]) ** 2,
        (1e-6 * (burst.clock_ppm - truth["clock_ppm"])) ** 2,
        np.sum(np.abs(estimate - matrix) ** 2),
    ]
    known = np.setdiff1d(np.arange(receiver.burst_length), receiver.payload)
    information = 2 * np.sum(np.abs(matrix) ** 2) / ANTENNAS / channel.n0 * (2 * np.pi) ** 2
    bandwidth = 1 / 12 + ROLLOFF**2 * (1 / 4 - 2 / np.pi**2)  # the mean square one of RRC
    bounds = [
        1 / (information * bandwidth * PREAMBLE),
        1 / (information * np.sum((known - known.mean()) ** 2)),
        12 / (information * bandwidth * receiver.burst_length**3),
        (matrix.size - 0.5) * channel.n0 * ANTENNAS / PREAMBLE,
    ]
    return np.array([errors, bounds])


def bounds(frames: int) -> Iterator[Row]:
    """The synchroniser's root mean square errors on flat fading, and their ratios to the bounds."""
    receiver, random = pskh.Synchronizer(RRC, PAYLOAD), np.random.default_rng(1)
    channel = CHANNELS["flat"].with_offsets(**UNKNOWN)
    channel.set_samples_per_symbol(PERIOD)
    yield "Eb/N0", "start", "carrier offset", "clock error", "H"
    for ebn0_db in (3, 6, 15):
        channel.set_n0(channel.ebn0_to_n0(POINTS, ebn0_db))
        totals = np.zeros((2, 4))
        for frame in range(frames):
            channel.set_frame(frame)
            totals += errors_and_bounds(receiver, channel, random.integers(len(POINTS), size=PAYLOAD))
        errors, least = np.sqrt(totals / frames)
        yield (
            f"{ebn0_db} dB",
            *(f"{error:.1e} (×{ratio:.2f})" for error, ratio in zip(errors, errors / least, strict=True)),
        )


def fading(frames: int) -> Iterator[Row]:
    """The Eb/N0 for a BLER of 0.1 of 2×2 QPSK at rate 1/2: told H, and what following it adds."""
    modulator = pskh.Modulator.rrc(pskh.Constellation.papsk(2, 16), ROLLOFF, samples_per_symbol=PERIOD)
    code, found = pskh.Code.nr_ldpc(3600, 7200), pskh.Synchronizer(modulator, symbols=1800)
    yield "Doppler shift", "told", "followed"
    for shift in (0, 3e-4, 1e-3, 3e-3):
        channel = pskh.Channel.rayleigh(2, doppler=shift)
        told_db = (
            pskh.Simulation(modulator, channel, code=code, frames=frames).required_ebn0(bler=0.1).ebn0_db
        )
        link = pskh.Simulation(modulator, channel, code=code, synchronizer=found, frames=frames)
        # A block that is lost takes every round, so this looks only near the threshold.
        losses_db = 400 * shift + np.array([0.8, 0.4, 0])
        blers = [max(link.run(told_db + loss_db).bler or 0, 1e-3) for loss_db in losses_db]
        loss_db = np.interp(np.log(0.1), np.log(blers), losses_db, np.nan, np.nan)
        yield shift, f"{told_db:.2f} dB", f"{loss_db:+.2f} dB"


def vehicle(frames: int) -> Iterator[Row]:
    """The default packets of 2×16 that arrive on ITU Vehicular-A, at 1 Msymbol/s and an SNR of 25 dB."""
    modulator = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), ROLLOFF, samples_per_symbol=PERIOD)
    delays, powers_db = [0, 0.31, 0.71, 1.09, 1.73, 2.51], [0, -1, -9, -10, -15, -20]  # ITU-R M.1225
    count = max(frames // 5, 1)
    sent = pskh.Sender(modulator).send(np.random.default_rng(1).bytes(1024 * count))
    yield "Doppler shift", "packets"
    for hertz in (267, 1000, 2000, 3000, 4000):
        channel = pskh.Channel.multipath(2, delays=delays, powers_db=powers_db, doppler=hertz * 1e-6)
        channel.set_samples_per_symbol(PERIOD)
        channel.set_n0(10**-2.5)
        receiver = pskh.Receiver(modulator)
        receiver.receive(channel.process(sent, flush=True))
        yield f"{hertz} Hz", f"{receiver.counts['good'] / count:.1%}"


def main() -> None:
    """Prints the tables."""
    tables = {
        table.__name__: table for table in (equalizer, search, pilots, synchronizer, bounds, fading, vehicle)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", action="append", choices=tables, help="(all)")
    parser.add_argument("--frames", type=int, default=1000, help="uncoded runs take a multiple of it (1000)")
    options = parser.parse_args()
    for name in options.table or tables:
        print(f"\n{tables[name].__doc__}")
        for row in tables[name](options.frames):
            print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
