"""A receiver counts the transmitter's distortion, which passes the channel as the signal does."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from pskh import Channel, Code, Constellation, Link, Modulator, PeakReducer, Simulation, Synchronizer

POINTS = Constellation.catalog(2, 16)
N0, DISTORTION, SYMBOLS = 0.01, 0.1, 150


def gaussian(random, variance, *shape):
    return random.normal(scale=np.sqrt(variance / 2), size=(*shape, 2)) @ [1, 1j]


def receive(link, random, varies):
    """What the link decodes, and −ln p of each point for each observation."""
    matrices = gaussian(random, 1, SYMBOLS if varies else 1, 3, 2) * [1, 0.3]
    sent = link.map(random.integers(2, size=link.bits)) + gaussian(random, DISTORTION / 2, SYMBOLS, 2)
    observations = (matrices @ sent[..., None])[..., 0] + gaussian(random, N0, SYMBOLS, 3)
    covariances = N0 * np.eye(3) + DISTORTION / 2 * matrices @ matrices.conj().swapaxes(1, 2)
    errors = observations[..., None] - matrices @ POINTS.points.T
    costs = np.sum(errors.conj() * np.linalg.solve(covariances, errors), axis=1).real
    return link.demap(observations, matrices if varies else matrices[0], N0, distortion=DISTORTION), costs


@pytest.mark.parametrize("varies", [False, True])
def test_a_detector_takes_the_likeliest_point(varies, random):
    decoded, costs = receive(Link(Modulator.rrc(POINTS), frame_length=SYMBOLS), random, varies)
    assert_array_equal(decoded.bits, POINTS.labels[costs.argmin(axis=1)].ravel())


@pytest.mark.parametrize("varies", [False, True])
def test_a_decoder_gets_the_exact_llrs(varies, random):
    code = Code.nr_ldpc(300, 4 * SYMBOLS)
    decoded, costs = receive(Link(Modulator.rrc(POINTS), code=code, interleaver="none"), random, varies)
    weights = np.exp(costs.min(axis=1, keepdims=True) - costs)
    llrs = np.log(weights @ (1 - POINTS.labels) / (weights @ POINTS.labels)).ravel()
    np.testing.assert_allclose(decoded.extrinsic, code.decode_soft(llrs).extrinsic, rtol=0.02, atol=0.02)


@pytest.mark.parametrize("synchronizes", [False, True])
def test_echoes_between_the_symbols_leave_a_reduced_link_no_floor(synchronizes):
    modulator = Modulator.rrc(Constellation.qam(1, 16), samples_per_symbol=4)
    stages = {"peak_reducer": PeakReducer(modulator, evm_db=-33)}
    if synchronizes:
        stages["synchronizer"] = Synchronizer(modulator, 100)
    simulation = Simulation(modulator, Channel.multipath(1, delays=[0, 0.5]), frames=200, threads=1, **stages)
    assert simulation.run(60).ser < 3e-4


def test_only_a_link_that_may_meet_such_echoes_counts_the_hidden_change(random):
    modulator = Modulator.rrc(POINTS, samples_per_symbol=4)
    link, bits = (
        Link(modulator, peak_reducer=PeakReducer(modulator), frame_length=4000),
        random.integers(2, size=16000),
    )
    plain = Link(modulator).transmit(bits)

    def change_db(delays):
        sent = Simulation(link, Channel.multipath(2, delays=delays)).link.transmit(bits)
        gain = np.vdot(plain, sent).real / np.vdot(plain, plain).real
        return 20 * np.log10(np.linalg.norm(sent / gain - plain) / np.linalg.norm(plain))

    assert change_db([0.5, 1.5]) > -25
    assert -35 < change_db([0, 0.5]) < -35 + 3.2


def test_the_default_evm_leaves_dense_points_no_floor():
    modulator = Modulator.rrc(Constellation.qam(1, 256), samples_per_symbol=4)
    simulation = Simulation(
        modulator, Channel.awgn(1), peak_reducer=PeakReducer(modulator), frames=3000, threads=1
    )
    assert simulation.run(90).symbol_errors == 0


def test_the_text_of_a_link_keeps_that_it_meets_echoes(random):
    modulator, bits = Modulator.rrc(POINTS, samples_per_symbol=4), random.integers(2, size=400)
    channel = Channel.multipath(2, delays=[0, 0.5])
    link = Simulation(modulator, channel, peak_reducer=PeakReducer(modulator)).link
    assert_array_equal(Link.parse(link.text()).transmit(bits), link.transmit(bits))
