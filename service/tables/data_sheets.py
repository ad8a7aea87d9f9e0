"""How a data sheet gives a strength: as "630–780" or "≥ 370", or as "600 (87)" in two units."""

import math
import re

import pyarrow as pa
import pyarrow.compute as pc

from service.tables import cells, suspects
from service.tables.table import Column, Table
from service.values import units

_NUMBER = r"\d(?:[\d.,' \u00a0]*\d)?"
_UNIT = r"(?P<unit>[^\d\s][^\s]*)?"
_SPAN = re.compile(rf"(?P<low>{_NUMBER}) ?(?:[-–—−~÷…]|\.\.\.?|to|bis|až) ?(?P<high>{_NUMBER}) ?{_UNIT}")
_AT_LEAST = (
    re.compile(rf"(?:[≥⩾≧]|>=?|min\.?|minimum|не менее) ?(?P<low>{_NUMBER}) ?{_UNIT}", re.IGNORECASE),
    re.compile(rf"(?P<low>{_NUMBER}) ?{_UNIT} ?\(?(?:min\.?|minimum)\)?", re.IGNORECASE),
)
_TOLERANCE = re.compile(rf"(?P<middle>\d+) ?(?:±|\+/-) ?(?P<half>\d+) ?{_UNIT}")
_IN_TWO_UNITS = re.compile(r"(?P<name>.*?)[\s,(\[]+(?P<first>[^\s(),\[\]]+) ?[(\[](?P<second>[^\s()\[\]]+)[)\]]+")
_TWO_FIGURES = re.compile(r"(?P<first>[^()\[\]]+?) ?[(\[](?P<second>[^()\[\]]+)[)\]]")
_BEFORE_THE_UPPER_END = r"^(?:(?:>? ?[0-9.,]+ ?)?(?:≤|<=|up to)|>? ?[0-9.,]+ ?[-–]) ?([0-9.,])"
_PLAIN = r"^[0-9]*[.,]?[0-9]*$"
_LISTED = 5


def _size(number: str) -> float:
    """Near enough to compare the ends of a span, whichever mark is the decimal one."""
    whole, fraction = re.fullmatch(r"(.*?)(?:[.,](\d\d?))?", number).groups("0")  # type: ignore[union-attr]
    return float(f"{re.sub('[^0-9]', '', whole)}.{fraction}")


def _lower_end(text: str) -> str:
    found = _SPAN.fullmatch(text)
    if found and _size(found["low"]) > _size(found["high"]):
        return text
    if found := found or next(filter(None, (form.fullmatch(text) for form in _AT_LEAST)), None):
        return f"{found['low']} {found['unit'] or ''}".strip()
    if found := _TOLERANCE.fullmatch(text):
        return f"{int(found['middle']) - int(found['half'])} {found['unit'] or ''}".strip()
    return text


def take_lower_ends(table: Table, columns: list[Column]) -> None:
    """Changes the cells, and says so."""
    told = []
    for column in columns:
        if cells.matches(table.columns[column.at], _PLAIN).all():
            continue
        texts = table.columns[column.at].to_pylist()
        ends = {text: _lower_end(text) if len(text) < 50 else text for text in set(texts)}
        changed = [row for row, text in enumerate(texts) if ends[text] != text]
        told += [f"{table.cell(column.at, row)} '{texts[row]}' as {ends[texts[row]]}" for row in changed]
        table.columns[column.at] = pa.array([ends[text] for text in texts], pa.string())
    if told:
        more = f", and {len(told) - _LISTED:,} more" if told[_LISTED:] else ""
        table.warn(
            "lower_end_taken", f"A range or a minimum was read as its lower end: {', '.join(told[:_LISTED])}{more}."
        )


def take_upper_ends(table: Table, columns: list[Column]) -> None:
    """Of sizes such as "≤ 16" and "16–40", in a column that holds upper ends."""
    for column in columns:
        table.columns[column.at] = pc.replace_substring_regex(table.columns[column.at], _BEFORE_THE_UPPER_END, r"\1")


def _first_of_two(text: str, first: str, second: str) -> str:
    """A cell whose two figures disagree is left as it is, and so will be refused."""
    if not (found := _TWO_FIGURES.fullmatch(text)):
        return text
    one, other = (f"{_lower_end(found[name])} {unit}" for name, unit in (("first", first), ("second", second)))
    figures = suspects.figure(one, units.STRESS), suspects.figure(other, units.STRESS)
    return found["first"] if math.isclose(*figures, rel_tol=0.03) else text


def take_first_units(table: Table) -> None:
    """Of a column headed like "Tensile strength, MPa (ksi)"."""
    for at, heading in enumerate(table.headings):
        found = _IN_TWO_UNITS.fullmatch(heading[:200])
        if found and units.STRESS.find(first := found["first"]) and units.STRESS.find(second := found["second"]):
            table.headings[at] = f"{found['name']} [{first}]"
            texts = table.columns[at].to_pylist()
            table.columns[at] = pa.array([_first_of_two(text, first, second) for text in texts], pa.string())
