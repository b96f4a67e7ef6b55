"""Simulations on the user's own matrices, and the checkpoints that release 1.0 made of them."""

import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pskh
from project import ROOT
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


def stored(name, folder):
    return shutil.copy(ROOT / "tests" / "data" / f"checkpoint-1-{name}.txt", folder / "run")


@pytest.mark.filterwarnings("error")
def test_a_run_that_release_1_0_stopped_too_soon_goes_on_to_a_whole_pass(tmp_path):
    channel = Channel.sequence(ONES_THEN_HALVES)
    simulation = Simulation(BPSK, channel, checkpoint=stored("sequence", tmp_path))
    start = simulation.resume(0)
    assert (start.frames, start.outdated) == (128, False)
    assert start.sequence_coverage == pytest.approx(128 / 999)
    # Another kernel set than that of the file may round a decision the other way.
    rates, unbroken = simulation.run(0), Simulation(BPSK, channel).run(0)
    assert rates.frames == unbroken.frames == 999
    assert rates.symbol_errors == pytest.approx(unbroken.symbol_errors, abs=1)


FAULTY = {
    "held-waveform": (4, {"modulator": QPSK, "channel": Channel.sequence(TURNS, hold=5), "waveform": True}),
    "mmse": (10, {"modulator": QAM, "channel": Channel.fixed([[35]]), "estimator": Estimator.mmse(QAM, 4)}),
}


@pytest.mark.parametrize("name", FAULTY)
@pytest.mark.parametrize("workers", [False, True])
def test_counts_that_release_1_0_made_under_a_fault_open_and_stay_apart(name, workers, tmp_path):
    ebn0_db, settings = FAULTY[name]
    path = stored(name, tmp_path)
    content = path.read_text()
    simulation, right = Simulation(**settings, checkpoint=path), Simulation(**settings).run(ebn0_db)
    with pytest.warns(RuntimeWarning, match="under a fault"):
        old = simulation.resume(ebn0_db)
    assert old.outdated
    assert f" {old.frames} {old.frame_errors} {old.symbol_errors} {old.bit_errors} " in content
    assert old.ser_low > right.ser_high
    for mix in (simulation.save, simulation.next_frames, simulation.run_frames(ebn0_db, 10**6, 1).merge):
        with pytest.raises(pskh.UnsupportedError, match="other settings"):
            mix(old)

    with ThreadPoolExecutor(2) as executor, pytest.warns(RuntimeWarning, match=r"run\.corrected"):
        rates = simulation.sweep(ebn0_db, executor=executor)[0] if workers else simulation.run(ebn0_db)
    assert rates == right == simulation.resume(ebn0_db)
    assert path.read_text() == content
    assert Simulation(**settings, checkpoint=tmp_path / "run.corrected").resume(ebn0_db) == right


def test_a_variance_of_1_still_owns_its_checkpoint(tmp_path):
    settings = FAULTY["mmse"][1]
    path = stored("mmse", tmp_path)
    given = Simulation(**settings | {"estimator": Estimator.mmse(QAM, 4, 1)}, checkpoint=path)
    assert given.resume(10).frames > 0
    assert not given.resume(10).outdated
    given.run(0)
    with pytest.raises(pskh.FormatError, match="different settings"):
        Simulation(**settings, checkpoint=path).run(10)


def test_a_checkpoint_cannot_be_a_descriptor(tmp_path):
    path = stored("sequence", tmp_path)
    content = path.read_text()
    with path.open("r+") as file, pytest.raises(pskh.FileError, match="descriptor"):
        Simulation(BPSK, Channel.sequence(ONES_THEN_HALVES), checkpoint=f"/dev/fd/{file.fileno()}").run(0)
    assert path.read_text() == content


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
