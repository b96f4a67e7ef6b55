"""What a peak reducer buys: the PASPR against the EVM, and the peak Eb/N0 of uncoded links.

The links send 6 bits per symbol over 3x3 Rayleigh fading. Peak Eb/N0 is the Eb/N0 for the target SER, plus
the peak over the mean of what one amplifier carries.
"""

import argparse

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import pskh


def reducer_for(modulator: pskh.Modulator, arrangement: str, evm_db: float | None) -> pskh.PeakReducer | None:
    """Takes None for a link without peak reduction."""
    return None if evm_db is None else pskh.PeakReducer(modulator, evm_db=evm_db, arrangement=arrangement)


def draw_trade(ax: Axes, kind: str, options: argparse.Namespace) -> None:
    """Prints and draws the PASPR against the EVM, for one modulator and several numbers of antennas."""
    codes = [pskh.Constellation.catalog(antennas, 4**antennas) for antennas in (2, 3, 4)]
    for code in [*codes, pskh.Constellation.pm(8, 256)]:
        modulator = getattr(pskh.Modulator, kind)(code)
        reducers = [pskh.PeakReducer(modulator, evm_db=evm_db) for evm_db in options.curve]
        plain, *reduced = (
            pskh.measure(modulator, options.symbols, peak_reducer=each, between_samples=True).meter.paspr_db
            for each in [None, *reducers]
        )
        name, evms = f"{code.antennas}×{len(code)}", [each.evm_db for each in reducers]
        points = ", ".join(f"{paspr:.2f} at {evm:.1f}" for paspr, evm in zip(reduced, evms, strict=True))
        print(f"{kind} {name}: PASPR {plain:.2f} dB; {points}", flush=True)
        ax.plot(evms, reduced, ".-", label=f"{name}, from {plain:.1f} dB")
    ax.set(title=kind.upper(), xlabel="EVM (dB)", ylabel="PASPR (dB)", ylim=(0, 3))
    ax.legend(frameon=False)


def peak_ebn0(
    name: str, modulator: pskh.Modulator, arrangement: str, evm_db: float | None, options: argparse.Namespace
) -> float:
    """Prints one link's figures. Gives NaN where the distortion alone makes too many errors."""
    reducer = reducer_for(modulator, arrangement, evm_db)
    meter, spectrum = pskh.measure(modulator, options.symbols, peak_reducer=reducer, between_samples=True)
    peak = meter.paspr_db if arrangement == "sum_power" else meter.papr_db.max()
    simulation = pskh.Simulation(
        modulator,
        pskh.Channel.rayleigh(3),
        peak_reducer=reducer,
        importance_sampling=True,
        precision=options.precision,
    )
    try:
        ebn0 = simulation.required_ebn0(options.ser).ebn0_db
    except pskh.NumericalError:
        ebn0 = np.nan
    print(
        f"{name}, {'unreduced' if evm_db is None else f'EVM {evm_db:g} dB'}: peak {peak:.2f} dB, "
        f"B_99.9% {spectrum.bandwidth(0.999):.2f}, Eb/N0 {ebn0:.2f} dB, peak Eb/N0 {ebn0 + peak:.2f} dB",
        flush=True,
    )
    return float(ebn0 + peak)


def draw_links(ax: Axes, options: argparse.Namespace) -> None:
    """Prints and draws the peak Eb/N0 against the EVM that is allowed."""
    sphere, qpsk = pskh.Constellation.catalog(3, 64), pskh.Constellation.papsk(3, 64)
    links = {
        "QPSK, three amplifiers": (pskh.Modulator.rrc(qpsk), "per_antenna"),
        "QPSK, one amplifier": (pskh.Modulator.rrc(qpsk), "sum_power"),
        "RRC": (pskh.Modulator.rrc(sphere), "sum_power"),
        "sinc²": (pskh.Modulator.sinc2(sphere), "sum_power"),
        "SI": (pskh.Modulator.si(sphere), "sum_power"),
        "T/2": (pskh.Modulator.t2(sphere), "sum_power"),
    }
    for name, (modulator, arrangement) in links.items():
        plain, *reduced = (
            peak_ebn0(name, modulator, arrangement, evm_db, options) for evm_db in [None, *options.evm]
        )
        ax.plot(options.evm, reduced, ".-", label=f"{name}, from {plain:.1f} dB")
    ax.set(title=f"3×64, Rayleigh, SER {options.ser:g}", xlabel="EVM (dB)", ylabel=r"$E_{b,\max}/N_0$ (dB)")
    ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def main() -> None:
    """Runs the study."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add(
        "--curve",
        type=float,
        nargs="+",
        default=list(range(-60, -10, 5)),
        help="the EVMs for the PASPR, in dB",
    )
    add("--evm", type=float, nargs="+", default=[-44, -38, -35, -32, -29], help="those for the links")
    add("--symbols", type=int, default=1_000_000, help="for each peak")
    add("--ser", type=float, default=1e-4, help="the target")
    add("--precision", type=float, default=0.04, help="of each SER")
    add("--plot", default="peaks.png", help="the picture to write")
    options = parser.parse_args()

    figure = Figure(figsize=(13, 4), layout="constrained")
    rrc, si, links = figure.subplots(1, 3)
    draw_trade(rrc, "rrc", options)
    draw_trade(si, "si", options)
    draw_links(links, options)
    for ax in figure.axes:
        ax.grid(alpha=0.3)
    figure.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
