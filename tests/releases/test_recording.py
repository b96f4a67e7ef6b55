"""What `./dev record` would store today opens, and the stored samples do not depend on the kernel set."""

import sys
from pathlib import Path

import pytest

from project import ROOT, run
from releases import record

pytestmark = pytest.mark.slow

CHECK_FILES = (sys.executable, "-m", "pytest", "-q", Path(__file__).with_name("test_released_files.py"))


def test_fresh_samples_serve(tmp_path):
    record.record(tmp_path)
    run(*CHECK_FILES, cwd=ROOT, PSKH_SAMPLES=tmp_path)


def test_stored_samples_serve_on_other_kernels():
    run(*CHECK_FILES, cwd=ROOT, PSKH_KERNELS="portable")
