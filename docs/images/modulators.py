"""Draws modulators.png, the waveform of each modulator: python docs/images/modulators.py."""

import numpy as np
from idea import FAINT, PATH, POINTS, draw_circle, save
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import pskh

PERIOD, FIRST, SHOWN = 32, 100, 16


def modulators(points: pskh.Constellation) -> dict[str, pskh.Modulator]:
    """Gives one of each kind. The pulse of one's own is a Gaussian with BT = 0.3."""
    time = np.arange(-3 * PERIOD, 3 * PERIOD + 1) / PERIOD
    gaussian = np.exp(-2 * (np.pi * 0.3 * time) ** 2 / np.log(2))
    return {
        "RRC": pskh.Modulator.rrc(points, samples_per_symbol=PERIOD),
        "sinc²": pskh.Modulator.sinc2(points, samples_per_symbol=PERIOD),
        "T/2": pskh.Modulator.t2(points, samples_per_symbol=PERIOD),
        "SI": pskh.Modulator.si(points, samples_per_symbol=PERIOD),
        "own: Gaussian": pskh.Modulator.from_pulse(points, gaussian, samples_per_symbol=PERIOD),
    }


def draw_power(axes: Axes, modulator: pskh.Modulator) -> None:
    """Draws the sum power over its mean, with a dot at each symbol."""
    symbols = np.random.default_rng(1).integers(len(modulator.constellation), size=2 * FIRST)
    waveform = modulator.modulate(symbols)[modulator.delay + FIRST * PERIOD :][: SHOWN * PERIOD + 1]
    power = PERIOD * np.sum(np.abs(waveform) ** 2, axis=1)
    axes.axhline(1, color=FAINT, linewidth=1)
    axes.plot(np.arange(len(power)) / PERIOD, power, color=PATH, linewidth=1.1)
    axes.plot(power[::PERIOD], "o", color=POINTS, markersize=2.5)
    axes.set(xlabel="time (symbols)", ylim=(0, 2))


def draw() -> Figure:
    """Shows one antenna's path in the complex plane, above the sum power of three antennas."""
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    circles, powers = figure.subplots(2, 5)
    for axes, (name, modulator) in zip(
        circles, modulators(pskh.Constellation.papsk(1, 8)).items(), strict=True
    ):
        draw_circle(axes, modulator, name)
        axes.set(xlim=(-1.7, 1.7), ylim=(-1.7, 1.7))
    for axes, modulator in zip(powers, modulators(pskh.Constellation.catalog(3, 64)).values(), strict=True):
        draw_power(axes, modulator)
        axes.label_outer()
    circles[0].text(-2.1, 0, "8-PSK on one antenna", rotation=90, ha="center", va="center")
    powers[0].set_ylabel("sum power of 3×64\nover its mean")
    return figure


if __name__ == "__main__":
    save(draw(), "modulators.png")
