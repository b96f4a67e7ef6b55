"""Draws overview.png, the README's picture: python docs/images/overview.py."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import pskh

ANTENNAS, POINTS = 3, 64
TARGET_SER = 1e-4

# Each has the peak reducer that gives it the least peak Eb/N0.
links = {
    "QPSK, an amplifier on each antenna": (
        "tab:orange",
        pskh.Modulator.rrc(pskh.Constellation.papsk(ANTENNAS, POINTS)),
        "per_antenna",
        -35,
    ),
    "PSKH, one amplifier": (
        "tab:blue",
        pskh.Modulator.si(pskh.Constellation.catalog(ANTENNAS, POINTS)),
        "sum_power",
        -35,
    ),
}
figure = Figure(figsize=(9, 3.4), layout="constrained")
over_time, over_peak = figure.subplots(1, 2)
symbols = np.random.default_rng(1).integers(POINTS, size=300)
ebn0_db = np.arange(9, 20, 2)
needed_db = []

for name, (color, modulator, arrangement, evm_db) in links.items():
    reducer = pskh.PeakReducer(modulator, evm_db=evm_db, arrangement=arrangement)
    meter = pskh.measure(modulator, 1_000_000, peak_reducer=reducer).meter
    carried = slice(1 if arrangement == "per_antenna" else ANTENNAS)  # the antennas of one amplifier
    peak_db = meter.papr_db.max() if arrangement == "per_antenna" else meter.paspr_db
    period = modulator.samples_per_symbol
    excerpt = reducer.reduce(modulator.modulate(symbols))[100 * period : 160 * period, carried]
    pskh.plot.sum_power(excerpt, period, over_time, color=color, linewidth=1.1)
    peak = 10 ** (peak_db / 10)
    over_time.axhline(peak, color=color, linestyle="--", linewidth=1)
    label = f"peak of a million symbols: {peak_db:.1f} dB"
    over_time.text(
        60, peak + 0.06, label, color=color, ha="right", bbox={"color": "white", "alpha": 0.85, "pad": 0}
    )

    channel = pskh.Channel.rayleigh(ANTENNAS)
    simulation = pskh.Simulation(
        modulator, channel, peak_reducer=reducer, precision=0.03, importance_sampling=True
    )
    ser = np.array([rates.ser for rates in simulation.sweep(ebn0_db)])
    over_peak.semilogy(ebn0_db + peak_db, ser, ".-", color=color, label=name)
    needed_db.append(np.interp(-np.log(TARGET_SER), -np.log(ser), ebn0_db + peak_db))
    print(f"{name}: peak {peak_db:.2f} dB, SER {TARGET_SER:g} at Eb,max/N0 {needed_db[-1]:.2f} dB")

plain_db, pskh_db = needed_db
over_peak.annotate("", (pskh_db, TARGET_SER), (plain_db, TARGET_SER), arrowprops={"arrowstyle": "->"})
over_peak.text(pskh_db - 0.5, TARGET_SER, f"{plain_db - pskh_db:.1f} dB", ha="right", va="top")
over_time.set(
    title="Lower peaks for an amplifier, in the same band",
    xlabel="time (symbols)",
    ylabel="power over its mean",
    ylim=(0, 2.1),
)
over_peak.set(
    title="Less peak power for the same error rate",
    xlabel=r"$E_{b,\max}/N_0$ (dB)",
    ylabel="symbol error rate",
)
over_peak.grid(alpha=0.3)
setting = f"{ANTENNAS}×{ANTENNAS} antennas, {POINTS} points, roll-off 0.25, Rayleigh fading"
setting += ", both with peak reduction"
figure.legend(loc="outside lower center", ncols=2, frameon=False, title=setting)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)
