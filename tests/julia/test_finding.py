"""The package finds the library by itself, and says how to get one."""

import json
import re
import shutil

import pytest

import pskh
from project import JULIA_PACKAGE, ROOT, run, run_julia

pytestmark = pytest.mark.julia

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
    isdir("later") && mv("later", "build")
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
        "conda": library_of_version(root / "conda" / "lib" / "libpskh.so.1", "1.99.0"),
        "checkout": str(root / "build" / "release" / "lib" / "libpskh.so.1"),
        "old": library_of_version(root / "old" / "lib" / "libpskh.so.1", "1.0.0"),
    }
    # It comes into its place after the first search.
    library_of_version(root / "later" / "release" / "lib" / "libpskh.so.1", "1.99.0")
    nowhere, conda = {"PSKH_LIBRARY": "", "CONDA_PREFIX": ""}, {"CONDA_PREFIX": root / "conda"}
    environments = {
        "none": {},
        "chosen": conda | {"PSKH_LIBRARY": files["chosen"]},
        "chosen is old": conda | {"PSKH_LIBRARY": files["old"]},
        "chosen is missing": conda | {"PSKH_LIBRARY": root / "missing.so"},
        "conda": conda,
        "conda is old": {"CONDA_PREFIX": root / "old"},
        "checkout": {},
    }
    lines = ("\t".join(f"{k}={v}" for k, v in (nowhere | each).items()) for each in environments.values())
    (root / "environments").write_text("\n".join(lines), "utf-8")
    arguments = (package / "src" / "core" / "library.jl", root / "environments")
    output = run_julia("--compile=min", "--eval", PROGRAM, *arguments, cwd=root, LD_LIBRARY_PATH="")
    outcomes = dict(zip(environments, map(json.loads, output.splitlines()), strict=True))
    if outcomes["none"] == "libpskh.so.1" or outcomes["none"].startswith("/usr/"):
        pytest.skip("this system has a libpskh of its own, which hides the others")
    return files, outcomes


@pytest.mark.parametrize("place", ["chosen", "conda", "checkout"])
def test_the_first_place_with_a_library_wins(place, searches):
    files, outcomes = searches
    assert outcomes[place] == files[place]


@pytest.mark.parametrize("case", ["chosen is old", "conda is old", "none"])
def test_without_a_recent_library_it_says_what_it_found_and_how_to_get_one(case, searches):
    files, outcomes = searches
    assert ("found none" if case == "none" else f"{files['old']} has version 1.0.0") in outcomes[case]
    assert "PSKH_LIBRARY" in outcomes[case]


def test_a_chosen_library_that_is_missing_is_not_replaced_by_another(searches):
    _, outcomes = searches
    assert "missing.so: cannot open" in outcomes["chosen is missing"]


def test_the_library_of_the_python_package_serves():
    """This is the command that the manual gives."""
    line = re.search(r"export PSKH_LIBRARY=.*", (ROOT / "docs" / "julia.md").read_text("utf-8"))[0]
    library = run("bash", "-ec", f'{line}; printf %s "$PSKH_LIBRARY"')
    version = run_julia("--compile=min", "--eval", "using PSKH; print(PSKH.version())", PSKH_LIBRARY=library)
    assert version == pskh.__version__


def test_the_loader_finds_an_installed_library(installed):
    program = "using PSKH, Libdl; print(dlpath(PSKH.C.libpskh))"
    found = run_julia("--compile=min", "--eval", program, PSKH_LIBRARY="", **installed)
    assert found == str(installed["LD_LIBRARY_PATH"] / "libpskh.so.1")
