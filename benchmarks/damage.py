"""A damage sum over a million points, against the counting alone of two libraries."""

import json
from functools import partial

import numpy as np
import rainflow
import requests
import typhoon

from benchmarks.harness import best_of, installed, report, snapshot
from service.calculations.kinds import KINDS
from tests.support import STEEL, token_of
from tests.system.server import Server

POINTS = 1_000_000
KIND = KINDS["damage"]
RANDOM = np.random.default_rng(1).normal(0, 80, POINTS)
_SIGNS, _RAMP = np.resize([1.0, -1.0], POINTS), np.linspace(0, 1, POINTS)
HISTORIES = {
    "random": RANDOM,
    "in whole MPa": RANDOM.round(),
    "a growing wave": 300 * _SIGNS * _RAMP,
    "a dying wave": 300 * _SIGNS * _RAMP[::-1],
    "one that dies and grows again": 300 * _SIGNS * np.abs(2 * _RAMP - 1),
    "a constant one after a shock": np.concatenate([[-400, 400], 250 * _SIGNS[3:], [-400]]),
    "beats": 300 * _SIGNS * np.sin(200 * np.pi * _RAMP),
    "a smooth sine": 300 * np.sin(200 * np.pi * _RAMP),
    "a flat line": 0 * _RAMP,
}


def by_library(history):
    return list(rainflow.extract_cycles(history))


def whole(data, history):
    return KIND.calculate(KIND.load({"material": STEEL, "history": history}), data)


if __name__ == "__main__":
    with installed() as url:
        data, history = snapshot(url, {"material": STEEL}), RANDOM.tolist()
        times = best_of(
            9, peer=partial(typhoon.rainflow, RANDOM.astype(np.float32)), ours=partial(whole, data, history)
        )
        detail = f"{times['ours']:.3f} s, with {len(whole(data, history)['assumptions'])} assumptions"
        report("The whole calculation, over typhoon's counting", times["ours"] / times["peer"], detail, most=1)

        body = json.dumps({"material": STEEL, "history": history}).encode()
        headers = {"Authorization": f"Bearer {token_of('reader')}", "Content-Type": "application/json"}
        with Server(url, workers=1) as server:

            def posted():
                requests.post(f"{server.address}/api/v1/calculations/damage", body, headers=headers).raise_for_status()

            times = best_of(7, library=partial(by_library, history), ours=posted)
        report(
            "Over HTTP, over the library's counting",
            times["ours"] / times["library"],
            f"{times['ours']:.3f} s",
            most=0.6,
        )

        for name, points in HISTORIES.items():
            history = points.tolist()
            times = best_of(3, library=partial(by_library, history), ours=partial(whole, data, history))
            report(
                f"In process, {name}, over the library's",
                times["ours"] / times["library"],
                f"{times['ours']:.3f} s",
                most=1.5,
            )
