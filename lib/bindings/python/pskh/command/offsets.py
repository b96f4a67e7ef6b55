"""The options of a receiver's offsets, and of the synchroniser that finds them."""

import inspect
from argparse import ArgumentParser, Namespace

from ..channel import Channel
from ..modulator import Modulator
from ..synchronizer import Synchronizer
from . import link
from .values import section

_OFFSETS = {
    "time_offset": "delay",
    "carrier_offset": "carrier",
    "clock_offset": "clock_ppm",
    "phase_noise": "phase_noise",
    "dc_offset": "dc",
}


def add_options(parser: ArgumentParser) -> None:
    """Adds the options of the offsets and of the synchroniser."""
    add = section(
        parser,
        "offsets",
        "Each frame draws its time, carrier and clock offsets at random, up to the values that you give.",
    )
    add("--time-offset X", "the delay of a burst, in symbol periods (0)")
    add("--carrier-offset X", "the error of the carrier frequency over the symbol rate (0)")
    add("--clock-offset PPM", "the error of the sample clock, in parts per million (0)")
    add("--fixed-offsets", "give every frame exactly those three offsets")
    add("--phase-noise X", "the deviation of the phase's random step in one symbol, in radians (0)")
    add("--dc-offset X", "a constant that is added to every received sample (0)")
    add = section(parser, "synchroniser", "Any offset, and any option of this group, adds the synchroniser.")
    add("--synchronize", "let the receiver find time, frequency and channel by itself")
    add(
        "--preamble N",
        "the length of the preamble, in symbols (96, or more for many antennas or long delays)",
    )
    add("--pilot-spacing N", "behind the preamble, one in N symbols is a pilot ({})")
    add("--max-delay X", "the longest echo to look for, in symbol periods ({}, or the channel's)")
    add(
        "--max-carrier X",
        "the largest carrier offset to look for, over the symbol rate ({}, or the channel's)",
    )
    add(
        "--max-clock-ppm PPM",
        "the largest clock error to look for, in parts per million ({}, or the channel's)",
    )
    add(
        "--false-alarm-rate X",
        "the most bursts that noise alone may seem to hold, for each symbol period ({})",
    )


def applied(options: Namespace, channel: Channel) -> Channel:
    """Gives the channel with its offsets, if there are any."""
    offsets = {_OFFSETS[name]: value for name, value in link.given(options, _OFFSETS).items()}
    link.require(options, ["fixed_offsets"], "an offset, such as --carrier-offset", present=bool(offsets))
    return channel.with_offsets(**offsets, random=not options.fixed_offsets) if offsets else channel


def synchronizer(options: Namespace, modulator: Modulator, channel: Channel) -> Synchronizer | None:
    """Makes the synchroniser, unless there is none or the simulation's own will do."""
    usual = inspect.signature(Synchronizer).parameters
    chosen = link.given(options, [name for name, each in usual.items() if each.kind is each.KEYWORD_ONLY])
    if not chosen and (not options.synchronize or channel._offsets is not None):
        return None
    needed = {
        "max_delay": channel._longest_delay,
        "max_carrier": options.carrier_offset,
        "max_clock_ppm": options.clock_offset,
    }
    ranges = {name: max(usual[name].default, abs(value or 0)) for name, value in needed.items()}
    return Synchronizer(modulator, 1, **ranges | chosen)  # the link decides the payload
