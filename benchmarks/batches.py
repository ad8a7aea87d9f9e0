"""A million Goodman checks with yield: in process, as JSON columns, and as CSV."""

import http.client
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np
import orjson
from urllib3 import encode_multipart_formdata

from benchmarks.harness import best_of, installed, report, snapshot
from service.calculations import batch
from service.mechanics.arrays import Value
from service.values.documents import Document, encode
from tests.support import STEEL, token_of
from tests.system.server import Server, memory

MILLION = 1_000_000
UNSAID = {"material": STEEL}
"""Leaves five things to be assumed: the surface, the size, turning, the fibre and survival."""
CASE = UNSAID | {
    "factors": {"surface": 1, "size": 1, "reliability": 1},
    "rotating": False,
    "options": {"both_fibres": False},
}
"""The same part, fully described."""


def loads(rows: int) -> dict[str, Value]:
    random = np.random.default_rng(1)
    mean, amplitude = random.uniform(-100, 300, rows).round(2), random.uniform(1, 200, rows).round(2)
    return {"stresses.bending.mean": mean, "stresses.bending.amplitude": amplitude}


def in_process(url: str) -> None:
    columns = loads(MILLION)
    mean, amplitude = columns.values()

    def bare() -> Value:
        return np.minimum(1 / (amplitude / 200 + np.maximum(mean, 0) / 600), 450 / (np.abs(mean) + amplitude))

    data = snapshot(url, UNSAID)

    def ours(case: Document = CASE) -> Value:
        return batch.calculate(batch.Batch(MILLION, batch.CHECK.load(case, columns), data, columns, [])).safety_factor

    np.testing.assert_allclose(ours(), bare(), rtol=1e-12)
    times = best_of(15, bare=bare, ours=ours, unsaid=lambda: ours(UNSAID))
    report("In process, over bare numpy", times["ours"] / times["bare"], f"{times['ours'] * 1000:.0f} ms", most=4)
    report(
        "With five assumptions, over fully described",
        times["unsaid"] / times["ours"],
        f"{times['unsaid'] * 1000:.0f} ms",
    )
    if not find_spec("pylife"):
        print("pyLife is not installed, so it was not compared: make .venv/.benchmark")
        return
    from pylife.strength.meanstress import fkm_goodman

    theirs = best_of(1, pylife=lambda: fkm_goodman(amplitude, mean, 1 / 3, 1 / 9, -1))["pylife"]
    report("pyLife's fkm_goodman, over ours", theirs / times["ours"], f"{theirs:.1f} s", least=100)


def sender(server: Server, rows: int, as_csv: bool, case: Document = CASE) -> tuple[bytes, Callable[[], bytes]]:
    columns = loads(rows)
    body, media_type = encode({"case": case, "columns": columns}), "application/json"
    if as_csv:
        lines = (
            f"{mean},{amplitude}" for mean, amplitude in zip(*(one.tolist() for one in columns.values()), strict=True)
        )
        table = "\n".join(["Bending mean [MPa],Bending amplitude [MPa]", *lines])
        body, media_type = encode_multipart_formdata({"case": encode(case), "file": ("loads.csv", table)})

    def send() -> bytes:
        connection = http.client.HTTPConnection(server.address.removeprefix("http://"), timeout=120)
        headers = {"Authorization": f"Bearer {token_of('reader')}", "Content-Type": media_type}
        connection.request("POST", "/api/v1/batches/safety-factor", body, headers)
        response = connection.getresponse()
        content = response.read()
        connection.close()
        assert response.status == 200, content[:500]
        return content

    return body, send


def over_http(url: str) -> None:
    with Server(url, workers=1) as server:
        (body, as_json), (_, as_csv) = sender(server, MILLION, False), sender(server, MILLION, True)
        reply = orjson.loads(as_json())
        reply["columns"] = {
            name: np.array(cells) if name.endswith("factor") else cells for name, cells in reply["columns"].items()
        }
        unsaid = sender(server, MILLION, False, UNSAID)[1]
        times = best_of(7, floor=lambda: (orjson.loads(body), encode(reply)), json=as_json, csv=as_csv, unsaid=unsaid)
    report("JSON over HTTP, over orjson alone", times["json"] / times["floor"], f"{times['json']:.2f} s", most=2.5)
    report(
        "JSON with five assumptions, over fully described", times["unsaid"] / times["json"], f"{times['unsaid']:.2f} s"
    )
    report("CSV in and out, over JSON", times["csv"] / times["json"], f"{times['csv']:.2f} s", most=4)


def growth(url: str) -> None:
    for name in ("JSON", "CSV"):
        with Server(url, workers=1) as small, Server(url, workers=1) as large:
            for server in (small, large):
                sender(server, 10, name == "CSV")[1]()
            idle = [memory(server.workers()[0]) for server in (small, large)]
            sends = sender(small, MILLION // 10, name == "CSV")[1], sender(large, MILLION, name == "CSV")[1]
            seconds = list(best_of(9, small=sends[0], large=sends[1]).values())
            peak = memory(large.workers()[0])
            added = memory(small.workers()[0]) - idle[0], peak - idle[1]
        report(
            f"{name}, time at ten times the rows",
            seconds[1] / seconds[0],
            f"{seconds[0]:.3f} to {seconds[1]:.2f} s",
            most=12,
        )
        report(
            f"{name}, memory at ten times the rows",
            added[1] / added[0],
            f"{added[0]:.0f} to {added[1]:.0f} MB added",
            most=12,
        )
        report(f"{name}, the worker's peak in MB", peak, "at a million rows", most=1024)


if __name__ == "__main__":
    with installed() as database_url:
        in_process(database_url)
        over_http(database_url)
        growth(database_url)
