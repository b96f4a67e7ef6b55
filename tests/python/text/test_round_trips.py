"""Every kind of stage and channel comes back from its text, with the same counts."""

import dataclasses

import numpy as np
import pytest

import pskh
from pskh import Amplifier, Channel, Code, Constellation, Detector, Estimator, Link, Modulator, Simulation

THIRD = 1 / 3  # which 15 digits do not give back
RANDOM = np.random.default_rng(5)
H, OTHER = RANDOM.normal(size=(2, 6, 2, 2)) + 1j * RANDOM.normal(size=(2, 6, 2, 2))
POINTS = Constellation(RANDOM.normal(size=(8, 2)) + 1j * RANDOM.normal(size=(8, 2)), RANDOM.permutation(8))
RRC = Modulator.rrc(POINTS, THIRD, samples_per_symbol=4)
SI = Modulator.si(Constellation.catalog(2, 16), THIRD, 3, samples_per_symbol=4)
FADING = Channel.rayleigh(2, seed=2**64 - 1)
CORRELATION = [[1, THIRD * 1j], [-THIRD * 1j, 1]]


def ldpc(**settings):
    return Code.nr_ldpc(100, 200, **settings)


LINKS = {
    "qam": lambda: Link(Modulator.rrc(Constellation.qam(2, 32), span=5), frame_length=37),
    "papsk": lambda: Link(Modulator.t2(Constellation.papsk(2, 16), THIRD)),
    "8psk": lambda: Link(Modulator.sinc2(Constellation.papsk(2, 64))),
    "pulse": lambda: Link(Modulator.from_pulse(POINTS, np.hanning(11) * THIRD, 4)),
    "dfe": lambda: Link(SI, detector=Detector.dfe(SI)),
    "va": lambda: Link(SI, detector=Detector.va(SI)),
    "ddfse": lambda: Link(SI, detector=Detector.ddfse(SI, 2)),
    "rsse": lambda: Link(SI, detector=Detector.rsse(SI, [16, 2])),
    "iterative": lambda: Link(SI, detector=Detector.iterative(SI, 2, 3, fixed_neighbors=True)),
    "list": lambda: Link(SI, detector=Detector.list(SI, 2, 5, 2)),
    "limiter": lambda: Link(RRC, amplifier=Amplifier.limiter(RRC, "per_antenna", THIRD)),
    "saleh": lambda: Link(RRC, amplifier=Amplifier.saleh(RRC, "sum_power", 9, 1 + THIRD, 7)),
    "reduced": lambda: Link(
        RRC,
        peak_reducer=pskh.PeakReducer(RRC),
        amplifier=Amplifier.rapp(RRC, "sum_power", 2, 2.5),
        code=ldpc(),
    ),
    "evm": lambda: Link(RRC, peak_reducer=pskh.PeakReducer(RRC, arrangement="per_antenna", evm_db=-61 / 3)),
    "ls": lambda: Link(RRC, estimator=Estimator.ls(RRC, 5)),
    "mmse": lambda: Link(RRC, estimator=Estimator.mmse(RRC, 5, THIRD)),
    "paths": lambda: Link(RRC, estimator=Estimator.multipath(RRC, 32, 1 + THIRD)),
    "burst": lambda: Link(
        RRC, synchronizer=pskh.Synchronizer(RRC, 1, pilot_spacing=9, max_carrier=THIRD / 9)
    ),
    "graph": lambda: Link(SI, code=ldpc(base_graph=1, iterations=3), interleaver="nr", demap_iterations=2),
    "max_log": lambda: Link(RRC, code=ldpc(), interleaver="none", max_log=True),
}
CHANNELS = {
    "awgn": lambda: Channel.awgn(2),
    "unitary": lambda: Channel.unitary(2, 3),
    "held": lambda: Channel.rayleigh(2, hold=7, tx_correlation=CORRELATION),
    "doppler": lambda: Channel.rayleigh(2, doppler=THIRD / 99, rx_correlation=CORRELATION),
    "rician": lambda: Channel.rician(2, k_factor=THIRD),
    "sight": lambda: Channel.rician(2, k_factor=3, line_of_sight=H[0]),
    "fixed": lambda: Channel.fixed(H[1]),
    "profile": lambda: Channel.multipath(2, delays=[0, THIRD], powers_db=[-THIRD, -3]),
    "tdl": lambda: Channel.multipath(2, profile="tdl-d", delay_spread=THIRD),
    "offsets": lambda: FADING.with_offsets(
        delay=THIRD, carrier=-0.07, clock_ppm=5, dc=1e-5 - 2e-7j, random=True
    ),
}
OWN = {
    "sequence": lambda matrices, **more: Channel.sequence(matrices, **more),
    "paths": lambda matrices, **more: Channel.from_paths(matrices.reshape(3, 2, 2, 2), [0, THIRD], **more),
}


def assert_comes_back(simulation, **given):
    again = Simulation.parse(simulation.text(), **given)
    assert again.text() == simulation.text()
    assert again.description == simulation.description
    rates = [dataclasses.replace(each.run_frames(0, 0, 6), seconds=0) for each in (simulation, again)]
    assert rates[0].symbol_errors > 0
    assert vars(rates[0]) == vars(rates[1])
    assert simulation.text().startswith(Link.parse(simulation.text(), given.get("code")).text())


@pytest.mark.parametrize("kind", LINKS)
def test_a_link_comes_back(kind):
    link = LINKS[kind]()
    again = Link.parse(link.text())
    bits = RANDOM.integers(2, size=link.bits or 120)
    assert again.text() == link.text()
    assert np.array_equal(again.transmit(bits), link.transmit(bits))
    assert_comes_back(Simulation(link, FADING))


@pytest.mark.parametrize("kind", CHANNELS)
def test_a_channel_comes_back(kind):
    estimator = None if kind == "offsets" else Estimator.mmse(RRC, 24)
    assert_comes_back(Simulation(RRC, CHANNELS[kind](), estimator=estimator, seed=9))


def test_the_settings_of_a_run_come_back():
    assert_comes_back(Simulation(RRC, FADING, waveform=True, precision=THIRD, max_frames=77))
    assert_comes_back(Simulation(RRC, FADING, importance_sampling=True))


@pytest.mark.parametrize("kind", OWN)
def test_own_matrices_are_only_named_and_must_be_the_same(kind):
    simulation = Simulation(RRC, OWN[kind](H, seed=4, hold=30))
    assert_comes_back(simulation, channel=OWN[kind](H).with_offsets(carrier=0.01))
    for wrong in None, OWN[kind](OTHER), FADING:
        with pytest.raises(pskh.UnsupportedError, match=rf"line \d+: .*channel {kind}"):
            Simulation.parse(simulation.text(), wrong)
    with pytest.raises(pskh.UnsupportedError, match="channel rayleigh"):
        Simulation.parse(Simulation(RRC, FADING).text(), OWN[kind](H))


def test_a_custom_code_is_only_named_and_must_be_the_same():
    def uncoded(name):
        return Code.custom(30, 30, lambda bits: bits, lambda llrs: llrs < 0, name=name)

    simulation = Simulation(RRC, FADING, code=uncoded("100%s"))
    assert_comes_back(simulation, code=uncoded("100%s"))
    for wrong in None, uncoded("100%"), ldpc():
        with pytest.raises(pskh.UnsupportedError, match=r"line \d+: .*name=100%s"):
            Link.parse(simulation.text(), wrong)


@pytest.mark.parametrize("channel", [Channel.fixed(3 * H[0]), CHANNELS["profile"]()], ids=["flat", "paths"])
def test_what_a_link_leaves_to_the_channel_stays_open(channel):
    link = Link(RRC, code=ldpc(), estimator=Estimator.mmse(RRC, 24))
    expected = Simulation(link, channel).description
    assert Simulation(Link.parse(link.text()), channel).description == expected
    assert expected["estimator"].split()[-1] != "variance=1"


def test_a_default_evm_follows_a_code_that_is_set_afterwards():
    reducer = pskh.PeakReducer(RRC)
    link = Link.parse(Link(RRC, peak_reducer=reducer).text())._set("code", ldpc())
    assert link == Link(RRC, peak_reducer=reducer, code=ldpc())


def test_a_large_qam_is_named():
    assert len(Link(Modulator.rrc(Constellation.qam(4, 65536))).text()) < 400
