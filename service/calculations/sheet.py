"""The worksheet on which a calculation writes its steps, warnings, assumptions and refusals.

The same calculation runs on a :class:`Sheet` for one case, and on a :class:`RowSheet` for arrays of cases.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar, get_args

import numpy as np

from service.errors import FieldError, Invalid
from service.mechanics.arrays import ALWAYS, Flags, Mask, Value, anywhere
from service.values.shapes import Caution, Origin, Step

V = TypeVar("V", bound=Value)

Assumed = Literal[
    "surface", "size", "rotating", "fibre", "family", "condition", "stock_size", "stale_strength", "hot_strength",
    "unit", "yield_strength", "unnotched_mode", "mode", "phase", "hard_layer", "overload_case", "block_swing",
    "block_mean", "net_factor", "unused_demand", "duty", "rotation", "mate_angle", "transverse_shear", "bar_size",
    "notch_length", "shared_notch_factor", "stability", "unchecked_section", "wrought", "unchecked_yield", "survival",
    "typical_strength", "notch_on_mean", "notch_past_yield", "life_line", "other_axes", "brittle_mean", "hot_fatigue",
    "rule",
]  # fmt: skip
"""The code of an assumption. Each is declared in ``assumptions``."""

ORIGINS = get_args(Origin)

# Symbols and formulas are plain text: "_" starts a subscript and "^" a superscript.
SUFFIX = {"axial": "ax", "bending": "b", "torsion": "tor"}
AMPLITUDE = {"axial": "σ_a,ax", "bending": "σ_a,b", "torsion": "τ_a"}
PEAK = {"axial": "σ_peak,ax", "bending": "σ_peak,b", "torsion": "τ_peak"}
MEAN = {"axial": "σ_m,ax", "bending": "σ_m,b", "torsion": "τ_m"}


class Term(NamedTuple):
    """A value, and how a formula writes it."""

    value: Value
    text: str = ""


def figure(value: Value) -> float | None:
    """A number for a reply. Infinity is null; NaN is a bug, and must never pass for that."""
    number = float(value)
    if math.isfinite(number):
        return number
    if math.isnan(number):
        raise FloatingPointError("A calculation produced NaN.")
    return None


def plain(value: Any) -> Any:
    """A result in JSON's own types."""
    if value is None or type(value) in (str, bool, int):
        return value
    if isinstance(value, float):
        return figure(value)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return plain(value.tolist()) if isinstance(value, np.generic | np.ndarray) else value


class Sheet:
    records = True
    heeds_warnings = True

    def __init__(self) -> None:
        self._steps: dict[str, Step] = {}
        self._warnings: dict[tuple[str, str], None] = {}
        self._group = ""
        self.assumed: dict[Assumed, Mask] = {}
        """What was settled in the part's favour, and in which rows."""
        self.wording: dict[str, dict[str, str]] = {}
        """For an assumption, what the calculation words otherwise than its declaration does."""
        self.felt: dict[str, Mask] = {}
        """For a mode whose load may vanish beside the others: where it does not."""

    @property
    def steps(self) -> list[Step]:
        return list(self._steps.values())

    @property
    def warnings(self) -> list[Caution]:
        return [{"code": code, "message": message} for code, message in self._warnings]

    def begin(self, group: str) -> None:
        """Put the next steps under this heading."""
        self._group = group

    def step(
        self,
        name: str,
        symbol: str,
        value: V,
        unit: str = "",
        formula: str | None = None,
        source: str | None = None,
        origin: Origin = "derived",
    ) -> V:
        """Write a value down, once for each symbol, and hand it back."""
        if self.records and symbol not in self._steps:
            step: Step = {
                "group": self._group,
                "name": name,
                "symbol": symbol,
                "value": figure(value),
                "unit": unit,
                "origin": origin,
            }
            if formula:
                step["formula"] = formula
            if source:
                step["source"] = source
            self._steps[symbol] = step
        return value

    def given(self, name: str, symbol: str, value: V, unit: str = "") -> V:
        return self.step(name, symbol, value, unit, origin="given")

    def setting(self, name: str, symbol: str, value: Value | None, default: float, unit: str = "") -> Value:
        """A value that is given, or else assumed."""
        if value is None:
            return self.step(name, symbol, np.float64(default), unit, origin="assumed")
        return self.given(name, symbol, value, unit)

    def warn(self, code: str, message: str, where: Mask = ALWAYS, **values: Value) -> None:
        if where:
            self._warnings[code, _worded(message, values)] = None

    def refuse(self, field: str, message: str, where: Mask = ALWAYS, **values: Value) -> None:
        if where:
            raise Invalid.at(field, _worded(message, values))

    def assume(self, code: Assumed, where: Mask = ALWAYS, mode: str = "") -> None:
        """Note a default that errs in the part's favour. One about a ``mode`` counts only where that mode is felt."""
        if mode in self.felt:
            where = where & self.felt[mode]
        if anywhere(where):
            self.assumed[code] = self.assumed[code] | where if code in self.assumed else where

    def word(self, code: Assumed, **wording: str) -> None:
        self.wording[code] = wording

    def has_step(self, symbol: str) -> bool:
        return symbol in self._steps

    def doubt(self, field: str, slip: str, where: Mask = ALWAYS, **values: Value) -> None:
        """Warn of input that is possible, but more likely a slip."""
        if anywhere(where):
            self.warn("implausible", f"{field}: {slip}", where, **values)

    @contextmanager
    def unrecorded(self) -> Iterator[None]:
        """For a trial, whose steps are no part of the result."""
        records, self.records = self.records, False
        try:
            yield
        finally:
            self.records = records

    def take(self, other: "Sheet") -> None:
        """Continue from the steps, warnings and assumptions of another sheet."""
        self._steps |= {symbol: step for symbol, step in other._steps.items() if symbol not in self._steps}
        self._warnings |= other._warnings
        self.assumed |= other.assumed


@dataclass
class Remark:
    """A warning (``key`` is its code) or a refusal (``key`` is the field), and the rows that it is about."""

    key: str
    template: str
    where: Mask
    values: dict[str, Value]

    @property
    def rows(self) -> Flags:
        """For a refusal, which is kept only where it differs by row."""
        return np.asarray(self.where)

    def message(self, row: int) -> str:
        at_row = {name: value[row] if isinstance(value, np.ndarray) else value for name, value in self.values.items()}
        return _worded(self.template, at_row)

    def error(self, row: int) -> FieldError:
        return {"field": self.key, "message": self.message(row)}


class RowSheet(Sheet):
    """Keeps no steps. A refusal marks its rows and lets the others go on; one that no row can escape is raised."""

    records = False

    def __init__(self, rows: int, heeds_warnings: bool = True) -> None:
        super().__init__()
        self.heeds_warnings = heeds_warnings
        self.valid = np.ones(rows, dtype=bool)
        self.refusals: list[Remark] = []
        self.cautions: dict[tuple[str, str], Remark] = {}

    def warn(self, code: str, message: str, where: Mask = ALWAYS, **values: Value) -> None:
        if self.heeds_warnings and anywhere(where):
            earlier = self.cautions.get((code, message))
            self.cautions[code, message] = Remark(code, message, where | earlier.where if earlier else where, values)

    def refuse(self, field: str, message: str, where: Mask = ALWAYS, **values: Value) -> None:
        if not isinstance(where, np.ndarray):
            super().refuse(field, message, where, **values)
        elif where.any():
            self.refusals.append(Remark(field, message, where & self.valid, values))
            self.valid &= ~where

    def refusal_of(self, row: int) -> FieldError:
        return next(refusal.error(row) for refusal in self.refusals if refusal.rows[row])


def scratch() -> RowSheet:
    """A sheet for one case, of which only the figures are wanted."""
    return RowSheet(0, heeds_warnings=False)


def _worded(template: str, values: dict[str, Any]) -> str:
    return template.format(**values) if values else template
