"""A material's record: its complete form, its names, and the row by which it is found."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, cast

from service.calculations.kinds.selection.filters import FILTERED_STRENGTHS
from service.calculations.part import sense
from service.calculations.part.material import MODE_PROPERTIES, Material
from service.calculations.sheet import Sheet, plain
from service.materials.revisions import Change, values_of
from service.materials.schemas import PHYSICAL, SOURCED
from service.mechanics.cycles import MODES
from service.storage.database import Row
from service.values import names
from service.values.documents import Document, get_path, merged, only, without
from service.values.shapes import Caution, MaterialRecord, Size

SUBJECT = "material/"

MaterialChange = Change[MaterialRecord]

FIRST_FIELDS: Document = {
    "id": None,
    "revision": 0,
    "designation": None,
    "condition": None,
    "standard": None,
    "family": "steel",
    "steel_group": None,
    "aliases": [],
    "ultimate_strength": None,
    "yield_strength": None,
    **{mode: dict.fromkeys(MODE_PROPERTIES) for mode in MODES},
    "endurance_cycles": None,
    "reference_diameter": None,
    "basis": "unknown",
    "source": None,
    "second_source": False,
    "notes": None,
    "withdrawn": False,
}
LATER_FIELDS: Document = {
    "sizes": [],
    "equivalents": [],
    **dict.fromkeys((*PHYSICAL, "hardness", "elongation")),
    "sources": dict.fromkeys(SOURCED),
    "sn_slope": None,
}
"""What a revision that 1.0.0 sealed lacks."""
BLANK = FIRST_FIELDS | LATER_FIELDS


def slug(record: Mapping[str, Any]) -> str:
    """The id that a new material would like to have."""
    designation, condition = names.words(record["designation"]), names.words(record.get("condition") or "")
    repeated = designation[-len(condition) :] == condition
    return "-".join(designation + ([] if repeated else condition))[:200]


def _sources_that_hold(before: MaterialRecord, after: Document) -> Document:
    """A source does not vouch for a figure that has been changed."""
    return {
        name: None if after[name] != before.get(name) and source == before["sources"][name] else source
        for name, source in after["sources"].items()
    }


def _fitted(before: MaterialRecord, record: Mapping[str, Any]) -> list[Any]:
    """The figures that the fit which ``before`` names may have given."""
    return [
        get_path(record, path) for path in (f"{before['fit']['mode']}.endurance_limit", "endurance_cycles", "sn_slope")
    ]


def proposed(before: MaterialRecord | None, fields: Document) -> MaterialRecord:
    """The next revision of a record, or a first one, not yet checked."""
    after = without(merged(before or BLANK, plain(fields)), "family_assumed")
    if not after.get("needs_condition"):
        after.pop("needs_condition", None)
    if before:
        after["sources"] = _sources_that_hold(before, after)
    if before and "fit" in before and "fit" not in fields and _fitted(before, before) != _fitted(before, after):
        del after["fit"]
    was_assumed = before is None or before.get("family_assumed", False)
    if after["family"] == "steel" and fields.get("family_assumed", was_assumed and "family" not in fields):
        after["family_assumed"] = True
    return cast(MaterialRecord, after | {"revision": after["revision"] + 1, "id": after["id"] or slug(after)})


def change_to(before: MaterialRecord | None, after: MaterialRecord) -> MaterialChange:
    return Change(SUBJECT + after["id"], before, after)


def _is_weaker(size: Size, record: MaterialRecord | Size) -> bool:
    yields_sooner = (size["yield_strength"] or math.inf) < (record["yield_strength"] or 0)
    return yields_sooner or size["ultimate_strength"] < record["ultimate_strength"]


def _limit(record: MaterialRecord, mode: str) -> Any:
    return get_path(record, f"{mode}.endurance_limit")


def _check_sizes(sheet: Sheet, before: MaterialRecord | None, after: MaterialRecord) -> None:
    sizes, ultimate, yielding = after["sizes"], after["ultimate_strength"], after["yield_strength"]
    has_yields = any(size["yield_strength"] for size in sizes)
    sheet.refuse("yield_strength", "Give one, or take those of the size classes away.", has_yields and not yielding)
    is_stronger = any(
        size["ultimate_strength"] > ultimate or (size["yield_strength"] or 0) > (yielding or 0) for size in sizes
    )
    message = "A size class is stronger than the material's own figures. A calculation takes the lower."
    sheet.warn("size_class_stronger", message, is_stronger)
    message = "A size class has no yield strength, so that falls as the ultimate one does. Most steels lose more."
    sheet.warn(
        "size_class_without_yield", message, bool(yielding) and not all(size["yield_strength"] for size in sizes)
    )
    rises = any(_is_weaker(thinner, thicker) for thinner, thicker in pairwise(sizes))
    is_new = not before or sizes != before["sizes"]
    sheet.warn("size_classes_rise", "A thicker class is stronger than a thinner one, and counts so.", is_new and rises)
    reference = after["reference_diameter"] or 0
    is_restated = not before or (reference, sizes) != (before["reference_diameter"] or 0, before["sizes"])
    covered = [size for size in sizes if size["up_to"] <= reference and _is_weaker(size, after)]
    message = (
        "A round bar keeps the material's own figures up to the reference diameter, though a class below is weaker."
    )
    sheet.warn("reference_covers_class", message, is_restated and bool(covered))
    if before and sizes and ultimate < before["ultimate_strength"]:
        kept = [mode for mode in MODES if _limit(after, mode) and _limit(after, mode) == _limit(before, mode)]
        message = "A class has the endurance limits times its share of the ultimate strength, so thick parts now gain."
        sheet.warn("limits_rise_at_size", message, bool(kept))
    if before and sizes and sizes == before["sizes"]:
        has_changed = (ultimate, yielding) != (before["ultimate_strength"], before["yield_strength"])
        message = "A strength was changed, but the size classes were not, and they still count for thicker parts."
        sheet.warn("sizes_unchanged", message, has_changed)


def checked_warnings(before: MaterialRecord | None, after: MaterialRecord) -> list[Caution]:
    """Refuse a record that makes no sense, and give the warnings about one that does."""
    sheet, material = Sheet(), Material.of(after)
    sense.check_sense(sheet, material, prefix="")
    sense.warn_of_stale_limits(sheet, material, Material.of(before))
    sense.doubt_limits(sheet, material, prefix="")
    _check_sizes(sheet, before, after)
    sheet.warn(
        "family_assumed",
        "No family was given, so it is taken to be steel.",
        not before and after.get("family_assumed", False),
    )
    return sheet.warnings


def completed(values: Document) -> MaterialRecord:
    return cast(MaterialRecord, values if "sn_slope" in values else values | without(LATER_FIELDS, *values))


def of_row(row: Row) -> MaterialRecord:
    """The record in a row of the table of revisions."""
    return completed(values_of(row))


def identity(record: MaterialRecord) -> tuple[str, str]:
    """The grade and the condition, which no two materials share."""
    return names.key(record["designation"]), names.key(record.get("condition") or "")


def name_keys(record: MaterialRecord) -> set[str]:
    """The designation and each alias, alone and with the condition."""
    condition = identity(record)[1]
    return {
        key + ending
        for key in map(names.key, [record["designation"], *record["aliases"]])
        for ending in ("", condition)
    }


def lookup_keys(record: MaterialRecord) -> set[str]:
    return name_keys(record) | {names.key(record["id"])}


def index_row(record: MaterialRecord) -> Document:
    same = [one["name"] for one in record["equivalents"] if one["match"] == "same"]
    searched = [record["designation"], *record["aliases"], record["condition"], record["standard"], record["family"]]
    return {
        **only(record, "id", "revision", "family", "withdrawn"),
        **{column: get_path(record, path) for column, path in FILTERED_STRENGTHS.items()},
        "sort_name": " ".join(identity(record)),
        "search_text": " ".join(names.key(text) for text in searched + same if text),
        "standard": "".join(word + " " for word in names.words(record["standard"] or "")),
    }
