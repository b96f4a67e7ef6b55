"""Draws overview.png, the README's picture: python docs/images/overview.py."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import pskh

ANTENNAS, POINTS = 3, 64

designed = pskh.Constellation.pm(ANTENNAS, POINTS)
modulators = {
    "QPSK on each antenna": pskh.Modulator.rrc(pskh.Constellation.papsk(ANTENNAS, POINTS)),
    "PSKH with spherical interpolation": pskh.Modulator.si(designed),
}
figure = Figure(figsize=(8.4, 3.1), layout="constrained")
over_time, over_peak = figure.subplots(1, 2)
symbols = np.random.default_rng(1).integers(POINTS, size=200)

for color, (name, modulator) in zip(("tab:gray", "tab:blue"), modulators.items(), strict=True):
    period = modulator.samples_per_symbol
    excerpt = modulator.modulate(symbols)[100 * period : 150 * period]
    pskh.plot.sum_power(excerpt, period, over_time, color=color, linewidth=1.2)

    paspr_db = pskh.measure(modulator, 1_000_000).meter.paspr_db
    simulation = pskh.Simulation(
        modulator, pskh.Channel.rayleigh(ANTENNAS), precision=0.03, importance_sampling=True
    )
    rates = simulation.sweep(np.arange(8, 21, 2))
    peaks_db = [pskh.peak_ebn0(result.ebn0_db, paspr_db) for result in rates]
    label = f"{name}: PASPR {paspr_db:.1f} dB"
    over_peak.semilogy(peaks_db, [result.ser for result in rates], ".-", color=color, label=label)
    print(f"{label}, SER 1e-4 at Eb,max/N0 {simulation.required_ebn0(1e-4).ebn0_db + paspr_db:.2f} dB")

over_time.set(title="Lower peaks in the same band", xlabel="time (symbols)", ylim=(0, None))
over_peak.set(
    title="Fewer errors at the same peak power", xlabel=r"$E_{b,\max}/N_0$ (dB)", ylabel="symbol error rate"
)
over_peak.grid(alpha=0.3)
figure.legend(loc="outside lower center", ncols=2, frameon=False)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)
