"""Simulations and commands with a peak reducer."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest

import pskh
from pskh import Channel, Constellation, Modulator, PeakReducer, Simulation


@pytest.fixture(scope="module")
def stages():
    modulator = Modulator.si(Constellation.catalog(2, 16), samples_per_symbol=4)
    return {"modulator": modulator, "peak_reducer": PeakReducer(modulator)}


def assert_same_ser(a, b):
    """Each interval is about four standard errors wide."""
    assert abs(a.ser - b.ser) < np.hypot(a.ser_high - a.ser_low, b.ser_high - b.ser_low)


def test_the_simulation_equals_a_link_built_by_hand(random):
    """64-QAM needs the gain: without it, this link has over half as many errors again."""
    points = Constellation.qam(1, 64)
    modulator = Modulator.rrc(points, rolloff=1, samples_per_symbol=4)
    reducer = PeakReducer(modulator, evm_db=-26)
    rates = Simulation(modulator, Channel.awgn(1), peak_reducer=reducer, frames=20, frame_length=2000).run(17)

    symbols = random.integers(64, size=40_000)
    sent = reducer.reduce(modulator.modulate(symbols))
    noise = random.normal(size=(len(sent), 2)).view(complex) * np.sqrt(10**-1.7 / 6 / 2)
    observed = pskh.Demodulator(modulator, 1).demodulate(sent + noise)
    ser, without_gain = (
        np.mean(np.abs(observed - gain * points.points.T).argmin(1) != symbols) for gain in (reducer.gain, 1)
    )
    assert rates.ser == pytest.approx(ser, abs=4 * np.sqrt(2 * ser / len(symbols)))
    assert without_gain > 1.5 * ser


def test_filtering_at_the_transmitter_gives_what_the_full_waveform_gives(stages):
    fast, full = (
        Simulation(channel=Channel.rayleigh(2), frames=1000, waveform=each, **stages)
        for each in (False, True)
    )
    assert fast.description["channel_acts_on"] == "observations"
    assert "channel_acts_on" not in full.description
    assert_same_ser(fast.run(8), full.run(8))
    assert (
        "channel_acts_on" not in Simulation(channel=Channel.rayleigh(2, doppler=0.01), **stages).description
    )


def test_it_costs_si_little_on_the_same_noise(stages):
    """0.08 dB of loss is 3 % more errors on this slope, and the runs differ in some hundred of 9000."""
    plain, reduced = (
        Simulation(stages["modulator"], Channel.rayleigh(2), frames=1000, peak_reducer=each).run(8)
        for each in (None, stages["peak_reducer"])
    )
    assert 1 < reduced.symbol_errors / plain.symbol_errors < 1.08


def test_importance_sampling_agrees_with_plain_sampling(stages):
    plain, tilted = (
        Simulation(channel=Channel.rayleigh(2), frames=2000, importance_sampling=each, **stages).run(15)
        for each in (False, True)
    )
    assert_same_ser(plain, tilted)
    assert tilted.ser_high - tilted.ser_low < plain.ser_high - plain.ser_low


@pytest.mark.parametrize("frame_length", [1, 190, 1500])
def test_pilots_amplifiers_and_changing_channels_work_with_it(stages, frame_length):
    modulator, turns = stages["modulator"], [np.eye(2) * 1j**k for k in range(4)]
    for settings in (
        {"channel": Channel.unitary(2), "estimator": pskh.Estimator.mmse(modulator, 8)},
        {"channel": Channel.unitary(2), "amplifier": pskh.Amplifier.saleh(modulator, "sum_power", 3)},
        {"channel": Channel.sequence(turns, hold=5)},
        {"channel": Channel.rician(2, 4, k_factor=0, doppler=1e-4)},
    ):
        assert (
            Simulation(frames=4, frame_length=frame_length, **settings, **stages).run(40).symbol_errors == 0
        )


def test_an_mmse_estimator_counts_the_distortion_as_noise():
    """At 100 dB there is no other noise, so without the distortion MMSE would equal least squares."""
    modulator = Modulator.rrc(Constellation.qam(2, 256))
    link = {"channel": Channel.unitary(2), "peak_reducer": PeakReducer(modulator, evm_db=-15), "frames": 200}
    least_squares, mmse = (
        Simulation(modulator, estimator=make(modulator, 4), **link).run(100).symbol_errors
        for make in (pskh.Estimator.ls, pskh.Estimator.mmse)
    )
    assert mmse < least_squares


def test_threads_checkpoints_and_processes_give_the_same_counts(stages, tmp_path):
    def simulation(**settings):
        return Simulation(
            channel=Channel.rayleigh(2), frames=200, importance_sampling=True, **stages, **settings
        )

    expected, path = simulation(threads=1).run(10), tmp_path / "counts"
    assert simulation(threads=5).run(10) == expected
    stopped = simulation(checkpoint=path)
    stopped.save(stopped.run_frames(10, 0, 64))
    assert simulation(checkpoint=path).resume(10).frames == 64
    assert simulation(checkpoint=path).run(10) == expected
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert simulation().sweep([10], executor=pool) == [expected]


def test_a_checkpoint_is_refused_with_another_reducer_or_path(stages, tmp_path):
    def run(**settings):
        return Simulation(
            channel=Channel.awgn(2), frames=2, checkpoint=tmp_path / "counts", **stages | settings
        ).run(3)

    run(waveform=True)
    other = PeakReducer(stages["modulator"], evm_db=-30)
    for settings in ({"waveform": True, "peak_reducer": other}, {"waveform": True, "peak_reducer": None}, {}):
        with pytest.raises(pskh.FormatError, match="different settings"):
            run(**settings)


def test_a_simulation_measures_its_amplifier_behind_its_own_reducer(stages):
    modulator = stages["modulator"]
    amplifiers = [
        pskh.Amplifier.rapp(modulator, "sum_power", 0, peak_reducer=each)
        for each in (None, stages["peak_reducer"])
    ]
    assert pickle.loads(pickle.dumps(amplifiers[1])).output_backoff_db == amplifiers[1].output_backoff_db
    for reducer in (None, stages["peak_reducer"]):
        a, b = (
            Simulation(modulator, Channel.awgn(2), frames=200, peak_reducer=reducer, amplifier=each).run(0)
            for each in amplifiers
        )
        assert a == b


def test_measure_reports_the_evm_and_the_peaks(command):
    line = "measure catalog:3x64 --symbols 5000 --modulator"
    default = command.json(f"{line} si --reduce-peaks")
    assert default["paspr_db"] < 0.31
    assert -35.5 < default["evm_db"] <= -35
    assert command.json(f"{line} rrc --evm -25") == command.json(f"{line} rrc --reduce-peaks --evm -25")
    assert (
        max(command.json("measure papsk:3x64 --symbols 5000 --evm -25 --arrangement per_antenna")["papr_db"])
        < 2.1
    )
    coarse = f"{line} rrc --samples-per-symbol 2"
    assert command.json(f"{line} rrc --between-samples")["paspr_db"] > command.json(f"{line} rrc")["paspr_db"]
    assert "evm_db" not in command.json(coarse)
    assert "needs 3 or more" in command.error(f"{coarse} --reduce-peaks")
    assert "--reduce-peaks" in command.error(f"{coarse} --arrangement per_antenna")
    assert "-60 to -6" in command.error(f"{line} rrc --evm 25")


@pytest.mark.parametrize("arrangement", ["sum_power", "per_antenna"])
def test_the_peak_ebn0_adds_the_peak_of_one_amplifier(command, arrangement):
    link = f"catalog:2x16 --samples-per-symbol 4 --reduce-peaks --arrangement {arrangement}"
    point, waveform = command.json(f"simulate {link} --ser 0.1"), command.json(f"measure {link}")
    peak = waveform["paspr_db"] if arrangement == "sum_power" else max(waveform["papr_db"])
    assert point["peak_ebn0_db"] == pytest.approx(point["ebn0_db"] + peak)
    assert point["description"]["peak_reducer"] == f"arrangement={arrangement} evm_db=-35"


@pytest.mark.parametrize("stages", ["", "--amplifier limiter --input-backoff 30", "--samples-per-symbol 3"])
def test_the_arrangement_decides_the_peak_without_a_reducer_too(command, stages):
    point = command.json(f"simulate catalog:3x64 {stages} --arrangement per_antenna --ser 1e-2")
    assert point["peak_ebn0_db"] == pytest.approx(13.4, abs=0.15)
    assert point["peak_ebn0_db"] == pytest.approx(point["ebn0_db"] + point["peak_db"])


def peak_ebn0_db(command, link, level):
    line = (
        f"simulate {link} --samples-per-symbol 4 --channel rayleigh --hold 10 --bler 0.1 --frames 150 {level}"
    )
    return command.json(line)["peak_ebn0_db"]


def test_the_default_evm_of_the_reference_link_is_as_good_as_the_best(command):
    link = "papsk:3x64 --code ldpc:4000/6000"
    assert peak_ebn0_db(command, link, "--reduce-peaks") < peak_ebn0_db(command, link, "--evm -21") + 0.1


@pytest.mark.slow
@pytest.mark.parametrize("arrangement", ["sum_power", "per_antenna"])
@pytest.mark.parametrize(
    "link",
    [
        "papsk:2x64 --code ldpc:1500/2400",
        "qam:3x4096 --code ldpc:1800/2400",
        "catalog:3x128 --code ldpc:1400/2100 --demap-iterations 4",
        "papsk:3x64 --modulator si --code ldpc:1500/1800",
    ],
)
def test_the_default_evm_is_near_the_best_on_links_that_it_was_not_fitted_to(command, link, arrangement):
    link += f" --arrangement {arrangement}"
    best = min(peak_ebn0_db(command, link, f"--evm {evm_db}") for evm_db in range(-30, -17, 2))
    assert peak_ebn0_db(command, link, "--reduce-peaks") < best + 0.15


def test_the_default_evm_follows_the_code_and_the_rate(command):
    qpsk, qam = (Modulator.rrc(Constellation.qam(1, size), samples_per_symbol=3) for size in (4, 256))
    low, high, dense = (
        PeakReducer(modulator, code_rate=rate) for modulator, rate in ((qpsk, 1 / 3), (qpsk, 0.9), (qam, 0.9))
    )
    default = PeakReducer(qpsk)
    assert low.evm_db > high.evm_db > default.evm_db > dense.evm_db

    code = pskh.Code.nr_ldpc(360, 400)
    left, chosen = (
        Simulation(qpsk, Channel.awgn(1), code=code, peak_reducer=reducer, frames=20).run(3)
        for reducer in (default, high)
    )
    assert left == chosen
    left, chosen = (pskh.Sender(qpsk, reducer, code_rate=0.9).send(b"text") for reducer in (default, high))
    assert np.array_equal(left, chosen)
    Path("letter").write_text("text")
    sent = command.json("send qam:1x4 letter -o a --samples-per-symbol 3 --reduce-peaks --code-rate 0.9")
    assert sent["evm_db"] == high.evm_db
    with pytest.raises(pskh.ArgumentError, match="give it or evm_db"):
        PeakReducer(qpsk, evm_db=-20, code_rate=0.5)


def test_simulate_counts_what_python_counts(command, stages):
    line = "simulate catalog:2x16 --modulator si --samples-per-symbol 4 --reduce-peaks --ebn0 3 --frames 30"
    (row,) = command.json(line)
    assert (
        row["symbol_errors"] == Simulation(channel=Channel.awgn(2), frames=30, **stages).run(3).symbol_errors
    )
    assert row["evm_db"] == stages["peak_reducer"].evm_db


def test_capacity_counts_the_distortion_as_noise(command):
    """At 60 dB only the distortion is left. LLRs that ignored it would give a rate far below 0."""
    low, high = command.json("capacity qam:1x64 --esn0 0,60 --samples 4000 --evm -17")
    # Noise of the EVM's power leaves 64-QAM about 5.1 bits.
    assert 4.5 < high["llr_bits"] < 5.8
    assert low["llr_bits"] == pytest.approx(low["bicm_bits"], abs=0.1 + 4 * low["llr_standard_error"])
