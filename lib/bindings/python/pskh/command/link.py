"""The options for the parts of a link. Each has the name of the Python argument that it sets."""

import inspect
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._handle import Handle
from .._results import description, naming
from ..channel import Channel
from ..constellation import Constellation
from ..detector import Detector
from ..errors import ArgumentError
from ..estimator import Estimator
from ..link import Link
from ..modulator import Modulator, load_taps
from . import matrices, output, progress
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


def title(name: str, constellation: Constellation, ends: Link | None, **parts: str | None) -> str:
    """Names a link for a plot. `parts` add to its text, or as None leave a stage out."""
    lines = description.parse(ends.text()) if ends else {}
    lines |= {"layers": str(constellation.layers)} if constellation.layers > 1 else {}
    return naming.title({key: line for key, line in (lines | parts).items() if line is not None}, name)


def require(options: Namespace, names: Iterable[str], needed: str, *, present: bool | None = None) -> None:
    """Refuses options that mean nothing without one of those in `needed`, unless `present` tells of that."""
    if present is None:
        present = any(flag(name) in re.findall(r"--[\w-]+", needed) for name in given(options, vars(options)))
    if not present and (chosen := given(options, names)):
        raise ArgumentError(f"{flag(next(iter(chosen)))} needs {needed}")


def add_modulator(parser: ArgumentParser) -> None:
    """Adds the modulator's options."""
    add = section(
        parser,
        "modulator",
        "An option that the chosen modulator has no use for only brings a note, so a script can loop over "
        "them.",
    )
    add(
        "--modulator",
        "how symbols become a waveform: root-raised-cosine pulses, sinc^2 pulses, T/2 shaping with a "
        "point of the sphere between two symbols, or spherical interpolation (rrc)",
        choices=("rrc", "sinc2", "t2", "si"),
    )
    add(
        "--pulse FILE",
        "use your own pulse in place of --modulator. Its taps are one row or column of a text or .npy "
        "file; in a .npz or .mat file, they are the only array of several numbers or FILE:NAME. It needs "
        "--samples-per-symbol, and takes no --rolloff (none)",
    )
    add("--rolloff X", "the pulse's excess bandwidth as a share of the symbol rate, 0 to 1 ({})")
    add("--interpolation N", "the points of the sphere that si sends for each symbol ({})")
    add(
        "--samples-per-symbol N",
        "the samples of the waveform in one symbol period ({}; --pulse has no default)",
    )
    add("--span N", "the pulse's length on each side of its peak, in symbols (16 or so; all taps of --pulse)")


def _from_pulse(options: Namespace, constellation: Constellation) -> Modulator:
    for name in given(options, ["modulator", "rolloff", "interpolation"]):
        raise ArgumentError(f"--pulse is a modulator of its own; leave out {flag(name)}")
    if options.samples_per_symbol is None:
        raise ArgumentError("--pulse needs --samples-per-symbol, the number of its taps in one symbol period")
    taps = load_taps(options.pulse)
    return Modulator.from_pulse(constellation, taps, options.samples_per_symbol, span=options.span)


@progress.waiting("preparing the modulator")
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
    add = section(
        parser,
        "detector",
        "The default suits most links. An option that the chosen detector has no use for only brings a note.",
    )
    add(
        "--detector",
        "how the receiver decides: maximum likelihood for each symbol, decision feedback, the Viterbi "
        "algorithm, its cheaper forms ddfse, rsse and iterative, a search among a list of candidates, or "
        "expectation propagation (ml for rrc, dfe for sinc2, va for t2 up to 128 points, list for si, ep "
        "beyond 65,536 points)",
        choices=("ml", "dfe", "va", "ddfse", "rsse", "iterative", "list", "ep"),
    )
    add(
        "--memory N",
        "the earlier symbols that a trellis spans ({} for va and ddfse, {rsse_memory} for rsse, "
        "{iterative_memory} for iterative; list suits the modulator)",
    )
    add(
        "--subsets N,N",
        "the subsets of points that rsse tells apart for each earlier symbol, the newest first "
        "(POINTS,{rsse_subsets})",
    )
    add("--neighbors N", "the nearest points that iterative tries beside each decision ({})")
    add("--fixed-neighbors", "let iterative take those among the points as sent, not as received")
    add("--candidates N", "the points that list keeps for each symbol (what suits the modulator)")
    add("--passes N", "how often list goes over a frame (what suits the modulator)")
    add("--rounds N", "how often ep refines its estimate ({ep_rounds})")


@progress.waiting("preparing the detector")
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
    add = section(
        parser,
        "channel",
        "Matrices come from .npy, .npz or .mat files, and FILE:NAME takes one array of the last two.",
    )
    add(
        "--channel",
        "what lies between the antennas: noise alone, a random unitary matrix, or fading without or with "
        "a line of sight (awgn)",
        choices=("awgn", "unitary", "rayleigh", "rician", *more_kinds),
    )
    add("--rx N", "the number of receive antennas (as many as transmit)")
    add(
        "--k-factor X",
        "the power of the line of sight over that of the fading, as a ratio and not in dB (none; rician "
        "needs it)",
    )
    add("--line-of-sight FILE", "the matrix of the line of sight, for rician (all ones)")
    for end, side in (("tx", "transmit"), ("rx", "receive")):
        add(
            f"--{end}-correlation X|FILE",
            f"correlate the fading of the {side} antennas: a file with Kronecker's matrix, or a number such "
            "as 0.5 or 0.5+0.3j with |X| <= 1, which gives X^(j-i) in row i and column j above the "
            "diagonal, and the conjugates below it (none)",
        )
    add(
        "--doppler X",
        "let the fading change within a frame; X is the largest Doppler shift over the symbol rate (0)",
    )
    add(
        "--matrices FILE",
        "use your own channel: one matrix, or a stack as (count, rx, tx) from NumPy or rx x tx x count "
        "from MATLAB. Axes of length 1 do not count, and a shape that can be read in two ways needs --rx "
        "(none)",
    )
    add("--hold N", "the symbols until the next of your matrices or paths, or until new fading (a frame)")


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
    add("--pilots N", "estimate the channel from N pilot symbols (none; the receiver knows the channel)")
    add(
        "--estimator",
        "estimate by least squares, or with the minimum mean square error (ls)",
        choices=("ls", "mmse"),
    )
    add(
        "--variance X",
        "the mean power that mmse expects of an entry of the channel's matrix (the channel's own)",
    )


def estimator(options: Namespace, modulator: Modulator) -> Estimator | None:
    """Makes the estimator, if there is one."""
    require(options, ["estimator", "variance"], "--pilots")
    require(options, ["variance"], "--estimator mmse", present=options.estimator == "mmse")
    if options.pilots is None:
        return None
    maker: Callable[..., Estimator] = getattr(Estimator, options.estimator or "ls")
    return maker(modulator, options.pilots, **given(options, ["variance"]))
