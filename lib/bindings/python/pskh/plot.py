"""Plots with Matplotlib.

Each function draws on the axes `ax`, or on those of a new figure, and returns them. Further keywords, such as
`label` and `color`, go to the curve. A label brings a legend. `results` makes its own title and legend.
"""

import itertools
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._results import naming
from ._results.curves import Curve, Result, curves_of
from .constellation import Constellation
from .error_rates import ErrorRates
from .errors import ArgumentError
from .meters import Meter, Spectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["ccdf", "distance_profile", "error_rates", "results", "spectrum", "sum_power"]

_SPECTRUM_FLOOR_DB = -100
_RATES = {"ser": "symbol error rate", "ber": "bit error rate", "bler": "block error rate"}
_LEVELS = {"ebn0_db": "$E_b/N_0$ (dB)", "snr_db": "SNR (dB)"}
_MARKERS = "osD^pXh"  # seven against ten colours, so that the pairs repeat only after 70 curves
_TITLE_WIDTH, _LABEL_WIDTH = 66, 80  # in characters, for a figure of the usual size
_MOST_INSIDE = 200  # characters of a legend that leaves room for the curves


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _finish(ax: "Axes", xlabel: str, ylabel: str, style: dict[str, Any]) -> "Axes":
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.grid(visible=True, alpha=0.3)
    if style.get("label"):
        ax.legend()
    return ax


def _decibels(ratio: ArrayLike) -> _arguments.Reals:
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(ratio), np.float64)


def _draw_rates(ax: "Axes", points: list[list[float]], style: dict[str, Any], bound_label: str | None) -> Any:
    level, value, low, high = np.reshape(sorted(points), (-1, 4)).T
    seen = value > 0
    bars = np.stack([value - low, high - value])[:, seen]
    curve = ax.errorbar(level[seen], value[seen], bars, **{"marker": ".", "capsize": 3, **style})
    if not seen.all():
        color = curve.lines[0].get_color()
        ax.plot(level[~seen], high[~seen], "v", color=color, fillstyle="none", label=bound_label)
    return curve


def error_rates(
    rates: Iterable[ErrorRates],
    ax: "Axes | None" = None,
    *,
    rate: Literal["ser", "ber", "bler"] = "ser",
    against: Literal["ebn0_db", "snr_db"] = "ebn0_db",
    **style: Any,
) -> "Axes":
    """Draws a rate against Eb/N0 or SNR, with 95 % intervals. A triangle bounds a run without errors."""
    ylabel, xlabel = _arguments.choice("rate", rate, _RATES), _arguments.choice("against", against, _LEVELS)
    fields = against, rate, f"{rate}_low", f"{rate}_high"
    points = [[getattr(result, name) for name in fields] for result in rates]
    ax = _axes(ax)
    _draw_rates(ax, points, style, f"{style['label']}: bound, no errors" if style.get("label") else None)
    ax.set_yscale("log")
    return _finish(ax, xlabel, ylabel, style)


def _shared_rate(curves: list[Curve]) -> str:
    """A coded link's SER is that ahead of the decoder, so only the BER compares it with an uncoded one."""
    leading = {"bler" if "bler" in curve.rates else curve.rates[0] for curve in curves}
    return leading.pop() if len(leading) == 1 else "ber"


def _names(runs: list[list[Curve]], given: Sequence[str] | None) -> tuple[str, list[str]]:
    """Gives the title, and a label for each curve."""
    curves = list(itertools.chain(*runs))
    links, constellations = [curve.description for curve in curves], [curve.constellation for curve in curves]
    described = [index for index, link in enumerate(links) if link] or [0]  # a trimmed CSV has no settings
    title, found = naming.title_and_labels(
        [links[index] for index in described], [constellations[index] for index in described]
    )
    labels = [dict(zip(described, found, strict=True)).get(index, "") for index in range(len(curves))]
    if given is not None:
        if isinstance(given, str) or len(given) != len(runs):
            raise ArgumentError(f"there must be one label for each of the {len(runs)} results")
        return title, naming.set_apart(
            [str(label) for label, run in zip(given, runs, strict=True) for _ in run], labels
        )
    labels = naming.set_apart(labels, ["search for a target" * curve.is_search for curve in curves])
    labels = naming.set_apart(labels, [curve.source for curve in curves])
    return title, [label or curve.source for label, curve in zip(labels, curves, strict=True)]


def _add_legend(ax: "Axes", handles: list[Any]) -> None:
    """A long one goes below the axes, and a figure that holds nothing else grows by its height."""
    if sum(max(len(handle.get_label()), 30) for handle in handles) <= _MOST_INSIDE:
        ax.legend(handles=handles, fontsize="small")
        return
    legend = ax.legend(
        handles=handles, fontsize="small", loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=5
    )
    figure = ax.figure.figure
    if len(figure.axes) == 1:
        figure.set_figheight(figure.get_figheight() + legend.get_window_extent().height / figure.dpi)


def results(
    results: Iterable[Result],
    ax: "Axes | None" = None,
    *,
    rate: Literal["ser", "ber", "bler"] | None = None,
    against: Literal["ebn0_db", "snr_db"] | None = None,
    labels: Sequence[str] | None = None,
    title: str | None = None,
) -> "Axes":
    """Draws several results together. The title names what their links share, and the legend what differs.

    Args:
        results: Each is the rates of a sweep, or a file of `pskh simulate`: JSON, CSV or a checkpoint.
        ax: The axes; by default those of a new figure.
        rate: By default the SER, or the BLER if all links have a code, or the BER if only some have one.
        against: By default Eb/N0, or the SNR if all results are JSON of runs with `--snr`.
        labels: Your own, one for each result. They are plain text, without formulas.
        title: Your own, also as plain text.
    """
    listed = [results] if isinstance(results, str | os.PathLike) else list(results)
    if not listed or any(isinstance(result, ErrorRates) for result in listed):
        raise ArgumentError(
            "results must be a list of files or of sweeps, such as [simulation.sweep([4, 8])]"
        )
    runs = [curves_of(result, number) for number, result in enumerate(listed, 1)]
    curves = list(itertools.chain(*runs))
    are_by_snr = all(curve.rows[0].get("axis") == "snr_db" for curve in curves)
    shown, level = rate or _shared_rate(curves), against or ("snr_db" if are_by_snr else "ebn0_db")
    ylabel, xlabel = _arguments.choice("rate", shown, _RATES), _arguments.choice("against", level, _LEVELS)
    drawn = [curve.points(shown, level) for curve in curves]
    shared, names = _names(runs, labels)

    handles: list[Any] = []
    ax, has_bounds = _axes(ax), False
    for curve, points, name, marker in zip(curves, drawn, names, itertools.cycle(_MARKERS), strict=False):
        style: dict[str, Any] = {
            "label": naming.literal(name, _LABEL_WIDTH),
            "marker": marker,
            "markersize": 4,
        }
        if curve.is_search:
            db, target, low, high = np.transpose(sorted(points))
            handles.append(ax.errorbar(db, target, xerr=[db - low, high - db], capsize=3, **style))
        else:
            handles.append(_draw_rates(ax, points, style, None))
            has_bounds |= not all(value for _, value, _, _ in points)
    if len(curves) == 1 and shared and labels is None and title is None:
        handles.clear()  # the title says it all
    if has_bounds:
        handles += ax.plot([], [], "v", color="gray", fillstyle="none", label="upper bound, no errors seen")
    if handles:
        _add_legend(ax, handles)
    ax.set_title(naming.literal(shared if title is None else title, _TITLE_WIDTH), fontsize="medium")
    ax.set_yscale("log")
    return _finish(ax, xlabel, ylabel, {})


def spectrum(spectrum: Spectrum, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Draws the power spectral density, relative to its peak."""
    density = spectrum.density
    ax = _axes(ax)
    ax.plot(spectrum.frequencies, _decibels(density / density.max()), **style)
    ax.set_ylim(_SPECTRUM_FLOOR_DB, 5)
    return _finish(ax, "frequency (1/T)", "power spectral density (dB)", style)


def ccdf(meter: Meter, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Draws the share of samples whose sum power exceeds each level."""
    levels = np.linspace(-1, meter.paspr_db, 400)
    shares = np.maximum(meter.ccdf(levels), 1 / meter.samples)  # the peak is one sample
    ax = _axes(ax)
    ax.semilogy(levels, shares, **style)
    return _finish(ax, "sum power above its mean (dB)", "share of samples above", style)


def sum_power(
    samples: ArrayLike, samples_per_symbol: float, ax: "Axes | None" = None, **style: Any
) -> "Axes":
    """Draws the sum power of a waveform, of shape (samples, antennas), over time and relative to its mean."""
    power = np.sum(np.abs(_arguments.signal("samples", samples)) ** 2, axis=1)
    if not _arguments.real("samples_per_symbol", samples_per_symbol) > 0:
        raise _arguments.refuse("samples_per_symbol", samples_per_symbol, "above 0")
    if not power.any():
        raise ArgumentError("samples has no power")
    ax = _axes(ax)
    ax.plot(np.arange(len(power)) / samples_per_symbol, power / power.mean(), **style)
    return _finish(ax, "time (T)", "sum power over its mean", style)


def distance_profile(
    constellation: Constellation, ax: "Axes | None" = None, *, bins: int = 100, **style: Any
) -> "Axes":
    """Draws how many other points a point has at each distance, on average."""
    diameter = (
        2.0 if constellation.on_sphere else 2 * float(np.linalg.norm(constellation.points, axis=1).max())
    )
    profile = constellation.distance_profile(bins, diameter)
    ax = _axes(ax)
    ax.stairs(profile, np.linspace(0, diameter, len(profile) + 1), **style)
    return _finish(ax, "distance", f"points in a bin of {diameter / bins:.2g}", style)
