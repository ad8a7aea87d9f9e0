"""A part's dossier as one file: its reports, its audit entries and a checkpoint."""

import io
import re
import zipfile
from collections.abc import Iterator

import sqlalchemy as sa

from service import gate
from service.analyses import reporting, soundness
from service.audit import chain, exports
from service.audit.guard import use_case
from service.context import Context, Permission
from service.oversight import parts, subjects
from service.reports import listing
from service.storage import paging
from service.storage.database import Row, in_order
from service.storage.models import AuditEntry, DataUse, Revision, Version
from service.values.documents import Document, digest, encode, timestamp

MEDIA_TYPE = "application/zip"
MOST_REPORTS = 100

_FOLDERS = {"approved": "in-force", "submitted": "awaiting-review"}
_MOST_IMPORTANT_FIRST = sa.case({"approved": 0, "submitted": 1, "draft": 3}, value=Version.status, else_=2)
_README = """\
Dossier of part {number}
Made by {actor} on {time}.

in-force/         The report of each approved version. Each says so if it would no longer pass.
awaiting-review/  Those that were submitted, and are not approved.
other-versions/   Drafts, and versions that were rejected, superseded or withdrawn.
dossier.json      The part's analyses, as the service lists them.
entries.csv       The audit entries about those analyses, and each revision of the materials and factors that they used.
entries.jsonl     The same.
checkpoint.json   The head of the audit trail, just after these entries. Keep it where the service's operators cannot
                  change it: `fatigue-service verify --checkpoint checkpoint.json` then shows whether the record up to
                  here has been changed since.

A folder with no report is left out. The entries are a selection, so they do not verify by themselves: compare their
hashes with those of a whole export. Each report's SHA-256 is the file_digest of an entry.
"""


def file_name(part_number: str) -> str:
    return f"dossier-{re.sub(r'[^A-Za-z0-9]+', '-', part_number).strip('-') or 'of-a-part'}.zip"


def _versions(connection: sa.Connection, number: str) -> list[Row]:
    select = sa.select(Version.analysis_id, Version.version, Version.status).where(Version.part_number == number)
    return list(connection.execute(select.order_by(_MOST_IMPORTANT_FIRST, Version.audit_sequence.desc())))


def _entries(context: Context, number: str, last: int) -> Iterator[Row]:
    """Of a ranking, which uses the whole catalog, no material is the part's."""
    used = sa.select(DataUse.subject).join(Version).where(Version.part_number == number)
    used = used.where(Version.kind != "material-selection")
    with context.database.read() as connection:
        [about] = subjects.conditions(connection, {"part_number": number})
        revised = connection.scalars(sa.select(Revision.audit_sequence).where(Revision.subject.in_(used))).all()
    select = chain.ENTRIES.where(about | AuditEntry.sequence.in_(revised), AuditEntry.sequence <= last)
    return in_order(context.database, select, AuditEntry.sequence)


def _readme(context: Context, number: str, left_out: list[Row]) -> str:
    text = _README.format(number=number, actor=context.actor.name, time=listing.moment(timestamp()))
    if left_out:
        text += f"\nA dossier holds {MOST_REPORTS} reports. Download those of these versions one by one:\n"
    return text + "".join(f"analysis {one.analysis_id}, version {one.version}, {one.status}\n" for one in left_out)


def _whole_dossier(context: Context, number: str) -> Document:
    def page(query: Document) -> Document:
        found = parts.dossier(context, number, query)
        return found | {"items": found["analyses"]}

    return {"part_number": number, "analyses": paging.every_item(page)}


@use_case(Permission.AUDIT, "part.export", "part/{0}")
def download(context: Context, typed: str) -> tuple[str, bytes]:
    """The file's name and content."""
    gate.enter()
    with context.database.read() as connection:
        number = parts.resolve(connection, typed)
        versions = _versions(connection, number)
        for one in versions:
            soundness.refuse_if(soundness.fault_of(connection, one.analysis_id, one.version))
    files = {"dossier.json": encode(_whole_dossier(context, number))}
    for one in versions[:MOST_REPORTS]:
        name = f"{_FOLDERS.get(one.status, 'other-versions')}/{reporting.file_name(one.analysis_id, one.version)}"
        files[name] = reporting.report(context, one.analysis_id, one.version, {})
    details = {"reports": len(files) - 1, "files": {name: digest(content) for name, content in files.items()}}
    checkpoint = chain.checkpoint(context, chain.Event("part.export", subjects.of_part(number), details))
    for format_ in exports.FORMATS:
        files[f"entries.{format_}"] = b"".join(
            exports.write(format_, _entries(context, number, checkpoint["sequence"]))
        )
    files["checkpoint.json"] = encode(checkpoint)
    files["README.txt"] = _readme(context, number, versions[MOST_REPORTS:]).encode()
    return file_name(number), _zipped(files)


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
