from pathlib import Path

import pytest

from tests.support import install, new_database
from tests.system.cluster import Cluster
from tests.system.server import Server


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker(pytest.mark.system)


@pytest.fixture(scope="session")
def cluster():
    with Cluster() as running:
        yield running


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    """A seeded database of each kind."""
    server = request.getfixturevalue("cluster").url if request.param == "postgresql" else None
    with new_database(tmp_path, server=server) as new:
        install(new)
        yield new


@pytest.fixture
def sqlite_url(tmp_path):
    with new_database(tmp_path, server=None) as new:
        install(new)
        yield new


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """One worker on SQLite, which a module's tests share."""
    with new_database(tmp_path_factory.mktemp("served"), server=None) as url:
        install(url)
        with Server(url, workers=1) as running:
            yield running
