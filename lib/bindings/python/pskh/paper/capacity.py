"""Figure 1."""

import numpy as np

from ..channel import Channel
from ..information import InformationRate, capacity, gaussian_capacity
from . import published
from .lab import METHODS, Lab
from .published import Key
from .results import Curve, Deviation, Panel, Section, Series, worst

_LIMITS = -0.05, 0.05
_GRID_DB = np.append([-15, -9, -5], np.arange(-2.0, 20.5))


def _rate(lab: Lab, key: Key, esn0_db: float) -> InformationRate:
    channel, n0 = Channel.awgn(key.antennas), 10 ** (-esn0_db / 10)
    if key.series not in METHODS:
        return gaussian_capacity(channel, n0)
    return capacity(lab.constellation(*key), channel, n0, lab.effort.capacity_samples)


def _compare(lab: Lab, key: Key, paper: Curve) -> tuple[Series, Deviation]:
    name = f"{METHODS[key.series]} 3×{key.points}" if key.points else "Gaussian input"
    lab.announce(f"capacity of {name}")
    printed = paper.y[paper.y > 0]
    printed_db = np.round(paper.x[paper.y > 0] + 10 * np.log10(printed), 2)
    esn0_db = np.union1d(printed_db, _GRID_DB)
    bits, error = np.transpose([_rate(lab, key, value) for value in esn0_db])
    spread = 1.96 * error
    deviations = []
    for i, value in zip(np.searchsorted(esn0_db, printed_db), printed, strict=True):
        measure, gap = f"bits at Es/N0 {esn0_db[i]:.0f} dB", bits[i] - value
        deviations.append(
            Deviation("figure 1", name, measure, bits[i], value, gap, "bit", *_LIMITS, spread[i])
        )
    ours = Curve(esn0_db - 10 * np.log10(bits), bits, bits - spread, bits + spread)
    color = [*METHODS, key.series].index(key.series)
    return Series(name, ours, paper, color, key.points == 512), worst(deviations, lab.quick)


def capacities(lab: Lab) -> Section:
    """Figure 1."""
    series, deviations = zip(*(_compare(lab, *item) for item in published.curves("1").items()), strict=True)
    note = "Three antennas on AWGN. Each of the paper's points is compared with ours at the same Es/N0."
    return Section("figure-1", "Figure 1: capacity", note, [Panel("", "ebn0_db", "bits", series)], deviations)
