"""What raises nominal stresses: a notch, its net section, and heat. A mesh's stresses already hold their notch."""

from typing import NamedTuple

from service.calculations.case import Case
from service.calculations.kinds.multiaxial.invariant.stresses import NORMAL, Factors, Stresses
from service.calculations.methods.base import warn_of_unnotched
from service.calculations.part.factors import NOTCH_FIELDS
from service.calculations.part.part import Part
from service.calculations.sheet import SUFFIX, Sheet, Term
from service.mechanics.arrays import ONE, Mask, anywhere, pick

FIELDS = ("notch", *(f"factors.{name}" for name in NOTCH_FIELDS))


class Raising(NamedTuple):
    """The factors on the means and the amplitudes in fatigue, and on every stress in the static check."""

    means: Factors
    amplitudes: Factors
    peaks: Factors


def refuse_without_part(sheet: Sheet, case: Case) -> Raising:
    for path in FIELDS:
        sheet.refuse(path, "This needs a material. Give one, or leave this out and raise the stresses.", case.has(path))
    return Raising({}, {}, {})


def _where(factor: Term | None, where: Mask) -> Term | None:
    return Term(pick(where, factor.value, ONE), factor.text) if factor and anywhere(where) else None


def _of_mode(part: Part, mode: str, has_mean: bool) -> tuple[Term | None, Term | None, Term | None]:
    """A given reduction has lowered the limit already. It stands in for the notch factor only where that is asked."""
    suffix, on_mean = SUFFIX[mode], part.case.get("options.notch_on_mean")
    notch = on_amplitude = on_means = None
    if (reduction := part.factors.given_reduction(mode)) is not None:
        notch = Term(reduction, f"K_{suffix}")
        on_means = _where(notch, bool(on_mean))
        part.sheet.assume("notch_on_mean", has_mean and on_mean is None and reduction > 1)
    elif part.factors.has_notch(mode):
        notch = on_amplitude = Term(part.factors.notch_factor(mode), f"K_f,{suffix}")
        on_means = _where(notch, on_mean is not False)
    on_peaks = _where(notch, part.strengths.brittle("axial") | bool(on_mean))
    return part.statics.multiplier(mode, on_means), on_amplitude, part.statics.multiplier(mode, on_peaks)


def of_part(part: Part, stresses: Stresses, normal_mode: str) -> Raising:
    part.sheet.begin("Notch")
    mode_of = {name: normal_mode if name in NORMAL else "torsion" for name in stresses.loaded}
    modes = dict.fromkeys(mode_of.values())
    warn_of_unnotched(part, modes)
    by_mode = {mode: _of_mode(part, mode, bool(stresses.means)) for mode in modes}
    return Raising(*({name: one for name, mode in mode_of.items() if (one := by_mode[mode][at])} for at in range(3)))
