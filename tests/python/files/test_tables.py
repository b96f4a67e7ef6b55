"""One reader serves points, labels and taps, in any way that people save a table."""

import itertools
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pskh

load = pskh.Constellation.load

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1250"]
TITLES = ["", "Größe\n", "# made on 2024-01-02, seed 7\n", "Version 1.5 of my code\n\n", "scale = 0.5\n"]
REMARKS = ["peak", "see the note", "-3 dB", "at 0.5"]


def dress(rng, rows, names):
    """Gives the lines of a table in a random style, and the index of its first row."""
    separator = rng.choice([",", ", ", ";", "\t", " ", " | "])
    mark = "." if "," in separator or names == ["label"] else rng.choice(list(".,"))
    cells = [[str(value).replace(".", mark) for value in row] for row in rows]
    if rng.random() < 0.5:
        names, start = ["n", *names], rng.integers(2)
        cells = [[str(start + place), *row] for place, row in enumerate(cells)]
    if rng.random() < 0.2:
        cells = [[f'"{cell}"' for cell in row] for row in cells]
    if separator != " " and rng.random() < 0.5:
        names = [*names, "remark"]
        cells = [[*row, rng.choice(REMARKS) if rng.random() < 0.2 else ""] for row in cells]
    head = [*rng.choice(TITLES).splitlines(), *[separator.join(names)] * rng.integers(2)]
    return [*head, *map(separator.join, cells)], len(head)


def save(rng, path, lines):
    text = rng.choice(["\n", "\r\n", "\r"]).join([*lines, *rng.choice(["", "\n", "\nThe end"]).splitlines()])
    encoding = rng.choice(ENCODINGS)
    minus = rng.choice(list("-–" if encoding.startswith("cp") else "-−"))
    path.write_bytes(text.replace("-", minus).encode(encoding))
    return text


def random_points(rng):
    antennas = rng.integers(1, 4)
    points = rng.normal(size=(2 ** rng.integers(3, 6), 2 * antennas))
    points = (points / np.linalg.norm(points, axis=1, keepdims=True)).round(8)
    names = [f"{part}{antenna + 1}" for antenna in range(antennas) for part in ("Re", "Im")]
    return points, names, lambda path: load(path).points.view(float)


def random_labels(rng):
    code = pskh.Constellation.papsk(1, 16)

    def read(path):
        code.save(path.with_name("code.pskh"))
        return load(path.with_name("code.pskh"), labels=path).labels @ [[8], [4], [2], [1]]

    return rng.permutation(16)[:, None], ["label"], read


def random_taps(rng):
    return (
        rng.normal(size=(rng.integers(7, 20), 1)).round(4),
        ["tap"],
        lambda path: pskh.load_taps(path)[:, None],
    )


KINDS = [random_points, random_labels, random_taps]


@pytest.mark.parametrize("kind", KINDS)
def test_any_style_gives_the_numbers_of_a_clean_file(tmp_path, kind):
    rng = np.random.default_rng(1)
    for _ in range(200):
        rows, names, read = kind(rng)
        text = save(rng, tmp_path / "a.csv", dress(rng, rows, names)[0])
        assert_allclose(read(tmp_path / "a.csv"), rows, atol=1e-7, err_msg=text)


@pytest.mark.parametrize("kind", KINDS)
def test_no_damaged_row_is_dropped(tmp_path, kind):
    rng = np.random.default_rng(2)
    for _ in range(200):
        rows, names, read = kind(rng)
        rows, row = rows.astype(object), rng.choice([0, 3, len(rows) - 1])
        rows[row, rng.integers(len(names))] = rng.choice(["O.5", "5x", "n/a", "#DIV/0!", "about 0.5", "nan"])
        lines, first = dress(rng, rows, names)
        text = save(rng, tmp_path / "a.csv", lines)
        with pytest.raises(pskh.FormatError) as caught:
            print(repr(text), read(tmp_path / "a.csv"))
        assert re.search(rf"line {first + row + 1}\b", str(caught.value)), text


def lattice_shell(dimensions, nonzero):
    """All points with so many coordinates of ±1, the others being 0."""
    return np.array(
        [p for p in itertools.product((0, 1, -1), repeat=dimensions) if np.count_nonzero(p) == nonzero]
    )


@pytest.mark.parametrize(
    ("antennas", "nonzero"), [(2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (3, 3), (3, 5), (4, 2)]
)
def test_regular_packings_with_their_real_parts_first(tmp_path, antennas, nonzero):
    rng = np.random.default_rng(3)
    shell = lattice_shell(2 * antennas, nonzero) / np.sqrt(nonzero)
    for points in (shell, rng.permutation(shell), rng.permutation(shell)[:8]):
        np.savetxt(tmp_path / "a.txt", np.r_[points[:, 0::2], points[:, 1::2]].ravel())
        assert_allclose(pskh.load_coordinates(tmp_path / "a.txt", antennas).view(float), points, atol=1e-12)


@pytest.mark.parametrize(("inner", "outer"), [(1, 7), (1, 15), (2, 14), (4, 28)])
def test_a_centre_or_a_small_ring_within_a_ring(tmp_path, inner, outer):
    rings = [np.exp(2j * np.pi * np.arange(count) / count) for count in (inner, outer)]
    points = np.r_[0.3 * (inner > 1) * rings[0], rings[1]][:, None]
    np.savetxt(tmp_path / "a.csv", points.view(float), "%.6f", ",", header="Re,Im", comments="")
    assert_allclose(load(tmp_path / "a.csv").points, points / np.sqrt(np.mean(abs(points) ** 2)), atol=1e-5)


def test_a_point_that_was_left_at_zero_is_no_centre(code, tmp_path):
    np.savetxt(tmp_path / "a.txt", np.r_[code.points[:15], [[0, 0]]])
    with pytest.raises(pskh.FormatError, match="line 16: the point has radius 0,"):
        load(tmp_path / "a.txt")


def test_rows_that_numpy_has_wrapped():
    points = pskh.Constellation.catalog(4, 16).points
    for text in (str(points), repr(points), repr(points.view(float))):
        assert text.count("\n") > 16
        assert_allclose(pskh.Constellation.parse(text).points, points, atol=1e-7)


def test_whole_numbers_around_a_comma_are_a_point():
    points = pskh.Constellation.parse("-3,0\n-1,0\n1,0\n3,0\n", 1).points
    assert_array_equal((points.ravel() * np.sqrt(5)).round(9), [-3, -1, 1, 3])
