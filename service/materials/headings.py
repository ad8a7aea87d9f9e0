"""What people call a material's properties, in the headings of their tables."""

import re
from functools import partial
from itertools import product

import pyarrow.compute as pc

from service.calculations.part.material import FAMILIES
from service.materials import lists, records
from service.materials.schemas import ImportedMaterialSchema
from service.mechanics.cycles import MODES
from service.tables import cells, numbers, placing, suspects
from service.tables.headings import Vocabulary
from service.tables.placing import Rules
from service.tables.suspects import Suspect
from service.tables.table import Aside, Column, Table
from service.values import names, units
from service.values.documents import leaves
from service.values.fields import Quantity, plain_fields

_FIRST_PATHS = [*(path for path, _ in leaves(records.FIRST_FIELDS)), "family_assumed"]
_LATER_PATHS = [*(path for path, _ in leaves(records.LATER_FIELDS)), "needs_condition"]
PATHS = _FIRST_PATHS + _LATER_PATHS
"""The columns of an export, in their order."""
SIZE_UP_TO = "size_up_to"
"""A column that makes its row one size class of a material."""
FIELDS = {path.removesuffix(".0"): field for path, field in plain_fields(ImportedMaterialSchema()).items()}
FIELDS[SIZE_UP_TO] = FIELDS["sizes.0.up_to"]

_LIMIT = ("endurance limit", "fatigue limit", "fatigue strength")
_ULTIMATE = (
    "Rm", "Su", "Sut", "UTS", "Ftu", "fu", "σb", "σв", "σu", "ultimate", "ultimate strength", "tensile strength",
    "ultimate tensile strength", "ultimate stress", "mez pevnosti", "Zugfestigkeit", "предел прочности",
)  # fmt: skip
_YIELD = (
    "Re", "ReH", "Rp", "Rp0.2", "Sy", "YS", "YTS", "Fty", "fy", "σт", "σs", "σy", "σ0.2",
    "yield", "yield strength", "yield stress",
    "yield point", "tensile yield", "tensile yield strength", "proof stress", "proof strength", "0.2 proof stress",
    "0.2 proof strength", "0.2 yield strength", "0.2 offset yield strength", "mez kluzu", "Streckgrenze", "Dehngrenze",
    "предел текучести",
)  # fmt: skip


def _or_least(spellings: tuple[str, ...]) -> tuple[str, ...]:
    return (*spellings, *map(" ".join, product(spellings, ("min", "minimum"))))


_OTHER_NAMES = {
    "designation": ("name", "material", "material name", "grade", "označení", "značka", "Werkstoff", "марка"),
    "condition": ("heat treatment", "temper", "state", "stav", "Zustand"),
    "aliases": ("alias", "material number", "Werkstoffnummer"),
    "notes": ("note", "comment", "comments", "remarks"),
    "ultimate_strength": _or_least(_ULTIMATE),
    "yield_strength": _or_least(_YIELD),
    "torsion.yield_strength": ("Ssy", "Fsy", "shear yield strength", "torsional yield strength"),
    **{f"{mode}.endurance_limit": tuple(f"{mode} {name}" for name in _LIMIT) for mode in MODES},
}
SPELLINGS = {path: (path.replace(".", " ").replace("_", " "), *_OTHER_NAMES.get(path, ())) for path in _FIRST_PATHS}
SPELLINGS[SIZE_UP_TO] = ("size up to", "up to", "diameter up to", "thickness up to")
# A limit with no mode is taken for bending: the highest of the three, and so the safe reading.
SPELLINGS["bending.endurance_limit"] += (*_LIMIT, "Se", "σ-1", "σbW")
SPELLINGS["torsion.endurance_limit"] += (*(f"torsional {name}" for name in _LIMIT), "τ-1", "τtW")

_PHYSICAL_NAMES = {
    "elastic_modulus": (
        "E",
        "modulus",
        "modulus of elasticity",
        "Young's modulus",
        "tensile modulus",
        "tensile mod",
        "E-Modul",
    ),
    "poisson_ratio": ("Poisson", "Poisson's ratio", "nu", "ν"),
    "sn_slope": ("S-N slope", "Wöhler exponent"),
    "density": ("rho", "ρ", "Dichte"),
    "hardness": ("HB", "HBW", "BHN", "Brinell", "Brinell hardness"),
    "elongation": ("elongation at break", "A5", "Bruchdehnung"),
}
_FALLBACKS = {
    "designation": ("alloy", "spec", "specification", "AISI", "SAE", "UNS", "steel grade", "material grade"),
    "condition": ("treatment", "processing"),
    "ultimate_strength": ("TS", "tensile"),
    "family": ("category", "material category", "material family", "material type", "material class", "group"),
    **{path: (path, *_PHYSICAL_NAMES.get(path, ())) for path in _LATER_PATHS},
}
_UPPER_ENDS = [f"{name} {end}" for name in _ULTIMATE for end in ("max", "max MPa", "max N/mm²")]
VOCABULARY = Vocabulary(SPELLINGS, ("rate", "date", "type", *_UPPER_ENDS), _FALLBACKS)

_FAMILY_WORDS = {
    "other": r"non ?ferrous|magnesium|nickel alloys?|superalloy|zinc|polymer|plastic|composite",
    "stainless_steel": r"stainless|austenitic steel|duplex|edelstahl",
    "cast_iron": r"(?:cast|gr[ae]y|ductile|nodular|malleable) irons?|gusseisen",
    "steel": r"steels?$|stahl$",
    "aluminium": r"alumini?um(?! bronze)|^al(?: alloys?)?$",
    "copper": r"copper|brass|bronze",
    "titanium": r"titanium|^ti(?: alloys?)?$",
}
_MOST_FAMILIES = 50
_MARKS_OF_LISTS = {"sizes": r"\d *:|^(?i:none)$", "equivalents": r"; *(?:same|near)|^(?i:none)$"}


def family_named(text: str) -> str | None:
    """The family that a category such as "Aluminum alloys" or "Carbon steel" belongs to."""
    words = " ".join(names.words(text))
    if (exact := words.replace(" ", "_")) in FAMILIES:
        return exact
    found = [family for family, pattern in _FAMILY_WORDS.items() if re.search(pattern, words)]
    return next((family for family in found if family != "other"), found[0]) if found else None


def _families_in(table: Table, at: int) -> list[str | None]:
    distinct = cells.filled(pc.unique(table.columns[at]).slice(0, _MOST_FAMILIES).to_pylist())
    return [family_named(text) if len(text.split()) <= 3 else None for text in distinct]


def _by_cells(table: Table, at: int) -> str | None:
    """Under any heading, a column of nothing but families is the family."""
    found = _families_in(table, at)
    return "family" if found and all(found) else None


def _has_plain_figures(table: Table, column: Column) -> bool:
    """No calculation takes these properties, so a column of ranges or of another scale is left as a label."""
    field, texts = FIELDS[column.path], pc.unique(table.columns[column.at]).to_pylist()
    assert isinstance(field, Quantity)
    figures = (text for text in texts if text.lower() not in (*numbers.BLANK, lists.NONE))
    try:
        return all(
            field.within(field.read(text if units.unit_in(text) else f"{text} {column.unit}")) for text in figures
        )
    except ValueError:
        return False


def _accepts(table: Table, column: Column) -> bool:
    """A category may be one of products or of stores, and a list may be prose."""
    if column.path in _PHYSICAL_NAMES:
        return _has_plain_figures(table, column)
    if mark := _MARKS_OF_LISTS.get(column.path):
        return bool(
            cells.matches(table.columns[column.at], mark).any() or cells.is_empty(table.columns[column.at]).all()
        )
    is_guessed = column.path == "family" and VOCABULARY.is_fallback(column.heading)
    return not is_guessed or any(_families_in(table, column.at))


_OTHER_TEST = re.compile(
    r"\bR ?= ?(?![-−–] ?1(?![\d.,]*[1-9]))[-−+]?\d[\d.,]*"
    r"|(?:10\^[3-5]|10[³⁴⁵]|\de\+?0?[3-5]|(?<![\d,])(?<!\d )\d{1,3},?000) cycles"
    r"|(?i:stress range|\bnotched)"
)
_IN_TORSION = re.compile(r"\btorsion(?:al)?\b(?! (?:bar|spring))", re.IGNORECASE)
_A_STRENGTH = "It looks like a strength."
_ADVICE = {
    Suspect.STRENGTH: _A_STRENGTH,
    Suspect.STRESS: _A_STRENGTH,
    Suspect.CYCLES: "It looks like the life at which the limits hold, which is endurance_cycles.",
    Suspect.NOTCH: "It looks like a notch factor, and stored limits are those of a smooth specimen.",
    Suspect.SIZE: "It looks like the size up to which the strengths hold. Head that 'Size up to [mm]'.",
    Suspect.RATIO: "It looks like a stress ratio, and stored limits are fully reversed.",
}


def _has_limits(table: Table) -> bool:
    return any(use.taken_for.endswith("endurance_limit") for use in table.uses.values())


def _unmet(table: Table, aside: Aside) -> str | None:
    """Stored limits are fully reversed, and for a long life."""
    found = _OTHER_TEST.search(aside.text) if _has_limits(table) else None
    has_own_column = any(use.taken_for == "torsion.endurance_limit" for use in table.uses.values())
    if not found and _has_limits(table) and not has_own_column:
        found = _IN_TORSION.search(aside.text)
    return found[0] if found else None


def _objection(table: Table, at: int, found: set[Suspect]) -> str | None:
    if _has_limits(table) and cells.matches(table.columns[at], r"(?i)^(?:torsion|torsional|shear)$").any():
        return "It seems to give the mode of the limits. Give each mode a column, such as 'Torsion endurance limit'."
    if cells.matches(table.columns[at], r"^(?:[-−]1(?:[.,]0*)?)?$").all():
        found -= {Suspect.RATIO}
    is_a_length = units.dimension_of(suspects.unit_of(table, at)) is units.LENGTH
    if not is_a_length or "specimen" in names.words(table.headings[at]):
        found -= {Suspect.SIZE}
    return placing.advised(_ADVICE, found)


def rules(table: Table) -> Rules:
    return Rules(VOCABULARY, _objection, by_cells=_by_cells, accepts=_accepts, unmet=partial(_unmet, table))
