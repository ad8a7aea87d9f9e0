"""The nodes to check, each with its means and amplitudes: from the two ends of a cycle, or from JSON columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from service.calculations.batch import Rejection
from service.calculations.kinds.multiaxial.multiaxial import NODES
from service.errors import Invalid
from service.mechanics.arrays import Flags, Floats, Indices
from service.mechanics.multiaxial import COMPONENTS
from service.runs import batch_columns
from service.runs.batch_columns import Inputs
from service.runs.nodes import ends, places, steps
from service.runs.nodes.ends import End
from service.runs.nodes.places import Places
from service.runs.nodes.schemas import NodeBatchSchema
from service.tables import account
from service.values import units
from service.values.documents import Document, printable, without
from service.values.fields import load

_LISTED = 5
_OF_THE_CYCLE = ("amplitudes", "means", "phases")
_OF_TWO_ENDS = {"method": "invariant", "in_phase": True}
"""Their components move together, with signs that are known."""


class File(NamedTuple):
    content: bytes
    options: Document
    """How to read it."""
    called: str = "file"
    """In messages. One file that is read for both ends is a "step" each time."""


@dataclass
class Mesh:
    inputs: Inputs
    places: Places
    is_excluded: Flags
    lines: Indices | None = None
    """In the first file."""
    warnings: list[Document] = field(default_factory=list)
    accounts: Document = field(default_factory=dict)
    """How each file was read."""
    columns_read: dict[str, str] = field(default_factory=dict)
    units: list[str] = field(default_factory=list)

    def of_rows(self, kept: Flags) -> "Mesh":
        rows = np.flatnonzero(kept)
        lines = None if self.lines is None else self.lines[rows]
        inputs, at = self.inputs.of_rows(kept), self.places.take(rows)
        return replace(self, inputs=inputs, places=at, is_excluded=self.is_excluded[rows], lines=lines)


def cycle_columns(one: Floats, other: Floats) -> dict[str, Floats]:
    """From the tensors at the two ends. They are subtracted whole: equivalent stresses would lose their directions."""
    columns = {}
    with np.errstate(all="ignore"):
        for name, first, second in zip(COMPONENTS, one, other, strict=True):
            columns[f"means.{name}"] = (first + second) * 0.5
            columns[f"amplitudes.{name}"] = (first - second) * 0.5
    return columns


def _node_column(cells: Any, rows: int) -> pa.Array:
    if not isinstance(cells, list) or len(cells) != rows:
        raise Invalid.at("columns.node", f"Give a list of {rows} numbers or names, one for each row.")
    types = set(map(type, cells))
    if not types <= {int, str}:
        raise Invalid.at("columns.node", "Give each node as a whole number, or as a name.")
    if types == {int} and max(map(abs, cells)) < 10**15:
        return pa.array(cells, pa.int64())
    return places.tidy(pa.array([printable(str(cell), 100) for cell in cells], pa.string()))


def _refuse_given_twice(inputs: Inputs) -> None:
    for group in _OF_THE_CYCLE:
        if not isinstance(stated := inputs.case.get(group) or {}, dict):
            raise Invalid.at(f"case.{group}", "Give an object, by component.")
        for name, value in stated.items():
            if value is not None and (path := f"{group}.{name}") in inputs.columns:
                raise Invalid.at(f"case.{path}", "A column gives this too, and the two would not be added. Give one.")


def from_json(request: Any) -> tuple[Mesh, Document]:
    """And what it says of nodes to leave out."""
    loaded = load(NodeBatchSchema(), request)
    columns = loaded["columns"]
    inputs = batch_columns.of_columns(loaded["case"], without(columns, "node"), NODES)
    _refuse_given_twice(inputs)
    at = Places(inputs.rows, {"node": _node_column(columns["node"], inputs.rows)} if "node" in columns else {})
    [is_excluded] = places.listed(loaded.get("exclude", ""), at)
    return Mesh(inputs, at, is_excluded), without(loaded, "case", "columns")


def _read_second(file: File, case: Document) -> End:
    try:
        return ends.read(file.content, case, file.options)
    except Invalid as refusal:
        errors = [one | {"message": f"In the second {file.called}: {one['message']}"} for one in refusal.errors]
        raise Invalid.of(errors, **{f"second_{name}": value for name, value in refusal.extra.items()}) from None


def _check_alike(first: End, second: End, files: Sequence[File]) -> None:
    if first.places.main is None or second.places.main is None:
        message = "Two files are matched by node, never by the order of their rows. Give each a column 'Node'."
        raise Invalid.at("file", message)
    if unshared := sorted(first.places.columns.keys() ^ second.places.columns.keys()):
        raise Invalid.at("file", f"Only one of the files says each row's {unshared[0]}. Write both in the same way.")
    if first.axes and second.axes and first.axes != second.axes:
        named = printable(", ".join(sorted(first.axes | second.axes)), 200)
        raise Invalid.at("file", f"The files are in different axes: {named}. Write both in the same.")
    chosen = files[0].options.get("column")
    if chosen and chosen == files[1].options.get("column"):
        for path in first.columns.keys() & second.columns.keys():
            if first.columns[path].heading != second.columns[path].heading:
                raise Invalid.at("column", f"This holds for both files, but they head {path} differently.")


def _refuse_lone(end: End, is_lone: Flags, which: str) -> None:
    if (rows := np.flatnonzero(is_lone)).size:
        first = rows[:_LISTED].tolist()
        named = "; ".join(f"{places.in_words(end.places.of_row(row))} (line {end.lines[row]})" for row in first)
        more = f"; and {len(rows) - _LISTED:,} more" if len(rows) > _LISTED else ""
        advice = "Write both ends for the same nodes, or list these in the parameter exclude."
        raise Invalid.at("file", f"Only the {which} has {named}{more}. {advice}")


def _partners(first: End, second: End, excluded: list[Flags], called: str) -> tuple[Indices, list[Document]]:
    """Each row's partner in the second file, and warnings."""
    pairing = places.pair(first.places, second.places)
    is_taken = np.zeros(second.places.rows, dtype=bool)
    is_taken[pairing.partners[pairing.partners >= 0]] = True
    _refuse_lone(first, (pairing.partners < 0) & ~excluded[0], f"first {called}")
    _refuse_lone(second, ~is_taken & ~excluded[1], f"second {called}")
    if pairing.has_repeats:
        if not pairing.is_in_one_order and None in (first.axes, second.axes):
            message = "Nodes repeat, the files list them in different orders, and nothing tells the repeats apart."
            raise Invalid.at("file", f"{message} Add a column 'Element' or 'Face' to both.")
        message = "A node that comes twice, as on a shell, was paired with the other file's in the order of its rows."
        return pairing.partners, [{"code": "repeats_paired", "message": message}]
    return pairing.partners, []


def _of_second(rejection: Rejection, second: End, partners: Indices, called: str) -> Rejection:
    paired = rejection.among(partners)

    def message(row: int) -> str:
        return f"In line {second.lines[partners[row]]} of the second {called}: {paired.message(row)}"

    return paired._replace(message=message)


def _check_request(case: Document, files: Sequence[File], cycle: Document) -> None:
    for name in _OF_THE_CYCLE:
        if name in case:
            raise Invalid.at(f"case.{name}", "The files give the stresses, so leave this out.")
    if len(files) > 2:
        raise Invalid.at("file", "Send two files for the two ends of the cycle, or one with a ratio.")
    if len(files) == 1 and cycle.keys().isdisjoint({"ratio", "steps"}):
        message = (
            "Give the cycle's other end: a second file, or a ratio of −1 if the load reverses, 0 if it is released."
        )
        raise Invalid.at("ratio", f"{message} If this file has both ends, list the two in the parameter steps.")
    if len(files) == 2 and "ratio" in cycle:
        raise Invalid.at("ratio", "Give a second file or a ratio, not both.")
    try:
        units.STRESS.unit(cycle.get("unit", ""))
    except ValueError as error:
        raise Invalid.at("unit", str(error)) from None


def _mesh(case: Document, first: End, other: Floats, rejections: list[Rejection], is_excluded: Flags) -> Mesh:
    columns = cycle_columns(first.stresses, other)
    inputs = Inputs(first.places.rows, _OF_TWO_ENDS | case, columns, None, rejections, set(columns), NODES)
    mesh = Mesh(inputs, first.places, is_excluded, first.lines)
    if np.array_equal(first.stresses, other, equal_nan=True):
        message = "Both ends of the cycle have the same stresses, so nothing alternates. Is one the wrong step?"
        mesh.warnings.append({"code": "no_cycle", "message": message})
    return mesh


def _by_ratio(case: Document, end: End, cycle: Document) -> Mesh:
    [is_excluded] = places.listed(cycle.get("exclude", ""), end.places)
    with np.errstate(all="ignore"):
        mesh = _mesh(case, end, cycle["ratio"] * end.stresses, end.rejections, is_excluded)
    if end.places.main is not None and places.codes(end.places).max() + 1 < end.places.rows:
        told = "A node that comes twice, as on a shell, got a cycle for each of its rows."
        advice = "If those are load steps, this is not their cycle: send each in a file of its own."
        mesh.warnings.append({"code": "nodes_repeat", "message": f"{told} {advice}"})
    return mesh


def _by_pairs(case: Document, first: End, second: End, files: Sequence[File], cycle: Document) -> Mesh:
    _check_alike(first, second, files)
    excluded = places.listed(cycle.get("exclude", ""), first.places, second.places)
    partners, warnings = _partners(first, second, excluded, files[1].called)
    rejections = first.rejections + [_of_second(one, second, partners, files[1].called) for one in second.rejections]
    mesh = _mesh(case, first, second.stresses[:, partners], rejections, excluded[0])
    mesh.warnings += warnings
    return mesh.of_rows(partners >= 0) if (partners < 0).any() else mesh


def _file_of_each_end(files: Sequence[File], cycle: Document) -> list[File]:
    """One file is read twice if it holds both ends."""
    files = [file._replace(options=file.options | cycle) for file in files]
    if "steps" not in cycle:
        return files
    numbers = steps.numbers_in(cycle["steps"], 1 if "ratio" in cycle else 2)
    return [
        File(file.content, file.options | {"step": number}, "file" if files[1:] else "step")
        for file, number in zip((files[0], files[-1]), numbers, strict=False)
    ]


def from_files(case: Document, files: Sequence[File], cycle: Document) -> Mesh:
    _check_request(case, files, cycle)
    has_second_file = len(files) == 2
    files = _file_of_each_end(files, cycle)
    read = [ends.read(files[0].content, case, files[0].options)]
    accounts = {"read_as": read[0].read_as}
    with account.given_whole(accounts):
        if files[1:]:
            read.append(_read_second(files[1], case))
            if has_second_file:
                accounts["second_read_as"] = read[1].read_as
        mesh = _by_pairs(case, read[0], read[1], files, cycle) if files[1:] else _by_ratio(case, read[0], cycle)
    of_files = {(one["code"], one["message"]): one for end in read for one in end.warnings}
    mesh.warnings += of_files.values()
    mesh.accounts = accounts
    mesh.columns_read = {column.heading: column.path for column in sorted(read[0].columns.values())}
    mesh.units = sorted({unit for end in read for unit in end.units})
    return mesh
