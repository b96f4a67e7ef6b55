"""A .npy or .mat file gives the right points, or a message with the cause."""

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
    "columns": (lambda points: points.T, "each row or in each column"),
    "real columns": (lambda points: points.view(float).T, "each row or in each column"),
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


def split(points):
    """All real parts, then all imaginary parts."""
    return np.r_[points.real, points.imag]


def saved_as(path, array):
    if path.suffix == ".mat":
        scipy.io.savemat(path, {"X": array})
    else:
        (np.save if path.suffix == ".npy" else np.savetxt)(path, array)
    return path


@pytest.mark.parametrize("name", ["a.txt", "a.npy", "a.mat"])
@pytest.mark.parametrize("shape", [(96,), (1, 96), (32, 3)])
def test_real_parts_before_imaginary_parts(tmp_path, name, shape):
    points = pskh.Constellation.catalog(3, 16).points
    loaded = load(saved_as(tmp_path / name, split(points).reshape(shape)), 3)
    assert loaded.d_min == pytest.approx(1.287, abs=1e-3)
    assert_allclose(loaded.points, points, atol=1e-12)


@pytest.mark.parametrize(("method", "size"), [("papsk", (2, 16)), ("papsk", (1, 8)), ("catalog", (4, 16))])
def test_regular_codes_with_their_real_parts_first(saved, method, size):
    points = getattr(pskh.Constellation, method)(*size).points
    assert_allclose(load(saved(split(points).ravel()), size[0]).points, points, atol=1e-12)


@pytest.mark.parametrize(
    ("arrange", "antennas", "cause"),
    [
        (lambda points: split(points).ravel(), None, "with 4, the points lie on a sphere"),
        (lambda points: split(points).ravel(), 2, "on a sphere with 4 antennas"),
        (split, None, "two rows at a time.*with 4,"),
        (lambda points: points.view(float).reshape(-1, 4), None, "two rows at a time"),
        (lambda points: split(points.T).ravel(), 4, "column by column"),
        (lambda points: points.T.ravel().view(float), 4, "column by column"),
    ],
)
def test_a_layout_that_would_put_a_code_off_the_sphere_is_named(saved, arrange, antennas, cause):
    with pytest.raises(pskh.FormatError, match=cause):
        load(saved(arrange(pskh.Constellation.catalog(4, 32).points)), antennas)


def test_qam_stays_off_the_sphere(saved):
    """In each, two points that are half the list apart have a constant sum of energies."""
    for antennas, size in ((2, 32), (1, 8)):
        points = pskh.Constellation.qam(antennas, size).points
        assert_allclose(load(saved(points.view(float).ravel()), antennas).points, points, atol=1e-12)
    assert_allclose(load(saved(points.view(float))).points, points, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "arrange", "antennas"),
    [
        ("a.mat", lambda points: points.T.reshape(4, 1, 16), None),
        ("a.mat", lambda points: points.T.reshape(4, 1, 16), 4),
        ("a.mat", lambda points: points.view(float).T.reshape(1, 8, 16), None),
        ("a.mat", lambda points: points.reshape(16, 1, 4), None),
        ("a.npy", lambda points: points.reshape(1, 16, 4, 1), None),
        ("a.npy", lambda points: points.T.reshape(4, 1, 16), 4),
    ],
)
def test_axes_of_length_one_do_not_count(tmp_path, name, arrange, antennas):
    points = pskh.Constellation.catalog(4, 16).points
    assert_allclose(load(saved_as(tmp_path / name, arrange(points)), antennas).points, points, atol=1e-12)


@pytest.mark.posix
def test_an_array_is_named_after_a_colon(code, qpsk, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scipy.io.savemat("a:b.mat", {"A": qpsk.points, "B": code.points})
    assert (len(load("a:b.mat:A")), len(pskh.load_coordinates("a:b.mat:B"))) == (4, 16)
    with pytest.raises(pskh.FormatError, match="arrays A, B, but no C"):
        load("a:b.mat:C")
    with pytest.raises(pskh.ArgumentError, match="names another array"):
        load("a:b.mat:A", variable="B")
    code.save("a:b.mat:A")
    assert load("a:b.mat:A") == code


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


def test_matlab_files_that_cannot_be_read(tmp_path):
    (tmp_path / "new.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(512))
    with pytest.raises(pskh.FormatError, match="-v7"):
        load(tmp_path / "new.mat")


@pytest.mark.parametrize("settings", [{"format": "4"}, {"do_compression": True}])
def test_matlab_files_of_each_version(code, tmp_path, settings):
    scipy.io.savemat(tmp_path / "a.mat", {"M": 16, "C": code.points, "title": "a code"}, **settings)
    assert_allclose(load(tmp_path / "a.mat").points, code.points, atol=1e-12)


@pytest.mark.parametrize("compressed", [False, True])
def test_a_matlab_file_that_is_cut_short(code, tmp_path, compressed):
    path = tmp_path / "a.mat"
    scipy.io.savemat(path, {"C": code.points}, do_compression=compressed)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(pskh.FormatError, match="not a readable"):
        load(path)
