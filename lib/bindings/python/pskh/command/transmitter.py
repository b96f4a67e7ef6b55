"""The options for the stages behind the modulator, and for the power that they draw."""

import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from .._files.arrays import split_name
from .._files.tables import load_table
from .._library import DEFAULT
from ..amplifier import Amplifier
from ..errors import ArgumentError
from ..link import Link
from ..load_modulator import LoadModulator
from ..meters import SUPPLIES, Meter, Supply
from ..modulator import Modulator
from ..peak_reducer import PeakReducer
from . import progress
from .link import accepted, given, require
from .values import section

_MODELS = "limiter", "rapp", "saleh"
_DRIVE = "input_backoff_db", "smoothness", "phase_alpha", "phase_beta", "predistortion"
_FIT = "amplifier_order", "amplifier_memory"
OPTIONS = *_DRIVE, *_FIT, "amplifier_input", "no_noise_shaping"
# The options that take one of some words, or else a file.
_WORDS = {"load_modulator": r"[-+.\d]+", "amplifier": "|".join(_MODELS), "supply": "|".join(SUPPLIES)}


def add_options(parser: ArgumentParser) -> None:
    """Adds the options of the peak reducer, the load modulator and the amplifier."""
    add = section(parser, "peak reduction")
    add("--reduce-peaks", "add the peak reducer, which takes the waveform almost onto the sphere")
    add(
        "--evm DB",
        "add the peak reducer, and allow it this error vector magnitude in dB, such as -25 (what the "
        "link's code and rate can bear)",
        dest="evm_db",
    )
    add(
        "--arrangement",
        "whose peaks count: those of the sum power, for one amplifier in all, or those of each antenna. "
        "It also holds for the amplifier, the supply and the peak Eb/N0 ({})",
        choices=("sum_power", "per_antenna"),
    )
    add = section(
        parser,
        "load modulator",
        "It feeds the antennas from one amplifier, and switches at the modulator's sample rate.",
    )
    add(
        "--load-modulator BITS",
        "add a load modulator with 1 to 16 bits for each real axis; or give a FILE with the complex "
        "values that it can send (none)",
    )
    add("--no-noise-shaping", "send the nearest value, and leave the rounding error in the band")
    add = section(parser, "amplifier")
    add(
        "--amplifier KIND",
        "add a power amplifier: limiter, rapp or saleh; or give a FILE with a table of gain and phase (none)",
    )
    add(
        "--input-backoff DB",
        "how far the mean input power lies below saturation, in dB (a recording's own; any other "
        "amplifier needs it)",
        dest="input_backoff_db",
    )
    add("--predistortion", "linearise the amplifier ideally, up to its largest output")
    add("--smoothness X", "how sharply rapp saturates; a large value makes it a limiter ({:g})")
    add(
        "--phase-alpha X",
        "alpha in the phase shift of saleh, alpha r^2 / (1 + beta r^2) radians at the amplitude r ({})",
    )
    add("--phase-beta X", "beta in that phase shift ({})")
    add(
        "--amplifier-input FILE",
        "fit a model to a measured amplifier: this file has its input samples, and --amplifier FILE its "
        "output (none)",
    )
    add("--amplifier-order N", "the order of the polynomial that is fitted ({polynomial_order})")
    add("--amplifier-memory N", "the memory of that polynomial, in samples ({polynomial_memory})")


def add_supply(parser: ArgumentParser) -> None:
    """Adds the options of the supply power."""
    add = section(parser, "supply power")
    add(
        "--supply KIND",
        "also report the power that the amplifier draws: constant, class-b or doherty; or give a FILE "
        "with efficiency against output level (none)",
    )
    add("--loss DB", "the loss of the network behind the amplifier, in dB (0)", dest="loss_db")


def _is_file(name: str, word: str | None) -> bool:
    return word is not None and not re.fullmatch(_WORDS[name], word)


def files(options: Namespace) -> list[str]:
    """Gives the files among the values of these options."""
    return [vars(options)[name] for name in _WORDS if _is_file(name, vars(options).get(name))]


def _file(option: str, word: str, others: str) -> str:
    if not os.path.exists(split_name(word)[0]):
        raise ArgumentError(f"{option} is {word!r}; it must be {others}, or a file that exists")
    return word


def require_use_of_arrangement(options: Namespace) -> None:
    """Refuses an arrangement that has nothing to arrange."""
    require(
        options,
        ["arrangement"],
        "--amplifier, " + "--supply, " * ("supply" in options) + "--reduce-peaks or --evm",
    )


def _load_modulator(options: Namespace, modulator: Modulator, reducer: PeakReducer | None) -> LoadModulator:
    word = options.load_modulator
    make = partial(LoadModulator, modulator, noise_shaping=not options.no_noise_shaping, peak_reducer=reducer)
    if word.isdecimal():
        return make(int(word))
    return make(values=load_table(_file("--load-modulator", word, "1 to 16 bits"), "complex"))


def _amplifier(
    options: Namespace, modulator: Modulator, arrangement: str, reducer: PeakReducer | None
) -> Amplifier:
    word, chosen = options.amplifier, given(options, _DRIVE)
    is_recorded = options.amplifier_input is not None
    require(options, ["amplifier"], "--input-backoff", present=is_recorded or "input_backoff_db" in chosen)
    maker: Callable[..., Amplifier]
    if word not in _MODELS:
        _file("--amplifier", word, ", ".join(_MODELS))
    if word in _MODELS:
        require(options, ["amplifier_input"], "--amplifier FILE", present=False)
        maker = getattr(Amplifier, word)
    elif is_recorded:
        inputs, outputs = load_table(options.amplifier_input, "complex"), load_table(word, "complex")
        fit = {name.removeprefix("amplifier_"): value for name, value in given(options, _FIT).items()}
        maker = partial(Amplifier.from_measurement, inputs, outputs, **fit)
    else:
        maker = partial(Amplifier.from_table, word)
    chosen = accepted(maker, chosen, f"--amplifier {word}", strict=True)
    return maker(modulator, arrangement, **chosen, peak_reducer=reducer)


def _supply(options: Namespace, arrangement: Any) -> Supply:
    kind = options.supply
    if kind not in SUPPLIES:
        kind = load_table(_file("--supply", kind, ", ".join(SUPPLIES)), "efficiency")
    return Supply(kind, arrangement, **given(options, ["loss_db"]))


@progress.waiting("preparing the transmitter")
def stages(
    options: Namespace, modulator: Modulator, code_rate: float = 1
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Gives the stages as keywords of a link, and what a result says of them."""
    require(options, [*_DRIVE, "amplifier_input"], "--amplifier")
    require(options, _FIT, "--amplifier-input")
    require(options, ["no_noise_shaping"], "--load-modulator")
    parts: dict[str, Any] = {}
    fields, reducer, arrangement = {}, None, options.arrangement or DEFAULT.arrangement
    if given(options, ["reduce_peaks", "evm_db"]):
        level = given(options, ["evm_db"]) or {"code_rate": code_rate}
        reducer = parts["peak_reducer"] = PeakReducer(modulator, arrangement=arrangement, **level)
        fields = {"arrangement": arrangement, "evm_db": reducer.evm_db, "gain": reducer.gain}
    if options.load_modulator is not None:
        parts["load_modulator"] = _load_modulator(options, modulator, reducer)
    if options.amplifier is not None:
        parts["amplifier"] = _amplifier(options, modulator, arrangement, reducer)
    if options.amplifier_input is not None:
        fields["fit_error_db"] = parts["amplifier"].fit_error_db
    if "supply" in options:
        require(options, ["loss_db"], "--supply")
        parts |= {} if options.supply is None else {"supply": _supply(options, arrangement)}
    return parts, fields


def supply_fields(link: Link, measured: Callable[[], Meter]) -> dict[str, Any]:
    """Gives what a result says of the link's supply, if it has one."""
    line = re.search(r"(?m)^supply (.*)", link.text())
    return {"supply": line[1], "supply_db": link.supply_db(measured())} if line else {}
