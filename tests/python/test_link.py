"""Symbols through waveforms, channels and detectors, whole and in chunks."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import logsumexp

import pskh


def streamed(stream, inputs):
    chunks = np.split(inputs, [0, 1, 8, 300])
    return np.concatenate([*(stream.process(chunk) for chunk in chunks), stream.flush()])


def test_the_first_program():
    points = pskh.Constellation.pm(antennas=3, points=64, seed=1)
    modulator = pskh.Modulator.si(points, rolloff=0.25, interpolation=4, samples_per_symbol=8)
    detector = pskh.Detector.iterative(modulator, memory=3, neighbors=4)

    symbols = np.random.default_rng(1).integers(64, size=1000)
    H = np.eye(3)
    waveform = modulator.modulate(symbols)
    observations = pskh.Demodulator(modulator).demodulate(waveform @ H.T)
    assert (detector.detect(observations, H) == symbols).all()
    llrs = detector.llrs(observations, H, n0=0.1)

    assert (points.points.shape, points.labels.shape) == ((64, 3), (64, 6))
    assert (waveform.dtype, waveform.shape[1]) == (np.complex64, 3)
    assert_array_equal(llrs < 0, points.labels[symbols])
    assert detector.branches_per_symbol == 4846


def test_any_matrix_with_more_receive_antennas(modulator, symbols):
    matrix = np.array([[1, 0.5j], [0.2, -1], [1j, 1]])
    observations = pskh.Demodulator(modulator).demodulate(modulator.modulate(symbols) @ matrix.T)
    assert len(observations) == len(symbols) + modulator.overhead
    assert_allclose(observations, pskh.SymbolModel(modulator).observe(symbols) @ matrix.T, atol=0.03)
    assert_array_equal(pskh.Detector.default(modulator).detect(observations, matrix), symbols)


def test_streams_give_what_whole_bursts_give(modulator, symbols):
    waveform = modulator.modulate(symbols)
    assert len(waveform) == modulator.output_size(len(symbols))
    assert_array_equal(streamed(modulator, symbols), waveform)
    model, demodulator = pskh.SymbolModel(modulator), pskh.Demodulator(modulator)
    assert_array_equal(streamed(model, symbols), model.observe(symbols))
    assert_array_equal(streamed(demodulator, waveform), demodulator.demodulate(waveform))

    channel = pskh.Channel.rayleigh(2, 3)
    channel.set_n0(0.3)
    observations = channel.process(model.observe(symbols))
    detector = pskh.Detector.default(modulator)
    detector.set_channel(channel.matrix)
    assert_array_equal(streamed(detector, observations), detector.detect(observations, channel.matrix))
    demapper = pskh.Demapper(detector)
    demapper.set_channel(channel.matrix)
    demapper.set_n0(0.3)
    assert_array_equal(streamed(demapper, observations), detector.llrs(observations, channel.matrix, 0.3))
    assert demapper.delay >= detector.delay


def test_a_whole_burst_leaves_the_stream_alone(si, symbols):
    head = si.process(symbols[:50])
    whole = si.modulate(symbols)
    for stream in (si.clone(), si):
        assert_array_equal(np.concatenate([head, stream.process(symbols[50:]), stream.flush()]), whole)


def test_a_symbol_peaks_at_the_delays(code):
    modulator = pskh.Modulator.rrc(code, samples_per_symbol=4, span=6)
    assert (modulator.span, modulator.samples_per_symbol) == (6, 4)
    waveform, demodulator = modulator.modulate([3]), pskh.Demodulator(modulator)
    assert np.linalg.norm(waveform, axis=1).argmax() == modulator.delay
    assert_allclose(demodulator.demodulate(waveform)[demodulator.delay], code.points[3], atol=1e-3)
    assert pskh.SymbolModel(modulator).delay == demodulator.delay


def test_an_empty_burst_is_empty(modulator):
    observations = pskh.Demodulator(modulator).demodulate(modulator.modulate([]))
    detector = pskh.Detector.default(modulator)
    assert detector.detect(observations, np.eye(2)).shape == (0,)
    assert detector.llrs(observations, np.eye(2), 1).shape == (0, 4)


@pytest.mark.parametrize(
    ("kind", "settings", "branches"),
    [
        ("va", {"memory": 2}, 16**3),
        ("ddfse", {}, 16**2),
        ("rsse", {"subsets": [16, 2]}, 16 * 2 * 16),
        ("iterative", {"memory": 2, "neighbors": 2, "fixed_neighbors": True}, 16**2 + 3**3),
    ],
)
def test_trellis_detectors(si, symbols, kind, settings, branches):
    detector = getattr(pskh.Detector, kind)(si, **settings)
    assert detector.branches_per_symbol == branches
    assert_array_equal(detector.detect(pskh.SymbolModel(si).observe(symbols), np.eye(2)), symbols)


def test_the_list_detector_is_the_default_for_si(si):
    assert pskh.Detector.default(si).description == pskh.Detector.list(si).description
    assert "candidates=3" in pskh.Detector.list(si, candidates=3).description


@pytest.mark.parametrize(("max_log", "total"), [(False, logsumexp), (True, np.max)])
def test_llrs_with_priors_equal_brute_force(code, symbols, random, max_log, total):
    channel, n0 = pskh.Channel.rayleigh(2), 0.4
    channel.set_n0(n0)
    observations = channel.process(code.points[symbols])
    priors = random.normal(size=(len(symbols), code.bits))
    distances = np.linalg.norm(observations[:, None] - code.points @ channel.matrix.T, axis=2)
    metrics = -(distances**2) / n0 - priors @ code.labels.T
    expected = [
        total(metrics[:, bit == 0], axis=1) - total(metrics[:, bit == 1], axis=1) for bit in code.labels.T
    ]
    llrs = pskh.Detector.ml(pskh.Modulator.rrc(code)).llrs(
        observations, channel.matrix, n0, priors=priors, max_log=max_log
    )
    assert_allclose(llrs, np.transpose(expected), atol=2e-3)


def test_slerp():
    assert_allclose(pskh.slerp([1, 0], [0, 1j], 1 / 3), [np.sqrt(3) / 2, 0.5j], atol=1e-7)
