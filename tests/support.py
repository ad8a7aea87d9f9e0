"""A service under test, on SQLite or, where FATIGUE_TEST_POSTGRESQL names a server, on PostgreSQL."""

import json
import os
import shutil
import uuid
from contextlib import contextmanager

import sqlalchemy as sa

from service.accounts import credentials, users
from service.accounts.writes import Writes
from service.app import create_app
from service.context import SETUP, Context
from service.settings import Settings
from service.storage.database import Database
from service.upkeep import installation

POSTGRESQL = os.environ.get("FATIGUE_TEST_POSTGRESQL")
USERS = {"reader": "reader", "engineer": "engineer", "engineer2": "engineer", "qa": "qa"}

STEEL = {"ultimate_strength": 600, "yield_strength": 450, "bending": {"endurance_limit": 200}}
REVERSED = {"bending": {"mean": 0, "amplitude": 100}}


def token_of(user):
    return f"test-token-of-{user}"


def case(**fields):
    """A case whose safety factor is 200 / 100 = 2 unless the fields change it. None removes a field."""
    return {
        key: value for key, value in ({"material": STEEL, "stresses": REVERSED} | fields).items() if value is not None
    }


def at(document, path):
    for key in path.split("."):
        document = document[int(key) if isinstance(document, list) else key]
    return document


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


@contextmanager
def new_database(folder, template=None, server=POSTGRESQL):
    """The URL of a database that is empty, or a copy of a template."""
    name = f"fatigue_test_{uuid.uuid4().hex}"
    if not server:
        if template:
            shutil.copy(sa.make_url(template).database, folder / name)
        yield f"sqlite:///{folder / name}"
        return
    admin = Database(server)
    with admin.read() as connection:
        connection.exec_driver_sql(
            f"CREATE DATABASE {name} TEMPLATE {sa.make_url(template).database if template else 'template0'}"
        )
    try:
        yield sa.make_url(server).set(database=name).render_as_string(hide_password=False)
    finally:
        with admin.read() as connection:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
        admin.close()


def install(url):
    """Migrate, seed, and add a user of each role."""
    database = Database(url)
    installation.prepare(database, token_of("admin"))
    for name, role in USERS.items():
        users.create(Context(database, SETUP), {"name": name, "role": role})
        with database.write() as connection:
            credentials.issue_token(Writes(connection, name), SETUP, "tests", secret=token_of(name))
    database.close()


def _never(constant):
    raise AssertionError(f"{constant} is not JSON")


class Caller:
    """Calls the API with a token, and insists on the status."""

    def __init__(self, app, token):
        self.app, self.token = app, token

    def request(self, method, path, body=None, headers=None, **options):
        headers = ({"Authorization": f"Bearer {self.token}"} if self.token else {}) | (headers or {})
        if body is not None:
            options |= {"data": json.dumps(body), "content_type": "application/json"}
        return self.app.test_client().open(f"/api/v1{path}", method=method, headers=headers, **options)

    def call(self, method, path, body=None, status=200, etag=None, headers=None, **options):
        headers = (headers or {}) | ({"If-Match": f'"{etag}"'} if etag else {})
        response = self.request(method, path, body, headers, **options)
        assert response.status_code == status, response.text[:2000]
        return json.loads(response.data, parse_constant=_never) if response.data else None

    def get(self, path, status=200, /, **query):
        return self.call("GET", path, status=status, query_string=query)

    def post(self, path, body=None, status=200, **options):
        return self.call("POST", path, body, status, **options)

    def patch(self, path, body, status=200, **options):
        return self.call("PATCH", path, body, status, **options)

    def calculate(self, request, kind="safety-factor"):
        return self.post(f"/calculations/{kind}", request)

    def refusal(self, request, kind="safety-factor"):
        """The messages of a 422, by field."""
        return {
            error["field"]: error["message"] for error in self.post(f"/calculations/{kind}", request, 422)["errors"]
        }

    def save(self, request=None, kind="safety-factor", title="Shaft", **labels):
        return self.post(
            "/analyses", {"title": title, "kind": kind, "input": request or case(material="C45"), **labels}, 201
        )


class Site:
    def __init__(self, url, **settings):
        self.url = url
        self.app = create_app(Settings(url, **settings))
        self.database = self.app.extensions["fatigue"].database
        self.anonymous = Caller(self.app, None)
        for name in ("admin", *USERS):
            setattr(self, name, Caller(self.app, token_of(name)))

    def sql(self, statement, **parameters):
        with self.database.write() as connection:
            result = connection.execute(sa.text(statement), parameters)
            return result.all() if result.returns_rows else None

    def drop_triggers(self):
        """What an intruder with the database's password would do first."""
        if self.database.is_sqlite:
            for (name,) in self.sql("SELECT name FROM sqlite_master WHERE type = 'trigger'"):
                self.sql(f"DROP TRIGGER {name}")
        else:
            self.sql("DROP FUNCTION refuse_change CASCADE")

    def approved(self, request=None, **labels):
        analysis = self.engineer.save(request, **labels)
        self.engineer.post(f"/analyses/{analysis['id']}/versions/1/submit")
        return self.qa.post(f"/analyses/{analysis['id']}/versions/1/approve")

    def entries(self, **filters):
        return self.qa.get("/audit", **filters)["items"]
