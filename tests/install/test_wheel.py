"""The self-contained wheel of `./dev wheel`, in a new environment beside other copies of OpenBLAS."""

import re
import sys
from pathlib import Path

import pytest

from project import ROOT, run, samples

pytestmark = pytest.mark.slow

CLEAN = {"PYTHONPATH": "", "LD_LIBRARY_PATH": ""}
GLIBC = {"libc.so.6", "libm.so.6", "libpthread.so.0"}
# Each of our three routines of BLAS and LAPACK, and the same work through NumPy and SciPy.
BESIDE_OTHERS = """
import numpy as np, pskh, {linalg} as linalg
H = np.random.default_rng(1).normal(size=(40, 40, 2)) @ [1, 1j]
assert np.allclose(pskh.singular_values(H), linalg.svd(H)[1], atol=1e-4)
assert np.allclose(H @ linalg.inv(H), np.eye(40))
channel = pskh.Channel.rayleigh(2, tx_correlation=[[1, 1], [1, 1]])
assert np.allclose(*channel.matrix.T, atol=1e-3)
assert abs(pskh.Constellation.pm(64, 128, effort=0.2).d_min - (2 * 128 / 127) ** 0.5) < 2e-3
print(open("/proc/self/maps").read())
"""


@pytest.fixture(scope="module")
def wheel():
    return Path(run(ROOT / "dev", "wheel", "linux", **CLEAN).splitlines()[-1])


@pytest.fixture(scope="module")
def venv(tmp_path_factory, wheel):
    folder = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin" / "pip", "install", wheel, **CLEAN)
    return folder


def installed_files(venv, pattern):
    return sorted(venv.glob(f"lib/python*/site-packages/{pattern}"))


def test_it_needs_nothing_but_an_old_glibc(wheel, venv):
    assert re.fullmatch(r"pskh-[\d.]+-py3-none-manylinux_2_28_\w+\.whl", wheel.name)
    libraries = installed_files(venv, "pskh*/*.so")
    for library in libraries:
        section = run("readelf", "--dynamic", library)
        needed = set(re.findall(r"\(NEEDED\).*\[(?!ld-linux)(.*)\]", section))
        assert needed <= GLIBC | {each.name for each in libraries}
        assert set(re.findall(r"\(R\w*PATH\).*\[(.*)\]", section)) <= {"$ORIGIN/../pskh.libs", "$ORIGIN"}


def test_it_exports_no_name_of_what_it_bundles(venv):
    libraries = installed_files(venv, "pskh*/*.so")
    assert len(libraries) == 3
    for library in libraries:
        names = run("nm", "--dynamic", "--defined-only", "--format=just-symbols", library).split()
        assert [name for name in names if not re.match(r"pskh_|PSKH_|relay_|pskh\.private\.", name)] == []


def test_it_keeps_the_systems_own_memory_and_mathematical_functions(venv):
    (library,) = installed_files(venv, "pskh/libpskh.so")
    taken = set(re.findall(r"(\w+)@GLIBC", run("nm", "--dynamic", "--undefined-only", library)))
    assert {"memcpy", "memset", "exp", "log"} <= taken


def test_it_has_the_licences_of_what_it_bundles(venv):
    (metadata,) = installed_files(venv, "pskh-*.dist-info/METADATA")
    listed = re.findall(r"(?m)^License-File: (.*)", metadata.read_text("utf-8"))
    assert listed == ["LICENSE", "OpenBLAS.txt", "Random123.txt", "libLBFGS.txt"]
    for name in listed:
        assert "warranty" in (metadata.parent / "licenses" / name).read_text("utf-8").lower().replace(
            "ies", "y"
        )


def test_it_runs_the_wide_reference_link(venv, tmp_path):
    assert "works" in run(venv / "bin" / "python", ROOT / "tests/install/smoke.py", cwd=tmp_path, **CLEAN)


def test_it_runs_the_readme(venv, tmp_path):
    path = {"PATH": f"{venv / 'bin'}:/usr/bin:/bin"}
    readme = list(samples(ROOT / "README.md"))
    program = next(code for _, language, code in readme if language == "python")
    assert run(venv / "bin" / "python", "-c", program, cwd=tmp_path, **CLEAN)
    command = next(code for _, _, code in readme if code.startswith("pskh "))
    assert "ser_high" in run("bash", "-ec", command, cwd=tmp_path, **CLEAN | path)


@pytest.mark.parametrize(
    ("start", "linalg"),
    [
        ("import scipy.linalg", "scipy.linalg"),
        ("import ctypes; ctypes.CDLL('{library}', ctypes.RTLD_GLOBAL)", "scipy.linalg"),
        # SciPy itself fails in such a host, with or without us.
        ("import ctypes; ctypes.CDLL('libopenblas64.so.0', ctypes.RTLD_GLOBAL)", "numpy.linalg"),
    ],
    ids=["after_scipy", "global_ahead_of_scipy", "in_a_host_with_64_bit_integers"],
)
def test_it_lives_beside_other_copies_of_openblas(venv, start, linalg):
    (library,) = installed_files(venv, "pskh/libpskh.so")
    program = (start + BESIDE_OTHERS).format(library=library, linalg=linalg)
    mapped = run(venv / "bin" / "python", "-c", program, **CLEAN)
    assert all(f"{package}.libs/libscipy_openblas" in mapped for package in ("pskh", linalg.split(".")[0]))
