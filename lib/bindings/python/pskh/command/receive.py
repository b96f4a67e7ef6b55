"""Find the packets in a recording, and write the file that they carry.

A RECORDING is read in constant memory, and is one of these:
  NAME, NAME.sigmf-meta or -data   SigMF in any complex type, with interleaved channels
  NAME.sigmf-collection            one SigMF recording for each antenna
  NAME.sigmf                       an archive of either, also with .gz, .xz, .bz2 or .zip
  NAME.wav, NAME.rf64              integers or floats, with I and Q for each antenna
  NAME.TYPE, or -                  raw samples, from a file or from standard input

Name the constellation that the sender had, and the file of its --pulse if it had one. Its modulator and
its rates are the defaults if the metadata has them; otherwise give those too. A recording that requires
another SigMF extension than pskh is refused.

If packets are missing, the exit status is 1. A file then has zeros in the gaps and ends with the last
packet that arrived, and a pipe gets only the packets that arrive in order. Only a whole message replaces a
file that has content. Until then the packets go to FILE.partial, or to FILE.partial2 and so on if that
exists. Without any packet, the output is left alone.

A cut-off recording gives its whole packets, unless it is a zip file. If its metadata is lost, or a WAV
header counts too few samples, --format reads the samples as raw. A wrong hash in the metadata shows only
at the end: the exit status is 2, and the output has the packets that passed their own check.

examples:
  pskh receive catalog:2x16 letter -o copy.txt --plot letter.png
  pskh receive papsk:1x4 letter.cs8 -o copy.txt --symbol-rate 1e6 --sample-rate 8e6
"""

import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import closing, redirect_stdout
from pathlib import Path
from typing import Any

from .._recordings.opening import Recording
from .._results import naming
from ..constellation import Constellation
from ..errors import ArgumentError, FormatError, NotFiniteWarning
from ..link import Link
from ..modulator import Modulator
from ..packet import Packet, Receiver
from . import destination, link, output, overlaps, progress, rates, recorded, source, tuning
from .assembly import Assembly
from .overview import Overview
from .send import TYPES, sample_format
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
    add = section(parser, "files", TYPES)
    add("recordings RECORDING", "one recording of all antennas, or one for each antenna", nargs="+")
    add("-o --output FILE", "the file to write, or - for standard output", type=_output_file, required=True)
    add(
        "--format TYPE",
        "read wav, or raw samples of this type (by the name's extension; cf32 for -)",
        type=sample_format,
    )
    add("--rx N", "the number of channels in a file of raw samples (as many as transmit)")
    add = section(parser, "packets")
    add("--message N", "take only the message with this number (the first one found)")
    add("--demap-iterations N", "demap and decode a packet up to N times ({multipath_demappings})")
    link.add_modulator(parser)
    link.add_detector(parser)
    rates.add_options(parser, "the recording's")
    tuning.add_options(parser)
    add = section(parser, "search")
    add("--max-delay X", "the longest echo to look for, in symbol periods ({})")
    add("--max-carrier X", "the largest carrier offset to look for, over the symbol rate ({})")
    add("--max-clock-ppm PPM", "the largest clock error to look for, in parts per million ({})")
    output.add_options(parser, plot="the power with the bursts, the spectrum and each packet's SNR")


def _packets(recording: Recording, receiver: Receiver, overview: Overview | None) -> Iterator[Packet]:
    expected, is_sound = max(track.expected_samples for track in recording.tracks), True
    with progress.counting("receiving", lambda: recording.samples, expected, "samples") as advance:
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
                with progress.cleared():
                    yield from packets
            advance()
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
    with progress.waiting("opening"):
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
        named = naming.title({"modulator": modulator.description}, options.constellation)
        overview.draw(options.plot, f"{' '.join(options.recordings)}: {named}")
    hint = receiver.hint + recorded.differences(recording, modulator, radio)
    if sum(receiver.counts.values()) == receiver.counts["unreadable"]:
        hint += tuning.advice(options, recording)
    return _verdict(recording, assembly, hint)
