"""Figures 2, 3, 4, 6 and 7: the SER against Eb/N0."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, log10
from typing import NamedTuple

import numpy as np

from .._arguments import Reals
from . import published
from .lab import DETECTORS, METHODS, SCHEMES, Lab, Link
from .published import Key
from .results import Curve, Deviation, Panel, Section, Series

T2_OFFSET_DB = 10 * log10(1.5)
"""The paper's T/2 curves lie this far to the right of those for unit energy per symbol."""


class Band(NamedTuple):
    """A range of SER, and by how many dB ours may differ there. Steeper curves need less precision."""

    top: float
    bottom: float
    lowest: float
    highest: float
    coarseness: float


_AWGN = [Band(1, 1e-4, -0.1, 0.1, 3)]
_RAYLEIGH = [Band(1e-1, 1e-2, -0.2, 0.2, 1), Band(1e-2, 1e-3, -0.4, 0.4, 2)]
_SI = [Band(1e-1, 1e-4, -inf, 0.15, 2)]
_COARSENESS_OUTSIDE = 8


def _bands(link: Link) -> list[Band]:
    return _SI if link.scheme == "si" else _RAYLEIGH if link.fading else _AWGN


def _simulate(lab: Lab, link: Link, paper: Curve) -> Curve:
    """Runs at the paper's own points, and precisely only at those in a band or next to one."""
    stride = max(1, round(lab.effort.step_db / (paper.x[1] - paper.x[0])))
    ebn0_db, ser = paper.x[::stride], paper.y[::stride]
    before, after = np.append(1, ser[:-1]), np.append(ser[1:], 0)
    rates = []
    for i in np.flatnonzero(before >= lab.effort.lowest_ser):
        near = [band.coarseness for band in _bands(link) if after[i] < band.top and before[i] > band.bottom]
        rates.append(lab.error_rates(link, float(ebn0_db[i]), min(near, default=_COARSENESS_OUTSIDE)))
    return Curve(*np.transpose([(r.ebn0_db, r.ser, r.ser_low, r.ser_high) for r in rates if r.ser > 0]))


def _along(ser: Reals, values: Reals, levels: Reals) -> Reals:
    """Interpolates values along a curve, over the logarithm of its falling SER."""
    return np.asarray(np.interp(-np.log(levels), -np.log(np.minimum.accumulate(ser)), values), np.float64)


def horizontal_deviations(result: str, name: str, ours: Curve, paper: Curve, band: Band) -> list[Deviation]:
    """Compares the Eb/N0 at equal SER: at each of our points in the band, and at its ends."""
    assert ours.low is not None
    assert ours.high is not None
    top, bottom = min(band.top, ours.y[0], paper.y[0]), max(band.bottom, ours.y[-1], paper.y[-1])
    levels = np.unique(np.clip(ours.y, bottom, top))
    decibels_per_neper = 1 / np.abs(np.gradient(np.log(ours.y), ours.x))
    spread = _along(ours.y, decibels_per_neper * (ours.high - ours.low) / (2 * ours.y), levels)
    return [
        Deviation(
            result,
            name,
            f"Eb/N0 at SER {level:.1e}",
            x,
            printed,
            x - printed,
            "dB",
            band.lowest,
            band.highest,
            error,
        )
        for level, x, printed, error in zip(
            levels, _along(ours.y, ours.x, levels), _along(paper.y, paper.x, levels), spread, strict=True
        )
    ]


def _link(figure: str, key: Key) -> tuple[Link, str]:
    link = Link(antennas=key.antennas, points=key.points, fading=figure != "2a")
    if key.series in METHODS:
        return replace(link, method=key.series), METHODS[key.series]
    scheme, detector = key.series.split(" ", 1)
    return replace(link, scheme=scheme, detector=detector), f"{SCHEMES[scheme]}, {DETECTORS[detector]}"


def _panel(lab: Lab, figure: str, title: str) -> tuple[Panel, list[Deviation]]:
    curves = published.curves(figure)
    colors = list(METHODS if figure.startswith("2") else dict.fromkeys(key.series for key in curves))
    series, deviations = [], []
    for key, paper in sorted(curves.items(), key=lambda item: (item[0].points, colors.index(item[0].series))):
        link, name = _link(figure, key)
        name, dashed = f"{name}, {link.size}", link.points != 64
        if link.scheme == "t2":
            series.append(Series(f"{name}, as printed", None, paper, color=7, dashed=dashed))
            name, paper = f"{name}, paper less 1.76 dB", Curve(paper.x - T2_OFFSET_DB, paper.y)
        ours = _simulate(lab, link, paper)
        series.append(Series(name, ours, paper, colors.index(key.series), dashed))
        for band in _bands(link):
            candidates = horizontal_deviations(f"figure {figure}", name, ours, paper, band)
            deviations.append(max(candidates, key=lambda deviation: deviation.excess(lab.quick)))
    return Panel(title, "ebn0_db", "ser", series), deviations


def _section(
    lab: Lab, number: int, title: str, note: str, parts: Sequence[tuple[str, str]] = (("", ""),)
) -> Section:
    panels = [_panel(lab, f"{number}{letter}", subtitle) for letter, subtitle in parts]
    deviations = [deviation for _, found in panels for deviation in found]
    return Section(
        f"figure-{number}", f"Figure {number}: {title}", note, [panel for panel, _ in panels], deviations
    )


def constellations(lab: Lab) -> Section:
    """Figure 2."""
    note = (
        "RRC with ML detection. The paper averages some thousand channels, too few for the rare bad ones, so "
        "its Rayleigh curves are noisy below 1e-3."
    )
    return _section(lab, 2, "constellations", note, [("a", "(a) AWGN"), ("b", "(b) Rayleigh")])


def sinc2(lab: Lab) -> Section:
    """Figure 3."""
    return _section(
        lab, 3, "sinc² pulses", "PM constellations on Rayleigh fading. The curves all but coincide."
    )


def t2(lab: Lab) -> Section:
    """Figure 4."""
    note = (
        "PM constellations on Rayleigh fading. The paper's T/2 curves (grey) lie 1.76 dB, a factor of 1.5, to "
        "the right of what unit energy per symbol gives. They are compared with that taken off."
    )
    return _section(lab, 4, "T/2 pulses", note)


def si(lab: Lab) -> Section:
    """Figure 6."""
    note = "PM constellations on Rayleigh fading; roll-off 0.25, and 4 points per symbol."
    return _section(lab, 6, "spherical interpolation", note)


def si_detectors(lab: Lab) -> Section:
    """Figure 7."""
    note = (
        "SI as in figure 6. The paper's RSSE is worse than its ν=1, although it keeps more states. Ours lies "
        "between ν=1 and ν=2."
    )
    return _section(lab, 7, "detectors for SI", note)
