"""Running a batch on stored data, and putting it on record."""

import json
from typing import NamedTuple, cast

import numpy as np
import sqlalchemy as sa

from service import __version__, gate
from service.audit import chain
from service.calculations import batch
from service.calculations.batch import Batch, Outcome, Rejection
from service.calculations.part import conditions
from service.calculations.part.material import Material
from service.calculations.part.part import Materials
from service.context import Context
from service.errors import Invalid, Problem, TooLarge
from service.materials import lookup, records, snapshots
from service.mechanics.arrays import Indices
from service.runs.batch_columns import Inputs
from service.values.documents import Document, digest, fingerprint, get_path, only, without
from service.values.shapes import MaterialFigures, MaterialRecord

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


def calculate(context: Context, inputs: Inputs, is_file: bool = False) -> tuple[Outcome, dict[str, int]]:
    """The outcome, and the revisions of the data used."""
    request = inputs.case
    if len(json.dumps(request)) > _LARGEST_CASE:  # what a column replaces is not checked, but is put on record
        raise TooLarge(f"The case may have {_LARGEST_CASE:,} characters. What varies by row goes in columns.")
    if inputs.materials:
        if isinstance(given := request.get("material"), dict) and without(given, "id", "revision"):
            raise Invalid.at(
                "case.material", "These properties would override those of every row's material. Leave them out."
            )
        request = request | {"material": {}}
    try:
        case = inputs.checker.load(request, inputs.columns)
        whole_table = {"survival_percent": np.array([50, 99.9999])} if "survival_percent" in inputs.columns else {}
        with context.database.read() as connection:
            data = snapshots.take(connection, case | whole_table)
            found = _material_column(connection, inputs)
            materials = _by_row(connection, inputs, found)
        whole = Batch(inputs.rows, case, data, inputs.columns, inputs.rejections, materials, inputs.with_unit, is_file)
        outcome = batch.calculate(whole._replace(checker=inputs.checker))
    except Invalid as error:
        raise error.under("case") from None
    named: list[MaterialFigures] = [record for record in found if record["id"]]
    return outcome, snapshots.revisions_in(data | {"catalog": named})


def recorded(context: Context, inputs: Inputs, used: dict[str, int], answer: Answer, source: Document) -> Answer:
    """With its audit entry. ``source`` tells what was sent, by its digest."""
    details = {
        "case": inputs.case,
        "columns": [*inputs.columns, *(["material"] if inputs.materials else [])],
        "data": used if len(used) <= gate.HEAVY_MATERIALS else {"catalog": fingerprint(used)},
        **only(answer.summary, "rows", "invalid_rows", "failing_rows", "depending_rows"),
        "headline": get_path(answer.summary, "worst.safety_factor"),
        **source,
        "result_digest": digest(answer.content),
        "software_version": __version__,
    }
    sequence = chain.record(context, "batch.run", f"batch/{inputs.checker.kind}", details)
    return answer._replace(summary=answer.summary | {"audit_sequence": sequence})
