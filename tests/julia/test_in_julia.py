"""Runs the Julia package's own tests on an installed library."""

import pytest

from project import JULIA_PACKAGE, run_julia

pytestmark = pytest.mark.julia


# Only the optimiser frees objects early, which shows a pointer that outlives its array.
@pytest.mark.parametrize("level", [0, pytest.param(2, marks=pytest.mark.slow)])
def test_the_package_passes_its_tests(level, installed, tmp_path):
    tests = JULIA_PACKAGE / "test" / "runtests.jl"
    summaries = run_julia(f"--optimize={level}", tests, cwd=tmp_path, **installed)
    assert "threads share one handle" in summaries
    assert "the package reaches every C function" in summaries
