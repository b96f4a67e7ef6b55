"""The machinery of `pskh paper`. Its agreement with the paper is checked by running it."""

import csv
from html.parser import HTMLParser
from math import inf
from pathlib import Path

import numpy as np
import pytest

import pskh
from pskh import paper
from pskh.paper import page, published
from pskh.paper.error_curves import Band, horizontal_deviations
from pskh.paper.results import Curve, Deviation, Panel, Report, Section, Series


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.files, self.text = set(), set(), ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.files |= {value for name, value in attrs if name in ("src", "href") and "://" not in value}

    def handle_data(self, data):
        self.text += data


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def falling(ebn0_db, shift_db=0.0):
    """One decade in 4 dB, with intervals of ±5 %."""
    ser = 10 ** (-(ebn0_db - shift_db) / 4)
    return Curve(ebn0_db, ser, 0.95 * ser, 1.05 * ser)


def test_a_figure_comes_with_its_picture_and_data_in_any_folder(tmp_path):
    folder = tmp_path / '=<script>"é' / "new"
    report = paper.reproduce(folder, figures=[4, 4], quick=True, threads=1)
    assert report.holds, report.text()
    written = Page(report.page)
    assert written.files == {"deviations.csv", "figure-4.csv", "figure-4.png"}
    assert {path.name for path in folder.iterdir()} == written.files | {"index.html"}
    assert "script" not in written.tags
    points = rows(folder / "figure-4.csv")
    assert {point["source"] for point in points} == {"libpskh", "paper"}
    assert all(float(p["y_low"]) < float(p["y"]) < float(p["y_high"]) for p in points if p["y_low"])
    assert len(rows(folder / "deviations.csv")) == len(report.deviations) == 8


def test_an_unknown_figure_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(pskh.ArgumentError, match=r"figure is 5; .* 1, 2, 3, 4, 6"):
        paper.reproduce(tmp_path / "report", figures=[1, 5])
    assert not list(tmp_path.iterdir())


def test_names_stay_text(tmp_path):
    name = '=<b>a, "b" & $c</b>'
    deviation = Deviation("figure 0", name, "gap", 2, 1, 1, "dB", -0.5, 0.5)
    curve = falling(np.arange(3.0))
    panel = Panel("", "ebn0_db", "ser", [Series(name, curve, curve, 0)])
    section = Section("figure-0", name, name, [panel], [deviation])
    report = Report(tmp_path / "index.html", [section], quick=False)
    page.write_section(tmp_path, section)
    page.write_report(report)
    written = Page(report.page)
    assert "b" not in written.tags
    assert written.text.count(name) == 3
    assert {row["series"] for file in tmp_path.glob("*.csv") for row in rows(file)} == {"'" + name}


def test_the_distance_between_curves_is_taken_at_equal_ser_over_the_whole_band():
    ours, theirs = falling(np.arange(0, 20, 2.0), 0.3), falling(np.arange(0.5, 20))
    found = horizontal_deviations("", "", ours, theirs, Band(1e-1, 1e-3, -0.2, 0.2, 1))
    assert [deviation.paper for deviation in found] == pytest.approx([12, 11.7, 9.7, 7.7, 5.7, 4])
    assert all(deviation.deviation == pytest.approx(0.3) for deviation in found)
    assert all(deviation.uncertainty == pytest.approx(0.05 * 4 / np.log(10)) for deviation in found)


@pytest.mark.parametrize(
    ("value", "limits", "full", "quick"),
    [
        (0.1, (-0.2, 0.2), True, True),
        (-0.3, (-0.2, 0.2), False, True),
        (0.4, (-0.2, 0.2), False, False),
        (-3, (-inf, 0.15), True, True),
        (np.nan, (-0.2, 0.2), False, False),
        (9, (-inf, inf), None, None),
    ],
)
def test_only_a_quick_run_is_allowed_its_statistical_error(value, limits, full, quick):
    section = Section("", "", "", deviations=[Deviation("", "", "", 0, 0, value, "dB", *limits, 0.1)])
    for is_quick, expected in (False, full), (True, quick):
        report = Report(Path("index.html"), [section], is_quick)
        assert report.deviations[0]["holds"] is expected
        assert report.holds == (expected is not False)
        assert ("FAILS" in report.text()) == (expected is False)


def test_the_published_curves_are_all_there():
    counts = {"1": 9, "2a": 8, "2b": 8, "3": 6, "4": 4, "6": 4, "7": 5, "9": 4, "10a": 8, "10b": 8}
    assert {figure: len(published.curves(figure)) for figure in counts} == counts
