"""A link within a simulator that is written in NumPy."""

import pickle
import pydoc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import pskh
from pskh import Channel, Code, Constellation, Link, Modulator, Paths, Simulation

POINTS = Constellation.catalog(2, 16)
SI = Modulator.si(POINTS, samples_per_symbol=4)
LDPC = Code.nr_ldpc(100, 200)
H = np.array([[1, 0.3j], [0.2, -0.9], [0.5, 0.1]])


def gaussian(random, variance, *shape):
    return random.normal(scale=np.sqrt(variance / 2), size=(*shape, 2)) @ [1, 1j]


def assert_rate(failures, simulated):
    """Within four standard errors, of a rate that would show a fraction of a dB."""
    assert 0.1 < simulated < 0.9
    assert np.mean(failures) == pytest.approx(simulated, abs=4 * 0.55 / np.sqrt(len(failures)))


@pytest.mark.parametrize("pilots", [None, 8])
def test_through_block_fading_it_has_the_rate_of_its_simulation(pilots, random):
    stages = {"amplifier": pskh.Amplifier.rapp(SI, "sum_power", 0), "demap_iterations": 3}
    link = Link(SI, code=LDPC, estimator=pilots and pskh.Estimator.ls(SI, pilots), **stages)
    n0, failures = 3 * link.bit_energy / 10**0.3, []
    for _ in range(600):
        bits, matrix = random.integers(2, size=link.bits), gaussian(random, 1, 3, 2)
        arriving = link.transmit(bits) @ matrix.T
        received = arriving + gaussian(random, n0, *arriving.shape)
        decoded = link.receive(received) if pilots else link.receive(received, matrix, n0)
        failures.append((decoded.bits != bits).any())
    assert_rate(failures, Simulation(link, Channel.rayleigh(2, 3), frames=3000, threads=1).run(3).bler)


def test_vectors_with_a_matrix_each_have_the_rate_of_the_simulation(random):
    link = Link(Modulator.rrc(POINTS), code=LDPC)
    n0, failures = 2 * link.bit_energy / 10**0.4, []
    for _ in range(600):
        bits, matrices = random.integers(2, size=link.bits), gaussian(random, 1, link.frame_length, 2, 2)
        arriving = np.einsum("srt,st->sr", matrices, link.map(bits))
        decoded = link.demap(arriving + gaussian(random, n0, *arriving.shape), matrices, n0)
        failures.append((decoded.bits != bits).any())
    assert decoded.extrinsic.shape == (link.code_bits,)
    assert_rate(failures, Simulation(link, Channel.rayleigh(2, hold=1), frames=3000, threads=1).run(4).bler)


@pytest.mark.parametrize("code", [None, LDPC])
def test_paths_with_and_without_steps(code, random):
    link, bits = Link(SI, code=code, frame_length=None if code else 25), random.integers(2, size=100)
    direct = link.transmit(bits) @ H.T
    received = np.pad(direct, ((0, 4), (0, 0))) + np.pad(0.6j * direct, ((4, 0), (0, 0)))
    paths = Paths(np.array([H, 0.6j * H]), [0, 1], 0.01)
    decoded = link.receive(received, paths)
    assert_array_equal(decoded.bits, bits)
    assert (decoded.valid, len(decoded.extrinsic)) == (True, 200 if code else 0)
    assert_array_equal(link.receive(received, paths._replace(matrices=[paths[0]] * 2), hold=30).bits, bits)


def test_a_synchroniser_needs_nothing_told(random):
    link, bits = Link(SI, code=LDPC, synchronizer=pskh.Synchronizer(SI, 1)), random.integers(2, size=100)
    late = np.pad(link.transmit(bits) @ H.T, ((333, 200), (0, 0)))
    noise = gaussian(random, 0.01, *late.shape)
    assert_array_equal(link.receive(late + noise).bits, bits)
    assert not link.receive(noise).valid


def test_threads_share_a_link(random):
    link, blocks = Link(SI, code=LDPC), random.integers(2, size=(40, 100))
    with ThreadPoolExecutor(4) as pool:
        decoded = pool.map(lambda bits: link.receive(link.transmit(bits) @ H.T, H, 0.1).bits, blocks)
    assert_array_equal(list(decoded), blocks)


def decide(llrs):
    return llrs < 0


def test_links_and_simulations_travel_as_their_text():
    link = Link(SI, code=LDPC, interleaver="nr", max_log=True)
    assert len({link, Link.parse(link.text()), pickle.loads(pickle.dumps(link)), Link(SI, code=LDPC)}) == 2
    assert "modulator si rolloff=0.25" in repr(Link.parse(link.text()))
    code, channel = Code.custom(8, 8, np.copy, decide, name="plain"), Channel.sequence([H, 0.5 * H])
    simulation = Simulation(SI, channel, code=code, frames=40, threads=1)
    parsed = Simulation.parse(simulation.text(), channel, code)
    assert pickle.loads(pickle.dumps(parsed)).run(0) == simulation.run(0)
    assert pickle.loads(pickle.dumps(simulation.link)) == Link.parse(simulation.text(), code)
    with pytest.raises(pskh.UnsupportedError, match="code"):
        Simulation.parse(simulation.text(), channel)


def test_what_a_custom_code_raises_comes_through():
    link = Link(SI, code=Code.custom(8, 8, np.copy, lambda _: 1 / 0, name="broken"))
    for same in (link, Simulation(link, Channel.awgn(2)).link):
        with pytest.raises(ZeroDivisionError):
            same.demap(link.map(np.ones(8)), np.eye(2), 1)


def test_the_snr_stands_for_ebn0(tmp_path):
    simulation = Simulation(SI, Channel.rayleigh(2, 3), code=LDPC, frames=64, checkpoint=tmp_path / "counts")
    rates = simulation.run(snr_db=1)
    assert (rates.as_dict()["snr_db"], rates.ebn0_db) == (1, pytest.approx(1 + 10 * np.log10(3 / 2)))
    assert rates == simulation.resume(snr_db=1) == simulation.run_frames(snr_db=1, first=0, count=64)
    assert simulation.sweep(snr_db=[1]) == [rates] == [simulation.run(rates.ebn0_db)]
    point = pickle.loads(pickle.dumps(Simulation(SI, Channel.awgn(2), frames=64).required_ebn0(0.1)))
    assert point.snr_db == pytest.approx(point.ebn0_db + 10 * np.log10(4 / 2))
    assert pskh.OperatingPoint(*point) == point


def test_the_llrs_of_rrc_carry_the_bicm_capacity():
    rate = Simulation(Modulator.rrc(POINTS), Channel.awgn(2)).llr_rate(snr_db=3, symbols=20_000)
    assert rate.bits == pytest.approx(
        pskh.bicm_capacity(POINTS, Channel.awgn(2), 0.5 / 10**0.3).bits, abs=0.05
    )


def test_each_impairment_lowers_the_rate_of_the_command(command):
    line = "capacity papsk:2x16 --esn0 8 --samples 10000 --channel rayleigh --doppler 0.002 --llr-rate"
    plain, amplified, piloted = (
        command.json(f"{line} {more}")[0]["llr_bits"]
        for more in ("", "--amplifier saleh --arrangement per_antenna --input-backoff -3", "--pilots 3")
    )
    assert plain > max(amplified, piloted) + 0.1


def test_help_names_the_stages():
    assert "demap_iterations: int | None = None" in pydoc.render_doc(Simulation.__init__)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda link: link.transmit(np.ones((2, 100))), r"must have shape \(100,\)"),
        (lambda link: link.demap(np.ones((50, 3)), H), "n0 is missing"),
        (lambda link: link.demap(np.ones((50, 2)), H, 1), r"H has shape \(3, 2\)"),
        (lambda link: link.demap(np.ones((50, 3)), [H] * 7, 1), "steps"),
        (lambda link: link.receive(np.ones((500, 3))), "estimator"),
        (lambda link: Simulation(link, Channel.awgn(2), code=LDPC), "code does not go with a link"),
        (lambda link: Simulation(link, Channel.awgn(2)).run(1, snr_db=1), "either"),
        (lambda link: Link.parse(link.text().replace("0.25", "0.26")), "line"),
        (lambda _: Link(SI, reducer=None), "keyword argument 'reducer'"),
    ],
)
def test_a_mistake_is_named(mistake, words):
    with pytest.raises((pskh.Error, TypeError), match=words):
        mistake(Link(SI, code=LDPC))


@pytest.mark.parametrize("seed", [0, 1, 2**40 + 5])
def test_a_measurement_has_the_symbols_that_numpy_draws(seed):
    ramp, count, period = 2 * SI.span + 2, 700, SI.samples_per_symbol
    symbols = np.random.default_rng(seed).integers(len(POINTS), size=ramp + count)
    power = np.sum(np.abs(SI.modulate(symbols)[ramp * period : (ramp + count) * period]) ** 2, 1)
    meter = pskh.measure(SI, count, seed=seed, between_samples=False).meter
    assert meter.paspr_db == pytest.approx(10 * np.log10(power.max() / power.mean()), abs=1e-5)
