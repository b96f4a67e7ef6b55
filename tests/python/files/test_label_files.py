"""Labels come with the points: from an array beside them, or from a second file."""

import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import pskh

load = pskh.Constellation.load

POINTS = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]])
BITS = np.array([[0.0, 0], [0, 1], [1, 1], [1, 0]])
STRINGS = ["00", "01", "11", "10"]
FORMS = {
    "rows": BITS,
    "columns": BITS.T,
    "pages": BITS.T.reshape(2, 1, 4),
    "logical": BITS.astype(bool),
    "from_zero": np.array([0, 1, 3, 2], np.uint8),
    "from_one": np.array([[1.0], [2], [4], [3]]),
    "digits": np.array([0, 1, 11, 10]),
    "characters": np.array(STRINGS),
    "cells": np.array(STRINGS, object),
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scipy.io.savemat("code.mat", {"X": POINTS, "L": BITS})
    np.savetxt("points.txt", POINTS)


@pytest.mark.parametrize("form", FORMS)
def test_an_array_beside_the_points(form):
    scipy.io.savemat("code.mat", {"X": POINTS, "L": FORMS[form]})
    assert load("code.mat", variable="X", labels="L").labels.tolist() == BITS.tolist()
    with pytest.warns(UserWarning, match='code.mat:L would fit as labels.*labels="L"') as heard:
        assert load("code.mat", variable="X") == load("points.txt")
    assert [warning.filename for warning in heard] == [__file__]


@pytest.mark.parametrize(
    "content",
    [
        b"0\n1\n3\n2\n",
        b"[1, 2, 4, 3]",
        b"label,point\n0,0\n1,1\n3,2\n2,3\n",
        b"0,0\n0,1\n1,1\n1,0\n",
        b",0\n0,0\n1,1\n2,3\n3,2\n",
        b"point;label\n1;00\n2;01\n3;11\n4;10\n",
        b"Labels of 4 points\n00 # east\n01\n\n11\n10\n",
        b'\xef\xbb\xbfb1;b0\r\n"0";"0"\r\n0;1\r\n1;1\r\n1;0\r\n',
        "0 0 1 1\n0 1 1 0\n".encode("utf-16"),
        b"0.0e+00\n1.0e+00\n3.0e+00\n2.0e+00\n",
    ],
)
def test_a_second_file_of_text(content):
    Path("labels.txt").write_bytes(content)
    assert load("points.txt", labels="labels.txt").labels.tolist() == BITS.tolist()


def test_labels_from_anywhere_leave_the_points_as_they_are(code):
    plain = pskh.Constellation(code.points)
    plain.save("plain.pskh")
    np.save("bits.npy", code.labels)
    np.savetxt("strings.txt", code.labels, "%d", delimiter="")
    scipy.io.savemat("bits.mat", {"B": code.labels, "N": np.arange(16), "other": np.eye(3)})
    for labels in (Path("bits.npy"), "strings.txt", "bits.mat:B", code.labels):
        assert load("plain.pskh", labels=labels) == code != plain
    with pytest.raises(pskh.FormatError, match=r"write bits\.mat:B or bits\.mat:N$"):
        load("plain.pskh", labels="bits.mat")


def test_arrays_that_would_change_no_label_get_no_warning():
    scipy.io.savemat("code.mat", {"X": POINTS, "index": [1, 2, 3, 4], "prior": [0.25] * 4, "name": "QPSK"})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert load("code.mat:X") == load("points.txt")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0 1 3", "labels of 4 points are 4 whole numbers"),
        ("", "the file is empty"),
        ("point,label\n0,\n1,\n2,\n3,\n", "names column 2 as labels, but it holds no numbers"),
        ("0 1 3 3", "points 3 and 4 the same label"),
        ("0 1 2 7", "the label 7; labels are from 0 to 3"),
        ("0 1 2 -1", "the label -1"),
        ("0 1 2 2.5", "the label 2.5"),
        ("0 1 2 nan", '"nan" is NaN'),
        ("0 0\n0 1\n1 1\n1 2", "2 among its bits"),
        ("0 0\n0 1\n1\n1 0", "line 3 has 1 number,"),
        ("00\n01\n1l\n10", 'line 3: "1l" is not a number'),
    ],
)
def test_bad_labels_are_named(content, cause):
    Path("labels.txt").write_text(content)
    with pytest.raises(pskh.FormatError, match=rf"labels\.txt.*{cause}"):
        load("points.txt", labels="labels.txt")


def test_labels_that_do_not_exist():
    with pytest.raises(pskh.FormatError, match=r"'M', which is no file and no array of code\.mat.*X, L"):
        load("code.mat", variable="X", labels="M")
    with pytest.raises(pskh.FileError, match=r"absent\.txt"):
        load("points.txt", labels="absent.txt")


@pytest.mark.parametrize(
    "source",
    ["code.mat --variable X --labels L", "code.mat --labels L", "points.txt --labels code.mat:L"],
)
def test_the_command_takes_labels(command, source):
    command.out(f"design {source} -o out.pskh")
    assert load("out.pskh").labels.tolist() == BITS.tolist()


def test_the_command_notes_unused_labels(command):
    note = "pskh: note: code.mat:L would fit as labels, but is not used; give --labels L"
    for line in ("inspect code.mat:X", "design papsk:1x2 --product code.mat:X -o out.pskh"):
        outcome = command(line)
        assert (outcome.status, outcome.err[: len(note)]) == (0, note)
    assert "leave out --labels" in command.error("design code.mat:X --labels L --prune -o out.pskh")
