"""Kolenda: six fully reversed stress components, against anisotropic limits."""

import numpy as np

from service.calculations.case import Case
from service.calculations.check import figures
from service.calculations.kinds.multiaxial.components import MODE_OF, PLAIN_METHOD, Limits
from service.calculations.part.part import Part
from service.calculations.sheet import Sheet, Term
from service.mechanics import multiaxial, tensors
from service.mechanics.arrays import ONE, VANISHING, Floats, Value
from service.mechanics.multiaxial import COMPONENTS
from service.values.documents import Document
from service.values.shapes import Snapshot

_TURNED = {
    "x": {"x": "cos(θ)²", "y": "sin(θ)²", "xy": "(−sin(2 · θ))"},
    "y": {"x": "sin(θ)²", "y": "cos(θ)²", "xy": "sin(2 · θ)"},
    "z": {"z": "1"},
    "xy": {"x": "0.5 · sin(2 · θ)", "y": "(−0.5) · sin(2 · θ)", "xy": "cos(2 · θ)"},
    "yz": {"yz": "cos(θ)", "zx": "sin(θ)"},
    "zx": {"yz": "(−sin(θ))", "zx": "cos(θ)"},
}
"""Eq. 24 in words."""
_ROTATED_LIMITS = {
    "x": "cos(θ)⁴ / F_x² − sin(2 · θ)² / (4 · F_x · F_y) + sin(θ)⁴ / F_y² + sin(2 · θ)² / (4 · F_xy²)",
    "y": "sin(θ)⁴ / F_x² − sin(2 · θ)² / (4 · F_x · F_y) + cos(θ)⁴ / F_y² + sin(2 · θ)² / (4 · F_xy²)",
    "xy": "sin(2 · θ)² · (1 / F_x² + 1 / (F_x · F_y) + 1 / F_y²) + cos(2 · θ)² / F_xy²",
}


def quadratic_form(symbols: dict[str, str], shear_weight: str = "", sign: str = "−") -> str:
    """What stands under the root of eq. 17, for the components that are present."""
    squares = " + ".join(f"{shear_weight if name[1:] else ''}{symbol}²" for name, symbol in symbols.items())
    pairs = (pair for pair in ("xy", "yz", "zx") if pair[0] in symbols and pair[1] in symbols)
    return squares + "".join(f" {sign} {symbols[one]} · {symbols[other]}" for one, other in map(tuple, pairs))


def _in_material_axes(sheet: Sheet, case: Case, limits: Limits, signs: Floats, loaded: list[str]) -> tuple[Floats, str]:
    """The stresses in the material's axes, with the worst signs chosen first; and their symbol."""
    turned = multiaxial.rotation(limits.angle) @ signs
    worst, letter = int(np.argmax(multiaxial.utilisation(turned / limits.values[:, None]))), "σ"
    if signs.shape[1] > 1:
        letter = "σ′"
        for name in loaded:
            value = signs[COMPONENTS.index(name), worst]
            formula = f"{'−' if value < 0 else ''}|σ_{name}|"
            sheet.step(f"With its worst sign, {name}", f"σ′_{name}", value, "MPa", formula, "The phase is not known")
    if not case.has("angle"):
        return turned[:, worst], letter
    for name in limits.needed:
        formula = " + ".join(f"{factor} · {letter}_{of}" for of, factor in _TURNED[name].items() if of in loaded)
        value = turned[COMPONENTS.index(name), worst]
        sheet.step(f"In the material's axes, {name}", f"σ″_{name}", value, "MPa", formula, "Kolenda, eq. 24")
    return turned[:, worst], "σ″"


def _rotated_limits(sheet: Sheet, case: Case, limits: Limits) -> Document | None:
    if not case.has("angle") or not all(case.has(f"limits.{name}") for name in _ROTATED_LIMITS):
        return None
    diagonal = multiaxial.criterion_matrix(limits.values, limits.angle).diagonal()
    return {
        name: sheet.step(
            f"Limit in the turned axes, {name}",
            f"F″_{name}",
            ONE / np.sqrt(diagonal[COMPONENTS.index(name)]),
            "MPa",
            f"1 / √({terms})",
            "Kolenda, eq. 29; for one component alone, and not used here",
        )
        for name, terms in _ROTATED_LIMITS.items()
    }


def _static(part: Part, signs: Floats, loaded: list[str]) -> Value:
    """Against the von Mises peak. Each stress counts on the net section, and if brittle with its notch factor."""
    sheet = part.sheet
    sheet.begin("Yield")
    part.rely_on_strengths()
    strength, notches = part.strengths.static("axial", PLAIN_METHOD.rules(part)), np.ones(6)
    for name in loaded:
        mode, notch = MODE_OF[name], None
        if part.strengths.brittle("axial"):
            notch = Term(part.factors.given_reduction(mode) or part.factors.notch_factor(mode))
        if raised := part.statics.multiplier(mode, notch):
            notches[COMPONENTS.index(name)] = raised.value
    peaks = multiaxial.equivalent_stress(signs * notches[:, None])
    weights = notches * np.where(signs[:, peaks.argmax()] * signs[:, 0] < 0, -1, 1)
    terms = {
        name: symbol if (weight := weights[COMPONENTS.index(name)]) == 1 else f"({weight:.10g} · {symbol})"
        for name in loaded
        for symbol in [f"σ_{name}" if signs.shape[1] == 1 else f"|σ_{name}|"]
    }
    peak: float = sheet.step(
        "Von Mises peak", "σ_v", peaks.max(), "MPa", f"√({quadratic_form(terms, '3 · ') or 0})", "Kolenda, eq. 15"
    )
    formula = "Y_ax / σ_v"
    if part.strengths.brittle("axial"):
        largest = tensors.largest_in_size(signs * notches[:, None]).max()
        sheet.step(
            "Largest principal stress",
            "σ_1",
            largest,
            "MPa",
            source="Of the same stresses; a brittle material breaks by it",
        )
        peak, formula = max(peak, largest), "Y_ax / max(σ_v, σ_1)"
    return sheet.step("Safety factor against yield", "n_y", strength / peak, "", formula)


def yield_not_checked(sheet: Sheet) -> Value:
    sheet.warn("yield_not_checked", "Yield was not checked, as there is no material.")
    return sheet.step("Safety factor against yield, not checked", "n_y", np.inf, origin="assumed")


def margins(sheet: Sheet, factor: Value) -> Document:
    sheet.begin("Margins")
    usage = ONE / factor
    return {
        "margin": sheet.step("Margin", "m_1", factor - 1, "", "n_f − 1", "Kolenda, eq. 3"),
        "relative_margin": sheet.step("Relative margin", "μ", 1 - usage, "", "1 − 1 / n_f", "Kolenda, eq. 5"),
        "quadratic_margin": sheet.step(
            "Quadratic margin", "m_2", factor * factor - 1, "", "n_f² − 1", "Kolenda, eq. 19"
        ),
        "relative_quadratic_margin": sheet.step(
            "Relative quadratic margin", "μ_2", 1 - usage * usage, "", "1 − 1 / n_f²", "Kolenda, eq. 21"
        ),
    }


def warn_if_hydrostatic(sheet: Sheet, usage: Value, largest: Value) -> bool:
    """Warn where three normal stresses nearly cancel in the criterion. Returns whether they do."""
    sheet.warn(
        "hydrostatic",
        "The stress is hydrostatic, or nearly so. Distortion energy does not see such a stress, so the factor "
        "says little: the part can still crack.",
        usage < largest / 2,
    )
    return bool(usage < largest / 2)


def unjudged(result: Document) -> Document:
    """The verdict on a stress that is hydrostatic, or nearly so: it may fail, but never passes."""
    reason = result["unbounded"] and "The stress is hydrostatic, which the criterion cannot judge."
    return result | {"unbounded": reason, "passes": None if result["passes"] else False}


def kolenda(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    stated = case.get("amplitudes")
    sheet.refuse("amplitudes", f"Give the amplitude of at least one of: {', '.join(COMPONENTS)}.", not stated)
    loaded = [name for name in COMPONENTS if stated.get(name)]
    limits = Limits(sheet, case, data, loaded)
    sheet.begin("Stresses")
    amplitudes = np.array([stated.get(name, 0.0) for name in COMPONENTS])
    for name in loaded:
        sheet.given(f"Amplitude, {name}", f"σ_{name}", stated[name], "MPa")
    signs = amplitudes[:, None] if case.get("in_phase", True) else multiaxial.every_sign(amplitudes)
    felt = [name for name in loaded if abs(stated[name]) > VANISHING * np.abs(amplitudes).max()]
    coupled = felt if case.has("angle") else [name for name in felt if MODE_OF[name] == "axial"]
    sheet.assume("phase", len(coupled) > 1 and not case.has("in_phase"))
    stresses, letter = _in_material_axes(sheet, case, limits, signs, loaded)
    sheet.begin("Fatigue")
    ratios = stresses / limits.values
    for name in limits.needed:
        sheet.step(
            f"Stress over limit, {name}", f"u_{name}", ratios[COMPONENTS.index(name)], "", f"{letter}_{name} / F_{name}"
        )
    usage = multiaxial.utilisation(ratios)
    hydrostatic = warn_if_hydrostatic(sheet, usage, np.abs(ratios).max())
    formula = f"1 / √({quadratic_form({name: f'u_{name}' for name in limits.needed}) or 0})"
    fatigue = sheet.step(
        "Safety factor against fatigue",
        "n_f",
        ONE / (0.0 if usage < 1e-9 * np.abs(ratios).max() else usage),
        "",
        formula,
        "Kolenda, eq. 17",
    )
    result = margins(sheet, fatigue) | {"stress_margin": None, "rotated_limits": _rotated_limits(sheet, case, limits)}
    if len(loaded) == 1:
        margin, formula = (fatigue - 1) * abs(stated[loaded[0]]), f"m_1 · |σ_{loaded[0]}|"
        result["stress_margin"] = sheet.step("Stress margin", "M", margin, "MPa", formula, "Kolenda, eq. 2")
    static = _static(limits.part, signs, loaded) if limits.part else yield_not_checked(sheet)
    sheet.begin("Result")
    required = sheet.setting("Required safety factor", "n_req", case.get("required_safety_factor"), 1)
    judged = figures(sheet, fatigue, static, required)
    return (unjudged(judged) if hydrostatic else judged) | result
