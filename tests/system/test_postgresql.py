"""PostgreSQL as it is run: behind a pooler, as a standby, frozen, and set up wrongly."""

import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
import sqlalchemy as sa

from service.storage.database import Database
from tests.support import Site, case, install, new_database, token_of
from tests.system.cluster import OWNER, Cluster, free_port
from tests.system.server import Server, clean_environment, is_listening, wait_for
from tests.system.test_faults import assert_holds_exactly, save


def sql(url, *statements):
    with closing(Database(url)) as database, database.read() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def check(server):
    return server.api("POST", "/calculations/safety-factor", case(material="C45"))


@contextmanager
def pgbouncer(cluster, url):
    port, settings = free_port(), cluster.folder / "pgbouncer.ini"
    (cluster.folder / "users").write_text('"postgres" ""')
    settings.write_text(
        f"[databases]\n* = host=127.0.0.1 port={cluster.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1\n"
        f"listen_port = {port}\nunix_socket_dir =\nauth_type = trust\nauth_file = {cluster.folder}/users\n"
        "pool_mode = transaction\ndefault_pool_size = 3\n"
    )
    with subprocess.Popen([shutil.which("pgbouncer", path="/usr/sbin"), "--quiet", settings], user=OWNER) as process:
        try:
            wait_for(lambda: is_listening(port))
            yield sa.make_url(url).set(port=port).render_as_string()
        finally:
            process.kill()


def test_it_starts_and_serves_behind_pgbouncer_in_transaction_mode(cluster, tmp_path):
    with (
        new_database(tmp_path, server=cluster.url) as url,
        pgbouncer(cluster, url) as pooled,
        Server(pooled, env={"FATIGUE_ADMIN_TOKEN": token_of("admin")}) as server,
        ThreadPoolExecutor(8) as pool,
    ):
        assert set(pool.map(lambda _: check(server).status_code, range(160))) == {200}
        assert_holds_exactly(server, {reply.json()["id"]: "Shaft" for reply in pool.map(save, [server] * 24)})


def test_a_standby_is_read_from_but_is_not_ready_until_it_is_promoted():
    with Cluster() as cluster:
        install(cluster.url)
        cluster.restart_as_standby()
        with Server(cluster.url, wait=False) as server:
            server.wait(readiness=503)
            assert "read-only" in server.output
            assert server.api("GET", "/materials/C45").status_code == 200
            for reply in (server.request("GET", "/readyz"), check(server), save(server)):
                assert (reply.status_code, "read-only" in reply.json()["detail"]) == (503, True)
            sql(cluster.url, "SELECT pg_promote()")
            assert (server.request("GET", "/readyz").status_code, check(server).status_code) == (200, 200)
            assert_holds_exactly(server, {})


@contextmanager
def frozen(cluster):
    first = (cluster.folder / "data/postmaster.pid").read_text().split()[0]
    processes = [int(pid) for pid in (first, *Path(f"/proc/{first}/task/{first}/children").read_text().split())]
    try:
        for pid in processes:
            os.kill(pid, signal.SIGSTOP)
        yield
    finally:
        for pid in processes:
            os.kill(pid, signal.SIGCONT)


def test_a_frozen_server_gives_503_and_then_it_recovers():
    with Cluster() as cluster:
        install(cluster.url)
        with Server(cluster.url, workers=1) as server, ThreadPoolExecutor(8) as pool:
            saved = {reply.json()["id"]: "Shaft" for reply in pool.map(save, [server] * 16)}
            with frozen(cluster):
                asked = [pool.submit(server.request, "GET", "/readyz"), pool.submit(save, server)]
                assert server.request("GET", "/healthz").status_code == 200
                assert [one.result(40).status_code for one in asked] == [503, 503]
            assert_holds_exactly(server, saved | {save(server).json()["id"]: "Shaft"})


@pytest.mark.parametrize(
    ("encoding", "role", "advice"),
    [
        ("SQL_ASCII", "postgres", "ENCODING 'UTF8'"),
        ("LATIN1", "postgres", "ENCODING 'UTF8'"),
        ("UTF8", "guest", "GRANT USAGE, CREATE ON SCHEMA public TO guest;"),
    ],
)
def test_a_database_that_is_set_up_wrongly_gets_advice(cluster, encoding, role, advice):
    name = f"wrong_{encoding.lower()}"
    create = f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0"
    sql(cluster.url, create, "DROP ROLE IF EXISTS guest", "CREATE ROLE guest LOGIN")
    url = sa.make_url(cluster.url).set(database=name, username=role).render_as_string()
    env = clean_environment() | {"FATIGUE_DATABASE_URL": url}
    done = subprocess.run([sys.executable, "-m", "service", "migrate"], env=env, capture_output=True, text=True)
    assert (done.returncode, advice in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_a_role_that_may_only_read_is_not_ready_and_is_told_why(cluster, tmp_path):
    with new_database(tmp_path, server=cluster.url) as url:
        install(url)
        sql(url, "CREATE ROLE onlooker LOGIN IN ROLE pg_read_all_data")
        site = Site(sa.make_url(url).set(username="onlooker").render_as_string())
        assert site.app.test_client().get("/readyz").status_code == 503
        assert "lacks a right" in site.reader.post("/calculations/safety-factor", case(), 503)["detail"]
        site.database.close()
