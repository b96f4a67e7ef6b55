"""Figures 2, 3, 4, 6 and 7: the SER against Eb/N0."""

from dataclasses import replace
from itertools import chain
from math import inf, log10
from typing import NamedTuple

import numpy as np

from .._arguments import Reals
from . import published
from .lab import METHODS, Lab, Link
from .published import Key
from .results import Curve, Deviation, Panel, Section, Series, worst

FIGURES = {
    2: (
        "constellations",
        "RRC with ML detection. The paper averages some thousand channels, too few for the rare bad ones, so "
        "its Rayleigh curves are noisy below 1e-3. Our kMC 3×512 is a better code than the paper's (table "
        "I), so on AWGN it is only required to be no worse.",
    ),
    3: ("sinc² pulses", "PM constellations on Rayleigh fading. The curves all but coincide."),
    4: (
        "T/2 pulses",
        "PM constellations on Rayleigh fading. The paper's T/2 curves (grey) lie 1.76 dB, a factor of 1.5, "
        "to the right of what unit energy per symbol gives. They are compared with that taken off.",
    ),
    6: (
        "spherical interpolation",
        "PM constellations on Rayleigh fading; roll-off 0.25, and 4 points per symbol.",
    ),
    7: (
        "detectors for SI",
        "SI as in figure 6. The paper's RSSE is worse than its ν=1, although it keeps more states. Ours lies "
        "between ν=1 and ν=2.",
    ),
}
"""The title and the note of each."""

T2_OFFSET_DB = 10 * log10(1.5)
"""The paper's T/2 curves lie this far to the right of those for unit energy per symbol."""


class Band(NamedTuple):
    """A range of SER, and by how many dB ours may differ there. Steeper curves need less precision."""

    top: float
    bottom: float
    lowest: float
    highest: float
    coarseness: float


_AWGN = [Band(1, 1e-2, -0.1, 0.1, 0.5), Band(1e-2, 1e-4, -0.1, 0.1, 3)]
# Our kMC has much larger distances than the paper's at 512 points (table I), so it may need less Eb/N0.
_BETTER_CODE = [band._replace(lowest=-inf) for band in _AWGN]
_RAYLEIGH = [Band(1e-1, 1e-2, -0.2, 0.2, 1), Band(1e-2, 1e-3, -0.4, 0.4, 2)]
_SI = [Band(1e-1, 1e-4, -inf, 0.15, 1)]
_COARSENESS_OUTSIDE = 8


def _bands(link: Link) -> list[Band]:
    if link.fading:
        return _SI if link.scheme == "si" else _RAYLEIGH
    return _BETTER_CODE if (link.method, link.points) == ("kmc", 512) else _AWGN


def _simulate(lab: Lab, link: Link, paper: Curve) -> Curve:
    """Runs at the paper's own points, and precisely only at those in a band or next to one."""
    steep, cheap = not link.fading, link.detector in ("ml", "dfe")
    step_db = 1 if steep else lab.effort.step_db if cheap else 2
    stride = max(1, round(step_db / (paper.x[1] - paper.x[0])))
    ebn0_db, ser = paper.x[::stride], paper.y[::stride]
    before, after = np.append(1, ser[:-1]), np.append(ser[1:], 0)
    points = []
    for i in np.flatnonzero(before >= lab.effort.lowest_ser):
        near = [band.coarseness for band in _bands(link) if after[i] < band.top and before[i] > band.bottom]
        rate = lab.ser(link, float(ebn0_db[i]), min(near, default=_COARSENESS_OUTSIDE))
        if rate.value > 0:
            points.append((ebn0_db[i], *rate))
    return Curve(*np.transpose(points))


def _along(ser: Reals, values: Reals, levels: Reals) -> Reals:
    """Interpolates values along a curve, over the logarithm of its falling SER."""
    return np.asarray(np.interp(-np.log(levels), -np.log(np.minimum.accumulate(ser)), values), np.float64)


def horizontal_deviations(result: str, name: str, ours: Curve, paper: Curve, band: Band) -> list[Deviation]:
    """Compares the Eb/N0 at equal SER: at each of our points in the band, and at its ends.

    At the ends it interpolates the gap between the curves, which bends much less than either of them.
    """
    assert ours.low is not None
    assert ours.high is not None
    decibels_per_neper = 1 / np.abs(np.gradient(np.log(ours.y), ours.x))
    spreads = decibels_per_neper * (ours.high - ours.low) / (2 * ours.y)
    shared = (paper.y[-1] <= ours.y) & (ours.y <= paper.y[0])
    ser = ours.y[shared]
    gaps = ours.x[shared] - _along(paper.y, paper.x, ser)
    levels = np.unique(np.clip(ser, band.bottom, band.top))
    columns = (
        _along(paper.y, paper.x, levels),
        _along(ser, gaps, levels),
        _along(ser, spreads[shared], levels),
    )
    limits = band.lowest, band.highest
    return [
        Deviation(
            result, name, f"Eb/N0 at SER {level:.1e}", printed + gap, printed, gap, "dB", *limits, spread
        )
        for level, printed, gap, spread in zip(levels, *columns, strict=True)
    ]


def _link(figure: str, key: Key) -> tuple[Link, str]:
    link = Link(antennas=key.antennas, points=key.points, fading=figure != "2a")
    if key.series in METHODS:
        return replace(link, method=key.series), f"{METHODS[key.series]} {link.size}"
    scheme, detector = key.series.split(" ", 1)
    link = replace(link, scheme=scheme, detector=detector)
    return link, link.name


def _panel(lab: Lab, figure: str, title: str) -> tuple[Panel, list[Deviation]]:
    curves = published.curves(figure)
    colors = list(METHODS if figure.startswith("2") else dict.fromkeys(key.series for key in curves))
    series, deviations = [], []
    for key, paper in sorted(curves.items(), key=lambda item: (item[0].points, colors.index(item[0].series))):
        link, name = _link(figure, key)
        dashed = link.points != 64
        if link.scheme == "t2":
            series.append(Series(f"{name}, as printed", None, paper, color=7, dashed=dashed))
            name, paper = f"{name}, paper less 1.76 dB", Curve(paper.x - T2_OFFSET_DB, paper.y)
        ours = _simulate(lab, link, paper)
        series.append(Series(name, ours, paper, colors.index(key.series), dashed))
        for band in _bands(link):
            candidates = horizontal_deviations(f"figure {figure}", name, ours, paper, band)
            deviations.append(worst(candidates, lab.quick))
    return Panel(title, "ebn0_db", "ser", series), deviations


def section(number: int, lab: Lab) -> Section:
    """One of FIGURES."""
    title, note = FIGURES[number]
    parts = {"2a": "(a) AWGN", "2b": "(b) Rayleigh"} if number == 2 else {str(number): ""}
    panels, deviations = zip(*(_panel(lab, *part) for part in parts.items()), strict=True)
    return Section(f"figure-{number}", f"Figure {number}: {title}", note, panels, list(chain(*deviations)))
