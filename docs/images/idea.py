"""Draws the pictures of the first page, arcs.png, stages.png and trellis.png: python docs/images/idea.py."""

import io
import itertools
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import pskh

POINTS, PATH, ARC, FAINT = "black", "tab:blue", "tab:green", "0.7"


def shrink(picture: Path | io.BytesIO, name: str) -> None:
    """Saves a picture beside this script, with few colours so that the file is small."""
    colors = Image.open(picture).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
    colors.save(Path(__file__).resolve().with_name(name), optimize=True)


def save(figure: Figure, name: str) -> None:
    """Saves a figure as a small picture."""
    picture = io.BytesIO()
    figure.savefig(picture, dpi=110, bbox_inches="tight")
    shrink(picture, name)


def draw_outline(axes: Axes, title: str) -> None:
    """Draws the unit circle on bare axes."""
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 200))
    axes.plot(circle.real, circle.imag, color=FAINT, linewidth=1)
    axes.set(title=title, xlim=(-1.5, 1.5), ylim=(-1.5, 1.5), aspect="equal")
    axes.set_axis_off()


def draw_circle(axes: Axes, modulator: pskh.Modulator, title: str) -> None:
    """Draws the waveform of one antenna in the complex plane, at a mean power of 1."""
    period, points = modulator.samples_per_symbol, modulator.constellation.points[:, 0]
    symbols = np.random.default_rng(1).integers(len(points), size=80)
    waveform = modulator.modulate(symbols)[40 * period : 75 * period, 0] * np.sqrt(period)
    draw_outline(axes, title)
    axes.plot(waveform.real, waveform.imag, color=PATH, linewidth=0.9)
    axes.plot(points.real, points.imag, "o", color=POINTS)


def draw_sphere(axes: Axes) -> None:
    """Draws points of two antennas, in the three real dimensions where the second antenna's value is real."""
    count = np.arange(64)
    height = 1 - (2 * count + 1) / 64
    first = np.sqrt(1 - height**2) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * count)
    points = pskh.Constellation(np.column_stack([first, height])).points
    cosine, sine = np.cos(0.35), np.sin(0.35)

    def view(vectors: np.ndarray) -> np.ndarray:
        x, y, z = vectors[:, 0].real, vectors[:, 0].imag, vectors[:, 1].real
        return 1.25 * np.array([x, sine * y + cosine * z, sine * z - cosine * y])

    def draw_line(vectors: np.ndarray) -> None:
        x, y, depth = view(vectors)
        axes.plot(x, np.where(depth > 0, y, np.nan), color=FAINT, linewidth=0.5)

    turn = np.linspace(0, 2 * np.pi, 300)
    for angle in np.arange(-2, 4) * np.pi / 6:
        draw_line(np.column_stack([np.cos(angle) * np.exp(1j * turn), np.full(300, np.sin(angle))]))
        draw_line(np.column_stack([np.cos(turn) * np.exp(1j * angle), np.sin(turn)]))
    axes.plot(1.25 * np.cos(turn), 1.25 * np.sin(turn), color=FAINT, linewidth=1)

    x, y, depth = view(points)
    corners = (-1.1 - 0.3j, -0.5 + 1j, 1 + 0.6j, 0.5 - 1j)
    route = [np.argmin(np.abs(x + 1j * y - corner) + 9 * (depth < 0.3)) for corner in corners]
    for start, end in itertools.pairwise(points[route]):
        arc = np.array([pskh.slerp(start, end, share) for share in np.linspace(0, 1, 41)])
        axes.plot(*view(arc)[:2], color=ARC, marker=".", markevery=10, markersize=8)
    axes.plot(x[depth > 0], y[depth > 0], "o", color=POINTS, markersize=4)
    axes.plot(x[route], y[route], "o", color=POINTS, markersize=8)
    axes.set(
        title="More antennas:\npoints and arcs on a sphere", xlim=(-1.5, 1.5), ylim=(-1.5, 1.5), aspect=1
    )
    axes.set_axis_off()


def draw_arcs() -> Figure:
    """Shows what happens between the points."""
    figure = Figure(figsize=(8.4, 3.45), layout="constrained")
    pulse, arcs, sphere = figure.subplots(1, 3)
    psk = pskh.Constellation.papsk(1, 8)
    draw_circle(
        pulse,
        pskh.Modulator.rrc(psk, samples_per_symbol=32),
        "One antenna, RRC:\nthe waveform crosses the circle",
    )
    draw_circle(
        arcs, pskh.Modulator.si(psk, samples_per_symbol=32), "One antenna, SI:\nit stays near the circle"
    )
    draw_sphere(sphere)
    return figure


def draw_stages() -> Figure:
    """Shows the sum power of the same symbols before and after each stage of the transmitter."""
    figure = Figure(figsize=(8.4, 4.4), layout="constrained")
    rows = figure.subplots(2, 3, sharex=True, sharey=True)
    points = pskh.Constellation.catalog(3, 64)
    symbols, shown = np.random.default_rng(1).integers(64, size=300), range(100, 125)
    for row, name, make in zip(rows, ("RRC", "SI"), (pskh.Modulator.rrc, pskh.Modulator.si), strict=True):
        modulator = make(points)
        reducer, period = pskh.PeakReducer(modulator), modulator.samples_per_symbol
        power = np.abs(points.points[symbols[shown]]) ** 2
        row[0].plot(power.sum(axis=1), ".", color=PATH)
        row[0].plot(power[:, 0], ".", color=FAINT)
        row[0].set(title="symbols", ylabel="power over the mean\nof the sum power")
        waveform = modulator.modulate(symbols)
        for axes, title, stage in (
            (row[1], f"after {name}", None),
            (row[2], f"after {name} and the reducer", reducer),
        ):
            sent = waveform if stage is None else stage.reduce(waveform)
            power = period * np.abs(sent[modulator.delay :][shown.start * period : shown.stop * period]) ** 2
            time = np.arange(len(power)) / period
            axes.plot(time, power.sum(axis=1), color=PATH, linewidth=1.1, label="sum over three antennas")
            axes.plot(time, power[:, 0], color=FAINT, linewidth=0.9, label="one antenna", zorder=1)
            meter = pskh.measure(modulator, 1_000_000, peak_reducer=stage, between_samples=True).meter
            peak = 10 ** (meter.paspr_db / 10)
            axes.axhline(
                peak, color="tab:red", linestyle="--", linewidth=1, label="peak of a million symbols"
            )
            axes.text(
                shown.stop - shown.start, peak + 0.07, f"{meter.paspr_db:.1f} dB", color="tab:red", ha="right"
            )
            axes.set(title=title, ylim=(0, 2.9))
    for axes in rows[1]:
        axes.set_xlabel("time (symbols)")
    figure.legend(*rows[0, 1].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def draw_trellis() -> Figure:
    """Shows a noisy burst of T/2 that the trellis decides rightly, and the nearest points do not."""
    points = pskh.Constellation.papsk(1, 4)
    modulator = pskh.Modulator.t2(points)
    model, states = pskh.SymbolModel(modulator), range(len(points))
    symbols = np.array([1, 3, 3, 0, 2, 3, 1, 0])
    for seed in itertools.count(1):
        channel = pskh.Channel.awgn(1, seed=seed)
        channel.set_n0(0.3)
        observations = channel.process(model.observe(symbols))
        decided = pskh.Detector.va(modulator, 1).detect(observations, np.eye(1))
        nearest = np.abs(observations[: len(symbols), 1] - points.points.T).argmin(axis=1)
        if (decided == symbols).all() and np.count_nonzero(nearest != symbols) == 1:
            break

    figure = Figure(figsize=(8.4, 2.9), layout="constrained")
    axes = figure.subplots()
    for step in range(1, len(symbols)):
        for before, after in itertools.product(states, states):
            distance = np.sum(np.abs(observations[step] - model.observe([before, after])[1]) ** 2)
            weight = float(np.exp(-distance))
            axes.plot(
                [step - 1, step], [before, after], color=str(0.88 - 0.8 * weight), linewidth=0.5 + 2 * weight
            )
    axes.plot([], color="0.4", label="branch (darker fits better)")
    axes.plot(decided, color=PATH, linewidth=7, alpha=0.45, label="best path, which was sent")
    axes.plot(*np.array(list(itertools.product(range(len(symbols)), states))).T, "o", color=POINTS)
    axes.plot(nearest, "o", color="tab:red", fillstyle="none", markersize=14, label="nearest point alone")
    axes.set(xlabel="time (symbols)", ylabel="point", yticks=states, ylim=(-0.3, 3.3))
    axes.spines[:].set_visible(False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


if __name__ == "__main__":
    save(draw_arcs(), "arcs.png")
    save(draw_stages(), "stages.png")
    save(draw_trellis(), "trellis.png")
