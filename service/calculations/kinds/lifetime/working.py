"""The steps of a damage sum: the cycles that do the most damage, one by one, and the rest together."""

import numpy as np

from service.calculations.kinds.lifetime.miner import Sum
from service.calculations.methods.mean_stress import ByCurve
from service.calculations.part.loading import Loading
from service.calculations.sheet import MEAN, SUFFIX
from service.mechanics import sn
from service.mechanics.arrays import ZERO
from service.mechanics.cycles import Cycle

_WRITTEN_OUT = 12


def _figure(value: float) -> str:
    return f"{value + 0.0:.10g}".replace("-", "−", int(value < 0))


def _terms(result: Sum, row: int) -> dict[str, tuple[str, str]]:
    """Each mode's mean, with what multiplies it, and its amplitude."""
    stresses = result.cycles.stresses
    none = Loading(dict.fromkeys(stresses, Cycle(ZERO, ZERO)))
    means = result.method.means(result.part, none, result.limits)
    figures = {mode: [_figure(np.asarray(term)[row]) for term in cycle] for mode, cycle in stresses.items()}
    return {
        mode: (means[mode].text.replace(MEAN[mode], mean), amplitude) for mode, (mean, amplitude) in figures.items()
    }


def _amplitude_and_mean(result: Sum, row: int, number: int) -> tuple[str, str]:
    """In words. Those of several modes are steps of their own."""
    sheet, terms = result.part.sheet, _terms(result, row)
    weight = f"{result.method.rules(result.part).shear:g}"
    if len(terms) == 1:
        mean, amplitude = terms[result.mode]
        return amplitude, f"√{weight} · |{mean}|" if result.mode == "torsion" else f"max(0, {mean})"
    shear_mean, shear_amplitude = terms.pop("torsion", ("", ""))
    amplitude = " + ".join(f"{amplitude} / S_e,{SUFFIX[mode]}" for mode, (_, amplitude) in terms.items())
    mean = f"max(0, {' + '.join(mean for mean, _ in terms.values())})"
    if shear_mean:
        amplitude, mean = (
            f"√(({amplitude})² + ({shear_amplitude} / S_e,tor)²)",
            f"√({mean}² + {weight} · ({shear_mean})²)",
        )
    rule = result.mean_rule
    sheet.step(f"Cycle {number}, amplitude over limit", f"A_{number}", np.asarray(rule.amplitude)[row], "", amplitude)
    if isinstance(rule, ByCurve):
        sheet.step(f"Cycle {number}, equivalent mean stress", f"M_{number}", np.asarray(rule.mean)[row], "MPa", mean)
    return f"S_e,{SUFFIX[result.mode]} · A_{number}", f"M_{number}"


def _life(result: Sum, row: int, number: int) -> tuple[str | None, str]:
    """Its formula and source."""
    line, equivalent, suffix = result.line_of(row), result.equivalent[row], SUFFIX[result.mode]
    if equivalent > line.top:
        return None, "In the low-cycle range: at most this"
    if result.lives[row] == np.inf:
        return None, "At or below the endurance limit"
    exponent = f"k_{suffix}"
    if isinstance(result.lines.top, np.ndarray):
        exponent, source = f"k_{number}", "The modes' lines, by their shares of the amplitude"
        result.part.sheet.step(f"Cycle {number}, exponent of its line", exponent, line.exponent, source=source)
    if result.rule == "haibach" and line.endures and equivalent <= line.limit:
        exponent = f"(2 · {exponent} − 1)"
    formula = f"N_e · (S_e,{suffix} / S_eq,{number})^{exponent}"
    return formula if result.lives[row] < sn.LONGEST else None, f"The {result.rule} rule"


def write_out(result: Sum) -> None:
    sheet, rule, shown = result.part.sheet, result.mean_rule, sorted(result.worst(_WRITTEN_OUT).tolist())
    sheet.begin("Damage")
    for number, row in enumerate(shown, 1):
        label, equivalent = f"Cycle {number}", result.equivalent[row]
        formula = rule.reversed_formula(*_amplitude_and_mean(result, row, number), row) if equivalent < np.inf else None
        sheet.step(f"{label}, equivalent reversed amplitude", f"S_eq,{number}", equivalent, "MPa", formula, rule.source)
        sheet.step(f"{label}, life", f"N_{number}", result.lives[row], "cycles", *_life(result, row, number))
        sheet.step(
            f"{label}, damage", f"D_{number}", result.damages[row], "", f"{result.counts[row]:.10g} / N_{number}"
        )
    terms = [f"D_{number}" for number in range(1, len(shown) + 1)]
    if rest := len(result.counts) - len(shown):
        others = np.delete(result.damages, shown).sum()
        sheet.step(f"Damage of the {rest} other cycles", "D_rest", others, source="In the same way")
        terms.append("D_rest")
    sheet.step("Damage of one run", "D_sum", result.total, "", " + ".join(terms), "Miner's sum")
