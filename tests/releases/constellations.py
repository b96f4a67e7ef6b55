"""Constellation files that a release wrote or read, and the fingerprints that it gave them."""

import numpy as np
import scipy.io

import pskh
from pskh import Constellation
from releases import stored


def _write_own_files(folder):
    codes = {
        "pm": Constellation.pm(2, 16),
        "eqpa": Constellation.eqpa(3, 8),
        "papsk": Constellation.papsk(1, 2),
        "qam": Constellation.qam(1, 16),
        "catalog": Constellation.catalog(3, 16),
        "product": Constellation.kmc(2, 4).product(Constellation.papsk(1, 4)),
        "labeled": Constellation([[1], [2j], [-3], [0]], labels=[2, 0, 3, 1]),
        "for_code": Constellation.catalog(2, 32, family="awgn"),
    }
    for name, code in codes.items():
        code.save(folder / f"{name}.pskh")


def _write_tables(folder):
    points = Constellation.catalog(2, 16).points
    pairs = points.view(float)
    np.savetxt(folder / "pairs.txt", pairs)
    np.savetxt(
        folder / "rounded.csv", 3 * pairs, fmt="%.4f", delimiter=",", header="re1,im1,re2,im2", comments=""
    )
    np.savetxt(folder / "complex.txt", points, fmt="%.8f")
    np.savetxt(folder / "column.txt", pairs.ravel(), fmt="%.12f")
    np.save(folder / "points.npy", points)
    scipy.io.savemat(folder / "columns.mat", {"X": points.T})


def record(folder):
    files = folder / "constellations"
    files.mkdir()
    _write_own_files(files)
    _write_tables(files)
    entries = {}
    for path in sorted(files.iterdir()):
        antennas = 2 if path.name in ("column.txt", "columns.mat") else None
        entries[path.name] = {
            "antennas": antennas,
            "fingerprint": Constellation.load(path, antennas).fingerprint,
        }
    stored.write(folder / "constellations.json", entries)

    sizes = [(antennas, 2**bits) for antennas in range(1, pskh.MAX_ANTENNAS + 1) for bits in range(1, 17)]
    catalog = {
        f"{antennas} {points} {revision}": Constellation.catalog(antennas, points, revision).fingerprint
        for antennas, points in sizes
        for revision in range(1, pskh.catalog_revisions(antennas, points) + 1)
    }
    stored.write(folder / "catalog.json", catalog)
