"""A damage sum over a million points, against the counting library alone."""

import numpy as np
import rainflow

from benchmarks.harness import best_of, installed, report, snapshot
from service.calculations.kinds import KINDS
from tests.support import STEEL

if __name__ == "__main__":
    history, kind = np.random.default_rng(1).normal(0, 80, 1_000_000).tolist(), KINDS["damage"]
    with installed() as url:
        data = snapshot(url, {"material": STEEL})
    times = best_of(
        5,
        library=lambda: list(rainflow.extract_cycles(history)),
        ours=lambda: kind.calculate(kind.load({"material": STEEL, "history": history}), data),
    )
    report(
        "The whole calculation, over the library's counting",
        times["ours"] / times["library"],
        f"{times['ours']:.2f} s",
        most=1.5,
    )
