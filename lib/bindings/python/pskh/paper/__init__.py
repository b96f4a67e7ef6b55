"""Computes the tables and figures of the paper that introduced PSKH, and compares them with it.

C. Rachinger, R. R. Müller and J. B. Huber, "Phase Shift Keying on the Hypersphere: Peak Power-Efficient MIMO
Communications", arXiv:1611.01009.
"""

from collections.abc import Callable, Sequence
from functools import partial
from os import PathLike
from pathlib import Path

from tqdm.auto import tqdm

from .. import _arguments
from . import capacity, error_curves, page, tables, waveforms
from .lab import Lab
from .results import Report, Section

__all__ = ["FIGURES", "Report", "reproduce"]

_TABLES = [tables.distances, tables.branches]
_FIGURES: dict[int, Callable[[Lab], Section]] = {
    1: capacity.capacities,
    **{number: partial(error_curves.section, number) for number in error_curves.FIGURES},
    8: waveforms.spectra,
    9: waveforms.peaks,
    10: waveforms.efficiencies,
}

FIGURES = tuple(_FIGURES)
"""The numbers of the figures. Figure 5 is a block diagram."""


def reproduce(
    directory: str | PathLike[str],
    *,
    figures: Sequence[int] | None = None,
    quick: bool = False,
    threads: int = 0,
    progress: bool = False,
) -> Report:
    """Writes index.html, its pictures and the data as CSV into `directory`, which is made if need be.

    `figures` selects some of FIGURES; by default it computes them all and both tables. `quick` shortens the
    runs, and widens each limit by their statistical error. `threads` is 0 for one on each CPU.
    """
    for figure in figures or ():
        if figure not in _FIGURES:
            raise _arguments.refuse("figure", figure, f"one of {', '.join(map(str, FIGURES))}")
    parts = [_FIGURES[n] for n in sorted(set(figures))] if figures else [*_TABLES, *_FIGURES.values()]
    folder = Path(directory)
    folder.mkdir(parents=True, exist_ok=True)
    sections = []
    with tqdm(parts, desc="paper", unit="part", disable=not progress, leave=False) as bar:
        lab = Lab(quick, threads, bar.set_postfix_str)
        for part in bar:
            sections.append(part(lab))
            page.write_section(folder, sections[-1])
    report = Report(folder / "index.html", sections, quick)
    page.write_report(report)
    return report
