"""Compute the bits per symbol that a constellation can carry.

bits is the constellation-constrained capacity, bicm_bits that of its labels
with a binary code, and gaussian_bits the bound for Gaussian input. Es counts
received energy, and Eb is Es over bits. --llr-rate adds llr_bits, the rate
that a modulator achieves with its detector's LLRs. --reduce-peaks does so
for the reduced waveform.

examples:
  pskh capacity pm:3x64 --esn0 0:4:16
  pskh capacity pm:2x16 --esn0 8 --samples 5000 --llr-rate --modulator si
"""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Signal
from .._library import DEFAULT
from .._progress import listener
from ..channel import Channel
from ..constellation import Constellation
from ..detector import Detector
from ..errors import ArgumentError
from ..information import InformationRate, bicm_capacity, capacity, gaussian_capacity, llr_rate
from ..modulator import Demodulator, Modulator, SymbolModel
from ..peak_reducer import PeakReducer
from ..simulation import Simulation
from . import link, output, source, values

USAGE = "CONSTELLATION"
_FRAME_LENGTH = 100
_CURVES = {
    "gaussian_bits": "Gaussian input",
    "bits": "constellation",
    "bicm_bits": "BICM",
    "llr_bits": "LLRs",
}


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser)
    add = parser.add_argument_group("capacity").add_argument
    add("--esn0", type=values.numbers, default="0:2:20", metavar="DB", help="such as 4,8 or 4:2:16 (0:2:20)")
    add("--samples", type=values.whole, default=DEFAULT.samples, metavar="N", help="symbols to average ({})")
    add("--seed", type=values.whole, default=DEFAULT.seed, metavar="N", help="of symbols, fading, noise ({})")
    add("--llr-rate", action="store_true", help="also run the modulator and the detector below")
    add("--max-log", action="store_true", default=None, help="with max-log LLRs in place of exact ones")
    link.add_channel(parser)
    link.add_modulator(parser)
    link.add_peak_reducer(parser)
    link.add_detector(parser)
    output.add_options(parser, plot="the capacities")


def _detector(options: Namespace, constellation: Constellation) -> Detector | None:
    names = "max_log", "modulator", "detector", *link.MODULATOR_OPTIONS, *link.DETECTOR_OPTIONS
    wanted = options.llr_rate or link.reduces_peaks(options)
    link.require(options, link.reduces_peaks(options), ["arrangement"], "--reduce-peaks")
    link.require(options, wanted, names, "--llr-rate")
    if not wanted:
        return None
    if options.doppler:
        raise ArgumentError("--llr-rate needs a matrix that is held; leave out --doppler")
    return link.detector(options, link.modulator(options, constellation))


def _transmitter(modulator: Modulator, reducer: PeakReducer | None) -> Callable[[ArrayLike], Signal]:
    """Gives the way from symbols to observations. H is flat and held, so it can come behind the filter."""
    front_end = Demodulator(modulator, modulator.antennas)
    if reducer is not None:
        return lambda symbols: front_end.demodulate(reducer.reduce(modulator.modulate(symbols)))
    if "waveform_above_db" in Simulation(modulator, Channel.awgn(modulator.antennas)).description:
        return lambda symbols: front_end.demodulate(modulator.modulate(symbols))  # its pulse is cut short
    return SymbolModel(modulator).observe


def _through(channel: Channel, sent: Signal, hold: int | None) -> tuple[Signal, Signal]:
    """Gives the received observations, and the H of each."""
    received, matrices = [], []
    for piece in np.split(sent, range(hold or len(sent), len(sent), hold or 1)):
        matrices += [channel.matrix] * len(piece)
        received.append(channel.process(piece))
    return np.concatenate(received), np.array(matrices)


def _achieved(
    options: Namespace, detector: Detector, reducer: PeakReducer | None, channel: Channel, n0: float
) -> InformationRate:
    """Takes the standard error from the spread between frames, whose symbols share their fading."""
    modulator = detector.modulator
    constellation, send = modulator.constellation, _transmitter(modulator, reducer)
    gain, evm = (1, 0) if reducer is None else (reducer.gain, 10 ** (reducer.evm_db / 10))
    random = np.random.default_rng(options.seed)
    frames = max(2, math.ceil(options.samples / _FRAME_LENGTH))
    rates = np.empty(frames)
    # As in the capacities, frames that fill no whole pass through a sequence take its matrices at random.
    count = channel._pass_frames
    in_order = frames - frames % count
    channel.set_n0(n0)
    channel.set_samples_per_symbol(modulator.vectors_per_observation)
    with listener(output.on_terminal(), "LLR rate") as hear:
        for frame in range(frames):
            hear(frame / frames)
            channel.set_frame(frame if frame < in_order else frame * count + int(random.integers(count)))
            symbols = random.integers(len(constellation), size=_FRAME_LENGTH)
            received, matrices = _through(channel, send(symbols), options.hold)
            matrices *= gain
            # The reducer's error passes through H too, and counts as white noise of its mean power.
            distortion = (
                evm * np.mean(np.abs(matrices) ** 2, (1, 2), float) / modulator.vectors_per_observation
            )
            llrs = detector.llrs(received, matrices, n0 + distortion, max_log=bool(options.max_log))
            rates[frame] = llr_rate(llrs, constellation.labels[symbols]).bits
    return InformationRate(float(rates.mean()), float(rates.std(ddof=1)) / math.sqrt(frames))


def _rows(
    options: Namespace, constellation: Constellation, detector: Detector | None
) -> Iterator[dict[str, Any]]:
    channel = link.channel(options, constellation.antennas)
    reducer = None if detector is None else link.peak_reducer(options, detector.modulator)
    energy = channel.ebn0_to_n0(constellation, 0) * constellation.bits
    if not energy:
        raise ArgumentError("the channel passes no energy, so it has no Es/N0")
    for esn0_db in options.esn0:
        n0 = energy * math.pow(10, -esn0_db / 10)
        average = {"n0": n0, "samples": options.samples, "progress": output.on_terminal()}
        rate = capacity(constellation, channel, **average)
        row = {"esn0_db": esn0_db, "ebn0_db": _ebn0_db(esn0_db, rate.bits), **rate._asdict()}
        others = {
            "bicm": bicm_capacity(constellation, channel, **average),
            "gaussian": gaussian_capacity(channel, **average),
        }
        if detector is not None:
            others["llr"] = _achieved(options, detector, reducer, channel, n0)
            row |= {
                "modulator": detector.modulator.description,
                "detector": detector.description,
                "max_log": bool(options.max_log),
                **link.given(options, ["pulse"]),
            }
        for name, other in others.items():
            row |= {f"{name}_{field}": value for field, value in other._asdict().items()}
        names = {"constellation": options.constellation, "channel": link.describe(channel)}
        row |= names | {"samples": options.samples} | source.provenance(options, constellation)
        yield row | link.peak_reducer_fields(reducer)


def _ebn0_db(esn0_db: float, bits: float) -> float | None:
    return esn0_db - 10 * math.log10(bits) if bits > 0 else None


def _plot(options: Namespace, rows: list[output.Row], curves: list[str]) -> None:
    rows = sorted(rows, key=lambda row: row["esn0_db"])
    with output.figure(options.plot, f"{options.constellation}, {rows[0]['channel']}") as (ax,):
        for name in curves:
            ax.plot([row["esn0_db"] for row in rows], [row[name] for row in rows], ".-", label=_CURVES[name])
        ax.set(xlabel="$E_s/N_0$ (dB)", ylabel="bits per symbol")
        ax.set_ylim(0, 1.3 * max(0.01, *(row["bits"] for row in rows)))
        ax.grid(alpha=0.3)
        ax.legend(loc="lower right")


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    if abs(extreme := max(options.esn0, key=abs)) > 200:
        raise ArgumentError(f"--esn0 has {extreme:g}; it must be -200 to 200")
    constellation = source.constellation(options)
    detector = _detector(options, constellation)
    curves = [name for name in _CURVES if name != "llr_bits" or detector is not None]
    columns = {"esn0_db": "g", "ebn0_db": ".2f", "bits": ".3f", "standard_error": ".4f"} | dict.fromkeys(
        curves, ".3f"
    )
    rows = output.print_rows(options, _rows(options, constellation, detector), options.constellation, columns)
    if options.plot:
        _plot(options, rows, curves)
