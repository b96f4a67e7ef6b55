"""Links on which the equaliser's linear start fails: no floor, and LLRs that mean what they say."""

import numpy as np
import pytest

import pskh

WHOLE, FRACTIONAL = [0, 1, 2], [0, 0.6, 2.3]
TWO, THREE, DENSE = (
    pskh.Constellation.catalog(2, 16),
    pskh.Constellation.catalog(3, 64),
    pskh.Constellation.qam(1, 256),
)


def modulator_of(points, name="rrc"):
    if name == "pulse":
        taps = np.exp(-2.5 * np.linspace(-4, 4, 33) ** 2)
        return pskh.Modulator.from_pulse(points, taps, samples_per_symbol=4)
    return getattr(pskh.Modulator, name)(points, samples_per_symbol=4)


def simulation(modulator, rx, delays, **settings):
    channel = pskh.Channel.multipath(modulator.antennas, rx, delays=delays)
    return pskh.Simulation(modulator, channel, threads=1, **settings)


def bursts(modulator, rx, delays, ebn0_db, frames, length):
    """Gives the symbols, the samples and the paths of each."""
    points, random = modulator.constellation, np.random.default_rng(1)
    channel = pskh.Channel.multipath(modulator.antennas, rx, delays=delays)
    channel.set_samples_per_symbol(4)
    channel.set_n0(channel.ebn0_to_n0(points, ebn0_db))
    for frame in range(frames):
        channel.set_frame(frame)
        symbols = random.integers(len(points), size=length)
        yield symbols, channel.process(modulator.modulate(symbols), flush=True), channel.paths


@pytest.mark.parametrize(
    ("points", "rx", "delays", "length", "ebn0_db", "most"),
    [
        (TWO, 1, [0, 1], 100, 20, 2e-3),
        (TWO, 1, [0, 1], 100, 30, 2e-4),
        (THREE, 2, WHOLE, 100, 14, 3e-4),
        (THREE, 1, WHOLE, 1000, 22, 3e-4),
        (DENSE, 1, WHOLE, 1000, 35, 1e-4),
        (DENSE, 1, WHOLE, 1000, 60, 0),
        (TWO, 1, [0, 30], 2000, 60, 0),
    ],
)
def test_too_few_antennas_and_spectral_nulls_leave_no_floor(points, rx, delays, length, ebn0_db, most):
    link = simulation(modulator_of(points), rx, delays, frame_length=length, frames=40_000 // length)
    assert link.run(ebn0_db).ser <= most


@pytest.mark.parametrize("name", ["rrc", "pulse", "sinc2", "t2", "si"])
@pytest.mark.parametrize("delays", [WHOLE, FRACTIONAL])
@pytest.mark.parametrize("length", [1, 7, 1000])
def test_no_modulator_errs_on_one_antenna_without_noise(name, delays, length):
    assert simulation(modulator_of(TWO, name), 1, delays, frame_length=length, frames=6).run(60).ser == 0


@pytest.mark.parametrize("name", ["t2", "si"])
def test_dense_arcs_on_one_antenna_leave_no_floor(name):
    modulator = modulator_of(pskh.Constellation.papsk(1, 64), name)
    assert simulation(modulator, 1, FRACTIONAL, frame_length=1000, frames=6).run(60).ser == 0


@pytest.mark.parametrize(
    ("points", "name", "rx", "ebn0_db", "frames"),
    [
        (TWO, "rrc", 1, 11, 40),
        (TWO, "t2", 1, 10, 40),
        (THREE, "rrc", 2, 9, 40),
        (DENSE, "rrc", 1, 22, 40),
        (THREE, "rrc", 3, 11, 800),  # no search runs, and wrong decisions confirm each other
    ],
)
def test_llrs_are_wrong_about_as_often_as_they_say(points, name, rx, ebn0_db, frames):
    modulator = modulator_of(points, name)
    equalizer, detector = pskh.Equalizer(modulator, rx), pskh.Detector.default(modulator)
    wrong = stated = 0
    for symbols, samples, paths in bursts(modulator, rx, WHOLE, ebn0_db, frames, 256):
        llrs = detector.llrs(*equalizer.equalize(samples, paths, symbols=256), 1)
        wrong += np.sum((llrs < 0) != points.labels[symbols])
        stated += np.sum((1 - np.tanh(np.abs(llrs) / 2)) / 2)
    assert wrong > 100
    assert 0.4 < wrong / stated < 1.3


def test_noise_that_it_is_not_told_of_is_counted():
    modulator = modulator_of(TWO)
    equalizer, detector = pskh.Equalizer(modulator, 1), pskh.Detector.default(modulator)
    errors = sum(
        np.sum(detector.detect(*equalizer.equalize(samples, paths._replace(n0=0), symbols=500)) != symbols)
        for symbols, samples, paths in bursts(modulator, 1, WHOLE, 22, 10, 500)
    )
    assert errors < 10


def test_a_code_and_a_peak_reducer_work_on_too_few_antennas():
    modulator = modulator_of(THREE)
    assert simulation(modulator, 1, WHOLE, code=pskh.Code.nr_ldpc(1000, 1500), frames=20).run(21).bler == 0
    reducer = pskh.PeakReducer(modulator, evm_db=-20)
    assert simulation(modulator, 2, WHOLE, peak_reducer=reducer, frames=100).run(30).ser < 3e-4


def test_distortion_in_the_roll_off_is_counted_on_too_few_antennas():
    modulator, settings = modulator_of(TWO), {"frame_length": 256, "frames": 200}
    reduced = simulation(
        modulator, 1, FRACTIONAL, peak_reducer=pskh.PeakReducer(modulator, evm_db=-25), **settings
    )
    assert reduced.run(60).ser < 3e-4


@pytest.mark.parametrize("name", ["t2", "si"])
def test_settled_feedback_is_not_searched(name):
    modulator = modulator_of(pskh.Constellation.qam(1, 4), name)
    equalizer, detector = pskh.Equalizer(modulator, 1), pskh.Detector.default(modulator)
    gains = set()  # a search that is sure gives the same H on any paths
    for symbols, samples, paths in bursts(modulator, 1, WHOLE, 30, 10, 256):
        observations, matrices = equalizer.equalize(samples, paths, symbols=256)
        assert (detector.detect(observations, matrices) == symbols).all()
        gains.add(matrices[128].item())
    assert len(gains) == 10


def test_one_late_path_on_one_antenna_leaves_no_floor():
    assert simulation(modulator_of(THREE, "si"), 1, [0.3], frame_length=256, frames=500).run(60).ser == 0


def test_firm_but_wrong_feedback_on_one_antenna_leaves_no_floor():
    assert simulation(modulator_of(TWO), 1, [0, 0.6], frame_length=256, frames=1000).run(60).ser == 0
