"""Simulations with a code, from Python and from the command."""

import json
import math
import re
import runpy
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pskh
from project import ROOT
from pskh import Channel, Code, Constellation, Detector, Modulator, Simulation

QPSK = Constellation.papsk(2, 16)
RRC = Modulator.rrc(QPSK, samples_per_symbol=4)
SHORT = Code.nr_ldpc(200, 401)  # whose last symbol is padded
HELD = Channel.rayleigh(2, hold=10)
TURNS = np.exp(2j * np.arange(8))[:, None, None] * np.array([[1, 0.3], [0.2j, 1]])


def deviation(*results):
    return np.linalg.norm([rates.bler_high - rates.bler_low for rates in results]) / 3.92


@pytest.mark.parametrize(
    "channel",
    [
        Channel.awgn(2),
        Channel.unitary(2, 3),
        Channel.rayleigh(2, 4, doppler=0.01),
        Channel.rician(2, k_factor=1, hold=3, tx_correlation=[[1, 0.3], [0.3, 1]]),
        Channel.sequence(TURNS, hold=7),
    ],
    ids=lambda channel: channel._constructor,
)
@pytest.mark.parametrize("waveform", [False, True])
def test_every_modulator_and_channel_has_a_waterfall(modulator, channel, waveform):
    link = Simulation(modulator, channel, code=SHORT, demap_iterations=2, waveform=waveform, frames=8)
    low, high, noiseless = link.sweep([-4, 12, 200])
    assert (low.bler, high.bler, noiseless.bler) == (1, 0, 0)
    assert (low.blocks, low.bits, low.symbols) == (8, 8 * 200, 8 * 101)


def test_a_simulation_agrees_with_the_same_link_from_its_parts(random):
    blocks, ebn0_db, code = 300, 4, Code.nr_ldpc(200, 400)
    n0 = 2 / 2 * 10 ** (-ebn0_db / 10)  # two antennas receive, and a symbol has 2 information bits
    bits, order = random.integers(2, size=(blocks, 200)), random.permutation(400)
    sent = QPSK.points[QPSK.bits_to_symbols(code.encode(bits)[:, order].ravel())]
    matrices = np.repeat(random.normal(size=(len(sent) // 10, 2, 2, 2)) @ [1, 1j] / 2**0.5, 10, axis=0)
    received = (
        np.einsum("krt,kt->kr", matrices, sent)
        + random.normal(size=(len(sent), 2, 2)) @ [1, 1j] * (n0 / 2) ** 0.5
    )
    llrs = Detector.default(RRC).llrs(received, matrices, n0).reshape(blocks, 400)[:, np.argsort(order)]
    bler = np.mean(np.any(code.decode(llrs) != bits, axis=1))
    rates = Simulation(RRC, HELD, code=code, frames=3000).run(ebn0_db)
    assert 0.1 < rates.bler < 0.5
    assert bler == pytest.approx(rates.bler, abs=4 * np.sqrt(1.1 * rates.bler * (1 - rates.bler) / blocks))


@pytest.mark.parametrize(
    ("kind", "make"),
    [
        ("rrc", Detector.ml),
        ("sinc2", Detector.dfe),
        ("t2", Detector.default),
        ("si", Detector.list),
        ("si", Detector.iterative),
        ("si", lambda modulator: Detector.rsse(modulator, [16, 2])),
    ],
)
def test_llrs_follow_the_labels_of_the_modulator(kind, make, random):
    ours, other = (
        getattr(Modulator, kind)(points)
        for points in (QPSK, Constellation(QPSK.points, random.permutation(16)))
    )
    own, foreign = (
        Simulation(ours, HELD, make(source), code=SHORT, demap_iterations=2, frames=20).run(6)
        for source in (ours, other)
    )
    assert foreign == own
    assert own.bler < 0.5


def test_each_draw_of_the_fading_gets_pilots():
    """With p pilots for two antennas, the error of the estimate adds 2/p of N0."""
    known = Simulation(RRC, HELD, code=SHORT, frames=600).run(4)
    for make in (pskh.Estimator.ls, pskh.Estimator.mmse):
        estimated = Simulation(RRC, HELD, code=SHORT, frames=600, estimator=make(RRC, 8)).run(
            4 + 10 * np.log10(1 + 2 / 8)
        )
        assert estimated.bler == pytest.approx(known.bler, abs=4 * deviation(known, estimated))


@pytest.mark.parametrize("stage", ["peak_reducer", "amplifier", "estimator"])
def test_the_llrs_count_what_disturbs_them(stage):
    """A true LLR L is wrong with the probability 1/(1 + e^|L|). N0 alone would make them far too sure."""
    heard = []

    def listen(llrs):
        heard.append(llrs * (1 - 2.0 * word))
        return [0]

    word = np.random.default_rng(1).integers(2, size=8000)
    part, ebn0_db = {
        "peak_reducer": (lambda: pskh.PeakReducer(RRC, evm_db=-12, arrangement="per_antenna"), 75),
        "amplifier": (
            lambda: pskh.Amplifier.limiter(RRC, input_backoff_db=-10, arrangement="per_antenna"),
            75,
        ),
        "estimator": (lambda: pskh.Estimator.ls(RRC, 4), 45),
    }[stage]
    code = Code.custom(1, 8000, lambda _: word, listen, name="listener")
    Simulation(RRC, HELD, code=code, frames=4, **{stage: part()}).run(ebn0_db)
    llrs = np.concatenate(heard)
    if stage == "estimator":
        assert np.sum(llrs < 0) == pytest.approx(
            np.sum(1 / (1 + np.exp(np.abs(llrs).clip(max=80)))), rel=0.25
        )
    else:  # an EVM from −20 to −10 dB gives QPSK a mean LLR of 200 to 20, whatever the fading
        assert 20 < np.mean(llrs) < 200


def test_several_demappings_gain_over_as_many_iterations():
    once = Simulation(RRC, HELD, code=Code.nr_ldpc(1000, 1500, iterations=24), frames=300).run(4.5)
    often = Simulation(
        RRC, HELD, code=Code.nr_ldpc(1000, 1500, iterations=4), demap_iterations=6, frames=300
    ).run(4.5)
    assert often.bler_high < once.bler_low
    assert often.symbol_errors == once.symbol_errors


def test_workers_and_a_stored_checkpoint_give_the_counts_of_one_run(tmp_path):
    link = {"modulator": RRC, "channel": HELD, "code": SHORT, "demap_iterations": 2, "precision": 0.3}
    expected = Simulation(**link).sweep([3, 5])
    with ThreadPoolExecutor(2) as executor:
        assert Simulation(**link).sweep([3, 5], executor=executor) == expected
    stored = Simulation(**link, checkpoint=shutil.copy(ROOT / "tests/data/checkpoint-2.txt", tmp_path))
    with pytest.warns(RuntimeWarning, match="outdated"):  # its word is padded
        start, end = stored.resume(5), stored.run(5)
    assert (start.blocks, start.block_errors, start.bit_errors) == (64, 2, 71)
    assert end == expected[1]


@pytest.mark.parametrize("demappings", [1, 2])
def test_the_padding_is_known(demappings):
    """One bit in a symbol of 16-QAM is then one of two known points, which gives a closed form."""
    points = Constellation.qam(1, 16)
    code = Code.custom(1, 1, np.copy, lambda llrs: llrs < 0, name="bit")
    settings = {"code": code, "interleaver": "none", "demap_iterations": demappings, "threads": 1}
    rates = Simulation(Modulator.rrc(points), Channel.awgn(1), frames=4000, **settings).run(0)
    zero, one = points.points[points.bits_to_symbols([[0, 0, 0, 0], [1, 0, 0, 0]]), 0]
    expected = math.erfc(abs(zero - one) / 2) / 2
    assert rates.bler == rates.ser == pytest.approx(expected, abs=4 * math.sqrt(expected / 4000))


def test_the_command_takes_a_base_graph_and_refuses_what_cannot_decode(command):
    line = "simulate papsk:1x4 --ebn0 30 --frames 5 --code"
    rows = [
        command.json(f"{line} ldpc:304/400 {graph}")[0] for graph in ("", "--base-graph 2", "--base-graph 1")
    ]
    assert rows[0]["settings"] == rows[1]["settings"] != rows[2]["settings"]
    assert "nearest is n = 139" in command.error(f"{line} ldpc:128/136")
    assert command.json(f"{line} ldpc:128/139")[0]["bler"] == 0


def test_what_a_custom_decoder_raises_comes_through():
    def decode(_):
        raise KeyError("no table")

    code = Code.custom(4, 4, np.copy, decode, name="broken")
    with pytest.raises(KeyError, match="no table"):
        Simulation(RRC, HELD, code=code, threads=2).run(0)


def test_held_fading_is_independent_from_step_to_step():
    channel = Channel.rayleigh(1, hold=3)
    gains = channel.process(np.ones(30_000)).reshape(-1, 3)
    assert np.array_equal(gains, np.repeat(gains[:, :1], 3, axis=1))
    assert gains[0, 0] == Channel.rayleigh(1).matrix[0, 0]
    steps = gains[:, 0]
    assert np.mean(np.abs(steps) ** 2) == pytest.approx(1, abs=0.04)
    assert all(abs(np.mean(steps[lag:] * steps[:-lag].conj())) < 0.04 for lag in (1, 2, 32))
    channel.set_frame(1)
    assert not np.isin(channel.process(np.ones(30)), steps).any()


@pytest.mark.parametrize(
    ("points", "options", "most_db"),
    [
        ("papsk:3x64", "--code ldpc:4000/6000 --decoder-iterations 15", 6.3),
        ("papsk:3x64", "--code ldpc:4000/6000 --demap-iterations 6 --decoder-iterations 4", 5.6),
        (
            "catalog-iterative:3x256",
            "--code ldpc:4000/8000 --interleaver nr --demap-iterations 12 --decoder-iterations 2",
            4.6,
        ),
    ],
)
def test_the_reference_link(points, options, most_db, command):
    link = f"{points} --evm -20 --samples-per-symbol 4"
    ebn0_db = most_db - command.json(f"measure {link} --symbols 20000")["paspr_db"]
    (row,) = command.json(
        f"simulate {link} {options} --channel rayleigh --hold 10 --frames 300 --ebn0 {ebn0_db}"
    )
    assert row["blocks"] == 300
    assert row["bler_low"] <= row["bler"] < row["bler_high"] < 0.1


def test_the_command_gives_what_python_does(command, tmp_path):
    line = "simulate papsk:2x16 --samples-per-symbol 4 --channel rayleigh --hold 10"
    line += " --code ldpc:200/401 --precision 0.4"
    link = Simulation(RRC, HELD, code=SHORT, precision=0.4)
    (row,) = command.json(f"{line} --ebn0 4 --plot bler.png")
    expected = json.loads(json.dumps(link.run(4).as_dict() | {"seconds": row["seconds"]}))
    assert {name: row[name] for name in expected} == expected
    assert (tmp_path / "bler.png").exists()
    assert "block_errors" in command.out(f"{line} --ebn0 4")
    point = command.json(f"{line} --bler 0.2")
    assert (point["bler"], point["ebn0_db"]) == link.required_ebn0(bler=0.2)[:2]
    assert point["peak_ebn0_db"] == pytest.approx(point["ebn0_db"] + point["paspr_db"])
    assert "bler" not in command.json("simulate papsk:1x4 --ebn0 0")[0]


def test_llrs_on_held_fading_reach_the_bicm_capacity(command):
    (row,) = command.json(
        "capacity papsk:2x16 --esn0 8 --channel rayleigh --hold 7 --llr-rate --samples 10000"
    )
    error = np.hypot(row["llr_standard_error"], row["bicm_standard_error"])
    assert row["llr_bits"] == pytest.approx(row["bicm_bits"], abs=4 * error)
    assert row["llr_standard_error"] < 0.03  # one H for each frame would give 0.06


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--code turbo:1/3", "write ldpc:K/N"),
        ("--code ldpc:1000/1000", "the nearest is n = 1053"),
        ("--code ldpc:100/200 --ser 0.1", "needs a target BLER"),
        ("--code ldpc:100/200 --frame-length 7", "50 symbols"),
        ("--code ldpc:100/200 --demap-iterations 101", "1 to 100"),
        ("--code ldpc:100/200 --demap-iterations 0", "1 or more"),
        ("--code ldpc:100/200 --bler 0.1 --plot a.png", "--plot does not go with --bler"),
        ("--bler 0.1", "--bler needs --code"),
        ("--demap-iterations 2", "--demap-iterations needs --code"),
        ("--channel rayleigh --hold 5 --doppler 0.1", "leave out one"),
        ("--channel rayleigh --hold 5 --importance-sampling", "rayleigh with hold"),
        ("--hold 5", "--hold does not go with --channel awgn"),
    ],
)
def test_the_command_names_a_mistake(options, words, command):
    assert words in command.error(f"simulate papsk:2x16 {options}")


@pytest.mark.slow
def test_the_comparison_finds_a_gain_for_one_amplifier(tmp_path, monkeypatch, capsys):
    options = "--bits 4 --most-points 64 --blocks 200 --trial-blocks 64 --plot"
    monkeypatch.setattr("sys.argv", ["coded_links.py", *options.split(), str(tmp_path / "study.png")])
    runpy.run_path(str(ROOT / "examples" / "coded_links.py"), run_name="__main__")
    needed = np.array(re.findall(r"peak Eb/N0 (\S+)", capsys.readouterr().out), float).reshape(4, 2)
    assert np.all(needed[:, 0] - needed[:, 1] > 0.5)
    assert (tmp_path / "study.png").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("k", "n", "ebn0_db"), [(500, 1000, 3), (8000, 16000, 1.25), (4000, 6000, 2.6), (8448, 9504, 4.4)]
)
def test_the_decoder_has_no_floor(k, n, ebn0_db, qpsk):
    link = Simulation(Modulator.rrc(qpsk), Channel.awgn(1), code=Code.nr_ldpc(k, n), frames=100_000)
    assert link.run(ebn0_db).bler_high < 1e-4
