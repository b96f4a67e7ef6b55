"""The package reaches all of the C API, and documents all of its own."""

import inspect
import re
from pathlib import Path

import pytest

import pskh
from project import ROOT, public_functions
from pskh._handle import Handle
from pskh._library import ffi, lib
from pskh.link import Stages

# These four cannot be cancelled, so the package calls pskh_constellation_create_designed() instead.
SHORTHANDS = {f"pskh_constellation_create_{method}" for method in ("eqpa", "kmc", "pm", "packing")}
# These fill in a link, which the package makes by itself.
LINK_FILLERS = {f"pskh_{kind}_create" for kind in ("simulation", "sender", "receiver")} | {
    f"pskh_simulation_set_{name}"
    for name in ("frame_length", "code", "peak_reducer", "amplifier", "estimator", "synchronizer")
}
# The package decodes a file itself, and gives the text to the twins of these.
LOADERS = {f"pskh_{kind}_load" for kind in ("constellation", "coordinates", "labels", "taps", "table")}


def descendants(cls):
    return [heir for child in cls.__subclasses__() for heir in (child, *descendants(child))]


def used_functions():
    sources = "".join(path.read_text() for path in Path(pskh.__file__).parent.glob("*.py"))
    sources += "".join(path.read_text() for path in Path(pskh.__file__).parent.glob("_files/*.py"))
    used = set(re.findall(r"\blib\.(pskh_\w+)", sources))
    inspect.getmembers(pskh)  # which loads the classes that wait for their first use
    for cls in descendants(Handle):
        if hasattr(cls, "_kind"):
            inherited = "".join(inspect.getsource(base) for base in cls.__mro__ if issubclass(base, Handle))
            used |= {f"pskh_{cls._kind}_{verb}" for verb in re.findall(r'_function\("(\w+)"\)', inherited)}
            used |= {f"pskh_{cls._kind}_{name}" for name in re.findall(r"(\w+) = Getter\(", inherited)}
            used |= {f"pskh_{cls._kind}_set_{name}" for name in re.findall(r'_set\("(\w+)"', inherited)}
    return used | {f"pskh_link_set_{name}" for name in Stages.__annotations__}


def test_every_exported_function_is_used():
    exported = set(public_functions())
    assert used_functions() - LINK_FILLERS == exported - SHORTHANDS - LINK_FILLERS - LOADERS
    assert all(getattr(lib, name) for name in exported)


@pytest.mark.parametrize("name", sorted(SHORTHANDS))
def test_designs_equal_the_shorthands_of_c(name):
    method = name.rpartition("_")[2]
    seed = () if method == "eqpa" else (5,)
    assert getattr(pskh.Constellation, method)(2, 4, *seed) == pskh.Constellation._create(
        getattr(lib, name), 2, 4, *seed
    )


@pytest.mark.parametrize(
    ("struct", "fields"),
    [
        ("pskh_error_rates", pskh.ErrorRates.__annotations__),
        ("pskh_operating_point", {*dir(pskh.OperatingPoint), *dir(pskh.CodedOperatingPoint)}),
        ("pskh_information_rate", pskh.InformationRate._fields),
        ("pskh_refinement", pskh.Refinement._fields),
    ],
)
def test_results_have_the_fields_of_their_structs(struct, fields):
    bookkeeping = {"size", "internal", "block_internal"}
    assert {name for name, _ in ffi.typeof(struct).fields} - bookkeeping <= set(fields)


def test_the_manual_names_everything_public():
    manual = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in pskh.__all__ + pskh.plot.__all__ if not re.search(rf"\b{name}\b", manual)] == []


def test_the_version_is_that_of_the_package():
    assert f'version = "{pskh.__version__}"' in (ROOT / "pyproject.toml").read_text()
    assert pskh.kernels() in ("portable", "avx2", "avx512", "neon")
