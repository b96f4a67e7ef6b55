"""Writes the HTML page, and the data as CSV. Every text is escaped for the one and quoted for the other."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from html import escape
from importlib.resources import files
from itertools import repeat
from pathlib import Path
from string import Template

from .._files.spreadsheet import defused
from .._library import kernels, version
from .drawing import draw
from .results import COLUMNS, Deviation, Report, Section

_CURVE_COLUMNS = "panel", "series", "source", "x_name", "x", "y_name", "y", "y_low", "y_high"


def _write_csv(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        writer.writerow(header)
        writer.writerows([_cell(value) for value in row] for row in rows)


def _cell(value: object) -> object:
    return float(f"{value:.7g}") if isinstance(value, float) else defused(value)


def _points(section: Section) -> Iterator[Sequence[object]]:
    for panel in section.panels:
        for series in panel.series:
            for source, curve in ("libpskh", series.ours), ("paper", series.paper):
                if curve is None:
                    continue
                bounds = [repeat(None) if bound is None else bound for bound in (curve.low, curve.high)]
                for x, y, low, high in zip(curve.x, curve.y, *bounds, strict=False):
                    yield panel.title, series.name, source, panel.x_name, x, panel.y_name, y, low, high


def write_section(folder: Path, section: Section) -> None:
    """Writes a figure's picture and points, or a table's entries."""
    path = folder / f"{section.name}.csv"
    if section.panels:
        _write_csv(path, _CURVE_COLUMNS, _points(section))
        draw(section, path.with_suffix(".png"))
    else:
        rows = [(entry.series, entry.measure, entry.ours, entry.paper) for entry in section.deviations]
        _write_csv(path, ("series", "measure", "libpskh", "paper"), rows)


def _table(deviations: Sequence[Deviation], quick: bool) -> str:
    def cells(tag: str, texts: Iterable[str]) -> str:
        return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

    rows = [f"<tr>{cells('th', COLUMNS)}</tr>"]
    for deviation in deviations:
        mark = ' class="fails"' if deviation.holds(quick) is False else ""
        rows.append(f"<tr{mark}>{cells('td', deviation.cells(quick))}</tr>")
    return "\n".join(["<table>", *rows, "</table>"])


def _section(section: Section, quick: bool) -> str:
    name, title = escape(section.name), escape(section.title)
    parts = [f'<h2 id="{name}">{title}</h2>', f'<p>{escape(section.note)} <a href="{name}.csv">Data</a>.</p>']
    if section.panels:
        parts.append(f'<img src="{name}.png" alt="{title}">')
    if section.deviations:
        parts.append(_table(section.deviations, quick))
    return "\n".join(parts)


def write_report(report: Report) -> None:
    """Writes the page, and the deviations of all its sections."""
    header = [*(field.name for field in fields(Deviation)), "holds"]
    _write_csv(report.page.with_name("deviations.csv"), header, (row.values() for row in report.deviations))
    page = Template(files(__package__).joinpath("page.html").read_text("utf-8")).substitute(
        version=escape(version()),
        kernels=escape(kernels()),
        summary=escape(report.summary()),
        sections="\n".join(_section(section, report.quick) for section in report.sections),
    )
    report.page.write_text(page, encoding="utf-8")
