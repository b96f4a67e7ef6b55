"""Reads a checkpoint by itself. The C library reads one only for the simulation that wrote it."""

import functools
import re
from typing import Any

from .._handle import call
from .._library import ffi, lib
from ..error_rates import ErrorRates
from ..errors import ArgumentError, FormatError, UnsupportedError
from .description import Description, frame_bits, parse, part

START = "pskh-checkpoint"
_FORMATS = "1", "2"
_FNV_START, _FNV_PRIME = 0xCBF29CE484222325, 0x100000001B3
_MAX_IMPORTANCE_WEIGHT = 8  # as in lib/channel/importance.h
_ENTANGLING_STAGES = "estimator", "peak_reducer", "load_modulator", "amplifier", "code", "synchronizer"


def _checksum(lines: list[str]) -> int:
    data = "".join(line + "\n" for line in lines).encode()
    return functools.reduce(lambda total, byte: (total ^ byte) * _FNV_PRIME % 2**64, data, _FNV_START)


def _details(description: Description) -> list[int]:
    """Gives the two words behind the sums, from which the intervals follow; see lib/simulation/rates.h."""
    weight = _MAX_IMPORTANCE_WEIGHT if part(description, "sampling")[0] == "importance" else 1
    channel, settings = part(description, "channel")
    detector = part(description, "detector")[0]
    symbols_are_independent = (
        channel in ("awgn", "fixed")
        and (detector == "ml" or (part(description, "modulator")[0] == "rrc" and detector != "ep"))
        and all(part(description, stage)[0] == "none" for stage in _ENTANGLING_STAGES)
    )
    parts = int(description["frame_length"]) if symbols_are_independent else 1
    pass_frames = int(settings["matrices"].partition(":")[0]) if channel in ("sequence", "paths") else 1
    return [weight, parts | pass_frames << 32]


def _frames(description: Description, first: int, end: int, **counts: Any) -> Any:
    frames = end - first
    span = {"size": ffi.sizeof("pskh_error_rates"), "first_frame": first, "end_frame": end, "frames": frames}
    trials = {
        "symbols": frames * int(description["frame_length"]),
        "bits": frames * frame_bits(description),
        "blocks": frames * ("code" in description),
    }
    return ffi.new("pskh_error_rates *", span | trials | counts)


def _row(description: Description, line: str) -> dict[str, Any] | None:
    words = line.split()[1:]
    frames, frame_errors, symbol_errors, bit_errors = map(int, words[2:6])
    if frames < 2:  # which tells nothing of the rates
        return None
    sums, block_errors, block_sums = words[6:22], words[22:23] or ["0"], words[23:]
    # A merge works out the rates and their intervals, so the last frame comes apart from the others.
    total = _frames(
        description,
        0,
        frames - 1,
        frame_errors=frame_errors,
        symbol_errors=symbol_errors,
        bit_errors=bit_errors,
        block_errors=int(block_errors[0]),
        internal=[int(word, 16) for word in sums] + _details(description),
        block_internal=[int(word, 16) for word in block_sums],
    )
    call(lib.pskh_error_rates_merge, total, _frames(description, frames - 1, frames))
    return ErrorRates._from_c(total, description).as_dict() | {"ebn0_db": float(words[0]), "snr_db": None}


def rows(text: str) -> list[dict[str, Any]]:
    """Gives each Eb/N0 with the fields of a JSON result."""
    *lines, last = (line.rstrip() for line in text.splitlines() if line.strip())
    if not (checksum := re.fullmatch(r"checksum ([0-9a-fA-F]{16})", last)) or not lines:
        raise FormatError("the checkpoint is damaged: it does not end with its checksum")
    if (version := lines[0].removeprefix(START).strip()) not in _FORMATS:
        raise FormatError(f"the checkpoint has format {version:.20}; this release reads formats 1 and 2")
    if int(checksum[1], 16) != _checksum(lines):
        raise FormatError("the checkpoint is damaged: its checksum does not match")
    description = parse("\n".join(line for line in lines[1:] if not line.startswith("point ")))
    try:
        found = [_row(description, line) for line in lines if line.startswith("point ")]
    except (LookupError, ValueError, OverflowError, ArgumentError, UnsupportedError):
        raise FormatError("the checkpoint is damaged: its settings or counts are incomplete") from None
    if not any(found):
        raise FormatError("the checkpoint has no Eb/N0 with two frames or more yet")
    return [row for row in found if row]
