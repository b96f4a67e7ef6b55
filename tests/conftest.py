import shutil
import sys

import pytest

from project import BUILD, run


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """An installed libpskh, which has since been moved."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="session")
def installed(prefix):
    """The environment in which pkg-config, CMake and the loader find it."""
    libraries = next(prefix.rglob("libpskh.so")).parent
    return {
        "PKG_CONFIG_PATH": libraries / "pkgconfig",
        "LD_LIBRARY_PATH": libraries,
        "CMAKE_PREFIX_PATH": prefix,
    }


def pytest_runtest_setup(item):
    if item.get_closest_marker("julia") and not shutil.which("julia"):
        pytest.skip("julia is not on the PATH; ./dev test julia installs one")
    if item.get_closest_marker("posix") and sys.platform == "win32":
        pytest.skip("Windows lacks what it needs")
