"""The calculator's pages: a form for every kind. Each result has an address of its own."""

import shlex
from contextlib import suppress
from functools import partial

from flask import Response, redirect, render_template, request
from flask.typing import ResponseReturnValue

from service.accounts import drafts
from service.analyses import saving
from service.calculations.kinds import EXAMPLES, KINDS, load_cases
from service.calculations.part.material import display_name
from service.calculations.schemas import CheckSchema
from service.context import Context
from service.errors import NotFound
from service.materials import catalog
from service.reports import drawing, labels
from service.runs import load_tables, single
from service.serving.requests import BATCH_LIMIT, FILE_LIMIT, base_url, download
from service.tables import writing
from service.values.documents import Document, encode, only, to_text, without
from service.values.fields import Choice
from service.web import (
    calculating,
    case_forms,
    keeping,
    needs,
    nodes,
    rows,
    settling,
    shafts,
    stored_figures,
    table_files,
    turning_shaft,
    uploads,
)
from service.web.calculating import LABELS, Calculator
from service.web.forms import Form
from service.web.pages import as_id, go, is_us, page
from service.web.tabs import BY_QUESTION, MULTIAXIAL, NODES, TABLE, TABS, address

_PAGE = "calculator"
_CHECK = "safety-factor"
_DOWNLOADS = {"csv": writing.CSV, "xlsx": writing.XLSX}
_SHARED_FIELDS = tuple(CheckSchema().fields)


def _form(kind: str, values: dict[str, str]) -> Form:
    fields = nodes.FIELDS if kind == NODES else labels.fields_of(kind)
    if values.get("action") == "switch":
        method = fields.get("method")
        values = case_forms.switched(values, method.choices if isinstance(method, Choice) else ())
    fields = without(fields, *load_cases.OWN_FIELDS) | (turning_shaft.FIELDS if "loads.bending.mean" in fields else {})
    return Form(fields, values, us=values.get("units") == "us")


def _blank(kind: str) -> dict[str, str]:
    values = {"units": "us" if is_us() else "si", "stated_as": "loads" if kind == TABLE else turning_shaft.NAME}
    return values | ({"section.shape": "round"} if kind in KINDS and "section" in KINDS[kind].example else {})


def _filled_with(context: Context, kind: str, case: Document, us: bool, **more: str) -> Form:
    name, content = table_files.of(kind, case)
    rest = without(case, *load_cases.OWN_FIELDS, *([name] if content else []))
    form = _form(kind, case_forms.values_of(rest, kind, us) | more)
    if content:
        calculating.UPLOADS[kind].take(context, form, content, f"{name}.csv")
    return form


def _check_within(context: Context, source: Document, result: Document, worst_rows: Document) -> Document:
    """The ordinary check of one row of a table, one section of a shaft, or one material of a ranking."""
    if "with" in request.args:
        shared = {name: value for name, value in source.items() if name in _SHARED_FIELDS}
        return shared | {"material": display_name(catalog.get(context, request.args["with"]))}
    with suppress(LookupError, ValueError):
        row = request.args["row"]
        if "sections" in result:
            return shafts.check_of(result["sections"][int(row)])
        return dict(worst_rows[row]) if worst_rows else load_cases.request_of_row(source, int(row))
    raise NotFound("There is no such row.")


def _from_link(context: Context, kind: str) -> Form | None:
    """An example, a saved version, or a part of a result."""
    query, is_part = request.args, kind == _CHECK and bool(request.args.keys() & {"row", "with"})
    if (example := EXAMPLES.get(query.get("example", ""))) and example.kind == kind:
        us = is_us() or (kind == shafts.KIND and case_forms.is_in_us_units(example.request, kind))
        return _filled_with(context, kind, example.request, us, title=example.title, action="calculate")
    if (is_part or kind == MULTIAXIAL) and "of" in query:
        draft = keeping.find(context, _PAGE, query["of"])
        case = _check_within(context, *(draft["outcome"].get(key, {}) for key in ("request", "result", "rows")))
        named = draft["outcome"].get("labels", {}).get(query.get("row"), {})
        return _filled_with(context, kind, case, draft["values"].get("units") == "us", action="calculate", **named)
    if "analysis" not in query:
        return None
    old = saving.to_edit(context, as_id(query["analysis"]), as_id(query.get("version", "")))
    if is_part:
        return _filled_with(
            context, kind, _check_within(context, old["input"], old["result"], {}), is_us(), action="calculate"
        )
    if old["kind"] != kind:
        raise NotFound("That version is another kind of calculation.")
    named = {name: text or "" for name, text in only(old, "title", "project", "part_number").items()}
    editing = {"analysis": str(old["id"]), "base": str(old["latest_version"])}
    return _filled_with(context, kind, old["input"], case_forms.is_in_us_units(old["input"], kind), **named, **editing)


def _from_draft(context: Context, kind: str) -> Form:
    """That of the address, with its result; or else the input of the one that is being typed over, or of the last."""
    key = request.args.get("draft", request.args.get("over"))
    key = drafts.latest(context, _PAGE) if key is None else key
    draft = keeping.find(context, _PAGE, key) if key else {"values": {}}
    if "draft" in request.args and draft.get("kind") == kind:
        form = _form(kind, draft["values"])
        keeping.restore(form, draft, request.args["draft"])
        return form
    values = (draft["values"] or _blank(kind)) | {"action": "switch"}
    if "material" in request.args:
        values = {name: text for name, text in values.items() if "material." not in name}
        values["material"] = request.args["material"]
    form = _form(kind, values)
    form.key = key or ""
    return form


def _curl(kind: str, case: Document) -> str | None:
    if len(body := to_text(case)) > 20_000:
        return None
    headers = '-H "Authorization: Bearer $FATIGUE_TOKEN" -H "Content-Type: application/json"'
    return " \\\n  ".join(
        [f"curl {shlex.quote(f'{base_url()}/api/v1/calculations/{kind}')}", headers, f"-d {shlex.quote(body)}"]
    )


def _of_result(context: Context, kind: str, outcome: Document) -> Document:
    if "result" not in outcome:
        return {"batch": outcome.get("batch")}
    run = calculating.run_of(kind, outcome)
    return {
        "result": run.result,
        "plots": list(run.diagrams()),
        "curl": _curl(kind, run.request),
        "material": run.data.get("material"),
        "ways_to_settle": partial(settling.ways, run),
        "is_stale": calculating.is_stale(context, kind, outcome),
    }


def _drawn(context: Context, form: Form, plots: list[Document]) -> shafts.Drawn:
    return shafts.Drawn(plots[0], "") if plots else shafts.drawn(context, form)


def _render(context: Context, kind: str, form: Form) -> ResponseReturnValue:
    own = [path for path in form.fields if path.partition(".")[0] not in (*_SHARED_FIELDS, turning_shaft.NAME)]
    form.fields |= LABELS | uploads.READING
    form.needs = needs.of(kind)
    form.placeholders = stored_figures.of(context, form.values.get("material", ""), form.us)
    case_forms.place_errors(form)
    shown = _of_result(context, kind, form.outcome)
    if kind == shafts.KIND:
        shown["drawn"] = _drawn(context, form, shown.pop("plots", []))
    return render_template(
        "calculator/page.html",
        name=kind,
        tab=TABS[kind],
        questions=BY_QUESTION,
        form=form,
        own_fields=own,
        examples=EXAMPLES,
        upload=calculating.UPLOADS.get(kind),
        other_upload=uploads.OTHER_END if kind == NODES else None,
        table_limits=load_tables.LIMITS,
        **shown,
    ), form.status


def _shown(context: Context, kind: str, form: Form) -> ResponseReturnValue:
    key = keeping.keep(context, _PAGE, form, kind=kind)
    return redirect(address(kind, draft=key) + ("#result" if form.outcome or form.problem else ""), 303)


def _start_afresh(context: Context) -> None:
    keeping.keep(context, _PAGE, Form({}))


def _act(context: Context, kind: str, form: Form) -> ResponseReturnValue:
    action = form.values.get("action", "calculate")
    calculator = nodes.NodesCalculator(context, form) if kind == NODES else Calculator(context, kind, form)
    if action == "clear":
        _start_afresh(context)
        return redirect(address(kind), 303)
    rows.press(form)
    with form.catching("input.", "case."):
        if action == "calculate":
            rows.close_up(form)
            calculator.calculate()
        elif action == "remove file" and kind in calculating.UPLOADS:
            (uploads.OTHER_END if kind == NODES else calculating.UPLOADS[kind]).forget(form)
        elif action in _DOWNLOADS and kind in (TABLE, NODES):
            return download(calculator.download(_DOWNLOADS[action]), _DOWNLOADS[action], f"safety-factors.{action}")
        elif action == "matrix" and kind == "damage":
            return download(calculator.matrix(), writing.CSV, "rainflow-matrix.csv")
        elif action == "save":
            key = form.values.get("shown", "")
            draft = keeping.find(context, _PAGE, key)
            saved = calculator.save(draft["outcome"] if draft.get("kind") == kind else {}, key)
            _start_afresh(context)
            return go("version", analysis_id=saved["id"], number=saved["version"], done="saved")
    return _shown(context, kind, form)


def _page(context: Context, kind: str) -> ResponseReturnValue:
    if request.method == "POST":
        return _act(context, kind, _form(kind, keeping.posted()))
    if form := _from_link(context, kind):
        return _act(context, kind, form) if "action" in form.values else _shown(context, kind, form)
    return _render(context, kind, _from_draft(context, kind))


@page("/")
def home(context: Context) -> ResponseReturnValue:
    return go("reviews") if context.actor.role == "qa" else resume(context)


@page("/calculator")
def resume(context: Context) -> ResponseReturnValue:
    """Where the user left off."""
    key = drafts.latest(context, _PAGE)
    kind = keeping.find(context, _PAGE, key).get("kind") if key else None
    return redirect(address(kind, draft=key) if kind and kind in TABS else address(_CHECK), 303)


@page("/calculator/<kind>", "GET", "POST", limit=FILE_LIMIT)
def calculator(context: Context, kind: str) -> ResponseReturnValue:
    return _page(context, single.kind_named(kind).name)


@page("/calculator/shaft/picture", "POST")
def shaft_picture(context: Context) -> ResponseReturnValue:
    form = _form(shafts.KIND, keeping.posted())
    plot, note = shafts.drawn(context, form)
    return Response(encode({"image": plot and drawing.image(plot, form.us), "note": note}), mimetype="application/json")


@page("/load-cases", "GET", "POST", limit=BATCH_LIMIT)
def load_cases_page(context: Context) -> ResponseReturnValue:
    return _page(context, TABLE)


@page("/nodes", "GET", "POST", limit=BATCH_LIMIT)
def nodes_page(context: Context) -> ResponseReturnValue:
    return _page(context, NODES)


@page("/templates/<name>.csv")
def file_template(context: Context, name: str) -> ResponseReturnValue:
    if name not in uploads.UPLOADS:
        raise NotFound("There is no such template.")
    return download(uploads.template(uploads.UPLOADS[name], is_us()), writing.CSV, f"{name}.csv")
