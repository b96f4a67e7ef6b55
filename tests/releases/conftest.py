import pytest

from releases import builds, stored


@pytest.fixture(scope="session", params=builds.COMMITS)
def release(request):
    """An earlier release, built from git. Only slow tests take it."""
    return builds.build(request.param)


@pytest.fixture(params=stored.folders(), ids=lambda folder: folder.name)
def samples(request):
    """The folder of a release's names and sample files."""
    return request.param
