"""Rainflow counting, cycle for cycle against the rainflow library."""

from collections import Counter

import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st

from service.mechanics import counting

_SIGNS, _RAMP = np.resize([1.0, -1.0], 3000), np.linspace(0, 1, 3000)
_RANDOM = np.random.default_rng(7).normal(0, 80, 20_000)
HISTORIES = {
    "random": _RANDOM,
    "in coarse steps": (_RANDOM / 20).round(),
    "a walk": _RANDOM.cumsum(),
    "growing": _SIGNS * _RAMP,
    "dying": _SIGNS * _RAMP[::-1],
    "dying and growing": _SIGNS * np.abs(2 * _RAMP - 1),
    "constant between shocks": np.concatenate([[-4, 4], _SIGNS[1:], [4, -5]]),
    "beats in noise": _SIGNS * np.sin(20 * _RAMP) + _RANDOM[:3000] / 1e5,
}


def agrees(history):
    expected = Counter()
    for size, mean, count, *_ in rainflow.extract_cycles(history.tolist()):
        expected[size, mean] += count
    ours = list(zip(*(one.tolist() for one in counting.count(history)), strict=True))
    assert ours == sorted((size, mean, count) for (size, mean), count in expected.items() if size)


@pytest.mark.parametrize("name", HISTORIES)
def test_every_cycle_is_the_librarys(name):
    agrees(HISTORIES[name])


@settings(max_examples=500)
@given(st.lists(st.integers(-4, 4), min_size=3, max_size=60))
def test_so_it_is_with_many_ties(points):
    agrees(np.array(points, dtype=float))
