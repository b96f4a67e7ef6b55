"""Runs the Julia package's own tests, and the manual's Julia samples, on an installed library."""

import pytest
from julia_source import SAMPLES

from project import JULIA_PACKAGE, run_julia

pytestmark = pytest.mark.julia


# Only the optimiser frees objects early, which shows a pointer that outlives its array.
@pytest.mark.parametrize("level", [0, pytest.param(2, marks=pytest.mark.slow)])
def test_the_package_passes_its_tests(level, installed, tmp_path):
    tests = JULIA_PACKAGE / "test" / "runtests.jl"
    summaries = run_julia(f"--optimize={level}", tests, cwd=tmp_path, **installed)
    assert "threads share one handle" in summaries
    assert "the package reaches every C function" in summaries


@pytest.mark.parametrize("name", SAMPLES)
def test_sample_runs(name, installed, tmp_path):
    (tmp_path / "sample.jl").write_text(SAMPLES[name], encoding="utf-8")
    # Most of a sample runs once, so compiling it would not pay. Its workers find the package by the variable.
    run_julia("--compile=min", "sample.jl", cwd=tmp_path, JULIA_PROJECT=JULIA_PACKAGE, **installed)
