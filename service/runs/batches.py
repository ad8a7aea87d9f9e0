"""A batch of checks: one request, many rows, one audit entry."""

from typing import Any

from service.audit.guard import use_case
from service.calculations.batch import Outcome
from service.context import Context, Permission
from service.errors import Invalid
from service.runs import batch_checking, batch_columns, batch_results, batch_table
from service.runs.batch_checking import Answer
from service.runs.batch_results import LISTED_WORST, SUMMARY
from service.runs.batch_table import LoadTable
from service.tables import account, writing
from service.tables.table import ReadingSchema
from service.values.documents import Document, digest, encode, parse_json
from service.values.fields import load

runs_a_batch = use_case(Permission.CALCULATE, "batch.run", "batch/safety-factor")


@runs_a_batch
def from_json(context: Context, content: bytes) -> Answer:
    inputs = batch_columns.from_json(parse_json(content))
    outcome, used = batch_checking.calculate(context, inputs)
    summary = batch_results.summary(outcome, outcome.worst(LISTED_WORST))
    answer = Answer(batch_results.as_json(outcome, summary), summary)
    return batch_checking.recorded(context, inputs, used, answer, {"input_digest": digest(content)})


@runs_a_batch
def from_table(context: Context, case: Any, content: bytes, request: Any, media_type: str) -> Answer:
    if not isinstance(case, dict):
        raise Invalid.at("case", "Give the case as a JSON object.")
    loads = batch_table.read(case, content, load(ReadingSchema(), request), media_type)
    return _of_table(context, content, loads, media_type)


@runs_a_batch
def answer_to(context: Context, content: bytes, loads: LoadTable, media_type: str) -> Answer:
    """For a table that has been read from ``content``."""
    writing.check_fits(len(loads.table), media_type)
    return _of_table(context, content, loads, media_type)


def _summary(outcome: Outcome, loads: LoadTable) -> Document:
    table = loads.table
    summary = batch_results.summary(outcome, outcome.worst(LISTED_WORST), table.warnings)
    for one in summary["worst_rows"]:
        one |= {"line": int(table.lines[one["row"]]), "label": loads.label(one["row"])}
    for one in summary["errors"]:
        one |= {"line": int(table.lines[one["row"]]), "cell": loads.cell(one["field"], one["row"])}
    columns = {column.heading: column.path for column in sorted(loads.used.values())}
    return summary | {"columns_read": columns, "read_as": account.read_as(table)}


def _of_table(context: Context, content: bytes, loads: LoadTable, media_type: str) -> Answer:
    with account.given_with_refusal(loads.table):
        outcome, used = batch_checking.calculate(context, loads.inputs, is_file=True)
        summary = _summary(outcome, loads)
        if media_type in writing.EXTENSIONS:
            reply = batch_table.write(loads, outcome, media_type)
        else:
            reply = encode(summary) if media_type == SUMMARY else batch_results.as_json(outcome, summary)
    return batch_checking.recorded(
        context, loads.inputs, used, Answer(reply, summary), {"input_digest": digest(content)}
    )
