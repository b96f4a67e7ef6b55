"""The CONSTELLATION argument: a file, or a method with a size."""

import os
import re
from argparse import ArgumentParser, Namespace, _ArgumentGroup
from typing import Any

from .._library import version
from ..constellation import Constellation
from ..errors import ArgumentError, FileError
from . import output, values

_DESIGNS = {
    "pm": Constellation.pm,
    "kmc": Constellation.kmc,
    "eqpa": Constellation.eqpa,
    "packing": Constellation.packing,
}
_GRIDS = {"papsk": Constellation.papsk, "qam": Constellation.qam}
_METHODS = [*_DESIGNS, *_GRIDS, "catalog"]


def add_options(parser: ArgumentParser, *, design: bool = False) -> _ArgumentGroup:
    """Adds the argument and its options. Only with `design` is --seed the constellation's."""
    group = parser.add_argument_group("constellation")
    group.add_argument(
        "constellation",
        metavar="CONSTELLATION",
        help=f"a file, or METHOD:ANTENNASxPOINTS such as pm:3x64; the methods are {', '.join(_METHODS)}",
    )
    group.add_argument("--antennas", type=values.whole, metavar="N", help="for files that do not show it")
    group.add_argument("--variable", metavar="NAME", help="the array to take from a .mat file with several")
    group.add_argument("--revision", type=values.whole, metavar="N", help="of a catalog entry (the newest)")
    if design:
        group.add_argument("--seed", type=values.whole, default=1, metavar="N", help="of a design (1)")
        group.add_argument(
            "--effort", type=values.number, default=1, metavar="X", help="a multiple of a design's work (1)"
        )
    return group


def design_settings(options: Namespace) -> dict[str, Any]:
    """Gives the keywords that every design takes."""
    chosen = {"seed": options.seed, "effort": options.effort} if "effort" in options else {}
    return {**chosen, "progress": output.on_terminal()}


def _made(word: str) -> tuple[str, int, int] | None:
    """Gives method, antennas and points, or None for a file."""
    method, colon, size = word.partition(":")
    match = re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", size)
    if match and method.lower() in _METHODS:
        return method.lower(), int(match[1]), int(match[2])
    if os.path.exists(word):
        return None
    if method.lower() in _METHODS:
        raise ArgumentError(f"{word!r} lacks a size; write METHOD:ANTENNASxPOINTS, such as {method}:3x64")
    if colon and match:
        raise ArgumentError(f"{word!r} has an unknown method; the methods are {', '.join(_METHODS)}")
    raise FileError(f"{word!r} is no file, and no METHOD:ANTENNASxPOINTS such as pm:3x64")


def is_file(word: str) -> bool:
    """Tells a file from a method."""
    return _made(word) is None


def named(
    word: str,
    design: dict[str, Any],
    antennas: int | None = None,
    variable: str | None = None,
    revision: int | None = None,
) -> Constellation:
    """Loads or makes a constellation."""
    made = _made(word)
    if revision is not None and (made is None or made[0] != "catalog"):
        raise ArgumentError(f"--revision is for catalog entries, and {word!r} is none")
    if made is None:
        return Constellation.load(word, antennas, variable=variable)
    method, size = made[0], made[1:]
    if antennas not in (None, size[0]) or variable is not None:
        raise ArgumentError(f"--antennas and --variable are for files, and {word!r} is none")
    if method in _DESIGNS:
        return _DESIGNS[method](*size, **design)
    return _GRIDS[method](*size) if method in _GRIDS else Constellation.catalog(*size, revision)


def constellation(options: Namespace) -> Constellation:
    """Gives the constellation that the command line names."""
    return named(
        options.constellation, design_settings(options), options.antennas, options.variable, options.revision
    )


def provenance(options: Namespace, constellation: Constellation) -> dict[str, Any]:
    """Gives the fields that every random result records."""
    return {"seed": options.seed, "fingerprint": constellation.fingerprint, "version": version()}
