"""A million nodes of two steps, against pyLife: python -m benchmarks.nodes"""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.harness import best_of, installed, report, snapshot
from service.calculations import batch
from service.calculations.kinds.multiaxial.multiaxial import NODES
from service.mechanics.arrays import Floats
from service.runs.nodes.mesh import cycle_columns
from service.values.documents import Document

MILLION = 1_000_000
OPEN = {"method": "invariant", "in_phase": True, "material": "42CrMo4"}
STATED = OPEN | {
    "material": {"family": "steel", "ultimate_strength": 1000, "yield_strength": 800},
    "casting": False,
    "surface_finish": "machined",
    "survival_percent": 99,
    "section": {"shape": "round", "diameter": 30},
}
CASES = {"with nothing assumed": STATED, "with its assumptions judged": OPEN}


def steps(nodes: int) -> tuple[Floats, Floats]:
    random = np.random.default_rng(1)
    return random.normal(0, 60, (6, nodes)), random.normal(0, 60, (6, nodes))


def ours(url: str, request: Document, one: Floats, other: Floats) -> Callable[[], batch.Outcome]:
    """From the two tensors to each node's fatigue and yield factors, warnings and verdict."""
    data = snapshot(url, NODES.load(request, {}))

    def work() -> batch.Outcome:
        columns = cycle_columns(one, other)
        whole = batch.Batch(one.shape[1], NODES.load(request, columns), data, columns, [], checker=NODES)
        return batch.calculate(whole)

    return work


def pylife(one: Floats, other: Floats) -> Callable[[], Floats]:
    """From the two tensors to each node's equivalent reversed amplitude."""
    from pylife.strength.meanstress import fkm_goodman  # here, so that the run for memory does without pandas
    from pylife.stress.equistress import signed_mises_trace

    def work() -> Floats:
        first, second = (signed_mises_trace(*step[[0, 1, 2, 3, 5, 4]]) for step in (one, other))
        return fkm_goodman(np.abs(first - second) / 2, (first + second) / 2, 0.25, 0.25 / 3, -1.0)

    return work


def peak_memory(url: str) -> float:
    """Of a process that does nothing else, in GB."""
    return float(subprocess.check_output([sys.executable, "-m", "benchmarks.nodes", url])) / 1e9


def own_peak() -> int:
    with Path("/proc/self/status").open() as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM"))


def main() -> None:
    with installed(None) as url:
        one, other = steps(MILLION)
        works = {name: ours(url, request, one, other) for name, request in CASES.items()}
        times = best_of(5, pylife=pylife(one, other), **works)
        for name, work in works.items():
            assumed = ", ".join(+work().assumed) or "nothing"
            detail = f"{times[name]:.3f} s against {times['pylife']:.2f} s; assumed: {assumed}"
            report(f"A million nodes {name}, times as fast as pyLife", times["pylife"] / times[name], detail, least=30)
        sizes = {str(nodes): ours(url, OPEN, *steps(nodes)) for nodes in (MILLION // 4, 2 * MILLION)}
        few, many = best_of(5, **sizes).values()
        report("The time for a node at 2,000,000 over that at 250,000", many / few / 8, f"{many:.3f} s", most=1.1)
        report("Peak memory for a million nodes, GB", peak_memory(url), "the whole process", most=1)


if __name__ == "__main__":
    if sys.argv[1:]:
        ours(sys.argv[1], OPEN, *steps(MILLION))()
        print(own_peak())
    else:
        main()
