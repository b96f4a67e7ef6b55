"""Where the sample files of each release are kept, and the form of its lists."""

import json
import os
from pathlib import Path

import pytest


def folder_of(release):
    return Path(__file__).with_name(release)


def folders():
    """Those of all releases, unless PSKH_SAMPLES names one folder to check in their place."""
    chosen = os.environ.get("PSKH_SAMPLES")
    return [Path(chosen)] if chosen else sorted(Path(__file__).parent.glob("[0-9]*.[0-9]*"))


def write(path, entries):
    """Writes a JSON object with one entry on each line."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def read(path):
    return json.loads(path.read_text())


def each_entry(file, is_wanted=lambda case: True):
    """Runs a test on each entry of that list, in every release that has it. A case is "RELEASE:NAME"."""
    cases = [
        pytest.param(folder, name, entry, id=f"{folder.name}:{name}")
        for folder in folders()
        if (folder / file).exists()
        for name, entry in read(folder / file).items()
        if is_wanted(f"{folder.name}:{name}")
    ]
    return pytest.mark.parametrize(("folder", "name", "entry"), cases)
