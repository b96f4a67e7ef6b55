"""The design of a seed does not depend on how many threads OpenBLAS has."""

import sys

from project import run

DESIGNS = """
from pskh import Constellation
print(Constellation.pm(64, 128, effort=0.03).fingerprint, Constellation.kmc(50, 128, effort=0.01).fingerprint)
"""


def test_designs_do_not_depend_on_the_threads_of_openblas():
    one, two = (run(sys.executable, "-c", DESIGNS, OPENBLAS_NUM_THREADS=threads) for threads in (1, 2))
    assert len(one.split()) == 2
    assert one == two
