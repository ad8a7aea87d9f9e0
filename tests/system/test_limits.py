"""Generated requests, and the largest allowed ones under a cap on memory."""

import json
import resource
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from service.calculations.kinds import KINDS
from service.storage.database import Database
from service.upkeep import verification
from tests.support import case, token_of
from tests.system.server import Server, memory
from tests.tables.bulky import repeating, workbook_of

MEMORY_CAP = 2 * 1024**3


def capped(server):
    resource.prlimit(server.workers()[0], resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))


def status_in_its_turn(server, path, request):
    """On a slow machine the request ahead outlasts the wait. A 503 for want of memory is not sent again."""
    reply = server.api("POST", path, **request)
    if reply.status_code == 503 and "busy with other large requests" in reply.text:
        reply = server.api("POST", path, **request)
    return reply.status_code


def test_schemathesis_finds_no_500_and_no_reply_outside_its_schema(url, tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with Server(url) as server:
        server.api("POST", "/analyses", {"title": "Shaft", "kind": "safety-factor", "input": case(material="C45")})
        run = subprocess.run(
            [
                Path(sys.executable).with_name("schemathesis"), "run", f"{server.address}/api/openapi.json",
                "--header", f"Authorization: Bearer {token_of('admin')}", "--checks", checks, "--seed", "743",
                "--max-examples", "10", "--phases", "examples,fuzzing", "--suppress-health-check", "all",
                "--exclude-operation-id", "revoke_token", "--exclude-operation-id", "expire_token",  # our own token
            ],
            cwd=tmp_path, capture_output=True, text=True,
        )  # fmt: skip
        assert run.returncode == 0, run.stdout[-8000:]
    with closing(Database(url)) as database:  # not by route, as the run may have changed any user's role
        assert verification.check(database)["intact"]


def test_the_largest_requests_fit_under_a_memory_cap(sqlite_url):
    random = {"distribution": "rayleigh", "scale": 30}
    columns = {f"stresses.bending.{term}": [12.25] * 2_000_000 for term in ("mean", "amplitude")}
    table = b"Case,Bending mean,Bending amplitude\n" + b"Start-up,12.25,12.25\n" * 2_000_000
    rod = case(stresses=None, loads={"axial": {"max": 900, "min": 0}}, section={"shape": "round"})
    requests = [
        (200, "/batches/safety-factor", {"body": {"case": case(), "columns": columns}}),
        (200, "/batches/safety-factor", {"data": {"case": json.dumps(case())}, "files": {"file": table}}),
        (
            200,
            "/calculations/probability",
            {
                "body": {
                    "material": "C45",
                    "amplitudes": dict.fromkeys(("x", "y", "z", "xy", "yz", "zx"), random),
                    "samples": 2_000_000,
                }
            },
        ),
        (
            200,
            "/calculations/damage",
            {"body": {"material": "C45", "history": [n % 977 * (-1) ** n / 4 for n in range(2_000_000)]}},
        ),
        (200, "/diagrams/nomogram", {"body": rod | {"segments": 5000}, "headers": {"Accept": "image/png"}}),
        (200, "/materials/import?dry_run=true", {"data": "Name,Rm\n" + "".join(f"G{n},600\n" for n in range(50_000))}),
        (
            413,
            "/batches/safety-factor",
            {"data": b"[" + b"[]," * 60_000_000 + b"[]]", "headers": {"Content-Type": "application/json"}},
        ),
        (413, "/materials/import", {"data": b"Name,Rm\n" + b"\n" * 40_000_000}),
        (413, "/materials/import", {"data": b"Name,Rm" + b"," * 40_000_000}),
    ]
    with Server(sqlite_url, workers=1) as server, ThreadPoolExecutor(2) as pool:
        capped(server)
        statuses = pool.map(lambda request: status_in_its_turn(server, *request[1:]), requests)
        assert list(statuses) == [status for status, *_ in requests], server.log[-3000:]
        assert len(server.workers()) == 1


def test_small_requests_for_much_work_fit_under_the_cap_eight_at_a_time(sqlite_url):
    history = [n % 977 * (-1) ** n / 4.1 for n in range(1_000_000)]
    ranking = KINDS["material-selection"].example | {"filters": {}, "limit": 50_000}
    random = {name: {"distribution": "rayleigh", "scale": 30} for name in ("x", "y", "z", "xy", "yz", "zx")}
    sparse = workbook_of('<c r="A1" t="s"><v>0</v></c>', '<c r="KN10000"><v>1</v></c>')
    works = [
        ("POST", "/materials/import", {"data": repeating(32_000, 150_000)}, 413),
        ("POST", "/materials/import", {"data": sparse}, 422),
        ("POST", "/calculations/probability", {"body": {"material": "C45", "amplitudes": random, "samples": 2e6}}, 200),
        ("POST", "/analyses/1/versions/1/replay", {}, 200),
        ("GET", "/analyses/1", {}, 200),
        ("GET", "/analyses/2/versions/1/report.pdf", {}, 200),
    ]
    with Server(sqlite_url, workers=1) as server, ThreadPoolExecutor(8) as pool:
        server.api("POST", "/materials/import", data="Name,Rm,Re\n" + "".join(f"G{n},600,400\n" for n in range(8000)))
        for kind, request in (("damage", {"material": "C45", "history": history}), ("material-selection", ranking)):
            assert (
                server.api("POST", "/analyses", {"title": "Large", "kind": kind, "input": request}).status_code == 201
            )
        capped(server)
        for method, path, options, status in works:
            replies = [pool.submit(server.api, method, path, **options) for _ in range(8)]
            statuses = {reply.result().status_code for reply in replies}
            assert statuses - {503} == {status}, (path, server.log[-3000:])
            assert not any("out of memory" in reply.result().text for reply in replies if not reply.result().ok)
        assert len(server.workers()) == 1
        assert memory(server.workers()[0]) < 1200


def test_json_that_the_fast_parser_has_no_room_for_is_still_read(sqlite_url):
    body = json.dumps({"case": case(), "columns": {"stresses.bending.amplitude": [100]}}).ljust(190 * 2**20)
    with Server(sqlite_url, workers=1) as server:
        capped(server)
        reply = server.api("POST", "/batches/safety-factor", data=body, headers={"Content-Type": "application/json"})
        assert reply.json()["worst"]["safety_factor"] == 2
