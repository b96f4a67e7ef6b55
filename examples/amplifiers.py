"""Total degradation and adjacent-channel leakage against backoff, for PSKH and for per-antenna QPSK.

Every scheme sends 6 bits per symbol from 3 antennas. Total degradation is the Eb/N0 that the amplifier costs
at the target SER, plus its output backoff.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import pskh

INPUT_BACKOFFS_DB = -8, -4, -1, 0, 1, 2, 3, 5, 7
LEAKAGE_LIMITS_DB = -30, -40
CHANNELS = {"AWGN": pskh.Channel.awgn(3), "Rayleigh": pskh.Channel.rayleigh(3)}


@dataclass
class Curves:
    """One scheme's results in dB, at each input backoff."""

    output_backoff: NDArray[np.float64]
    leakage: NDArray[np.float64]
    linear_ebn0: dict[str, float]
    degradation: dict[str, NDArray[np.float64]]


def schemes() -> dict[str, tuple[pskh.Modulator, str]]:
    """Gives the transmitters. QPSK on one amplifier shows what the arrangement alone brings."""
    sphere, qpsk = pskh.Constellation.pm(3, 64), pskh.Constellation.papsk(3, 64)
    return {
        "QPSK, three amplifiers": (pskh.Modulator.rrc(qpsk), "per_antenna"),
        "QPSK, one amplifier": (pskh.Modulator.rrc(qpsk), "sum_power"),
        "RRC": (pskh.Modulator.rrc(sphere), "sum_power"),
        "sinc²": (pskh.Modulator.sinc2(sphere), "sum_power"),
        "T/2": (pskh.Modulator.t2(sphere), "sum_power"),
        "SI": (pskh.Modulator.si(sphere), "sum_power"),
    }


def required_ebn0(
    modulator: pskh.Modulator, channel: str, amplifier: pskh.Amplifier | None, options: argparse.Namespace
) -> float:
    """Gives NaN where the distortion alone makes too many errors."""
    simulation = pskh.Simulation(
        modulator,
        CHANNELS[channel],
        amplifier=amplifier,
        waveform=True,  # also without an amplifier, so that both runs meet the same noise
        importance_sampling=channel == "Rayleigh",
        precision=options.precision,
        threads=options.threads,
    )
    try:
        return simulation.required_ebn0(options.ser).ebn0_db
    except pskh.NumericalError:
        return np.nan


def study(modulator: pskh.Modulator, arrangement: str, options: argparse.Namespace) -> Curves:
    """Drives one transmitter at each backoff."""
    make: Callable[..., pskh.Amplifier] = getattr(pskh.Amplifier, options.amplifier)
    amplifiers = [make(modulator, arrangement, backoff) for backoff in options.input_backoff]
    spectra = [pskh.measure(modulator, options.symbols, amplifier=each).spectrum for each in amplifiers]
    backoff = np.array([each.output_backoff_db for each in amplifiers])
    curves = Curves(
        backoff, np.array([each.leakage_db(modulator.nominal_bandwidth) for each in spectra]), {}, {}
    )
    for channel in CHANNELS:
        linear, *amplified = (
            required_ebn0(modulator, channel, each, options) for each in [None, *amplifiers]
        )
        curves.linear_ebn0[channel] = linear
        curves.degradation[channel] = np.array(amplified) - linear + backoff
    return curves


def summarize(name: str, curves: Curves) -> None:
    """Prints the best backoff on each channel, and the backoff that each limit on leakage needs."""
    print(name)
    for channel, degradation in curves.degradation.items():
        best, linear = np.argmin(np.nan_to_num(degradation, nan=np.inf)), curves.linear_ebn0[channel]
        print(
            f"  {channel}: Eb/N0 {linear:.2f} dB if linear; total degradation {degradation[best]:.2f} dB "
            f"at {curves.output_backoff[best]:.2f} dB output backoff, "
            f"with leakage {curves.leakage[best]:.1f} dB"
        )
    for limit in LEAKAGE_LIMITS_DB:
        backoff = np.interp(-limit, -curves.leakage, curves.output_backoff)
        needs = f"needs {backoff:.2f} dB output backoff"
        if not curves.leakage.min() <= limit <= curves.leakage.max():
            needs = f"is met at {'all' if limit > curves.leakage.max() else 'none'} of these backoffs"
        print(f"  leakage {limit} dB {needs}", flush=True)


def draw(results: dict[str, Curves], options: argparse.Namespace) -> None:
    """Draws the degradation on each channel, and the leakage."""
    figure = Figure(figsize=(12, 4.4), layout="constrained")
    *degradation_axes, leakage_ax = figure.subplots(1, len(CHANNELS) + 1, sharex=True)
    # QPSK on one amplifier gets a wide line, because RRC lies on top of it.
    styles = [("k.--", 1.5), ("silver", 5), *((f"C{color}.-", 1.5) for color in range(4))]
    for (name, curves), (line, width) in zip(results.items(), styles, strict=True):
        for ax, degradation in zip(degradation_axes, curves.degradation.values(), strict=True):
            ax.plot(curves.output_backoff, degradation, line, linewidth=width)
        leakage_ax.plot(curves.output_backoff, curves.leakage, line, linewidth=width, label=name)
    for ax, channel in zip(degradation_axes, CHANNELS, strict=True):
        ax.set(title=f"{channel}, SER {options.ser:g}", ylabel="total degradation (dB)", ylim=(-0.1, 4.5))
    leakage_ax.set(title="Adjacent channel", ylabel="leakage (dB)", ylim=(-60, -10), xlim=(-0.1, 4.5))
    for ax in figure.axes:
        ax.set_xlabel("output backoff (dB)")
        ax.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=len(results), frameon=False)
    figure.savefig(options.plot, dpi=110)


def main() -> None:
    """Runs the study."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--amplifier", choices=("limiter", "rapp", "saleh"), default="rapp", help="the model")
    parser.add_argument(
        "--input-backoff", type=float, nargs="+", default=INPUT_BACKOFFS_DB, help="rising, in dB"
    )
    parser.add_argument("--ser", type=float, default=1e-3, help="the target")
    parser.add_argument("--precision", type=float, default=0.1, help="of each SER")
    parser.add_argument("--symbols", type=int, default=50_000, help="for each spectrum")
    parser.add_argument("--threads", type=int, default=0, help="0 for one on each CPU")
    parser.add_argument("--plot", default="amplifiers.png", help="the picture to write")
    options = parser.parse_args()

    results = {}
    for name, (modulator, arrangement) in schemes().items():
        results[name] = study(modulator, arrangement, options)
        summarize(name, results[name])
    draw(results, options)


if __name__ == "__main__":
    main()
