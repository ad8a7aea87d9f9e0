"""The calculator: a form for every kind, and for a table of load cases."""

import secrets
import shlex
from typing import Any

from flask import render_template, request
from flask.typing import ResponseReturnValue

from service.analyses import saving
from service.analyses.schemas import LabelsSchema
from service.calculations.kinds import EXAMPLES, KINDS
from service.calculations.schemas import CaseSchema
from service.context import Context
from service.errors import Stale
from service.reports import listing
from service.runs import batches, histories, single
from service.serving.requests import BATCH_LIMIT, FILE_LIMIT, base_url, download
from service.tables import writing
from service.tables.table import ReadingSchema
from service.values.documents import Document, only, to_text, without
from service.values.fields import Choice, plain_fields
from service.values.shapes import ShownVersion
from service.web import case_forms
from service.web.forms import Form, texts_of
from service.web.pages import as_id, go, page, uploaded

_LABELS = plain_fields(LabelsSchema())
_READING = plain_fields(ReadingSchema())


def _starting_values(context: Context, kind: str) -> dict[str, str]:
    if example := EXAMPLES.get(request.args.get("example", "")):
        return case_forms.values_of(example.request) | {"title": example.title, "action": "calculate"}
    if "analysis" in request.args:
        old = saving.to_edit(context, as_id(request.args["analysis"]), as_id(request.args.get("version", "")))
        labels = {name: text or "" for name, text in only(old, "title", "project", "part_number").items()}
        return (
            case_forms.values_of(old["input"])
            | labels
            | {"analysis": str(old["id"]), "base": str(old["latest_version"])}
        )
    values = {"material": request.args.get("material", ""), "units": request.cookies.get("units", "si")}
    return values | ({"section.shape": "round"} if "section" in KINDS[kind].example else {})


def _form(context: Context, kind: str) -> Form:
    fields = listing.fields_of(single.kind_named(kind).name)
    values = request.form.to_dict() if request.method == "POST" else _starting_values(context, kind)
    if values.get("action") == "switch" and isinstance(method := fields["method"], Choice):
        values = case_forms.switched(values, method.choices)
    return Form(fields, values, us=values.get("units") == "us")


def _reading_options(form: Form) -> dict[str, str]:
    return {name: text for name in _READING if (text := form.values.get(name))}


def _read_history(context: Context, form: Form) -> histories.HistoryFile:
    """The file takes the place of the form's history."""
    rest = case_forms.request_of(Form(form.fields, without(form.values, "history"), form.us))
    file = histories.read(context, rest, uploaded(), _reading_options(form))
    form.values |= texts_of(file.fields)
    return file


def _save(context: Context, kind: str, case: Document, form: Form) -> ShownVersion:
    labels = {name: form.values.get(name, "") for name in _LABELS}
    body, key = labels | {"kind": kind, "input": case}, form.values.get("key")
    if not form.values.get("analysis"):
        return saving.create(context, body, key)
    try:
        return saving.revise(context, as_id(form.values["analysis"]), body, form.values.get("base"), key)
    except Stale as stale:
        form.values["base"] = str(stale.extra["current"])
        raise


def _curl(kind: str, case: Document) -> str | None:
    if len(body := to_text(case)) > 20_000:
        return None
    headers = '-H "Authorization: Bearer $FATIGUE_TOKEN" -H "Content-Type: application/json"'
    return " \\\n  ".join(
        [f"curl {shlex.quote(f'{base_url()}/api/v1/calculations/{kind}')}", headers, f"-d {shlex.quote(body)}"]
    )


def _render(name: str, form: Form, **shown: Any) -> ResponseReturnValue:
    form.fields |= _LABELS | _READING
    case_forms.place_errors(form)
    extra = [path for path in form.fields if path.partition(".")[0] not in (*CaseSchema().fields, *_LABELS, *_READING)]
    return render_template(
        "calculator/page.html",
        name=name,
        kinds=KINDS,
        form=form,
        own_fields=extra,
        examples=EXAMPLES,
        key=secrets.token_hex(16),
        **shown,
    ), form.status


@page("/")
def home(context: Context) -> ResponseReturnValue:
    return go("reviews") if context.actor.role == "qa" else go("calculator", kind="safety-factor")


@page("/calculator/<kind>", "GET", "POST", limit=FILE_LIMIT)
def calculator(context: Context, kind: str) -> ResponseReturnValue:
    form = _form(context, kind)
    action, shown = form.values.get("action"), {}
    if action not in ("calculate", "save"):
        return _render(kind, form)
    with form.catching("input."):
        file = _read_history(context, form) if request.files.get("file") else None
        case = case_forms.request_of(form)
        if case.get("section") == {"shape": "round"} and not case.keys() & {"loads", "notch"}:
            del case["section"]  # the form's starting value, left untouched
        if action == "save":
            with form.catching("input."):
                saved = _save(context, kind, case, form)
                return go("version", analysis_id=saved["id"], number=saved["version"], done="saved")
        run = single.calculate(context, kind, case, file)
        shown = {
            "result": run.result,
            "plots": list(run.diagrams()),
            "curl": _curl(kind, case),
            "material": run.data.get("material"),
        }
    return _render(kind, form, **shown)


@page("/load-cases", "GET", "POST", limit=BATCH_LIMIT)
def load_cases(context: Context) -> ResponseReturnValue:
    form = _form(context, "safety-factor")
    action, summary = form.values.get("action", ""), None
    media_type = {"calculate": batches.SUMMARY, "csv": writing.CSV, "xlsx": writing.XLSX}.get(action)
    if media_type and request.method == "POST":
        with form.catching("case."):
            answer = batches.from_table(
                context, case_forms.request_of(form), uploaded(), _reading_options(form), media_type
            )
            if action != "calculate":
                return download(answer.content, media_type, f"safety-factors.{action}")
            summary = answer.summary
    return _render("load-cases", form, batch=summary)
