"""Extrinsic LLRs, and one H and one N0 for each observation."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import logsumexp

import pskh


def gaussian(random, *shape):
    return (random.normal(size=shape) + 1j * random.normal(size=shape)) / np.sqrt(2)


def send(modulator, symbols, random):
    """Gives observations at 3 antennas, and the H and the N0 of each."""
    sent = pskh.SymbolModel(modulator).observe(symbols)
    matrices, n0 = gaussian(random, len(sent), 3, 2), random.uniform(0.1, 1, len(sent))
    noise = np.einsum("k,k...->k...", np.sqrt(n0), gaussian(random, *sent.shape[:-1], 3))
    return np.einsum("krt,k...t->k...r", matrices, sent) + noise, matrices, n0


@pytest.mark.parametrize("prior", [2000, -2000, 1e6, 1e30, -1e300, np.inf, -np.inf])
def test_the_llr_of_bpsk_under_any_prior(prior):
    detector = pskh.Detector.ml(pskh.Modulator.rrc(pskh.Constellation.papsk(1, 2)))
    assert_allclose(detector.llrs([0.5], [[1]], 1, priors=[[prior]], extrinsic=True), 2, rtol=1e-6)
    largest = float(np.finfo(np.float32).max)
    posterior = detector.llrs([0.5], [[1]], 1, priors=[[prior]])
    assert_array_equal(posterior, np.float32(np.clip(prior + 2, -largest, largest)))


@pytest.mark.parametrize(("max_log", "total"), [(False, logsumexp), (True, np.max)])
def test_extrinsic_llrs_on_a_varying_channel_equal_brute_force(code, symbols, random, max_log, total):
    modulator = pskh.Modulator.rrc(code)
    observations, matrices, n0 = send(modulator, symbols, random)
    priors = random.normal(size=(len(symbols), 4)) * random.choice(
        [1, 3, 2000, 1e20, np.inf], (len(symbols), 4)
    )
    llrs = pskh.Detector.ml(modulator).llrs(
        observations, matrices, n0, priors=priors, max_log=max_log, extrinsic=True
    )

    distances = np.linalg.norm(observations[:, :, None] - matrices @ code.points.T, axis=1)
    against = np.maximum(np.where(code.labels, priors[:, None], -priors[:, None]), 0)
    for bit, values in enumerate(code.labels.T):
        metrics = -(distances**2) / n0[:, None] - np.delete(against, bit, axis=2).sum(axis=2)
        expected = total(metrics[:, values == 0], axis=1) - total(metrics[:, values == 1], axis=1)
        assert_allclose(llrs[:, bit], expected, atol=2e-4)
    assert_array_equal(pskh.Detector.ml(modulator).detect(observations, matrices), distances.argmin(axis=1))


def test_a_matrix_for_each_observation_is_like_setting_each(modulator, symbols, random):
    observations, matrices, _ = send(modulator, symbols, random)
    detector, singly = pskh.Detector.default(modulator), []
    whole = detector.detect(observations, matrices)
    chunks = [detector.process(observations[part], matrix=matrices[part]) for part in np.s_[:0, :300, 300:]]
    assert_array_equal(np.concatenate([*chunks, detector.flush()]), whole)
    for observation, matrix in zip(observations, matrices, strict=True):
        detector.set_channel(matrix)
        singly.append(detector.process([observation]))
    assert_array_equal(np.concatenate([*singly, detector.flush()]), whole)


@pytest.mark.parametrize(
    ("each_matrix", "each_n0"), [(True, True), (True, False), (False, True), (False, False)]
)
def test_any_combination_of_h_and_n0_is_like_setting_each(modulator, symbols, random, each_matrix, each_n0):
    observations, matrices, variances = send(modulator, symbols[:300], random)
    priors = random.normal(size=(300, 4))

    def settings(part):
        return {"matrix": matrices[part if each_matrix else 0], "n0": variances[part if each_n0 else 0]}

    detector = pskh.Detector.default(modulator)
    whole = detector.llrs(observations, **settings(np.s_[:]), priors=priors, extrinsic=True)
    demapper, singly = pickle.loads(pickle.dumps(pskh.Demapper(detector, extrinsic=True))), []
    chunks = [
        demapper.process(observations[part], priors[part], **settings(part)) for part in np.s_[:0, :7, 7:]
    ]
    assert_array_equal(np.concatenate([*chunks, demapper.flush()]), whole)
    for k in range(len(observations)):
        demapper.set_channel(settings(k)["matrix"])
        demapper.set_n0(settings(k)["n0"])
        singly.append(demapper.process(observations[k : k + 1], priors[k : k + 1]))
    assert_array_equal(np.concatenate([*singly, demapper.flush()]), whole)


def test_the_last_matrix_and_n0_stay_set(si, symbols, random):
    observations, matrices, n0 = send(si, symbols, random)
    demapper = pskh.Demapper(pskh.Detector.default(si))
    demapper.process(observations, matrix=matrices, n0=n0)
    demapper.reset()
    llrs = np.concatenate([demapper.process(observations), demapper.flush()])
    assert_array_equal(llrs, demapper.llrs(observations, matrices[-1], n0[-1]))


def test_a_bad_value_anywhere_is_refused_before_anything_is_taken(si, symbols, random):
    observations, matrices, n0 = send(si, symbols, random)
    detector = pskh.Detector.default(si)
    demapper = pskh.Demapper(detector)
    last = np.arange(len(n0)) == len(n0) - 1
    for gain in (np.nan, np.inf, 1e13, 1e-13, 1e-60):
        bad = np.where(last[:, None, None], gain, matrices)
        with pytest.raises(pskh.ArgumentError, match=rf"matrix\[{len(n0) - 1}\]"):
            detector.process(observations, matrix=bad)
        with pytest.raises(pskh.ArgumentError, match=rf"matrix\[{len(n0) - 1}\]"):
            demapper.process(observations, matrix=bad, n0=n0)
    for variance in (np.nan, -1, 2e30):
        with pytest.raises(pskh.ArgumentError, match=rf"n0\[{len(n0) - 1}\]"):
            demapper.process(observations, matrix=matrices, n0=np.where(last, variance, n0))
    assert detector.output_size(0) == demapper.output_size(0) == 0
    with pytest.raises(pskh.StateError, match="no channel"):
        demapper.process(observations, n0=1)


def is_taken(function, *arguments):
    try:
        function(*arguments)
    except pskh.ArgumentError:
        return False
    return True


def test_the_limits_for_each_observation_are_those_of_the_setters(qpsk):
    demapper = pskh.Demapper(pskh.Detector.ml(pskh.Modulator.rrc(qpsk)))
    for edge in np.float32([0, 0.999e-12, 1e12]):
        gains = edge + np.spacing(edge) * np.arange(-3, 4)
        taken = [is_taken(demapper.set_channel, [[gain]]) for gain in gains]
        assert [is_taken(demapper.llrs, [1], [[[gain]]], 1) for gain in gains] == taken
        assert set(taken) == {False, True}
    for n0 in (-5e-324, 0, 1e30, np.nextafter(1e30, np.inf)):
        assert is_taken(demapper.llrs, [1], [[1]], [n0]) == is_taken(demapper.set_n0, n0)


def test_a_burst_needs_a_matrix_and_an_n0_for_its_overhead_too(si, symbols, random):
    observations, matrices, n0 = send(si, symbols, random)
    detector, words = pskh.Detector.default(si), f"each of the {len(symbols) + si.overhead} observations"
    with pytest.raises(pskh.ArgumentError, match=words):
        detector.detect(observations, matrices[: len(symbols)])
    with pytest.raises(pskh.ArgumentError, match=words):
        detector.llrs(observations, matrices, n0[: len(symbols)])
    assert detector.llrs(observations[:0], matrices[:0], n0[:0]).shape == (0, 4)


def test_a_whole_burst_never_falls_back_on_the_last_one_s_settings(si, symbols, random):
    observations, matrices, n0 = send(si, symbols, random)
    detector = pskh.Detector.default(si)
    detector.detect(observations, matrices)
    detector.llrs(observations, matrices, n0)
    assert not is_taken(detector.detect, observations, None)
    assert not is_taken(detector.llrs, observations, None, n0)
    assert not is_taken(detector.llrs, observations, matrices, None)
