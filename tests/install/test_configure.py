"""What CMake does on a system without CMocka."""

import pytest

from project import ROOT, run

# An empty result is how CMake's search is told that it has found nothing.
WITHOUT_CMOCKA = "-DPSKH_CMOCKA_LIBRARY=", "-DPSKH_BUILD_EXAMPLES=OFF", "-G", "Ninja", "-S", ROOT


def test_a_plain_build_leaves_out_the_tests_and_says_so(tmp_path):
    assert "Leaving out the tests, which need CMocka" in run("cmake", *WITHOUT_CMOCKA, "-B", tmp_path)
    commands = run("ninja", "-C", tmp_path, "-t", "commands", "all")
    assert "libpskh.so" in commands
    assert "test_core" not in commands


def test_asking_for_the_tests_fails(tmp_path):
    with pytest.raises(AssertionError, match="The tests need CMocka"):
        run("cmake", *WITHOUT_CMOCKA, "-B", tmp_path, "-DPSKH_BUILD_TESTS=ON")
