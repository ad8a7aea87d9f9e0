import re
import shutil
from pathlib import Path

import pytest

from tests.support import install, new_database
from tests.system.cluster import Cluster
from tests.system.server import Server
from tests.system.visitor import Visitor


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


@pytest.fixture
def visit(tmp_path):
    """Opens a browser by a password link: the one printed at the first start, unless another is given."""
    from playwright.sync_api import sync_playwright

    errors, chromium = [], shutil.which("chromium")
    assert chromium, "Chromium is not installed"
    with Server(f"sqlite:///{tmp_path}/fatigue.sqlite3") as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)

        def visitor(link=None):
            return Visitor(browser, link or re.search(r"http\S+welcome\S+", server.output)[0], errors)

        visitor.server = server
        yield visitor
    assert [
        error for error in errors if not re.search("status of (409|422)", str(error))
    ] == []  # a form that asks for more
