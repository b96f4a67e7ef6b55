"""Output to an open descriptor is written to it, and nothing around it is lost."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import pskh


def shell(script):
    prelude = 'pskh() { "$0" -m pskh "$@"; }; unset PYTHONUNBUFFERED; '
    return subprocess.run(["bash", "-ec", prelude + script, sys.executable], check=True, capture_output=True)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.posix
@pytest.mark.parametrize(
    "script",
    [
        "echo earlier > log; { pskh design papsk:1x4 -o /dev/stdout; echo later; } >> log",
        "{ echo earlier; pskh design papsk:1x4 -o /dev/fd/3 3>&1; echo later; } > log",
        "{ echo earlier; pskh design papsk:1x4 -o /proc/$$/fd/1; echo later; } >> log",
    ],
)
def test_a_log_keeps_its_content(script, qpsk):
    shell(script)
    log = Path("log").read_text()
    assert log.startswith("earlier\n" + qpsk.text() + "constellation")
    assert log.endswith("\nlater\n")


@pytest.mark.posix
def test_a_file_that_is_all_of_standard_output_loads(qpsk):
    assert b"d_min" in shell("pskh design papsk:1x4 -o /dev/stdout > code.pskh").stderr
    assert pskh.Constellation.load("code.pskh") == qpsk


@pytest.mark.posix
def test_what_python_has_printed_comes_first(qpsk):
    shell(
        """$0 -c 'import pskh; print(1); pskh.Constellation.papsk(1, 4).save("/dev/stdout"); print(2)' >log"""
    )
    assert Path("log").read_text() == f"1\n{qpsk.text()}2\n"


@pytest.mark.posix
def test_a_pipe_that_does_not_block_gets_everything():
    large = pskh.Constellation.qam(2, 4096)
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    received = []
    with open(reader) as pipe:
        thread = threading.Thread(target=lambda: received.append(pipe.read()))
        thread.start()
        try:
            large.save(f"/dev/fd/{writer}")
        finally:
            os.close(writer)
            thread.join()
    assert received == [large.text()]


@pytest.mark.posix
def test_a_plot_goes_to_a_descriptor_through_a_link(command):
    with open("log", "wb", buffering=0) as log:
        log.write(b"earlier\n")
        os.symlink(f"/dev/fd/{log.fileno()}", "plot.svg")
        command.out("inspect papsk:1x4 --plot plot.svg")
        log.write(b"later\n")
    content = Path("log").read_bytes()
    assert content.startswith(b"earlier\n<?xml")
    assert content.endswith(b"</svg>\nlater\n")


@pytest.mark.posix
def test_a_plot_keeps_the_mode_of_the_one_before(command):
    Path("plot.png").touch(0o600)
    command.out("inspect papsk:1x4 --plot plot.png")
    assert Path("plot.png").stat().st_mode & 0o777 == 0o600


def test_a_device_needs_no_writable_folder(command, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: not os.path.isdir(path))
    assert command.json(f"design papsk:1x4 -o {os.devnull}")["points"] == 4
    assert "folder" in command.error("design papsk:1x4 -o code.pskh")


@pytest.mark.posix
def test_a_destination_that_cannot_work_is_refused_at_once(command):
    Path("input").write_text("kept")
    with open("input") as file:
        assert "not open for writing" in command.error(f"design papsk:1x4 -o /dev/fd/{file.fileno()}")
    assert Path("input").read_text() == "kept"
    os.symlink("absent/code.pskh", "link")
    assert "folder" in command.error("design papsk:1x4 -o link")


@pytest.mark.posix
@pytest.mark.parametrize(
    "line",
    [
        "design catalog:2x16 -o a.png --plot a.png",
        "design catalog:2x16 -o dangling.png --plot ./new.png",
        "simulate papsk:1x4 --checkpoint c.svg --plot c.svg",
        "design points.svg --relabel 8 -o points.svg",
        "design points.svg -o soft.svg",
        "design papsk:1x4 --product points.svg -o hard.svg",
        "design arrays.npz:X -o arrays.svg",
        "design points.svg --labels labels.svg -o labels.svg",
        "inspect points.svg --labels arrays.npz:L --plot arrays.svg",
        "measure papsk:1x4 --pulse labels.svg --samples-per-symbol 2 --plot labels.svg",
        "capacity papsk:1x4 --matrices arrays.npz:X --plot arrays.svg",
        "simulate papsk:1x4 --paths arrays.npz --plot arrays.svg",
        "simulate papsk:1x4 --channel rayleigh --rx-correlation arrays.npz:X --plot arrays.svg",
        "send points.svg labels.svg --labels b.sigmf-meta -o b",
        "send papsk:1x4 labels.svg -o joined",
        "receive papsk:1x4 labels.svg --format cf32 -o out --plot labels.svg",
        "receive papsk:1x4 labels.svg --format cf32 -o out.svg --plot out.svg",
    ],
)
def test_no_output_overwrites_an_input_or_another_output(command, qpsk, line):
    qpsk.save("points.svg")
    np.savez("arrays.npz", X=qpsk.points, L=[0, 1, 3, 2])
    for name in ("labels.svg", "b.sigmf-meta"):
        Path(name).write_text("0 1 3 2")
    os.link("points.svg", "hard.svg")
    links = {"soft.svg": "points.svg", "arrays.svg": "arrays.npz", "dangling.png": "new.png"}
    for link, target in (links | {"joined.sigmf-meta": "joined.sigmf-data"}).items():
        os.symlink(target, link)
    before = {path: path.exists() and path.read_bytes() for path in Path().iterdir()}
    assert "choose another name" in command.error(line)
    assert {path: path.exists() and path.read_bytes() for path in Path().iterdir()} == before


def test_a_report_and_a_plot_do_not_share_a_file():
    words = [sys.executable, "-m", "pskh", "inspect", "papsk:1x4", "--plot", "a.svg"]
    with open("a.svg", "wb") as report:
        ended = subprocess.run(words, stdout=report, stderr=subprocess.PIPE, check=False)
    assert (ended.returncode, b"also standard output" in ended.stderr) == (2, True)


def test_an_array_of_a_file_is_an_input_under_any_path(command, qpsk):
    np.savez("arrays.npz", X=qpsk.points, Y=qpsk.points)
    os.link("arrays.npz", "hard.pskh")
    assert "choose another name" in command.error("design -o hard.pskh", f"{Path('arrays.npz').resolve()}:X")
    assert command.json("inspect", f"{Path('arrays.npz').resolve()}:X")["points"] == 4


def test_a_method_is_no_input_even_if_a_file_has_its_name(command):
    for _ in range(2):
        command.out("design papsk:1x4 -o papsk")
