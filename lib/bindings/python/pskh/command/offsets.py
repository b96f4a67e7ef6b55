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
    add = section(parser, "offsets", "Each frame draws the first three, up to the given size.")
    add("--time-offset X", "a burst's delay, in symbol periods (0)")
    add("--carrier-offset X", "times the symbol period (0)")
    add("--clock-offset PPM", "the error of the sample clock (0)")
    add("--fixed-offsets", "give every frame exactly those three")
    add("--phase-noise X", "the phase's random step in a symbol, in radians (0)")
    add("--dc-offset X", "added to every sample (0)")
    add = section(parser, "synchroniser", "Any offset or option of this group implies it.")
    add("--synchronize", "tell the receiver neither time, frequency nor channel")
    add("--preamble N", "in symbols (96, or more for many antennas or long delays)")
    add("--pilot-spacing N", "behind it, one in so many symbols is a pilot ({})")
    add("--max-delay X", "between two paths ({}, or the channel's)")
    add("--max-carrier X", "the range of the search ({}, or the channel's)")
    add("--max-clock-ppm PPM", "likewise ({}, or the channel's)")
    add("--false-alarm-rate X", "in noise, for each symbol period ({})")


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
