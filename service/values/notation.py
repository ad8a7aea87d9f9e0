"""Numbers and formulas as a person reads them."""

import math
import re
from collections.abc import Iterator, Mapping

from service.mechanics.criteria import meets
from service.values import units

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LETTER = r"[^\W_²³⁴]"
_SUBSCRIPT = rf"_({_LETTER}+(?:,{_LETTER}+)*)"
_SUPERSCRIPT = rf"\^(?:\(((?:[^()]|\([^()]*\))*)\)|(−?[\d.]+|{_LETTER}+(?:_{_LETTER}+)?))"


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


def quantity(value: float | None, unit: str, us: bool = False, digits: int = 4) -> str:
    if us and value is not None:
        value, unit = units.in_us_units(value, unit)
    return number(value, digits) + (
        f"\u00a0{unit}".replace("\u00a0°", "°" if unit == "°" else "\u00a0°") if unit and value is not None else ""
    )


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


def with_numbers(formula: str, known: Mapping[str, float | None]) -> str:
    """The formula with each symbol's value in its place."""

    def value(match: re.Match[str]) -> str:
        if match[0] not in known:
            return match[0]
        text = number(known[match[0]])
        return f"({text})" if text.startswith("−") or "×" in text or formula[: match.start()].endswith("^") else text

    return re.sub(rf"(?<![\d.])(?!\d){_LETTER}+[′″]?(?:{_SUBSCRIPT})?", value, formula)
