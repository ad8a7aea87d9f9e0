"""Request rates with two workers, over a bare Flask JSON echo. Needs wrk. Loopback only, and bounded in time."""

import re
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.batches import MILLION, sender
from benchmarks.harness import baseline_server, installed, report
from service.calculations.kinds import EXAMPLES
from service.values.documents import from_text, to_text
from tests.support import token_of
from tests.system.cluster import Cluster
from tests.system.server import Server

_SHAFT, _EXAMPLE_3_3 = (EXAMPLES[name].request for name in ("shaft", "chapter-3-3"))
STATED = to_text(_SHAFT | {"rotating": False, "options": {"notch_on_mean": True, "lower_for_size": True}})
AS_IT_STANDS = to_text(_EXAMPLE_3_3)
TARGETS = {"look-up": 0.45, "stated check": 0.15, "open check": 0.08}
LOOK_UP, CHECK = "/api/v1/materials/42CrMo4", "/api/v1/calculations/safety-factor"


def load(url: str, body: str | None = None, seconds: int = 1, connections: int = 16) -> tuple[float, str]:
    """Requests a second, and the 99th percentile. Any failed request is an error."""
    script = f'wrk.headers["Authorization"] = "Bearer {token_of("reader")}"\n'
    if body:
        script += f'wrk.method = "POST"\nwrk.body = [[{body}]]\nwrk.headers["Content-Type"] = "application/json"\n'
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "request.lua")).write_text(script)
        command = [
            "wrk",
            "-t1",
            f"-c{connections}",
            f"-d{seconds}s",
            "--timeout=30s",
            "--latency",
            "-s",
            str(file),
            url,
        ]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Non-2xx" not in output and "Socket errors" not in output, output
    return float(re.findall(r"Requests/sec:\s+(\S+)", output)[0]), re.findall(r"99%\s+(\S+)", output)[0]


def beside_batches(name: str, server: Server) -> None:
    send, batches = sender(server, MILLION, False)[1], 0
    with ThreadPoolExecutor(1) as pool:
        look_ups = pool.submit(load, server.address + LOOK_UP, None, 8, 4)
        while not look_ups.done():
            batches += bool(send())
    rate, percentile = look_ups.result()
    print(f"ok   Look-ups beside {batches} batches, {name}: none failed; {rate:.0f}/s, 99 % within {percentile}")


def main() -> None:
    with (
        Cluster() as cluster,
        installed(None) as sqlite_url,
        installed(cluster.url) as postgresql_url,
        baseline_server() as echo,
        Server(sqlite_url) as sqlite,
        Server(postgresql_url) as postgresql,
    ):
        assumed = sqlite.request("POST", CHECK, json=from_text(STATED)).json()["assumptions"]
        assert not assumed, assumed
        requests = dict(zip(TARGETS, ((LOOK_UP, None), (CHECK, STATED), (CHECK, AS_IT_STANDS)), strict=True))
        works: dict[str, tuple[str, str | None]] = {"echo": (echo.address + "/echo", STATED)}
        for name, (path, body) in requests.items():
            works[name] = sqlite.address + path, body
            works[f"{name} on PostgreSQL"] = postgresql.address + path, body
        # Many short turns, as a shared machine's speed changes from second to second.
        rounds = [{name: load(*work)[0] for name, work in works.items()} for _ in range(20)]
        rate = {name: statistics.mean(one[name] for one in rounds) for name in works}
        print(
            f"The echo ran at {min(one['echo'] for one in rounds):.0f} to {max(one['echo'] for one in rounds):.0f}/s."
        )
        for name, least in TARGETS.items():
            other = rate[f"{name} on PostgreSQL"]
            report(
                f"A {name} on SQLite, over the echo",
                rate[name] / rate["echo"],
                f"{rate[name]:.0f}/s, {rate['echo']:.0f}/s",
                least=least,
            )
            report(f"A {name} on PostgreSQL, over SQLite", other / rate[name], f"{other:.0f}/s", least=0.6)
        beside_batches("SQLite", sqlite)
        beside_batches("PostgreSQL", postgresql)


if __name__ == "__main__":
    main()
