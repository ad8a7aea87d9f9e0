"""What the buttons of the tab for a mesh's nodes do."""

from service.context import Context
from service.errors import Conflict
from service.reports import labels
from service.runs.batch_checking import Answer
from service.runs.batch_results import SUMMARY
from service.runs.nodes import checking
from service.runs.nodes.mesh import File
from service.runs.nodes.places import in_words
from service.runs.nodes.schemas import CycleSchema
from service.values.documents import Document, printable
from service.values.fields import plain_fields
from service.values.shapes import ShownVersion
from service.web import uploads
from service.web.calculating import Calculator
from service.web.forms import Form
from service.web.tabs import MULTIAXIAL, NODES

_OF_ONE_POINT = ("method", "amplitudes", "means", "phases", "principal", "in_phase", "angle", "stresses", "loads")
FIELDS = {
    path: field for path, field in labels.fields_of(MULTIAXIAL).items() if path.partition(".")[0] not in _OF_ONE_POINT
} | plain_fields(CycleSchema())
_LISTED_ERRORS = 50


class NodesCalculator(Calculator):
    def __init__(self, context: Context, form: Form) -> None:
        super().__init__(context, NODES, form)
        self._second = uploads.OTHER_END.receive(context, form)

    def _files(self) -> list[File]:
        form, other = self.form, uploads.OTHER_END
        files = [File(self._content(), uploads.ONE_END.options(form))]
        if other.file_name(form):
            content = other.kept(self.context, form) if self._second is None else self._second
            files.append(File(content, other.options(form)))
        return files

    def _answer(self, media_type: str) -> Answer:
        with self._reading() as case:
            return checking.from_each_file(self.context, case, self._files(), media_type)

    def _labels(self, node: Document, excluded: Document | None) -> dict[str, str]:
        """For the analysis that a node may be saved as: where its stresses came from."""
        names = " and ".join(filter(None, (one.file_name(self.form) for one in (uploads.ONE_END, uploads.OTHER_END))))
        stated = {name: self.form.values.get(name, "").strip() for name in ("steps", "ratio", "unit", "zero")}
        how = "".join(f"; {name}: {text}" for name, text in stated.items() if text)
        note = f"From {names}, line {node['line']}{how}."
        if excluded:
            note += f" Nodes left out: {printable(excluded['nodes'], 300)}. {excluded['reason'] or ''}"
        return {"title": title_of(node), "note": note.strip()}

    def calculate(self) -> None:
        summary = self._answer(SUMMARY).summary
        worst = {str(one["row"]): one for one in summary["worst_rows"]}
        self.form.outcome = {
            "batch": summary | {"errors": summary["errors"][:_LISTED_ERRORS]},
            "rows": {row: one["request"] for row, one in worst.items()},
            "labels": {row: self._labels(one, summary["excluded"]) for row, one in worst.items()},
        }

    def download(self, media_type: str) -> bytes:
        return self._answer(media_type).content

    def save(self, shown: Document, shown_key: str) -> ShownVersion:
        raise Conflict("A mesh is not saved. Open one of its worst nodes, and save that.")


def title_of(row: Document) -> str:
    """Such as "Node 7, element 233, face SPOS"."""
    title = in_words(row) or f"line {row['line']}"
    return title[0].upper() + title[1:]
