"""Simulations on the user's own matrices."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pskh
from pskh import Channel, Constellation, Estimator, Modulator, Simulation

BPSK = Modulator.rrc(Constellation.papsk(1, 2), samples_per_symbol=4)
QPSK = Modulator.rrc(Constellation.papsk(1, 4), samples_per_symbol=4)
QAM = Modulator.rrc(Constellation.qam(1, 16))
ONES_THEN_HALVES = np.r_[np.ones(500), np.ones(499) / 2][:, None, None]
TURNS = np.array([1, 1j, -1, 0 - 1j])[:, None, None]


def gaussian(*shape):
    return np.random.default_rng(1).normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


def test_a_run_on_a_part_of_the_list_warns():
    simulation = Simulation(BPSK, Channel.sequence(ONES_THEN_HALVES), max_frames=111)
    for call in (simulation.run, lambda value: simulation.sweep(value)[0]):
        with pytest.warns(RuntimeWarning, match="111 frames cover only a part of the 999 matrices"):
            rates = call(0)
        assert rates.as_dict()["sequence_coverage"] == pytest.approx(1 / 9)
        assert "on 11.1111 % of the matrices" in repr(rates)
    with pytest.warns(RuntimeWarning, match="only a part"):
        simulation.required_ebn0(0.1)
    with pytest.warns(RuntimeWarning, match="unequally"):
        Simulation(BPSK, Channel.sequence(ONES_THEN_HALVES), frames=1500).run(0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("hold", [None, 1, 10])
def test_workers_and_a_resume_give_the_counts_of_one_run(hold, tmp_path):
    channel = Channel.sequence(ONES_THEN_HALVES, hold=hold)
    whole = Simulation(BPSK, channel, threads=1).run(5)
    assert (whole.frames % 999, whole.sequence_coverage) == (0, 1)
    with ThreadPoolExecutor(3) as executor:
        assert Simulation(BPSK, channel).sweep([5], executor=executor) == [whole]
    broken = Simulation(BPSK, channel, checkpoint=tmp_path / "run")
    broken.save(broken.run_frames(5, 0, 333))
    assert broken.run(5) == whole


def test_an_overlap_is_refused_among_any_number_of_ranges():
    simulation = Simulation(BPSK, Channel.awgn(1), frame_length=5)
    parts = [simulation.run_frames(0, 2 * number, 2) for number in range(200)]
    total = parts[0]
    for part in parts[2::2]:
        total = pickle.loads(pickle.dumps(total.merge(part)))
    assert total.ranges == tuple((first, first + 2) for first in range(0, 400, 4))
    for first in range(1, 395):
        with pytest.raises(pskh.UnsupportedError, match="overlaps"):
            total.merge(simulation.run_frames(0, first, 3))
    for part in parts[:0:-2]:
        total = part.merge(total)
    assert (total, total.ranges) == (simulation.run_frames(0, 0, 400), ())


@pytest.mark.parametrize(
    ("channel", "power"),
    [
        (Channel.awgn(2), 1 / 2),
        (Channel.unitary(2, 4), 1 / 4),
        (Channel.rayleigh(2, tx_correlation=[[1, 0.5], [0.5, 1]]), 1),
        (Channel.rician(2, k_factor=3, line_of_sight=gaussian(2, 2)), 1),
        (Channel.fixed([[3, 0], [0, 4j], [1, 2]]), 5),
        (Channel.sequence([np.eye(2), 3 * np.eye(2)]), 2.5),
    ],
)
def test_mmse_expects_the_channels_own_power_unless_it_is_given_one(channel, power):
    modulator = Modulator.rrc(Constellation.papsk(2, 4))
    for variance in (None, 7):
        simulation = Simulation(modulator, channel, estimator=Estimator.mmse(modulator, 4, variance))
        assert simulation.clone().description["estimator"] == f"mmse pilots=4 variance={variance or power}"
    with pytest.raises(pskh.ArgumentError, match="variance is 0"):
        Estimator.mmse(modulator, 4, 0)


def test_mmse_does_as_well_as_least_squares_on_strong_matrices():
    modulator = Modulator.rrc(Constellation.catalog(3, 64))
    channel = Channel.sequence(gaussian(1000, 3, 3) * np.sqrt(1250))
    estimators = Estimator.ls(modulator, 16), Estimator.mmse(modulator, 16), Estimator.mmse(modulator, 16, 1)
    squares, own, unit = (
        Simulation(modulator, channel, estimator=estimator, frames=2000).run(15) for estimator in estimators
    )
    assert squares.ser_low < own.ser < squares.ser_high < 0.002
    assert unit.ser > 10 * own.ser


@pytest.mark.parametrize("kind", ["rrc", "sinc2", "t2", "si"])
@pytest.mark.parametrize("pilots", [False, True])
def test_a_held_channel_gives_the_waveform_the_errors_of_the_model(kind, pilots):
    modulator = getattr(Modulator, kind)(Constellation.catalog(3, 64), samples_per_symbol=4)
    # With pilots, the matrices differ little, so that the estimate stays of use.
    matrices = gaussian(1, 2, 3) + 0.1 * gaussian(200, 2, 3) if pilots else gaussian(200, 3, 3)
    estimator = Estimator.ls(modulator, 8) if pilots else None
    model, waveform = (
        Simulation(
            modulator, Channel.sequence(matrices, hold=10), estimator=estimator, frames=200, waveform=choice
        ).run(10)
        for choice in (False, True)
    )
    # Both meet the same noise, so they differ by much less than the model's own interval.
    assert model.symbol_errors > 100
    assert model.ser_low < waveform.ser < model.ser_high


def test_each_held_matrix_gets_its_pilots(command):
    np.save("h.npy", gaussian(3000, 2, 2))
    line = "simulate catalog:2x16 --hold 10 --pilots 16 --ebn0 14 --frames 3000"
    (own,), (drawn,) = command.json(f"{line} --matrices h.npy"), command.json(f"{line} --channel rayleigh")
    assert own["ser"] == pytest.approx(drawn["ser"], rel=0.25)  # the mean of 3000 matrices scatters by 7 %


def test_each_held_step_of_paths_gets_its_pilots():
    """Next to a step, an echo mixes two sets of paths for any receiver."""
    channel = Channel.from_paths(gaussian(20, 4, 2, 2, 1), [0, 1], hold=50)
    told, estimated = (
        Simulation(QPSK, channel, estimator=estimator, frame_length=200, frames=60).run(4)
        for estimator in (None, Estimator.ls(QPSK, 128))
    )
    assert 0 < told.ser < estimated.ser < 1.5 * told.ser


def test_the_command_notes_a_part_of_the_list_once(command):
    np.save("h.npy", ONES_THEN_HALVES)
    for goal in ("--ebn0 0,2", "--ser 0.1"):
        outcome = command(f"simulate papsk:1x2 --matrices h.npy --frames 111 {goal} --json")
        assert outcome.err.startswith("pskh: note: 111 frames cover only a part")
        assert (outcome.status, outcome.err.count("\n")) == (0, 1)
        assert '"sequence_coverage": 0.1111' in outcome.out


def test_the_rate_of_llrs_is_that_of_the_whole_list(command):
    np.save("h.npy", ONES_THEN_HALVES)
    (row,) = command.json("capacity papsk:1x2 --matrices h.npy --esn0 0 --samples 20000 --llr-rate")
    error = np.hypot(row["standard_error"], row["llr_standard_error"])
    assert row["llr_bits"] == pytest.approx(row["bits"], abs=4 * error)
    assert error < 0.03
