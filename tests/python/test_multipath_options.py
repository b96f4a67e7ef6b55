"""The command's options for multipath, offsets and the synchroniser."""

from pathlib import Path

import numpy as np
import pytest
import scipy.io

import pskh

MATRICES = np.random.default_rng(1).normal(size=(4, 3, 1, 2))  # count, paths, rx, tx
DELAYS = np.random.default_rng(2).uniform(0, 3, (4, 3))
MODULATOR = pskh.Modulator.rrc(pskh.Constellation.papsk(2, 16))
RUN = "simulate papsk:2x16 --ebn0 6 --frames 8"


def counts(command, options):
    (row,) = command.json(f"{RUN} {options}")
    return row["symbol_errors"], row["bit_errors"]


def counts_of(channel, **settings):
    rates = pskh.Simulation(MODULATOR, channel, frames=8, **settings).run(6)
    assert rates.symbol_errors > 0
    return rates.symbol_errors, rates.bit_errors


def test_profiles_reach_the_channel(command):
    channel = pskh.Channel.multipath(2, delays=[0, 1, 2], powers_db=[-3, 0, -6])
    assert counts(command, "--channel multipath --delays 0,1,2 --powers -3,0,-6") == counts_of(channel)
    estimated = counts_of(channel, estimator=pskh.Estimator.multipath(MODULATOR, 32, 2))
    assert counts(command, "--delays 0:1:2 --powers -3,0,-6 --pilots 32") == estimated
    tdl = pskh.Channel.multipath(2, 3, profile="tdl-d", delay_spread=0.5, doppler=1e-3, seed=4)
    assert counts(command, "--profile tdl-d --delay-spread 0.5 --rx 3 --doppler 1e-3 --seed 4") == counts_of(
        tdl
    )


def test_offsets_reach_the_channel_and_the_synchronizer(command):
    options = "--time-offset 9 --carrier-offset -0.08 --clock-offset 200 --phase-noise 0.01 --dc-offset 2"
    offsets = {"delay": 9, "carrier": -0.08, "clock_ppm": 200, "phase_noise": 0.01, "dc": 2}
    drawn, fixed = (pskh.Channel.awgn(2).with_offsets(**offsets, random=random) for random in (True, False))
    assert counts(command, options) == counts(command, f"{options} --synchronize") == counts_of(drawn)
    short = pskh.Synchronizer(MODULATOR, 1, preamble=48, max_carrier=0.08, max_clock_ppm=200)
    assert counts(command, f"{options} --fixed-offsets --preamble 48") == counts_of(fixed, synchronizer=short)
    plain = pskh.Synchronizer(MODULATOR, 1)
    assert counts(command, "--synchronize") == counts_of(pskh.Channel.awgn(2), synchronizer=plain)


def test_each_format_gives_the_same_paths(command):
    np.savez("own.npz", matrices=MATRICES, delays=DELAYS)
    scipy.io.savemat("own.mat", {"matrices": MATRICES.transpose(2, 3, 1, 0), "delays": DELAYS.T})
    a = MATRICES.transpose(0, 2, 3, 1)[:, None, :, None, :, :, None]
    np.savez_compressed("sionna.npz", a=a, tau=DELAYS[:, None, None] / 2**20)
    scipy.io.savemat("pair.mat", {"a": (a, 0 * a), "tau": DELAYS[:, None, None] / 2**20})
    expected, rate = counts_of(pskh.Channel.from_paths(MATRICES, DELAYS)), f"--symbol-rate {2**20}"
    for options in ("own.npz", "own.mat", f"sionna.npz {rate}", f"pair.mat {rate}"):
        assert counts(command, f"--paths {options}") == expected
    assert "give --symbol-rate" in command.error(f"{RUN} --paths sionna.npz")
    scipy.io.savemat("one.mat", {"matrices": MATRICES[0].transpose(1, 2, 0), "delays": DELAYS[0]})
    assert counts(command, "--paths one.mat") == counts_of(pskh.Channel.from_paths(MATRICES[0], DELAYS[0]))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--channel multipath", "needs one of these"),
        ("--profile tdl-a", "--delay-spread"),
        ("--delays 0,1 --powers 0", "--delays has 2 values, but --powers 1"),
        ("--delays 0,300", "0 to 256"),
        ("--delays 0,1 --channel rayleigh", "flat channel"),
        ("--delays 0,1 --hold 5", "--hold does not go with"),
        ("--delays 0,1 --importance-sampling", "multipath"),
        ("--symbol-rate 5", "needs --paths"),
        ("--fixed-offsets", "needs an offset"),
        ("--carrier-offset 0.01 --pilots 16", "estimates the channel itself"),
        ("--carrier-offset 0.3", "the synchroniser takes at most 120, 0.2 and 1000"),
        ("--delays 0,130 --time-offset 1", "130 symbols late"),
        ("--preamble 8", "32 to 1024"),
        ("--paths none.npz", "cannot read none.npz: No such file"),
        ("--paths text", "no .npz or .mat file"),
        ("--paths cut.npz", "not a readable"),
        ("--paths other.npz", "holds H; it must hold matrices and delays"),
        ("--paths words.npz", "words.npz: delays"),
        ("--paths own.npz --rx 2", "1 receive antennas"),
        ("--paths own.npz --doppler 0.1", "--doppler does not go with --paths"),
    ],
)
def test_a_mistake_gets_one_line(command, options, words):
    np.savez("own.npz", matrices=MATRICES, delays=DELAYS)
    np.savez("other.npz", H=MATRICES)
    np.savez("words.npz", matrices=MATRICES, delays=["a", "b", "c"])
    Path("text").write_text("0 1\n")
    Path("cut.npz").write_bytes(Path("own.npz").read_bytes()[:300])
    assert words in command.error(f"{RUN} {options}")


def test_a_variance_is_refused_where_it_would_be_ignored(command):
    line = f"{RUN} --delays 0,1 --pilots 32 --estimator mmse"
    assert "variance is for a flat channel" in command.error(f"{line} --variance 2")
    assert command.json(line)[0]["description"]["estimator"].startswith("multipath")
