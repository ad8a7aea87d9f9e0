"""Units at the edge. Inside, everything is in MPa, mm, N, N·m and °C."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

_INCH = 25.4
_POUND = 4.4482216152605
_KILOPOND = 9.80665
_RADIAN = 57.29577951308232
_PSI = _POUND / _INCH**2

MARKS = {"−": "-", "–": "-", "’": "'", "º": "°"}
_MARKS = str.maketrans(MARKS)

# These patterns also run on whole columns of a table, in RE2, so they keep to what both engines know.
QUANTITY = r"(?P<number>[+-]?[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?(?:[eE][+-]?[0-9]{1,3})?) ?(?P<unit>.*)"


def _spelling_with(decimal: str, other: str) -> str:
    """Nobody writes 3,500 with an exponent, so in 3.500E+08 the point is the decimal mark."""
    marked, spaced, ticked = (f"[1-9][0-9]{{0,2}}(?:[{separator}][0-9]{{3}})+" for separator in (other, " ", "'"))
    fraction, exponent = f"[{decimal}][0-9]*", "(?:[eE][+-]?[0-9]+)?"
    return f"[+-]?(?:(?:[0-9]*|{spaced}|{ticked})(?:{fraction})?{exponent}|{marked}(?:{fraction}{exponent})?)"


SPELLINGS = {".": _spelling_with(".", ","), ",": _spelling_with(",", ".")}
"""For each decimal mark, a number with or without thousands separators."""
MAX_LENGTH = 64
_SYNONYMS = {
    "MN/m²": "MPa", "N·mm⁻²": "MPa", "Н/мм²": "MPa", "кгс/мм²": "kgf/mm²", "кН": "kN", "Н·м": "N·m", "кН·м": "kN·m",
    "inches": "in", "lbs": "lb", "kips": "kip", "ft·lbs": "ft·lb", "in·lbs": "in·lb", "pct": "%",
    "hour": "h", "minutes": "min", "mins": "min", "day": "d", "days": "d",
}  # fmt: skip


@dataclass(frozen=True)
class Unit:
    scale: float
    zero: float = 0.0

    def to_default(self, value: Any) -> Any:
        return (value - self.zero) * self.scale

    def from_default(self, value: Any) -> Any:
        return value / self.scale + self.zero


@dataclass(frozen=True, eq=False)
class Dimension:
    name: str
    default: str
    us: str
    scales: dict[str, float | Unit] = field(repr=False)

    @cached_property
    def _by_spelling(self) -> dict[str, Unit]:
        synonyms = {name: self.scales[usual] for name, usual in _SYNONYMS.items() if usual in self.scales}
        named = (self.scales | synonyms).items()
        return {_spelling(name): unit if isinstance(unit, Unit) else Unit(unit) for name, unit in named}

    def find(self, name: str) -> Unit | None:
        return self._by_spelling.get(_spelling(name)) if name else Unit(1.0)

    def usual_name(self, name: str) -> str:
        return next((usual for usual in self.scales if _spelling(usual) == _spelling(name)), name)

    def unit(self, name: str) -> Unit:
        """The unit of that name, or a ``ValueError`` that says what would be right."""
        if unit := self.find(name):
            return unit
        if not self.default:
            raise ValueError(f"This is a plain number; leave out '{name}'.")
        other = dimension_of(name)
        what = f"is a unit of {other.name}" if other else "is not a known unit"
        raise ValueError(f"'{name}' {what}. Give a {self.name} in {', '.join(list(self.scales)[:7])}.")


def _spelling(name: str) -> str:
    """One key for N*m, N·m, N.m and Nm in any letter case. Case is kept where it tells milli from mega."""
    key = re.sub(r"[\s*·⋅×.^−-]", "", unicodedata.normalize("NFKC", name.translate(_MARKS)))
    return key if key[:2] in ("mN", "MN") or key == "mPa" else key.casefold()


STRESS = Dimension("stress", "MPa", "ksi", {
    "MPa": 1, "N/mm²": 1, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "ksi": 1e3 * _PSI, "psi": _PSI,
    "kpsi": 1e3 * _PSI, "N/m²": 1e-6, "kgf/mm²": _KILOPOND, "МПа": 1,
})  # fmt: skip
LENGTH = Dimension("length", "mm", "in", {
    "mm": 1, "cm": 10, "m": 1e3, "µm": 1e-3, "in": _INCH, "ft": 12 * _INCH, "inch": _INCH, "um": 1e-3, "мм": 1,
})  # fmt: skip
FORCE = Dimension("force", "N", "lbf", {
    "N": 1, "kN": 1e3, "MN": 1e6, "lbf": _POUND, "kip": 1e3 * _POUND, "kgf": _KILOPOND, "lb": _POUND,
})  # fmt: skip
MOMENT = Dimension("moment", "N·m", "lbf·in", {
    "N·m": 1, "N·mm": 1e-3, "kN·m": 1e3, "lbf·in": _POUND * _INCH / 1e3, "lbf·ft": _POUND * _INCH * 12 / 1e3,
    "kip·in": _POUND * _INCH, "kip·ft": _POUND * _INCH * 12, "kN·mm": 1, "kgf·m": _KILOPOND,
    "in·lbf": _POUND * _INCH / 1e3, "ft·lbf": _POUND * _INCH * 12 / 1e3,
    "lb·in": _POUND * _INCH / 1e3, "lb·ft": _POUND * _INCH * 12 / 1e3,
    "in·lb": _POUND * _INCH / 1e3, "ft·lb": _POUND * _INCH * 12 / 1e3,
    "in·kip": _POUND * _INCH, "ft·kip": _POUND * _INCH * 12,
})  # fmt: skip
TEMPERATURE = Dimension("temperature", "°C", "°F", {
    "°C": 1, "°F": Unit(5 / 9, 32), "K": Unit(1, 273.15), "C": 1, "F": Unit(5 / 9, 32),
    "degC": 1, "degF": Unit(5 / 9, 32),
})  # fmt: skip
ROUGHNESS = Dimension("roughness", "µm", "µin", {"µm": 1, "µin": _INCH / 1e3, "um": 1, "uin": _INCH / 1e3})
ANGLE = Dimension("angle", "°", "°", {"°": 1, "deg": 1, "rad": _RADIAN, "mrad": _RADIAN / 1e3, "arcmin": 1 / 60})
PERCENT = Dimension("percentage", "%", "%", {"%": 1})
AREA = Dimension("area", "mm²", "in²", {"mm²": 1, "in²": _INCH**2})
MODULUS = Dimension("section modulus", "mm³", "in³", {"mm³": 1, "in³": _INCH**3})
DENSITY = Dimension("density", "kg/m³", "lb/in³", {
    "kg/m³": 1, "g/cm³": 1e3, "kg/dm³": 1e3, "lb/in³": _POUND / _KILOPOND / (_INCH / 1e3) ** 3,
})  # fmt: skip
POWER = Dimension("power", "kW", "hp", {
    "kW": 1, "W": 1e-3, "MW": 1e3, "hp": 550 * _POUND * 12 * _INCH / 1e6, "PS": 75 * _KILOPOND / 1e3,
})  # fmt: skip
SPEED = Dimension("speed", "rpm", "rpm", {
    "rpm": 1, "r/min": 1, "min⁻¹": 1, "rad/s": _RADIAN / 6, "Hz": 60, "rev/min": 1, "rev/s": 60, "U/min": 1,
    "1/min": 1, "1/s": 60,
})  # fmt: skip
DURATION = Dimension(
    "duration", "h", "h", {"h": 1, "min": 1 / 60, "s": 1 / 3600, "d": 24, "hours": 1, "hr": 1, "hrs": 1}
)
MASS = Dimension(
    "mass", "kg", "lb", {"kg": 1, "g": 1e-3, "t": 1e3, "lb": _POUND / _KILOPOND, "lbm": _POUND / _KILOPOND}
)
STIFFNESS = Dimension("stiffness", "N/mm", "lbf/in", {
    "N/mm": 1, "N/µm": 1e3, "kN/mm": 1e3, "N/m": 1e-3, "lbf/in": _POUND / _INCH, "N/um": 1e3, "lb/in": _POUND / _INCH,
})  # fmt: skip
HARDNESS = Dimension("Brinell hardness", "HB", "HB", {"HB": 1, "HBW": 1, "BHN": 1})
SQUARED_STRESS = Dimension("squared stress", "MPa²", "ksi²", {"MPa²": 1, "ksi²": (1e3 * _PSI) ** 2})
NUMBER = Dimension("number", "", "", {})

DIMENSIONS = (STRESS, LENGTH, FORCE, MOMENT, TEMPERATURE, ROUGHNESS, ANGLE, PERCENT, AREA, MODULUS, DENSITY)
"""Those that are recognised by their unit alone, as in a table's heading, where a W, a t or a g is seldom one."""
WITH_US_UNITS = tuple(one for one in (*DIMENSIONS, POWER, MASS, STIFFNESS, SQUARED_STRESS) if one.us != one.default)


def dimension_of(unit: str) -> Dimension | None:
    return next((dimension for dimension in DIMENSIONS if unit and dimension.find(unit)), None)


def split(text: str) -> tuple[str, str]:
    """The number and the unit of a quantity, still as text."""
    tidy = " ".join(text[: MAX_LENGTH + 1].translate(_MARKS).split())
    match = re.fullmatch(QUANTITY, tidy) if len(text) <= MAX_LENGTH else None
    if not match:
        raise ValueError(f"'{tidy[:30]}' is not a number.")
    return match["number"], match["unit"]


def unit_in(text: str) -> str:
    """The unit that follows a number, if the text is such a thing."""
    try:
        return split(text)[1]
    except ValueError:
        return ""


def reading(number: str, decimal: str) -> float | None:
    if not re.fullmatch(SPELLINGS[decimal], number):
        return None
    return float(re.sub("[.' ]" if decimal == "," else "[,' ]", "", number).replace(decimal, "."))


def two_readings(number: str) -> str:
    return f"'{number}' may mean {reading(number, '.'):g} or {reading(number, ','):g}."


def parse(text: str, dimension: Dimension) -> float:
    """A typed quantity, such as ``"75 ksi"``, in the dimension's default unit."""
    number, unit = split(text)
    if unit.startswith("/"):
        raise ValueError(f"'{number}{unit}' is a fraction. Write it as a decimal, such as 1.25 in.")
    point, comma = reading(number, "."), reading(number, ",")
    if point is not None and comma is not None and "," in number:
        raise ValueError(f"{two_readings(number)} Write it with a decimal point and no thousands separator.")
    if point is None and comma is None:
        raise ValueError(f"'{number}' is not a number.")
    return float(dimension.unit(unit).to_default(comma if point is None else point))


def in_us_units(value: Any, unit: str) -> tuple[Any, str]:
    """A value in a default unit, converted for readers who work in US units."""
    for dimension in WITH_US_UNITS:
        if dimension.default == unit:
            return dimension.unit(dimension.us).from_default(value), dimension.us
    return value, unit


def us_unit(unit: str) -> str:
    return in_us_units(0, unit)[1]
