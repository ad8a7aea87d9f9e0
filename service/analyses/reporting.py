"""The report of a version."""

from service.analyses import stored
from service.audit import chain
from service.audit.guard import use_case
from service.context import Context, Permission
from service.reports import pdf
from service.values.documents import digest


@use_case(Permission.READ_ANALYSES, "analysis.report", "analysis/{0}")
def report(context: Context, analysis_id: int, version: int) -> bytes:
    """The file's digest goes into the audit trail, so that a copy can be recognised later."""
    with context.database.read() as connection:
        whole = stored.whole(connection, analysis_id, version)
    content = pdf.report(whole)
    details = {"version": version, "status": whole["status"], "file_digest": digest(content)}
    chain.record(context, "analysis.report", stored.subject(analysis_id), details)
    return content
