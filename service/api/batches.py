"""The routes for batches."""

import json

from flask import Response

from service.api import http
from service.api.routing import Routes
from service.calculations.assumptions.replies import VERDICTS, Described
from service.calculations.batch import OUTCOMES
from service.context import Context
from service.runs import batches
from service.runs.batch_checking import Answer
from service.runs.batch_columns import BatchSchema
from service.runs.batch_results import LISTED_ERRORS
from service.runs.nodes import checking
from service.runs.nodes.schemas import FilesSchema, NodeBatchSchema
from service.runs.nodes.vocabulary import NAMES
from service.serving.requests import BATCH_LIMIT, download
from service.tables import writing
from service.tables.account import ReadAs
from service.tables.table import ReadingSchema
from service.values import replies as r
from service.values.documents import Document, only, without

api = Routes("Calculations")

Place = r.reply("RowPlace", row=r.integer("From 0."), line=r.integer("In the file.", optional=True))
WorstRow = r.reply(
    "WorstRow",
    Place,
    safety_factor=r.number(),
    required_safety_factor=r.number(),
    governing=r.text(),
    passes=r.flag(),
    verdict=r.one_of(VERDICTS),
    depends_on=r.many(r.text()),
    label=r.text(null=True, optional=True),
)
Columns = r.reply(
    "ResultColumns",
    verdict=r.many(r.one_of(VERDICTS, null=True), "Null in an invalid row."),
    depends_on=r.many(r.many(r.text()), "The codes of the assumptions that decide, or `together`."),
    governing=r.many(r.one_of(OUTCOMES), "Tells whether a null is an invalid row or an unbounded factor."),
    **{name: r.many(r.number(null=True)) for name in ("safety_factor", "fatigue_safety_factor", "yield_safety_factor")},
)
RowError = r.reply("RowError", Place, r.Error, cell=r.text(null=True, optional=True))
BatchResult = r.reply(
    "BatchResult",
    method=r.text(),
    rows=r.integer(),
    invalid_rows=r.integer(),
    failing_rows=r.integer(),
    depending_rows=r.integer("Those that pass only as assumed."),
    verdict=r.one_of(VERDICTS, "The worst row's. Null if none fails, but some are invalid.", null=True),
    assumptions=r.many(
        r.reply("BatchAssumption", Described, rows=r.integer(), deciding_rows=r.integer(), decides=r.flag())
    ),
    worst=r.nested(WorstRow, null=True),
    worst_rows=r.many(WorstRow, "The ten lowest."),
    columns=r.nested(Columns),
    warnings=r.many(
        r.reply("BatchWarning", r.Warning_, rows=r.integer(), first_row=r.integer("Whose figures the message has."))
    ),
    errors=r.many(RowError, f"The first {LISTED_ERRORS}."),
    columns_read=r.mapping(about="For a file: each heading used, and its field.", optional=True),
    read_as=r.nested(ReadAs, "For a file.", optional=True),
)
NodeNames = r.reply(
    "NodeNames",
    node=r.anything("Its number, or its name. Null if the rows have none."),
    **{name: r.anything(optional=True) for name in NAMES if name != "node"},
)
WorstNode = r.reply(
    "WorstNode",
    WorstRow,
    NodeNames,
    request=r.mapping(about="For `/calculations/multiaxial`, or to save as an analysis."),
)
NodesResult = r.reply(
    "NodesResult",
    BatchResult,
    worst=r.nested(WorstNode, null=True),
    worst_rows=r.many(WorstNode, "The ten lowest nodes, each by its lowest row."),
    columns=r.nested(r.reply("NodeColumns", Columns, **{name: r.many(r.anything(), optional=True) for name in NAMES})),
    errors=r.many(r.reply("NodeError", RowError, NodeNames), f"The first {LISTED_ERRORS}."),
    excluded=r.nested(
        r.reply(
            "ExcludedNodes",
            nodes=r.text("As they were named."),
            reason=r.text(null=True),
            rows=r.integer(),
            lowest_safety_factor=r.number("What was left out of the verdict.", null=True),
        ),
        null=True,
    ),
    second_read_as=r.nested(ReadAs, "For a second file.", optional=True),
)
_LONGEST_HEADER = 3500
_EXAMPLE = {
    "case": {"material": "AISI 1040", "surface_finish": "machined", "section": {"shape": "round", "diameter": 30}},
    "columns": {"stresses.bending.mean": [0, 30, 60], "stresses.bending.amplitude": [120, 100, 80]},
}
_NODES_EXAMPLE = {
    "case": {"material": "C45", "surface_finish": "machined", "in_phase": True},
    "columns": {"node": [11, 12], "means.x": [60, 20], "amplitudes.x": [90, 110], "amplitudes.xy": [30, -45]},
}


@api(
    "POST",
    "/batches/safety-factor",
    body=BatchSchema,
    example=_EXAMPLE,
    upload=("case", "file"),
    query=ReadingSchema,
    reply=BatchResult,
    files=tuple(writing.EXTENSIONS),
    limit=BATCH_LIMIT,
)
def check_batch(context: Context) -> Response:
    """Check up to two million rows, from JSON columns or a table.
    For a table the reply is that table with the results added, as CSV or XLSX by Accept, and the header
    Batch-Summary has the verdict, the counts, the worst row, the warnings and `read_as`.
    The query parameters are for a table."""
    if not http.is_multipart():
        http.refuse_query()
        return _reply(batches.from_json(context, http.json_bytes() or b"{}"), http.JSON)
    media_type = http.accepted([*writing.EXTENSIONS, http.JSON])
    case, content, options = http.case_and_file()
    return _reply(batches.from_table(context, case, content, options, media_type), media_type)


@api(
    "POST",
    "/batches/multiaxial",
    body=NodeBatchSchema,
    example=_NODES_EXAMPLE,
    upload=("case", "file"),
    most_files=2,
    query=FilesSchema,
    reply=NodesResult,
    files=tuple(writing.EXTENSIONS),
    limit=BATCH_LIMIT,
)
def check_nodes(context: Context) -> Response:
    """Check every node of a mesh by the method `invariant`, from JSON columns or a solver's stress tables.
    Send two parts `file` for the two ends of the cycle, or one with `ratio`; and `unit`, as solvers write none.
    For tables the reply is CSV, XLSX or JSON by Accept, and the header Batch-Summary comes with the first two.
    The query parameters are for tables, and may be parts too."""
    if not http.is_multipart():
        http.refuse_query()
        return _reply(checking.from_json(context, http.json_bytes() or b"{}"), http.JSON)
    media_type = http.accepted([*writing.EXTENSIONS, http.JSON])
    files, options = http.files_and_options()
    return _reply(checking.from_files(context, http.take_case(options), files, options, media_type), media_type)


def _reply(answer: Answer, media_type: str) -> Response:
    if media_type == http.JSON:
        return Response(answer.content, content_type=http.JSON)
    response = download(answer.content, media_type, f"safety-factors.{writing.EXTENSIONS[media_type]}")
    response.headers["Batch-Summary"] = _header(answer.summary)
    return response


def _header(summary: Document) -> str:
    """JSON in ASCII, short enough for any proxy. A row's own warnings are in its column."""
    warnings = [only(one, "code", "rows") for one in summary["warnings"]]
    for brief, whole in zip(warnings, summary["warnings"], strict=True):
        if len(json.dumps(warnings)) < 2000:
            brief["message"] = whole["message"][:200]
    worst = summary["worst"] and without(summary["worst"], "label", "request", "part", "face")
    assumptions = [only(one, "code", "field", "deciding_rows") for one in summary["assumptions"] if one["decides"]]
    counts = only(summary, "verdict", "rows", "invalid_rows", "failing_rows", "depending_rows", "audit_sequence")
    told = counts | {"worst": worst, "assumptions": assumptions, "warnings": warnings}
    return json.dumps(told | {"read_as": _shortened(summary["read_as"], _LONGEST_HEADER - len(json.dumps(told)))})


def _shortened(read_as: Document, room: int) -> Document:
    """Its longest list is halved until it fits, which `shortened` then tells."""
    lists = [name for name, value in read_as.items() if isinstance(value, list)]
    while len(json.dumps(read_as)) > room and any(read_as[name] for name in lists):
        longest = max(lists, key=lambda name: len(json.dumps(read_as[name])))
        read_as = read_as | {longest: read_as[longest][: len(read_as[longest]) // 2], "shortened": True}
    return read_as
