"""The check for many rows at once, on the same code as a single one."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from service.calculations.assumptions.declared import DECLARED
from service.calculations.assumptions.readings import Reading
from service.calculations.assumptions.replies import TOGETHER, VERDICTS
from service.calculations.assumptions.rows import deciding_rows, row_verdicts
from service.calculations.case import Case, warn_of_unread
from service.calculations.check import GOVERNING, Rate, governing, rate
from service.calculations.part.part import Materials
from service.calculations.part.slips import doubt_slight_load, unused_demands
from service.calculations.schemas import CheckSchema
from service.calculations.sheet import RowSheet, Sheet
from service.errors import FieldError, Invalid
from service.mechanics.arrays import Flags, Floats, Indices, Value, narrowed
from service.mechanics.criteria import meets
from service.mechanics.cycles import MODES, SHAPE_TERMS
from service.values.documents import Document, get_path, with_path
from service.values.fields import Integer, Quantity, Schema, load, plain_fields
from service.values.shapes import Snapshot

MAX_ROWS = 2_000_000
OUTCOMES = (*GOVERNING, "invalid")
INVALID = OUTCOMES.index("invalid")

_CHUNK = 1 << 15  # so that a chunk's arrays stay in the processor's cache


class Checker:
    """A kind that can be run as a batch."""

    def __init__(self, kind: str, schema: Schema, rate: Rate, chunk: int = _CHUNK) -> None:
        self.kind, self.schema, self.rate, self.chunk = kind, schema, rate, chunk
        self.fields = {path: one for path, one in plain_fields(schema).items() if ".0." not in path}
        self.numeric = {
            path: one for path, one in self.fields.items() if isinstance(one, Quantity) and not isinstance(one, Integer)
        }
        """The fields that may vary by row, besides the material."""

    def load(self, request: Document, columns: dict[str, Floats]) -> Document:
        return load(self.schema, with_columns(request, columns))


CHECK = Checker("safety-factor", CheckSchema(), rate)
FIELDS, NUMERIC = CHECK.fields, CHECK.numeric


class Rejection(NamedTuple):
    """Rows that have no answer, and why."""

    field: str
    rows: Indices
    message: Callable[[int], str]

    def among(self, rows: Indices) -> "Rejection":
        """The same, for a batch that is made of those rows."""
        return Rejection(self.field, np.flatnonzero(np.isin(rows, self.rows)), lambda row: self.message(int(rows[row])))


@dataclass
class RowsWarning:
    code: str
    message: str
    first_row: int
    where: Flags


class CodesByRow(NamedTuple):
    sets: list[list[str]]
    """Each set of codes that some row has."""
    rows: Indices
    """Each row's index into those."""

    @classmethod
    def of(cls, rows: int, marks: Iterable[tuple[str, Flags]]) -> "CodesByRow":
        """From codes, each with the rows that have it."""
        sets: list[list[str]] = [[]]
        indices = np.zeros(rows, np.int32)
        for code, where in marks:
            indices = 2 * indices + where
            split = [some for known in sets for some in (known, known if code in known else [*known, code])]
            occurs = np.bincount(indices, minlength=len(split)) > 0
            sets, indices = list(compress(split, occurs)), (np.cumsum(occurs, dtype=np.int32) - 1)[indices]
        return cls(sets, indices)


@dataclass
class Outcome:
    """Factors are NaN in a row whose ``governing`` is invalid, and infinite where they are unbounded."""

    safety_factor: Floats
    fatigue_safety_factor: Floats
    yield_safety_factor: Floats
    governing: Indices
    passes: Flags
    verdict: Indices
    """Into ``VERDICTS``, or one past them in an invalid row."""
    method: str = ""
    required: Value = 1.0
    """The factor that passes."""
    rejections: list[Rejection] = field(default_factory=list)
    cautions: dict[tuple[str, str], RowsWarning] = field(default_factory=dict)
    assumed: Counter[str] = field(default_factory=Counter)
    """In how many rows each assumption was made."""
    deciding: dict[str, Flags] = field(default_factory=dict)
    """The rows that depend on each."""

    def errors(self, most: int | None = None) -> Iterator[tuple[int, FieldError]]:
        """One error for each bad row, in the order of the rows."""
        if not self.rejections:
            return
        reason = np.full(len(self.governing), -1)
        for index, rejection in reversed(list(enumerate(self.rejections))):
            reason[rejection.rows] = index
        for row in np.flatnonzero(reason >= 0)[:most].tolist():
            rejection = self.rejections[reason[row]]
            yield row, {"field": rejection.field, "message": rejection.message(row)}

    def warning_codes(self) -> CodesByRow:
        return CodesByRow.of(len(self.passes), ((one.code, one.where) for one in self.cautions.values()))

    def depends_on(self) -> CodesByRow:
        marks = ((code, self.deciding[code]) for code in (*DECLARED, TOGETHER) if code in self.deciding)
        return CodesByRow.of(len(self.passes), marks)

    def worst(self, count: int) -> list[int]:
        """The rows with the lowest finite safety factors, lowest first."""
        factors, count = self.safety_factor, min(count, len(self.safety_factor))
        # Any sample's lowest few are a bound on the whole's, which spares sorting the rest.
        bound = np.partition(factors[: max(count, 5000)], count - 1)[count - 1]
        rows = np.flatnonzero(factors <= bound if np.isfinite(bound) else np.isfinite(factors))
        return list(rows[np.argsort(factors[rows], kind="stable")[:count]].tolist())


def with_columns(request: Document, columns: Mapping[str, Value]) -> Document:
    """The request with each column, or one row's figure, in its field's place."""
    for path, column in columns.items():
        parent, _, last = path.rpartition(".")
        whole = get_path(request, parent)
        if isinstance(get_path(request, path), dict) or parent in columns:
            raise Invalid.at(path, "This is given both as one value and for each mode. Give one or the other.")
        if path.startswith("material.") and isinstance(request.get("material"), str):
            request = request | {"material": {"id": request["material"]}}
        elif last in MODES and whole is not None and not isinstance(whole, dict):
            modes = ("bending", "torsion") if parent == "factors.size" else MODES
            request = with_path(request, parent, dict.fromkeys(modes, whole))
        request = with_path(request, path, column)
    return request


class Batch(NamedTuple):
    rows: int
    case: Document
    data: Snapshot
    columns: dict[str, Floats]
    rejections: list[Rejection]
    """Rows that could not even be read."""
    materials: tuple[Materials, Indices] | None = None
    """Where the material varies: the distinct ones, and each row's index into them."""
    with_unit: Collection[str] = ()
    """The columns whose unit was named."""
    is_file: bool = False
    checker: Checker = CHECK


def calculate(batch: Batch) -> Outcome:
    rows, chunk = batch.rows, batch.checker.chunk
    outcome = Outcome(
        np.empty(rows),
        np.empty(rows),
        np.empty(rows),
        np.empty(rows, np.int8),
        np.empty(rows, bool),
        np.empty(rows, np.int8),
    )
    outcome.rejections += batch.rejections
    readable = np.ones(rows, dtype=bool)
    for rejection in batch.rejections:
        readable[rejection.rows] = False
    with np.errstate(all="ignore"):
        for start in range(0, rows, chunk):
            some = slice(start, min(start + chunk, rows))
            sheet = RowSheet(some.stop - start)
            sheet.valid &= readable[some]
            _calculate_chunk(batch, some, sheet, outcome)
            _collect(sheet, some, outcome)
    _doubt_slight_loads(batch, outcome)
    return outcome


def _doubt_slight_loads(batch: Batch, outcome: Outcome) -> None:
    """Only the worst row counts: a table may well have idle ones."""
    sheet = Sheet()
    doubt_slight_load(sheet, Case(batch.case), np.fmin.reduce(outcome.safety_factor), batch.with_unit)
    for warning in sheet.warnings:
        where, key = outcome.governing != INVALID, (warning["code"], warning["message"])
        outcome.cautions[key] = RowsWarning(*key, outcome.worst(1)[0], where)


def unitless_stresses(batch: Batch) -> list[str]:
    """JSON is in MPa by its contract. A file may have come from anywhere."""
    stresses = [path for path in batch.columns if path.startswith(("stresses.", "peak_stresses."))]
    bare = [path for path in stresses if path not in batch.with_unit and not path.endswith(SHAPE_TERMS)]
    return bare if batch.is_file else []


def _calculate_chunk(batch: Batch, some: slice, sheet: RowSheet, outcome: Outcome) -> None:
    values = batch.case
    for path, whole in batch.columns.items():
        column, bounds = whole[some], batch.checker.numeric[path]
        if not (bounds.low <= column.min() and column.max() <= bounds.high):
            within = bounds.within(column)
            sheet.refuse(path, bounds.range_message, ~within)
            column = np.where(within, column, max(bounds.low, 0))
        values = with_path(values, path, column)
    case = Case(values, unitless_stresses(batch))
    reading = Reading(case, batch.data, batch.materials[0].rows(batch.materials[1][some]) if batch.materials else None)
    rating = batch.checker.rate(sheet, *reading)
    sheet.assume("unit", bool(case.unitless))
    message = "Each row is judged alone, at its own life. If one part sees them all, their damage adds up: use damage."
    sheet.warn("rows_judged_alone", message, "cycles" in batch.columns and batch.rows > 1)
    warn_of_unread(sheet, case)
    sheet.assume("unused_demand", bool(unused_demands(case)))
    outcome.method, fatigue, static, required = rating
    outcome.required = batch.columns.get("required_safety_factor", required)
    outcome.fatigue_safety_factor[some], outcome.yield_safety_factor[some] = fatigue, static
    factor = np.minimum(fatigue, static, out=outcome.safety_factor[some])
    outcome.governing[some], outcome.passes[some] = governing(fatigue, static), meets(factor, required)
    if np.isnan(factor.min()) and np.isnan(factor[sheet.valid]).any():
        raise FloatingPointError("A calculation produced NaN.")
    _judge(batch.checker.rate, sheet, reading, some, outcome)


def _judge(rate: Rate, sheet: RowSheet, reading: Reading, some: slice, outcome: Outcome) -> None:
    passes = outcome.passes[some] & sheet.valid
    deciding = deciding_rows(rate, sheet.assumed, reading, passes)
    outcome.verdict[some] = row_verdicts(passes, deciding)
    for assumed, rows in sheet.assumed.items():
        outcome.assumed[assumed] += int(np.count_nonzero(narrowed(sheet.valid, rows)))
    for code, where in deciding.items():
        if code not in outcome.deciding:
            outcome.deciding[code] = np.zeros(len(outcome.passes), dtype=bool)
        outcome.deciding[code][some] = where


def _collect(sheet: RowSheet, some: slice, outcome: Outcome) -> None:
    """Move a chunk's refusals and warnings into the outcome."""
    if not sheet.valid.all():
        bad = ~sheet.valid
        for column in (outcome.safety_factor, outcome.fatigue_safety_factor, outcome.yield_safety_factor):
            column[some][bad] = np.nan
        outcome.governing[some][bad], outcome.passes[some][bad] = INVALID, False
        outcome.verdict[some][bad] = len(VERDICTS)
    for refusal in sheet.refusals:
        rows = np.flatnonzero(refusal.where) + some.start
        outcome.rejections.append(Rejection(refusal.key, rows, _shifted(refusal.message, some.start)))
    for key, remark in sheet.cautions.items():
        if (where := remark.where & sheet.valid if isinstance(remark.where, np.ndarray) else sheet.valid).any():
            if key not in outcome.cautions:
                first, none = int(where.argmax()), np.zeros(len(outcome.passes), dtype=bool)
                outcome.cautions[key] = RowsWarning(remark.key, remark.message(first), some.start + first, none)
            outcome.cautions[key].where[some] = where


def _shifted(message: Callable[[int], str], start: int) -> Callable[[int], str]:
    return lambda row: message(row - start)
