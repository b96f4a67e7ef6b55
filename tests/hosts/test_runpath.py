"""Where the built library looks for its dependencies."""

import re
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from project import BUILD, ROOT, run

CLEAN = {"PYTHONPATH": "", "LD_LIBRARY_PATH": ""}


@pytest.fixture
def outside(tmp_path):
    """A copy of libLBFGS, in a folder that the loader does not know."""
    found = Path(re.search(r"PSKH_LBFGS_LIBRARY:FILEPATH=(.*)", (BUILD / "CMakeCache.txt").read_text())[1])
    (tmp_path / "outside").mkdir()
    for library in found.parent.glob("liblbfgs.so*"):
        shutil.copy(library, tmp_path / "outside")
    return tmp_path / "outside" / found.name


def runpath(library):
    entry = re.search(r"\((?:RUNPATH|RPATH)\).*\[(.*)\]", run("readelf", "--dynamic", library))
    return entry[1].split(":") if entry else []


def check_folders(folders, outside):
    assert str(outside.parent) in folders
    assert all(Path(folder).is_absolute() and any(Path(folder).glob("lib*.so")) for folder in folders)
    assert not any(any(Path(folder).glob("libpskh.so")) for folder in folders)


def check_library(library, outside):
    check_folders(runpath(library), outside)
    assert f"=> {outside}" in run("ldd", library, **CLEAN)


def test_the_linker_gets_the_folders_of_the_dependencies_and_no_others(tmp_path, outside):
    build = tmp_path / "build"
    options = "-DPSKH_BUILD_TESTS=OFF", "-DPSKH_BUILD_EXAMPLES=OFF", f"-DPSKH_LBFGS_LIBRARY={outside}"
    run("cmake", "-S", ROOT, "-B", build, "-G", "Ninja", *options)
    (folders,) = re.findall(r"-rpath,(\S*)", run("ninja", "-C", build, "-t", "commands", "pskh"))
    check_folders(folders.split(":"), outside)


@pytest.mark.slow
def test_a_wheel_and_an_installed_library_find_libraries_outside_the_system(tmp_path, outside):
    build = tmp_path / "build"
    settings = f"build-dir={build}", "cmake.build-type=Debug", f"cmake.define.PSKH_LBFGS_LIBRARY={outside}"
    options = [f"--config-settings={setting}" for setting in settings]
    run(
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--no-deps",
        "--wheel-dir",
        tmp_path,
        *options,
        ROOT,
        PYTHONPATH="",
    )
    run("cmake", "--install", build, "--prefix", tmp_path / "prefix")
    with zipfile.ZipFile(next(tmp_path.glob("pskh-*.whl"))) as wheel:
        wheel.extractall(tmp_path / "wheel")
    shutil.rmtree(build)

    check_library(tmp_path / "wheel" / "pskh" / "libpskh.so", outside)
    check_library(next((tmp_path / "prefix").rglob("libpskh.so")), outside)
    assert runpath(tmp_path / "wheel" / "pskh" / "librelay.so") == []
