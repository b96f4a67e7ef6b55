import pytest

from releases import stored


@pytest.fixture(params=stored.folders(), ids=lambda folder: folder.name)
def samples(request):
    """The folder of a release's sample files."""
    return request.param
