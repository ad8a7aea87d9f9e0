"""Pages for materials and factor tables."""

from collections.abc import Mapping
from typing import Any

from flask import Response, render_template, request
from flask.typing import ResponseReturnValue

from service.analyses import impact, search
from service.calculations.part.material import display_name
from service.context import Context, Permission
from service.errors import Invalid, NotFound
from service.materials import catalog, exchange, factor_tables, importing, listing, lists
from service.materials.schemas import MaterialChangeSchema, MaterialQuerySchema, NewMaterialSchema
from service.serving.requests import FILE_LIMIT, download
from service.storage import paging
from service.values.documents import Document, digest, encode, fingerprint, get_path, leaves, with_path, without
from service.values.fields import Flag
from service.web.forms import Form, texts_of
from service.web.pages import as_id, filled_query, go, page, uploaded


@page("/materials", needs=None)
def materials(context: Context) -> ResponseReturnValue:
    form, found = Form(MaterialQuerySchema(), filled_query()), None
    with form.catching():
        found = listing.search(context, form.values)
    return render_template("materials/list.html", form=form, found=found), form.status


def _suggestion(one: Document) -> Document:
    mark = {"near": "another grade, near it", "similar": "a similar name"}.get(one.get("match", ""))
    about = [mark or one["family"].replace("_", " "), f"{one['ultimate_strength']:.0f} MPa"]
    return {"name": display_name(one), "about": " · ".join(about)}


@page("/material-suggestions", needs=None)
def suggestions(context: Context) -> ResponseReturnValue:
    found = listing.search(context, {"q": request.args.get("q", "")[:200], "limit": 12})["items"]
    return Response(encode(list(map(_suggestion, found))), mimetype="application/json")


@page("/materials/compare", needs=None)
def compare_materials(context: Context) -> ResponseReturnValue:
    return render_template(
        "materials/compare.html", chosen=[catalog.get(context, name) for name in request.args.getlist("id")[:8]]
    )


@page("/materials/export", needs=None)
def export_materials(context: Context) -> ResponseReturnValue:
    format_, content = exchange.export(context, without(filled_query(), "sort", "cursor", "limit"))
    return download(content, exchange.FORMATS[format_], f"materials.{format_}")


@page("/materials/import", "GET", "POST", limit=FILE_LIMIT, needs=Permission.WRITE_MATERIALS)
def import_materials(context: Context) -> ResponseReturnValue:
    form, outcome = Form(importing.ImportQuerySchema(), request.form), None
    if request.method == "POST":
        with form.catching():
            content, options = uploaded(), form.filled()
            seen = fingerprint([digest(content), without(options, "reason")])
            confirmed = form.values.get("action") == "import" and form.values.get("seen") == seen
            outcome = importing.import_materials(context, content, options | {"dry_run": not confirmed})
            form.values["seen"] = seen
    return render_template("materials/import.html", form=form, outcome=outcome), form.status


@page("/materials/<name>", needs=None)
def material(context: Context, name: str) -> ResponseReturnValue:
    record = catalog.get(context, name)
    history = paging.every_item(lambda query: catalog.history(context, record["id"], query))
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
    form = Form(NewMaterialSchema(), request.form or {"basis": "unknown"})
    if request.method == "POST":
        with form.catching():
            stated = {name: value for name, value in _fields_of(form).items() if value is not None}
            return go("material", name=catalog.create(context, stated)["id"], done="added")
    return render_template("materials/edit.html", form=form, one=None), form.status


@page("/materials/<name>/edit", "GET", "POST", needs=Permission.WRITE_MATERIALS)
def edit_material(context: Context, name: str) -> ResponseReturnValue:
    """A change is saved only once its impact has been shown."""
    record, effects = catalog.get(context, name), None
    form = Form(MaterialChangeSchema(), request.form or _texts_of(record) | {"base": str(record["revision"])})
    if request.method == "POST":
        with form.catching():
            fields = _edited(form, catalog.revision(context, record["id"], as_id(form.value("base"))))
            seen = fingerprint(without(fields, "reason"))
            if form.value("action") == "save" and form.value("seen") == seen:
                with form.catching():
                    catalog.revise(context, record["id"], fields, form.value("revision"))
                    return go("material", name=record["id"], done="revised")
            effects = impact.of_material_change(context, record["id"], fields)
            form.values |= {"seen": seen, "revision": str(record["revision"])}
    return render_template("materials/edit.html", form=form, one=record, effects=effects), form.status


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
    form = Form(table.schema(), request.form or texts_of(row))
    if request.method == "POST":
        with form.catching():
            factor_tables.revise(context, table, label, form.filled(), form.values.get("revision"))
            return go("factor_row", name=name, label=label, done="revised")
    form.values["revision"] = str(row["revision"])
    history = paging.every_item(lambda query: factor_tables.history(context, table, label, query))
    return render_template(
        "materials/factor_row.html", table=table, row=row, form=form, history=history[::-1]
    ), form.status
