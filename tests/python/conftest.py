import csv
import io
import json
from dataclasses import dataclass

import matplotlib
import numpy as np
import pytest

import pskh
from pskh.command import main

matplotlib.use("Agg")


@pytest.fixture(scope="session")
def code():
    return pskh.Constellation.pm(2, 16)


@pytest.fixture(scope="session")
def qpsk():
    return pskh.Constellation.papsk(1, 4)


@pytest.fixture
def si(code):
    return pskh.Modulator.si(code)


@pytest.fixture(params=["rrc", "sinc2", "t2", "si"])
def modulator(request, code):
    return getattr(pskh.Modulator, request.param)(code)


@pytest.fixture
def random():
    return np.random.default_rng(1)


@pytest.fixture
def symbols(random):
    """More than one call of C takes, so that the pieces must be joined."""
    return random.integers(16, size=700)


@dataclass
class Outcome:
    status: int
    out: str
    err: str


class Command:
    """Runs `pskh` in this process. Words in the first argument are split at spaces."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, line, *more):
        return Outcome(main([*line.split(), *map(str, more)]), *self._capsys.readouterr())

    def out(self, line, *more):
        outcome = self(line, *more)
        assert (outcome.status, outcome.err) == (0, "")
        return outcome.out

    def json(self, line, *more):
        return json.loads(self.out(line, "--json", *more), parse_constant=pytest.fail)

    def csv(self, line, *more):
        return list(csv.DictReader(io.StringIO(self.out(line, "--csv", *more))))

    def error(self, line, *more):
        outcome = self(line, *more)
        assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
        return outcome.err


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(capsys)
