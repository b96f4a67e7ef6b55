"""Find the packets in a recording, and write the file that they carry.

RECORDING is SigMF (a NAME, its metadata, a collection or an archive), a WAV file of I and Q, a raw file,
or - for standard input. Several stand for one antenna each. Give the constellation that the sender had.
Its modulator and its rates are the defaults if the metadata has them; otherwise give those too.
The exit status is 1 if packets are missing; the output then has zeros in their place. If that would
replace a file, it goes to FILE.partial instead.

examples:
  pskh receive catalog:2x16 letter -o copy.txt --plot letter.png
  pskh receive papsk:1x4 baseband.wav -o copy.txt --symbol-rate 250e3
  pskh receive catalog:2x16 left.ci16 right.ci16 -o copy.txt --symbol-rate 1e6 --sample-rate 2.5e6
  pskh receive papsk:1x4 capture -o copy.txt --symbol-rate 250e3 --frequency 433.92e6
"""

import math
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import closing, redirect_stdout
from pathlib import Path
from typing import Any

from .._progress import listener
from .._recordings.opening import Recording
from ..constellation import Constellation
from ..errors import ArgumentError, FormatError, NotFiniteWarning
from ..link import Link
from ..modulator import Modulator
from ..packet import Packet, Receiver
from . import destination, link, output, overlaps, rates, recorded, source, tuning
from .assembly import Assembly
from .overview import Overview
from .send import sample_format
from .values import section

USAGE = "CONSTELLATION RECORDING... -o FILE"
_INCOMPLETE = 1
_MOST_NAMED_GAPS = 10  # in the line of complaint; the result has all
_COLUMNS = {
    "start": ".1f",
    "sequence": "d",
    "outcome": "s",
    "bytes": "d",
    "snr_db": ".1f",
    "carrier": "+.5f",
    "clock_ppm": "+.0f",
    "paths": "d",
    "swapped_iq": "",
}


def _output_file(word: str) -> Path:
    return output.writable("/dev/stdout" if word == "-" else word)


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser)
    add = section(parser, "recording")
    add("recordings RECORDING", "of all antennas, or one of each", nargs="+")
    add("-o --output FILE", "or - for standard output", type=_output_file, required=True)
    add(
        "--format TYPE",
        "wav, or of raw samples: cf32, ci16, cu8 and others (by the name; cf32 for -)",
        type=sample_format,
    )
    add("--rx N", "the channels of one raw file (as many as transmit)")
    add("--message N", "the number of the message to take (the first)")
    add("--demap-iterations N", "of a packet, at most ({multipath_demappings})")
    link.add_modulator(parser)
    link.add_detector(parser)
    rates.add_options(parser, "the recording's")
    tuning.add_options(parser)
    add = section(parser, "search")
    add("--max-delay X", "between two paths, in symbol periods ({})")
    add("--max-carrier X", "the offset times the symbol period ({})")
    add("--max-clock-ppm PPM", "the error of the sample clock ({})")
    output.add_options(parser, plot="the power with the bursts, the spectrum and each packet's SNR")


def _packets(recording: Recording, receiver: Receiver, overview: Overview | None) -> Iterator[Packet]:
    expected, is_sound = max(track.expected_samples for track in recording.tracks), True
    with listener(output.on_terminal() and expected < math.inf, "receiving") as hear:
        for block in recording.blocks():
            if overview:
                overview.add_samples(block)
            with warnings.catch_warnings(record=True) as unusable:
                warnings.simplefilter("always", NotFiniteWarning)
                packets = receiver.process(block)
            if unusable and is_sound:
                is_sound = False
                output.note("some samples are NaN or above 1e15, and count as 0; check their data type")
            if packets:
                with output.clear_of_progress():
                    yield from packets
            hear(recording.samples / (expected or 1))
    yield from receiver.flush()


def _rows(
    packets: Iterator[Packet], offset: int, assembly: Assembly, overview: Overview | None
) -> Iterator[output.Row]:
    for packet in packets:
        assembly.add(packet)
        if overview:
            overview.add_packet(packet)
        row = {name: value for name, value in packet._asdict().items() if name != "data"}
        yield row | {
            "start": offset + packet.start,
            "paths": len(packet.paths.delays),
            "bytes": None if packet.data is None else len(packet.data),
        }


def _summary(recording: Recording, receiver: Receiver, assembly: Assembly) -> dict[str, Any]:
    counts = receiver.counts
    failed = sum(counts.values()) - counts.pop("good")
    return {
        "packets": assembly.packets,
        "lost": assembly.lost if assembly.packets else failed,
        "bytes": assembly.bytes,
        "message": assembly.message,
        **counts,
        "samples": recording.samples,
        "channels": recording.channels,
        "gaps": assembly.gaps(),
    }


def _span(unit: str, first: int, last: int | None) -> str:
    return f"{unit} {first}" if first == last else f"{unit}s {first} to {'the end' if last is None else last}"


def _name_gaps(assembly: Assembly) -> str:
    gaps = assembly.gaps()
    names = [
        f"{_span('packet', gap['first_packet'], gap['last_packet'])} "
        f"({_span('byte', gap['first_byte'], gap['last_byte'])})"
        for gap in gaps[:_MOST_NAMED_GAPS]
    ]
    more = f", and {len(gaps) - len(names)} more gaps" if len(gaps) > len(names) else ""
    return f"missing are {', '.join(names)}{more}"


def _verdict(recording: Recording, assembly: Assembly, hint: str) -> int:
    """Says in one line what is wrong, if anything."""
    try:
        complaints = recording.judge()
    except FormatError as error:
        kept = f'; "{assembly.kept}" has the {assembly.packets} packets that passed their own check'
        raise FormatError(f"{error}{kept if assembly.packets else ''}") from None
    others = ", ".join(map(str, assembly.others))
    if not assembly.packets:
        complaints.append(f"no data: {f'the messages have the numbers {others}' if others else hint}")
    elif others:
        output.note(f"the recording has further messages; take them with --message: {others}")
    if assembly.conflicts:
        complaints.append(
            f"{assembly.conflicts} packets of another message with the same number were left out"
        )
    if assembly.lost:
        complaints.append(_name_gaps(assembly))
    if assembly.kept != assembly.path:
        complaints.append(f'"{assembly.path}" stays as it was, and what arrived is in "{assembly.kept}"')
    if not assembly.packets or assembly.lost or assembly.conflicts:
        print("pskh:", "; ".join(complaints), file=sys.stderr)
        return _INCOMPLETE
    for complaint in complaints:
        output.note(complaint)
    return 0


def _receiver(
    options: Namespace, constellation: Constellation, recording: Recording
) -> tuple[Modulator, rates.Rates, Receiver]:
    modulator, radio = rates.modulator_and_rates(options, constellation, recording.sample_rate)
    ranges = link.given(options, ["max_delay", "max_carrier", "max_clock_ppm"])
    detector = link.detector(options, modulator)
    with rates.worded_as_options():
        receiver = Receiver(
            Link(modulator, detector=detector, demap_iterations=options.demap_iterations),
            recording.channels,
            samples_per_symbol=radio.samples_per_symbol,
            frequency_offset=tuning.frequency_offset(options, recording, radio),
            keep_failed=True,
            **ranges,
        )
    return modulator, radio, receiver


def run(options: Namespace) -> int:
    """Runs the subcommand."""
    constellation = source.constellation(options)
    recording = Recording(options.recordings, options.format, options.rx, constellation.antennas)
    overlaps.refuse(options, inputs=recording.paths)
    if options.symbol_rate and not (options.sample_rate or recording.sample_rate):
        raise ArgumentError("--symbol-rate needs --sample-rate, since the recording does not tell that")
    defaults = recorded.defaults(options, recording)
    try:
        modulator, radio, receiver = _receiver(
            Namespace(**vars(options) | defaults), constellation, recording
        )
    except ArgumentError as error:
        taken = " ".join(f"{link.flag(name)} {value}" for name, value in defaults.items())
        raise ArgumentError(f"{error}; the recording gave {taken}" if taken else str(error)) from None
    overview = Overview(recording.channels, radio) if options.plot else None
    title = f"{' '.join(options.recordings)}: {options.constellation}, {modulator.description}"
    listing = sys.stderr if destination.is_standard_output(options.output) else sys.stdout
    with closing(Assembly(options.output, options.message)) as assembly, redirect_stdout(listing):
        rows = _rows(_packets(recording, receiver, overview), recording.offset, assembly, overview)
        output.print_stream(
            options, "bursts", rows, title, _COLUMNS, lambda: _summary(recording, receiver, assembly)
        )
    if overview:
        overview.draw(options.plot, title)
    hint = receiver.hint + recorded.differences(recording, modulator, radio)
    if sum(receiver.counts.values()) == receiver.counts["unreadable"]:
        hint += tuning.advice(options, recording)
    return _verdict(recording, assembly, hint)
