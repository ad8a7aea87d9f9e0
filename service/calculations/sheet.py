"""The worksheet on which a calculation writes its steps, warnings and refusals.

The same calculation runs on a :class:`Sheet` for one case, and on a :class:`RowSheet` for arrays of cases.
"""

import math
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from service.errors import FieldError, Invalid
from service.mechanics.arrays import ALWAYS, Flags, Mask, Value, anywhere
from service.values.shapes import Caution, Step

V = TypeVar("V", bound=Value)

ORIGINS = ("given", "stored", "estimated", "derived", "assumed")

# Symbols and formulas are plain text: "_" starts a subscript and "^" a superscript.
SUFFIX = {"axial": "ax", "bending": "b", "torsion": "tor"}
AMPLITUDE = {"axial": "σ_a,ax", "bending": "σ_a,b", "torsion": "τ_a"}
PEAK = {"axial": "σ_peak,ax", "bending": "σ_peak,b", "torsion": "τ_peak"}
MEAN = {"axial": "σ_m,ax", "bending": "σ_m,b", "torsion": "τ_m"}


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
    if isinstance(value, float):
        return figure(value)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return plain(value.tolist()) if isinstance(value, np.generic | np.ndarray) else value


class Sheet:
    records = True

    def __init__(self) -> None:
        self._steps: dict[str, Step] = {}
        self._warnings: dict[tuple[str, str], None] = {}
        self._group = ""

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
        origin: str = "derived",
    ) -> V:
        """Write a value down, once for each symbol, and hand it back."""
        if self.records and symbol not in self._steps:
            step = Step(group=self._group, name=name, symbol=symbol, value=figure(value), unit=unit, origin=origin)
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

    def take(self, other: "Sheet") -> None:
        """Continue from the steps and warnings of another sheet."""
        self._steps |= {symbol: step for symbol, step in other._steps.items() if symbol not in self._steps}
        self._warnings |= other._warnings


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

    def __init__(self, rows: int) -> None:
        super().__init__()
        self.valid = np.ones(rows, dtype=bool)
        self.refusals: list[Remark] = []
        self.cautions: dict[tuple[str, str], Remark] = {}

    def warn(self, code: str, message: str, where: Mask = ALWAYS, **values: Value) -> None:
        if anywhere(where):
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


def _worded(template: str, values: dict[str, Any]) -> str:
    return template.format(**values) if values else template
