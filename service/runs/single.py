"""One calculation."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from service import __version__, gate
from service.audit import chain
from service.audit.guard import use_case
from service.calculations.kind import Kind
from service.calculations.kinds import KINDS
from service.context import Context, Permission
from service.errors import Invalid, NotFound
from service.materials import snapshots
from service.runs import specimen_files
from service.runs.duty import duty_files, matrices
from service.runs.files import FileInput
from service.storage.database import Database
from service.values.documents import Document, abridged, fingerprint, printable
from service.values.shapes import Snapshot

FILE_READERS = {"damage": duty_files.read, "sn-fit": specimen_files.read}
"""For each kind that takes a part of its request from a file."""


class Run(NamedTuple):
    kind: Kind
    request: Document
    values: Document
    data: Snapshot
    result: Document

    def diagrams(self) -> Iterator[Document]:
        return self.kind.draw(self.values, self.data, self.result)

    def summary(self) -> Document:
        """What the audit trail says of it: enough to calculate it again, and to recognise the result."""
        used = snapshots.revisions_in(self.data)
        return {
            "input": abridged(self.request),
            "data": used if "catalog" not in self.data else {"catalog": fingerprint(used)},
            "headline": self.kind.headline.of(self.result),
            "passes": self.result.get("passes"),
            "verdict": self.result["verdict"],
            "result_digest": fingerprint(self.result),
            "software_version": __version__,
        }


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise NotFound(f"There is no calculation '{printable(name, 50)}'. There are: {', '.join(KINDS)}.")
    return KINDS[name]


def calculated(kind: Kind, values: Document, data: Snapshot) -> Document:
    """``Kind.calculate``, through the gate where that is due."""
    if kind.points(values) > gate.HEAVY_POINTS:
        gate.enter()
    return kind.calculate(values, data)


def is_current(database: Database, done: Run) -> bool:
    """Whether it would be calculated from the same data now."""
    with suppress(Invalid), database.read() as connection:
        return fingerprint(snapshots.take(connection, done.values)) == fingerprint(done.data)
    return False


def run(database: Database, kind: Kind, request: Any, file: FileInput | None = None) -> Run:
    """``file`` is where a history or a table is from."""
    values = kind.load(request)
    with database.read() as connection:
        data = snapshots.take(connection, values)
    result = calculated(kind, values, data)
    if file:
        result.update(read_as=file.read_as, warnings=file.warnings + result["warnings"])
    return Run(kind, request, values, data, result)


@use_case(Permission.CALCULATE, "calculation.run", "calculation/{0}")
def calculate(context: Context, kind: str, request: Any, file: FileInput | None = None) -> Run:
    """No result leaves without its audit entry being stored first."""
    done = run(context.database, kind_named(kind), request, file)
    chain.record(context, "calculation.run", f"calculation/{kind}", done.summary())
    return done


def counted_matrix(context: Context, request: Any, file: FileInput | None = None) -> bytes:
    """That of a damage sum, as CSV."""
    asked = {"matrix_classes": matrices.USUAL_CLASSES} | request if isinstance(request, dict) else request
    return matrices.as_file(calculate(context, "damage", asked, file).result)
