"""Pages for materials and factor tables."""

from collections.abc import Mapping
from typing import Any

from flask import Response, render_template, request
from flask.typing import ResponseReturnValue

from service.analyses import impact, search
from service.calculations.part.material import STRENGTHS, display_name
from service.context import Context, Permission
from service.errors import Invalid, NotFound
from service.materials import catalog, exchange, factor_tables, listing, lists
from service.materials.schemas import MaterialChangeSchema, MaterialQuerySchema, NewMaterialSchema
from service.reports import labels
from service.serving.requests import download
from service.storage import paging
from service.values import units
from service.values.documents import Document, encode, fingerprint, get_path, leaves, with_path, without
from service.values.fields import Flag, Text
from service.values.notation import quantity
from service.web import decimals, keeping, stored_figures
from service.web.forms import Form, texts_of
from service.web.pages import as_id, filled_query, go, is_us, page


def _filters(form: Form) -> dict[str, str]:
    """A bare strength is in the reader's units."""
    values = decimals.settled(form).values
    bare = [path for path in values if form.us and form.units(path)[0] and not units.unit_in(values[path])]
    return values | {path: f"{values[path]} {form.units(path)[1]}" for path in bare}


@page("/materials", needs=None)
def materials(context: Context) -> ResponseReturnValue:
    form, found = Form(MaterialQuerySchema(), filled_query(), is_us()), None
    with form.catching():
        found = listing.search(context, _filters(form))
    return render_template("materials/list.html", form=form, found=found), form.status


def _suggestion(one: Document) -> Document:
    mark = {"near": "another grade, near it", "similar": "a similar name"}.get(one.get("match", ""))
    about = [mark or one["family"].replace("_", " "), quantity(one["ultimate_strength"], "MPa", is_us())]
    return {"name": display_name(one), "about": " · ".join(about)}


@page("/material-suggestions", needs=None)
def suggestions(context: Context) -> ResponseReturnValue:
    found = listing.search(context, {"q": request.args.get("q", "")[:200], "limit": 12})["items"]
    return Response(encode(list(map(_suggestion, found))), mimetype="application/json")


@page("/material-figures")
def figures(context: Context) -> ResponseReturnValue:
    found = stored_figures.of(context, request.args.get("name", ""), request.args.get("in") == "us")
    return Response(encode(found), mimetype="application/json")


@page("/materials/compare", needs=None)
def compare_materials(context: Context) -> ResponseReturnValue:
    return render_template(
        "materials/compare.html", chosen=[catalog.get(context, name) for name in request.args.getlist("id")[:8]]
    )


@page("/materials/export", needs=None)
def export_materials(context: Context) -> ResponseReturnValue:
    form = Form(MaterialQuerySchema(), filled_query(), is_us())
    format_, content = exchange.export(context, without(_filters(form), "sort", "cursor", "limit"))
    return download(content, exchange.FORMATS[format_], f"materials.{format_}")


@page("/materials/<name>", needs=None)
def material(context: Context, name: str) -> ResponseReturnValue:
    record = catalog.get(context, name)
    history = catalog.whole_history(context, record["id"])
    uses = (
        search.search(context, {"material": record["id"], "versions": "current", "limit": 20})
        if context.actor.role
        else None
    )
    return render_template(
        "materials/one.html",
        one=record,
        estimates=catalog.estimates(context, record["id"]),
        history=history[::-1],
        uses=uses,
    )


def _fields_of(form: Form) -> Document:
    """The form as a request. A blank removes the value, where a material can be without it."""
    fields: Document = {path: lists.from_text(path, form.values.get(path, "")) for path in lists.NOTATIONS}
    for path, field in without(form.fields, "family_assumed").items():
        if path.partition(".")[0] in lists.NOTATIONS:
            continue
        text = form.values.get(path, "").strip()
        if text or field.allow_none or isinstance(field, Flag):
            fields = with_path(fields, path, text or (False if isinstance(field, Flag) else None))
        elif path in ("designation", "ultimate_strength"):
            raise Invalid.at(path, "This field is required.")
    return fields


def _texts_of(record: Mapping[str, Any]) -> dict[str, str]:
    """A family that was only assumed shows as not stated, so that choosing steel is a change."""
    hidden = [*lists.NOTATIONS, *(["family"] if record.get("family_assumed") else [])]
    lines = {path: lists.to_text(path, record[path], " | " if path == "aliases" else "\n") for path in lists.NOTATIONS}
    return texts_of(without(record, *hidden)) | lines


def _edited(form: Form, base: Document) -> Document:
    """Only what was changed in the form, so that saving never undoes another's change to something else."""
    shown, typed = _fields_of(Form(form.fields, _texts_of(base) | {"reason": ""})), _fields_of(form)
    fields = {path: typed[path] for path in lists.NOTATIONS if typed[path] != shown[path]}
    for path, value in leaves(without(typed, *lists.NOTATIONS)):
        if value != get_path(shown, path):
            fields = with_path(fields, path, value)
    return fields


@page("/materials/new", "GET", "POST", needs=Permission.WRITE_MATERIALS)
def new_material(context: Context) -> ResponseReturnValue:
    form = keeping.opened(context, NewMaterialSchema(), {"basis": "unknown"})
    if request.method == "POST":
        with form.catching():
            stated = {name: value for name, value in _fields_of(decimals.settled(form)).items() if value is not None}
            return go("material", name=catalog.create(context, stated)["id"], done="added")
        return keeping.shown(context, form)
    return render_template("materials/edit.html", form=form, one=None), form.status


_NEW_SOURCE = Text(1000, "Source of the new figures", "Where do they come from? Name a certificate or a test report.")


def _changed_strengths(changes: list[Document]) -> list[str]:
    paths = (change["path"] for change in changes if change["to"] is not None)
    return [labels.in_words(path).lower() for path in paths if path in STRENGTHS]


def _source_of(strengths: list[str], record: Mapping[str, Any], form: Form) -> Document:
    """The old source must not vouch for a new strength unless the user says that it does."""
    if not strengths or form.values.get("same_source") == "true":
        return {}
    if not (source := form.values.get("new_source", "").strip()):
        raise Invalid.at("new_source", "Name the source, or tick that the one on record gives these figures.")
    others = f" Other figures: {record['source']}" if record["source"] else ""
    return {"source": f"{'; '.join(strengths).capitalize()}: {source.rstrip('.')}.{others}", "second_source": False}


@page("/materials/<name>/edit", "GET", "POST", needs=Permission.WRITE_MATERIALS)
def edit_material(context: Context, name: str) -> ResponseReturnValue:
    """A change is saved only once its impact has been shown."""
    record = catalog.get(context, name)
    form = keeping.opened(context, MaterialChangeSchema(), _texts_of(record) | {"base": str(record["revision"])})
    if request.method == "POST":
        with form.catching():
            fields = _edited(decimals.settled(form), catalog.revision(context, record["id"], as_id(form.value("base"))))
            seen = fingerprint(without(fields, "reason"))
            changes = impact.proposed_change(record, fields).differences
            unsourced = [] if "source" in fields else _changed_strengths(changes)
            if form.value("action") == "save" and form.value("seen") == seen:
                with form.catching():
                    sourced = fields | _source_of(unsourced, record, form)
                    catalog.revise(context, record["id"], sourced, form.value("revision"))
                    return go("material", name=record["id"], done="revised")
            form.outcome = impact.of_material_change(context, record["id"], fields) | {"unsourced": unsourced}
            form.values |= {"seen": seen, "revision": str(record["revision"])}
        return keeping.shown(context, form)
    form.fields["new_source"] = _NEW_SOURCE
    return render_template("materials/edit.html", form=form, one=record, effects=form.outcome), form.status


@page("/factors", needs=None)
def factors(context: Context) -> ResponseReturnValue:
    return render_template(
        "materials/factors.html",
        tables=[(one, factor_tables.rows(context, one)) for one in factor_tables.TABLES.values()],
    )


@page("/factors/<name>/<label>", "GET", "POST", needs=None)
def factor_row(context: Context, name: str, label: str) -> ResponseReturnValue:
    if not (table := factor_tables.TABLES.get(name)):
        raise NotFound("There is no such table.")
    row = factor_tables.get(context, table, label)
    form = keeping.opened(context, table.schema(), texts_of(row))
    if request.method == "POST":
        with form.catching():
            factor_tables.revise(context, table, label, decimals.settled(form).filled(), form.values.get("revision"))
            return go("factor_row", name=name, label=label, done="revised")
        return keeping.shown(context, form)
    form.values["revision"] = str(row["revision"])
    history = paging.every_item(lambda query: factor_tables.history(context, table, label, query))
    return render_template(
        "materials/factor_row.html", table=table, row=row, form=form, history=history[::-1]
    ), form.status
