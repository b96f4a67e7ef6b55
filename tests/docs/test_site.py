"""Builds the site from a copy of the manual that has mistakes in it."""

import os
import shutil
import subprocess
import sys

import pytest

from project import ROOT

pytestmark = pytest.mark.slow

BROKEN_LINKS = {
    "absent-page": "[page](absent-page.md)",
    "absent-heading": "[heading](peaks.md#absent-heading)",
    "absent-here": "[heading](#absent-here)",
    "absent-file": "[file](../examples/absent-file.c)",
    "absent-picture": "![picture](images/absent-picture.png)",
}


@pytest.fixture
def checkout(tmp_path):
    for name in ("docs", "include", "examples", "lib", "tests", "cmake", ".ci"):
        shutil.copytree(ROOT / name, tmp_path / name)
    return tmp_path


def complaints(checkout):
    script = "source .ci/site.sh; build_site"
    variables = os.environ | {"BUILD": str(checkout / "build"), "VENV": sys.prefix}
    result = subprocess.run(
        ["bash", "-euc", script], cwd=checkout, env=variables, capture_output=True, text=True, check=False
    )
    assert result.returncode != 0
    return result.stderr


def test_each_kind_of_broken_link_fails_the_build(checkout):
    with (checkout / "docs" / "limits.md").open("a", encoding="utf-8") as page:
        print("", *BROKEN_LINKS.values(), sep="\n\n", file=page)
    message = complaints(checkout)
    assert [name for name in BROKEN_LINKS if name not in message] == []


def test_an_undocumented_function_fails_the_build(checkout):
    with (checkout / "include" / "pskh" / "version.h").open("a", encoding="utf-8") as header:
        print("int pskh_undocumented(void);", file=header)
    assert "pskh_undocumented" in complaints(checkout)
