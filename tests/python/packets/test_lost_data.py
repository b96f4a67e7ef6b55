"""Neither a loss of packets nor a signal splices two messages, or costs a good file."""

import os
import signal
import subprocess
import sys
import time
import zlib
from pathlib import Path

import numpy as np
import pytest
from letters import BURST, LINK, RECEIVE, write_sigmf

import pskh

MODULATOR = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), samples_per_symbol=4)


def sent_whole(data):
    return pskh.Sender(MODULATOR, packet_size=100).send(data)


def streamed(data):
    sender = pskh.Sender(MODULATOR, packet_size=100)
    return np.concatenate([sender.process(data), sender.flush()])


@pytest.mark.parametrize("send", [sent_whole, streamed])
def test_the_remains_of_two_messages_are_not_joined(command, random, send):
    first, second = random.bytes(300), random.bytes(300)
    write_sigmf("a", np.concatenate([send(first)[:BURST], send(second)[BURST:]]))
    assert command(f"{RECEIVE} a").status == 1
    assert Path("out").read_bytes() == first[:100]


def test_files_that_end_with_their_own_crc_get_different_numbers(command):
    numbers = set()
    for text in (b"one", b"two"):
        Path("file").write_bytes(text + zlib.crc32(text).to_bytes(4, "little"))
        numbers.add(command.json(f"send {LINK} file -o a")["message"])
    assert len(numbers) == 2


@pytest.mark.parametrize("file", ["out", pytest.param("linked", marks=pytest.mark.posix)])
def test_only_a_whole_message_replaces_a_file(command, bursts, message, file):
    Path(file).write_bytes(b"earlier")
    Path(file).chmod(0o640)
    mode = Path(file).stat().st_mode
    if file != "out":
        Path("out").symlink_to(file)
    for packets, name in ((2, f"{file}.partial"), (1, f"{file}.partial2")):
        write_sigmf("a", bursts[: packets * BURST + 99])
        outcome = command(f"{RECEIVE} a")
        assert (outcome.status, Path("out").read_bytes()) == (1, b"earlier")
        assert Path(name).read_bytes() == message[: packets * 100]
        assert f'{name}"' in outcome.err

    write_sigmf("a", bursts)
    before = sorted(os.listdir())
    command.out(f"{RECEIVE} a")
    assert (Path(file).read_bytes(), Path(file).stat().st_mode) == (message, mode)
    assert sorted(os.listdir()) == before


def end_with(name, line, feed, has_begun):
    """Sends the signal to a command that waits for more input."""
    number = signal.Signals[name]

    def hear():
        signal.signal(number, signal.SIG_DFL)

    words = [sys.executable, "-m", "pskh", *line.split()]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=hear) as process:
        process.stdin.write(feed)
        process.stdin.flush()
        while not has_begun() and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        assert (process.wait(), process.stderr.read()) == (128 + number, b"pskh: interrupted\n")


@pytest.mark.posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_draft_of_a_recording(command, name):
    end_with(name, f"send {LINK} - -o a", bytes(5000), lambda: any(map(os.path.getsize, os.listdir())))
    assert os.listdir() == []


@pytest.mark.posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_leaves_the_earlier_file_and_what_arrived(command, bursts, message, name):
    Path("out").write_bytes(b"earlier")
    partial, feed = Path("out.partial"), bursts[: 2 * BURST].tobytes() + bytes(1 << 22)
    end_with(name, f"{RECEIVE} -", feed, lambda: partial.exists() and partial.stat().st_size == 200)
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {
        "out": b"earlier",
        "out.partial": message[:200],
    }


def test_a_sample_rate_that_sigmf_lacks_is_refused_in_one_line(command):
    Path("file").write_bytes(b"text")
    assert "above 1e12" in command.error("send catalog:2x16 file -o a --symbol-rate 2e11")
    command.out("send catalog:2x16 file -o a --symbol-rate 1.25e11")
