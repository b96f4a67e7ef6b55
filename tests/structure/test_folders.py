"""A folder is small enough to be taken in at a glance."""

import os
import re

import pytest

from project import ROOT

MOST_FILES = 30
STORED_SAMPLES = r"tests/releases/\d+\.\d+/"  # nobody browses those


@pytest.mark.parametrize("top", ["lib", "tests"])
def test_no_folder_has_too_many_files(top):
    sizes = {
        os.path.relpath(folder, ROOT): len(files)
        for folder, _, files in os.walk(ROOT / top)
        if os.path.basename(folder) != "__pycache__" and not re.search(STORED_SAMPLES, folder)
    }
    assert len(sizes) > 1
    assert {folder: size for folder, size in sizes.items() if size > MOST_FILES} == {}
