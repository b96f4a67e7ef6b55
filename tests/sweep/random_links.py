"""Random links, each as the arguments of `pskh simulate` from the project's root.

Run this file with some seeds to see their commands.
"""

import random
import sys
from dataclasses import dataclass

FRAMES = 30
EBN0_DB = 6, 16, 30, 100
SPHERES = (
    *("papsk:1x4", "papsk:1x16", "papsk:1x64", "papsk:2x16", "papsk:3x64"),
    *("catalog:2x16", "catalog:2x64", "catalog:2x512", "catalog:3x64", "catalog:3x256", "catalog:4x256"),
)
GRIDS = "qam:1x16", "qam:1x64", "qam:1x256", "qam:2x256"
LINEAR = "--modulator rrc", "--modulator rrc", "--modulator sinc2", "--pulse tests/sweep/gaussian_0.15.txt"
CURVED = "--modulator si", "--modulator si", "--modulator t2"
FLAT = "awgn", "rayleigh", "rayleigh", "rician --k-factor 3", "rayleigh --tx-correlation 0.9"
PATHS = (
    *("--delays 0,1", "--delays 0,1,2", "--delays 0,0.5", "--delays 0,0.7,2.3 --powers 0,-3,-6"),
    *("--profile tdl-a --delay-spread 0.3", "--profile tdl-d --delay-spread 0.2"),
)
OFFSETS = "--synchronize", "--time-offset 3 --carrier-offset 0.01 --clock-offset 20", "--phase-noise 0.002"


@dataclass(frozen=True)
class Case:
    arguments: str
    label_bits: int
    may_stall: bool  # whether the link itself is ambiguous or distorted

    def __str__(self):
        return f"pskh simulate {self.arguments} --ebn0 {','.join(map(str, EBN0_DB))}"


def draw(seed):
    draws = random.Random(seed)

    def pick(options):  # only random() is the same in every version of Python
        return options[int(draws.random() * len(options))]

    def happens(chance):
        return draws.random() < chance

    points = pick(SPHERES + GRIDS)
    tx, count = map(int, points.partition(":")[2].split("x"))
    bits = count.bit_length() - 1
    modulator = pick(LINEAR + CURVED if points in SPHERES else LINEAR)
    rx = max(tx + pick((-1, 0, 0, 1)), 1)
    words = [points, modulator, f"--samples-per-symbol {6 if 't2' in modulator else 4}"]

    channel = pick(PATHS) if happens(0.5) else f"--channel {pick(FLAT)}"
    fades = "awgn" not in channel
    rx = rx if fades else tx
    words += [channel, f"--rx {rx}"]
    training = pick(("", "", f"--pilots {16 * tx if '--channel' in channel else 48 * tx}", pick(OFFSETS)))
    words.append(training)
    if fades and happens(0.3):
        words.append(f"--doppler {pick((0.0003, 0.001) if training else (0.003, 0.02))}")
    elif fades and "--channel" in channel and not training and happens(0.3):
        words.append("--hold 25")
    reduces = happens(0.25)
    if reduces:
        words.append("--reduce-peaks")
    if happens(0.4):
        words.append(f"--code ldpc:{int(120 * bits * pick((0.5, 0.75)))}/{120 * bits}")
    words.append(f"--frames {FRAMES} --seed {seed}")

    # A channel that drops dimensions lets points coincide: to within the reducer's distortion, whose default
    # is for a full rank, or if it is flat to within what the pulse's cut leaves.
    collapses = rx < tx and (reduces or ("--channel" in channel and bits > 6 * rx))
    # Phase noise turns a symbol by up to 0.01 radians, and no receiver can know by how much.
    jitters = "--phase-noise" in training and bits > 5 * min(rx, tx)
    return Case(" ".join(filter(None, words)), bits, collapses or jitters)


if __name__ == "__main__":
    for number in sys.argv[1:]:
        print(draw(int(number)))
