"""The paper's own numbers. curves.csv holds every point that Rachinger, Müller and Huber plot."""

import csv
from collections import defaultdict
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from .results import Curve

DISTANCES = {
    ("eqpa", 64): (0.6611, 0.7282),
    ("kmc", 64): (0.8674, 0.9207),
    ("pm", 64): (0.9139, 0.9474),
    ("papsk", 64): (0.8165, 0.8165),
    ("eqpa", 512): (0.4654, 0.5350),
    ("kmc", 512): (0.5235, 0.5767),
    ("pm", 512): (0.5894, 0.6217),
    ("papsk", 512): (0.4419, 0.4419),
}
"""Table I: d_min and d_avg with 3 antennas."""

BRANCHES = {"ddfse 1": 4096, "ddfse 2": 262144, "rsse 64x4": 16384, "iterative 2": 4221, "iterative 3": 4846}
"""Table II: branches per symbol for SI with 64 points."""


class Key(NamedTuple):
    """Names a curve of a figure. The sizes are 0 where they do not apply."""

    series: str
    antennas: int
    points: int


@cache
def curves(figure: str) -> dict[Key, Curve]:
    """Gives the curves of a figure, such as "2a"."""
    points = defaultdict(list)
    for row in csv.DictReader(files(__package__).joinpath("curves.csv").read_text("utf-8").splitlines()):
        if row["figure"] == figure:
            key = Key(row["series"], int(row["antennas"] or 0), int(row["points"] or 0))
            points[key].append((float(row["x"]), float(row["y"])))
    return {key: Curve(*np.transpose(values)) for key, values in points.items()}
