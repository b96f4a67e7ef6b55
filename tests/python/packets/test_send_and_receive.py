"""The two commands, from a file to a recording and back."""

import json
import os
import struct
import subprocess
import sys
import wave
from pathlib import Path

import matplotlib.colors
import matplotlib.image
import numpy as np
import pytest
import sigmf
import soundfile
from letters import BURST, LINK, RECEIVE, write_sigmf

import pskh
from project import ROOT

PSKH = [sys.executable, "-m", "pskh"]


@pytest.fixture
def letter(command, message):
    Path("letter").write_bytes(message)
    return "letter"


def test_the_ends_take_the_stages_of_a_link(command, letter, message):
    line = f"send {LINK} {letter} -o a --modulator si --amplifier limiter --input-backoff 1"
    assert command.json(line)["amplifier"].startswith("limiter")
    power = (np.abs(sigmf.fromfile("a").read_samples()) ** 2).sum(axis=1)
    assert power.max() == pytest.approx(10**0.1 / 4, rel=1e-3)  # a symbol has unit energy in 4 samples
    command.out(f"{RECEIVE} a --detector ddfse --demap-iterations 1")
    assert Path("out").read_bytes() == message
    assert "has memory" in command.error(f"{RECEIVE} a --detector ml")
    assert "1 to 100" in command.error(f"{RECEIVE} a --demap-iterations 101")


def test_a_recording_is_valid_sigmf_with_the_settings_in_its_extension(command, letter, bursts):
    record = command.json(f"send {LINK} {letter} -o a --packet-size 100 --message 5 --symbol-rate 1e6")
    assert (record["packets"], record["samples"]) == (5, len(bursts))
    recording = sigmf.fromfile("a")  # this compares the hash
    recording.validate()
    np.testing.assert_array_equal(recording.read_samples(), bursts)
    fields = recording.get_global_info()
    assert fields["core:extensions"] == [{"name": "pskh", "version": "1.0.0", "optional": True}]
    assert fields["core:sample_rate"] == 4e6
    assert {key[5:]: value for key, value in fields.items() if key.startswith("pskh:")} == record
    page = (ROOT / "docs" / "pskh.sigmf-ext.md").read_text("utf-8")
    assert [name for name in record if f"| `{name}` |" not in page] == []


@pytest.mark.parametrize(
    ("both", "sender"),
    [
        ("catalog:3x64 --modulator si", "--reduce-peaks --code-rate 1/2"),
        ("catalog:2x16 --symbol-rate 1e6 --sample-rate 2.4e6", "--evm -20"),
        ("catalog:2x16 --symbol-rate 3e5 --sample-rate 3.84e6 --modulator si --interpolation 3", ""),
        ("catalog:2x16 --symbol-rate 1e6 --sample-rate 4e6 --modulator t2", "--reduce-peaks"),
        ("qam:1x16 --symbol-rate 1e6 --sample-rate 2.5e6 --modulator sinc2", "--code-rate 0.9"),
    ],
)
def test_a_file_comes_back(command, letter, message, both, sender):
    constellation, _, options = both.partition(" ")
    sent = command.json(f"send {constellation} {letter} -o a --packet-size 256 {options} {sender}")
    Path("a.sigmf-data").rename("a.cf32")
    received = command.json(f"receive {constellation} a.cf32 -o out {options}")
    assert (received["packets"], received["lost"], received["samples"]) == (2, 0, sent["samples"])
    assert Path("out").read_bytes() == message

    Path("a.cf32").rename("a.sigmf-data")
    assert command.json(f"receive {constellation} a -o out") == received  # the metadata has the options


def test_the_metadata_fills_in_what_the_options_leave_open(command, letter):
    link = "--modulator si --rolloff 0.5 --interpolation 2 --samples-per-symbol 6 --span 9"
    command.out(f"send catalog:2x16 {letter} -o a {link}")
    for options in ("", "--modulator si", "--rolloff 0.5"):
        title = command.out(f"receive catalog:2x16 a -o out {options}").splitlines()[0]
        assert title.endswith("si rolloff=0.5 interpolation=2 samples_per_symbol=6 span=9")
    assert "interpolation=2 samples_per_symbol=6 span=12" in command.out(
        "receive catalog:2x16 a -o out --span 12"
    )

    Path("pulse").write_text("0.1 0.5 1 0.5 0.1")
    link = "--pulse pulse --samples-per-symbol 2 --symbol-rate 1e6 --sample-rate 5e6"
    command.out(f"send papsk:1x4 {letter} -o b {link}")
    assert command.json("receive papsk:1x4 b -o out --pulse pulse")["packets"] == 1
    meta = Path("b.sigmf-meta")
    meta.write_text(meta.read_text().replace("5000000.0", "null"))
    assert command.json("receive papsk:1x4 b -o out --pulse pulse")["packets"] == 1


def test_faulty_settings_in_the_metadata_give_way_to_the_options(command, letter):
    command.out(f"send {LINK} {letter} -o a")
    meta = Path("a.sigmf-meta")
    text = meta.read_text()
    meta.write_text(text.replace("rolloff=0.25", "rolloff=7"))
    assert "the recording gave --rolloff 7" in command.error(f"{RECEIVE} a")
    command.out(f"{RECEIVE} a --rolloff 0.25")
    for old, new in (("rolloff=0.25", "rolloff=wide"), ("rrc", "future")):
        meta.write_text(text.replace(old, new))
        command.out(f"{RECEIVE} a")


def scaled(bursts, largest):
    values = bursts.view(np.float32).astype(float)
    return values * largest / np.abs(values).max()


@pytest.mark.parametrize(
    ("word", "dtype", "zero", "largest"),
    [
        ("sc16", "<i2", 0, 32767),
        ("cu16_be", ">u2", 32768, 32767),
        ("cs8", "i1", 0, 127),
        ("cu8", "u1", 128, 127),
    ],
)
def test_integers_are_scaled_to_the_peak(command, letter, message, bursts, word, dtype, zero, largest):
    send = f"send {LINK} {letter} --packet-size 100 --message 5"
    command.out(f"{send} -o a --format {word}")
    command.out(f"{send} -o a.{word}")
    values = np.fromfile(f"a.{word}", dtype).reshape(-1, 4).astype(int) - zero
    np.testing.assert_allclose(values, scaled(bursts, largest), atol=0.5001, rtol=0)
    np.testing.assert_array_equal(sigmf.fromfile("a").read_samples().view(np.float32), values / (largest + 1))
    command.out(f"receive catalog:2x16 a -o out --format {word}")
    assert Path("out").read_bytes() == message


def test_a_wav_file_has_i_and_q_of_each_antenna_and_the_sample_rate(command, letter, bursts, monkeypatch):
    send = f"send {LINK} {letter} --packet-size 100 --message 5 --symbol-rate 1e6"
    command.out(f"{send} -o a --format wav")
    with wave.open("a.wav") as file:
        assert file.getparams()[:4] == (4, 2, 4_000_000, len(bursts))
        values = np.frombuffer(file.readframes(len(bursts)), "<i2").reshape(-1, 4)
    np.testing.assert_allclose(values, scaled(bursts, 32767), atol=0.5001, rtol=0)
    assert command.json("receive catalog:2x16 a -o out --symbol-rate 1e6")["packets"] == 5

    monkeypatch.setattr("pskh._recordings.writer._MOST_WAV_BYTES", 16 * len(bursts) - 1)
    command.out(f"{send} -o long.wav --format fc32")
    assert Path("long.wav").read_bytes().startswith(b"RF64")
    np.testing.assert_allclose(soundfile.read("long.wav")[0], scaled(bursts, 1), atol=1e-7)


def test_a_pipe_into_a_pipe_is_scaled_to_the_highest_peak_so_far(message):
    line = [*PSKH, "send", *LINK.split(), "-", "-o", "-", "--packet-size", "50", "--message", "5"]
    sent = subprocess.run([*line, "--format", "ci16"], input=message, capture_output=True, check=True)
    modulator = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), samples_per_symbol=4)
    sender = pskh.Sender(modulator, packet_size=50)
    sender.set_message(5)
    values = np.concatenate([sender.process(message), sender.flush()]).view(np.float32).reshape(9, -1)
    peaks = np.maximum.accumulate(np.abs(values).max(axis=1, keepdims=True))
    assert peaks[0] < peaks[-1]
    np.testing.assert_allclose(np.frombuffer(sent.stdout, "<i2"), (values / peaks * 32767).ravel(), atol=0.51)


def test_the_sample_rate_of_another_radio_comes_from_its_metadata(command, bursts, message):
    spectrum = np.fft.fft(bursts, axis=0)
    kept = len(bursts) * 5 // 16
    slower = np.fft.ifft(np.concatenate([spectrum[:kept], spectrum[-kept:]]), axis=0)
    write_sigmf("a", slower.astype(np.complex64), sample_rate=4e6 * len(slower) / len(bursts))
    command.out("receive catalog:2x16 a -o out --symbol-rate 1e6")
    assert Path("out").read_bytes() == message
    write_sigmf("b", bursts)
    assert "needs --sample-rate" in command.error("receive catalog:2x16 b -o out --symbol-rate 1e6")
    assert "over the symbol rate is 0.83" in command.error("receive catalog:2x16 a -o out --symbol-rate 3e6")


def test_an_empty_file_comes_back(command):
    Path("empty").touch()
    assert command.json(f"send {LINK} empty -o a")["packets"] == 1
    command.out(f"{RECEIVE} a")
    assert Path("out").read_bytes() == b""


@pytest.mark.parametrize(("options", "header", "size"), [("", 0, 16), ("--format wav", 44, 8)])
def test_pipes_carry_the_bytes_and_the_samples_alone(message, options, header, size):
    link = f"{LINK} {options}".split()
    sent = subprocess.run(
        [*PSKH, "send", *link, "-", "-o", "-"], input=message, capture_output=True, check=True
    )
    line = [*PSKH, "receive", *link, "-", "-o", "-", "--json"]
    received = subprocess.run(line, input=sent.stdout, capture_output=True, check=True)
    assert received.stdout == message
    assert json.loads(received.stderr)["samples"] == (len(sent.stdout) - header) / size


@pytest.mark.posix
def test_a_terminal_shows_the_progress_and_the_packets(command, bursts):
    import fcntl
    import pty
    import termios

    write_sigmf("a", bursts)
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 40, 120, 0, 0))
    subprocess.run([*PSKH, *RECEIVE.split(), "a"], stdout=theirs, stderr=theirs, check=True)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    os.close(theirs)
    assert "receiving" in shown
    assert shown.count(" good ") == 5


def damaged(bursts, *packets):
    samples = bursts.copy()
    for packet in packets:
        samples[packet * BURST + BURST // 2 : (packet + 1) * BURST] = 0
    return samples


def test_gaps_are_named_and_filled_with_zeros(command, bursts, message):
    write_sigmf("a", damaged(bursts, 0, 2, 3))
    outcome = command(f"{RECEIVE} a --json --plot a.png")
    record = json.loads(outcome.out)
    assert (outcome.status, record["packets"], record["lost"], record["damaged"]) == (1, 2, 3, 3)
    assert outcome.err == "pskh: missing are packet 0 (bytes 0 to 99), packets 2 to 3 (bytes 200 to 399)\n"
    assert [list(gap.values()) for gap in record["gaps"]] == [[0, 0, 0, 99], [2, 3, 200, 399]]
    assert [burst["outcome"][0] for burst in record["bursts"]] == list("dgddg")
    assert Path("out").read_bytes() == bytes(100) + message[100:200] + bytes(200) + message[400:]

    pixels = matplotlib.image.imread("a.png")[..., :3].reshape(-1, 3)
    for color in ("tab:green", "tab:red"):
        assert (np.abs(pixels - matplotlib.colors.to_rgb(color)).max(axis=1) < 0.01).any()


def test_a_message_that_is_played_in_a_loop_fills_its_own_gaps(command, bursts, message):
    write_sigmf("a", np.concatenate([damaged(bursts, 3)[BURST + 99 :], damaged(bursts, 2)]))
    rows = command.csv(f"{RECEIVE} a")
    assert [row["sequence"] for row in rows if row["outcome"] == "good"] == list("240134")
    assert Path("out").read_bytes() == message


def test_messages_are_never_mixed(command, bursts, message):
    modulator = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), samples_per_symbol=4)
    sender = pskh.Sender(modulator, packet_size=100)
    write_sigmf("a", np.concatenate([bursts, sender.send(b"second", 6)]))
    outcome = command(f"{RECEIVE} a")
    assert (outcome.status, Path("out").read_bytes()) == (0, message)
    assert "--message: 6" in outcome.err
    assert (command(f"{RECEIVE} a --message 6").status, Path("out").read_bytes()) == (0, b"second")

    write_sigmf("b", np.concatenate([bursts, sender.send(bytes(len(message)), 5)]))
    outcome = command(f"{RECEIVE} b")
    assert (outcome.status, Path("out").read_bytes(), Path("out.partial").read_bytes()) == (
        1,
        b"second",
        message,
    )
    assert "5 packets of another message" in outcome.err


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (f"{LINK} --modulator si", "sent with modulator 'rrc rolloff=0.25'"),
        (f"{LINK} --rolloff 0.3", 'another modulator than "rrc rolloff=0.3"'),
        ("papsk:2x16 --samples-per-symbol 4", "sent with constellation 'catalog:2x16'"),
        ("catalog:2x16 --samples-per-symbol 8", "sent with samples per symbol 4"),
    ],
)
def test_another_link_gives_a_hint_and_leaves_the_output_alone(command, letter, link, words):
    command.out(f"send {LINK} {letter} -o a")
    Path("out").write_text("earlier")
    outcome = command(f"receive -o out {link} a")
    assert (outcome.status, outcome.err.count("\n"), Path("out").read_text()) == (1, 1, "earlier")
    assert outcome.err.startswith("pskh: no data")
    assert words in outcome.err


def test_a_refused_command_loses_nothing(command, letter):
    command.out(f"send {LINK} {letter} -o a")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "missing" in command.error(f"send {LINK} missing -o a")
    assert "1/3 to 0.95" in command.error(f"send {LINK} {letter} -o a --code-rate 1")
    assert "also an input" in command.error(f"send {LINK} a.sigmf-data -o a")
    assert "also an input" in command.error(f"receive {LINK} a -o a.sigmf-data")
    assert "neither wav nor a complex type" in command.error(f"send {LINK} {letter} -o a --format s16")
    assert "stands for ci8" in command.error(f"send {LINK} {letter} -o a.cs8 --format cu8")
    assert "ci16 or cf32" in command.error(f"send {LINK} {letter} -o a.wav --format cs8")
    assert "must be whole" in command.error(f"send {LINK} {letter} -o a.wav --sample-rate 44100.5")
    assert "tells another type" in command.error(f"{RECEIVE} a --format ci16")
    assert "--rx is 3" in command.error(f"{RECEIVE} a --rx 3")
    if sys.platform == "linux":
        assert "No space" in command(f"receive {LINK} a -o /dev/full").err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
