"""What can be stored about a material, and how the catalog is searched."""

from collections.abc import Callable
from typing import Any

from marshmallow import ValidationError, post_load, validates_schema

from service.calculations.kinds.selection.filters import FILTERED_STRENGTHS, MaterialFiltersSchema
from service.calculations.schemas import PropertiesSchema, length, schema_of, strength
from service.storage import paging
from service.values import names, units
from service.values.documents import Document
from service.values.fields import MAX_ID, Choice, Flag, Integer, Items, Nested, Number, Quantity, Schema, Text

BASES = ("minimum", "typical", "unknown")
PHYSICAL = ("elastic_modulus", "poisson_ratio", "density")
SOURCED = ("reference_diameter", "sizes", *PHYSICAL, "hardness", "elongation")
"""The properties that have a source of their own."""
MATCHES = ("same", "near")
SORTS = ("designation", "family", "standard", *FILTERED_STRENGTHS)


def _nameable(text: str | None) -> None:
    if text is not None and not names.key(text):
        raise ValidationError("Must contain a letter or a digit.")


def _without(marks: str) -> Callable[[str | None], None]:
    def check(text: str | None) -> None:
        if mark := next((mark for mark in marks if mark in (text or "")), None):
            raise ValidationError(f"Must not contain '{mark}', which separates the items of a list in a table.")

    return check


def reason(required: bool) -> Text:
    return Text(2000, "Reason", "Why, for the audit trail.", lines=True, required=required)


class SizeSchema(Schema):
    up_to = length("Up to", "The largest size of the class, as it was heat-treated.", required=True)
    ultimate_strength = strength("Ultimate strength", required=True)
    yield_strength = strength("Yield strength", "Else it falls with the ultimate strength.", load_default=None)

    @validates_schema
    def _yields_first(self, data: Document, **kwargs: Any) -> None:
        if (data["yield_strength"] or 0) > data["ultimate_strength"]:
            raise ValidationError("Must not be above the class's ultimate strength.", "yield_strength")


class EquivalentSchema(Schema):
    name = Text(100, "Name", required=True, validate=[_nameable, _without("|;")])
    match = Choice(MATCHES, "Match", "same is another name for this grade. near is another grade.", required=True)
    standard = Text(100, "Standard", load_default=None, validate=_without("|;"))
    source = Text(300, "Source", load_default=None, validate=_without("|"))


SourcesSchema = schema_of(
    "Sources", {name: Text(1000, f"Source of the {name.replace('_', ' ')}", allow_none=True) for name in SOURCED}
)


def _distinct_sizes(sizes: list[Document]) -> None:
    if len({size["up_to"] for size in sizes}) < len(sizes):
        raise ValidationError("Two classes end at the same size.")


class MaterialFieldsSchema(PropertiesSchema):
    designation = Text(100, "Designation", validate=_nameable)
    condition = Text(150, "Condition", "Such as the heat treatment.", allow_none=True, validate=_nameable)
    standard = Text(100, "Standard", allow_none=True)
    aliases = Items(Text(100, "Aliases", validate=[_nameable, _without("|")]), 0, 30)
    basis = Choice(BASES, "Basis", "Whether the strengths are specified minima or typical values.")
    source = Text(1000, "Source", "Where the figures come from.", allow_none=True)
    family_assumed = Flag("Steel is assumed", "True where nobody has stated the family. Giving `family` ends it.")
    second_source = Flag("Confirmed by a second source")
    notes = Text(4000, "Notes", lines=True, allow_none=True)
    withdrawn = Flag("Withdrawn", "A withdrawn material is kept, but no longer offered.")
    sizes = Items(Nested(SizeSchema), 0, 30, validate=_distinct_sizes)
    equivalents = Items(Nested(EquivalentSchema), 0, 60)
    elastic_modulus = Quantity(units.STRESS, 1e3, 1e6, "Elastic modulus", advice="Is it in GPa?", allow_none=True)
    poisson_ratio = Number(0, 0.5, "Poisson's ratio", allow_none=True)
    density = Quantity(units.DENSITY, 500, 25_000, "Density", advice="Is it in g/cm³?", allow_none=True)
    hardness = Quantity(units.HARDNESS, 10, 800, "Hardness", "Brinell.", allow_none=True)
    elongation = Quantity(units.PERCENT, 0, 100, "Elongation", "At fracture.", allow_none=True)
    sources = Nested(SourcesSchema)
    needs_condition = Flag("Needs its condition", "True leaves the grade's bare name to its other record.")

    @post_load
    def _in_order(self, data: Document, **kwargs: Any) -> Document:
        return data | ({"sizes": sorted(data["sizes"], key=lambda size: size["up_to"])} if "sizes" in data else {})


class NewMaterialSchema(MaterialFieldsSchema):
    designation = Text(100, "Designation", required=True, validate=_nameable)
    ultimate_strength = strength("Ultimate strength", required=True)
    reason = reason(required=False)


class ImportedMaterialSchema(MaterialFieldsSchema):
    id = Text(300)
    revision = Integer(1, MAX_ID)


class MaterialChangeSchema(MaterialFieldsSchema):
    reason = reason(required=True)


class ProposedChangeSchema(MaterialFieldsSchema):
    reason = reason(required=False)


class MaterialQuerySchema(MaterialFiltersSchema, paging.PageQuerySchema):  # type: ignore[misc,valid-type]
    withdrawn = Flag("Withdrawn", "List the withdrawn materials instead.")
    changed_since = Text(60, "Changed since", "An earlier list's `as_of`, or a time. Withdrawn materials are included.")
    sort = Choice(
        [*SORTS, *(f"-{name}" for name in SORTS)], "Sort by", "A minus reverses it.", load_default="designation"
    )
