"""Keeps an output from overwriting an input or another output, under whatever names they go."""

import os
import stat
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from .._files.arrays import split_name
from ..errors import ArgumentError
from . import destination, source, transmitter

_OUTPUTS = "output", "plot", "checkpoint"
_CONSTELLATIONS = "constellation", "product"
_INPUTS = (
    "labels",
    "pulse",
    "matrices",
    "paths",
    "line_of_sight",
    "tx_correlation",
    "rx_correlation",
    "amplifier_input",
)


def _identity(path: str | Path) -> object:
    """Gives what all names of a file share, even before it exists. Devices and pipes lose nothing."""
    try:
        facts = destination.facts_of(Path(path))
    except OSError:
        return os.path.realpath(path)
    return (facts.st_dev, facts.st_ino) if stat.S_ISREG(facts.st_mode) else object()


def refuse(options: Namespace, *, outputs: Iterable[Path] = (), inputs: Iterable[str] = ()) -> None:
    """Checks the files that the options name, and these further ones, where - is standard input."""
    given = {name: value for name, value in vars(options).items() if value}
    words = [given[name] for name in _CONSTELLATIONS if name in given and source.is_file(given[name])]
    words += [given[name] for name in _INPUTS if name in given]
    words += transmitter.files(options)
    read = [split_name(word)[0] for word in words]
    read += ["/dev/stdin" if word == "-" else word for word in inputs]
    roles: dict[object, str] = {
        identity: "an input" for identity in map(_identity, read) if isinstance(identity, tuple)
    }
    for path in [*(given[name] for name in _OUTPUTS if isinstance(given.get(name), Path)), *outputs]:
        if (identity := _identity(path)) in roles:
            raise ArgumentError(f'the output "{path}" is also {roles[identity]}; choose another name')
        # Through one descriptor, outputs follow each other.
        if not destination.is_descriptor(path):
            roles[identity] = "another output"
    for path in filter(None, map(given.get, ("plot", "checkpoint"))):
        if _identity(path) == _identity("/dev/stdout") and not destination.is_descriptor(path):
            raise ArgumentError(f'the output "{path}" is also standard output; choose another name')
