"""The CONSTELLATION argument: a file, FILE:NAME, or a method with a size."""

import os
import re
import warnings
from argparse import ArgumentParser, Namespace
from decimal import Decimal
from typing import Any

from .._files.arrays import split_name
from .._library import DEFAULT, version
from ..constellation import Constellation
from ..errors import ArgumentError, FileError, FormatError
from . import output, progress
from .values import section

_DESIGNS = {
    "pm": Constellation.pm,
    "kmc": Constellation.kmc,
    "eqpa": Constellation.eqpa,
    "packing": Constellation.packing,
}
_GRIDS = {"papsk": Constellation.papsk, "qam": Constellation.qam}
_CATALOGS = {"catalog": None} | {f"catalog-{family}": family for family in ("awgn", "rayleigh", "iterative")}
_METHODS = [*_DESIGNS, *_GRIDS, *_CATALOGS]


def add_options(parser: ArgumentParser, *, design: bool = False, optional: bool = False) -> None:
    """Adds the argument and its options. Only with `design` is --seed the constellation's."""
    add = section(parser, "constellation")
    add(
        "constellation CONSTELLATION",
        "the points to send: a file of text, .npy, .npz or .mat; or METHOD:ANTENNASxPOINTS, such as "
        "pm:3x64. Points on the sphere are designed by pm (potential minimisation), kmc (k-means "
        "clustering), eqpa (equal-area partition) and packing, or stored in catalog; catalog-awgn, "
        "catalog-rayleigh and catalog-iterative are stored for coded links. papsk and qam put PSK or QAM "
        "on each antenna",
        nargs="?" if optional else None,
    )
    add(
        "--layers N",
        "put N copies of it side by side, each on antennas of its own, as in qam:1x64 --layers 8 (one copy)",
    )
    add("--antennas N", "the number of transmit antennas, for a file that does not show it (the file's)")
    add("--variable NAME", "the array to take from a .mat or .npz file, as FILE:NAME does (its only array)")
    add(
        "--labels NAME|FILE",
        "take the points' bit labels from this array of the same file, or from a second file (the file's "
        "own)",
    )
    add("--revision N", "take this revision of a catalog entry (the newest)")
    if design:
        add("--seed N", "selects the random start of a design ({})", default=DEFAULT.seed)
        add(
            "--effort X",
            "multiplies the work that a design does; more is slower and often better ({})",
            default=DEFAULT.effort,
        )


def design_settings(options: Namespace) -> dict[str, Any]:
    """Gives the keywords that every design takes."""
    chosen = {"seed": options.seed, "effort": options.effort} if "effort" in options else {}
    return {**chosen, "progress": progress.on_terminal()}


def _made(word: str) -> tuple[str, int, int] | None:
    """Gives method, antennas and points, or None for a file."""
    method, colon, size = word.partition(":")
    match = re.fullmatch(r"(\d{1,99})[xX×](\d+)", size)
    if match and method.lower() in _METHODS:
        # int() alone refuses thousands of digits.
        return method.lower(), int(match[1]), int(Decimal(match[2]))
    if os.path.exists(split_name(word)[0]):
        return None
    if method.lower() in _METHODS:
        raise ArgumentError(f"{word!r} lacks a size; write METHOD:ANTENNASxPOINTS, such as {method}:3x64")
    if colon and match:
        raise ArgumentError(f"{word!r} has an unknown method; the methods are {', '.join(_METHODS)}")
    raise FileError(f"{word!r} is no file, and no METHOD:ANTENNASxPOINTS such as pm:3x64")


def is_file(word: str) -> bool:
    """Tells a file from a method."""
    return _made(word) is None


def _make(made: tuple[str, int, int], options: Namespace, revision: int | None = None) -> Constellation:
    method, size = made[0], made[1:]
    if method in _DESIGNS:
        return _DESIGNS[method](*size, **design_settings(options))
    if method in _GRIDS:
        return _GRIDS[method](*size)
    return Constellation.catalog(*size, revision, family=_CATALOGS[method])


@progress.waiting("loading")
def _load(word: str, detour: str = "", **settings: Any) -> Constellation:
    """Gives a file's constellation, and notes the library's warnings with the option that they call for."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", UserWarning)
        loaded = Constellation.load(word, **settings)
    for warning in heard:
        output.note(re.sub(r'labels="(\w+)"', rf"--labels \1 {detour}".rstrip(), str(warning.message)))
    return loaded


def constellation(options: Namespace) -> Constellation:
    """Gives the constellation that the command line names."""
    return layered(options, layer(options))


def layered(options: Namespace, one: Constellation) -> Constellation:
    """Applies --layers."""
    return one if options.layers is None else one.layered(options.layers)


def layer(options: Namespace) -> Constellation:
    """Gives the constellation that the command line names, ahead of --layers."""
    word = options.constellation
    made = _made(word)
    if options.revision is not None and (made is None or made[0] not in _CATALOGS):
        raise ArgumentError(f"--revision is for catalog entries, and {word!r} is none")
    if made is None:
        return _load(word, antennas=options.antennas, variable=options.variable, labels=options.labels)
    if options.variable is not None:
        raise ArgumentError(
            f"--variable is for files, and {word!r} is none; in other options, write FILE:{options.variable}"
        )
    if options.antennas not in (None, made[1]) or options.labels is not None:
        raise ArgumentError(f"--antennas and --labels are for files, and {word!r} is none")
    return _make(made, options, options.revision)


def second_constellation(word: str, options: Namespace) -> Constellation:
    """Gives the constellation of an option. --antennas, --variable and --labels belong to the first one."""
    if made := _made(word):
        return _make(made, options)
    detour = "in a run of pskh design that converts this file first"
    try:
        return _load(word, detour)
    except FormatError as error:
        message = str(error).replace("give variable, or write", "write")
        raise FormatError(f"{message} ({detour})" if "number of antennas" in message else message) from None


def provenance(options: Namespace, constellation: Constellation) -> dict[str, Any]:
    """Gives the fields that every random result records."""
    names = {"layers": constellation.layers, "fingerprint": constellation.fingerprint}
    return {"seed": options.seed, **names, "version": version()}
