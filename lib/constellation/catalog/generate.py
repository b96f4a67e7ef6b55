"""Prints the file of one entry of the catalogue. docs/contributing.md tells how to add it.

usage: generate.py ANTENNAS POINTS REVISION EFFORT SEED
   or: generate.py FILE REVISION RECIPE
"""

import math
import sys

import numpy as np

from pskh import Constellation

PEAK = 9999  # each point's largest coordinate
VALUES_PER_LINE = 18
LABEL_SEARCHES = 3


def design(antennas: int, points: int, effort: int, seed: int) -> Constellation:
    """A packing, with the best labels of a few searches."""
    code = Constellation.packing(antennas, points, seed, effort=effort)
    # At d_min²/(4·N0) = 9 the SER on AWGN is near 1e-4.
    ebn0_db = 10 * math.log10(36 / (code.d_min * code.d_min * code.bits))
    for search in range(LABEL_SEARCHES):
        code = code.relabeled(ebn0_db, seed=seed + search, effort=2000 / points)
    return code


def print_entry(code: Constellation, revision: int, recipe: str) -> None:
    """The points stand in the order of their labels, so the labels need no room."""
    rows = code.points[np.lexsort(code.labels.T[::-1])].view(float)
    values = np.rint(rows / abs(rows).max(axis=1, keepdims=True) * PEAK).astype(int).ravel()
    print(f"/* Made by: {recipe}. Never edit it. */")
    print(f"{{{code.antennas}, {len(code)}, {revision}, (const int16_t[]){{")
    for first in range(0, len(values), VALUES_PER_LINE):
        print("".join(f"{value}," for value in values[first : first + VALUES_PER_LINE]))
    print("}},")


if len(sys.argv) == 6:
    antennas, points, revision, effort, seed = map(int, sys.argv[1:])
    print_entry(design(antennas, points, effort, seed), revision, " ".join(["generate.py", *sys.argv[1:]]))
elif len(sys.argv) == 4:
    print_entry(Constellation.load(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
else:
    sys.exit(__doc__)
