"""Channels, amplifiers and estimators get their arrays the right way round."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad

import pskh
from pskh import Channel

MATRIX = np.array([[1, 2j], [0.5, -1], [1j, 0.25]])


def matrices(channel, count):
    return np.array([channel.set_frame(frame) or channel.matrix for frame in range(count)])


def test_a_fixed_matrix(code):
    channel = Channel.fixed(MATRIX)
    assert_allclose(channel.process(code.points), code.points @ MATRIX.T, atol=1e-6)
    assert_allclose(pskh.singular_values(MATRIX), np.linalg.svd(MATRIX)[1], rtol=1e-6)
    n0 = channel.ebn0_to_n0(code, 10)
    assert n0 == pytest.approx(np.linalg.norm(code.points @ MATRIX.T) ** 2 / 16 / 4 / 10)
    assert channel.n0_to_ebn0(code, n0) == pytest.approx(10)


def test_noise_repeats_after_a_reset():
    channel = Channel.awgn(2)
    channel.set_n0(3)
    noise = channel.process(np.zeros((5000, 2)))
    assert noise.var() == pytest.approx(3, rel=4 / np.sqrt(noise.size))
    channel.reset()
    assert_array_equal(channel.process(np.zeros((5000, 2))), noise)


def test_a_sequence_moves_on_by_frame_and_by_hold():
    stack = MATRIX * np.arange(1, 4)[:, None, None]
    assert_allclose(matrices(Channel.sequence(stack), 4), stack[[0, 1, 2, 0]])
    received = Channel.sequence(stack, hold=2).process([[1, 0]] * 6)
    assert_allclose(received[:, 0], [1, 1, 2, 2, 3, 3])


def test_unitary_and_rician_matrices():
    unitary = Channel.unitary(2, 3).matrix
    assert_allclose(unitary.conj().T @ unitary, np.eye(2), atol=1e-6)
    rician = Channel.rician(2, 3, k_factor=1e6, line_of_sight=MATRIX).matrix
    assert_allclose(rician, MATRIX / np.sqrt(np.mean(abs(MATRIX) ** 2)), atol=5e-3)


def test_kronecker_correlation():
    correlation, count = np.array([[1, 0.8j], [-0.8j, 1]]), 1000
    drawn = matrices(Channel.rayleigh(2, 3, tx_correlation=correlation), count)
    seen = np.einsum("fri,frj->ij", drawn.conj(), drawn) / (3 * count)
    assert_allclose(seen, correlation, atol=4 / np.sqrt(3 * count))


def test_doppler_changes_the_matrix_once_a_symbol():
    channel = Channel.rayleigh(1, doppler=0.1)
    channel.set_samples_per_symbol(4)
    gains = channel.process(np.ones(40)).reshape(10, 4)
    assert (gains == gains[:, :1]).all()
    assert len(set(gains[:, 0])) == 10


@pytest.mark.parametrize(("arrangement", "axis"), [("sum_power", 1), ("per_antenna", ())])
@pytest.mark.parametrize(
    ("kind", "settings", "gain"),
    [
        ("limiter", (), lambda r: np.minimum(r, 1) / r),
        ("rapp", (2,), lambda r: (1 + r**4) ** -0.25),
        ("saleh", (1, 3), lambda r: np.exp(1j * r**2 / (1 + 3 * r**2)) / (1 + r**2)),
    ],
)
def test_amplifiers_follow_their_formulas(si, symbols, arrangement, axis, kind, settings, gain):
    amplifier = getattr(pskh.Amplifier, kind)(si, arrangement, 1.0, *settings)
    samples = si.modulate(symbols)[200:-200]
    saturation = 10**0.1 / si.samples_per_symbol / (1 if axis else si.antennas)
    r = np.sqrt(np.sum(abs(samples) ** 2, axis=axis, keepdims=True) / saturation)
    amplified = amplifier.process(samples)
    assert_allclose(amplified, samples * gain(r), atol=1e-4)
    linear = np.sum(amplified * samples.conj(), axis=0) / np.sum(abs(samples) ** 2, axis=0)
    assert_allclose(amplifier.gains, linear, atol=0.02)
    assert amplifier.output_backoff_db > 0


def test_pilots_give_the_matrix(modulator):
    for estimator in (pskh.Estimator.ls(modulator, 12), pskh.Estimator.mmse(modulator, 12)):
        channel, n0 = Channel.fixed(MATRIX), 1e-4
        channel.set_n0(n0)
        estimate = estimator.estimate(channel.process(pskh.SymbolModel(modulator).observe(estimator.symbols)))
        assert_allclose(estimate.matrix, MATRIX, atol=4 * np.sqrt(estimator.mse(n0)))
        assert estimate.n0 == pytest.approx(n0, rel=4 / np.sqrt(30))


@pytest.mark.parametrize("scale", [0.25, 1000])
def test_an_amplifier_for_own_samples_has_their_gains(random, scale):
    """The power of Gaussian samples is exponential, so the Bussgang gain is an integral over it."""
    samples = scale * random.normal(size=(100_000, 2, 2)) @ [1, 1j]
    amplifier = pskh.Amplifier.rapp(samples, "per_antenna", 3)

    def mean_of(exponent):
        return quad(lambda p: p * np.exp(-p) * (1 + (p / 10**0.3) ** 3) ** (-exponent / 6), 0, 50)[0]

    assert_allclose(amplifier.gains, mean_of(1), atol=0.003)
    assert amplifier.output_backoff_db == pytest.approx(3 - 10 * np.log10(mean_of(2)), abs=0.02)
    assert np.vdot(samples, amplifier.process(samples)).real == pytest.approx(
        amplifier.gains.real.mean() * np.vdot(samples, samples).real, rel=1e-4
    )


def test_an_amplifier_serves_only_the_signal_that_it_was_made_for(si, code, symbols):
    for other in (
        pskh.Modulator.rrc(code),
        pskh.Modulator.si(code, samples_per_symbol=4),
        si.modulate(symbols),
    ):
        amplifier = pskh.Amplifier.limiter(other, "sum_power", 0)
        with pytest.raises(pskh.UnsupportedError, match="amplifier was made"):
            pskh.measure(si, 1000, amplifier=amplifier)
        with pytest.raises(pskh.UnsupportedError, match="amplifier was made"):
            pskh.Simulation(si, pskh.Channel.awgn(2), amplifier=amplifier)
