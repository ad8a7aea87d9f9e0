"""Routes that calculate."""

from flask import Response

from service.api import http
from service.api.routing import Routes, SchemaType
from service.calculations.diagrams.diagram import Diagram
from service.calculations.kind import Kind
from service.calculations.kinds import DIAGRAMS, KINDS
from service.context import Context
from service.reports import drawing
from service.runs import diagrams, single
from service.serving.requests import BODY_LIMIT, FILE_LIMIT, download
from service.tables import writing
from service.tables.account import ReadAs
from service.tables.table import ReadingSchema
from service.values import replies as r
from service.values.documents import Document
from service.values.fields import Schema

api = Routes("Calculations")


def _limit(schema: Schema) -> int:
    return FILE_LIMIT if "history" in schema.fields else BODY_LIMIT


def _with_account(reply: SchemaType) -> SchemaType:
    return r.reply(reply.__name__.removesuffix("Schema"), reply, read_as=r.nested(ReadAs, "For a file.", optional=True))


def _add_kind(kind: Kind) -> None:
    read_file = single.FILE_READERS.get(kind.name)
    has_matrix = "matrix_classes" in kind.schema.fields
    file_options: Document = {"upload": ("case", "file"), "query": ReadingSchema} if read_file else {}
    file_options |= {"files": (writing.CSV,)} if has_matrix else {}

    @api(
        "POST",
        f"/calculations/{kind.name}",
        f"calculate_{kind.name.replace('-', '_')}",
        kind.summary,
        body=type(kind.schema),
        example=kind.example,
        reply=_with_account(kind.reply) if read_file else kind.reply,
        limit=_limit(kind.schema),
        **file_options,
    )
    def calculate(context: Context) -> Document | Response:
        if read_file and http.is_multipart():
            case, content, options = http.case_and_file(needs_case="material" in kind.schema.fields)
            file = read_file(context, case, content, options)
            request = case | file.fields
        else:
            http.refuse_query()
            request, file = http.body(), None
        if has_matrix and http.acceptable().best_match([http.JSON, writing.CSV]) == writing.CSV:
            return download(single.counted_matrix(context, request, file), writing.CSV, "rainflow-matrix.csv")
        return single.calculate(context, kind.name, request, file).result


def _add_diagram(diagram: Diagram) -> None:
    @api(
        "POST",
        f"/diagrams/{diagram.name}",
        f"draw_{diagram.name}",
        f"{diagram.summary}\nAs SVG, PNG or JSON, by Accept.",
        body=type(diagram.schema),
        example=diagram.example,
        reply=diagram.reply,
        limit=_limit(diagram.schema),
        files=(drawing.SVG, drawing.PNG),
    )
    def draw(context: Context) -> Document | Response:
        media_type = http.accepted([drawing.SVG, drawing.PNG, http.JSON])
        plot = diagrams.calculate(context, diagram.name, http.body())
        if media_type == http.JSON:
            return plot
        headers = {"Warning-Codes": " ".join(warning["code"] for warning in plot["warnings"])}
        return Response(drawing.picture(plot, media_type), mimetype=media_type, headers=headers)


for _kind in KINDS.values():
    _add_kind(_kind)
for _diagram in DIAGRAMS.values():
    _add_diagram(_diagram)
