import pickle

import numpy as np
import pytest

import pskh
from pskh import Amplifier

LEVELS_DB = np.arange(-30.0, 10.1)
# [delay][power of |x|], for an input whose peak is 1
TRUTH = np.array([[1, 0, -0.3 + 0.1j, 0, 0.04], [0.06j, 0, -0.03, 0, 0], [-0.02, 0, 0.01j, 0, 0]])


def saleh_table():
    powers = 10 ** (LEVELS_DB / 10)
    degrees = np.degrees(3.476 * powers / (1 + 7.905 * powers))
    # As an analyser gives it: other references, and a phase that wraps.
    return np.c_[LEVELS_DB - 7, 31 - 20 * np.log10(1 + powers), (degrees + 350) % 360 - 180]


def device(x):
    terms = [x * np.polyval(row[::-1], abs(x)) for row in TRUTH]
    return sum(np.roll(term, delay) for delay, term in enumerate(terms))


def gaussian(seed, count=6000):
    spectrum = np.random.default_rng(seed).normal(size=(count, 2)) @ [1, 1j]
    x = np.fft.ifft(spectrum * (abs(np.fft.fftfreq(count)) < 0.08))
    return x / abs(x).max()


def delayed(y, delay):
    return np.fft.ifft(np.fft.fft(y) * np.exp(-2j * np.pi * np.fft.fftfreq(len(y)) * delay))


def error_db(model, truth):
    share = abs(np.vdot(model, truth)) ** 2 / np.vdot(model, model).real / np.vdot(truth, truth).real
    return 10 * np.log10(max(1 - share, 1e-12))


@pytest.fixture(scope="module")
def rrc():
    return pskh.Modulator.rrc(pskh.Constellation.papsk(2, 16))


@pytest.mark.parametrize("arrangement", ["sum_power", "per_antenna"])
def test_a_table_of_salehs_curve_is_salehs_amplifier(rrc, symbols, arrangement):
    # That saturates at r = 1, and a table where its small gain would give its largest output: at r = 1/2.
    table = Amplifier.from_table(saleh_table()[::-1], rrc, arrangement, 3 - 20 * np.log10(2))
    model, samples = Amplifier.saleh(rrc, arrangement, 3), rrc.modulate(symbols)
    assert error_db(table.process(samples).astype(complex), model.process(samples).astype(complex)) < -60
    assert table.gains == pytest.approx(model.gains, abs=0.005)
    assert table.output_backoff_db == pytest.approx(model.output_backoff_db, abs=0.02)


def test_a_signal_beyond_the_table_is_refused_and_nothing_else_changes(rrc, symbols):
    with pytest.raises(
        pskh.LimitError, match=r"beyond the amplifier's measured range; raise the input backoff"
    ):
        Amplifier.from_table(saleh_table()[:25], rrc, "per_antenna", 0)
    amplifier, samples = (
        Amplifier.from_table(saleh_table()[:25], rrc, "per_antenna", 9),
        rrc.modulate(symbols),
    )
    before = amplifier.process(samples)
    with pytest.raises(pskh.LimitError):
        amplifier.process(3 * samples)
    assert np.array_equal(amplifier.process(samples), before)


def test_an_amplifier_that_needs_a_reducer_survives_its_links_text(rrc):
    reducer = pskh.PeakReducer(rrc, evm_db=-20)
    amplifier = Amplifier.from_table(saleh_table()[:25], rrc, "sum_power", 1.5, peak_reducer=reducer)
    with pytest.raises(pskh.LimitError):
        pskh.Link(rrc, amplifier=amplifier)
    link = pskh.Link(rrc, peak_reducer=reducer, amplifier=amplifier)
    assert pskh.Link.parse(link.text()).bit_energy == link.bit_energy


def test_predistortion_leaves_a_limiter_that_takes_any_signal(rrc, symbols):
    samples, x = rrc.modulate(symbols), gaussian(1)
    expected = Amplifier.limiter(rrc, "per_antenna", 1).process(samples)
    for amplifier in (
        Amplifier.from_table(saleh_table()[:25], rrc, "per_antenna", 1, predistortion=True),
        Amplifier.from_measurement(x, device(x), rrc, "per_antenna", 1, predistortion=True),
        Amplifier.rapp(rrc, "per_antenna", 1, predistortion=True),
    ):
        assert np.array_equal(amplifier.process(samples), expected)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (saleh_table()[:2], "number of rows"),
        (saleh_table()[[0, 1, 1, 2]], "-36 dB twice"),
        (saleh_table()[31:], "begin with small signals"),
        (saleh_table() * [1, np.nan, 1], "row 1"),
        (np.c_[LEVELS_DB, LEVELS_DB + 20, 0 * LEVELS_DB], "as an output level does"),
        (saleh_table()[:, :2], "shape"),
    ],
)
def test_a_table_that_is_not_usable_is_refused(rrc, table, message):
    with pytest.raises(pskh.ArgumentError, match=message):
        Amplifier.from_table(table, rrc, "sum_power", 10)


@pytest.mark.parametrize(("delay", "gain"), [(0, 1), (37.3, 250j), (-410.5, -1e-4)])
def test_a_fit_finds_the_device_behind_any_delay_and_gain(delay, gain):
    x, fresh = gaussian(1), 0.8 * gaussian(2)
    fitted = Amplifier.from_measurement(5 * x, gain * delayed(device(x), delay)[:5500], order=5, memory=2)
    assert fitted.fit_delay == pytest.approx(delay, abs=0.01)
    assert fitted.fit_error_db < -60
    assert error_db(fitted.process(5 * fresh)[2:, 0].astype(complex), device(fresh)[2:]) < -60


def test_the_error_is_that_on_unseen_samples(random):
    x = gaussian(1)
    x = np.roll(x, 1000 - np.argmax(abs(x)))
    noise = 0.01 * x.std() * random.normal(size=(len(x), 2)) @ [1, 1j] / np.sqrt(2)
    noise[:4400] = 0  # all that the fit sees is clean
    y = device(x)
    expected_db = -40 + 10 * np.log10(x.var() / y[4500:].var())
    assert Amplifier.from_measurement(x, y + noise).fit_error_db == pytest.approx(expected_db, abs=0.5)


@pytest.mark.parametrize("arrangement", ["sum_power", "per_antenna"])
def test_memory_goes_on_across_calls_and_ends_with_a_frame(rrc, random, arrangement):
    x, bits = gaussian(1), random.integers(2, size=1200)
    amplifier = Amplifier.from_measurement(x, device(x), rrc, arrangement, 9, order=5, memory=2)
    samples = pskh.Link(rrc).transmit(bits)
    whole = amplifier.process(samples)
    amplifier.reset()
    assert np.array_equal(
        np.vstack([amplifier.process(part) for part in np.split(samples, [1, 1000])]), whole
    )
    assert np.array_equal(pickle.loads(pickle.dumps(amplifier)).process(samples), whole)
    link = pskh.Link(rrc, amplifier=amplifier)
    for each in link, link, pskh.Link.parse(link.text()):
        assert np.array_equal(each.transmit(bits), whole)
    assert (link.receive(whole, np.eye(2)).bits == bits).all()


@pytest.mark.parametrize(
    ("inputs", "outputs", "message"),
    [
        (gaussian(1), gaussian(2), "do not follow|in common"),
        (gaussian(1), gaussian(1).conj(), "do not follow|in common"),
        (gaussian(1)[:600], gaussian(1)[:600], "need 1260"),
        (gaussian(1), np.zeros(999), "no sample but 0"),
        (gaussian(1), np.full(999, np.inf), "outputs"),
        (np.exp(1j * np.arange(3000) ** 2),) * 2 + ("too little of the curve",),
    ],
)
def test_a_recording_that_is_not_usable_is_refused(inputs, outputs, message):
    with pytest.raises(pskh.Error, match=message):
        Amplifier.from_measurement(inputs, outputs)


def test_the_command_takes_a_table_or_a_recording(command):
    np.savetxt(
        "tube.csv", saleh_table(), delimiter=",", header="Pin (dBm),Gain (dB),Phase (deg)", comments=""
    )
    line = "measure papsk:2x16 --symbols 2000 --amplifier"
    table, model = (
        command.json(f"{line} tube.csv --input-backoff 3"),
        command.json(f"{line} saleh --input-backoff 9.02"),
    )
    assert table["leakage_db"] == pytest.approx(model["leakage_db"], abs=0.1)
    assert command.json(f"{line} tube.csv --input-backoff 5 --predistortion")["leakage_db"] < -50
    np.save("in.npy", gaussian(1))
    np.savetxt("out.txt", device(gaussian(1)))
    assert command.json(f"{line} out.txt --amplifier-input in.npy --amplifier-memory 3")["fit_error_db"] < -60
    assert "limiter, rapp, saleh, or a file" in command.error(f"{line} rap --input-backoff 3")
    assert "is also an input" in command.error(
        "simulate papsk:2x16 --amplifier tube.csv --input-backoff 3 --checkpoint tube.csv"
    )
