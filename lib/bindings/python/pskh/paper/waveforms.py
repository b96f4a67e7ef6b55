"""Figures 8, 9 and 10: spectra, peaks, and what they cost."""

from dataclasses import replace
from functools import cache
from math import inf

import numpy as np

from ..error_rates import OperatingPoint, peak_ebn0
from . import published
from .lab import SCHEMES, Lab, Link
from .published import Key
from .results import Curve, Deviation, Panel, Section, Series, worst

_PASPR_TOLERANCE_DB = 0.35
_PERCENT_LIMITS = -4, 4  # of an efficiency
_SHARES = 0.99, 0.999, 0.9999
_TARGET_SER = 1e-4
_DETECTORS = {"rrc": "ml", "sinc2": "dfe", "t2": "va 1", "si": "iterative 3"}


def spectra(lab: Lab) -> Section:
    """Figure 8."""
    series = []
    for color, (scheme, name) in enumerate(SCHEMES.items()):
        spectrum = lab.spectrum(Link(scheme, antennas=4, points=256))
        shown = np.abs(spectrum.frequencies) <= 1.5
        density_db = 10 * np.log10(spectrum.density[shown] * 8)  # the power per symbol is 8 times a sample's
        series.append(Series(name, Curve(spectrum.frequencies[shown], density_db), None, color))
    note = "PM 4×256, roll-off 0.25. The paper's source has no data for it; figure 10 checks the bandwidths."
    return Section("figure-8", "Figure 8: spectra", note, [Panel("", "frequency", "density_db", series)])


def peaks(lab: Lab) -> Section:
    """Figure 9."""
    # A peak grows with the length of the run, so a short run can only show one that is too high.
    limits = -inf if lab.quick else -_PASPR_TOLERANCE_DB, _PASPR_TOLERANCE_DB
    series, deviations = [], []
    for color, (scheme, name) in enumerate(SCHEMES.items()):
        paper = published.curves("9")[Key(scheme, 0, 0)]
        paspr_db = np.array([lab.paspr_db(Link(scheme, antennas=n, points=4**n)) for n in map(int, paper.x)])
        series.append(Series(name, Curve(paper.x, paspr_db), paper, color))
        candidates = [
            Deviation(
                "figure 9", name, f"PASPR, {n:.0f} antennas", ours, printed, ours - printed, "dB", *limits
            )
            for n, ours, printed in zip(paper.x, paspr_db, paper.y, strict=True)
            if n > 1
        ]
        deviations.append(worst(candidates, lab.quick))
    note = (
        f"PM with 2 bits per antenna, over {lab.effort.peak_symbols:,} symbols. A peak grows with the length "
        "of the run, and the limit is for 10,000,000. With one antenna, T/2 and SI depend on the rule for "
        "opposite points, which the paper does not give, so that point is not compared."
    )
    return Section(
        "figure-9", "Figure 9: PASPR", note, [Panel("", "antennas", "paspr_db", series)], deviations
    )


def _links(series: str) -> list[Link]:
    """Reads names such as "rrc rolloff 0 / 0.25 / 0.5"."""
    scheme, _, rolloffs = series.partition(" rolloff ")
    return [Link(scheme, rolloff=float(rolloff)) for rolloff in (rolloffs or "0.25").split("/")]


def _name(link: Link) -> str:
    return SCHEMES[link.scheme] + ("" if link.scheme == "sinc2" else f", β={link.rolloff:g}")


def _efficiencies(lab: Lab, link: Link, paper: Curve) -> tuple[list[float], list[Deviation]]:
    """Gives the efficiency at each of the paper's bandwidths. For RRC it has only B_100%."""
    modulator = lab.modulator(link)
    bits = modulator.constellation.bits
    at_edge = bits / modulator.nominal_bandwidth  # B_100% of the uncut pulse, which no measurement can find
    if link.scheme == "rrc":
        return [at_edge], []
    spectrum = lab.spectrum(link)
    measured = [spectrum.efficiency(bits, share) for share in _SHARES]
    candidates = []
    for share, ours, printed in zip(_SHARES, measured, paper.y, strict=False):
        measure, gap = f"bit/s/Hz in B_{100 * share:g}%", 100 * (ours / printed - 1)
        candidates.append(
            Deviation("figure 10", _name(link), measure, ours, printed, gap, "%", *_PERCENT_LIMITS)
        )
    return [*measured, at_edge], [worst(candidates, lab.quick)]


def efficiencies(lab: Lab) -> Section:
    """Figure 10."""

    @cache
    def required(link: Link) -> OperatingPoint:
        hear = lab.begin(f"Eb/N0 that {_name(link)} needs")
        simulation = lab.simulation(replace(link, detector=_DETECTORS[link.scheme]), coarseness=4)
        return simulation.required_ebn0(_TARGET_SER, progress=hear)

    over_paspr, over_peak, deviations = [], [], []
    for color, (key, paper) in enumerate(published.curves("10a").items()):
        links, paper_peak = _links(key.series), published.curves("10b")[key]
        points = []
        for link, printed in zip(links, paper_peak.x, strict=False):
            values, found = _efficiencies(lab, link, paper)
            paspr_db = lab.paspr_db(link)
            # Only for SI does the SER depend on the roll-off.
            point = required(link if link.scheme == "si" else Link(link.scheme))
            peak_db = peak_ebn0(point.ebn0_db, paspr_db)
            points += [(paspr_db, peak_db, value) for value in values]
            gap = Deviation("figure 10", _name(link), "Eb,max/N0", peak_db, printed, peak_db - printed, "dB")
            deviations += [*found, replace(gap, uncertainty=(point.ebn0_high_db - point.ebn0_low_db) / 2)]
        name = "RRC, β=0, 0.25, 0.5" if len(links) > 1 else _name(links[0])
        paspr, peak, efficiency = np.transpose(points)
        over_paspr.append(Series(name, Curve(paspr, efficiency), paper, color))
        over_peak.append(Series(name, Curve(peak, efficiency), paper_peak, color))
    note = (
        "PM 3×64. From the top, each column has B_99%, B_99.9%, B_99.99% and the edge of the uncut pulse's "
        "band; RRC has only the edge. Eb,max/N0 is the PASPR plus the Eb/N0 for an SER of 1e-4 on Rayleigh "
        "fading, for SI with the iterative detector to ν=3. T/2 lies to the left of the paper, as in figure "
        "4. With β=0 the PASPR depends on the length of the pulse."
    )
    panels = [
        Panel("(a) over the PASPR", "paspr_db", "bit_per_s_per_hz", over_paspr),
        Panel("(b) over the peak measure", "peak_ebn0_db", "bit_per_s_per_hz", over_peak),
    ]
    return Section("figure-10", "Figure 10: spectral efficiency", note, panels, deviations)
