"""Whole links without a table of their points."""

import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy.special import erfc

import pskh
from project import ROOT
from pskh import Channel, Code, Constellation, Modulator, Simulation


def qam(points, layers):
    return Constellation.qam(1, points).layered(layers)


def shaped(points):
    return Modulator.rrc(points, samples_per_symbol=4)


WIDE = shaped(qam(64, 8))
CODED = {"code": Code.nr_ldpc(8000, 12000, iterations=12), "demap_iterations": 6, "interleaver": "ranked"}


def test_awgn_gives_the_closed_form():
    rates = Simulation(WIDE, Channel.awgn(8), frames=40).run(13)
    axis = 7 / 8 * erfc(np.sqrt(6 * 10**1.3 / 42))
    expected = 1 - (1 - axis) ** 16
    assert rates.ser == pytest.approx(expected, abs=4 * np.sqrt(expected / rates.symbols))


def test_the_reference_link_leads():
    """At a peak Eb/N0 of 15.3 dB ours works. The conventional one does not at 1.5 dB more."""
    blers = []
    for arrangement, peak_ebn0_db in (("sum_power", 15.3), ("per_antenna", 16.8)):
        reducer = pskh.PeakReducer(WIDE, arrangement=arrangement, evm_db=-26)
        run = Simulation(WIDE, Channel.rayleigh(8, hold=10), peak_reducer=reducer, frames=30, **CODED)
        meter, _ = pskh.measure(run.link, symbols=3000)
        peak_db = meter.paspr_db if arrangement == "sum_power" else meter.papr_db.max()
        blers.append(run.run(peak_ebn0_db - peak_db).bler)
    assert blers[0] <= 0.1 < 0.4 < blers[1]


def test_words_decoded_in_turn_gain_from_cancellation():
    modulator = shaped(qam(16, 2).product(qam(64, 4)).product(qam(256, 2)))
    settings = CODED | {"demap_iterations": 12, "frames": 12}
    one, two = (
        Simulation(modulator, Channel.rayleigh(8, hold=10), words=words, **settings) for words in (1, 2)
    )
    assert two.run(12).bler < 0.2 < 0.7 < one.run(12).bler


@pytest.mark.parametrize("interleaver", ["random", "ranked", "nr", "none"])
def test_a_block_is_its_words_in_turn(interleaver, random):
    code = Code.nr_ldpc(100, 250)
    link = pskh.Link(WIDE, code=code, words=3, interleaver=interleaver)
    bits = random.integers(2, size=300)
    decoded = link.demap(link.map(bits), np.eye(8), 1e-4)
    assert (link.bits, link.code_bits, link.frame_length, decoded.valid) == (300, 750, 16, True)
    assert np.array_equal(decoded.bits, bits)


def test_ranked_gives_each_word_its_antennas_and_its_first_bits_the_signs():
    code = Code.custom(60, 60, lambda bits: bits, lambda llrs: llrs < 0, name="plain")
    link = pskh.Link(shaped(qam(64, 4)), code=code, words=2, interleaver="ranked")
    zeros, vectors = link.map(np.zeros(120)), link.map(np.arange(120) < 20)
    assert np.allclose(vectors[:, 2:], zeros[:, 2:])
    assert np.allclose(vectors[:, :2], -zeros[:, :2])


@pytest.mark.parametrize(
    ("channel", "stages"),
    [
        (Channel.rayleigh(8), {"estimator": pskh.Estimator.mmse(WIDE, 32)}),
        (Channel.rayleigh(8, doppler=0.003), {}),
        (Channel.rayleigh(8, 12), {"amplifier": pskh.Amplifier.rapp(WIDE, "sum_power", 4)}),
        (Channel.multipath(8, delays=[0, 1.3, 2]), {}),
        (Channel.multipath(8, delays=[0, 1, 2]), {"estimator": pskh.Estimator.multipath(WIDE, 200, 2)}),
        (Channel.multipath(8, delays=[0, 1, 2]), {"synchronizer": pskh.Synchronizer(WIDE, 250)}),
    ],
    ids=["pilots", "doppler", "amplifier", "paths", "fitted", "synchronised"],
)
def test_each_stage_works_within_a_few_db_of_the_threshold(channel, stages):
    assert Simulation(WIDE, channel, frames=4, **CODED, **stages).run(20).bler == 0


@pytest.mark.parametrize(("points", "length"), [(qam(256, 16), 300), (qam(1024, 8), 3000)], ids=repr)
def test_dense_points_have_no_floor_on_multipath(points, length):
    channel = Channel.multipath(points.antennas, delays=[0, 1, 2])
    assert Simulation(shaped(points), channel, frame_length=length, frames=2).run(60).ser == 0


def test_pilots_are_nearly_orthogonal():
    estimator = pskh.Estimator.ls(shaped(qam(64, 32)), 48)
    assert estimator.mse(1) < 1.15 * 32 / 48


def test_a_run_goes_on_from_its_checkpoint_and_from_its_text(tmp_path):
    def link(**settings):
        return Simulation(shaped(qam(16, 24)), Channel.rayleigh(24), frame_length=8, frames=12, **settings)

    link(checkpoint=tmp_path / "counts").run(5)
    whole, resumed = link().run(5), link(checkpoint=tmp_path / "counts").run(5)
    assert 0 < whole.bit_errors == resumed.bit_errors == Simulation.parse(link().text()).run(5).bit_errors


@pytest.mark.parametrize("points", ["qam:1x4 --layers 8", "qam:1x64 --layers 8", "catalog:2x16 --layers 8"])
def test_a_file_goes_through_the_air(points, command, random):
    Path("sent").write_bytes(random.bytes(1500))
    command.out(f"send {points} --samples-per-symbol 2 sent -o air.sigmf-meta")
    command.out(f"receive {points} air.sigmf-meta -o received")
    assert Path("received").read_bytes() == Path("sent").read_bytes()


@pytest.mark.slow
def test_the_example_finds_the_lead(tmp_path, monkeypatch, capsys):
    options = "--quick --bits 4 --antennas 2 8 --plot"
    monkeypatch.setattr("sys.argv", ["wide_links.py", *options.split(), str(tmp_path / "lead.png")])
    runpy.run_path(str(ROOT / "examples" / "wide_links.py"), run_name="__main__")
    few, many = map(float, capsys.readouterr().out.split()[-3:-1])
    assert 1 < few < 1.5
    assert many > 2.5
    assert (tmp_path / "lead.png").exists()


def test_an_executor_gives_the_same_counts():
    simulation = Simulation(WIDE, Channel.rayleigh(8), frames=6, **CODED)
    with ThreadPoolExecutor(2) as executor:
        assert 0 < simulation.sweep([12], executor=executor)[0].bit_errors == simulation.run(12).bit_errors
