import pytest
from hypothesis import HealthCheck, settings

from tests.support import Site, install, new_database

settings.register_profile(
    "seeded", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    with new_database(tmp_path_factory.mktemp("template")) as url:
        install(url)
        yield url


@pytest.fixture
def empty_url(tmp_path):
    with new_database(tmp_path) as url:
        yield url


@pytest.fixture
def site(template, tmp_path):
    """A service of the test's own."""
    with new_database(tmp_path, template) as url:
        yield (own := Site(url))
        own.database.close()


@pytest.fixture(scope="session")
def api(template, tmp_path_factory):
    """A reader on a service that tests share, and so must not change."""
    with new_database(tmp_path_factory.mktemp("shared"), template) as url:
        yield (shared := Site(url)).reader
        shared.database.close()
