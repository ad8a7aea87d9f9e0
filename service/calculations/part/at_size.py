"""Taking a stored material's strengths from the size class that the part falls in."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from service.calculations.part.lowering import Shares
from service.calculations.part.material import Material, display_name
from service.calculations.part.size_classes import SizeClass
from service.calculations.part.stock import Stock
from service.calculations.sheet import Sheet, Term
from service.mechanics.arrays import UNKNOWN, Mask, Value, anywhere, pick
from service.values.documents import get_path


def _write_class(sheet: Sheet, material: Material, size: Value, found: SizeClass, keeps: Mask) -> None:
    if not (sheet.records and material.record):
        return
    source = f"{display_name(material.record)}, revision {material.record['revision']}"
    if size > found.up_to * (1 + 1e-12):
        source += ": its last class, though the part is thicker"
    if cited := get_path(material.record, "sources.sizes"):
        source += f". {cited}"
    up_to = material["reference_diameter"] if keeps else found.up_to
    sheet.step("Size class, up to", "d_cl", up_to, "mm", source=source, origin="stored")


def _share(sheet: Sheet, name: str, strength: Value, stored: Value) -> Term:
    formula = f"{strength:.10g} / {stored:.10g}" if sheet.records else None
    symbol = f"k_cl,{name[0]}"
    return Term(sheet.step(f"Share of the {name} in this class", symbol, strength / stored, "", formula), symbol)


def in_its_class(sheet: Sheet, stock: Stock, material: Material, given: Mapping[str, Any]) -> Material:
    """No class raises a strength. One that the case gives is the user's word, so none is lowered below that."""
    if material.sizes is None or not (sized := stock.size_for_class()):
        return material
    size, is_round_bar = sized
    found = material.sizes.at(size)
    keeps = is_round_bar & (size <= material["reference_diameter"] * (1 + 1e-12))
    _write_class(sheet, material, size, found, keeps)
    stored_ultimate, stored_yield = material["ultimate_strength"], material["yield_strength"]
    given_ultimate, given_yield = (
        UNKNOWN if given.get(path) is None else given[path] for path in ("ultimate_strength", "yield_strength")
    )
    of_class = pick(keeps | np.isnan(found.ultimate), stored_ultimate, found.ultimate)
    vouched = np.minimum(np.fmax(of_class, given_ultimate), stored_ultimate)
    ultimate = np.minimum(np.fmax(vouched, given_yield), stored_ultimate)
    in_proportion = stored_yield * np.minimum(of_class / stored_ultimate, 1)
    yielding = pick(keeps | np.isnan(found.yielding), in_proportion, found.yielding)
    yielding = np.minimum(np.fmax(yielding, given_yield), stored_yield)
    if not anywhere((vouched < stored_ultimate) | (yielding < stored_yield)):
        return material
    of_ultimate = of_yield = of_limits = _share(sheet, "ultimate strength", ultimate, stored_ultimate)
    if anywhere(has_yield := ~material.lacks("yield_strength")):
        stored = np.fmin(stored_yield, stored_ultimate)
        of_yield = _share(sheet, "yield strength", pick(has_yield, yielding, ultimate), stored)
    if anywhere(vouched < ultimate):  # a given yield strength vouches for no endurance limit
        of_limits = _share(sheet, "endurance limits", vouched, stored_ultimate)
    lowered = Shares(of_ultimate, of_yield, of_limits).applied(material, ())
    return replace(lowered, values=lowered.values | {"ultimate_strength": ultimate, "yield_strength": yielding})
