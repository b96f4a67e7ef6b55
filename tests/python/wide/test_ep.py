"""Expectation propagation, against exact LLRs and against the bits that were sent."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.special import expit

import pskh
from pskh import Constellation, Detector, Modulator


def qam(points, layers):
    return Constellation.qam(1, points).layered(layers)


@dataclass
class Burst:
    modulator: Modulator
    bits: np.ndarray
    observations: np.ndarray
    matrices: np.ndarray
    n0: float

    def llrs(self, kind=Detector.ep, **settings):
        return kind(self.modulator).llrs(self.observations, self.matrices, self.n0, **settings)

    def rate(self, llrs):
        return pskh.llr_rate(llrs, self.bits).bits


def burst(points, snr_db, count, *, rx=None, correlation=0, kind=Modulator.rrc, hold=1):
    random, modulator, tx = np.random.default_rng(1), kind(points), points.antennas
    rx, n0 = rx or tx, 10 ** (-snr_db / 10)
    bits = random.integers(2, size=(count, points.bits))
    sent = pskh.SymbolModel(modulator).observe(points.bits_to_symbols(bits))

    def gaussian(*shape):
        return random.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)

    left, right = (np.linalg.cholesky(toeplitz(correlation ** np.arange(side))) for side in (rx, tx))
    matrices = (left @ gaussian(len(sent) // hold + 1, rx, tx) @ right.T).repeat(hold, axis=0)[: len(sent)]
    observations = np.einsum("krt,kt->kr", matrices, sent) + np.sqrt(n0) * gaussian(len(sent), rx)
    return Burst(modulator, bits, observations, matrices, n0)


@pytest.mark.parametrize(
    ("points", "snr_db", "loss"),
    [(qam(4, 6), 7, 0.03), (qam(16, 3), 14, 0.05), (Constellation.catalog(2, 16).layered(3), 7, 0.05)],
    ids=repr,
)
def test_it_keeps_nearly_the_rate_of_exact_llrs(points, snr_db, loss):
    sent = burst(points, snr_db, 4000)
    assert 1 - loss < sent.rate(sent.llrs()) / sent.rate(sent.llrs(Detector.ml)) < 1


@pytest.mark.parametrize(
    ("points", "snr_db", "prior"),
    [(qam(64, 8), 20, 0), (qam(64, 8), 26, 0), (qam(64, 8), 20, 2), (qam(4, 8), 7, 0), (qam(16, 16), 16, 0)],
    ids=repr,
)
def test_its_llrs_are_wrong_as_often_as_they_say(points, snr_db, prior, random):
    sent = burst(points, snr_db, 4000)
    priors = prior * (1 - 2 * sent.bits) + np.sqrt(2 * prior) * random.normal(size=sent.bits.shape)
    llrs = sent.llrs(priors=priors, extrinsic=True)
    sizes = np.digitize(abs(llrs), [1, 2, 4]).ravel()
    wrong = np.bincount(sizes, ((llrs < 0) != sent.bits).ravel())
    said = np.bincount(sizes, expit(-abs(llrs)).ravel())
    chance = 4 * np.sqrt(2 * said)  # errors come in pairs
    assert np.all((0.7 * said - chance < wrong) & (wrong < 1.3 * said + chance))
    assert np.allclose(sent.llrs(priors=priors), llrs + priors, atol=1e-4)


@pytest.mark.parametrize(
    ("points", "settings"),
    [
        (qam(64, 8), {}),
        (qam(1024, 16), {}),
        (qam(64, 8), {"correlation": 0.95}),
        (qam(16, 8), {"rx": 6}),
        (qam(4, 12), {"rx": 7}),
        (qam(64, 8), {"rx": 4}),
        (qam(32, 6).product(qam(16, 2)), {"rx": 4}),
        (qam(16, 24), {"rx": 14, "hold": 50}),
        (qam(64, 8), {"kind": Modulator.sinc2}),
        (Constellation.catalog(2, 64).layered(4), {}),
    ],
    ids=repr,
)
@pytest.mark.parametrize("snr_db", [70, 200])
def test_a_strong_signal_has_no_errors(points, settings, snr_db):
    sent = burst(points, snr_db, 300, **settings)
    decided = Detector.ep(sent.modulator).detect(sent.observations, sent.matrices)
    assert np.array_equal(points.symbols_to_bits(decided), sent.bits)
    assert np.array_equal(sent.llrs() < 0, sent.bits)


@pytest.mark.parametrize(("points", "snr_db"), [(qam(64, 8), 22), (qam(16, 32), 16)], ids=repr)
def test_its_decisions_need_no_n0(points, snr_db):
    sent = burst(points, snr_db, 300, hold=5)
    decided = Detector.ep(sent.modulator).detect(sent.observations, sent.matrices)
    assert np.mean(points.symbols_to_bits(decided) != sent.bits) < 1.2 * np.mean(
        (sent.llrs() < 0) != sent.bits
    )


def test_it_cancels_the_interference_of_a_pulse():
    plain, pulsed = (burst(qam(64, 8), 22, 1500, kind=kind) for kind in (Modulator.rrc, Modulator.sinc2))
    assert pulsed.rate(pulsed.llrs()) > 0.95 * plain.rate(plain.llrs())


@pytest.mark.parametrize("kind", [Modulator.rrc, Modulator.sinc2])
def test_a_stream_is_the_same_however_it_is_cut(kind):
    sent = burst(qam(16, 5), 16, 200, kind=kind, hold=7)
    detector = Detector.ep(sent.modulator)
    demapper, cuts = pskh.Demapper(detector), [1, 30, 31, 150]
    pieces = list(zip(np.split(sent.observations, cuts), np.split(sent.matrices, cuts), strict=True))
    llrs = [demapper.process(part, matrix=matrices, n0=sent.n0) for part, matrices in pieces]
    symbols = [detector.process(part, matrix=matrices) for part, matrices in pieces]
    assert np.array_equal(np.vstack([*llrs, demapper.flush()]), sent.llrs())
    assert np.array_equal(
        np.vstack([*symbols, detector.flush()]), detector.detect(sent.observations, sent.matrices)
    )


@pytest.mark.parametrize("gain", [0, 1e-12, 1, 1e12])
@pytest.mark.parametrize("n0", [0, 1, 1e30])
@pytest.mark.parametrize("kind", [Modulator.rrc, Modulator.sinc2])
@pytest.mark.parametrize(
    "points",
    [qam(16, 2).product(Constellation.catalog(2, 16)).product(Constellation.qam(2, 2)), qam(64, 6)],
    ids=repr,
)
def test_any_input_gives_finite_llrs(points, gain, n0, kind, random):
    detector = Detector.ep(kind(points))
    observations = random.normal(size=(20, 6)) * np.geomspace(1e-20, 1e14, 20)[:, None]
    priors = random.choice([-np.inf, 0, 1e30], size=(20 - detector.modulator.overhead, points.bits))
    for matrix in (np.eye(6), np.ones((6, 6))):
        assert np.isfinite(detector.llrs(observations, gain * matrix, n0)).all()
        assert np.isfinite(detector.llrs(observations, gain * matrix, n0, priors=priors)).all()
        assert points.symbols_to_bits(detector.detect(observations, gain * matrix)).shape == priors.shape


def test_the_default_picks_by_cost_and_loss():
    sizes = {(4, 6): "ml", (16, 4): "ml", (4, 8): "ml llrs=ep", (4, 9): "ep rounds=4"}
    assert {size: Detector.default(Modulator.rrc(qam(*size))).description for size in sizes} == sizes
    for rx, kind in ((8, Detector.ep), (6, Detector.ml)):
        sent = burst(Constellation.qam(8, 65536), 12, 16, rx=rx, hold=16)
        assert np.array_equal(sent.llrs(Detector.default), sent.llrs(kind))
    with pytest.raises(pskh.UnsupportedError, match="linear pulse"):
        Detector.ep(Modulator.si(qam(4, 2)))


@pytest.mark.parametrize(("snr_db", "correlation"), [(26, 0), (35, 0), (45, 0.95)])
def test_more_rounds_do_no_harm(snr_db, correlation):
    sent = burst(qam(64, 8), snr_db, 3000, correlation=correlation)
    few, many = (sent.rate(sent.llrs(partial(Detector.ep, rounds=rounds))) for rounds in (4, 16))
    assert many > few - 0.01
