"""Reads what a simulation's description says of its link."""

import math
from collections.abc import Mapping

Description = Mapping[str, str]


def parse(text: str) -> dict[str, str]:
    """Splits lines such as "detector ml"."""
    return dict(line.partition(" ")[::2] for line in text.splitlines())


def part(description: Description, name: str) -> tuple[str, dict[str, str]]:
    """Splits a line such as "rrc rolloff=0.25" into a kind and its settings. A missing one is "none"."""
    words = description.get(name, "none").split()
    kind = " ".join(word for word in words if "=" not in word)
    return kind, dict(word.partition("=")[::2] for word in words if "=" in word)


def frame_bits(description: Description) -> int:
    """Gives the bits of a frame that count for Eb and the BER."""
    if "code" in description:
        return int(part(description, "code")[1]["k"]) * int(description.get("words", 1))
    points, _, exponent = description["constellation"].partition("x")[2].partition("^")
    return int(description["frame_length"]) * int(exponent or math.log2(int(points)))


def snr_over_ebn0_db(description: Description) -> float:
    """Gives what turns Eb/N0 into the SNR, which neither checkpoints nor the results of 1.1 hold."""
    rx = int(part(description, "channel")[1]["rx"])
    return 10 * math.log10(frame_bits(description) / int(description["frame_length"]) / rx)
