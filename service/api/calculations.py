"""Routes that calculate."""

from service.api import http
from service.api.routing import Routes
from service.calculations.kind import Kind
from service.calculations.kinds import KINDS
from service.context import Context
from service.documents import Document
from service.runs import single

api = Routes("Calculations")


def _add_kind(kind: Kind) -> None:
    @api(
        "POST",
        f"/calculations/{kind.name}",
        f"calculate_{kind.name.replace('-', '_')}",
        kind.summary,
        body=type(kind.schema),
        example=kind.example,
        reply=kind.reply,
    )
    def calculate(context: Context) -> Document:
        return single.calculate(context, kind.name, http.body()).result


for _kind in KINDS.values():
    _add_kind(_kind)
