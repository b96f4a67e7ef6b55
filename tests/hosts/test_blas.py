"""The library in a C program that has another BLAS, or little address space."""

import os
import resource
import subprocess
from pathlib import Path

import pytest

from project import BUILD, ROOT, run

WIDE_BLAS = "libopenblas64.so.0"
CPU_SECONDS = 20  # OpenBLAS spins while it waits for memory, so a hang ends here


def build_host(path, *libraries):
    folder = BUILD / "lib"
    flags = f"-I{ROOT / 'include'}", f"-L{folder}", f"-Wl,-rpath,{folder},--no-as-needed"
    run("cc", Path(__file__).with_name("host.c"), *flags, *libraries, "-o", path)
    return path


def output_of(host, kibibytes=None, **environment):
    def set_limits():
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        if kibibytes:
            resource.setrlimit(resource.RLIMIT_AS, (kibibytes << 10, kibibytes << 10))

    ended = subprocess.run(
        [host],
        preexec_fn=set_limits,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (ended.returncode, ended.stderr) == (0, ""), ended.stdout
    return ended.stdout


@pytest.fixture(scope="module")
def plain_host(tmp_path_factory):
    return build_host(tmp_path_factory.mktemp("host") / "plain", "-lpskh")


@pytest.fixture(scope="module")
def expected(plain_host):
    output = output_of(plain_host)
    largest, least, ser = map(float, output.split())
    assert (largest, least) == (32.5, 0.5)
    assert 0 < ser < 0.3
    return output


@pytest.mark.parametrize("order", [1, -1], ids=["before", "after"])
def test_a_host_may_link_a_blas_with_64_bit_integers(tmp_path, expected, order):
    if run("cc", f"-print-file-name={WIDE_BLAS}").strip() == WIDE_BLAS:
        pytest.skip(f"{WIDE_BLAS} is missing; on Debian, install libopenblas64-0-pthread")
    host = build_host(tmp_path / "host", *[f"-l:{WIDE_BLAS}", "-lpskh"][::order])
    assert WIDE_BLAS in run("readelf", "--dynamic", host)
    assert output_of(host) == expected


def test_no_call_needs_the_buffer_of_openblas(plain_host, expected):
    """That buffer alone is larger than this limit. Each thread of OpenBLAS's pool would ask for one too."""
    assert output_of(plain_host, kibibytes=120_000, OPENBLAS_NUM_THREADS="1") == expected
