"""The report of a version."""

from typing import Any

from service.analyses import showing, soundness, stored
from service.audit import chain
from service.audit.guard import use_case
from service.context import Context, Permission
from service.reports import pdf, standing
from service.values.documents import digest
from service.values.fields import Choice, Schema, load


class ReportQuerySchema(Schema):
    units = Choice(("si", "us"), "Units", "si unless stated.")


def file_name(analysis_id: int, version: int) -> str:
    return f"analysis-{analysis_id}-v{version}.pdf"


@use_case(Permission.READ_ANALYSES, "analysis.report", "analysis/{0}")
def report(context: Context, analysis_id: int, version: int, request: Any) -> bytes:
    """The file's digest goes into the audit trail, so that a copy can be recognised later."""
    units = load(ReportQuerySchema(), request).get("units", "si")
    whole = showing.read(context.database, analysis_id, version)
    soundness.refuse_if(whole["fault"])
    content = pdf.report(whole, us=units == "us")
    details = {"version": version, "status": standing.status(whole), "units": units, "file_digest": digest(content)}
    chain.record(context, "analysis.report", stored.subject(analysis_id), details)
    return content
