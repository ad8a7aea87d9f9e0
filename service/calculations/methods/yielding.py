"""The check against yield that the seven nominal-stress methods share."""

import numpy as np

from service.calculations.methods.base import Limit, root_of_squares
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import AMPLITUDE, MEAN, SUFFIX, Sheet, Term
from service.mechanics import criteria
from service.mechanics.arrays import ABSENT, ONE, Mask, Value, anywhere, pick, total
from service.mechanics.cycles import NORMAL_MODES


def notch_on_static(part: Part, mode: str, limit: Limit, where: Mask) -> Term | None:
    """The notch factor, for the rows in which it acts on steady and peak stresses."""
    if not anywhere(where):
        return None
    if limit.notch is not None:
        return Term(pick(where, limit.notch, ONE), f"K_f,{SUFFIX[mode]}")
    message = f"The notch factor in {mode} is not known apart from the reduction, so all of that was put in its place."
    part.sheet.warn("reduction_as_notch", message, where)
    return Term(pick(where, limit.reduction, ONE), f"K_{SUFFIX[mode]}")


def allowed_peak(part: Part, mode: str, rules: Rules, notch: Term | None) -> Term:
    """What a mode's nominal peak may reach, and its formula."""
    strength, symbol = part.strengths.static(mode, rules), f"Y_{SUFFIX[mode]}"
    if raised := part.statics.multiplier(mode, notch):
        return Term(strength / raised.value, f"({symbol} / {raised.text})")
    return Term(strength, symbol)


def against_yield(sheet: Sheet, loading: Loading, strength: dict[str, Term]) -> Value:
    cycles = loading.cycles
    normal = shear = ABSENT
    if modes := [mode for mode in NORMAL_MODES if mode in cycles]:
        if loading.both_fibres or len(modes) == 1 or loading.peaks.keys() & set(modes):
            normal = total(loading.peak(mode)[0] / strength[mode].value for mode in modes)
            formula = " + ".join(f"{loading.peak(mode)[1]} / {strength[mode].text}" for mode in modes)
        else:
            normal = np.abs(total(cycles[mode].mean / strength[mode].value for mode in modes))
            normal = normal + total(cycles[mode].amplitude / strength[mode].value for mode in modes)
            formula = f"|{' + '.join(f'{MEAN[mode]} / {strength[mode].text}' for mode in modes)}|"
            formula += "".join(f" + {AMPLITUDE[mode]} / {strength[mode].text}" for mode in modes)
        sheet.step("Peak normal stress over strength", "p_σ", normal, "", formula)
    if "torsion" in cycles:
        shear, formula = (
            loading.peak("torsion")[0] / strength["torsion"].value,
            f"{loading.peak('torsion')[1]} / {strength['torsion'].text}",
        )
        sheet.step("Peak shear stress over strength", "p_τ", shear, "", formula)
    value, formula = criteria.ellipse(normal, shear), f"1 / {root_of_squares(normal, 'p_σ', shear, 'p_τ')}"
    return sheet.step("Safety factor against yield", "n_y", value, "", formula, "Konovodov, eqs. 9, 10 and 13")
