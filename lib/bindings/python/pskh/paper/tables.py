"""Tables I and II."""

from math import inf

from . import published
from .lab import DETECTORS, METHODS, Lab, Link
from .results import Deviation, Section

# A design from random starts cannot repeat the paper's digits, but it has to be about as good.
_LEAST_D_MIN = {("pm", 64): 0.905, ("pm", 512): 0.58, ("kmc", 64): 0.84, ("kmc", 512): 0.51}
_FOUR_DECIMALS = 5e-5


def distances(lab: Lab) -> Section:
    """Table I."""
    deviations = []
    for (method, points), printed in published.DISTANCES.items():
        designed = lab.constellation(method, 3, points)
        for measure, paper in zip(("d_min", "d_avg"), printed, strict=True):
            ours = getattr(designed, measure)
            limits = -_FOUR_DECIMALS, _FOUR_DECIMALS
            if (method, points) in _LEAST_D_MIN:
                limits = round(_LEAST_D_MIN[method, points] - paper, 4) if measure == "d_min" else -inf, inf
            name = f"{METHODS[method]} 3×{points}"
            deviations.append(Deviation("table I", name, measure, ours, paper, ours - paper, "", *limits))
    note = (
        "d_avg is the mean distance from a point to its nearest neighbour. PA-PSK and EQPA are constructions "
        "and must agree to four decimals. PM and kMC start from random points."
    )
    return Section("table-1", "Table I: distances", note, deviations=deviations)


def branches(lab: Lab) -> Section:
    """Table II."""
    deviations = []
    for detector, paper in published.BRANCHES.items():
        ours = lab.detector(Link("si", detector)).branches_per_symbol
        deviations.append(
            Deviation("table II", DETECTORS[detector], "branches", ours, paper, ours - paper, "", 0, 0)
        )
    note = (
        "Branches per symbol for SI with 64 points. The paper's Viterbi detector has feedback: it is DDFSE."
    )
    return Section("table-2", "Table II: complexity", note, deviations=deviations)
