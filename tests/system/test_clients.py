"""Clients that stall, crawl or never read, against the real server."""

import json
import os
import re
import select
import shutil
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from urllib.parse import urlsplit

from tests.support import case, token_of
from tests.system.server import Server, wait_for

TOKEN = f"Authorization: Bearer {token_of('admin')}\r\n"
SIGN_IN = "POST /sign-in HTTP/1.1\r\nHost: t\r\nContent-Type: application/x-www-form-urlencoded\r\n"
BATCH = f"POST /api/v1/batches/safety-factor HTTP/1.1\r\nHost: t\r\n{TOKEN}Content-Type: application/json\r\n"
STALLS = (
    "",
    "GET /healthz HTTP/1.1\r\nHo",
    f"{SIGN_IN}Content-Length: 100\r\n\r\nname=",
    f"{SIGN_IN}Transfer-Encoding: chunked\r\n\r\n9\r\nname=",
    f"{BATCH}Content-Length: 50000000\r\n\r\n{{",
    "POST /api/v1/analyses HTTP/1.1\r\nHost: t\r\nContent-Length: 100\r\n\r\n{",
)


def batch_of(rows):
    return {"case": case(), "columns": {"stresses.bending.amplitude": [12.25] * rows}}


def connect(server, text=""):
    address = urlsplit(server.address)
    connection = socket.create_connection((address.hostname, address.port), timeout=60)
    connection.sendall(text.encode())
    return connection


def rest_of(connection):
    with connection.makefile("rb") as reply:
        return reply.read()


def is_waiting(connection):
    """Whether the server has neither answered nor hung up."""
    return not select.select([connection], [], [], 0)[0]


def test_others_are_served_beside_stalled_clients_who_are_then_dropped_while_a_slow_one_arrives(server):
    body = json.dumps(batch_of(300_000)).encode()

    def crawl():
        with connect(server, f"{BATCH}Content-Length: {len(body)}\r\nConnection: close\r\n\r\n") as connection:
            for at in range(5):
                connection.sendall(body[at : at + 1])
                time.sleep(5)
            connection.sendall(body[5:])
            return rest_of(connection)

    with ExitStack() as stack, ThreadPoolExecutor(1) as pool:
        stalled = [stack.enter_context(connect(server, text)) for text in STALLS * 8]
        slow = pool.submit(crawl)
        time.sleep(1)
        assert server.request("GET", "/healthz").status_code == 200
        assert server.api("POST", "/batches/safety-factor", batch_of(300_000)).status_code == 200
        assert all(map(is_waiting, stalled[:5]))
        statuses = [rest_of(connection)[9:12] for connection in stalled]
        assert statuses == [b"", b"", b"408", b"408", b"408", b"401"] * 8
        assert slow.result()[9:12] == b"200"
    assert "Traceback" not in server.log


def test_more_dripping_clients_than_threads_give_way(server):
    opening = f"{SIGN_IN}Content-Length: 99999\r\n\r\n" + "x" * 60_000  # which must buy no time
    with ExitStack() as stack, ThreadPoolExecutor(1) as pool:
        dripping = [stack.enter_context(connect(server, opening)) for _ in range(150)]
        time.sleep(1)
        served = pool.submit(server.request, "GET", "/healthz")
        for _ in range(30):
            for connection in filter(is_waiting, dripping):
                connection.sendall(b"x")
            if wait([served], 1).done:
                break
        assert served.done()


def test_a_client_that_never_reads_its_large_reply_keeps_nobody_from_the_gate(server):
    body = json.dumps(batch_of(500_000))
    with connect(server, f"{BATCH}Content-Length: {len(body)}\r\nConnection: close\r\n\r\n{body}") as deaf:
        wait_for(lambda: not is_waiting(deaf))
        assert server.api("POST", "/batches/safety-factor", batch_of(300_000)).status_code == 200
        assert len(json.loads(rest_of(deaf).partition(b"\r\n\r\n")[2])["columns"]["verdict"]) == 500_000


def test_a_reply_that_is_taken_slowly_arrives_whole(server):
    body = json.dumps(batch_of(200_000))
    with connect(server, f"{BATCH}Content-Length: {len(body)}\r\nConnection: close\r\n\r\n{body}") as slow:
        start = b""
        for _ in range(24):
            start += slow.recv(10_000)
            time.sleep(1)
        assert len(json.loads((start + rest_of(slow)).partition(b"\r\n\r\n")[2])["columns"]["verdict"]) == 200_000


def test_a_connection_is_kept_while_idle_but_not_past_a_body_that_was_not_read(server):
    with connect(server, "GET /healthz HTTP/1.1\r\nHost: t\r\n\r\n") as connection:
        time.sleep(5)
        assert b"Connection: keep-alive" in connection.recv(9999)
        connection.sendall(
            b"POST /api/v1/analyses HTTP/1.1\r\nHost: t\r\nContent-Length: 300000\r\n\r\n" + b" " * 300_000
        )
        assert re.match(rb"HTTP/1.1 401.*Connection: close", rest_of(connection), re.S)


SLOW_BOOT = """
import runpy, time
from gunicorn.workers.base import Worker
init_signals = Worker.init_signals
Worker.init_signals = lambda self: (time.sleep(2), init_signals(self))
runpy.run_module("service", run_name="__main__")
"""


def test_sigterm_reaches_a_worker_that_is_still_booting(sqlite_url):
    command = [sys.executable, "-c", SLOW_BOOT, "serve", "--port", "0"]
    with Server(sqlite_url, command=command, wait=False) as booting:
        wait_for(booting.workers)
        booting.process.terminate()
        assert booting.process.wait(30) == 0


def test_idle_connections_do_not_hold_up_a_stop(sqlite_url):
    with Server(sqlite_url) as own, connect(own), connect(own, "GET /healthz HTTP/1.1\r\nHost: t\r\n\r\n") as used:
        used.recv(9999)
        own.process.terminate()
        assert own.process.wait(15) == 0


def test_metrics_go_on_after_their_folder_is_removed(sqlite_url, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    counted = 'fatigue_http_requests_total{method="GET",route="/api/v1/me",status="200"} 3.0'
    with Server(sqlite_url, workers=1, env={"TMPDIR": str(temporary)}) as own:
        for is_new_worker in (False, True):
            shutil.rmtree(*temporary.glob("fatigue-metrics-*"))
            if is_new_worker:
                os.kill(own.workers()[0], signal.SIGKILL)
            time.sleep(1.5)
            assert [own.api("GET", "/me").status_code for _ in range(3)] == [200] * 3
            assert counted in own.request("GET", "/metrics").text
