"""The options of multipath."""

from argparse import ArgumentParser, Namespace
from typing import Any

from numpy.typing import NDArray

from .._files.arrays import ArrayFile
from ..channel import Channel
from ..errors import ArgumentError, FormatError
from . import link, progress
from .values import section

_PROFILE_OPTIONS = "delays", "powers_db", "profile", "delay_spread"
_ARRAY_NAMES = ["matrices", "delays"], ["a", "tau"]


def add_options(parser: ArgumentParser) -> None:
    """Adds the options of multipath."""
    add = section(
        parser,
        "multipath",
        "--delays, --profile and --paths each select multipath. The first two also take --rx, the "
        "correlations and --doppler.",
    )
    add("--delays X,X", "the delay of each fading path in symbol periods, whole or not, such as 0,1.5 (none)")
    add("--powers DB,DB", "the mean power of each of those paths, in dB (equal)", dest="powers_db")
    add(
        "--profile",
        "take the paths from one of 3GPP's tapped delay lines; it needs --delay-spread (none)",
        choices=[f"tdl-{letter}" for letter in "abcde"],
    )
    add("--delay-spread X", "the profile's root mean square delay, in symbol periods (none)")
    add(
        "--paths FILE",
        "use your own paths: a .npz or .mat file with the arrays matrices and delays, or with Sionna's a "
        "and tau. NumPy has the shapes of Channel.from_paths, and MATLAB rx x tx x paths x count and "
        "paths x count (none)",
    )
    add(
        "--symbol-rate HZ",
        "symbols per second, if the delays of --paths are in seconds (they are in symbol periods)",
    )


def read_paths(word: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """Gives the matrices and the delays of a file."""
    file = ArrayFile(word)
    if file.format not in ("npz", "mat") or file.variable is not None:
        raise FormatError(f"{file.title} is no .npz or .mat file; --paths takes two arrays from one")
    names = next((pair for pair in _ARRAY_NAMES if set(pair) <= file.shapes.keys()), None)
    if names is None:
        held = ", ".join(file.shapes) or "no arrays"
        raise FormatError(f"{file.path} holds {held}; it must hold matrices and delays, or a and tau")
    matrices, delays = map(file.read, names)
    if file.format == "mat" and names[0] == "matrices":
        return _from_matlab(matrices, delays)
    return matrices, delays


def _from_matlab(matrices: NDArray[Any], delays: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """MATLAB has rx × tx × paths × count and paths × count, without the last axes if their length is 1."""
    if matrices.ndim > 4:
        raise FormatError(f"matrices has shape {matrices.shape}; it must be rx x tx x paths x count")
    matrices = matrices.reshape(*matrices.shape, *[1] * (4 - matrices.ndim)).transpose(3, 2, 0, 1)
    return matrices, delays.ravel() if delays.size == matrices.shape[1] else delays.T


def _from_file(options: Namespace, tx: int) -> Channel:
    others = link.given(options, [*_PROFILE_OPTIONS, *link.CHANNEL_OPTIONS])
    for name in others.keys() - {"hold"}:
        raise ArgumentError(f"{link.flag(name)} does not go with --paths")
    matrices, delays = read_paths(options.paths)
    try:
        made = Channel.from_paths(matrices, delays, options.seed, symbol_rate=options.symbol_rate, **others)
    except ArgumentError as error:
        message = (
            str(error).replace("give the symbol_rate", "give --symbol-rate").replace("as hold", "as --hold")
        )
        raise FormatError(f"{options.paths}: {message}") from None
    if made.tx != tx or options.rx not in (None, made.rx):
        raise FormatError(
            f"{options.paths} has {made.tx} transmit and {made.rx} receive antennas, "
            f"but the link has {tx} and {options.rx or made.rx}"
        )
    return made


@progress.waiting("preparing the channel")
def channel(options: Namespace, tx: int) -> Channel:
    """Makes the channel, with multipath or flat."""
    link.require(options, ["symbol_rate"], "--paths")
    asked = link.given(options, ["paths", *_PROFILE_OPTIONS])
    if not asked and options.channel != "multipath":
        return link.channel(options, tx)
    if options.channel not in (None, "multipath") or options.matrices is not None:
        flat = "--matrices" if options.matrices is not None else f"--channel {options.channel}"
        raise ArgumentError(f"{flat} is a flat channel; it does not go with multipath and its options")
    if options.paths is not None:
        return _from_file(options, tx)
    if asked.keys() not in ({"delays"}, {"delays", "powers_db"}, {"profile", "delay_spread"}):
        raise ArgumentError(
            "multipath needs one of these: --delays with or without --powers, "
            "--profile with --delay-spread, or --paths"
        )
    if len(asked.get("powers_db", ())) not in (0, len(asked.get("delays", ()))):
        raise ArgumentError(
            f"--delays has {len(options.delays)} values, but --powers {len(options.powers_db)}"
        )
    return link.drawn_channel(options, "multipath", tx, **asked)
