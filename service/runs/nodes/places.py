"""Which row is which: by node, element, integration point, face and part."""

import re
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import Invalid
from service.mechanics.arrays import Flags, Indices
from service.runs.nodes.vocabulary import NAMES
from service.tables import cells
from service.values.documents import Document, printable

_WHOLE = r"^\d{1,15}$"


def tidy(column: pa.Array) -> pa.Array:
    """Whole numbers as such, however a spreadsheet has written them; anything else as text."""
    if not pc.all(pc.ascii_is_decimal(column)).as_py():
        column = pc.replace_substring_regex(column, r"^(\d+)[.,]0{0,2}$|^(\d+)[.,]0{4,}$", r"\1\2")
    return column.cast(pa.int64()) if cells.matches(column, _WHOLE).all() else column


def in_words(names: Document) -> str:
    """Such as "node 7, element 233"."""
    return printable(", ".join(f"{name} {names[name]}" for name in NAMES if names.get(name) not in (None, "")), 150)


class Places(NamedTuple):
    rows: int
    columns: dict[str, pa.Array]

    @property
    def main(self) -> pa.Array | None:
        """What a row is called: its node, or else its element."""
        return self.columns.get("node", self.columns.get("element"))

    def take(self, rows: Indices) -> "Places":
        return Places(len(rows), {name: column.take(rows) for name, column in self.columns.items()})

    def of_row(self, row: int) -> Document:
        return {"node": None} | {name: column[row].as_py() for name, column in self.columns.items()}

    def for_json(self) -> dict[str, Any]:
        return {
            name: column.to_numpy() if pa.types.is_integer(column.type) else column.to_pylist()
            for name, column in self.columns.items()
        }

    def named(self, item: str) -> Flags:
        """The rows of a node, or of a range of nodes."""
        if (main := self.main) is None:
            raise Invalid.at("exclude", "The rows have no node numbers, so none can be left out.")
        if pa.types.is_integer(main.type) and (found := re.fullmatch(r"([0-9]{1,15})(?:-([0-9]{1,15}))?", item)):
            numbers = main.to_numpy()
            return np.asarray((numbers >= int(found[1])) & (numbers <= int(found[2] or found[1])))
        return cells.as_mask(pc.equal(main.cast(pa.string()), item))


def listed(nodes: str, *every: Places) -> list[Flags]:
    """For each set of places, its rows that are in the list. An item that names none is a slip."""
    found = [np.zeros(places.rows, dtype=bool) for places in every]
    items = re.sub(r"\s*[-–]\s*", "-", nodes)
    has_numbers = all(places.main is not None and pa.types.is_integer(places.main.type) for places in every)
    for item in cells.filled([one.strip() for one in re.split(r"[,;|\s]" if has_numbers else "[,;|]", items)]):
        named = [places.named(item) for places in every]
        if not any(rows.any() for rows in named):
            raise Invalid.at("exclude", f"There is no node '{printable(item, 40)}'.")
        found = [so_far | rows for so_far, rows in zip(found, named, strict=True)]
    return found


def _codes(one: Places, other: Places) -> Indices:
    """A number for each row of both, which is the same where all its names are."""
    codes = np.zeros(one.rows + other.rows, np.int64)
    for name, own in one.columns.items():
        both = [own, other.columns[name]]
        if own.type != both[1].type:
            both = [column.cast(pa.string()) for column in both]
        encoded = pa.concat_arrays(both).dictionary_encode()
        combined = codes * len(encoded.dictionary) + encoded.indices.to_numpy()
        codes = pa.array(combined).dictionary_encode().indices.to_numpy().astype(np.int64)
    return codes


def _turns(codes: Indices) -> Indices:
    """How many rows before each have the same code."""
    order = np.argsort(codes, kind="stable")
    turns = np.empty_like(order)
    turns[order] = np.arange(len(codes)) - np.searchsorted(codes[order], codes[order])
    return turns


class Pairing(NamedTuple):
    partners: Indices
    """For each row of the first, its row in the second; −1 if it has none."""
    has_repeats: bool
    """Whether some rows have all their names alike, and so were paired in the order in which they come."""
    is_in_one_order: bool


def pair(one: Places, other: Places) -> Pairing:
    first, second = np.split(_codes(one, other), [one.rows])
    turns = _turns(first), _turns(second)
    most = max(int(some.max()) for some in turns) + 1
    keys = [pa.array(codes * most + some) for codes, some in zip((first, second), turns, strict=True)]
    partners = pc.index_in(keys[0], value_set=keys[1]).fill_null(-1).to_numpy()
    return Pairing(partners, most > 1, np.array_equal(first, second))
