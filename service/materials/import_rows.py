"""From a file of materials to one request a row, with every fault placed at its cell."""

import json
import math
from dataclasses import dataclass, field
from typing import Any

from service.calculations.part.material import STRENGTHS
from service.errors import FieldError, Invalid
from service.materials import headings, lists
from service.materials.headings import FIELDS
from service.materials.lists import NONE
from service.tables import account, cells, data_sheets, numbers, placing, reading, unit_words
from service.tables.table import Column, Table, too_many_rows
from service.values import names
from service.values.documents import Document, parse_json, with_path
from service.values.fields import Choice, Flag, Quantity

MAX_ROWS = 50_000

_FLAGS = {"yes": "true", "y": "true", "1": "true", "no": "false", "n": "false", "0": "false"}


@dataclass
class ImportRow:
    number: int
    """The line of a table, or the index in a JSON list."""
    request: Any
    places: dict[str, str] | None
    """Each field's cell; None for JSON."""
    errors: list[FieldError] = field(default_factory=list)
    is_by_size: bool = False
    """Whether it was joined from a row for each size class."""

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
    read_as: Document


def _is_json(content: bytes) -> bool:
    start = content[:400].decode(json.detect_encoding(content), "ignore")
    return "".join(start.split()).startswith(('{"', "[{", "[]"))


def read(content: bytes, options: Document) -> ImportFile:
    if _is_json(content):
        return _from_json(parse_json(content))
    table = reading.read(content, options, headings.VOCABULARY, MAX_ROWS)
    with account.given_with_refusal(table):
        data_sheets.take_first_units(table)
        columns = placing.place(table, headings.rules(table), options)
        if not any(column.path in ("id", "designation") for column in columns):
            advice = "Head one Designation, or say which it is with the parameter column, as in 'Steel=designation'."
            raise Invalid.at("file", f"No header was found that names the materials. {advice}")
        rows = _rows(table, columns, options)
    account.close(table)
    return ImportFile(rows, {one.heading: one.path for one in columns}, table.warnings, account.read_as(table))


def _rows(table: Table, columns: list[Column], options: Document) -> list[ImportRow]:
    numeric = {column: kind.dimension for column in columns if isinstance(kind := FIELDS.get(column.path), Quantity)}
    data_sheets.take_lower_ends(table, [column for column in numeric if column.path in STRENGTHS])
    data_sheets.take_upper_ends(table, [column for column in numeric if column.path == headings.SIZE_UP_TO])
    found, texts = numbers.read(table, numeric, options), [column for column in columns if column not in numeric]
    rows = [
        ImportRow(line, {}, {column.path: table.cell(column.at, index) for column in [*found, *texts]})
        for index, line in enumerate(table.lines.tolist())
    ]
    _check_units_of_sizes(table, texts, found)
    for column, one in found.items():
        _fill_numbers(rows, column, one)
    for column in texts:
        _fill_texts(rows, column, table)
    if reading.ends_in_total(table):
        rows[-1].refuse("", "This looks like a row of totals, not a material. Remove it.")
    for index in table.misaligned.nonzero()[0]:
        rows[index].refuse("", table.misaligned_message)
    return rows


def _check_units_of_sizes(table: Table, texts: list[Column], found: dict[Column, numbers.Numbers]) -> None:
    """Bare figures in a list of classes are mm and MPa, which a table in other units would not mean."""
    others = [one.given.unit for column, one in found.items() if column.path in STRENGTHS and one.given.unit]
    if sizes := next((column for column in texts if column.path == "sizes"), None):
        is_bare = cells.matches(table.columns[sizes.at], r"[:/] *[0-9.,]+ *(?:[/|]|$)").any()
        advice = "Give each figure its unit, as in '1 in: 160 ksi/130 ksi'."
        if is_bare and not all(unit_words.same(unit, "MPa") for unit in others):
            raise Invalid.at(sizes.place, f"The table's strengths are not in MPa. {advice}")
        if sizes.unit not in ("", "mm", "MPa"):
            raise Invalid.at(sizes.place, f"A list of classes takes no unit from its heading. {advice}")


def _from_json(document: Any) -> ImportFile:
    items = document.get("items") if isinstance(document, dict) else document
    if not isinstance(items, list) or not items:
        raise Invalid.at("items", "Give a list of materials, as the JSON export does.")
    if len(items) > MAX_ROWS:
        raise too_many_rows(MAX_ROWS)
    return ImportFile(
        [ImportRow(index, item, None) for index, item in enumerate(items)], {}, [], account.of_json(len(items))
    )


def _fill_numbers(rows: list[ImportRow], column: Column, found: numbers.Numbers) -> None:
    for index, (row, value, text) in enumerate(zip(rows, found.values.tolist(), found.cells.to_pylist(), strict=True)):
        if not math.isnan(value) or text.lower() == NONE:
            row.request = with_path(row.request, column.path, None if math.isnan(value) else value)
        elif not found.is_blank(index):
            row.refuse(column.path, found.fault(index))


def _value(path: str, text: str) -> Any:
    if path in lists.NOTATIONS:
        return lists.from_text(path, text)
    kind = FIELDS[path]
    if isinstance(kind, Flag):
        return _FLAGS.get(text.lower(), text.lower())
    if isinstance(kind, Choice):
        word = "_".join(names.words(text))
        family = headings.family_named(text) if path == "family" else None
        return None if word == NONE else family or word
    return text


def _fill_texts(rows: list[ImportRow], column: Column, table: Table) -> None:
    distinct, indices = reading.texts(table, column.at)
    for row, index in zip(rows, indices.tolist(), strict=True):
        if text := distinct[index]:
            try:
                row.request = with_path(row.request, column.path, _value(column.path, text))
            except Invalid as refusal:
                row.refuse(column.path, refusal.errors[0]["message"])
    if column.path in ("id", "designation", "aliases", "condition"):
        for where, message in reading.spoilt_names(table, column.at):
            for index in where.nonzero()[0]:
                rows[index].refuse(column.path, message)
