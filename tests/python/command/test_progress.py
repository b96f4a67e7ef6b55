"""Steps whose share done is unknown show a clock."""

import functools
import io
import sys
import threading

import pytest

import pskh
from pskh.command import main, progress


class Screen(io.StringIO):
    """Stands for standard error, and lets a slow step last until some words have appeared."""

    def __init__(self, words, is_terminal=True):
        super().__init__()
        self._words, self._is_terminal, self.has_words = words, is_terminal, threading.Event()

    def isatty(self):
        return self._is_terminal

    def write(self, text):
        if self._words in text:
            self.has_words.set()
        return super().write(text)


@pytest.fixture
def slow(monkeypatch, tmp_path):
    """Gives the function that makes a method wait for words on the screen."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "_PATIENCE_SECONDS", 0.01)

    def slow_down(owner, name, screen, seconds=20):
        original = getattr(owner, name)

        @functools.wraps(original)
        def waits(*arguments, **keywords):
            screen.has_words.wait(seconds)
            return original(*arguments, **keywords)

        monkeypatch.setattr(owner, name, waits)
        monkeypatch.setattr(sys, "stderr", screen)
        return screen

    return slow_down


@pytest.mark.parametrize(
    ("line", "owner", "name", "words"),
    [
        ("inspect a.pskh", pskh.Constellation, "load", "loading 00:0"),
        (
            "inspect a.pskh --ebn0 3",
            pskh.Constellation,
            "bit_errors_per_symbol_error",
            "pairs of points 00:0",
        ),
        (
            "measure a.pskh --symbols 512 --amplifier rapp --input-backoff 3",
            pskh.Amplifier,
            "rapp",
            "transmitter",
        ),
    ],
)
def test_a_slow_step_shows_a_clock_and_takes_it_away(slow, qpsk, line, owner, name, words):
    qpsk.save("a.pskh")
    screen = slow(owner, name, Screen(words))
    assert main(line.split()) == 0
    assert screen.has_words.is_set()
    assert screen.getvalue().endswith(" \r")


def test_a_log_gets_no_clock(slow, qpsk):
    qpsk.save("a.pskh")
    screen = slow(pskh.Constellation, "load", Screen("loading", is_terminal=False), seconds=0.1)
    assert (main(["inspect", "a.pskh"]), screen.getvalue()) == (0, "")


def test_a_pipe_shows_its_count(slow, monkeypatch):
    screen = Screen("1,234 bytes")
    monkeypatch.setattr(sys, "stderr", screen)
    with progress.counting("sending", lambda: 1234, None, "bytes"):
        assert screen.has_words.wait(20)
