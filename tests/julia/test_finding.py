"""The package finds the library by itself, and says how to get one."""

import json
import os
import shutil
import sys

import pytest

from project import JULIA_PACKAGE, run, run_julia

pytestmark = pytest.mark.julia

PLACES = ["pkg-config", "conda", "python", "checkout"]
# Starting Julia is slow, so one run tries every environment. The copy of the file has no checkout around it
# but the test's own.
PROGRAM = """
using Libdl
include(ARGS[1])
for line in eachline(ARGS[2])
    settings = [Pair(split(setting, '=')...) for setting in split(line, '\\t'; keepempty = false)]
    outcome = try
        withenv(find_library, settings...)
    catch thrown
        sprint(showerror, thrown)
    end
    println(repr(outcome))
    endswith(outcome, "release/lib/libpskh.so.1") && rm(outcome)
end
"""


def library_of_version(path, version):
    """Builds a library that has only a version, and no name that would let the loader find it again."""
    path.parent.mkdir(parents=True, exist_ok=True)
    source = path.with_name("version.c")
    source.write_text(f'const char *pskh_version(void) {{ return "{version}"; }}\n', "utf-8")
    run("cc", "-shared", "-fPIC", source, "-o", path)
    return str(path)


@pytest.fixture(scope="module")
def searches(tmp_path_factory):
    """Gives the library in each place, and what the search gives in each environment."""
    root = tmp_path_factory.mktemp("places")
    package = shutil.copytree(JULIA_PACKAGE, root / "lib" / "bindings" / "julia")
    files = {
        "chosen": library_of_version(root / "chosen" / "any.so", "1.99.0"),
        "pkg-config": library_of_version(root / "prefix" / "libpskh.so.1", "1.99.0"),
        "conda": library_of_version(root / "conda" / "lib" / "libpskh.so.1", "1.99.0"),
        "python": library_of_version(root / "site" / "pskh" / "libpskh.so", "1.99.0"),
        "checkout": library_of_version(root / "build" / "release" / "lib" / "libpskh.so.1", "1.99.0"),
        "old": library_of_version(root / "old" / "lib" / "libpskh.so.1", "1.0.0"),
    }
    (root / "site" / "pskh" / "__init__.py").write_text("raise ImportError", "utf-8")
    (root / "prefix" / "pskh.pc").write_text(
        f"libdir={root / 'prefix'}\nName: pskh\nDescription: pskh\nVersion: 1.99.0\n", "utf-8"
    )
    (root / "bin").mkdir()
    (root / "bin" / "python3").symlink_to(os.path.realpath(sys.executable))
    (root / "bin" / "pkg-config").symlink_to(shutil.which("pkg-config"))

    nowhere = {"PATH": root / "bin", "PKG_CONFIG_LIBDIR": root, "PYTHONNOUSERSITE": 1}
    nowhere |= dict.fromkeys(["PSKH_LIBRARY", "PKG_CONFIG_PATH", "CONDA_PREFIX", "PYTHONPATH"], "")
    python = {"PYTHONPATH": root / "site"}
    conda = python | {"CONDA_PREFIX": root / "conda"}
    pkg_config = conda | {"PKG_CONFIG_PATH": root / "prefix"}
    environments = {
        "chosen": pkg_config | {"PSKH_LIBRARY": files["chosen"]},
        "chosen is old": pkg_config | {"PSKH_LIBRARY": files["old"]},
        "chosen is missing": pkg_config | {"PSKH_LIBRARY": root / "missing.so"},
        "pkg-config": pkg_config,
        "conda": conda,
        "python": python | {"CONDA_PREFIX": root / "old"},
        "checkout": {},  # its library is then removed
        "none": {"CONDA_PREFIX": root / "old"},
    }
    lines = ("\t".join(f"{k}={v}" for k, v in (nowhere | each).items()) for each in environments.values())
    (root / "environments").write_text("\n".join(lines), "utf-8")
    arguments = (package / "src" / "core" / "library.jl", root / "environments")
    output = run_julia("--compile=min", "--eval", PROGRAM, *arguments, LD_LIBRARY_PATH="")
    outcomes = dict(zip(environments, map(json.loads, output.splitlines()), strict=True))
    if outcomes["none"] == "libpskh.so.1" or outcomes["none"].startswith("/usr/"):
        pytest.skip("this system has a libpskh of its own, which hides the others")
    return files, outcomes


@pytest.mark.parametrize("place", ["chosen", *PLACES])
def test_the_first_place_with_a_recent_library_wins(place, searches):
    files, outcomes = searches
    assert outcomes[place] == files[place]


@pytest.mark.parametrize("case", ["chosen is old", "chosen is missing", "none"])
def test_without_a_library_it_says_what_it_found_and_how_to_get_one(case, searches):
    files, outcomes = searches
    fault = (
        "missing.so cannot be loaded" if case == "chosen is missing" else f"{files['old']} has version 1.0.0"
    )
    assert fault in outcomes[case]
    assert "docs/getting-started.md" in outcomes[case]


def test_the_loader_finds_an_installed_library(installed):
    program = "using PSKH, Libdl; print(dlpath(PSKH.C.libpskh))"
    found = run_julia("--compile=min", "--eval", program, PSKH_LIBRARY="", **installed)
    assert found == str(installed["LD_LIBRARY_PATH"] / "libpskh.so.1")
