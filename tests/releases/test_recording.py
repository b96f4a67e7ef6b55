"""What is stored of a release is true to its build, and what it records here and now is honoured too."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from install import abi
from project import BUILD, JULIA_PACKAGE, ROOT, run, run_julia
from releases import record, stored

pytestmark = [pytest.mark.slow, pytest.mark.julia]

HERE = Path(__file__).parent
CHECK_FILES = ("-m", "pytest", "-q", HERE / "test_released_files.py")
CHECK_FIELDS = (f"{HERE}/test_released_names.py::test_the_command_keeps_its_fields",)


@pytest.fixture(scope="session")
def fresh(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fresh")
    record.record(release, folder)
    return folder


def test_the_stored_names_are_those_of_the_build(release, fresh):
    for file in {"python.json", "flags.json", "catalog.json", "julia.txt"} & set(os.listdir(fresh)):
        assert (stored.folder_of(release.name) / file).read_bytes() == (fresh / file).read_bytes()


def test_the_stored_abi_is_that_of_the_build(release, fresh):
    run(*abi.ABIDIFF, stored.folder_of(release.name) / "libpskh.abi", fresh / "libpskh.abi")


def test_no_sample_is_missing(release, fresh):
    for file in fresh.glob("*.json"):
        assert stored.read(stored.folder_of(release.name) / file.name).keys() == stored.read(file).keys()


def test_the_build_agrees_with_its_stored_samples(release):
    assert release.python("-m", "pskh", "--version").startswith(f"pskh {release.name}.")
    its_own = ("-k", "not outdated")  # to itself, none of its files is
    release.python(
        *CHECK_FILES, *CHECK_FIELDS, *its_own, cwd=ROOT, PSKH_SAMPLES=stored.folder_of(release.name)
    )


def test_fresh_samples_serve_today(fresh):
    run(sys.executable, *CHECK_FILES, *CHECK_FIELDS, cwd=ROOT, PSKH_SAMPLES=fresh)


def test_stored_samples_serve_on_other_kernels():
    run(sys.executable, *CHECK_FILES, *CHECK_FIELDS, cwd=ROOT, PSKH_KERNELS="portable")


def test_a_changed_julia_package_is_noticed(tmp_path):
    package = shutil.copytree(JULIA_PACKAGE, tmp_path / "julia")
    for source in (package / "src" / "detector.jl", package / "src" / "modulator.jl"):
        changed = source.read_text("utf-8").replace("neighbors", "neighbours")
        changed = changed.replace("memory = 1", "memory = 2").replace("\nsinc2(", "\nsinc_squared(")
        source.write_text(changed, "utf-8")
    claims = stored.folder_of("1.0") / "julia.txt"
    broken = run_julia(record.JULIA_NAMES, claims, package=package, PSKH_LIBRARY=BUILD / "lib" / "libpskh.so")
    for lost in ("(:neighbors,)", "ddfse memory=1", "hasmethod(PSKH.sinc2"):
        assert lost in broken
