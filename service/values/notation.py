"""Numbers and formulas as a person reads them."""

import math
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction

from service.mechanics.criteria import meets
from service.values import units

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LETTER = r"[^\W_²³⁴]"
_SUBSCRIPT = rf"_({_LETTER}+(?:,{_LETTER}+)*)"
_SUPERSCRIPT = rf"\^(?:\(((?:[^()]|\([^()]*\))*)\)|(−?[\d.]+|{_LETTER}+(?:_{_LETTER}+)?))"
SYMBOL = re.compile(rf"(?<![\d.])(?!\d){_LETTER}+[′″]?(?:{_SUBSCRIPT})?")


def number(value: float | None, digits: int = 4) -> str:
    """To a few significant digits. Null, which is unbounded, is ∞."""
    if value is None:
        return "∞"
    if value and not 1e-4 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):g} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    elif abs(value) >= 10_000:
        text = f"{value:,.0f}".replace(",", "\u202f")
    else:
        text = f"{value + 0.0:.{max(digits, 4 * (abs(value) >= 999))}g}"
    return text.replace("-", "−")


def converted(value: float, unit: str) -> tuple[float, str]:
    """In US units, to three digits, or four from an inch on or where the first is 1. A figure that was typed in those
    units comes back as it was typed."""
    in_us, us_unit = units.in_us_units(value, unit)
    if us_unit == unit or not in_us:
        return in_us, us_unit
    if math.isclose(typed := float(f"{in_us:.6g}"), in_us, rel_tol=1e-11):
        return typed, us_unit
    digits = 4 if (us_unit == "in" and abs(in_us) >= 1) or f"{abs(in_us):e}".startswith("1") else 3
    return float(f"{in_us:.{digits}g}"), us_unit


def quantity(value: float | None, unit: str, us: bool = False, digits: int = 4) -> str:
    if value is None or not unit:
        return number(value, digits)
    if us and units.in_us_units(value, unit)[1] != unit:
        value, unit = converted(value, unit)
        digits = 6
    return number(value, digits) + ("°" if unit == "°" else f"\u00a0{unit}")


def inches(millimetres: float) -> str:
    """A size in whole inches and a fraction, such as 1 3/16 in."""
    whole, part = divmod(Fraction(units.in_us_units(millimetres, "mm")[0]).limit_denominator(64), 1)
    return "\u00a0".join([*(str(one) for one in (whole, part) if one), "in"])


def safely_rounded(value: float, unit: str, us: bool, up: bool) -> str:
    """To four digits, in the direction that is safe to build to."""
    value, unit = units.in_us_units(value, unit) if us else (value, unit)
    step = 10 ** (math.floor(math.log10(abs(value))) - 3) if value else 1
    rounded = (math.ceil if up else math.floor)(round(abs(value) / step, 6)) * step
    return quantity(math.copysign(rounded, value), unit)


def factor(value: float | None, required: float = 1) -> str:
    """A safety factor, never rounded up to one that would pass."""
    if value is None or not 0.1 <= value < 1000:
        return number(value, 3)
    for decimals in range(2, 13):
        if meets(value, required) or round(value, decimals) < required:
            break
    return f"{value:.{decimals}f}"


def runs(formula: str, raised: bool = False) -> Iterator[tuple[str, str]]:
    """A formula as runs of text, each with its place: "", "sub", "sup", or "supsub" for a subscript in a power."""
    formula, start, level = formula.replace("^-", "^−"), 0, "sup" if raised else ""
    for match in re.finditer(f"{_SUBSCRIPT}|{_SUPERSCRIPT}", formula):
        yield level, formula[start : match.start()]
        yield from (
            [(level + "sub", match[1])]
            if match[1]
            else runs(match[2] or match[3], True)
            if not raised
            else [(level, match[0])]
        )
        start = match.end()
    yield level, formula[start:]


def with_numbers(formula: str, known: Mapping[str, str]) -> str:
    """The formula with each symbol's value, as it is written, in its place."""

    def value(match: re.Match[str]) -> str:
        if match[0] not in known:
            return match[0]
        text, before, after = known[match[0]], formula[: match.start()], formula[match.end() :]
        is_raised = "\u00a0" in text and (after.startswith(("^", "²", "³", "⁴")) or before.endswith("√"))
        return f"({text})" if text.startswith("−") or "×" in text or before.endswith("^") or is_raised else text

    return SYMBOL.sub(value, formula)
