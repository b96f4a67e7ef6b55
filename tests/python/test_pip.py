"""The three ways to install the package, each into a new environment outside the checkout."""

import sys

import pytest

from project import ROOT, run, samples

CLEAN = {"PYTHONPATH": "", "LD_LIBRARY_PATH": ""}


@pytest.mark.slow
@pytest.mark.parametrize("way", ["folder", "git", "wheel"])
def test_pip_installs_a_package_that_works(tmp_path, way):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    pip, python, pskh = (tmp_path / "venv" / "bin" / name for name in ("pip", "python", "pskh"))
    source = f"git+{ROOT.as_uri()}" if way == "git" else ROOT
    if way == "wheel":
        run(pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT, **CLEAN)
        (source,) = tmp_path.glob("pskh-*.whl")
    run(pip, "install", "--no-compile", source, **CLEAN)

    program = next(code for _, language, code in samples(ROOT / "docs" / "python.md") if language == "python")
    assert "BER" in run(python, "-c", program, cwd=tmp_path, **CLEAN)
    assert "works" in run(python, ROOT / "tests/install/smoke.py", cwd=tmp_path, **CLEAN)
    assert "0.8165" in run(pskh, "inspect", "papsk:3x64", cwd=tmp_path, **CLEAN)
    run(pskh, "paper", "-o", "report", "--quick", "--figure", "1", cwd=tmp_path, **CLEAN)
    assert list(tmp_path.glob("report/*.html"))
