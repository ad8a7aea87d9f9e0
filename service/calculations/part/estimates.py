"""What the empirical relations give for a material, beside what is stored."""

import numpy as np

from service.calculations.part.material import Material
from service.calculations.part.strengths import Rules, Strengths
from service.calculations.sheet import Sheet, plain
from service.errors import Invalid
from service.mechanics.cycles import MODES
from service.values.documents import Document, get_path, only
from service.values.shapes import MaterialRecord

_RELATIONS = {"silovsky": Rules(silovsky=True), "chapter": Rules()}


def estimates_for(record: MaterialRecord) -> Document:
    sheet, material = Sheet(), Material.of(record).without_stored_limits()
    result: Document = only(record, "id", "revision")
    result["stored"] = {mode: only(get_path(record, mode), "endurance_limit", "fictive_strength") for mode in MODES}
    for name, rules in _RELATIONS.items():
        strengths, modes = Strengths(sheet, material), {}
        try:
            with np.errstate(all="ignore"):
                for mode in MODES:
                    limit = strengths.specimen_limit(mode, rules)
                    modes[mode] = {"endurance_limit": limit, "fictive_strength": strengths.fictive(mode, rules, limit)}
            result[name] = plain(modes)
        except Invalid:
            result[name] = None
            needs = "steel with a yield strength" if rules.silovsky else "steel"
            sheet.warn("no_estimate", f"The relations of '{name}' are for {needs}.")
    return result | {"warnings": sheet.warnings}
