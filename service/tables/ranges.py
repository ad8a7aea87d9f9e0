"""A data sheet's "630–780" or "≥ 370", read as its lower end."""

import re

import pyarrow as pa

from service.tables import cells
from service.tables.table import Column, Table

_NUMBER = r"\d(?:[\d.,' \u00a0]*\d)?"
_UNIT = r"(?P<unit>[^\d\s][^\s]*)?"
_SPAN = re.compile(rf"(?P<low>{_NUMBER}) ?(?:[-–—−~÷…]|\.\.\.?|to|bis|až) ?(?P<high>{_NUMBER}) ?{_UNIT}")
_AT_LEAST = (
    re.compile(rf"(?:[≥⩾≧]|>=?|min\.?|minimum|не менее) ?(?P<low>{_NUMBER}) ?{_UNIT}", re.IGNORECASE),
    re.compile(rf"(?P<low>{_NUMBER}) ?{_UNIT} ?\(?(?:min\.?|minimum)\)?", re.IGNORECASE),
)
_TOLERANCE = re.compile(rf"(?P<middle>\d+) ?(?:±|\+/-) ?(?P<half>\d+) ?{_UNIT}")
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
