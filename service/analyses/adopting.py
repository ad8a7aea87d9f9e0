"""A saved S-N fit becomes a material's figures, and the revision names it as their source."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from marshmallow import ValidationError, validates_schema

from service.analyses import impact, soundness, stored
from service.audit.guard import use_case
from service.calculations.part.material import FERROUS
from service.calculations.schemas import PropertiesSchema, schema_of
from service.context import Context, Permission
from service.errors import Conflict, Invalid
from service.materials import catalog, records
from service.materials.schemas import NewMaterialSchema, reason
from service.mechanics.cycles import MODES
from service.values.documents import Document, get_path, merged, only
from service.values.fields import Nested, Schema, Text, load
from service.values.shapes import Caution, SealedVersion

KIND = "sn-fit"
_LONGEST_SOURCE = 1000
_TABLED_SCATTER = 0.08
"""The coefficient of variation behind the usual reliability factors (Shigley)."""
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


def _point_on(result: Document, record: Mapping[str, Any]) -> tuple[float, float]:
    """The amplitude and the cycles of the knee, for tests that give a line and no limit."""
    line = result["line"]
    if record.get("family", "steel") not in FERROUS:
        cycles = max(one["cycles"] for one in result["tests"] if not one["runout"])
        return 10 ** ((line["intercept"] - math.log10(cycles)) / line["slope"]), cycles
    if (limit := get_path(record, f"{result['mode']}.endurance_limit")) is None:
        message = "The tests give a line and no endurance limit, and this steel or iron has none stored for their mode."
        raise Invalid.at("material", f"{message} Test near the limit too, or store one first.")
    if limit > (lowest := min(one["amplitude"] for one in result["tests"] if not one["runout"])):
        message = f"The tests give no limit, and one failed at {lowest:.5g} MPa, below the stored {limit:.5g} MPa."
        raise Invalid.at("material", f"{message} Test near the limit too, or lower the stored one first.")
    return limit, 10 ** (line["intercept"] - line["slope"] * math.log10(limit))


def _figures(result: Document, record: Mapping[str, Any]) -> Document:
    """The median is stored, as a calculation lowers it for its own survival."""
    line, limit = result["line"], result["limit"]
    amplitude, knee = (limit["median"], result["knee_cycles"]) if limit else _point_on(result, record)
    figures: Document = {result["mode"]: {"endurance_limit": float(f"{amplitude:.5g}")}}
    if line:
        figures |= {"endurance_cycles": float(f"{knee:.5g}"), "sn_slope": float(f"{line['slope']:.5g}")}
    for name, value in figures.items():
        field: Any = PropertiesSchema._declared_fields[name]
        if name != result["mode"] and not field.within(value):
            raise Invalid.at("material", f"The fit gives {value:g} as “{field.title}”. {field.range_message}")
    return figures


def _source(fit: SealedVersion, record: Mapping[str, Any]) -> str:
    result = fit["result"]
    what = f"{result['mode'].capitalize()} endurance limit"
    if result["line"]:
        what = (
            f"{what}, its cycles and the slope"
            if result["limit"] or record.get("family") not in FERROUS
            else "Slope and knee"
        )
    place = f"analysis {fit['analysis_id']}, version {fit['version']}"
    told = f"{what}: the S-N fit of {len(result['tests'])} tests in {place}."
    others = re.sub(rf"^{re.escape(what)}: the S-N fit [^.]*\.(?: Other figures: )?", "", record.get("source") or "")
    return (f"{told} Other figures: {others}" if others else told)[:_LONGEST_SOURCE]


def _warnings(result: Document) -> list[Caution]:
    found: list[Caution] = [one for one in result["warnings"] if one["code"] != "scatter_uncertain"]
    others = " and ".join(mode for mode in MODES if mode != result["mode"])
    message = f"The tests were in {result['mode']}. The limits for {others} stay as they are stored, or are estimated"
    found.append(
        {"code": "other_modes", "message": message + (", and take this slope and knee." if result["line"] else ".")}
    )
    if limit := result["limit"]:
        scatter = (
            limit["deviation"] / limit["median"] if "deviation" in limit else math.log(10) * limit["log_deviation"]
        )
        message = f"The limit scatters by {100 * scatter:.0f} %, and the usual reliability factors allow for 8 %."
        if scatter > _TABLED_SCATTER:
            found.append(
                {"code": "scatter_above_table", "message": f"{message} Give factors.reliability with this material."}
            )
    return found


def _adoption(context: Context, analysis_id: int, version: int, given: Document) -> _Adoption:
    fit = _saved_fit(context, analysis_id, version)
    record: Mapping[str, Any] = given["new"] if "new" in given else catalog.get(context, given["material"])
    result = fit["result"]
    request = _figures(result, record) | {"source": _source(fit, record), "second_source": False}
    request["reason"] = given.get("reason", f"Adopted from the S-N fit of analysis {analysis_id}, version {version}")
    vouched = {"fit": {"analysis_id": analysis_id, "version": version, "mode": result["mode"]}}
    return _Adoption(merged(given.get("new", {}), request), vouched, _warnings(result))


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
