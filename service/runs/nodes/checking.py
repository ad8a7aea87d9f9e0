"""A batch of nodes: one request, a factor for each, one audit entry."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from service.audit.guard import use_case
from service.calculations.batch import Outcome
from service.calculations.kinds.multiaxial.invariant import criterion, notches
from service.calculations.part.slips import LARGEST_LIKELY_FACTOR
from service.calculations.sheet import plain
from service.context import Context, Permission
from service.errors import Invalid
from service.runs import batch_checking, batch_results
from service.runs.batch_checking import Answer
from service.runs.batch_results import LISTED_WORST, SUMMARY
from service.runs.nodes import mesh as meshes
from service.runs.nodes.mesh import File, Mesh
from service.runs.nodes.schemas import CycleSchema, FilesSchema
from service.tables import account, writing
from service.tables.table import ReadingSchema
from service.values import notation
from service.values.documents import Document, digest, encode, get_path, only, parse_json, without
from service.values.fields import load

CYCLE_FIELDS = tuple(CycleSchema().fields)
_ROWS_OF_THE_WORST = 2000
_OF_ANY_MESH = (
    "Stresses at sharp corners, supports and point loads grow as the mesh is refined, and those in a coarse fillet are "
    "too low. Look at where the worst nodes lie, and whether their stresses have converged."
)
_NOTCHED_TWICE = (
    "The case has a notch, which was applied to every node. A mesh's stresses hold the notches that it models."
)

_checks_nodes = use_case(Permission.CALCULATE, "batch.run", "batch/multiaxial")


def _worst(outcome: Outcome, mesh: Mesh) -> list[int]:
    """The lowest row of each of the lowest nodes."""
    lowest: dict[tuple[Any, ...], int] = {}
    for row in outcome.worst(_ROWS_OF_THE_WORST):
        names = mesh.places.of_row(row)
        main = names["node"] if names["node"] is not None else names.get("element", f"row {row}")
        lowest.setdefault((main, names.get("part")), row)
        if len(lowest) == LISTED_WORST:
            break
    return list(lowest.values())


def _excluded(context: Context, mesh: Mesh, told: Document) -> Document | None:
    """What the nodes that are left out would have given."""
    if "exclude" not in told:
        if "exclude_reason" in told:
            raise Invalid.at("exclude", "There is a reason to leave out nodes, but no node is named.")
        return None
    if mesh.is_excluded.all():
        raise Invalid.at("exclude", "That leaves no node to check.")
    rows, lowest = int(mesh.is_excluded.sum()), None
    if rows:
        outcome, _ = batch_checking.calculate(context, mesh.inputs.of_rows(mesh.is_excluded))
        lowest = next((float(outcome.safety_factor[row]) for row in outcome.worst(1)), None)
    return {
        "nodes": told["exclude"],
        "reason": told.get("exclude_reason"),
        "rows": rows,
        "lowest_safety_factor": lowest,
    }


def _warnings(mesh: Mesh, outcome: Outcome, excluded: Document | None) -> list[Document]:
    warnings = list(mesh.warnings)
    if excluded:
        lowest = excluded["lowest_safety_factor"]
        among = "" if lowest is None else f" The lowest safety factor among them is {notation.number(lowest, 3)}."
        message = f"Rows that were left out, and are no part of the verdict: {excluded['rows']:,}.{among}"
        warnings.append({"code": "nodes_excluded", "message": message})
    if any(get_path(mesh.inputs.case, path) is not None for path in notches.FIELDS):
        warnings.append({"code": "notch_on_mesh", "message": _NOTCHED_TWICE})
    if mesh.units and np.fmin.reduce(outcome.safety_factor) > LARGEST_LIKELY_FACTOR:
        unit = " and ".join(mesh.units)
        message = f"No safety factor is under {LARGEST_LIKELY_FACTOR}. Are the stresses really in {unit}?"
        warnings.append({"code": "implausible", "message": message})
    return [*warnings, {"code": "singularities", "message": _OF_ANY_MESH}]


def _summary(mesh: Mesh, outcome: Outcome, warnings: list[Document]) -> Document:
    summary = batch_results.summary(outcome, _worst(outcome, mesh), warnings)
    for one in (*summary["worst_rows"], *summary["errors"]):
        one |= mesh.places.of_row(one["row"]) | ({} if mesh.lines is None else {"line": int(mesh.lines[one["row"]])})
    for one in summary["worst_rows"]:
        one["request"] = {"method": criterion.NAME} | mesh.inputs.request_of(one["row"])
    return summary | mesh.accounts | ({"columns_read": mesh.columns_read} if mesh.accounts else {})


def _as_table(mesh: Mesh, outcome: Outcome, warnings: list[Document], media_type: str) -> bytes:
    names = list(mesh.places.columns.items())
    by_term = sorted(mesh.inputs.columns.items(), key=lambda one: one[0].partition(".")[0])
    stresses = [(f"{path} [MPa]", writing.numbers(column)) for path, column in by_term]
    notes = [["Warning", "Message"], *([one["code"], one["message"]] for one in warnings)]
    return writing.write([*names, *stresses, *batch_results.as_columns(outcome, warnings)], media_type, notes)


def _answer(context: Context, whole: Mesh, told: Document, media_type: str, source: Document) -> Answer:
    excluded = _excluded(context, whole, told)
    mesh = whole.of_rows(~whole.is_excluded) if excluded else whole
    writing.check_fits(mesh.inputs.rows, media_type)
    outcome, used = batch_checking.calculate(context, mesh.inputs)
    warnings = _warnings(mesh, outcome, excluded)
    summary = _summary(mesh, outcome, warnings) | {"excluded": excluded}
    if media_type in writing.EXTENSIONS:
        content = _as_table(mesh, outcome, warnings, media_type)
    elif media_type == SUMMARY:
        content = encode(summary)
    else:
        content = batch_results.as_json(outcome, summary, mesh.places.for_json())
    details = source | {"excluded": excluded, "worst_node": get_path(summary, "worst.node")}
    return batch_checking.recorded(context, mesh.inputs, used, Answer(content, summary), details)


@_checks_nodes
def from_json(context: Context, content: bytes) -> Answer:
    return _answer(
        context, *meshes.from_json(parse_json(content)), "application/json", {"input_digest": digest(content)}
    )


def _of_files(context: Context, case: Document, files: Sequence[File], media_type: str) -> Answer:
    cycle = load(CycleSchema(), only(case, *case.keys() & set(CYCLE_FIELDS)))
    files = [file._replace(options=load(ReadingSchema(), file.options)) for file in files]
    mesh = meshes.from_files(without(case, *CYCLE_FIELDS), files, cycle)
    digests = dict(zip(("input_digest", "second_digest"), (digest(file.content) for file in files), strict=False))
    stated = {"ratio": plain(cycle.get("ratio")), "units": mesh.units}
    stated |= {name: cycle.get(name) for name in ("steps", "zero")}
    with account.given_whole(mesh.accounts):
        return _answer(context, mesh, cycle, media_type, digests | stated | {"reading": [one.options for one in files]})


@_checks_nodes
def from_files(context: Context, case: Any, contents: Sequence[bytes], options: Document, media_type: str) -> Answer:
    """``options`` hold for both files. What they say of the cycle may stand in the case instead."""
    if not isinstance(case, dict):
        raise Invalid.at("case", "Give the case as a JSON object.")
    load(FilesSchema(), options)
    of_cycle = only(options, *options.keys() & set(CYCLE_FIELDS))
    for name in sorted(of_cycle.keys() & case.keys()):
        raise Invalid.at(name, "This is given both in the case and beside it.")
    files = [File(content, without(options, *CYCLE_FIELDS)) for content in contents]
    return _of_files(context, case | of_cycle, files, media_type)


@_checks_nodes
def from_each_file(context: Context, case: Document, files: Sequence[File], media_type: str) -> Answer:
    """For files that are each read in their own way, and a case that says what the cycle is."""
    return _of_files(context, case, files, media_type)
