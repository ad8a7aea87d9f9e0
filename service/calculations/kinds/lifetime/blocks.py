"""Blocks of cycles: each a cycle in one mode or in several, and how often it comes."""

from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.lifetime.schemas import UNKNOWN_UNIT, dimension_of
from service.calculations.part.loading import read_cycle
from service.calculations.sheet import Sheet, scratch
from service.errors import Invalid
from service.mechanics.arrays import Flags, Floats
from service.mechanics.cycles import MODES, TERMS, Cycle
from service.values import units
from service.values.documents import Document, leaves
from service.values.fields import WithUnit

_OWNERS = ("stresses", "loads")
_NO_MODE = "own"
"""Stands for the case's ``mode``."""
_ALONE = ({"amplitude"}, {"range"})


class Blocks(NamedTuple):
    """One element a block."""

    cycles: dict[tuple[str, str], Floats]
    """By ``stresses`` or ``loads``, and by mode: the means and the amplitudes, 0 in a block that has none."""
    counts: Floats
    rotating: Flags
    stated_rotating: Flags
    lacks_mean: bool
    """Whether a block gives only an amplitude or a range."""

    @property
    def has_own_mode(self) -> bool:
        return ("stresses", _NO_MODE) in self.cycles


def _count(block: Document, path: str) -> float:
    if "cycles" in block:
        if "hours" in block or "speed" in block:
            raise Invalid.at(f"{path}.cycles", "Give the cycles, or the hours and the speed, but not both.")
        return float(block["cycles"])
    if "hours" not in block:
        raise Invalid.at(
            f"{path}.{'hours' if 'speed' in block else 'cycles'}", "Give the cycles, or the hours and the speed."
        )
    if "speed" not in block:
        raise Invalid.at(f"{path}.speed", "Give the speed, so that the hours can be counted in cycles.")
    if block["hours"] and not block["speed"]:
        raise Invalid.at(f"{path}.speed", "At no speed there are no cycles. For a standstill, give 0 cycles instead.")
    return float(60 * block["hours"] * block["speed"])


def _terms(block: Document, path: str) -> dict[tuple[str, str], tuple[Document, str]]:
    """Each cycle's terms, and their path."""
    own = {term: block[term] for term in TERMS if term in block}
    owners = [owner for owner in _OWNERS if owner in block]
    if len(owners) + bool(own) > 1:
        raise Invalid.at(f"{path}.{owners[-1]}", "Give a block's stresses, or its loads, or the terms of one cycle.")
    if not owners:
        return {("stresses", _NO_MODE): (own, path)}
    (owner,) = owners
    if not block[owner]:
        raise Invalid.at(f"{path}.{owner}", f"Give at least one of: {', '.join(MODES)}.")
    return {(owner, mode): (terms, f"{path}.{owner}.{mode}") for mode, terms in block[owner].items()}


def _read(blocks: list[Document], ratio: float) -> Blocks:
    sheet, lacks_mean = scratch(), False
    cycles: dict[tuple[str, str], Floats] = {}
    for index, block in enumerate(blocks):
        for key, (terms, path) in _terms(block, f"blocks.{index}").items():
            if terms.keys() in _ALONE:
                terms, lacks_mean = terms | {"ratio": ratio}, True
            if key not in cycles:
                cycles[key] = np.zeros((2, len(blocks)))
            cycles[key][:, index] = read_cycle(sheet, terms, path, "", "", "")
    counts = np.array([_count(block, f"blocks.{index}") for index, block in enumerate(blocks)])
    rotating, stated = np.array([(block.get("rotating", False), "rotating" in block) for block in blocks]).T
    return Blocks(cycles, counts, rotating, stated, lacks_mean)


def _scale(sheet: Sheet, case: Case, blocks: Blocks) -> float:
    """Of the stresses, where ``history_unit`` gives their unit."""
    unit = case.get("history_unit", "MPa")
    if unit == "MPa":
        return 1
    has_stresses = any(owner == "stresses" for owner, _ in blocks.cycles)
    if unit == UNKNOWN_UNIT:
        sheet.assume("unit", has_stresses)
        return 1
    has_units = case.remember(
        "has units", lambda: any(isinstance(one, WithUnit) for _, one in leaves(case.peek("blocks")))
    )
    is_usable = has_stresses and dimension_of(unit) is units.STRESS and not has_units
    sheet.refuse(
        "history_unit",
        "This is for a history, or for bare stresses. Give a block's unit with its value.",
        not is_usable,
    )
    return units.STRESS.unit(unit).scale


def read_blocks(sheet: Sheet, case: Case) -> tuple[Blocks, float]:
    """With what their stresses are to be multiplied by."""
    given, ratio = case.get("blocks"), case.peek("block_ratio")
    blocks = case.remember(("blocks", ratio), lambda: _read(given, np.float64(-1 if ratio is None else ratio)))
    if blocks.lacks_mean:
        sheet.assume("block_mean", case.get("block_ratio") is None)
    return blocks, _scale(sheet, case, blocks)


def by_mode(blocks: Blocks, mode: str, scales: dict[tuple[str, str], float]) -> dict[str, Cycle]:
    """The stresses, given what each owner's figures in each mode are to be multiplied by."""
    sums: dict[str, Floats] = {}
    for (owner, named), terms in blocks.cycles.items():
        key = mode if named == _NO_MODE else named
        sums[key] = sums.get(key, 0) + scales[owner, key] * terms
    return {key: Cycle(*sums[key]) for key in MODES if key in sums}
