"""Real gunicorn and real databases, killed, stopped, locked and filled."""

import json
import re
import resource
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import requests

from service.storage.database import Database
from tests.support import Site, case, install, new_database, token_of
from tests.system.cluster import Cluster
from tests.system.server import Server, wait_for
from tests.web.browser import PASSWORD


def save(server, title="Shaft"):
    return server.api("POST", "/analyses", {"title": title, "kind": "safety-factor", "input": case(material="C45")})


def assert_holds_exactly(server, saved):
    """The analyses, by id and title, and a record that verifies."""
    assert {one["id"]: one["title"] for one in server.api("GET", "/analyses?limit=500").json()["items"]} == saved
    assert server.api("POST", "/audit/verify").json()["intact"]


def test_sigkill_under_eight_writers_loses_no_acknowledged_save(url):
    acknowledged = {}

    def write(writer):
        with suppress(requests.RequestException):
            for number in range(500):
                saved = save(server, f"{writer}-{number}").json()
                acknowledged[saved["id"]] = saved["title"], saved["audit"]["hash"]

    for target in (40, 80, 120):
        with Server(url) as server, ThreadPoolExecutor(8) as pool:
            writers = [pool.submit(write, f"{target}-{writer}") for writer in range(8)]
            wait_for(lambda target=target: len(acknowledged) >= target)
            server.kill()
            assert [writer.result() for writer in writers] == [None] * 8
    with Server(url) as server:
        for number, expected in acknowledged.items():
            found = server.api("GET", f"/analyses/{number}").json()
            assert (found["title"], found["audit"]["hash"]) == expected
        assert server.api("POST", "/audit/verify").json()["intact"]


def test_while_postgresql_is_away_requests_get_503_and_then_it_recovers():
    with Cluster() as cluster:
        install(cluster.url)
        with Server(cluster.url) as server, ThreadPoolExecutor(8) as pool:
            saved = {response.json()["id"]: "Shaft" for response in pool.map(lambda _: save(server), range(16))}
            cluster.crash()
            for response in (save(server), server.api("GET", "/materials/C45"), server.request("GET", "/readyz")):
                assert (response.status_code, response.headers["Retry-After"]) == (503, "5")
            assert server.request("GET", "/", cookies={"fatigue_session": "x"}).status_code == 503
            assert server.request("GET", "/healthz").status_code == 200
            cluster.start()
            saved |= {response.json()["id"]: "Shaft" for response in pool.map(lambda _: save(server), range(16))}
            assert server.request("GET", "/readyz").status_code == 200
            assert_holds_exactly(server, saved)


def test_a_server_that_never_answers_gives_503_rather_than_a_hang():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        Site(f"postgresql://nobody@127.0.0.1:{silent.getsockname()[1]}/none").reader.get("/materials", 503)


def test_a_locked_database_gives_a_clear_error_and_still_reads(url):
    with Server(url) as server, closing(Database(url)) as other:
        with other.write():
            assert server.api("GET", "/materials/C45").status_code == 200
            refused = save(server, "Refused")
        assert (refused.status_code, "locked" in refused.json()["detail"]) == (503, True)
        assert_holds_exactly(server, {save(server).json()["id"]: "Shaft"})


def test_a_full_disk_gives_a_clear_error_and_no_half_written_record(sqlite_url):
    def limit_file_size(size):
        resource.prlimit(server.workers()[0], resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with Server(sqlite_url, workers=1) as server:
        limit_file_size(700_000)
        responses = [save(server, str(number)) for number in range(30)]
        assert (responses[0].status_code, responses[-1].status_code) == (201, 503)
        assert "disk is full" in responses[-1].json()["detail"]
        limit_file_size(resource.RLIM_INFINITY)
        responses.append(save(server))
        assert_holds_exactly(
            server, {one.json()["id"]: one.json()["title"] for one in responses if one.status_code == 201}
        )


def test_postgresqls_disk_full_error_leaves_no_half_written_record(cluster, tmp_path):
    with new_database(tmp_path, server=cluster.url) as url:
        install(url)
        site = Site(url)
        site.sql("CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'")
        site.sql("CREATE TRIGGER full_disk BEFORE INSERT ON search_words EXECUTE FUNCTION full_disk()")
        with Server(url) as server:
            assert "disk is full" in save(server).json()["detail"]
            site.sql("DROP TRIGGER full_disk ON search_words")  # or verifying finds it planted
            assert_holds_exactly(server, {})
        site.database.close()


def test_sigterm_lets_a_running_request_finish(url):
    body, begun = json.dumps({"title": "Late", "kind": "safety-factor", "input": case()}).encode(), threading.Event()

    def slowly():
        yield body[:10]
        begun.set()
        wait_for(lambda: "Handling signal: term" in server.log)
        time.sleep(1)
        yield body[10:]

    with Server(url) as server, ThreadPoolExecutor(1) as pool:
        running = pool.submit(
            server.api, "POST", "/analyses", data=slowly(), headers={"Content-Type": "application/json"}
        )
        begun.wait()
        time.sleep(1)
        server.process.terminate()
        assert (running.result().status_code, server.process.wait(70)) == (201, 0)
    with Server(url) as server:
        assert_holds_exactly(server, {1: "Late"})


def test_two_instances_start_together_share_sessions_and_keep_one_chain(cluster, tmp_path):
    env = {"FATIGUE_ADMIN_TOKEN": token_of("admin")}
    with (
        new_database(tmp_path, server=cluster.url) as url,
        Server(url, env=env, wait=False) as one,
        Server(url, env=env, wait=False) as other,
    ):
        one.wait()
        other.wait()
        assert sorted("Try it" in server.output for server in (one, other)) == [False, True]
        assert len(one.api("GET", "/audit?action=material.create&limit=500").json()["items"]) == 304
        with requests.Session() as session:
            link = re.search(r"/welcome\S+", one.output + other.output)[0]
            csrf = re.search(r'name="csrf" value="(\w+)"', session.get(one.address + link).text)[1]
            session.post(other.address + link, data={"csrf": csrf, "password": PASSWORD, "again": PASSWORD})
            assert [session.get(f"{server.address}/users").url.endswith("/users") for server in (one, other)] == [
                True,
                True,
            ]
        with ThreadPoolExecutor(8) as pool:
            saved = {reply.json()["id"]: "Shaft" for reply in pool.map(save, [one, other] * 30)}
        assert len(saved) == 60
        assert_holds_exactly(other, saved)


def test_it_will_not_start_on_a_newer_database(url):
    site = Site(url)
    site.sql("UPDATE alembic_version SET version_num = '9999'")
    site.database.close()
    with Server(url, wait=False) as server:
        assert server.process.wait(60) == 1
        assert ("newer than this software" in server.log, "Traceback" in server.log) == (True, False)


def test_logs_are_json_with_a_request_id_and_no_secret(sqlite_url):
    with Server(sqlite_url) as server:
        link = re.search(r"/welcome\S+", server.output)[0]
        server.request("GET", link)
        assert server.api("GET", "/me", headers={"X-Request-ID": "trace-7"}).headers["X-Request-ID"] == "trace-7"
        lines = [json.loads(line) for line in server.log.splitlines()]
        (traced,) = [line for line in lines if line.get("request_id") == "trace-7"]
        assert (traced["user"], traced["status"], traced["path"]) == ("admin", 200, "/api/v1/me")
        assert not any(secret in server.log for secret in (link[-20:], token_of("admin")))


def test_metrics_add_up_across_workers_and_a_revoked_token_stops_in_all(sqlite_url):
    with Server(sqlite_url, workers=3) as server, ThreadPoolExecutor(12) as pool:
        wait_for(lambda: len(server.workers()) == 3)

        def statuses():
            return set(pool.map(lambda _: server.api("GET", "/me", user="reader").status_code, range(150)))

        assert statuses() == {200}
        server.api("DELETE", "/users/reader/tokens/2")
        assert statuses() == {401}
        for _ in range(6):
            assert (
                'fatigue_http_requests_total{method="GET",route="/api/v1/me",status="200"} 150.0'
                in server.request("GET", "/metrics").text
            )
        assert server.request("GET", "/metrics", user="reader").status_code == 401
