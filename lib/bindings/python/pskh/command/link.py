"""The options for the parts of a link. Each has the name of the Python argument that it sets."""

import inspect
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._handle import Handle
from ..channel import Channel
from ..constellation import Constellation
from ..detector import Detector
from ..errors import ArgumentError
from ..estimator import Estimator
from ..modulator import Modulator, load_taps
from . import matrices, output
from .values import section

MODULATOR_OPTIONS = "pulse", "rolloff", "interpolation", "samples_per_symbol", "span"
DETECTOR_OPTIONS = "memory", "subsets", "neighbors", "fixed_neighbors", "candidates", "passes", "rounds"
CHANNEL_OPTIONS = "k_factor", "line_of_sight", "tx_correlation", "rx_correlation", "doppler", "hold"


def flag(name: str) -> str:
    """Spells an argument as its option."""
    return "--" + name.removesuffix("_db").replace("_", "-")


def given(options: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Gives those of the options that the user has set."""
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def accepted(
    maker: Callable[..., object], chosen: dict[str, Any], part: str, *, strict: bool
) -> dict[str, Any]:
    """Leaves out what a part has no use for. That is harmless in a loop over modulators or detectors."""
    parameters = inspect.signature(maker).parameters
    for name in sorted(chosen.keys() - parameters.keys()):
        if strict:
            raise ArgumentError(f"{flag(name)} does not go with {part}")
        output.note(f"{flag(name)} has no effect with {part}")
    return {name: value for name, value in chosen.items() if name in parameters}


def describe(part: Handle) -> str:
    """Names a part and its settings, as the C library does for modulators and detectors."""
    settings = (
        f"{name}={'x'.join(map(str, np.shape(value))) or value}"
        for name, value in part._arguments.items()
        if value is not None and value is not False and name not in ("modulator", "peak_reducer", "seed")
    )
    return " ".join([part._constructor, *settings]).removeprefix("__init__ ")


def require(options: Namespace, names: Iterable[str], needed: str, *, present: bool | None = None) -> None:
    """Refuses options that mean nothing without one of those in `needed`, unless `present` tells of that."""
    if present is None:
        present = any(flag(name) in re.findall(r"--[\w-]+", needed) for name in given(options, vars(options)))
    if not present and (chosen := given(options, names)):
        raise ArgumentError(f"{flag(next(iter(chosen)))} needs {needed}")


def add_modulator(parser: ArgumentParser) -> None:
    """Adds the modulator's options."""
    add = section(parser, "modulator")
    add("--modulator", "(rrc)", choices=("rrc", "sinc2", "t2", "si"))
    add("--pulse FILE", "in its place, your own taps: text, .npy, or FILE:NAME in .npz or .mat")
    add("--rolloff X", "0 to 1 ({})")
    add("--interpolation N", "the points that si sends for each symbol ({})")
    add("--samples-per-symbol N", "the oversampling ({}; --pulse has no default)")
    add("--span N", "symbols on each side of the pulse's peak (16 or so)")


def _from_pulse(options: Namespace, constellation: Constellation) -> Modulator:
    for name in given(options, ["modulator", "rolloff", "interpolation"]):
        raise ArgumentError(f"--pulse is a modulator of its own; leave out {flag(name)}")
    if options.samples_per_symbol is None:
        raise ArgumentError("--pulse needs --samples-per-symbol, the number of its taps in one symbol period")
    taps = load_taps(options.pulse)
    return Modulator.from_pulse(constellation, taps, options.samples_per_symbol, span=options.span)


def modulator(options: Namespace, constellation: Constellation) -> Modulator:
    """Makes the modulator."""
    if options.pulse is not None:
        return _from_pulse(options, constellation)
    kind = options.modulator or "rrc"
    maker: Callable[..., Modulator] = getattr(Modulator, kind)
    chosen = given(options, MODULATOR_OPTIONS)
    return maker(constellation, **accepted(maker, chosen, f"--modulator {kind}", strict=False))


def add_detector(parser: ArgumentParser) -> None:
    """Adds the detector's options."""
    add = section(parser, "detector")
    add(
        "--detector",
        "(the modulator's best: ml for rrc, dfe for sinc2, va for t2 up to 128 points, list for si,"
        " ep beyond 65,536 points)",
        choices=("ml", "dfe", "va", "ddfse", "rsse", "iterative", "list", "ep"),
    )
    add("--memory N", "the symbols that a trellis spans")
    add("--subsets N,N", "of rsse, for each delay element (POINTS,{rsse_subsets})")
    add("--neighbors N", "of iterative ({})")
    add("--fixed-neighbors", "take them from A, not from HA")
    add("--candidates N", "of list, for each symbol")
    add("--passes N", "of list")
    add("--rounds N", "of ep ({ep_rounds})")


def detector(options: Namespace, modulator: Modulator) -> Detector:
    """Makes the detector."""
    kind, chosen = options.detector, given(options, DETECTOR_OPTIONS)
    if kind is None:
        default = Detector.default(modulator)
        if not chosen:
            return default
        kind = default.description.split()[0]
    maker: Callable[..., Detector] = getattr(Detector, kind)
    return maker(modulator, **accepted(maker, chosen, f"--detector {kind}", strict=False))


def add_channel(parser: ArgumentParser, *more_kinds: str) -> None:
    """Adds the options of a flat channel."""
    add = section(parser, "channel", "FILE:NAME takes one array of a .mat or .npz file.")
    add("--channel", "(awgn)", choices=("awgn", "unitary", "rayleigh", "rician", *more_kinds))
    add("--rx N", "receive antennas (as many as transmit)")
    add("--k-factor X", "of rician, as a power ratio")
    add("--line-of-sight FILE", "of rician: a matrix in a .npy or .mat file (all ones)")
    for end in ("tx", "rx"):
        add(
            f"--{end}-correlation X|FILE",
            "Kronecker's matrix, or X, real or complex, for the entries X^(j-i) above the diagonal",
        )
    add("--doppler X", "the largest shift times the symbol period (0)")
    add("--matrices FILE", "your own channel: .npy (count, rx, tx) or .mat rx x tx x count")
    add("--hold N", "symbols until the next of them, or new fading (a frame)")


def drawn_channel(options: Namespace, kind: str, tx: int, **more: Any) -> Channel:
    """Makes a channel whose matrices come from no file."""
    chosen, rx = given(options, CHANNEL_OPTIONS), tx if options.rx is None else options.rx
    maker: Callable[..., Channel] = getattr(Channel, kind)
    chosen = accepted(maker, chosen | ({} if rx == tx else {"rx": rx}), f"--channel {kind}", strict=True)
    if kind == "rician" and options.k_factor is None:
        raise ArgumentError("--channel rician needs --k-factor")
    for name, antennas in (("tx_correlation", tx), ("rx_correlation", rx)):
        if name in chosen:
            chosen[name] = matrices.correlation(flag(name), chosen[name], antennas)
    if options.line_of_sight is not None:
        chosen["line_of_sight"] = matrices.single(options.line_of_sight, rx, tx)
    return maker(tx, seed=options.seed, **chosen, **more)


def channel(options: Namespace, tx: int) -> Channel:
    """Makes a flat channel."""
    if options.matrices is None:
        return drawn_channel(options, options.channel or "awgn", tx)
    if options.channel is not None:
        raise ArgumentError("--matrices is a channel of its own; leave out --channel")
    chosen = accepted(Channel.sequence, given(options, CHANNEL_OPTIONS), "--matrices", strict=True)
    return Channel.sequence(matrices.sequence(options.matrices, tx, options.rx), options.seed, **chosen)


def add_estimator(parser: ArgumentParser) -> None:
    """Adds the options of channel estimation."""
    add = section(parser, "channel estimation")
    add("--pilots N", "estimate the channel from so many symbols (it is known)")
    add("--estimator", "(ls)", choices=("ls", "mmse"))
    add("--variance X", "the power that mmse expects of an entry of H (the channel's own)")


def estimator(options: Namespace, modulator: Modulator) -> Estimator | None:
    """Makes the estimator, if there is one."""
    require(options, ["estimator", "variance"], "--pilots")
    require(options, ["variance"], "--estimator mmse", present=options.estimator == "mmse")
    if options.pilots is None:
        return None
    maker: Callable[..., Estimator] = getattr(Estimator, options.estimator or "ls")
    return maker(modulator, options.pilots, **given(options, ["variance"]))
