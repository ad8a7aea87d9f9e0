"""How often the lower bound of a fitted limit holds, in simulated staircases. It claims 95 %."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from service.calculations.kinds import KINDS
from service.errors import Invalid
from service.mechanics.fitting import deviate

MEDIAN, DEVIATION, RUNS = 300, 15, 300
FIT = KINDS["sn-fit"]


def staircase(chance: np.random.Generator, count: int, step: float) -> Iterator[dict]:
    level = MEDIAN + step * chance.uniform(-0.5, 0.5)
    for strength in chance.normal(MEDIAN, DEVIATION, count):
        ran_out = bool(strength > level)
        yield {"amplitude": level, "cycles": 1e7 if ran_out else 1e6 * (MEDIAN / level) ** 10, "runout": ran_out}
        level += step if ran_out else -step


def lower_bounds(method: str, count: int, step: float) -> Iterator[float]:
    chance = np.random.default_rng(1)
    for _ in range(RUNS):
        with suppress(Invalid):
            request = {"method": method, "tests": list(staircase(chance, count, step))}
            limit = FIT.calculate(FIT.load(request), {})["limit"]
            if limit and limit["lower"]:
                yield limit["lower"]


if __name__ == "__main__":
    quantile = MEDIAN - deviate(90) * DEVIATION
    for method, count, steps in product(("staircase", "zones"), (15, 30), (0.5, 1, 1.5)):
        bounds = np.array(list(lower_bounds(method, count, steps * DEVIATION)))
        held = np.mean(bounds <= quantile)
        print(f"{method}, {count} tests, steps of {steps} σ: {held:.0%} of {len(bounds)} bounds held")
