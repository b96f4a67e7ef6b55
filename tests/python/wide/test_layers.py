"""Constellations of layers: their points, their files, and what they refuse."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import pskh
from pskh import Constellation, Detector, Modulator

QAM, CODE = Constellation.qam(1, 64), Constellation.catalog(2, 16)
WIDE = QAM.layered(8)
MIXED = QAM.layered(2).product(CODE).product(Constellation.papsk(1, 8))
SMALL = CODE.layered(2)
STORED = Path(__file__).parents[2] / "data" / "constellation-2.pskh"


def random_symbols(points, random, count=50):
    return points.bits_to_symbols(random.integers(2, size=(count, points.bits)))


@pytest.mark.parametrize("points", [WIDE, MIXED, SMALL, Constellation.qam(1, 1024).layered(64)], ids=repr)
def test_a_symbol_is_its_layers_side_by_side(points, random):
    bits = random.integers(2, size=(50, points.bits))
    symbols = points.bits_to_symbols(bits)
    layers = [(points.layer(index), own) for index, own in enumerate(symbols.T)]
    sent = np.hstack([layer.points[own] * np.sqrt(layer.antennas / points.antennas) for layer, own in layers])
    assert symbols.shape == (50, points.layers)
    assert np.array_equal(np.hstack([layer.labels[own] for layer, own in layers]), bits)
    assert np.array_equal(points.symbols_to_bits(symbols), bits)
    assert np.allclose(pskh.SymbolModel(Modulator.rrc(points)).observe(symbols), sent, atol=1e-6)


@pytest.mark.parametrize("kind", ["rrc", "sinc2", "t2", "si"])
def test_few_layers_work_as_their_table(kind, random):
    table = CODE.product(CODE)
    assert (table, table.layers, SMALL.layers) == (SMALL, 1, 2)
    symbols = random_symbols(SMALL, random, 300)
    rows = symbols @ [16, 1]
    ours, theirs = (getattr(Modulator, kind)(points) for points in (SMALL, table))
    assert np.allclose(ours.modulate(symbols), theirs.modulate(rows), atol=1e-6)
    assert np.array_equal(ours.modulate(symbols), ours.modulate(rows))
    observations = pskh.SymbolModel(ours).observe(symbols)
    assert np.allclose(observations, pskh.SymbolModel(theirs).observe(rows), atol=1e-6)
    assert np.array_equal(Detector.default(ours).detect(observations, np.eye(4)), symbols)
    assert np.array_equal(pskh.Estimator.ls(ours, 9).symbols @ [16, 1], pskh.Estimator.ls(theirs, 9).symbols)
    for stage in ({"estimator": pskh.Estimator.ls(theirs, 9)}, {"detector": Detector.default(theirs)}):
        with pytest.raises(pskh.UnsupportedError, match="another modulator"):
            pskh.Link(ours, **stage)


@pytest.mark.parametrize(("points", "version"), [(WIDE, 2), (MIXED, 2), (SMALL, 1)], ids=repr)
def test_files_texts_and_pickles_keep_the_layers(points, version, tmp_path):
    points.save(tmp_path / "a.pskh")
    assert points.text().startswith(f"# pskh-constellation {version}\n")
    for copy in (Constellation.load(tmp_path / "a.pskh"), pickle.loads(pickle.dumps(points))):
        assert (copy, copy.layers, copy.text()) == (points, points.layers, points.text())
    link = pskh.Link(Modulator.rrc(points), code=pskh.Code.nr_ldpc(100, 300), words=3, interleaver="ranked")
    assert pskh.Link.parse(link.text()).text() == link.text()


def test_a_stored_file_of_layers_opens():
    loaded = Constellation.load(STORED)
    assert loaded == Constellation.qam(1, 16).layered(4).product(Constellation.papsk(2, 4))
    assert loaded.text() == STORED.read_text()


@pytest.mark.parametrize(
    ("points", "old", "new", "complaint"),
    [
        (WIDE, "layers 8", "layers 7", "7 antennas in all"),
        (WIDE, "layers 8", "storeys 8", "no line"),
        (WIDE, "points 64", "points 32", "32 rows"),
        (WIDE, "\n0 1.0", "\n0 1.1", "fingerprint"),
        (SMALL, "points 16", "points 8", r"2\^6 points"),
        (
            SMALL,
            "layers 2 antennas 2 points 16",
            "layers 4 antennas 1 points 4",
            "no product|duplicates|once",
        ),
    ],
)
def test_a_damaged_file_is_refused(points, old, new, complaint):
    with pytest.raises(pskh.FormatError, match=complaint):
        Constellation.parse(points.text().replace(old, new))


@pytest.mark.parametrize(
    "work",
    [
        lambda wide: Modulator.si(wide),
        lambda wide: Modulator.t2(wide),
        lambda wide: Detector.ml(Modulator.rrc(wide)),
        lambda wide: Detector.va(Modulator.sinc2(wide)),
        lambda wide: Detector.rsse(Modulator.sinc2(wide)),
        lambda wide: Detector.list(Modulator.sinc2(wide)),
        lambda wide: wide.points,
        lambda wide: wide.d_avg,
        lambda wide: wide.distance_profile(),
        lambda wide: wide.relabeled(8),
        lambda wide: wide.refined(8),
        lambda wide: wide.for_code(8),
        lambda wide: pskh.capacity(wide, pskh.Channel.awgn(10), n0=1),
        lambda wide: pskh.union_bound(wide, 1),
        lambda wide: pskh.Simulation(
            Modulator.rrc(wide), pskh.Channel.rayleigh(10), importance_sampling=True
        ),
    ],
)
def test_what_needs_a_table_says_what_to_do_instead(work):
    with pytest.raises(pskh.LimitError, match=r"2\^20 points.*65536; \w"):
        work(CODE.layered(5))


def test_bad_sizes_and_symbols_are_refused():
    with pytest.raises(pskh.LimitError, match="66 antennas"):
        CODE.layered(33)
    with pytest.raises(pskh.LimitError, match="65 antennas"):
        QAM.layered(64).product(QAM)
    with pytest.raises(pskh.ArgumentError, match=r"shape \(symbols, 8\)"):
        Modulator.rrc(WIDE).modulate([1] * 8)
    with pytest.raises(pskh.ArgumentError, match=r"symbols\[0, 3\] is 8"):
        MIXED.symbols_to_bits([[63, 63, 15, 8]])


def test_distance_and_energy_agree_with_the_table(random):
    lopsided = Constellation(random.normal(size=(8, 2)) + 1)
    layered, table = lopsided.layered(2), lopsided.product(lopsided)
    channel = pskh.Channel.fixed(random.normal(size=(3, 4)))
    assert layered.d_min == pytest.approx(table.d_min)
    assert channel.ebn0_to_n0(layered, 3) == pytest.approx(channel.ebn0_to_n0(table, 3))


def test_the_command_takes_layers(command):
    assert command.json("design qam:1x64 --layers 8 -o wide.pskh")["points"] == 2**48
    assert command.json("inspect wide.pskh")["d_min"] == pytest.approx(np.sqrt(4 / 42 / 8))
    assert command.json("measure wide.pskh --symbols 2000")["layers"] == 8
    (row,) = command.json(
        "capacity qam:1x64 --layers 8 --channel rayleigh --esn0 35 --samples 400 --detector ep"
    )
    assert 40 < row["llr_bits"] < 48 < row["gaussian_bits"]
    line = (
        "simulate qam:1x16 --layers 5 --code ldpc:200/300 --words 2 --detector ep --ebn0 4 --frames 20 --json"
    )
    Path("run.json").write_text(command.out(line))
    (first,), (again,) = command.json(line), command.json("simulate --replay run.json")
    assert (again["layers"], again["bit_errors"]) == (5, first["bit_errors"])
    assert "rrc" in command.error("simulate papsk:1x8 --layers 8 --modulator si")
