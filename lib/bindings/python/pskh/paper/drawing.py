"""Draws a figure: our curves as lines, over the paper's points as open marks."""

from pathlib import Path
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .results import Panel, Section, Series

_LABELS = {
    "antennas": "antennas",
    "bit_per_s_per_hz": "spectral efficiency (bit/s/Hz)",
    "bits": "capacity (bits per symbol)",
    "density_db": "power spectral density (dB)",
    "ebn0_db": "$E_b/N_0$ (dB)",
    "frequency": "frequency (1/T)",
    "paspr_db": "PASPR (dB)",
    "peak_ebn0_db": r"$E_{b,\max}/N_0$ (dB)",
    "ser": "symbol error rate",
}
_Y_RANGES = {"bits": (0, 10), "density_db": (-70, 10), "ser": (5e-6, 1)}
_MOST_DOTS = 10


def _draw_series(ax: Axes, series: Series) -> tuple[Artist, ...]:
    color, handles = f"C{series.color}", []
    if paper := series.paper:
        marker = "s" if series.dashed else "o"
        handles += ax.plot(
            paper.x, paper.y, marker, color=color, fillstyle="none", markersize=5, markeredgewidth=0.8
        )
    if ours := series.ours:
        dots = "." if ours.low is None and len(ours.x) <= _MOST_DOTS else ""
        handles += ax.plot(
            ours.x, ours.y, dots + ("--" if series.dashed else "-"), color=color, linewidth=1.2
        )
        if ours.low is not None and ours.high is not None:
            ax.fill_between(ours.x, ours.low, ours.high, color=color, alpha=0.2, linewidth=0)
    return tuple(handles)


def _draw_panel(ax: Axes, panel: Panel) -> dict[str, tuple[Artist, ...]]:
    handles = {series.name: _draw_series(ax, series) for series in panel.series}
    ax.set(title=panel.title, xlabel=_LABELS[panel.x_name], ylabel=_LABELS[panel.y_name])
    ax.set_yscale("log" if panel.y_name == "ser" else "linear")
    if panel.y_name in _Y_RANGES:
        ax.set_ylim(*_Y_RANGES[panel.y_name])
    ax.grid(alpha=0.3)
    return handles


def draw(section: Section, path: Path) -> None:
    """Saves the section's panels side by side, with one legend beside them."""
    figure = Figure(figsize=(4 + 4.4 * len(section.panels), 4.4), layout="constrained")
    handles: dict[str, Any] = {}  # a legend takes tuples of artists, though its annotations do not
    for place, panel in enumerate(section.panels, 1):
        handles |= _draw_panel(figure.add_subplot(1, len(section.panels), place), panel)
    if any(series.paper for series in section.panels[0].series):
        handles["lines: libpskh"] = (Line2D([], [], color="black", linewidth=1.2),)
        handles["open marks: the paper"] = (
            Line2D([], [], color="black", marker="o", fillstyle="none", linestyle=""),
        )
    figure.legend(
        list(handles.values()),
        list(handles),
        loc="outside right center",
        frameon=False,
        fontsize="small",
        handlelength=3,
    )
    figure.savefig(path, dpi=110)
