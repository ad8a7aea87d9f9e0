"""The material's stiffness and density: given, else stored, else those of steel."""

from typing import NamedTuple

from service.calculations.assumptions.readings import Reading
from service.calculations.case import Case
from service.calculations.part.material import display_name
from service.calculations.sheet import Sheet
from service.errors import Invalid
from service.values.documents import get_path
from service.values.shapes import Snapshot

_STEEL = {"elastic_modulus": 210_000.0, "density": 7850.0}
_POISSON = 0.3
_LIGHTEST_METAL = 500


class Elasticity(NamedTuple):
    modulus: float
    shear_modulus: float
    density: float

    @property
    def poisson(self) -> float:
        return min(max(self.modulus / (2 * self.shear_modulus) - 1, 0), 0.5)


STEEL = Elasticity(_STEEL["elastic_modulus"], _STEEL["elastic_modulus"] / (2 + 2 * _POISSON), _STEEL["density"])


def _stored(sheet: Sheet, data: Snapshot, field: str, name: str, symbol: str, unit: str = "") -> float | None:
    if (value := get_path(data, f"material.{field}")) is None:
        return None
    source = f"{display_name(data['material'])}, revision {data['material']['revision']}"
    return float(sheet.step(name, symbol, value, unit, source=source, origin="stored"))


def _property(sheet: Sheet, case: Case, data: Snapshot, field: str, name: str, symbol: str, unit: str) -> float:
    if (given := case.get(f"material.{field}")) is not None:
        return float(sheet.given(name, symbol, given, unit))
    if (stored := _stored(sheet, data, field, name, symbol, unit)) is not None:
        return stored
    if not Reading(case, data).material.is_one_of(["steel"]):
        raise Invalid.at(f"material.{field}", f"Give the {name.lower()}. None is stored, and the metal is not steel.")
    return sheet.step(name, symbol, _STEEL[field], unit, source="That of steel", origin="assumed")


def _shear_modulus(sheet: Sheet, case: Case, data: Snapshot, modulus: float) -> float:
    name, symbol = "Shear modulus", "G"
    if (given := case.get("material.shear_modulus")) is not None:
        slip = "No metal's is outside a third to a half of its elastic modulus. Are the two swapped?"
        sheet.doubt("material.shear_modulus", slip, not modulus / 3 <= given <= modulus / 2)
        return float(sheet.given(name, symbol, given, "MPa"))
    poisson = _stored(sheet, data, "poisson_ratio", "Poisson's ratio", "ν")
    if poisson is None:
        poisson = float(sheet.setting("Poisson's ratio", "ν", None, _POISSON))
    return sheet.step(name, symbol, modulus / (2 * (1 + poisson)), "MPa", "E / (2 · (1 + ν))")


def elasticity(sheet: Sheet, case: Case, data: Snapshot) -> Elasticity:
    sheet.refuse("material", "Give a material: its name, or its properties.", not case.has("material"))
    sheet.begin("Stiffness and mass")
    modulus = _property(sheet, case, data, "elastic_modulus", "Elastic modulus", "E", "MPa")
    shear_modulus = _shear_modulus(sheet, case, data, modulus)
    density = _property(sheet, case, data, "density", "Density", "ρ", "kg/m³")
    sheet.doubt("material.density", "No metal is so light. Is it in g/cm³?", 0 < density < _LIGHTEST_METAL)
    return Elasticity(modulus, shear_modulus, density)
