"""Helpers that keep one piece of code right for arrays and cheap for scalars."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.integer[Any]]

Value: TypeAlias = float | Floats
"""A number, or an array of them with one element a row. NaN means "not known".

A number that may be divided by is a numpy float, so that a zero gives infinity and not an exception.
"""

NumpyMask: TypeAlias = np.bool_ | Flags
"""A mask that ``~`` negates. Of Python's own True, it makes −2."""

Mask: TypeAlias = bool | NumpyMask
"""A truth, or an array of them with one element a row."""

ALWAYS: NumpyMask = np.True_
NEVER: NumpyMask = np.False_
ONE = np.float64(1)
ZERO = np.float64(0)
UNKNOWN = np.float64("nan")
ABSENT: Value = 0
"""The term of a mode that the case does not load. Being an ``int`` lets sums skip it."""
VANISHING = 1e-3
"""A stress below this share of the whole is as good as none."""


def pick(where: Mask, then: Value, otherwise: Value) -> Value:
    if isinstance(where, np.ndarray):
        return np.where(where, then, otherwise)
    return then if where else otherwise


def anywhere(where: Mask) -> bool:
    return bool(where.any() if isinstance(where, np.ndarray) else where)


def narrowed(rows: Flags, where: Mask) -> Flags:
    """``rows & where``, which numpy is slow at if ``where`` is a scalar. The result may be ``rows`` itself."""
    if isinstance(where, np.ndarray):
        return rows & where
    return rows if where else np.zeros_like(rows)


def each_row(value: Value, rows: int) -> Floats:
    """A value as a column, even where it is the same in every row."""
    return np.broadcast_to(value, (rows,))


def total(terms: Iterable[Value]) -> Value:
    result = ABSENT
    for term in terms:
        result = term if isinstance(result, int) else result + term
    return result


def positive(value: Value) -> Value:
    return value if isinstance(value, int) else np.maximum(value, 0.0)


def norm(normal: Value, shear: Value, weight: Value = 1) -> Value:
    """√(normal² + weight · shear²), for a normal term that is not negative.

    >>> float(norm(3.0, 2.0, weight=4))
    5.0
    """
    return normal if isinstance(shear, int) else np.sqrt(normal * normal + weight * (shear * shear))


def fade(stress: Value, whole: Value) -> Value:
    """1, but falling to 0 as a stress vanishes. It joins a rule for a stress to the rule for none.

    >>> [float(fade(np.float64(stress), 1000.0)) for stress in (0, 0.5, 1, 300)]
    [0.0, 0.25, 1.0, 1.0]
    """
    share = stress / (VANISHING * whole)
    return pick(stress >= VANISHING * whole, ONE, share * share)
