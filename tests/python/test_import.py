"""The package imports each of its modules only when it is needed."""

import subprocess
import sys

import pytest

import pskh


def run(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


def test_the_import_leaves_numpy_for_later():
    assert run("import sys, pskh; print('numpy' in sys.modules)") == "False\n"


def test_any_module_can_be_the_first():
    code = """
import sys, numpy, pskh
for name in pskh.__all__:
    for module in [each for each in sys.modules if each.startswith("pskh.") and "_ffi" not in each]:
        del sys.modules[module]
    print(getattr(pskh, name) is not None)
"""
    assert run(code).split() == ["True"] * len(pskh.__all__)


def test_all_names_are_listed_and_no_others_are_found():
    assert set(pskh.__all__) <= set(dir(pskh))
    with pytest.raises(AttributeError, match="Modulatr"):
        _ = pskh.Modulatr
