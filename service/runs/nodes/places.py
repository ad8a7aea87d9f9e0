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


def in_words(place: Document) -> str:
    """Such as "node 7, element 233"."""
    return printable(", ".join(f"{name} {place[name]}" for name in NAMES if place.get(name) not in (None, "")), 150)


def _as_typed(part: str) -> str:
    return "".join(part.split()).casefold()


def _instance(part: str) -> str:
    """What numbers its own nodes. The regions of an Abaqus part share theirs, and so do ANSYS's materials."""
    return re.sub(r"\.Region_\d+$|^MATERIAL \d+$", "", part)


class Places(NamedTuple):
    rows: int
    columns: dict[str, pa.Array]

    @property
    def main(self) -> pa.Array | None:
        """What a row is called: its node, or else its element."""
        return self.columns.get("node", self.columns.get("element"))

    def distinct(self, name: str) -> list[str]:
        return list(map(str, pc.unique(self.columns[name]).to_pylist())) if name in self.columns else []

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
        """The rows of a node, or of a range of nodes. A part's name and a colon may come first."""
        part, colon, nodes = item.rpartition(":")
        if colon and "part" in self.columns:
            own = [one for one in self.distinct("part") if _as_typed(part) in map(_as_typed, (one, _instance(one)))]
            is_own = pc.is_in(self.columns["part"].cast(pa.string()), pa.array(own, pa.string()))
            return self._numbered(nodes) & cells.as_mask(is_own)
        rows = self._numbered(item)
        if "part" in self.columns:
            parts = sorted(set(map(_instance, self.take(np.flatnonzero(rows)).distinct("part"))))
            if parts[1:]:
                example = printable(f"{''.join(parts[0].split())}:{item}", 80)
                raise Invalid.at("exclude", f"{len(parts)} parts have this node number. Say which, as in '{example}'.")
        return rows

    def _numbered(self, item: str) -> Flags:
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


def codes(*every: Places) -> Indices:
    """A number for each of their rows, which is the same where all its names are."""
    found = np.zeros(sum(places.rows for places in every), np.int64)
    for name in every[0].columns:
        columns = [places.columns[name] for places in every]
        if len({column.type for column in columns}) > 1:
            columns = [column.cast(pa.string()) for column in columns]
        encoded = pa.concat_arrays(columns).dictionary_encode()
        combined = found * len(encoded.dictionary) + encoded.indices.to_numpy()
        found = pa.array(combined).dictionary_encode().indices.to_numpy().astype(np.int64)
    return found


def _turns(coded: Indices) -> Indices:
    """How many rows before each have the same code."""
    order = np.argsort(coded, kind="stable")
    turns = np.empty_like(order)
    turns[order] = np.arange(len(coded)) - np.searchsorted(coded[order], coded[order])
    return turns


class Pairing(NamedTuple):
    partners: Indices
    """For each row of the first, its row in the second; −1 if it has none."""
    has_repeats: bool
    """Whether some rows have all their names alike, and so were paired in the order in which they come."""
    is_in_one_order: bool


def pair(one: Places, other: Places) -> Pairing:
    first, second = np.split(codes(one, other), [one.rows])
    turns = _turns(first), _turns(second)
    most = max(int(some.max()) for some in turns) + 1
    keys = [pa.array(coded * most + some) for coded, some in zip((first, second), turns, strict=True)]
    partners = pc.index_in(keys[0], value_set=keys[1]).fill_null(-1).to_numpy()
    return Pairing(partners, most > 1, np.array_equal(first, second))
