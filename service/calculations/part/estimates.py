"""What the empirical relations give for a material, beside what is stored."""

import numpy as np

from service.calculations.part.material import Material
from service.calculations.part.strengths import Rules, Strengths
from service.calculations.sheet import Sheet, plain
from service.errors import Invalid
from service.mechanics.cycles import MODES
from service.values.documents import Document

_RELATIONS = {"silovsky": Rules(silovsky=True), "chapter": Rules()}


def estimates_for(record: Document) -> Document:
    sheet, material = Sheet(), Material.of(record).without_stored_limits()
    result: Document = {key: record[key] for key in ("id", "revision")}
    result["stored"] = {
        mode: {key: record[mode][key] for key in ("endurance_limit", "fictive_strength")} for mode in MODES
    }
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
