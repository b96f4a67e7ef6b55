"""Plots with Matplotlib.

Each function draws on the axes `ax`, or on those of a new figure, and returns them. Further keywords, such as
`label` and `color`, go to the curve. A label brings a legend.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from .constellation import Constellation
from .error_rates import ErrorRates
from .errors import ArgumentError
from .meters import Meter, Spectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["ccdf", "distance_profile", "error_rates", "spectrum", "sum_power"]

_SPECTRUM_FLOOR_DB = -100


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


def error_rates(
    rates: Iterable[ErrorRates],
    ax: "Axes | None" = None,
    *,
    rate: Literal["ser", "ber", "bler"] = "ser",
    against: Literal["ebn0_db", "snr_db"] = "ebn0_db",
    **style: Any,
) -> "Axes":
    """Draws a rate against Eb/N0 or SNR, with 95 % intervals. A triangle bounds a run without errors."""
    ylabel = _arguments.choice("rate", rate, {"ser": "symbol", "ber": "bit", "bler": "block"}) + " error rate"
    xlabel = _arguments.choice("against", against, {"ebn0_db": "$E_b/N_0$ (dB)", "snr_db": "SNR (dB)"})
    fields = against, rate, f"{rate}_low", f"{rate}_high"
    rows = sorted([getattr(result, name) for name in fields] for result in rates)
    level, value, low, high = np.reshape(rows, (-1, len(fields))).T
    seen = value > 0
    ax = _axes(ax)
    bars = np.stack([value - low, high - value])[:, seen]
    curve = ax.errorbar(level[seen], value[seen], bars, **{"marker": ".", "capsize": 3, **style})
    if not seen.all():
        label = f"{style['label']}: bound, no errors" if style.get("label") else None
        color = curve.lines[0].get_color()
        ax.plot(level[~seen], high[~seen], "v", color=color, fillstyle="none", label=label)
    ax.set_yscale("log")
    return _finish(ax, xlabel, ylabel, style)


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
