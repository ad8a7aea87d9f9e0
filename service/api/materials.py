"""Routes for materials and factor tables."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from flask import Response, request

from service.analyses import impact
from service.api import http
from service.api.routing import PREFIX, Routes
from service.calculations.assumptions.replies import VERDICTS
from service.calculations.part.material import FAMILIES, MODE_PROPERTIES
from service.context import Context
from service.materials import catalog, exchange, factor_tables, importing, listing, schemas
from service.materials.factor_tables import RELIABILITY_FACTORS, SURFACE_FINISHES, FactorTable
from service.mechanics.cycles import MODES
from service.serving.requests import FILE_LIMIT, download, rooted
from service.storage.paging import PageQuerySchema
from service.tables import writing
from service.tables.account import ReadAs
from service.values import replies as r
from service.values.documents import Document

api = Routes("Materials", conditional=True, name="C45")

ModeValues = r.reply("ModeValues", **{name: r.number(null=True) for name in MODE_PROPERTIES})
Size = r.reply("StoredSize", up_to=r.number("In mm."), ultimate_strength=r.number(), yield_strength=r.number(null=True))
Equivalent = r.reply(
    "StoredEquivalent",
    name=r.text(),
    match=r.one_of(schemas.MATCHES, "same is another name for this grade. near is another grade."),
    standard=r.text(null=True),
    source=r.text(null=True),
)
Sources = r.reply("StoredSources", **{name: r.text(null=True) for name in schemas.SOURCED})
Material = r.reply(
    "Material",
    id=r.text(),
    revision=r.integer(),
    designation=r.text(),
    family=r.one_of(FAMILIES),
    family_assumed=r.flag("There, and true, only where steel was assumed.", optional=True),
    aliases=r.many(r.text()),
    ultimate_strength=r.number(),
    basis=r.one_of(schemas.BASES),
    second_source=r.flag(),
    withdrawn=r.flag(),
    **{mode: r.nested(ModeValues) for mode in MODES},
    **{name: r.text(null=True) for name in ("condition", "standard", "steel_group", "source", "notes")},
    **{name: r.number(null=True) for name in ("yield_strength", "endurance_cycles", "reference_diameter")},
    sn_slope=r.number("k of its own S-N line.", null=True),
    fit=r.mapping(about="The `analysis_id`, `version` and `mode` of the S-N fit that was adopted.", optional=True),
    sizes=r.many(Size, "The thinnest first."),
    equivalents=r.many(Equivalent),
    elastic_modulus=r.number("In MPa.", null=True),
    poisson_ratio=r.number(null=True),
    density=r.number("In kg/m³.", null=True),
    hardness=r.number("Brinell.", null=True),
    elongation=r.number("In percent.", null=True),
    sources=r.nested(Sources, "For the properties that `source` does not cover."),
    needs_condition=r.flag("There, and true, where the grade's bare name means another record.", optional=True),
)
Listed = r.reply(
    "ListedMaterial", Material, match=r.text("`near` or `similar`, where it is not the grade in `q`.", optional=True)
)
MaterialPage = r.reply(
    "MaterialPage", r.page_of(Listed), as_of=r.text("Pass it as `changed_since` for what has changed after this list.")
)
SavedMaterial = r.reply("SavedMaterial", Material, warnings=r.many(r.Warning_))
Authorship = r.reply(
    "Authorship",
    author=r.text(),
    created_at=r.text(),
    reason=r.text(null=True),
    changes=r.many(r.Change),
    audit_sequence=r.integer(),
)
MaterialRevision = r.reply("MaterialRevision", Material, Authorship)
ModeEstimate = r.reply("ModeEstimate", endurance_limit=r.number(null=True), fictive_strength=r.number(null=True))
Estimates = r.reply(
    "Estimates",
    id=r.text(),
    revision=r.integer(),
    warnings=r.many(r.Warning_),
    **{name: r.mapping(ModeEstimate, "By mode.", null=True) for name in ("stored", "silovsky", "chapter", "family")},
)
Effect = r.reply(
    "Effect",
    analysis_id=r.integer(),
    version=r.integer(),
    title=r.text(),
    part_number=r.text(null=True),
    kind=r.text(),
    status=r.text(),
    withdrawn=r.flag(),
    archived=r.flag(),
    quantity=r.text("What `before` and `after` are."),
    unit=r.text(),
    before=r.number(null=True),
    after=r.number(null=True),
    effect=r.text("`none`, `changed` or `worse`, as in a version's `today`."),
    in_words=r.mapping(about="As there. Of figures by mode, it tells one that falls.", null=True),
    passed=r.flag("As saved.", null=True),
    passes=r.flag("After the change.", null=True),
    verdict=r.one_of(VERDICTS, "After the change.", null=True),
    errors=r.many(r.Error, "Why it could no longer be calculated."),
)
Impact = r.reply(
    "Impact", material_id=r.text(), changes=r.many(r.Change), warnings=r.many(r.Warning_), items=r.many(Effect)
)

ImportedRow = r.reply(
    "ImportedRow",
    SavedMaterial,
    row=r.integer("Its line in the file."),
    changes=r.many(r.Change),
    action=r.one_of(("created", "updated", "unchanged")),
)
Import = r.reply(
    "Import",
    dry_run=r.flag(),
    created=r.integer(),
    updated=r.integer(),
    unchanged=r.integer(),
    rows=r.many(ImportedRow),
    columns=r.mapping(about="Each heading used, and its field."),
    read_as=r.nested(ReadAs),
    warnings=r.many(r.Warning_),
)

_NEW = {"designation": "Works grade 7", "ultimate_strength": 640, "yield_strength": 420, "source": "An example"}
_CHANGE = {"notes": "Bars over 40 mm need a mill certificate.", "reason": "An example"}


def _address(record: Mapping[str, Any]) -> str:
    return f"{PREFIX}/materials/{quote(record['id'])}"


@api("GET", "/materials", query=schemas.MaterialQuerySchema, reply=MaterialPage)
def search_materials(context: Context) -> Document:
    """Search and filter the catalog."""
    return listing.search(context, http.query())


@api("POST", "/materials", body=schemas.NewMaterialSchema, example=_NEW, reply=SavedMaterial, status=201)
def add_material(context: Context) -> Response:
    """Add a material."""
    record = catalog.create(context, http.body())
    return http.json_response(record, 201, record["revision"], _address(record))


@api("POST", "/materials/import", upload=("file",), query=importing.ImportQuerySchema, reply=Import, limit=FILE_LIMIT)
def import_materials(context: Context) -> Document:
    """Add and revise materials from CSV, TSV, XLSX or a JSON export.
    All or nothing. An empty cell leaves a stored value as it is; the word `none` removes it."""
    return importing.import_materials(context, *http.file_and_options())


@api("GET", "/materials/export", query=exchange.ExportQuerySchema, files=tuple(exchange.FORMATS.values()))
def export_materials(context: Context) -> Response:
    """Download the catalog, or a filtered part. Importing the file changes nothing."""
    formats = {media_type: name for name, media_type in exchange.FORMATS.items()}
    preferred = formats[http.acceptable().best_match(formats, default=writing.CSV)]
    format_, content = exchange.export(context, http.query(), preferred)
    return download(content, exchange.FORMATS[format_], f"materials.{format_}")


@api("GET", "/materials/<path:name>", reply=Material)
def get_material(context: Context, name: str) -> Response:
    """Look up a material by its id, or by a name as a drawing gives it.
    An ambiguous name gets 409, and an unknown one 404, with any candidates."""
    record = catalog.get(context, name)
    response = http.json_response(record, revision=record["revision"])
    if request.if_none_match and catalog.may_have_moved(context, name, record):
        response.headers["Content-Location"] = rooted(_address(record))
    return response


@api(
    "PATCH",
    "/materials/<path:name>",
    body=schemas.MaterialChangeSchema,
    example=_CHANGE,
    reply=SavedMaterial,
    headers=("If-Match",),
)
def revise_material(context: Context, name: str) -> Response:
    """Make a new revision of a material.
    Null removes a value. `withdrawn: true` retires the material."""
    record = catalog.revise(context, name, http.body(), http.if_match())
    return http.json_response(record, revision=record["revision"])


@api("GET", "/materials/<path:name>/estimates", reply=Estimates)
def get_estimates(context: Context, name: str) -> Document:
    """The empirical estimates for a material, beside its stored values."""
    return catalog.estimates(context, name)


@api("GET", "/materials/<path:name>/revisions", query=PageQuerySchema, reply=r.page_of(MaterialRevision))
def list_material_revisions(context: Context, name: str) -> Document:
    """A material's revisions, oldest first."""
    return catalog.history(context, name, http.query())


@api("GET", "/materials/<path:name>/revisions/<id:revision>", reply=MaterialRevision)
def get_material_revision(context: Context, name: str, revision: int) -> Document:
    """One revision of a material."""
    return catalog.revision(context, name, revision)


@api(
    "POST",
    "/materials/<path:name>/impact",
    body=schemas.ProposedChangeSchema,
    example={"yield_strength": 430},
    reply=Impact,
)
def assess_impact(context: Context, name: str) -> Document:
    """What a change would do to the analyses that use the material.
    Changes nothing. Versions that would fail come first."""
    return impact.of_material_change(context, name, http.body())


def _add_table(table: FactorTable, row: type, example: str, change: Document) -> None:
    path, noun, name = f"/{table.name}", table.noun.replace("-", " "), table.noun.replace("-", "_")
    one = {"path_examples": {"key": example}}
    revision = r.reply(row.__name__.replace("Schema", "Revision"), row, Authorship)

    @api(
        "GET", path, f"list_{name}_rows", f"The whole table: each {noun}.", query=PageQuerySchema, reply=r.page_of(row)
    )
    def list_rows(context: Context) -> Document:
        return factor_tables.page(context, table, http.query())

    @api("GET", f"{path}/<key>", f"get_{name}", f"One {noun}.", reply=row, **one)
    def get_row(context: Context, key: str) -> Response:
        found = factor_tables.get(context, table, key)
        return http.json_response(found, revision=found["revision"])

    @api(
        "PATCH",
        f"{path}/<key>",
        f"revise_{name}",
        f"Make a new revision of a {noun}.",
        body=table.schema,
        example=change | {"reason": "An example"},
        reply=row,
        headers=("If-Match",),
        **one,
    )
    def revise_row(context: Context, key: str) -> Response:
        revised = factor_tables.revise(context, table, key, http.body(), http.if_match())
        return http.json_response(revised, revision=revised["revision"])

    @api(
        "GET",
        f"{path}/<key>/revisions",
        f"list_{name}_revisions",
        f"The revisions of a {noun}, oldest first.",
        query=PageQuerySchema,
        reply=r.page_of(revision),
        **one,
    )
    def list_revisions(context: Context, key: str) -> Document:
        return factor_tables.history(context, table, key, http.query())


_add_table(
    SURFACE_FINISHES,
    r.reply(
        "SurfaceFinish",
        name=r.text(),
        revision=r.integer(),
        coefficient=r.number(),
        exponent=r.number(),
        source=r.text(),
    ),
    "machined",
    {"coefficient": 4.4},
)
_add_table(
    RELIABILITY_FACTORS,
    r.reply("ReliabilityFactor", survival_percent=r.number(), revision=r.integer(), factor=r.number(), source=r.text()),
    "99",
    {"factor": 0.814},
)
