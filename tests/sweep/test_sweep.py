"""On random links, the error rate falls with the SNR and the LLRs mean what they say.

A failure shows its command. `pytest -m "" tests/sweep -k seed_17_` repeats one case.
"""

from dataclasses import replace

import numpy as np
import pytest
from random_links import EBN0_DB, draw
from shortfalls import FLOORS, TOO_SURE

from project import ROOT
from pskh import Code, Decoded, Simulation, command
from pskh.command import simulate

CASES = 200
QUICK = 4, 5, 7, 8, 14, 19, 20, 72, 128  # which take a few seconds together
HIGHEST_FLOOR = {"ser": 1e-4, "bler": 1e-2}
RANGES = 2, 4  # of |L|
MOST_TOO_SURE = 1.3
DEVIATIONS = 3.5  # which chance passes once in 4000
IMPOSSIBLE_LLR = 20


def each_case(shortfalls):
    def marks(seed):
        causes = [cause for cause, seeds in shortfalls.items() if seed in seeds]
        known = [pytest.mark.xfail(reason=cause, raises=AssertionError) for cause in causes]
        return known + [pytest.mark.slow] * (seed not in QUICK)

    cases = [pytest.param(seed, id=f"seed_{seed}_", marks=marks(seed)) for seed in range(1, CASES + 1)]
    return pytest.mark.parametrize("seed", cases)


@pytest.fixture(autouse=True)
def _from_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


def simulation_of(case):
    return simulate._simulation(command._parser().parse_args(["simulate", *case.arguments.split()]))[0]


@each_case(FLOORS)
def test_the_error_rate_falls(seed):
    case = draw(seed)
    simulation, name = simulation_of(case), "bler" if "--code" in case.arguments else "ser"
    results = [simulation.run(ebn0_db) for ebn0_db in EBN0_DB]
    rates, lows, highs = ([getattr(each, name + end) for each in results] for end in ("", "_low", "_high"))
    seen = f"{case} has the {name.upper()}s {', '.join(f'{rate:.2g}' for rate in rates)}"
    assert all(lows <= np.minimum.accumulate(highs)), f"{seen}, which rise"
    assert case.may_stall or lows[-1] <= HIGHEST_FLOOR[name], f"{seen}, which stall"


@pytest.mark.parametrize(
    ("seed", "changes"),
    [
        pytest.param(183, "--modulator rrc --frames 200", id="the strongest path may hardly move"),
        pytest.param(38, "--frames 12", id="the tracker needs sure symbols behind a wide pulse"),
    ],
)
def test_blocks_on_fading_paths_arrive_without_noise(seed, changes):
    case = draw(seed)
    rates = simulation_of(replace(case, arguments=f"{case.arguments} {changes}")).run(EBN0_DB[-1])
    assert rates.bler_low <= HIGHEST_FLOOR["bler"]


class Tap:
    """A code that keeps each frame's last LLRs, with signs that are positive where they are right."""

    def __init__(self, case):
        _, is_coded, sizes = case.arguments.partition("--code ldpc:")
        k, n = map(int, sizes.split()[0].split("/")) if is_coded else [100 * case.label_bits] * 2
        self.inner = Code.nr_ldpc(k, n) if is_coded else None
        self.code = Code.custom(k, n, self.encode, self.decode, name="tap")
        self.frames = []

    def encode(self, bits):
        word = self.inner.encode(bits) if self.inner else bits
        self.signs = 1 - 2.0 * word
        self.frames.append(np.zeros(0))  # a burst that is missed has no LLRs
        return word

    def decode(self, llrs):
        self.frames[-1] = self.signs * llrs
        return (
            self.inner.decode_soft(llrs)
            if self.inner
            else Decoded(llrs < 0, 0 * llrs, bool(np.all(self.frames[-1] > 0)))
        )


def count_wrong_bits(llrs):
    """For each range of |L|, those that there are and those that the LLRs expect."""
    ranges, doubts = np.digitize(abs(llrs), RANGES), np.exp(-np.logaddexp(0, abs(llrs)))
    return [np.bincount(ranges, weights, len(RANGES) + 1) for weights in (llrs < 0, doubts)]


@each_case(TOO_SURE)
def test_the_llrs_are_calibrated(seed, monkeypatch):
    case = draw(seed)
    tap = Tap(case)

    def tapped(*arguments, **settings):
        return Simulation(*arguments, **settings | {"code": tap.code, "threads": 1})

    monkeypatch.setattr(simulate, "Simulation", tapped)
    simulation = simulation_of(case)
    for ebn0_db in EBN0_DB:
        tap.frames.clear()
        simulation.run(ebn0_db)
        wrong, expected = np.array([count_wrong_bits(llrs) for llrs in tap.frames]).swapaxes(0, 1)
        seen = (
            f"{case} has at {ebn0_db} dB {wrong.sum(0)} wrong bits, for {expected.sum(0).round(1)} expected"
        )
        # Wrong bits come in bunches, but frames are independent. So their scatter gives the variance.
        excess = wrong - MOST_TOO_SURE * expected
        deviation = np.sqrt(len(excess) * excess.var(0) + expected.sum(0) + 1)
        assert np.all(excess.sum(0) <= DEVIATIONS * deviation), seen
        # A few frames that are far off raise that variance too, and would pass.
        absurd = sum(np.any(llrs < -IMPOSSIBLE_LLR) for llrs in tap.frames)
        assert absurd <= 2, f"{seen}, and {absurd} frames with one beyond {IMPOSSIBLE_LLR}"
