"""Redoing a result from its steps alone, as a checker would."""

import re

import numpy as np
import pytest

_FUNCTIONS = {
    "min": min, "max": max, "abs": abs, "sqrt": np.sqrt, "lg": np.log10, "pi": np.pi,
    "sin": lambda degrees: np.sin(np.radians(degrees)), "cos": lambda degrees: np.cos(np.radians(degrees)),
    "tan": lambda degrees: np.tan(np.radians(degrees)),
}  # fmt: skip
_SPELLING = {"·": "*", "−": "-", "²": "**2", "³": "**3", "⁴": "**4", "^": "**", "√": "sqrt", "π": "pi"}


def evaluate(formula, known):
    symbols = "|".join(map(re.escape, sorted(known, key=len, reverse=True))) or "$^"
    text = re.sub(
        rf"(?<![^\W²³⁴])(?:{symbols})(?![^\W²³⁴]|[′″])", lambda match: f"v[{list(known).index(match[0])}]", formula
    )
    text = re.sub(r"√(\d+)", r"√(\1)", re.sub(r"\|([^|]+)\|", r"abs(\1)", text))
    for written, python in _SPELLING.items():
        text = text.replace(written, python)
    with np.errstate(all="ignore"):
        return eval(text, {"v": list(known.values()), **_FUNCTIONS})


def redo(steps):
    """Insist that each formula, from the steps before it, gives its step's value. Returns all values."""
    known = {}
    for step in steps:
        value = np.float64(np.inf if step["value"] is None else step["value"])
        if "formula" in step:
            assert evaluate(step["formula"], known) == pytest.approx(value, rel=2e-6, abs=1e-9), step
        else:
            assert step["origin"] in ("given", "assumed") or step["source"], step
        known[step["symbol"]] = value
    return known
