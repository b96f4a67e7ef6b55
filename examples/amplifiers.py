"""Total degradation and adjacent-channel leakage against backoff, for PSKH and for per-antenna QPSK.

Every scheme sends 6 bits per symbol from 3 antennas. Total degradation is the Eb/N0 that the amplifier costs
at the target SER, plus its output backoff. Saturation Eb/N0 is the Eb/N0 plus that backoff, so it counts the
power that the amplifiers could give. Each scheme runs without a peak reducer, and with one at several EVMs.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import pskh

INPUT_BACKOFFS_DB = -8, -4, -2, -1, 0, 1, 2, 3, 4, 6
EVMS_DB = -35, -29, -24, -20
LEAKAGE_LIMITS_DB = -30, -40
CHANNELS = {"AWGN": pskh.Channel.awgn(3), "Rayleigh": pskh.Channel.rayleigh(3)}


@dataclass
class Curves:
    """One transmitter's results in dB, at each input backoff."""

    output_backoff: NDArray[np.float64]
    leakage: NDArray[np.float64]
    saturation_ebn0: dict[str, NDArray[np.float64]]

    def least_saturation_ebn0(self, channel: str, limit: float) -> tuple[float, float]:
        """Gives the least under a limit on leakage (infinity if there is none), and its backoff."""
        backoff = np.linspace(self.output_backoff[0], self.output_backoff[-1], 1000)
        needed = np.interp(backoff, self.output_backoff, self.saturation_ebn0[channel])
        needed[np.isnan(needed) | (np.interp(backoff, self.output_backoff, self.leakage) > limit)] = np.inf
        return needed.min(), backoff[needed.argmin()]


Variants = dict[float | None, Curves]  # by the EVM that the peak reducer allows; None is without one


def schemes() -> dict[str, tuple[pskh.Modulator, str]]:
    """Gives the transmitters. QPSK on one amplifier shows what the arrangement alone brings."""
    sphere, qpsk = pskh.Constellation.catalog(3, 64), pskh.Constellation.papsk(3, 64)
    return {
        "QPSK, three amplifiers": (pskh.Modulator.rrc(qpsk), "per_antenna"),
        "QPSK, one amplifier": (pskh.Modulator.rrc(qpsk), "sum_power"),
        "RRC": (pskh.Modulator.rrc(sphere), "sum_power"),
        "sinc²": (pskh.Modulator.sinc2(sphere), "sum_power"),
        "T/2": (pskh.Modulator.t2(sphere), "sum_power"),
        "SI": (pskh.Modulator.si(sphere), "sum_power"),
    }


def required_ebn0(
    modulator: pskh.Modulator, channel: str, options: argparse.Namespace, **stages: Any
) -> float:
    """Gives NaN where the distortion alone makes too many errors."""
    simulation = pskh.Simulation(
        modulator,
        CHANNELS[channel],
        waveform=True,  # also without an amplifier, so that both runs meet the same noise
        importance_sampling=channel == "Rayleigh",
        precision=options.precision,
        threads=options.threads,
        **stages,
    )
    try:
        return simulation.required_ebn0(options.ser).ebn0_db
    except pskh.NumericalError:
        return np.nan


def study(
    modulator: pskh.Modulator, arrangement: str, evm_db: float | None, options: argparse.Namespace
) -> Curves:
    """Drives one transmitter at each backoff."""
    reducer = None if evm_db is None else pskh.PeakReducer(modulator, evm_db=evm_db, arrangement=arrangement)
    make: Callable[..., pskh.Amplifier] = getattr(pskh.Amplifier, options.amplifier)
    amplifiers = [make(modulator, arrangement, each, peak_reducer=reducer) for each in options.input_backoff]
    stages = [{"peak_reducer": reducer, "amplifier": each} for each in amplifiers]
    spectra = [pskh.measure(modulator, options.symbols, **each).spectrum for each in stages]
    backoff = np.array([each.output_backoff_db for each in amplifiers])
    return Curves(
        backoff,
        np.array([each.leakage_db(modulator.nominal_bandwidth) for each in spectra]),
        {
            channel: backoff + [required_ebn0(modulator, channel, options, **each) for each in stages]
            for channel in CHANNELS
        },
    )


def summarize(name: str, modulator: pskh.Modulator, variants: Variants, options: argparse.Namespace) -> None:
    """Prints the least total degradation, and the least saturation Eb/N0 under each limit on leakage."""
    plain = variants[None]
    print(f"{name}: leakage {plain.leakage[0]:.1f} dB at {plain.output_backoff[0]:.2f} dB output backoff")
    for channel in CHANNELS:
        linear = required_ebn0(modulator, channel, options)
        least, backoff = plain.least_saturation_ebn0(channel, np.inf)
        print(
            f"  {channel}: Eb/N0 {linear:.2f} dB if linear; total degradation {least - linear:.2f} dB "
            f"at {backoff:.2f} dB output backoff"
        )
        for limit in LEAKAGE_LIMITS_DB:
            results = (
                "{:.2f} dB at {:.2f} dB backoff ".format(*curves.least_saturation_ebn0(channel, limit))
                + ("unreduced" if evm_db is None else f"with EVM {evm_db:g} dB")
                for evm_db, curves in variants.items()
            )
            print(f"    saturation Eb/N0 for leakage {limit} dB: {'; '.join(results)}", flush=True)


def draw(results: dict[str, Variants], options: argparse.Namespace) -> None:
    """Draws the saturation Eb/N0 against the limit on leakage, with the best peak reducer and without one."""
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    limits = np.linspace(-45, -20, 101)
    colors = ["black", "gray", *(f"C{color}" for color in range(4))]
    for ax, channel in zip(figure.subplots(1, len(CHANNELS)), CHANNELS, strict=True):
        for (name, variants), color in zip(results.items(), colors, strict=True):
            needed = {
                evm_db: [curves.least_saturation_ebn0(channel, limit)[0] for limit in limits]
                for evm_db, curves in variants.items()
            }
            ax.plot(limits, np.min([*needed.values()], axis=0), color=color, label=name)
            ax.plot(limits, needed[None], ":", color=color)
        ax.set(
            title=f"{channel}, SER {options.ser:g}",
            xlabel="limit on leakage (dB)",
            ylabel="saturation $E_b/N_0$ (dB)",
        )
        ax.grid(alpha=0.3)
    figure.legend(
        *ax.get_legend_handles_labels(),
        loc="outside lower center",
        ncols=len(results),
        frameon=False,
        title="dotted: without peak reduction",
    )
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
    parser.add_argument("--evm", type=float, nargs="*", default=EVMS_DB, help="of the peak reducers, in dB")
    parser.add_argument("--ser", type=float, default=1e-3, help="the target")
    parser.add_argument("--precision", type=float, default=0.1, help="of each SER")
    parser.add_argument("--symbols", type=int, default=50_000, help="for each spectrum")
    parser.add_argument("--threads", type=int, default=0, help="0 for one on each CPU")
    parser.add_argument("--plot", default="amplifiers.png", help="the picture to write")
    options = parser.parse_args()

    results = {}
    for name, (modulator, arrangement) in schemes().items():
        results[name] = {
            evm_db: study(modulator, arrangement, evm_db, options) for evm_db in [None, *options.evm]
        }
        summarize(name, modulator, results[name], options)
    draw(results, options)


if __name__ == "__main__":
    main()
