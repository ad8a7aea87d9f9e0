"""The load steps of a file. Each end of the cycle is one of them."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import Invalid
from service.runs.nodes import places
from service.runs.nodes.places import Places
from service.runs.nodes.schemas import words_in
from service.runs.nodes.vocabulary import STEPS, VOCABULARY, is_derived
from service.tables import cells
from service.tables.table import Column, Table, place_of
from service.values import names
from service.values.documents import printable

_LISTED = 6
_FEW_ROWS = 6
"""In fewer, a result has as few values as a column of steps."""


def numbers_in(stated: str, ends: int) -> list[int]:
    found = words_in(stated)
    if len(found) != ends or not all(re.fullmatch("[1-9][0-9]{0,5}", one) for one in found):
        message = "Give two steps, such as '1, 2', and no ratio; or one step and a ratio."
        raise Invalid.at("steps", f"{message} A file's steps are counted from 1, in the order in which they come.")
    return list(map(int, found))


def _listed(steps: list[str]) -> str:
    named = "; ".join(f"{at}, '{printable(step, 120)}'" for at, step in enumerate(steps[:_LISTED], 1))
    return f"{named}; and more" if steps[_LISTED:] else named


def _texts(table: Table, column: Column) -> pa.Array:
    """A step that is named only in its first row would leave its other rows out."""
    texts = places.tidy(table.columns[column.at]).cast(pa.string())
    if (is_blank := cells.is_empty(texts)).any() and not is_blank.all():
        raise Invalid.at(table.cell(column.at, int(is_blank.argmax())), f"This row has no {column.path}.")
    return texts


def _keep(table: Table, of_rows: pa.Array, step: str, steps: list[str]) -> None:
    most = pc.max(pc.value_counts(of_rows).field("counts")).as_py()
    others = pa.array([other for other in steps if other != step])
    table.keep(~cells.as_mask(pc.is_in(of_rows, others)))
    if len(table) < most:
        told = f"The step '{printable(step, 120)}' has fewer rows than another: {len(table):,} of {most:,}."
        table.warn("incomplete", f"{told} Nodes seem to be missing.")


def keep_one(table: Table, columns: dict[str, Column], number: int | None) -> str:
    """Drop the rows of every other step. Returns what the file calls this one, or "" if it does not say."""
    told = [_texts(table, columns[name]) for name in STEPS if name in columns]
    of_rows = pc.binary_join_element_wise(*told, ", ") if told else pa.repeat("", len(table))
    steps: list[str] = pc.unique(of_rows.filter(~table.misaligned)).to_pylist() or [""]
    if number is None and steps[1:]:
        advice = "Send each end of the cycle in a file of its own, or list the two in the parameter steps."
        raise Invalid.at("file", f"The file has {len(steps)} steps: {_listed(steps)}. {advice}")
    if number and number > len(steps):
        known = f"It has {_listed(steps)}." if steps[1:] else "It has only one."
        raise Invalid.at("steps", f"The file has no step {number}. {known}")
    step = steps[(number or 1) - 1]
    if steps[1:]:
        _keep(table, of_rows, step, steps)
    return step


def _may_be_steps(table: Table, at: int) -> bool:
    heading = table.headings[at]
    is_of_the_model = VOCABULARY.is_harmless(heading) and names.key(heading) != "odbname"
    is_a_result = is_derived(heading) and len(table) < _FEW_ROWS
    return at not in table.uses and not is_a_result and not is_of_the_model


def refuse_unnamed(table: Table, at: Places) -> None:
    """Steps under a heading that is not known would be taken for points, each with a cycle of its own."""
    unused = [column for column in range(len(table.columns)) if _may_be_steps(table, column)]
    if at.main is None or not unused:
        return
    repeats = np.bincount(places.codes(at))
    if np.median(repeats) <= 1:
        return
    for column in unused:
        values = table.columns[column]
        parted = places.codes(Places(at.rows, at.columns | {"step": values}))
        if parted.max() >= len(repeats) and len(pc.unique(values)) <= repeats.max():
            told = f"Nodes repeat with each value of '{printable(table.headings[column], 80)}', as with load steps."
            advice = "Say if it is the step, face or element with the parameter column, or name it in ignore."
            raise Invalid.at(place_of(column), f"{told} {advice}")
