"""The starting catalog, put together from the files in seed_data."""

import csv
from collections import defaultdict
from functools import cache

from service.materials import lists, records
from service.materials.schemas import PHYSICAL, NewMaterialSchema
from service.settings import bundled
from service.values.documents import Document, with_path, without
from service.values.fields import load
from service.values.shapes import MaterialRecord

Cells = dict[str, str]


def rows(name: str) -> list[Cells]:
    with (bundled("seed_data") / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _grouped(name: str, *keys: str) -> dict[tuple[str, ...], list[Document]]:
    """A file's filled cells, by those of the key columns."""
    groups = defaultdict(list)
    for cells in rows(name):
        filled = {column: text for column, text in without(cells, *keys).items() if text}
        groups[tuple(cells[key] for key in keys)].append(filled)
    return groups


def _physical(cells: Cells, table: dict[tuple[str, ...], list[Document]]) -> Cells:
    """A designation's figure goes before a condition's, and that before a family's."""
    found: Cells = {}
    for level in ("family", "condition", "designation"):
        for row in table[level, cells[level]]:
            source = row["source"] if level == "designation" else f"Typical of {cells[level]}: {row['source']}"
            for name in row.keys() & PHYSICAL:
                found |= {name: row[name], f"sources.{name}": source.replace("_", " ")}
    return found


@cache
def materials() -> dict[str, MaterialRecord]:
    """By id, each as its first revision."""
    sizes, equivalents = _grouped("sizes", "designation", "condition"), _grouped("equivalents", "designation")
    physical, schema, found = _grouped("physical", "applies_to", "name"), NewMaterialSchema(), {}
    for cells in rows("materials"):
        request: Document = {
            "sizes": sizes[cells["designation"], cells["condition"]],
            "equivalents": equivalents[cells["designation"],],
        }
        for path, text in (cells | _physical(cells, physical)).items():
            if text:
                request = with_path(request, path, lists.from_text(path, text) if path == "aliases" else text)
        record = records.proposed(None, load(schema, request))
        found[record["id"]] = record
    return found
