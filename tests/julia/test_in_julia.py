"""Runs the Julia package's own tests, and the manual's Julia samples, on an installed library."""

import pytest

from project import JULIA_PACKAGE, PAGES, run_julia, samples

pytestmark = pytest.mark.julia

SAMPLES = {
    f"{page.name}:{line}": code
    for page in PAGES
    for line, language, code in samples(page)
    if language == "julia"
}


def test_the_package_passes_its_tests(installed, tmp_path):
    summaries = run_julia(JULIA_PACKAGE / "test" / "runtests.jl", cwd=tmp_path, **installed)
    assert "threads share one handle" in summaries


@pytest.mark.parametrize("name", SAMPLES)
def test_sample_runs(name, installed, tmp_path):
    (tmp_path / "sample.jl").write_text(SAMPLES[name], encoding="utf-8")
    # Most of a sample runs once, so compiling it would not pay. Its workers find the package by the variable.
    run_julia("--compile=min", "sample.jl", cwd=tmp_path, JULIA_PROJECT=JULIA_PACKAGE, **installed)
