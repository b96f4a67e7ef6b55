"""The libraries export the public API and nothing else, and it is the API that was released."""

import pytest
from abi import ABIDIFF, BASELINE, dump, released_symbols

from project import BUILD, public_functions, run

SHARED = BUILD / "lib" / "libpskh.so"


def defined_symbols(*arguments):
    rows = (line.split() for line in run("nm", "--defined-only", "--extern-only", *arguments).splitlines())
    # The names of the versions are symbols too, of type A.
    return {row[2] for row in rows if len(row) == 3 and row[1] != "A"}


def test_every_public_function_belongs_to_a_release():
    assert released_symbols().keys() == public_functions().keys(), "if the change is meant, run ./dev abi"


def test_the_shared_library_exports_exactly_the_released_symbols():
    expected = {f"{name}@@{release}" for name, release in released_symbols().items()}
    assert defined_symbols("--dynamic", SHARED) == expected


def test_the_static_library_has_no_other_global_names():
    assert defined_symbols(BUILD / "lib" / "libpskh.a") == public_functions().keys()


def test_the_soname_has_the_major_version():
    assert "[libpskh.so.1]" in run("readelf", "--dynamic", SHARED)


def test_the_abi_is_that_of_the_baseline(tmp_path):
    dump(SHARED, tmp_path / "present.abi")
    # Without debug information there would be only names to compare.
    assert "data-member" in (tmp_path / "present.abi").read_text()
    run(*ABIDIFF, BASELINE, tmp_path / "present.abi")


def test_a_changed_struct_is_noticed(tmp_path):
    changed = tmp_path / "changed.abi"
    changed.write_text(BASELINE.read_text().replace('offset-in-bits="128"', 'offset-in-bits="96"'))
    with pytest.raises(AssertionError, match="offset changed"):
        run(*ABIDIFF, BASELINE, changed)
