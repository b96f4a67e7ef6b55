"""Runs the code samples of the README and the manual, and follows their links."""

import re
import sys

import pytest

from project import PAGES, run, samples


def each(wanted, start=""):
    cases = [
        pytest.param(code, id=f"{page.name}:{line}")
        for page in PAGES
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
