"""Multipath, offsets, the equaliser and the synchroniser from Python."""

import pickle
import re
import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pskh
from project import ROOT

OFFSETS = {"delay": 100, "carrier": 0.05, "clock_ppm": 100, "dc": 0.3, "random": True}


def for_waveforms(channel, modulator, n0=0.0):
    channel.set_samples_per_symbol(modulator.samples_per_symbol)
    channel.set_n0(n0)
    return channel


def gaussian(random, *shape):
    return (random.normal(size=shape) + 1j * random.normal(size=shape)) / np.sqrt(2)


def test_the_response_is_that_of_a_convolution_in_frequency(code, symbols, random):
    modulator = pskh.Modulator.rrc(code, samples_per_symbol=4)
    matrices, delays = gaussian(random, 4, 3, 2), np.array([0, 0.13, 1, 7.77])
    sent = modulator.modulate(symbols)
    received = for_waveforms(pskh.Channel.from_paths(matrices, delays), modulator).process(sent, flush=True)
    shifts = np.exp(-2j * np.pi * np.outer(np.fft.fftfreq(4096), 4 * delays))
    expected = np.fft.ifft(
        np.einsum("fl,lrt,ft->fr", shifts, matrices, np.fft.fft(sent, 4096, axis=0)), axis=0
    )
    assert len(received) >= len(sent) + 4 * delays.max()
    assert np.linalg.norm(received - expected[: len(received)]) < 1e-3 * np.linalg.norm(expected)


def test_sionnas_arrays_fit_as_they_are(random):
    matrices, delays = gaussian(random, 2, 5, 4, 3, 2), random.uniform(0, 3, (2, 4))
    matrices[1, :, 3], delays[1, 3] = 0, 0
    a = matrices.transpose(0, 3, 4, 2, 1)[:, None, :, None]
    tau = np.where(delays > 0, delays * 1e-6, -1)[:, None, None]  # the mark of a path that is not there
    theirs = pskh.Channel.from_paths(a, tau, symbol_rate=1e6, hold=10)
    ours = pskh.Channel.from_paths(matrices, delays, hold=10)
    sent = gaussian(random, 70, 2)
    for frame in range(2):
        theirs.set_frame(frame)
        ours.set_frame(frame)
        assert_allclose(theirs.process(sent, flush=True), ours.process(sent, flush=True), atol=1e-4)
    unbatched = pskh.Channel.from_paths(a[0, ..., :1], tau[0], symbol_rate=1e6)
    assert_allclose(unbatched.paths.matrices, matrices[0, 0], rtol=1e-6)


def response_error(channel, a, tau):
    """Compares with the sum of a·exp(−2πjfτ) over the paths, for (rx, tx, paths) at 1 Msymbol/s."""
    turns = -2j * np.pi * np.linspace(-0.5, 0.5, 41)
    expected = (a * np.exp(turns[:, None, None, None] * tau * 1e6)).sum(axis=-1)
    paths = channel.paths
    response = np.einsum("fl,lrt->frt", np.exp(np.outer(turns, paths.delays)), paths.matrices)
    return np.linalg.norm(response - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize("as_pair", [False, True])
@pytest.mark.parametrize("has_pairs", [False, True])
@pytest.mark.parametrize("paths", [7, 400])
def test_sionnas_padding_pairs_of_antennas_and_pairs_of_parts_are_read(random, paths, has_pairs, as_pair):
    a = gaussian(random, 2, 1, 3, 1, 2, paths, 1)
    tau = random.uniform(0, 3e-6, (2, 1, 3, 1, 2, paths) if has_pairs else (2, 1, 1, 1, 1, paths))
    tau[random.random(tau.shape) > 5 / paths] = -1
    a *= tau[..., None] >= 0
    given = tau if has_pairs else tau[:, :, 0, :, 0]

    def read(a, tau):
        return pskh.Channel.from_paths((a.real, a.imag) if as_pair else a, tau, symbol_rate=1e6)

    batch = read(a, given)
    for frame in range(2):
        batch.set_frame(frame)
        for channel in (batch, read(a[frame], given[frame])):
            assert response_error(channel, a[frame, 0, :, 0, ..., 0], tau[frame, 0, :, 0]) < 1e-6


def test_sionnas_delays_across_an_array_are_rounded_if_they_are_too_many(random):
    a = gaussian(random, 1, 4, 1, 4, 60, 3)
    tau = random.uniform(0, 3e-6, 60) + random.uniform(0, 1e-9, (1, 4, 1, 4, 60))
    channel = pskh.Channel.from_paths(a, tau, symbol_rate=1e6, hold=10)
    assert response_error(channel, a[0, :, 0, ..., 0], tau[0, :, 0]) < 1.5e-3


@pytest.mark.parametrize(
    ("a", "tau", "words"),
    [
        ((2, 1, 2, 1, 2, 4), (1, 1, 4), "paths.cir()"),
        ((1, 2, 1, 2, 4), (1, 2, 1, 2, 4), "paths.cir()"),
        ((2, 2, 1, 2, 4, 1), (2, 1, 4), "a[:1, :, :1] and tau[:1, :1]"),
        ((2, 1, 2, 3, 2, 4, 1), (2, 1, 2, 3, 2, 4), "a[:, :1, :, :1] and tau[:, :1, :, :1]"),
        ((1, 2, 1, 2, 4, 1), (4,), "Sionna's a has 7 axes"),
        ((1, 2, 1, 2, 4, 1), (1, 1, 5), "must have shape (1, 1, 4)"),
        ((1, 2, 1, 2, 900, 1), (1, 1, 900), "set the weakest to 0"),
    ],
)
def test_other_arrays_of_sionna_get_the_right_advice(random, a, tau, words):
    with pytest.raises(pskh.ArgumentError) as refusal:
        pskh.Channel.from_paths(np.ones(a), random.uniform(0, 1e-5, tau), symbol_rate=1e6)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: pskh.Channel.multipath(2), "delays"),
        (lambda: pskh.Channel.multipath(2, delays=[0], profile="tdl-a", delay_spread=1), "either"),
        (lambda: pskh.Channel.multipath(2, profile="tdl-f", delay_spread=1), "tdl-e"),
        (lambda: pskh.Channel.multipath(2, delays=[0, 1], powers_db=[0]), "powers_db"),
        (lambda: pskh.Channel.multipath(2, delays=[0, -1]), r"delays\[1\] is -1"),
        (lambda: pskh.Channel.from_paths(np.ones((2, 2)), [0]), "paths, rx, tx"),
        (lambda: pskh.Channel.from_paths(np.ones((2, 2, 2)), [0]), "delays"),
        (lambda: pskh.Channel.from_paths(np.ones((1, 4, 1, 2, 2)), [0]), "hold"),
        (
            lambda: pskh.Channel.from_paths(np.ones((1, 1, 2, 1, 2, 1, 1)), np.ones((1, 1, 1, 1))),
            "symbol_rate",
        ),
        (
            lambda: pskh.Channel.from_paths(
                np.ones((1, 2, 2, 1, 2, 1, 1)), np.ones((1, 2, 1, 1)), symbol_rate=1
            ),
            "one link",
        ),
        (lambda: pskh.Channel.awgn(2).with_offsets(carrier=0.6), "carrier is 0.6"),
    ],
)
def test_a_bad_channel_is_refused(make, words):
    with pytest.raises(pskh.ArgumentError, match=words):
        make()


def test_pilots_and_the_equalizer_undo_multipath(modulator, symbols):
    channel = for_waveforms(pskh.Channel.multipath(2, 3, profile="tdl-b", delay_spread=0.7), modulator, 1e-3)
    estimator = pskh.Estimator.multipath(modulator, 64, max_delay=4)
    estimate = estimator.estimate_paths(channel.process(modulator.modulate(estimator.symbols), flush=True))
    assert estimate.n0 == pytest.approx(1e-3, rel=0.5)  # 4.5 deviations, and the paths that it leaves out
    received = channel.process(modulator.modulate(symbols), flush=True)
    equalizer, detector = pskh.Equalizer(modulator, 3), pskh.Detector.default(modulator)
    for paths in (channel.paths, estimate):
        assert_array_equal(
            detector.detect(*equalizer.equalize(received, paths, symbols=len(symbols))), symbols
        )


@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        ("dfe", {}),
        ("va", {"memory": 1}),
        ("ddfse", {"memory": 2}),
        ("rsse", {"subsets": [16, 4]}),
        ("iterative", {"memory": 2}),
        ("list", {}),
    ],
)
def test_every_detector_and_its_llrs_work_behind_both_stages(modulator, kind, settings):
    detector = getattr(pskh.Detector, kind)(modulator, **settings)
    channel = pskh.Channel.multipath(2, 4, delays=[0, 0.6, 2]).with_offsets(**OFFSETS)
    for code in (None, pskh.Code.nr_ldpc(200, 400)):
        assert pskh.Simulation(modulator, channel, detector, code=code, frames=4).run(20).bit_errors == 0


def test_the_equalizer_streams(si, symbols):
    channel = for_waveforms(pskh.Channel.multipath(2, delays=[0, 1.5]), si, 0.1)
    received, equalizer = channel.process(si.modulate(symbols), flush=True), pskh.Equalizer(si)
    with pytest.raises(pskh.Error, match="channel"):
        equalizer.process(received)
    equalizer.set_channel(channel.paths)
    pieces = [*map(equalizer.process, np.array_split(received, 7)), equalizer.flush()]
    for whole, parts in zip(
        equalizer.equalize(received, channel.paths), zip(*pieces, strict=True), strict=True
    ):
        assert_array_equal(np.concatenate(parts), whole)


def test_a_recording_gives_its_bursts(modulator, symbols):
    synchronizer, reducer = pskh.Synchronizer(modulator, len(symbols)), pskh.PeakReducer(modulator)
    channel = for_waveforms(pskh.Channel.rayleigh(2).with_offsets(**OFFSETS), modulator, 1e-3)
    sent, pieces, truths = reducer.reduce(modulator.modulate(synchronizer.frame(symbols))), [], []
    for frame in range(3):
        channel.set_frame(frame)
        start = sum(map(len, pieces)) + channel.offsets["delay"] * modulator.samples_per_symbol
        truths.append((start, channel.offsets["carrier"]))
        pieces.append(channel.process(sent, flush=True))
    recording = np.concatenate(pieces)
    bursts = synchronizer.find(recording)
    streamed = [burst for piece in np.array_split(recording, 11) for burst in synchronizer.process(piece)]
    assert [burst.start for burst in streamed + synchronizer.flush()] == [burst.start for burst in bursts]
    equalizer, detector = pskh.Equalizer(modulator), pskh.Detector.default(modulator)
    for burst, (start, carrier) in zip(bursts, truths, strict=True):
        assert (burst.start, burst.carrier) == (
            pytest.approx(start, abs=0.3),
            pytest.approx(carrier, abs=2e-5),
        )
        assert len(burst.paths.delays) <= 2  # the reducer's distortion is no echo
        flat = equalizer.equalize(burst.samples, burst.paths, symbols=synchronizer.burst_length)
        assert_array_equal(detector.detect(*flat)[synchronizer.payload], symbols)


def test_the_known_symbols_lie_on_the_sphere_and_take_under_8_percent():
    modulator = pskh.Modulator.rrc(pskh.Constellation.catalog(3, 64))
    synchronizer = pskh.Synchronizer(modulator, 1843)
    assert len(synchronizer.payload) >= 0.92 * synchronizer.burst_length
    assert synchronizer.burst_length == 1998
    assert synchronizer.frame(np.zeros(1843, int)).max() < 64


def test_a_link_with_multipath_and_offsets_can_be_pickled(si):
    channel = pskh.Channel.multipath(2, delays=[0, 0.7], doppler=1e-5).with_offsets(**OFFSETS)
    simulation = pskh.Simulation(si, channel, synchronizer=pskh.Synchronizer(si, 1, preamble=64), frames=5)
    rates = simulation.run(4)
    assert 0 < rates.ser < 0.5
    assert pickle.loads(pickle.dumps(simulation)).run(4) == rates
    assert "preamble=64" in simulation.description["synchronizer"]
    assert repr(channel).endswith(
        ".with_offsets(delay=100.0, carrier=0.05, clock_ppm=100.0, dc=(0.3+0j), random=True)"
    )


def test_each_setting_keeps_its_counts_apart(si):
    channel = pskh.Channel.multipath(2, delays=[0, 1])
    links = [
        pskh.Simulation(si, pskh.Channel.rayleigh(2)),
        pskh.Simulation(si, pskh.Channel.rayleigh(2), synchronizer=pskh.Synchronizer(si, 1)),
        pskh.Simulation(si, pskh.Channel.rayleigh(2), synchronizer=pskh.Synchronizer(si, 1, max_carrier=0.1)),
        pskh.Simulation(si, channel),
        pskh.Simulation(si, channel, estimator=pskh.Estimator.multipath(si, 32, 2)),
        pskh.Simulation(si, channel, estimator=pskh.Estimator.multipath(si, 32, 3)),
        pskh.Simulation(si, channel.with_offsets(carrier=0.01)),
        pskh.Simulation(si, channel.with_offsets(carrier=0.01, random=True)),
        pskh.Simulation(si, pskh.Channel.multipath(2, delays=[0, 1.1])),
        pskh.Simulation(si, pskh.Channel.multipath(2, delays=[0, 1], powers_db=[0, -1])),
        *(pskh.Simulation(si, pskh.Channel.from_paths([np.eye(2)], [delay])) for delay in (0, 1)),
    ]
    assert len({str(link.description) for link in links}) == len(links)


@pytest.mark.slow
def test_the_estimates_of_the_study_lie_near_their_bounds(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["multipath.py", "--table", "bounds", "--frames", "400"])
    runpy.run_path(str(ROOT / "examples" / "multipath.py"), run_name="__main__")
    ratios = np.array(re.findall(r"×([\d.]+)", capsys.readouterr().out), float).reshape(3, 4)
    assert np.all(ratios > 0.85)  # 4 deviations of a root mean square of 400
    assert np.all(ratios < [1.6, 1.25, 7, 1.2])


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["rrc", "si"])
@pytest.mark.parametrize(("delays", "most_db"), [(None, 1), ([0, 1, 2], 1.5)])
def test_synchronising_costs_a_coded_link_little(kind, delays, most_db):
    modulator = getattr(pskh.Modulator, kind)(pskh.Constellation.catalog(3, 64), samples_per_symbol=4)
    told = pskh.Channel.rayleigh(3) if delays is None else pskh.Channel.multipath(3, delays=delays)
    known, unknown = (
        pskh.Simulation(modulator, channel, code=pskh.Code.nr_ldpc(5529, 11058), frames=500).required_ebn0(
            bler=0.1
        )
        for channel in (told, told.with_offsets(**OFFSETS))
    )
    assert 0 < unknown.ebn0_db - known.ebn0_db < most_db


@pytest.mark.parametrize("delays", [[0, 1, 2], [0, 3, 40]], ids=["folded", "one by one"])
@pytest.mark.parametrize("doppler", [2e-4, 3e-3, 0.05])
def test_each_sample_meets_the_paths_of_its_symbol(delays, doppler):
    channel = pskh.Channel.multipath(2, 3, delays=delays, doppler=doppler)
    sent = np.random.default_rng(1).normal(size=(200, 2, 2)) @ [1, 1j]
    whole, earlier = channel.clone().process(sent), np.concatenate([np.zeros((40, 2)), sent])
    for n, received in enumerate(whole):
        expected = np.einsum("lrt,lt->r", channel.paths.matrices, earlier[40 + n - np.array(delays)])
        np.testing.assert_allclose(received, expected, atol=3e-6)
        assert (channel.process(sent[n : n + 1])[0] == received).all()
