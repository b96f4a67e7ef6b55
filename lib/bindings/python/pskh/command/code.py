"""The options of a channel code."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any, get_args

from ..code import Code
from ..link import Interleaver
from . import link
from .values import section, whole

_LINK_OPTIONS = "words", "interleaver", "demap_iterations", "max_log"


def _size(word: str) -> tuple[int, int]:
    match = re.fullmatch(r"ldpc:(\d{1,9})/(\d{1,9})", word, re.IGNORECASE)
    if not match:
        raise ArgumentTypeError(f"{word!r} is no code; write ldpc:K/N, such as ldpc:4000/6000")
    return int(match[1]), int(match[2])


def add_options(parser: ArgumentParser) -> None:
    """Adds the code's options."""
    add = section(
        parser, "code", "With a code, a frame is one block, and Eb and the BER count information bits."
    )
    add(
        "--code ldpc:K/N",
        "add the 5G LDPC code, with K information bits in words of N bits, such as ldpc:1000/1500 (none)",
        type=_size,
    )
    add(
        "--base-graph",
        "the code's base graph in TS 38.212 (the standard's choice for a payload of K - 16 bits)",
        type=whole,
        choices=(1, 2),
    )
    add("--words N", "the code words in one block (one)")
    add(
        "--interleaver",
        "how code bits are spread over symbols; ranked suits QAM, and nr is that of TS 38.212 (random)",
        choices=get_args(Interleaver),
    )
    add(
        "--demap-iterations N",
        "demap and decode up to N times, with the decoder's beliefs fed back ({flat_demappings}; "
        "{multipath_demappings} on multipath)",
    )
    add("--max-log", "demap with max-log likelihood ratios (LLRs) in place of exact ones")
    add("--decoder-iterations N", "the most iterations of the decoder after each demapping ({iterations})")


def settings(options: Namespace) -> dict[str, Any]:
    """Gives what a simulation takes of them."""
    link.require(options, [*_LINK_OPTIONS, "base_graph", "decoder_iterations", "bler"], "--code")
    if options.code is None:
        return {}
    code = Code.nr_ldpc(*options.code, iterations=options.decoder_iterations, base_graph=options.base_graph)
    return {"code": code, **link.given(options, _LINK_OPTIONS)}
