"""From the stresses or loads of a case to one nominal stress cycle for each mode."""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np

from service.calculations.case import Case
from service.calculations.part.part import Part
from service.calculations.part.section import SYMBOLS
from service.calculations.sheet import AMPLITUDE, MEAN, PEAK, Sheet
from service.errors import Invalid
from service.mechanics import cycles
from service.mechanics.arrays import VANISHING, Mask, Value, total
from service.mechanics.cycles import MODES, TERMS, Cycle
from service.values.documents import Document

LOAD_UNITS = {"axial": "N", "bending": "N·m", "torsion": "N·m"}
LOAD_NAMES = {"axial": "Axial force", "bending": "Bending moment", "torsion": "Torque"}
LOAD_LETTERS = {"axial": "N", "bending": "M", "torsion": "T"}
_TERM_SUFFIX = {"mean": "m", "amplitude": "a", "max": "max", "min": "min", "range": "r"}
_FORMULAS: dict[tuple[str, ...], tuple[str, str]] = {
    ("mean", "amplitude"): ("", ""),
    ("mean", "max"): ("", "{max} − {mean}"),
    ("mean", "min"): ("", "{mean} − {min}"),
    ("mean", "range"): ("", "{range} / 2"),
    ("mean", "ratio"): ("", "{mean} · (1 − {ratio}) / (1 + {ratio})"),
    ("mean", "slope"): ("", "{mean} · ({slope} − 1)"),
    ("amplitude", "max"): ("{max} − {amplitude}", ""),
    ("amplitude", "min"): ("{min} + {amplitude}", ""),
    ("amplitude", "ratio"): ("{amplitude} · (1 + {ratio}) / (1 − {ratio})", ""),
    ("amplitude", "slope"): ("{amplitude} / ({slope} − 1)", ""),
    ("max", "min"): ("({max} + {min}) / 2", "({max} − {min}) / 2"),
    ("max", "range"): ("{max} − {range} / 2", "{range} / 2"),
    ("max", "ratio"): ("{max} · (1 + {ratio}) / 2", "{max} · (1 − {ratio}) / 2"),
    ("max", "slope"): ("{max} / {slope}", "{max} · (1 − 1 / {slope})"),
    ("min", "range"): ("{min} + {range} / 2", "{range} / 2"),
    ("min", "ratio"): ("{min} · (1 / {ratio} + 1) / 2", "{min} · (1 / {ratio} − 1) / 2"),
    ("min", "slope"): ("{min} / (2 − {slope})", "{min} · ({slope} − 1) / (2 − {slope})"),
    ("range", "ratio"): ("{range} · (1 + {ratio}) / (2 · (1 − {ratio}))", "{range} / 2"),
    ("range", "slope"): ("{range} / (2 · ({slope} − 1))", "{range} / 2"),
}
"""The mean and the amplitude in words, for each pair of terms that fixes a cycle."""


@dataclass(frozen=True)
class Loading:
    cycles: dict[str, Cycle]
    both_fibres: bool = False
    """Whether the opposite fibre, where the bending mean has the other sign, is checked too."""
    peaks: dict[str, Value] = field(default_factory=dict)
    """The rare overloads that the static check must survive, where they are given."""

    def scaled(self, factor: Value) -> "Loading":
        scaled = {mode: cycle.scaled(factor) for mode, cycle in self.cycles.items()}
        return replace(self, cycles=scaled, peaks={mode: peak * factor for mode, peak in self.peaks.items()})

    def peak(self, mode: str) -> tuple[Value, str]:
        """The stress of the static check, and its formula."""
        if mode in self.peaks:
            return self.peaks[mode], PEAK[mode]
        return self.cycles[mode].peak, f"(|{MEAN[mode]}| + {AMPLITUDE[mode]})"

    @cached_property
    def whole(self) -> Value:
        """A measure of all the stress, beside which a part of it may vanish."""
        return total(cycle.peak for cycle in self.cycles.values())

    @cached_property
    def _least_felt(self) -> Value:
        return VANISHING * self.whole

    def is_felt(self, stress: Value) -> Mask:
        """Where a stress is tensile, and does not vanish."""
        return stress > self._least_felt

    def harmful_mean(self, mode: str) -> Mask:
        mean = self.cycles[mode].mean
        return self.is_felt(np.abs(mean) if mode == "torsion" else mean)

    def loaded(self, mode: str) -> Mask:
        return (self.cycles[mode].mean != 0) | (self.cycles[mode].amplitude != 0)


@cache
def _symbols(symbol: str) -> dict[str, str]:
    bare = symbol.format("").replace("_", "")
    return {term: symbol.format(suffix) for term, suffix in _TERM_SUFFIX.items()} | {
        "ratio": f"R_{bare}",
        "slope": f"η_{bare}",
    }


def read_cycle(sheet: Sheet, terms: Document, path: str, label: str, symbol: str, unit: str) -> Cycle:
    """The cycle that two terms describe. ``symbol`` has ``{}`` where the term's subscript goes."""
    pair = tuple(term for term in TERMS if term in terms)
    if pair not in _FORMULAS:
        sheet.refuse(
            path, f"Give two terms that fix the cycle, such as mean and amplitude, out of: {', '.join(TERMS)}."
        )
    cycle, undetermined = cycles.solve({term: terms[term] for term in pair})
    if pair != ("mean", "amplitude"):
        message = f"This {pair[0]} and {pair[1]} do not fix a cycle. Give two others, such as mean and amplitude."
        sheet.refuse(path, message, undetermined | np.logical_not(cycle.peak < 1e15))
        message = f"This {pair[0]} and {pair[1]} put the minimum above the maximum. Check their signs."
        sheet.refuse(path, message, cycle.amplitude < 0)
    if sheet.records:
        symbols = _symbols(symbol)
        for term in pair:
            sheet.given(f"{label}, {term}", symbols[term], terms[term], unit if term in _TERM_SUFFIX else "")
        for term, value, formula in zip(("mean", "amplitude"), cycle, _FORMULAS[pair], strict=True):
            sheet.step(f"{label}, {term}", symbols[term], value, unit, formula.format(**symbols))
    return cycle


def refuse_loading(sheet: Sheet, case: Case, takes: str) -> None:
    """For a kind that has its own way to state the stresses."""
    for key in ("stresses", "loads"):
        sheet.refuse(key, f"This calculation takes {takes}, and would leave these out.", case.has(key))


def stated_as(part: Part) -> str:
    """Whether the case gives ``stresses`` or ``loads``."""
    case, sheet = part.case, part.sheet
    sheet.refuse("loads", "Give stresses or loads, not both.", case.has("stresses") and case.has("loads"))
    key = "loads" if case.has("loads") else "stresses"
    sheet.refuse(key, "Give stresses, or loads, in at least one of: axial, bending, torsion.", not case.peek(key))
    return key


def stress_of(part: Part, mode: str, load: Value, name: str, symbol: str, load_symbol: str) -> Value:
    """The nominal stress under a load."""
    if part.section is None:
        raise Invalid.at("section", "Loads need a section. Give one, or give stresses instead.")
    resistance = part.section.resistance(mode, part.notch.hole if part.notch else None)
    value, times = (load / resistance, "") if mode == "axial" else (1000 * load / resistance, "1000 · ")
    return part.sheet.step(name, symbol, value, "MPa", f"{times}{load_symbol} / {SYMBOLS[mode]}")


def read_loading(part: Part) -> Loading:
    part.sheet.begin("Stresses")
    key = stated_as(part)
    stated = part.case.get(key)
    is_rotating(part)
    read = _from_load if key == "loads" else _from_stress
    found = {mode: read(part, mode, stated[mode]) for mode in MODES if mode in stated}
    both_fibres = key == "loads" or ("bending" in found and bool(part.case.get("options.both_fibres")))
    loading = Loading(found, both_fibres, _peaks(part, key, found))
    if part.case.is_trial:
        return loading
    if len(found) > 1:
        part.sheet.felt = {mode: loading.is_felt(cycle.peak) for mode, cycle in found.items()}
    if "bending" in found:
        _assume_about_bending(part, loading)
    return loading


def is_rotating(part: Part) -> bool:
    rotating = bool(part.case.get("rotating"))
    part.sheet.refuse(
        "rotating", "Only a round section or a tube can be marked as rotating.", rotating and not _can_turn(part)
    )
    return rotating


def _can_turn(part: Part) -> bool:
    return part.section is None or part.section.is_round


def may_be_turning(part: Part) -> bool:
    return _can_turn(part) and not part.case.has("rotating")


def _assume_about_bending(part: Part, loading: Loading) -> None:
    mean = loading.cycles["bending"].mean
    if may_be_turning(part):
        part.sheet.assume("rotating", loading.is_felt(np.abs(mean)))
    if not (loading.both_fibres or part.case.has("options.both_fibres")):
        worse_there = loading.is_felt(-mean)
        if axial := loading.cycles.get("axial"):  # there, compression adds up, and yields the part sooner
            worse_there = worse_there | (loading.is_felt(mean) & loading.is_felt(-axial.mean))
        part.sheet.assume("fibre", worse_there)


def warn_of_turned_mean(sheet: Sheet, where: Mask) -> None:
    message = "The shaft rotates, so the mean bending stress was taken as fixed in space, and added to the amplitude."
    sheet.warn("rotating_stresses", message, where)


def _peaks(part: Part, key: str, found: dict[str, Cycle]) -> dict[str, Value]:
    sheet, path, other = part.sheet, f"peak_{key}", "peak_stresses" if key == "loads" else "peak_loads"
    sheet.refuse(other, f"Give the peaks in the same terms as the cycles: as {path}.", part.case.has(other))
    peaks = {}
    for mode, value in part.case.get(path, {}).items():
        sheet.refuse(f"{path}.{mode}", f"Give a cycle for {mode} too, even if it is zero.", mode not in found)
        name, symbol = f"Peak {mode} stress", f"{LOAD_LETTERS[mode]}_peak"
        if key == "loads":
            sheet.given(f"{LOAD_NAMES[mode]}, peak", symbol, value, LOAD_UNITS[mode])
            peaks[mode] = stress_of(part, mode, value, name, PEAK[mode], symbol)
        else:
            peaks[mode] = sheet.given(name, PEAK[mode], value, "MPa")
        too_low = peaks[mode] * (1 + 1e-12) < found[mode].peak
        sheet.refuse(f"{path}.{mode}", "Must be at least the peak of the cycle itself.", too_low)
    return peaks


def _from_stress(part: Part, mode: str, terms: Document) -> Cycle:
    sheet, path, label = part.sheet, f"stresses.{mode}", f"{mode.capitalize()} stress"
    if mode == "bending" and part.case.get("rotating"):
        fixed = read_cycle(sheet, terms, path, label + " fixed in space", "σ_{},0", "MPa")
        warn_of_turned_mean(sheet, fixed.mean != 0)
        turned = cycles.rotating(fixed)
        sheet.step(f"{label}, mean", MEAN[mode], turned.mean, "MPa", "0", "The shaft rotates")
        sheet.step(
            f"{label}, amplitude", AMPLITUDE[mode], turned.amplitude, "MPa", "|σ_m,0| + σ_a,0", "Chapter, Example 3-1"
        )
        return turned
    if mode == "bending" and part.case.get("options.both_fibres"):
        given = read_cycle(sheet, terms, path, label + " as given", "σ_{},0", "MPa")
        cycle = Cycle(
            sheet.step(f"{label}, mean", MEAN[mode], np.abs(given.mean), "MPa", "|σ_m,0|", "The fibre in tension"),
            sheet.step(f"{label}, amplitude", AMPLITUDE[mode], given.amplitude, "MPa", "σ_a,0"),
        )
    else:
        cycle = read_cycle(sheet, terms, path, label, AMPLITUDE[mode].replace("_a", "_{}", 1), "MPa")
    if mode == "bending" and part.section:
        warn_if_steady(part, cycle)
    return cycle


def _from_load(part: Part, mode: str, terms: Document) -> Cycle:
    letter, label = LOAD_LETTERS[mode], f"{mode.capitalize()} stress"
    load = read_cycle(part.sheet, terms, f"loads.{mode}", LOAD_NAMES[mode], letter + "_{}", LOAD_UNITS[mode])
    mean, amplitude = f"{letter}_m", f"{letter}_a"
    if mode == "bending" and part.case.get("rotating"):
        load, mean, amplitude, label = cycles.rotating(load), "0", "(|M_m| + M_a)", f"{label} of the rotating shaft"
    elif mode == "bending":
        warn_if_steady(part, load)
        load, mean = Cycle(np.abs(load.mean), load.amplitude), "|M_m|"
    return Cycle(
        stress_of(part, mode, load.mean, f"{label}, mean", MEAN[mode], mean),
        stress_of(part, mode, load.amplitude, f"{label}, amplitude", AMPLITUDE[mode], amplitude),
    )


def warn_if_steady(part: Part, bending: Cycle) -> None:
    if part.section and part.section.is_round and not part.case.has("rotating"):
        part.sheet.warn(
            "rotating_not_stated",
            "The bending has a steady part. If the shaft turns under it, that stress is fully reversed and this "
            "result is unsafe. State whether the shaft is rotating.",
            bending.mean != 0,
        )
