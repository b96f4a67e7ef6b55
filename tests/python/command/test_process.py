"""The installed program in what systems do differently: Ctrl-C, binary pipes, and names beyond ASCII."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pskh

PSKH = shutil.which("pskh")
PATIENCE = 120  # seconds, after which a test that hangs fails
NAME = "größe 信号"
# Text mode on Windows would change line ends, and stop at Ctrl-Z.
MESSAGE = b"\r\n\n\x1a" + bytes(range(256)) * 8
LINK = ["catalog:2x16", "--samples-per-symbol", "4"]

# Starts the command, and presses Ctrl-C once a checkpoint shows that C is at work. As at a terminal, that
# reaches all processes of the console or the session, so this runs in one of its own.
PRESS_CTRL_C = """
import os, signal, subprocess, sys, time
signal.signal(signal.SIGINT, lambda *_: None)
running = subprocess.Popen(sys.argv[1:], stdin=sys.stdin, stdout=sys.stdout, stderr=sys.stderr)
while not os.path.exists("counts") and running.poll() is None:
    time.sleep(0.01)
os.kill(0, signal.CTRL_C_EVENT if sys.platform == "win32" else signal.SIGINT)
try:
    sys.exit(running.wait(60))
finally:
    running.kill()
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / NAME).mkdir()
    monkeypatch.chdir(tmp_path / NAME)


def program(*words, given=b""):
    ended = subprocess.run([PSKH, *words], input=given, capture_output=True, timeout=PATIENCE, check=False)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


def test_ctrl_c_ends_a_long_call_and_keeps_its_counts():
    line = "simulate papsk:1x4 --ebn0 0,30 --precision 0.1 --threads 1 --checkpoint counts"
    apart = {"creationflags": subprocess.CREATE_NO_WINDOW} if os.name == "nt" else {"start_new_session": True}
    words = [sys.executable, "-c", PRESS_CTRL_C, PSKH, *line.split()]
    ended = subprocess.run(words, input="", capture_output=True, text=True, timeout=PATIENCE, **apart)
    assert ended.stderr == "pskh: interrupted; the same command goes on from the checkpoint\n"
    assert ended.returncode == 130
    modulator = pskh.Modulator.rrc(pskh.Constellation.papsk(1, 4))
    simulation = pskh.Simulation(modulator, pskh.Channel.awgn(1), checkpoint="counts")
    assert simulation.resume(0).symbol_errors > 0


@pytest.mark.parametrize("kind", ["ci8", "wav"])
def test_one_process_pipes_its_samples_into_another(kind):
    Path("message").write_bytes(MESSAGE)
    words = [*LINK, "--format", kind, "-", "-o", "-"]
    with (
        open("message", "rb") as message,
        open("copy", "wb") as copy,
        subprocess.Popen([PSKH, "send", *words], stdin=message, stdout=subprocess.PIPE) as sender,
    ):
        subprocess.run([PSKH, "receive", *words], stdin=sender.stdout, stdout=copy, check=True)
    assert Path("copy").read_bytes() == MESSAGE


def test_a_reader_that_leaves_ends_the_command_in_silence():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([PSKH, "send", *LINK, "-", "-o", "-"], **pipes) as sender:
        sender.stdout.close()
        sender.stdin.write(MESSAGE)
        sender.stdin.close()
        assert (sender.stderr.read(), sender.wait(PATIENCE)) == (b"", 141)


def test_names_beyond_ascii_reach_the_disk_and_the_report():
    points, counts = f"{NAME}.pskh", f"{NAME}.counts"
    assert points in program("design", "papsk:2x16", "-o", points).decode()
    program("simulate", points, "--ebn0", "0", "--frames", "10", "--checkpoint", counts)
    Path(NAME).write_bytes(MESSAGE)
    program("send", points, NAME, "-o", NAME)
    assert program("receive", points, f"{NAME}.sigmf-meta", "-o", "-") == MESSAGE
    assert set(os.listdir()) == {NAME, points, counts, f"{NAME}.sigmf-data", f"{NAME}.sigmf-meta"}
