"""From a file of materials to one request a row, with every fault placed at its cell."""

import math
from dataclasses import dataclass, field
from typing import Any

from service.errors import FieldError, Invalid
from service.materials.exchange import FIELDS, VOCABULARY
from service.tables import numbers, reading
from service.tables.headings import Column
from service.tables.table import Table, too_many_rows
from service.values import names
from service.values.documents import Document, parse_json, with_path
from service.values.fields import Choice, Flag, Quantity

MAX_ROWS = 50_000
NONE = "none"
"""The word that removes a stored value. An empty cell leaves it as it is."""

_FLAGS = {"yes": "true", "y": "true", "1": "true", "no": "false", "n": "false", "0": "false"}
_CHOICES = {"aluminum": "aluminium", "stainless": "stainless_steel"}


@dataclass
class ImportRow:
    number: int
    """The line of a table, or the index in a JSON list."""
    request: Any
    places: dict[str, str] | None
    """Each field's cell; None for JSON."""
    errors: list[FieldError] = field(default_factory=list)

    def refuse(self, path: str, message: str) -> None:
        if self.places is None:
            self.errors.append({"field": f"items.{self.number}.{path}".rstrip("."), "message": message})
            return
        place = self.places.get(path) or self.places.get(path.partition(".")[0]) or f"row {self.number}"
        if all(error["field"] != place or place.startswith("row") for error in self.errors):
            self.errors.append({"field": place, "message": f"{path}: {message}" if path else message})


@dataclass
class ImportFile:
    rows: list[ImportRow]
    columns: dict[str, str]
    """Each heading that was used, and the field that it was read as."""
    warnings: list[Document]


def read(content: bytes, options: Document) -> ImportFile:
    if content.removeprefix(b"\xef\xbb\xbf")[:100].translate(None, b" \t\r\n").startswith((b'{"', b"[{", b"[]")):
        return _from_json(parse_json(content.removeprefix(b"\xef\xbb\xbf")))
    table = reading.read(content, options, VOCABULARY.recognises, MAX_ROWS)
    columns = VOCABULARY.columns(table, options)
    if not any(column.path in ("id", "designation") for column in columns):
        raise Invalid.at("file", "No header was found. The table needs a column headed Designation.")
    rows = [
        ImportRow(line, {}, {column.path: table.cell(column.at, index) for column in columns})
        for index, line in enumerate(table.lines.tolist())
    ]
    numeric = {column: kind.dimension for column in columns if isinstance(kind := FIELDS[column.path], Quantity)}
    for column, found in numbers.read(table, numeric, options).items():
        _fill_numbers(rows, column, found)
    for column in columns:
        if column not in numeric:
            _fill_texts(rows, column, table)
    if reading.ends_in_total(table):
        rows[-1].refuse("", "This looks like a row of totals, not a material. Remove it.")
    for index in table.overflowing.nonzero()[0]:
        rows[index].refuse("", reading.OVERFLOW)
    return ImportFile(rows, {column.heading: column.path for column in columns}, table.warnings)


def _from_json(document: Any) -> ImportFile:
    items = document.get("items") if isinstance(document, dict) else document
    if not isinstance(items, list) or not items:
        raise Invalid.at("items", "Give a list of materials, as the JSON export does.")
    if len(items) > MAX_ROWS:
        raise too_many_rows(MAX_ROWS)
    return ImportFile([ImportRow(index, item, None) for index, item in enumerate(items)], {}, [])


def _fill_numbers(rows: list[ImportRow], column: Column, found: numbers.Numbers) -> None:
    for index, (row, value, text) in enumerate(zip(rows, found.values.tolist(), found.cells.to_pylist(), strict=True)):
        if not math.isnan(value) or text.lower() == NONE:
            row.request = with_path(row.request, column.path, None if math.isnan(value) else value)
        elif text.lower() not in ("", "-", "–", "—", "n/a"):
            row.refuse(column.path, found.fault(index))


def _value(path: str, text: str) -> Any:
    kind = FIELDS[path]
    if path == "aliases":
        return [] if text.lower() == NONE else [alias for alias in text.split("|") if alias.strip()]
    if isinstance(kind, Flag):
        return _FLAGS.get(text.lower(), text.lower())
    if isinstance(kind, Choice):
        word = "_".join(names.words(text))
        return None if word == NONE else _CHOICES.get(word, word)
    return text


def _fill_texts(rows: list[ImportRow], column: Column, table: Table) -> None:
    distinct, indices = reading.texts(table, column.at)
    for row, index in zip(rows, indices.tolist(), strict=True):
        if text := distinct[index]:
            row.request[column.path] = _value(column.path, text)
    if column.path in ("id", "designation", "aliases"):
        for index in reading.lost_zeros(table, column.at).nonzero()[0]:
            rows[index].refuse(column.path, reading.LOST_ZEROS)
