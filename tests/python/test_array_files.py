"""A .npy or .mat file gives the right points, or a message with the cause."""

import sys

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose

import pskh

load = pskh.Constellation.load


@pytest.fixture
def saved(tmp_path):
    def save(array):
        np.save(tmp_path / "line 1.npy", array)
        return tmp_path / "line 1.npy"

    return save


LAYOUTS = {
    "complex": (lambda points: points, None),
    "single": (lambda points: points.astype(np.complex64), None),
    "real pairs": (lambda points: points.view(float), None),
    "fortran": (np.asfortranarray, None),
    "big-endian": (lambda points: points.astype(">c16"), None),
    "another radius": (lambda points: points * 1e-7, None),
    "rounded": (lambda points: points.round(4), None),
    "index column": (lambda points: np.c_[np.arange(1, 17), points.view(float)], None),
    "columns": (lambda points: points.T, 2),
    "real columns": (lambda points: points.view(float).T, 2),
    "flat": (lambda points: points.view(float).ravel(), 2),
}


@pytest.mark.parametrize(("arrange", "antennas"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(code, saved, arrange, antennas):
    loaded = load(saved(arrange(code.points)), antennas)
    assert loaded.on_sphere
    assert_allclose(loaded.points, code.points, atol=2e-4)


@pytest.mark.parametrize("size", [(3, 64), (2, 256)])
def test_columns_are_the_points_where_rows_cannot_be(saved, size):
    points = pskh.Constellation.papsk(*size).points
    assert_allclose(load(saved(points.T)).points, points, atol=1e-12)


MISTAKES = {
    "columns": (lambda points: points.T, "rows or its columns"),
    "real columns": (lambda points: points.view(float).T, "rows or its columns"),
    "flat": (lambda points: points.view(float).ravel(), "antennas"),
    "square": (lambda points: points.view(float)[:4].T, "transposed"),
    "complex index": (lambda points: np.c_[np.arange(16), points], "first column"),
    "count": (lambda points: points[:15], "power of two"),
    "duplicate": (lambda points: points[[0, 0, *range(2, 16)]], "same|duplicate|repeat"),
    "NaN": (lambda points: np.r_[points[:15], [[np.nan, 1]]], "row 16"),
    "a first row of NaN": (lambda points: np.r_[np.full((1, 4), np.nan), points.view(float)], "row 1"),
}


@pytest.mark.parametrize(("arrange", "cause"), MISTAKES.values(), ids=MISTAKES)
def test_mistakes_are_named(code, saved, arrange, cause):
    path = saved(arrange(code.points))
    with pytest.raises(pskh.FormatError, match=cause) as caught:
        load(path)
    assert str(path) in str(caught.value)


def test_a_file_that_is_cut_short(code, saved):
    path = saved(code.points)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(pskh.FormatError, match="not a readable"):
        load(path)


@pytest.mark.parametrize(
    "array",
    [
        np.array([{}, {}]),
        np.array(["1", "2"]),
        np.ones((4, 2), bool),
        np.ones((4, 2, 2)),
        np.ones((0, 2)),
        1.0,
    ],
)
def test_what_is_no_table_of_numbers(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(pskh.FormatError):
        load(tmp_path / "a.npy")


def test_two_arrays_in_one_file(code, tmp_path):
    with open(tmp_path / "a.npy", "wb") as file:
        np.save(file, code.points[:8])
        np.save(file, code.points[8:])
    with pytest.raises(pskh.FormatError, match="goes on"):
        load(tmp_path / "a.npy")
    scipy.io.savemat(tmp_path / "a.mat", {"A": code.points[:8], "B": code.points})
    with pytest.raises(pskh.FormatError, match="arrays A, B; give variable"):
        load(tmp_path / "a.mat")
    assert len(load(tmp_path / "a.mat", variable="B")) == 16


def test_the_content_decides_and_not_the_suffix(code, tmp_path):
    with open(tmp_path / "a.txt", "wb") as file:
        np.save(file, code.points)
    np.savetxt(tmp_path / "a.mat", code.points.view(float), header="Created by Octave")
    for name in ("a.txt", "a.mat"):
        assert_allclose(load(tmp_path / name).points, code.points, atol=1e-12)


def test_matlab_files_that_cannot_be_read(code, tmp_path, monkeypatch):
    (tmp_path / "new.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(512))
    with pytest.raises(pskh.FormatError, match="-v7"):
        load(tmp_path / "new.mat")
    scipy.io.savemat(tmp_path / "a.mat", {"C": code.points})
    monkeypatch.setitem(sys.modules, "scipy", None)
    with pytest.raises(pskh.UnsupportedError, match="pip install scipy"):
        load(tmp_path / "a.mat")


@pytest.mark.parametrize("settings", [{"format": "4"}, {"do_compression": True}])
def test_matlab_files_of_each_version(code, tmp_path, settings):
    scipy.io.savemat(tmp_path / "a.mat", {"M": 16, "C": code.points, "title": "a code"}, **settings)
    assert_allclose(load(tmp_path / "a.mat").points, code.points, atol=1e-12)


def test_a_matlab_file_with_a_wrong_type_tag(code, tmp_path):
    path = tmp_path / "a.mat"
    scipy.io.savemat(path, {"C": code.points})
    content = bytearray(path.read_bytes())
    content[176] = 8
    path.write_bytes(content)
    with pytest.raises(pskh.FormatError, match=r"damaged|not a readable"):
        load(path)
