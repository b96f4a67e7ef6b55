import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import norm

import pskh
from pskh import Channel, Simulation


@pytest.fixture
def rrc(qpsk):
    return pskh.Modulator.rrc(qpsk, samples_per_symbol=2)


@pytest.mark.parametrize("waveform", [False, True])
def test_qpsk_on_awgn(rrc, waveform):
    rates = Simulation(rrc, Channel.awgn(1), frames=400, frame_length=250, waveform=waveform).run(4)
    assert (rates.frames, rates.symbols, rates.bits) == (400, 100_000, 200_000)
    assert rates.ber == pytest.approx(norm.sf(np.sqrt(2 * 10**0.4)), abs=rates.ber_high - rates.ber_low)


def test_importance_sampling_reaches_a_deep_rate(rrc):
    rates = Simulation(rrc, Channel.rayleigh(1), importance_sampling=True).run(50)
    assert rates.ber == pytest.approx((1 - np.sqrt(1e5 / (1 + 1e5))) / 2, abs=rates.ber_high - rates.ber_low)
    assert rates.symbols < 1 / rates.ber * 10


def test_the_required_ebn0(rrc):
    point = Simulation(rrc, Channel.awgn(1)).required_ebn0(1e-2)
    exact = 10 * np.log10(norm.isf(1 - np.sqrt(1 - 1e-2)) ** 2 / 2)
    assert point.ebn0_db == pytest.approx(exact, abs=point.ebn0_high_db - point.ebn0_low_db)
    assert pskh.peak_ebn0(point.ebn0_db, 2) == pytest.approx(point.ebn0_db + 2)


def test_results_record_how_they_came_about(code, si):
    record = json.loads(
        json.dumps(Simulation(si, Channel.rayleigh(2, seed=4), frames=3, seed=9).run(5).as_dict())
    )
    description = record["description"]
    assert (record["seed"], record["fingerprint"]) == (9, code.fingerprint)
    assert (description["version"], description["modulator"]) == (pskh.__version__, si.description)
    assert description["detector"].startswith("list")


def test_ranges_of_frames_merge(si):
    simulation = Simulation(si, Channel.rayleigh(2), frames=30)
    first, second = simulation.run_frames(5, 0, 10), simulation.run_frames(5, 10, 20)
    assert second.merge(first) == simulation.run(5) != first
    with pytest.raises(pskh.UnsupportedError):
        first.merge(first)


def test_settings_that_contradict_each_other(rrc):
    with pytest.raises(pskh.ArgumentError, match="leave out precision"):
        Simulation(rrc, Channel.awgn(1), frames=10, precision=0.1)
    with pytest.raises(pskh.ArgumentError, match="frames is 0"):
        Simulation(rrc, Channel.awgn(1), frames=0)
    with pytest.raises(pskh.ArgumentError, match="ebn0_db is nan"):
        Simulation(rrc, Channel.awgn(1), frames=10**14).sweep([0, np.nan])


EXECUTORS = {
    "threads": lambda: ThreadPoolExecutor(3),
    "processes": lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
}


@pytest.mark.parametrize("start", EXECUTORS.values(), ids=EXECUTORS)
def test_an_executor_gives_the_counts_of_one_process(code, start):
    with start() as executor:
        for settings in (
            {"precision": 0.15},
            {"precision": 0.15, "importance_sampling": True},
            {"frames": 77},
        ):
            simulation = Simulation(pskh.Modulator.rrc(code), Channel.rayleigh(2), **settings)
            assert simulation.sweep([8, 0, 8], executor=executor) == simulation.sweep([8, 0, 8])
        assert simulation.required_ebn0(0.1, executor=executor) == simulation.required_ebn0(0.1)


def test_a_cancelled_sweep_on_an_executor_keeps_its_counts(rrc, tmp_path):
    simulation = Simulation(rrc, Channel.rayleigh(1), precision=0.05, checkpoint=tmp_path / "counts")
    with ThreadPoolExecutor(2) as executor, pytest.raises(pskh.CancelledError):
        simulation.sweep([10], executor=executor, progress=lambda done: done > 0.2)
    unbroken = Simulation(rrc, Channel.rayleigh(1), precision=0.05).run(10)
    assert 0 < simulation.resume(10).frames < unbroken.frames
    assert simulation.run(10) == unbroken


def test_threads_share_a_simulation_and_its_checkpoint(rrc, tmp_path):
    simulation = Simulation(rrc, Channel.rayleigh(1), frames=200, checkpoint=tmp_path / "counts")
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(simulation.run, range(6)))
    assert results == [simulation.resume(ebn0_db) for ebn0_db in range(6)]


@pytest.mark.parametrize(
    ("link", "ebn0_db"),
    [
        ("--doppler 0.2", 16),
        ("--doppler 0.02 --modulator t2", 16),
        ("--doppler 0.01", 40),
        ("--span 2", 16),
        ("--rolloff 0", 16),
    ],
)
def test_the_waveform_runs_wherever_the_model_does_not_hold(command, link, ebn0_db):
    line = f"simulate catalog:3x64 --channel rayleigh --rx 1 {link} --ebn0 {ebn0_db} --frames 20"
    (default,), (waveform,) = command.json(line), command.json(f"{line} --waveform")
    assert default["symbol_errors"] == waveform["symbol_errors"] > 0
    assert default["description"]["signal"] == "waveform"


def test_fast_fading_has_the_error_rate_of_the_waveform(command):
    (row,) = command.json("simulate catalog:3x64 --channel rayleigh --doppler 0.2 --ebn0 16")
    assert row["ser"] == pytest.approx(4.6e-3, rel=0.2)


def test_the_model_runs_as_long_as_it_holds(qpsk):
    settings = {
        "modulator": pskh.Modulator.rrc(qpsk),
        "channel": Channel.rayleigh(1, doppler=0.04),
        "frames": 3000,
    }
    limit = float(Simulation(**settings).description["waveform_above_db"])
    model, waveform = Simulation(**settings).run(limit), Simulation(**settings, waveform=True).run(limit)
    assert model.description["signal"] == "symbol_model"
    assert model.ser == pytest.approx(waveform.ser, abs=model.ser_high - model.ser_low)


def test_the_rate_of_llrs_feels_a_pulse_that_is_cut_short(command):
    whole, cut = (
        command.json(f"capacity qam:1x64 --esn0 25 --samples 1000 --llr-rate {span}")[0]
        for span in ("", "--span 1")
    )
    assert cut["llr_bits"] < whole["llr_bits"] - 1


def test_more_subsets_never_do_worse(si):
    chain = [16], [16, 2], [16, 4], [16, 4, 2], [16, 16, 1], [16, 16, 2], [16, 16, 2, 2, 2]
    errors = [
        Simulation(si, Channel.rayleigh(2, 4), pskh.Detector.rsse(si, subsets), frames=300)
        .run(9)
        .symbol_errors
        for subsets in chain
    ]
    # All meet the same noise, and differ in a few bursts of errors by chance.
    assert all(later < 1.1 * min(errors[:place]) for place, later in enumerate(errors) if place), errors
    with pytest.raises(pskh.UnsupportedError, match="all 16 points"):
        pskh.Detector.rsse(si, [8, 4])
