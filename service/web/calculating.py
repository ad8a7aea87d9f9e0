"""What the calculator's buttons do. What comes of it is the form's outcome, or its refusal."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from service import __version__
from service.analyses import saving
from service.analyses.schemas import LabelsSchema
from service.calculations.kinds import KINDS
from service.context import Context
from service.errors import Conflict, FieldError, Invalid, NotFound, Stale
from service.materials import catalog
from service.runs import batches, load_tables, single
from service.runs.batch_results import SUMMARY
from service.runs.batch_table import LoadTable
from service.runs.files import FileInput
from service.runs.single import Run
from service.tables import account
from service.values.documents import Document, fingerprint, without
from service.values.fields import plain_fields
from service.values.shapes import ShownVersion
from service.web import block_forms, case_forms, needs, table_cases, uploads
from service.web.forms import Form
from service.web.pages import as_id
from service.web.tabs import NODES, TABLE

LABELS = plain_fields(LabelsSchema())
UPLOADS = {TABLE: uploads.LOAD_CASES, NODES: uploads.ONE_END, "damage": uploads.HISTORY, "sn-fit": uploads.SPECIMENS}


class Calculator:
    def __init__(self, context: Context, kind: str, form: Form) -> None:
        self.context, self.kind, self.form = context, kind, form
        self._upload = UPLOADS.get(kind)
        self._sent = self._upload.receive(context, form) if self._upload else None
        if self._sent is not None and self._upload is uploads.HISTORY:
            form.values["cycles_from"] = "history"

    def _content(self) -> bytes:
        assert self._upload
        return self._upload.kept(self.context, self.form) if self._sent is None else self._sent

    @property
    def _has_history_file(self) -> bool:
        is_chosen = self.form.values.get("cycles_from") not in ("blocks", block_forms.LEVELS)
        return self._upload is uploads.HISTORY and is_chosen and bool(uploads.HISTORY.file_name(self.form))

    def _unknown_material(self) -> Invalid | None:
        try:
            if name := self.form.values.get("material", "").strip():
                catalog.get(self.context, name[:300])
        except (NotFound, Conflict) as problem:
            return Invalid.at("material", problem.detail, **problem.extra)
        return None

    def _everything_wrong(self, case: Document, doubts: list[FieldError], refusal: Invalid) -> Invalid:
        errors, extra = [*doubts, *needs.missing(self.kind, self.form, case), *refusal.errors], refusal.extra
        if any(error["field"] == "loads" for error in errors):
            errors = [error for error in errors if error["field"] != "stresses"]
        if self.kind != "material-selection" and (unknown := self._unknown_material()):
            errors, extra = unknown.errors + errors, unknown.extra | extra
        return Invalid.of(errors, **extra) if errors else refusal

    @contextmanager
    def _reading(self) -> Iterator[Document]:
        """The case. Whatever refuses it within, all else that is wrong with it is told too."""
        form = self.form
        typed = Form(form.fields, without(form.values, "history") if self._has_history_file else form.values, form.us)
        case, doubts = case_forms.read(typed, is_whole=self.kind != TABLE)
        case = without(case, *LABELS, *uploads.READING)
        form.offers = typed.offers
        try:
            if doubts and self._upload is None:
                KINDS[self.kind].load(case)
            if doubts:
                raise Invalid.of(doubts)
            yield case
        except Invalid as refusal:
            raise self._everything_wrong(case, doubts, refusal) from None

    def _run(self, case: Document, file: FileInput | None) -> Document:
        try:
            run = single.calculate(self.context, self.kind, case | file.fields if file else case, file)
        except Invalid as refusal:
            refusal.extra |= {"read_as": file.read_as} if file else {}
            raise
        return {"request": run.request, "data": run.data, "result": run.result, "software_version": __version__}

    def _table(self, case: Document) -> LoadTable:
        loads = uploads.LOAD_CASES.read(self.form, partial(load_tables.read, self.context, case, self._content()))
        uploads.ask_about_figures(loads.table)
        if self.form.us or case_forms.has_us_units(case):
            uploads.ask_for_units(account.read_as(loads.table))
        loads.inputs.case = table_cases.completed(case, loads.inputs.columns)
        return loads

    def _of_table(self, case: Document) -> Document:
        loads = self._table(case)
        notes = {"notes": table_cases.notes(case, loads.inputs.columns, self.form.us)}
        if file := load_tables.as_fields(loads):
            with suppress(Invalid):  # a batch says which rows are at fault, and checks the others
                return self._run(loads.inputs.case, file) | notes
        summary = batches.answer_to(self.context, self._content(), loads, SUMMARY).summary
        rows = {str(one["row"]): loads.inputs.request_of(one["row"]) for one in summary["worst_rows"]}
        return {"batch": summary | {"errors": summary["errors"][:50]}, "rows": rows} | notes

    def _file(self, case: Document) -> FileInput | None:
        if not (self._upload and (self._has_history_file or self._upload is uploads.SPECIMENS)):
            return None
        file = self._upload.read(
            self.form, partial(single.FILE_READERS[self.kind], self.context, case, self._content())
        )
        if self.form.us and self._upload is uploads.SPECIMENS:
            uploads.ask_for_units(file.read_as)
        return file

    def calculate(self) -> None:
        with self._reading() as case:
            self.form.outcome = self._of_table(case) if self.kind == TABLE else self._run(case, self._file(case))

    def download(self, media_type: str) -> bytes:
        with self._reading() as case:
            return batches.answer_to(self.context, self._content(), self._table(case), media_type).content

    def matrix(self) -> bytes:
        with self._reading() as case:
            file = self._file(case)
            return single.counted_matrix(self.context, case | file.fields if file else case, file)

    def _request_behind(self, shown: Document) -> Document | None:
        """That of the form, if it still gives the result that was on the page."""
        with self._reading() as case:
            if self.kind == TABLE:
                loads = self._table(case)
                case, file = loads.inputs.case, load_tables.as_fields(loads)
            else:
                file = self._file(case)
            with suppress(Invalid):
                now = single.run(self.context.database, KINDS[self.kind], case | file.fields if file else case, file)
                return now.request if fingerprint(now.result) == fingerprint(shown.get("result")) else None
        return None

    def save(self, shown: Document, shown_key: str) -> ShownVersion:
        if (request := self._request_behind(shown)) is None:
            self.calculate()
            raise Conflict("Nothing was saved: the input or the stored data had changed. This is the new result.")
        form = self.form
        form.outcome = shown
        labels = {name: form.values.get(name, "") for name in LABELS}
        body = labels | {"kind": self.kind, "input": request}
        key = fingerprint([shown_key, labels])  # so that going back and saving again stores nothing twice
        if not form.values.get("analysis"):
            return saving.create(self.context, body, key)
        try:
            return saving.revise(self.context, as_id(form.values["analysis"]), body, form.values.get("base"), key)
        except Stale as stale:
            form.values["base"] = str(stale.extra["current"])
            raise


def run_of(kind: str, outcome: Document) -> Run:
    request = outcome["request"]
    return Run(KINDS[kind], request, KINDS[kind].load(request), outcome["data"], outcome["result"])


def is_stale(context: Context, kind: str, outcome: Document) -> bool:
    is_of_this_software = outcome["software_version"] == __version__
    return not (is_of_this_software and single.is_current(context.database, run_of(kind, outcome)))
