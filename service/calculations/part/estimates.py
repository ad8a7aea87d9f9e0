"""What the empirical relations give for a material, beside what is stored."""

import numpy as np

from service.calculations.part.material import STEELS, Material
from service.calculations.part.strengths import Rules, Strengths
from service.calculations.sheet import Sheet, plain
from service.errors import Invalid
from service.mechanics.cycles import MODES
from service.values.documents import Document, get_path, only
from service.values.shapes import MaterialRecord


def _by(rules: Rules, material: Material) -> Document | None:
    strengths, modes = Strengths(Sheet(), material), {}
    try:
        with np.errstate(all="ignore"):
            for mode in MODES:
                limit = strengths.specimen_limit(mode, rules)
                modes[mode] = {"endurance_limit": limit, "fictive_strength": strengths.fictive(mode, rules, limit)}
    except Invalid:
        return None
    return dict(plain(modes))


def estimates_for(record: MaterialRecord) -> Document:
    sheet, material = Sheet(), Material.of(record).without_stored_limits()
    is_steel = record["family"] in STEELS
    result: Document = only(record, "id", "revision")
    result["stored"] = {mode: only(get_path(record, mode), "endurance_limit", "fictive_strength") for mode in MODES}
    result["silovsky"] = _by(Rules(silovsky=True), material) if is_steel else None
    result["chapter"] = _by(Rules(), material) if is_steel else None
    result["family"] = None if is_steel else _by(Rules(), material)
    for name, needs in (("silovsky", "steel with a yield strength"), ("chapter", "steel")):
        sheet.warn("no_estimate", f"The relations of '{name}' are for {needs}.", result[name] is None)
    return result | {"warnings": sheet.warnings}
