"""A batch of checks: one request, many rows, one audit entry."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

import numpy as np
import sqlalchemy as sa

from service import __version__, gate
from service.audit import chain
from service.audit.guard import use_case
from service.calculations import batch
from service.calculations.assumptions.declared import DECLARED
from service.calculations.assumptions.replies import VERDICTS, described
from service.calculations.batch import INVALID, OUTCOMES, Batch, Outcome, Rejection
from service.calculations.part import conditions
from service.calculations.part.material import Material
from service.calculations.part.part import Materials
from service.context import Context, Permission
from service.errors import Invalid, Problem, TooLarge
from service.materials import lookup, records, snapshots
from service.mechanics.arrays import Indices
from service.runs import batch_columns, batch_table
from service.runs.batch_columns import Inputs
from service.runs.batch_vocabulary import FACTORS
from service.tables import account, writing
from service.tables.table import ReadingSchema
from service.values.documents import Document, digest, encode, fingerprint, get_path, parse_json, without
from service.values.fields import load
from service.values.shapes import MaterialFigures, MaterialRecord

LISTED_ERRORS = 10_000
SUMMARY = "summary"
"""In place of a media type: the reply with no columns."""
_LARGEST_CASE = 20_000
_MOST_NAMES = 100_000


class Answer(NamedTuple):
    content: bytes
    summary: Document
    """The reply less its columns, with the number of the audit entry."""


def _material_column(connection: sa.Connection, inputs: Inputs) -> list[MaterialRecord]:
    """The record of each distinct name. A bad name rejects its rows."""
    if not inputs.materials:
        return []
    distinct, indices = inputs.materials
    if len(distinct) > _MOST_NAMES:
        raise Invalid.at("material", f"A batch can name at most {_MOST_NAMES:,} different materials.")
    found, faults = [], {}
    for index, (name, meant) in enumerate(zip(distinct, lookup.resolve_each(connection, distinct), strict=True)):
        if isinstance(meant, Problem):
            faults[index] = meant.detail if name else "Give the material's name, as text."
        elif meant["withdrawn"]:
            faults[index] = snapshots.withdrawn_message(meant)
        found.append(cast(MaterialRecord, records.BLANK) if isinstance(meant, Problem) else meant)
    rows = np.flatnonzero(np.isin(indices, list(faults)))
    inputs.rejections.append(Rejection("material", rows, lambda row: faults[int(indices[row])]))
    return found


def _weakest(connection: sa.Connection, name: str, record: MaterialRecord) -> MaterialFigures:
    if not conditions.is_unnamed(name, record):
        return record
    return conditions.weakest_of(record, lookup.weakest_condition(connection, record))


def _by_row(connection: sa.Connection, inputs: Inputs, found: list[MaterialRecord]) -> tuple[Materials, Indices] | None:
    if not inputs.materials:
        return None
    distinct, indices = inputs.materials
    weakest = [_weakest(connection, name, record) for name, record in zip(distinct, found, strict=True)]
    return Materials(Material.stack(found, distinct), Material.stack(weakest)), indices


def _calculate(context: Context, inputs: Inputs, is_file: bool) -> tuple[Outcome, dict[str, int]]:
    """The outcome, and the revisions of the data used."""
    request = inputs.case
    if inputs.materials:
        if isinstance(given := request.get("material"), dict) and without(given, "id", "revision"):
            raise Invalid.at(
                "case.material", "These properties would override those of every row's material. Leave them out."
            )
        request = request | {"material": {}}
    try:
        case = batch.load_case(request, inputs.columns)
        whole_table = {"survival_percent": np.array([50, 99.9999])} if "survival_percent" in inputs.columns else {}
        with context.database.read() as connection:
            data = snapshots.take(connection, case | whole_table)
            found = _material_column(connection, inputs)
            materials = _by_row(connection, inputs, found)
        outcome = batch.calculate(
            Batch(inputs.rows, case, data, inputs.columns, inputs.rejections, materials, inputs.with_unit, is_file)
        )
    except Invalid as error:
        raise error.under("case") from None
    named: list[MaterialFigures] = [record for record in found if record["id"]]
    return outcome, snapshots.revisions_in(data | {"catalog": named})


def _verdict(failing: int, depending: int, invalid: int) -> str | None:
    """The worst of the rows' verdicts. A table with a row that was not checked does not pass."""
    if failing:
        return "fails"
    if invalid:
        return None
    return "depends" if depending else "passes"


def _assumptions(outcome: Outcome) -> list[Document]:
    told = []
    for code, assumption in DECLARED.items():
        if rows := outcome.assumed[code]:
            deciding = int(np.count_nonzero(outcome.deciding.get(code, False)))
            told.append(described(assumption) | {"rows": rows, "deciding_rows": deciding, "decides": deciding > 0})
            if code == "unit":  # a table's headings name it
                told[-1]["field"] = "file"
    return told


def _of_the_file(loads: batch_table.LoadTable) -> Document:
    columns = {column.heading: column.path for column in sorted(loads.used.values())}
    return {"columns_read": columns, "read_as": account.read_as(loads.table)}


def _summary(outcome: Outcome, loads: batch_table.LoadTable | None) -> Document:
    def place(row: int) -> Document:
        return {"row": row} | ({"line": int(loads.table.lines[row])} if loads else {})

    worst = [
        place(row)
        | {
            "safety_factor": float(outcome.safety_factor[row]),
            "governing": OUTCOMES[outcome.governing[row]],
            "passes": bool(outcome.passes[row]),
            "verdict": VERDICTS[outcome.verdict[row]],
            "depends_on": [code for code, where in outcome.deciding.items() if where[row]],
        }
        | ({"label": loads.label(row)} if loads else {})
        for row in outcome.worst(10)
    ]
    rows, invalid = len(outcome.passes), int(np.count_nonzero(outcome.governing == INVALID))
    warnings = [warning | {"rows": rows, "first_row": 0} for warning in (loads.table.warnings if loads else [])]
    warnings += [
        {"code": one.code, "message": one.message, "rows": int(np.count_nonzero(one.where)), "first_row": one.first_row}
        for one in outcome.cautions.values()
    ]
    failing = rows - invalid - int(np.count_nonzero(outcome.passes))
    depending = int(np.count_nonzero(outcome.verdict == VERDICTS.index("depends")))
    return {
        "verdict": _verdict(failing, depending, invalid),
        "method": outcome.method,
        "rows": rows,
        "invalid_rows": invalid,
        "failing_rows": failing,
        "depending_rows": depending,
        "assumptions": _assumptions(outcome),
        "worst": worst[0] if worst else None,
        "worst_rows": worst,
        "warnings": warnings,
        "errors": [
            place(row) | error | ({"cell": loads.cell(error["field"], row)} if loads else {})
            for row, error in outcome.errors(LISTED_ERRORS)
        ],
        **(_of_the_file(loads) if loads else {}),
    }


def _looked_up(choices: Sequence[Any], indices: Indices) -> list[Any]:
    cells: list[Any] = np.fromiter(choices, dtype=object)[indices].tolist()
    return cells


def _as_json(outcome: Outcome, summary: Document) -> bytes:
    # orjson writes NaN and infinity as null, which here is meant: `governing` tells which it is.
    columns = {name: getattr(outcome, name) for name in FACTORS}
    columns["governing"] = _looked_up(OUTCOMES, outcome.governing)
    columns["verdict"] = _looked_up((*VERDICTS, None), outcome.verdict)
    columns["depends_on"] = _looked_up(*outcome.depends_on())
    return encode(summary | {"columns": columns})


def _answer(
    context: Context, source: bytes, inputs: Inputs, loads: batch_table.LoadTable | None, media_type: str
) -> Answer:
    if len(json.dumps(inputs.case)) > _LARGEST_CASE:  # what a column replaces is not checked, but is put on record
        raise TooLarge(f"The case may have {_LARGEST_CASE:,} characters. What varies by row goes in columns.")
    outcome, used = _calculate(context, inputs, loads is not None)
    summary = _summary(outcome, loads)
    if loads and media_type in writing.EXTENSIONS:
        content = batch_table.write(loads, outcome, media_type)
    else:
        content = encode(summary) if media_type == SUMMARY else _as_json(outcome, summary)
    details = {
        "case": inputs.case,
        "columns": [*inputs.columns, *(["material"] if inputs.materials else [])],
        "data": used if len(used) <= gate.HEAVY_MATERIALS else {"catalog": fingerprint(used)},
        **{key: summary[key] for key in ("rows", "invalid_rows", "failing_rows", "depending_rows")},
        "headline": get_path(summary, "worst.safety_factor"),
        "input_digest": digest(source),
        "result_digest": digest(content),
        "software_version": __version__,
    }
    return Answer(
        content, summary | {"audit_sequence": chain.record(context, "batch.run", "batch/safety-factor", details)}
    )


@use_case(Permission.CALCULATE, "batch.run", "batch/safety-factor")
def from_json(context: Context, content: bytes) -> Answer:
    return _answer(context, content, batch_columns.from_json(parse_json(content)), None, "application/json")


@use_case(Permission.CALCULATE, "batch.run", "batch/safety-factor")
def from_table(context: Context, case: Any, content: bytes, request: Any, media_type: str) -> Answer:
    if not isinstance(case, dict):
        raise Invalid.at("case", "Give the case as a JSON object.")
    return _of_table(
        context, content, batch_table.read(case, content, load(ReadingSchema(), request), media_type), media_type
    )


@use_case(Permission.CALCULATE, "batch.run", "batch/safety-factor")
def answer_to(context: Context, content: bytes, loads: batch_table.LoadTable, media_type: str) -> Answer:
    """For a table that has been read from ``content``."""
    writing.check_fits(len(loads.table), media_type)
    return _of_table(context, content, loads, media_type)


def _of_table(context: Context, content: bytes, loads: batch_table.LoadTable, media_type: str) -> Answer:
    with account.given_with_refusal(loads.table):
        return _answer(context, content, loads.inputs, loads, media_type)
