"""What can be stored about a material, and how the catalog is searched."""

from marshmallow import ValidationError

from service.calculations.kinds.selection.filters import FILTERED_STRENGTHS, MaterialFiltersSchema
from service.calculations.schemas import PropertiesSchema, strength
from service.storage import paging
from service.values import names
from service.values.fields import MAX_ID, Choice, Flag, Integer, Items, Text

BASES = ("minimum", "typical", "unknown")
SORTS = ("designation", "family", "standard", *FILTERED_STRENGTHS)


def _nameable(text: str | None) -> None:
    if text is not None and not names.key(text):
        raise ValidationError("Must contain a letter or a digit.")


def _alias(text: str) -> None:
    _nameable(text)
    if "|" in text:
        raise ValidationError("Must not contain '|', which separates aliases in a table.")


def reason(required: bool) -> Text:
    return Text(2000, "Reason", "Why, for the audit trail.", lines=True, required=required)


class MaterialFieldsSchema(PropertiesSchema):
    designation = Text(100, "Designation", validate=_nameable)
    condition = Text(150, "Condition", "Such as the heat treatment.", allow_none=True, validate=_nameable)
    standard = Text(100, "Standard", allow_none=True)
    aliases = Items(Text(100, "Aliases", validate=_alias), 0, 30)
    basis = Choice(BASES, "Basis", "Whether the strengths are specified minima or typical values.")
    source = Text(1000, "Source", "Where the figures come from.", allow_none=True)
    family_assumed = Flag("Steel is assumed", "True where nobody has stated the family. Giving `family` ends it.")
    second_source = Flag("Confirmed by a second source")
    notes = Text(4000, "Notes", lines=True, allow_none=True)
    withdrawn = Flag("Withdrawn", "A withdrawn material is kept, but no longer offered.")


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
    sort = Choice(
        [*SORTS, *(f"-{name}" for name in SORTS)], "Sort by", "A minus reverses it.", load_default="designation"
    )
