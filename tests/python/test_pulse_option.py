"""The command's --pulse, and the files that it reads."""

from pathlib import Path

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_array_equal
from pulses import gaussian

import pskh

TAPS = [-0.125, 0.5, 1, 0.75, 0.25]
OPTIONS = "--pulse taps.txt --samples-per-symbol 4"


@pytest.fixture
def own(command, qpsk):
    np.savetxt("taps.txt", gaussian(0.3))
    return pskh.Modulator.from_pulse(qpsk, gaussian(0.3), 4)


def test_measure(command, own):
    record = command.json(f"measure papsk:1x4 {OPTIONS} --symbols 2000 --plot p.png")
    assert (record["pulse"], record["modulator"]) == ("taps.txt", own.description)
    assert record["paspr_db"] == pskh.measure(own, 2000).meter.paspr_db
    assert record["width"] == own.nominal_bandwidth
    assert command.json(f"measure papsk:1x4 {OPTIONS} --symbols 600 --span 2")["modulator"].endswith("span=2")


def test_simulate(command, own):
    line = f"simulate papsk:1x4 {OPTIONS} --ebn0 2 --frames 50 --checkpoint run.ckpt"
    (row,) = command.json(line)
    assert (row["pulse"], row["description"]["modulator"]) == ("taps.txt", own.description)
    assert row["symbol_errors"] == pskh.Simulation(own, pskh.Channel.awgn(1), frames=50).run(2).symbol_errors
    np.savetxt("taps.txt", gaussian(0.31))
    assert "modulator" in command.error(line)


def test_capacity(command, own):
    (row,) = command.json(f"capacity papsk:1x4 {OPTIONS} --esn0 25 --samples 500 --llr-rate")
    assert (row["pulse"], row["modulator"]) == ("taps.txt", own.description)
    assert row["llr_bits"] == pytest.approx(2, abs=1e-3)


@pytest.mark.usefixtures("own")
@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"measure papsk:1x4 {OPTIONS} --modulator si", "leave out --modulator"),
        (f"simulate papsk:1x4 {OPTIONS} --rolloff 0.3", "leave out --rolloff"),
        (f"simulate papsk:1x4 {OPTIONS} --interpolation 2", "leave out --interpolation"),
        (f"capacity papsk:1x4 {OPTIONS}", "--pulse needs --llr-rate"),
        ("measure papsk:1x4 --pulse taps.txt", "--pulse needs --samples-per-symbol"),
        ("measure papsk:1x4 --pulse none.txt --samples-per-symbol 4", "cannot read none.txt"),
    ],
)
def test_mistakes_get_one_line(command, line, message):
    assert message in command.error(line)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "-0.125\n0.5\n1\n0.75\n0.25",
        "-0.125,0.5,1,0.75,0.25,\r\n",
        "−1.25e-1 5D-1\t1. +.75 0.25 % a comment\n",
        'My pulse, 4 samples per symbol\n\n"h"\n"-0.125"\n0.5\n\n1\n0.75\n0.25\nSource: the lab\n',
        "h;;\n-0,125;;\n0,5;;\n1;;\n0,75;;\n0,25;;\n",
        "-0,125;0,5;1;0,75;0,25\n",
        '"-0,125","0,5","1","0,75","0,25"\n',
        "h0,h1,h2,h3,h4\n-0.125,0.5,1,0.75,0.25\n",
        "taps,-0.125,0.5,1,0.75,0.25\n",
        ",0\n0,-0.125\n1,0.5\n2,1.0\n3,0.75\n4,0.25\n",
        "0,1,2,3,4\n-0.125,0.5,1,0.75,0.25\n",
        "t h\n-0.67 -0.125\n-0.33 0.5\n0 1\n0.33 0.75\n0.67 0.25\n",
        " (-0.125+0j)\n (0.5+0j)\n1 + 0i\n0.75-0i\n0.25\n",
        "array([-0.125,  0.5  ,  1.   ,\n        0.75 ,  0.25 ], dtype=float32)\n",
        "[np.float64(-0.125), np.float64(0.5), np.int64(1), np.float64(0.75), np.float64(0.25)]",
        "h,n\n-0.125,1\n0.5,2\n1,3\n0.75,4\n0.25,5\n",
        "h = [-0.125 0.5 1 ...\n 0.75 0.25];\n",
        "const float h[5] = {\n    -0.125f, 0.5f, 1.f,\n    0.75f, 0.25f\n};\n",
        "time,tap,remark\n-1,-0.125,\n-0.5,0.5,-3 dB\n0,1,peak\n0.5,0.75,at 0.5\n1,0.25,\n",
        'remark\ttap\tt\n\t-0.125\t1\n\t0.5\t2\n"the\npeak"\t1\t3\n\t0.75\t4\n\t0.25\t5\n',
        "time,tap\n1/T,1\n-1,-0.125\n-0.5,0.5\n0,1\n0.5,0.75\n1,0.25\nSum,2.375\n",
        "t,tap,error\n-,-,-\n1,-0.125,0.1\n2,0.5,0.3\n3,1,0.2\n4,0.75,0.1\n5,0.25,0.1\n",
        "2024-01-02\n-0.125\n0.5\n1\n0.75\n0.25\n02.01.2024 12:30\n",
        "5 taps\nrolloff = 0.25\n-0.125\n0.5\n1 peak\n0.75\n0.25\n",
        "5-element Vector{Float64}:\n -0.125\n  0.5\n  1.0\n  0.75\n  0.25\n",
    ],
)
def test_text_is_read(tmp_path, text, encoding):
    (tmp_path / "taps.csv").write_text(text, encoding)
    assert_array_equal(pskh.load_taps(str(tmp_path / "taps.csv")), TAPS)


@pytest.mark.parametrize("text", ["1,9,4", "1, 9, 4", "n,h\n0,1\n1,9\n2,4\n", "0E+00,1\n1E+00,9\n2E+00,4\n"])
def test_commas_between_whole_numbers_are_separators(tmp_path, text):
    (tmp_path / "taps.csv").write_text(text)
    assert_array_equal(pskh.load_taps(str(tmp_path / "taps.csv")), [1, 9, 4])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("0.5\n#DIV/0!\n0.5\n", 'line 2: "#DIV/0!" is not a number'),
        ("#N/A\n1\n0.5\n", 'line 1: "#N/A"'),
        ("0.5x\n1\n0.5\n", 'line 1: "0.5x"'),
        ("0.5\n1\n\n0.5x\n", 'line 4: "0.5x"'),
        ("about 0.2\n# the peak\n1\n0.5\n", 'line 1: "about 0.2"'),
        ("0.5\n1\n0.5.1\n", 'line 3: "0.5.1"'),
        ("about 0.2\n1\n0.5\n", 'line 1: "about 0.2" may be a title or a damaged row'),
        ("0.2 tail\n1\n0.5\n", 'line 1: "0.2 tail" may be a title or a damaged row'),
        ("t,tap\n0,O.01\n1,0.5\n2,1\n3,0.5\n", 'line 2: "O.01" is not a number'),
        ("t,tap\n1,l\n2,5\n3,9\n4,5\n5,1\n", 'line 2: "1,l" may be'),
        ("t,tap\n0,\n1,0.5\n2,1\n3,0.5\n", "line 2 has 1 number"),
        ("t,tap\n0,0.1\n1,0.5\n3,0.5\n4,0.1\n", "line 4: the index or time does not rise in equal steps"),
        ("time,tap\n-0.5,\n0.0,\n0.5,\n", "there are no taps"),
        ("0\n1\n2\n3\n", "there are no taps"),
        ("3\n0.5\n1\n0.5\n", "line 1: 3 may be a tap or the number of taps"),
        ("0.5\nsecond pulse\n0.5\n", 'line 2: the text "second pulse" interrupts'),
        ("0.5,,0.5\n", "line 1 has an empty cell"),
        ("[0.1 0.2 ... 0.2 0.1]\n", 'line 1: "..."'),
        ("0.5\nnan\n0.5\n", 'line 2: "nan" is NaN'),
        ("0.5\n1 0.2\n0.5\n", "line 2 has 2 numbers"),
        ("0.5 0.4\n1 1\n0.5 0.4\n", "2 columns may be the taps"),
        ("(0.125)\n1\n0.5\n", 'line 1: "(0.125)" is not a number; write one like -0.5'),
        ("512\n1,024\n512\n", "decimals or thousands"),
        ("n;h\n0;512\n1;1.024\n2;512\n", "decimals or thousands"),
        ("t;tap;remark\n-0.5;1,25\n0.0;2,5\n0.5;1,25\n", "both decimal commas and separators"),
        ('tap\n""\n1\n0.5\n', "line 2"),
        ("0,125,0,5,1,0,0,5\n", "both decimal commas and separators"),
        ("1\n0.5+0.5j\n", "must be real"),
        ("1 1 1 1 1 1 1 1\n", "pskh: the pulse cannot be whitened: folded at the symbol rate"),
        ("PK\3\4\0\0", "save it as CSV"),
    ],
)
def test_a_damaged_ambiguous_or_unfit_file_is_refused(command, text, message):
    Path("taps.txt").write_text(text)
    assert message in command.error(f"measure papsk:1x4 {OPTIONS}")


@pytest.mark.usefixtures("command")
def test_array_files_are_read():
    np.save("taps.npy", np.array([TAPS]).T)
    for save, suffix in (
        (lambda path, arrays: np.savez_compressed(path, **arrays), "npz"),
        (scipy.io.savemat, "mat"),
    ):
        save(f"one.{suffix}", {"h": TAPS, "sps": 4, "name": "mine"})
        save(f"two.{suffix}", {"t": np.arange(5), "h": TAPS})
    for word in ("taps.npy", "one.npz", "two.npz:h", "one.mat", "two.mat:h"):
        assert_array_equal(pskh.load_taps(word), TAPS)


def test_faults_of_an_archive_are_named(command):
    np.savez("two.npz", t=np.arange(5), h=TAPS, objects=np.array([{}, {}]))
    Path("cut.npz").write_bytes(Path("two.npz").read_bytes()[:200])
    line = "measure papsk:1x4 --samples-per-symbol 2 --pulse"
    assert "write two.npz:t or two.npz:h" in command.error(line, "two.npz")
    assert "but no g" in command.error(line, "two.npz:g")
    assert "not a readable .npz file of numbers" in command.error(line, "two.npz:objects")
    assert "not a readable .npz file" in command.error(line, "cut.npz")


def test_an_archive_also_serves_for_points_labels_and_matrices(command, code):
    matrix = np.array([[1, 0.5j], [0, 1], [0.3, 0.2]])
    np.savez("link.npz", X=code.points, L=code.labels[::-1], H=matrix[None])
    loaded = pskh.Constellation.load("link.npz:X", labels="L")
    assert_array_equal(loaded.labels, code.labels[::-1])
    (row,) = command.json("simulate link.npz:X --labels L --matrices link.npz:H --rx 3 --ebn0 2 --frames 20")
    simulation = pskh.Simulation(pskh.Modulator.rrc(loaded), pskh.Channel.sequence([matrix]), frames=20)
    assert row["symbol_errors"] == simulation.run(2).symbol_errors > 0
