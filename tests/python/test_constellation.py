import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

import pskh
from pskh import Constellation


def test_distances_equal_brute_force(code):
    real = code.points.view(float)
    distances = np.sort(cdist(real, real), axis=1)[:, 1:]
    assert (code.d_min, code.d_avg) == pytest.approx((distances.min(), distances[:, 0].mean()))
    neighbors = code.neighbors(3)
    assert_allclose(neighbors.distances, distances[:, :3])
    assert_allclose(
        np.linalg.norm(code.points[neighbors.symbols] - code.points[:, None], axis=2), distances[:, :3]
    )
    assert_allclose(code.distance_profile(7, 2.1), np.histogram(distances, 7, (0, 2.1))[0] / 16)


def test_bits_and_symbols(code, symbols):
    bits = code.symbols_to_bits(symbols)
    assert_array_equal(bits, code.labels[symbols])
    for form in (bits, bits.ravel(), bits.astype(bool)):
        assert_array_equal(code.bits_to_symbols(form), symbols)
    for wrong in (bits.T, [0, 1, 1], [0, 1, 1, 256]):
        with pytest.raises(pskh.ArgumentError):
            code.bits_to_symbols(wrong)


def test_own_points_and_labels(code):
    assert Constellation(code.points, code.labels) == code != Constellation(code.points)
    assert Constellation(code.points, code.labels @ [8, 4, 2, 1]) == code
    own = Constellation([3, 3j, -3, -3j], [0, 1, 3, 2])
    assert_allclose(own.points, [[1], [1j], [-1], [-1j]])
    assert own.labels.tolist() == [[0, 0], [0, 1], [1, 1], [1, 0]]
    with pytest.raises(ValueError, match="read-only"):
        own.points[0] = 0


@pytest.mark.parametrize("method", ["papsk", "qam", "catalog", "pm"])
@pytest.mark.parametrize("points", [2**32, 1e30, 10**400], ids=["2^32", "1e30", "10^400"])
def test_the_limit_on_points_is_named(method, points):
    with pytest.raises(pskh.ArgumentError, match=f"a power of two from 2 to {pskh.MAX_POINTS}"):
        getattr(Constellation, method)(16, points)


def test_grids_and_products(qpsk):
    assert qpsk.product(qpsk).d_min == pytest.approx(Constellation.papsk(2, 16).d_min)
    qam = Constellation.qam(1, 16)
    assert (qam.on_sphere, qam.d_min) == (False, pytest.approx(2 / np.sqrt(10)))


def test_the_catalog_and_packing_come_close_to_the_best_known():
    entry = Constellation.catalog(2, 16)
    assert entry == Constellation.catalog(2, 16, revision=pskh.catalog_revisions(2, 16))
    assert entry.d_min >= 0.995 * 1.106681
    assert pskh.catalog_revisions(9, 16) == 0
    assert Constellation.packing(2, 8, effort=0.1).d_min == pytest.approx(np.sqrt(2), rel=1e-3)


def test_pruning_drops_the_crowded_point(code, tmp_path):
    intruder = pskh.slerp(code.points[0], code.points[code.neighbors(1).symbols[0, 0]], 0.5)
    np.save(tmp_path / "17.npy", [*code.points, intruder])
    assert_allclose(
        Constellation.pruned(pskh.load_coordinates(tmp_path / "17.npy")).points, code.points, atol=1e-9
    )


def test_refining_reports_the_union_bound():
    original = Constellation.eqpa(2, 16)
    refined, gain = original.refined(8)
    n0 = pskh.Channel.awgn(2).ebn0_to_n0(original, 8)
    assert gain[:2] == pytest.approx(
        [pskh.union_bound(points, n0) for points in (original, refined)], rel=1e-3
    )
    assert gain.gain_db > 0.1


def test_relabeling_keeps_the_points(code):
    plain = Constellation(code.points)
    better = plain.relabeled(8)
    assert_array_equal(better.points, code.points)
    assert better.bit_errors_per_symbol_error(8) <= 1.55 < plain.bit_errors_per_symbol_error(8)


def test_saving_and_loading(code, tmp_path):
    code.save(tmp_path / "code.pskh")
    assert (tmp_path / "code.pskh").read_text() == code.text()
    assert Constellation.load(tmp_path / "code.pskh") == Constellation.parse(code.text()) == code
