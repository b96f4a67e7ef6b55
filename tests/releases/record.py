"""Stores the ABI and the sample files of this build, as those of the release with its version."""

import sys

import pskh
from install import abi
from project import BUILD
from releases import checkpoints, constellations, pickles, recordings, stored


def record(folder):
    for kind in (constellations, pickles, checkpoints, recordings):
        kind.record(folder)
    abi.dump(BUILD / "lib" / "libpskh.so", folder / "libpskh.abi")


if __name__ == "__main__":
    target = stored.folder_of(pskh.__version__.rpartition(".")[0])
    if target.exists():
        sys.exit(f"{target} exists; remove it first, unless that release has been made")
    target.mkdir()
    record(target)
    print(f"Wrote {target}")
