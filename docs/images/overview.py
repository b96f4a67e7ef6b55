"""Draws overview.png, for the first page: python docs/images/overview.py.

Each transmitter is the best of its kind that examples/peaks.py and examples/coded_links.py find.
"""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import pskh

ANTENNAS = 3
SIDES = {
    "per_antenna": ("tab:orange", "conventional: an amplifier for each antenna"),
    "sum_power": ("tab:blue", "PSKH: one amplifier"),
}


def reduced(modulator: pskh.Modulator, arrangement: str, evm_db: float) -> tuple[pskh.PeakReducer, float]:
    """Gives a peak reducer, and the highest peak that an amplifier carries behind it, in dB."""
    reducer = pskh.PeakReducer(modulator, evm_db=evm_db, arrangement=arrangement)
    meter = pskh.measure(modulator, 1_000_000, peak_reducer=reducer).meter
    return reducer, meter.papr_db.max() if arrangement == "per_antenna" else meter.paspr_db


def draw_power(
    axes: Axes, modulator: pskh.Modulator, arrangement: str, reducer: pskh.PeakReducer, peak_db: float
) -> None:
    """Draws what one amplifier carries."""
    color, period, peak = SIDES[arrangement][0], modulator.samples_per_symbol, 10 ** (peak_db / 10)
    symbols = np.random.default_rng(1).integers(len(modulator.constellation), size=300)
    carried = slice(1 if arrangement == "per_antenna" else ANTENNAS)
    excerpt = reducer.reduce(modulator.modulate(symbols))[100 * period : 140 * period, carried]
    pskh.plot.sum_power(excerpt, period, axes, color=color, linewidth=1.1)
    axes.axhline(peak, color=color, linestyle="--", linewidth=1)
    box = {"color": "white", "alpha": 0.85, "pad": 0}
    axes.text(40, peak + 0.06, f"peak: {peak_db:.1f} dB", color=color, ha="right", bbox=box)


def draw_gain(axes: Axes, curves: dict[str, tuple[np.ndarray, list[float]]], target: float) -> None:
    """Draws each side's error rate against the peak Eb/N0, and their distance at the target."""
    for arrangement, (peak_ebn0_db, rates) in curves.items():
        color, name = SIDES[arrangement]
        axes.semilogy(peak_ebn0_db, rates, ".-", color=color, label=name)
    plain_db, pskh_db = (
        np.interp(-np.log(target), -np.log(rates), levels) for levels, rates in curves.values()
    )
    print(f"{target:g} needs {plain_db:.2f} dB and {pskh_db:.2f} dB")
    axes.annotate("", (pskh_db, target), (plain_db, target), arrowprops={"arrowstyle": "->"})
    axes.annotate(
        f"{plain_db - pskh_db:.1f} dB",
        ((pskh_db + plain_db) / 2, target),
        (-4, 4),
        textcoords="offset points",
        ha="center",
    )
    axes.set_xlabel(r"$E_{b,\max}/N_0$ (dB)")
    axes.grid(alpha=0.3)


figure = Figure(figsize=(10.5, 3.4), layout="constrained")
over_time, uncoded, coded = figure.subplots(1, 3)
uncoded_modulators = {
    "per_antenna": pskh.Modulator.rrc(pskh.Constellation.papsk(ANTENNAS, 64)),
    "sum_power": pskh.Modulator.si(pskh.Constellation.catalog(ANTENNAS, 64)),
}
coded_modulator = pskh.Modulator.rrc(
    pskh.Constellation.catalog(ANTENNAS, 256, family="iterative"), samples_per_symbol=4
)
sers, blers = {}, {}
for arrangement, modulator in uncoded_modulators.items():
    reducer, peak_db = reduced(modulator, arrangement, -35)
    draw_power(over_time, modulator, arrangement, reducer, peak_db)
    simulation = pskh.Simulation(
        modulator,
        pskh.Channel.rayleigh(ANTENNAS),
        peak_reducer=reducer,
        precision=0.03,
        importance_sampling=True,
    )
    ebn0_db = np.arange(9, 20, 2)
    sers[arrangement] = ebn0_db + peak_db, [rates.ser for rates in simulation.sweep(ebn0_db)]

    reducer, peak_db = reduced(coded_modulator, arrangement, -20)
    simulation = pskh.Simulation(
        coded_modulator,
        pskh.Channel.rayleigh(ANTENNAS, hold=10),
        peak_reducer=reducer,
        code=pskh.Code.nr_ldpc(4000, 8000, iterations=2),
        interleaver="nr",
        demap_iterations=12,
        frames=2000,
        seed=2,  # the search chose these labels on the noise of seed 1
    )
    ebn0_db = np.arange(3.3, 4.25, 0.1)
    blers[arrangement] = ebn0_db + peak_db, [rates.bler for rates in simulation.sweep(ebn0_db)]

draw_gain(uncoded, sers, 1e-4)
draw_gain(coded, blers, 0.1)
over_time.set(
    title="Lower peaks in the same band", xlabel="time (symbols)", ylabel="power over its mean", ylim=(0, 2.1)
)
uncoded.set(title="Without a code, 6 bits", ylabel="symbol error rate")
coded.set(title="With the 5G code, 4 bits", ylabel="block error rate")
setting = f"{ANTENNAS}×{ANTENNAS} antennas, roll-off 0.25, Rayleigh fading, both with peak reduction"
figure.legend(
    *coded.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False, title=setting
)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)
