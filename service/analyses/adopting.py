"""A saved S-N fit becomes a material's figures, and the revision names it as their source."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from marshmallow import ValidationError, validates_schema

from service.analyses import fitted_figures, impact, soundness, stored
from service.audit.guard import use_case
from service.calculations.schemas import schema_of
from service.context import Context, Permission
from service.errors import Conflict
from service.materials import catalog, records
from service.materials.schemas import NewMaterialSchema, reason
from service.values.documents import Document, merged, only
from service.values.fields import Nested, Schema, Text, load
from service.values.shapes import Caution, SealedVersion

KIND = "sn-fit"
_NEW = ("designation", "condition", "standard", "family", "ultimate_strength", "yield_strength", "reference_diameter")

FittedMaterialSchema = schema_of("FittedMaterial", only(NewMaterialSchema._declared_fields, *_NEW))


class AdoptionSchema(Schema):
    material = Text(300, "Material", "The stored one to revise.")
    new = Nested(FittedMaterialSchema)
    reason = reason(required=False)

    @validates_schema
    def _one_of_them(self, data: Document, **kwargs: Any) -> None:
        if ("material" in data) == ("new" in data):
            raise ValidationError("Name the material to revise, or describe a new one: one of the two.", "material")


class _Adoption(NamedTuple):
    request: Document
    """For the catalog."""
    vouched: Document
    warnings: list[Caution]


def _saved_fit(context: Context, analysis_id: int, version: int) -> SealedVersion:
    with context.database.read() as connection:
        row = soundness.find(connection, analysis_id, version)
    if row.kind != KIND:
        raise Conflict("Only an S-N fit can be adopted as a material.")
    if row.status == "rejected":
        raise Conflict("This fit was rejected, or its approval withdrawn.")
    return stored.content_of(row)


def _adoption(context: Context, analysis_id: int, version: int, given: Document) -> _Adoption:
    fit = _saved_fit(context, analysis_id, version)
    record: Mapping[str, Any] = given["new"] if "new" in given else catalog.get(context, given["material"])
    result = fit["result"]
    history = [] if "new" in given else catalog.whole_history(context, record["id"])
    tested = fitted_figures.tested_limits(history)
    request, warnings = fitted_figures.of(fit, record, tested)
    request["reason"] = given.get("reason", f"Adopted from the S-N fit of analysis {analysis_id}, version {version}")
    modes = sorted({result["mode"], *tested})
    origin = {"analysis_id": analysis_id, "version": version, "mode": result["mode"], "modes": modes}
    return _Adoption(merged(given.get("new", {}), request), {"fit": origin}, warnings)


@use_case(Permission.READ_ANALYSES, "material.impact", "analysis/{0}")
def preview(context: Context, analysis_id: int, version: int, request: Any) -> Document:
    """The usual impact. A new material has none, so only its figures are checked."""
    given = load(AdoptionSchema(), request)
    change, _, warnings = _adoption(context, analysis_id, version, given)
    if "material" in given:
        effects = impact.of_material_change(context, given["material"], change)
        return effects | {
            "warnings": effects["warnings"] + warnings,
            "revision": catalog.get(context, given["material"])["revision"],
        }
    blank = records.proposed(None, given["new"])
    after = records.proposed(None, {name: value for name, value in change.items() if name != "reason"})
    changes = records.change_to(blank, after).differences
    return {
        "material_id": after["id"],
        "changes": changes,
        "warnings": records.checked_warnings(None, after) + warnings,
        "items": [],
    }


@use_case(Permission.WRITE_MATERIALS, "material.revise", "analysis/{0}")
def adopt(context: Context, analysis_id: int, version: int, request: Any, if_match: str | None) -> Document:
    """``if_match`` is the material's revision."""
    given = load(AdoptionSchema(), request)
    change, vouched, warnings = _adoption(context, analysis_id, version, given)
    if "material" in given:
        saved = catalog.revise(context, given["material"], change, if_match, vouched)
    else:
        saved = catalog.create(context, change, vouched)
    return saved | {"warnings": saved["warnings"] + warnings}
