"""`pskh receive` takes samples in every form, and names what is wrong with a recording."""

import io
import json
import os
import shutil
import struct
import tarfile
from pathlib import Path

import numpy as np
import pytest
import sigmf
import soundfile
from letters import BURST, RECEIVE, encoded, write_sigmf

DATATYPES = ["ci8", "cu8"] + [
    f"c{kind}_{order}" for kind in ("f32", "f64", "i16", "i32", "u16", "u32") for order in ("le", "be")
]


@pytest.fixture
def arrives(command, message):
    def check(words):
        record = command.json(f"{RECEIVE} {words}")
        assert (record["packets"], record["lost"], Path("out").read_bytes()) == (5, 0, message)
        Path("out").unlink()
        return record

    return check


@pytest.mark.parametrize("datatype", DATATYPES)
def test_every_complex_type_is_read(arrives, bursts, datatype):
    write_sigmf("a", bursts, datatype)
    assert arrives("a")["bursts"][0]["snr_db"] > 35


@pytest.mark.parametrize("word", ["a", "a.sigmf-meta", "a.sigmf-data", "a.sigmf-data --format cf32"])
def test_a_recording_goes_by_any_of_its_names(arrives, bursts, word):
    write_sigmf("a", bursts)
    assert arrives(word)["samples"] == len(bursts)


@pytest.mark.parametrize("datatype", ["cf32", "ci16", "cu8"])
def test_raw_files_hold_all_antennas_or_one_each(arrives, bursts, datatype):
    three = np.column_stack([bursts, bursts[:, 0] * 1j])
    for name, samples in {
        "both": bursts,
        "left": bursts[:, :1],
        "right": bursts[:, 1:],
        "three": three,
    }.items():
        Path(f"{name}.{datatype}").write_bytes(encoded(samples, datatype))
    assert arrives(f"both.{datatype}") == arrives(f"left.{datatype} right.{datatype}")
    Path(f"three.{datatype}").rename("three.bin")
    assert arrives(f"three.bin --format {datatype} --rx 3")["channels"] == 3


@pytest.mark.parametrize(
    ("word", "datatype"),
    [
        ("fc32", "cf32"),
        ("cfile", "cf32"),
        ("sc16", "ci16"),
        ("CS16", "ci16"),
        ("cs8", "ci8"),
        ("sc16_be", "ci16_be"),
    ],
)
def test_a_type_has_the_same_names_in_the_option_and_as_an_extension(arrives, bursts, word, datatype):
    for name in (f"a.{word}", "a.bin"):
        Path(name).write_bytes(encoded(bursts, datatype))
    assert arrives(f"a.{word}") == arrives(f"a.bin --format {word}")


def write_wav(name, samples, datatype, rate=4_000_000, *, rf64=False, counted=None):
    """Has the chunk auxi ahead of the samples, as SDR# and SDRangel write it."""
    content = encoded(samples, datatype)
    channels, frame = 2 * samples.shape[1], len(content) // len(samples)
    code, size = 3 if datatype[1] == "f" else 1, len(content) if counted is None else counted
    chunks = struct.pack(
        "<4sI2H2I2H", b"fmt ", 16, code, channels, rate, rate * frame, frame, 8 * frame // channels
    )
    chunks += struct.pack("<4sI164x4sI", b"auxi", 164, b"data", 2**32 - 1 if rf64 else size) + content
    if rf64:
        start = struct.pack(
            "<4sI4s4sI3QI", b"RF64", 2**32 - 1, b"WAVE", b"ds64", 28, len(chunks) + 40, size, len(samples), 0
        )
    else:
        start = struct.pack("<4sI4s", b"RIFF", len(chunks) + 4 - len(content) + size, b"WAVE")
    Path(name).write_bytes(start + chunks)


@pytest.mark.parametrize(
    ("datatype", "rf64"), [("cu8", False), ("ci16", False), ("ci16", True), ("ci32", False), ("cf32", False)]
)
def test_a_wav_file_gives_what_its_samples_give_raw(arrives, bursts, datatype, rf64):
    write_wav("a.WAV", bursts, datatype, rf64=rf64)
    Path(f"a.{datatype}").write_bytes(encoded(bursts, datatype))
    assert arrives("a.WAV --symbol-rate 1e6") == arrives(f"a.{datatype}")


def test_wav_files_hold_one_antenna_each_and_never_audio(arrives, command, bursts):
    for antenna, name in enumerate(("left.wav", "right.wav")):
        write_wav(name, bursts[:, antenna : antenna + 1], "ci16")
    assert arrives("left.wav right.wav")["channels"] == 2
    soundfile.write("mono.wav", np.zeros(100), 48000)
    assert "each antenna needs two" in command.error(f"{RECEIVE} mono.wav")


def test_a_wav_file_whose_recorder_was_stopped_is_read_as_raw(arrives, command, bursts):
    write_wav("a.wav", bursts, "ci16", counted=0)
    outcome = command(f"{RECEIVE} a.wav")
    assert (outcome.status, "--format with their type" in outcome.err) == (1, True)
    arrives("a.wav --format ci16")


def write_collection(bursts):
    for antenna in range(2):
        write_sigmf(f"antenna{antenna}", bursts[:, antenna : antenna + 1], num_channels=None)
    sigmf.SigMFCollection(["antenna0.sigmf-meta", "antenna1.sigmf-meta"]).tofile("both.sigmf-collection")


def test_a_collection_gives_what_interleaved_channels_give(arrives, command, bursts):
    write_sigmf("a", bursts)
    write_collection(bursts)
    assert arrives("a") == arrives("both.sigmf-collection") == arrives("both") == arrives("antenna0 antenna1")

    with tarfile.open("packed.sigmf", "w") as archive:
        archive.add("both.sigmf-collection")
        for path in Path().glob("antenna*"):
            archive.add(path, f"{path.stem}/{path}")
    assert arrives("packed.sigmf") == arrives("a")

    write_sigmf("antenna1", bursts[:, :1])
    assert 'antenna1.sigmf-meta" does not have the SHA-512 hash' in command.error(f"{RECEIVE} both")


@pytest.mark.parametrize("folder", ["antennas", "sets/../antennas", "{cwd}/antennas"])
def test_the_names_of_a_collection_may_have_folders(arrives, bursts, folder):
    os.mkdir("antennas")
    os.mkdir("sets")
    names = [f"{folder.format(cwd=Path.cwd())}/{antenna}" for antenna in range(2)]
    for antenna, name in enumerate(names):
        write_sigmf(name, bursts[:, antenna : antenna + 1])
    for name in ("above", "antennas/beside"):
        sigmf.SigMFCollection([f"{name}.sigmf-meta" for name in names]).tofile(name)
    with tarfile.open("packed.sigmf.bz2", "w:bz2") as archive:
        archive.add("above.sigmf-collection")
        for path in Path("antennas").glob("[01].*"):
            archive.add(path, f"other/folders/{path.name}")
    assert arrives("above") == arrives("antennas/beside") == arrives("packed") == arrives(" ".join(names))


def test_the_streams_of_a_collection_may_be_tuples(arrives, bursts):
    write_collection(bursts)
    streams = sigmf.fromfile("both").get_collection_field("core:streams")
    tuples = [[stream["name"], stream["hash"]] for stream in streams]
    Path("tuples.sigmf-collection").write_text(json.dumps({"collection": {"core:streams": tuples}}))
    assert arrives("tuples") == arrives("both")


@pytest.mark.parametrize("suffix", [".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip"])
def test_an_archive_of_the_sigmf_package_is_read_in_place(arrives, bursts, suffix):
    write_sigmf("a", bursts, "ci16_le")
    sigmf.fromfile("a").tofile(f"packed{suffix}")
    before = sorted(Path().rglob("*"))
    assert arrives(f"packed{suffix}") == arrives("packed") == arrives("a")
    assert sorted(Path().rglob("*")) == before


@pytest.mark.parametrize(("offset", "first"), [(0, 0), (700, 700), (700, 0)])
def test_headers_and_trailing_bytes_are_skipped_and_times_count_from_the_offset(
    arrives, bursts, offset, first
):
    content = b"HEAD!" + encoded(bursts[:999], "cf32") + b"mid" + encoded(bursts[999:], "cf32") + b"the end"
    captures = [
        {"core:sample_start": first + start, "core:header_bytes": size}
        for start, size in ((0, 5), (999, 3), (10**9, 4))  # the last lies behind the file's end
    ]
    fields = {"dataset": "radio.dat", "trailing_bytes": 7, "offset": offset}
    write_sigmf("foreign", bursts, content=content, captures=captures, **fields)
    write_sigmf("a", bursts)
    expected = arrives("a")
    for burst in expected["bursts"]:
        burst["start"] += offset
    assert arrives("foreign") == expected


def test_fields_that_a_receiver_has_no_use_for_may_be_anything(arrives, bursts):
    extensions = [{"name": "antenna", "version": "1.0.0", "optional": True}]
    captures = [{"core:sample_start": 0, "core:datetime": "yesterday"}]
    write_sigmf("a", bursts, captures=captures, version="one", hw=5, sample_rate=0, extensions=extensions)
    arrives("a")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"sha512": "0" * 128}, 'SHA-512 hash of its metadata: it is damaged or cut off; "out" has the 5'),
        ({"datatype": "rf32_le"}, "real-valued"),
        ({"datatype": "cf32"}, "such as cf32_le"),
        ({"num_channels": 0}, "core:num_channels: 0 is less"),
        ({"num_channels": 65}, "channels is 65"),
        ({"num_channels": 2.5}, "core:num_channels: 2.5 is not"),
        ({"num_channels": 7}, "cannot have 7 channels"),
        ({"metadata_only": True}, "no samples"),
        ({"extensions": [{"name": "packed", "version": "1.0.0", "optional": False}]}, "extension 'packed'"),
    ],
)
def test_a_fault_in_the_metadata_gets_one_line(command, bursts, fields, words):
    write_sigmf("a", bursts, content=encoded(bursts, "cf32"), **fields)
    outcome = command(f"{RECEIVE} a")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert words in outcome.err


def test_a_dataset_with_an_absolute_path_is_refused(command, bursts):
    write_sigmf("a", bursts, dataset=str(Path("samples").resolve()))
    assert "core:dataset" in command.error(f"{RECEIVE} a")


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.sigmf-meta", b'{"global": {"core:datatype"', "no valid JSON"),
        ("a.sigmf-meta", b"[]", 'lacks the object "global"'),
        ("a.sigmf-meta", b'{"global": {"core:datatype": "cu8"}}', '"a.sigmf-data" is missing'),
        ("a.sigmf-collection", b'{"collection": {}}', "lists no recordings"),
        ("a.sigmf", b"no tar" * 200, "no archive"),
        ("a.sigmf.zip", b"", "no archive"),
        ("a.dat", b"", "give --format"),
        ("a.wav", b"no wave" * 20, "no readable WAV file"),
    ],
)
def test_a_file_that_is_no_recording_gets_one_line(command, name, content, words):
    Path(name).write_bytes(content)
    assert words in command.error(f"{RECEIVE} {name}")


@pytest.mark.parametrize("name", ["a.sigmf-data", "a.cf32", "a.sigmf"])
def test_a_cut_off_recording_gives_its_whole_packets(command, bursts, message, name):
    write_sigmf("a", bursts)
    shutil.copy("a.sigmf-data", "a.cf32")
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for part in ("a.sigmf-meta", "a.sigmf-data"):
            archive.add(part, f"a/{part}")
    Path("a.sigmf").write_bytes(packed.getvalue())
    Path(name).write_bytes(Path(name).read_bytes()[: 16 * (3 * BURST + 700) + 5])

    outcome = command(f"{RECEIVE} {name}")
    assert (outcome.status, outcome.err.count("\n"), Path("out").read_bytes()) == (1, 1, message[:300])
    assert "cut off" in outcome.err
    assert "missing are packets 3 to 4 (bytes 300 to the end)" in outcome.err


def test_an_archive_that_is_cut_off_ahead_of_its_metadata_is_read_as_raw(command, bursts, message):
    write_sigmf("a", bursts)
    with tarfile.open("cut.sigmf", "w", format=tarfile.USTAR_FORMAT) as archive:
        archive.add("a.sigmf-data")
    os.truncate("cut.sigmf", 16 * (2 * BURST + 700))
    assert "--format reads its samples" in command.error(f"{RECEIVE} cut.sigmf")
    assert (command(f"{RECEIVE} cut.sigmf --format cf32").status, Path("out").read_bytes()) == (
        1,
        message[:200],
    )


def test_samples_that_are_no_numbers_get_one_note(command, bursts, message):
    write_sigmf("a", np.concatenate([np.full((40000, 2), np.nan, np.complex64), bursts]))
    outcome = command(f"{RECEIVE} a")
    assert (outcome.status, outcome.err.count("NaN"), Path("out").read_bytes()) == (0, 1, message)
