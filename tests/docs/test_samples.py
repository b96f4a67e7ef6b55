"""Runs the code samples of the README and the manual, and follows their links."""

import re

import pytest

import manual
from project import PAGES, ROOT

NUMBER = re.compile(r"\d+(?:\.\d+)?")
PROGRAMS = [
    pytest.param(language, code, id=place, marks=[pytest.mark.julia] if language == "julia" else [])
    for place, language, code in manual.programs(PAGES)
    if place != manual.TUTORIAL
]


@pytest.mark.parametrize(("language", "code"), PROGRAMS)
def test_sample_runs(language, code, tmp_path, installed):
    manual.run_program(language, code, tmp_path, installed)


def test_the_tutorial_runs_as_one_script_and_prints_what_it_shows(tmp_path, installed):
    script, shown = (manual.joined(ROOT / "docs" / manual.TUTORIAL, wanted) for wanted in ("python", "text"))
    printed = manual.run_program("python", script, tmp_path, installed)

    assert NUMBER.split(printed) == NUMBER.split(shown)
    # Another kernel set rounds differently, which may move a last digit.
    for ours, theirs in zip(NUMBER.findall(printed), NUMBER.findall(shown), strict=True):
        last_digit = 10.0 ** -len(theirs.partition(".")[2])
        assert float(ours) == pytest.approx(float(theirs), abs=1.5 * last_digit)
    assert {path.name for path in tmp_path.glob("*.png")} == {"power.png", "curve.png"}


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_manual_stays_short():
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in PAGES) <= 30_000
