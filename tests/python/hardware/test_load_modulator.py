import json
import pickle

import numpy as np
import pytest

import pskh
from pskh import LoadModulator

RINGS = np.r_[0, np.outer([1, 2, 3], np.exp(2j * np.pi * np.arange(12) / 12)).ravel()]


@pytest.fixture(scope="module")
def wide():
    modulator = pskh.Modulator.rrc(pskh.Constellation.qam(1, 64).layered(8))
    reducer = pskh.PeakReducer(modulator, evm_db=-25)
    symbols = np.random.default_rng(5).integers(64, size=(4000, 8))
    return modulator, reducer, reducer.reduce(modulator.modulate(symbols))[400:-400]


@pytest.fixture(scope="module")
def small():
    modulator = pskh.Modulator.rrc(pskh.Constellation.papsk(3, 64))
    return modulator, modulator.modulate(np.random.default_rng(5).integers(64, size=3000))


def leakage_db(samples, samples_per_symbol=8):
    powers = (abs(np.fft.fft(samples * np.hanning(len(samples))[:, None], axis=0)) ** 2).sum(axis=1)
    channels = np.round(np.fft.fftfreq(len(samples)) * samples_per_symbol / 1.25)
    return 10 * np.log10(powers[abs(channels) == 1].sum() / 2 / powers[channels == 0].sum())


def paspr_db(samples):
    powers = (abs(samples) ** 2).sum(axis=1)
    return 10 * np.log10(powers.max() / powers.mean())


def grid(bits):
    levels = np.linspace(-1, 1, 2**bits)
    return (levels[:, None] + 1j * levels).ravel()


@pytest.mark.parametrize("values", [grid(1), grid(3), RINGS, np.exp(1j * np.arange(300)), np.array([1, -2])])
def test_without_shaping_each_value_is_the_nearest(small, values):
    modulator, samples = small
    stage = LoadModulator(modulator, values=values, noise_shaping=False, scale=0.3 / abs(values).max())
    distances = abs(samples[:2000, :, None] - stage.scale * values)
    assert abs(stage.process(samples[:2000]) - samples[:2000]) == pytest.approx(
        distances.min(axis=2), abs=1e-6
    )


@pytest.mark.parametrize("bits", [1, 4])
def test_a_grid_is_the_set_of_its_levels(small, bits):
    modulator, samples = small
    stage = LoadModulator(modulator, bits, noise_shaping=False)
    twin = LoadModulator(modulator, values=grid(bits), scale=stage.scale, noise_shaping=False)
    assert stage.process(samples[200:-200]) == pytest.approx(twin.process(samples[200:-200]), abs=1e-6)


@pytest.mark.parametrize("chosen", [{"bits": 1}, {"bits": 3}, {"values": RINGS}])
def test_any_input_gives_values_of_the_set_however_it_is_cut(small, chosen):
    modulator, samples = small
    samples = samples[:1500].copy()
    samples[700:720] *= 1e30
    stage = LoadModulator(modulator, **chosen)
    whole = stage.process(samples)
    values = chosen["values"] if "values" in chosen else grid(chosen["bits"])
    assert abs(whole[..., None] / stage.scale - values).min(axis=2).max() < 1e-5
    stage.reset()
    first = stage.process(samples[:333])
    assert np.array_equal(np.vstack([first, stage.clone().process(samples[333:])]), whole)
    assert np.array_equal(pickle.loads(pickle.dumps(stage)).process(samples), whole)


def test_the_plain_error_is_a_twelfth_of_the_squared_step(small):
    stage = LoadModulator(small[0], 8, scale=1, noise_shaping=False)
    assert stage.evm_db == pytest.approx(10 * np.log10(6 * (2 / 255) ** 2 / 12), abs=0.1)


# The limits are those of three taps of error feedback, in a model in NumPy.
@pytest.mark.parametrize(("bits", "limit_db"), [(4, -36.4), (5, -42.1), (6, -47.1), (7, -51.4)])
def test_shaping_clears_the_neighbours_and_keeps_the_peak(wide, bits, limit_db):
    modulator, reducer, samples = wide
    plain = LoadModulator(modulator, bits, noise_shaping=False, peak_reducer=reducer).process(samples)
    for told in reducer, None:
        shaped = LoadModulator(modulator, bits, peak_reducer=told).process(samples)
        assert leakage_db(shaped) < min(limit_db, leakage_db(plain) - 6)
        assert paspr_db(shaped) < paspr_db(plain) + 0.1


def test_own_samples_serve_at_any_scale(wide):
    samples = 1e6 * wide[2]
    stage = LoadModulator(samples, 5, samples_per_symbol=8, bandwidth=1.25)
    assert leakage_db(stage.process(samples)) < -44
    with pytest.raises(pskh.UnsupportedError, match="made from samples"):
        pskh.Link(wide[0], load_modulator=stage)


@pytest.mark.parametrize("chosen", [{"bits": 1}, {"bits": 4}, {"values": RINGS}])
def test_the_front_end_sees_the_gains_and_the_evm(small, chosen):
    modulator, samples = small
    stage, front_end = LoadModulator(modulator, **chosen), pskh.Demodulator(modulator)
    clean, seen = (front_end.demodulate(each)[20:-20] for each in (samples, stage.process(samples)))
    linear = clean * stage.gains
    assert np.vdot(linear, seen) / np.vdot(linear, linear) == pytest.approx(1, abs=0.02)
    assert 10 * np.log10(np.var(seen - linear) / np.var(linear)) == pytest.approx(stage.evm_db, abs=1)


def test_a_coded_link_counts_the_error_as_noise():
    modulator = pskh.Modulator.rrc(pskh.Constellation.qam(1, 16).layered(2))
    stage, code = LoadModulator(modulator, 2, noise_shaping=False), pskh.Code.nr_ldpc(500, 1000)
    simulation = pskh.Simulation(modulator, pskh.Channel.awgn(2), load_modulator=stage, code=code, frames=20)
    assert simulation.run(60).bler == 0
    assert simulation.llr_rate(60, 2000).bits > simulation.llr_rate(10, 2000).bits > 6


def test_a_link_sends_what_its_stages_do_and_starts_each_frame_anew(small):
    modulator, bits = small[0], np.random.default_rng(1).integers(2, size=6 * 700)
    stage, limiter = (
        LoadModulator(modulator, values=RINGS),
        pskh.Amplifier.limiter(modulator, "sum_power", 20),
    )
    link = pskh.Link(modulator, load_modulator=stage, amplifier=limiter)
    expected = stage.process(pskh.Link(modulator).transmit(bits))
    for each in link, link, pskh.Link.parse(link.text()):
        assert each.transmit(bits) == pytest.approx(expected, abs=1e-6)
    assert link.bit_energy * len(bits) == pytest.approx(np.sum(abs(expected) ** 2), rel=0.02)
    assert (link.receive(expected, np.eye(3)).bits == bits).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "either 1 to 16 bits, or values"),
        ({"bits": 3, "values": RINGS}, "either"),
        ({"bits": 17}, "bits is 17"),
        ({"values": [1, 1]}, "all equal"),
        ({"values": [1, np.nan]}, "values"),
        ({"values": [5, 6], "scale": 1}, "does not follow"),
        ({"bits": 3, "scale": -1}, "scale"),
        ({"bits": 3, "bandwidth": 1}, "a modulator alone"),
    ],
)
def test_mistakes_are_named(small, settings, message):
    with pytest.raises(pskh.Error, match=message):
        LoadModulator(small[0], **settings)


def test_the_command_measures_and_replays(command, tmp_path):
    line = "measure papsk:3x64 --symbols 3000 --load-modulator"
    assert (
        command.json(f"{line} 4")["leakage_db"]
        < command.json(f"{line} 4 --no-noise-shaping")["leakage_db"] - 8
    )
    np.savetxt("rings.csv", np.c_[RINGS.real, RINGS.imag], delimiter=",", header="I,Q")
    first = command.json("simulate papsk:2x16 --ebn0 3 --frames 20 --load-modulator rings.csv")
    (tmp_path / "rings.csv").unlink()
    (tmp_path / "run.json").write_text(json.dumps(first))
    assert command.json("simulate --replay run.json")[0]["symbol_errors"] == first[0]["symbol_errors"] > 0
    assert "1 to 16 bits, or a file" in command.error(f"{line} 2.5")
    assert "needs --load-modulator" in command.error("measure papsk:3x64 --no-noise-shaping")
