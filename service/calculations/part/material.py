"""A material as a calculation sees it: numbers, for one material or for one a row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, cast

import numpy as np

from service.calculations.part import conditions
from service.calculations.part.size_classes import SizeClasses
from service.calculations.sheet import Sheet, Term
from service.mechanics.arrays import ALWAYS, NEVER, UNKNOWN, Indices, NumpyMask, Value, anywhere
from service.mechanics.cycles import MODES
from service.values.documents import get_path, leaves, without
from service.values.shapes import MaterialFigures

FAMILIES = ("steel", "stainless_steel", "cast_iron", "aluminium", "copper", "titanium", "other")
STEELS = ("steel", "stainless_steel")
FERROUS = (*STEELS, "cast_iron")
STEEL_GROUPS = ("structural", "quenched_and_tempered", "case_hardening", "case_hardening_cr_ni_mo", "nitriding")
MODE_PROPERTIES = ("endurance_limit", "yield_strength", "fictive_strength")
STATIC_STRENGTHS = ("ultimate_strength", "yield_strength")
STRENGTHS = (*STATIC_STRENGTHS, *(f"{mode}.{name}" for mode in MODES for name in MODE_PROPERTIES))
PROPERTIES = (*STRENGTHS, "endurance_cycles", "sn_slope", "reference_diameter", "family", "steel_group")

_CODED = {"family": FAMILIES, "steel_group": STEEL_GROUPS}
_GREY_IRON = re.compile(r"gr[ae]y|lamellar|GJL|\bGG(?!G)", re.IGNORECASE)
_DUCTILE_IRON = re.compile("ductile|nodular|spheroidal|GJS|GGG", re.IGNORECASE)
_MALLEABLE_IRON = re.compile(r"malleable|GJM|\bGT[SW]", re.IGNORECASE)
_CASTING = re.compile(r"cast|guss|\bG[SEX]-?\d|\bG\d\d(?:Mn|Cr|Ni)|\bAC-|^A?\d{3}\.\d", re.IGNORECASE)


def _number(path: str, value: Any) -> Value:
    if value is None:
        return UNKNOWN
    if isinstance(value, np.ndarray):
        return value
    return np.float64(_CODED[path].index(value) if path in _CODED else value)


def display_name(record: Mapping[str, Any]) -> str:
    condition = record.get("condition")
    repeated = not condition or record["designation"].endswith(f"-{condition}")
    return str(record["designation"]) if repeated else f"{record['designation']}, {condition}"


def _traits(record: MaterialFigures | None, name: str | None) -> dict[str, bool]:
    if not record:
        return {
            "family_assumed": True,
            "typical": False,
            "condition_unnamed": False,
            "grey_iron": False,
            "ductile_iron": False,
            "malleable_iron": False,
            "casting": False,
            "family_rules": False,
        }
    told = f"{record['designation']} {record['condition']}"
    return {
        "family_assumed": record.get("family_assumed", False),
        "typical": record.get("basis") == "typical",
        "condition_unnamed": conditions.is_unnamed(name, record),
        "grey_iron": bool(_GREY_IRON.search(told)),
        "ductile_iron": bool(_DUCTILE_IRON.search(told)),
        "malleable_iron": bool(_MALLEABLE_IRON.search(told)),
        "casting": bool(_CASTING.search(told)),
        # A ranking that 1.0.0 saved left out what it could not estimate, and must replay so.
        "family_rules": "sizes" in record,
    }


@dataclass(frozen=True)
class Material:
    values: dict[str, Value]
    """By dotted path. NaN where not known; a family or a group is its index."""
    traits: dict[str, NumpyMask]
    """What is known of it besides its figures."""
    is_stored: bool
    record: MaterialFigures | None = None
    """Where there is one for all rows."""
    given: frozenset[str] = frozenset()
    lowered: Mapping[str, tuple[Value, str]] = field(default_factory=dict)
    """For a strength that was lowered: what it was, and the product of the factors' symbols."""
    sizes: SizeClasses | None = None

    @classmethod
    def of(cls, record: MaterialFigures | None, name: str | None = None) -> "Material":
        """``name`` is what the case called it."""
        values = {path: _number(path, get_path(record, path)) for path in PROPERTIES}
        if not record:
            values["family"] = _number("family", "steel")
        traits: dict[str, NumpyMask] = {key: np.bool_(holds) for key, holds in _traits(record, name).items()}
        return cls(values, traits, bool(record), record, sizes=SizeClasses.of([record] if record else []))

    @classmethod
    def stack(cls, records: Sequence[MaterialFigures], names: Sequence[str] = ()) -> "Material":
        """Many materials as one, a row each."""
        values: dict[str, Value] = {
            path: np.array([_number(path, get_path(one, path)) for one in records]) for path in PROPERTIES
        }
        each = [_traits(record, name) for record, name in zip_longest(records, names)]
        traits: dict[str, NumpyMask] = {key: np.array([one[key] for one in each]) for key in each[0]}
        sizes = SizeClasses.of(records)
        return cls(values, traits, True, sizes=sizes and sizes._replace(which=np.arange(len(records))))

    def rows(self, index: Indices) -> "Material":
        values: dict[str, Value] = {path: np.asarray(column)[index] for path, column in self.values.items()}
        traits: dict[str, NumpyMask] = {key: np.asarray(column)[index] for key, column in self.traits.items()}
        return Material(values, traits, True, sizes=self.sizes and self.sizes._replace(which=index))

    def overridden(self, properties: Mapping[str, Any]) -> "Material":
        given = {path: _number(path, value) for path, value in leaves(properties) if path in self.values}
        lowered = without(self.lowered, *given)
        return replace(self, values=self.values | given, given=self.given | given.keys(), lowered=lowered)

    def times(self, factors: Mapping[str, Term]) -> "Material":
        """With some strengths lowered, each by its factor."""
        values, lowered = dict(self.values), dict(self.lowered)
        for path, (factor, symbol) in factors.items():
            original, earlier = lowered.get(path, (self[path], ""))
            values[path] = self[path] * factor
            lowered[path] = original, f"{earlier}{symbol} · "
        return replace(self, values=values, lowered=lowered)

    @property
    def is_as_stored(self) -> bool:
        """Whether its static strengths are the record's. One that the case gives is the user's word on its state."""
        stated = (path in self.given and anywhere(~self.lacks(path)) for path in STATIC_STRENGTHS)
        return self.is_stored and not any(stated)

    @property
    def largest_size(self) -> Value:
        """Up to which its strengths are known; NaN where nothing says."""
        reference = self["reference_diameter"]
        if self.sizes is None or "reference_diameter" in self.given:
            return reference
        largest: Value = np.fmax(reference, self.sizes.largest)
        return largest

    @property
    def steel_is_assumed(self) -> NumpyMask:
        if "family" in self.given:
            return NEVER
        return self.traits["family_assumed"] & self.lacks("steel_group")

    def without_stored_limits(self) -> "Material":
        aside = [path for path in self.values if path.endswith(("endurance_limit", "fictive_strength", "sn_slope"))]
        return replace(
            self, values=self.values | {path: self[path] * UNKNOWN for path in aside if path not in self.given}
        )

    def __getitem__(self, path: str) -> Value:
        return self.values[path]

    def lacks(self, path: str) -> NumpyMask:
        value = self.values[path]
        return cast(NumpyMask, value != value)  # NaN, and several times quicker than np.isnan on a scalar

    def is_one_of(self, families: Sequence[str]) -> NumpyMask:
        family = self.values["family"]
        if not isinstance(family, np.ndarray):
            return ALWAYS if FAMILIES[int(family)] in families else NEVER
        return np.isin(family, [FAMILIES.index(name) for name in families])

    def by_family(self, table: Mapping[str, float]) -> Value:
        """Each row's entry in a table of families; NaN where it has none."""
        entries = np.array([table.get(family, np.nan) for family in FAMILIES])
        found: Value = entries[np.asarray(self.values["family"], dtype=int)]
        return found

    def write(self, sheet: Sheet, path: str, name: str, symbol: str, unit: str = "MPa") -> Value:
        """A known property, written down with where it came from."""
        if not sheet.records:
            return self[path]
        if path not in self.lowered:
            return self._write_as_known(sheet, path, name, symbol, self[path], unit)
        original, factors = self.lowered[path]
        self._write_as_known(sheet, path, f"{name}, before it is lowered", f"{symbol},0", original, unit)
        return sheet.step(name, symbol, self[path], unit, f"{factors}{symbol},0")

    def _write_as_known(self, sheet: Sheet, path: str, name: str, symbol: str, value: Value, unit: str) -> Value:
        if path in self.given or not self.record:
            return sheet.given(name, symbol, value, unit)
        source = f"{display_name(self.record)}, revision {self.record['revision']}"
        return sheet.step(name, symbol, value, unit, source=source, origin="stored")
