"""Runs the code samples of the README and the manual, and follows their links."""

import re
import sys

import pytest

from project import PAGES, ROOT, run, samples

TUTORIAL = ROOT / "docs" / "tutorial.md"
NUMBER = re.compile(r"\d+(?:\.\d+)?")


def each(wanted, start=""):
    cases = [
        pytest.param(code, id=f"{page.name}:{line}")
        for page in PAGES
        if page != TUTORIAL
        for line, language, code in samples(page)
        if language == wanted and code.startswith(start)
    ]
    return pytest.mark.parametrize("code", cases)


@each("c")
def test_c_sample_compiles_without_warnings_and_runs(code, tmp_path, installed):
    (tmp_path / "sample.c").write_text(code, encoding="utf-8")
    flags = run("pkg-config", "--cflags", "--libs", "pskh", **installed).split()
    run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", "sample.c", *flags, "-lm", cwd=tmp_path)
    run("./a.out", cwd=tmp_path, **installed)


@each("python")
def test_python_sample_runs(code, tmp_path):
    (tmp_path / "sample.py").write_text(code, encoding="utf-8")
    run(sys.executable, "sample.py", cwd=tmp_path, MPLBACKEND="Agg")


def test_the_tutorial_runs_as_one_script_and_prints_what_it_shows(tmp_path):
    script, shown = (
        "".join(code for _, language, code in samples(TUTORIAL) if language == wanted)
        for wanted in ("python", "text")
    )
    (tmp_path / "tutorial.py").write_text(script, encoding="utf-8")
    printed = run(sys.executable, "tutorial.py", cwd=tmp_path, MPLBACKEND="Agg")

    assert NUMBER.split(printed) == NUMBER.split(shown)
    # Another kernel set rounds differently, which may move a last digit.
    for ours, theirs in zip(NUMBER.findall(printed), NUMBER.findall(shown), strict=True):
        last_digit = 10.0 ** -len(theirs.partition(".")[2])
        assert float(ours) == pytest.approx(float(theirs), abs=1.5 * last_digit)
    assert {path.name for path in tmp_path.glob("*.png")} == {"power.png", "curve.png"}


@each("sh", start="pskh ")
def test_command_sample_runs(code, tmp_path):
    run("bash", "-e", "-o", "pipefail", "-c", code, cwd=tmp_path)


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
