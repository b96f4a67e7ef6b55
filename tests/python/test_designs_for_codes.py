"""Points and labels for the bit-wise rate, and the catalogue's families of them."""

import numpy as np
import pytest

import pskh
from pskh import Channel, Constellation

# A released entry never changes. Each has its Es/N0, and the least gain in bits over PA-PSK there.
ENTRIES = {
    ("awgn", 2, 32): ("7933d035f9618bf2", 9, 0.19),
    ("awgn", 2, 64): ("0cadc961a14fe13c", 11, 0.24),
    ("awgn", 2, 128): ("d9e6bd48e65f2ae9", 13, 0.56),
    ("awgn", 3, 32): ("c4f5eccd5812fa88", 7, 0.14),
    ("awgn", 3, 128): ("924fd6e027440adb", 10.5, 0.27),
    ("awgn", 3, 256): ("aab4c51a56e32920", 12, 0.45),
    ("rayleigh", 2, 32): ("54fcb43bee44b935", 12, 0.07),
    ("rayleigh", 2, 64): ("7d8db540cfad2e0a", 14, 0.09),
    ("rayleigh", 3, 32): ("dfabe5645e190bef", 8, 0.06),
    ("rayleigh", 3, 128): ("d233b02511f9a06c", 13, 0.08),
    ("rayleigh", 3, 256): ("a47ec05222cd9a14", 13, 0.06),
    ("iterative", 3, 256): ("7c4461989c719d91", 10, 0),
}


def bitwise_rate(points, esn0_db, rx=None, samples=50_000):
    channel = Channel.awgn(points.antennas) if rx is None else Channel.rayleigh(points.antennas, rx)
    return pskh.bicm_capacity(points, channel, n0=(rx or 1) * 10 ** (-esn0_db / 10), samples=samples)


def test_the_design_matches_4d_64prs(command):
    """Its published rate is 5.01 bits (arXiv:1901.06878), which stands for 5.005 or more."""
    report = command.json("design papsk:2x64 --for-code 11 -o designed.pskh")
    assert report["on_sphere"]
    assert report["bicm_bits"] - report["bicm_bits_before"] > 0.2
    for points in (Constellation.load("designed.pskh"), Constellation.catalog(2, 64, family="awgn")):
        rate = bitwise_rate(points, 11, samples=500_000)
        assert rate.bits > 5.005 - 3 * rate.standard_error


def test_labels_alone_find_their_way_back_to_gray(random):
    gray = Constellation.papsk(2, 16)
    found = Constellation(gray.points, random.permutation(16)).for_code(8, 2, keep_points=True, effort=0.2)
    assert np.array_equal(found.points, gray.points)
    assert found.bit_errors_per_symbol_error(15) == pytest.approx(1)


def test_points_off_the_sphere_are_shaped():
    grid = Constellation.qam(1, 64)
    shaped = grid.for_code(12, effort=0.3)
    assert not shaped.on_sphere
    assert bitwise_rate(shaped, 12).bits > bitwise_rate(grid, 12).bits + 0.03


def test_labels_for_full_feedback_put_the_neighbours_of_a_label_far_apart():
    """With the others known, a bit decides between two points. The best harmonic mean d² is 2.877."""
    found = Constellation.papsk(1, 8).for_code(15, 1, feedback=1, keep_points=True)
    by_label = found.points[np.lexsort(found.labels.T[::-1]), 0]
    squares = [np.abs(by_label - by_label[np.arange(8) ^ bit]) ** 2 for bit in (1, 2, 4)]
    assert 1 / np.mean(1 / np.array(squares)) == pytest.approx(2.877, abs=1e-3)


@pytest.mark.parametrize("esn0_db", [-10, 60])
def test_a_design_at_the_ends_of_the_range_is_a_constellation(esn0_db):
    original = Constellation.papsk(1, 16)
    found = original.for_code(esn0_db, effort=0.1)
    assert found.on_sphere
    assert bitwise_rate(found, esn0_db).bits > bitwise_rate(original, esn0_db).bits - 0.005


def test_a_design_can_be_cancelled_and_has_a_limit():
    with pytest.raises(pskh.CancelledError):
        Constellation.papsk(3, 512).for_code(10, progress=lambda done: done > 0)
    with pytest.raises(pskh.LimitError, match="4096"):
        Constellation.papsk(4, 8192).for_code(10)


@pytest.mark.parametrize(("family", "antennas", "points"), ENTRIES)
def test_an_entry_of_a_family_stays_and_gains(family, antennas, points, command):
    fingerprint, esn0_db, gain = ENTRIES[family, antennas, points]
    entry = Constellation.catalog(antennas, points, 1, family=family)
    assert (entry.fingerprint, entry.on_sphere) == (fingerprint, True)
    assert (
        command.json(f"inspect catalog-{family}:{antennas}x{points} --revision 1")["fingerprint"]
        == fingerprint
    )
    rx = None if family == "awgn" else antennas
    ours, plain = (
        bitwise_rate(each, esn0_db, rx, 20_000) for each in (entry, Constellation.papsk(antennas, points))
    )
    assert ours.bits - plain.bits > gain - 3 * np.hypot(ours.standard_error, plain.standard_error)


def test_a_family_says_what_it_has(command):
    assert "has 2x32, 2x64, 2x128, 3x32" in command.error("inspect catalog-awgn:4x16")
    assert "--keep-points needs --for-code" in command.error("design papsk:1x4 --keep-points -o a.pskh")
    with pytest.raises(pskh.ArgumentError, match="awgn, rayleigh or iterative"):
        Constellation.catalog(2, 64, family="fibre")
