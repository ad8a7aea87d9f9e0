"""What to say first about each kind's result: the verdict, a few figures, and tables. For pages and the PDF."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from service.calculations.kinds import KINDS
from service.calculations.methods import METHODS
from service.calculations.part.loading import LOAD_NAMES, LOAD_UNITS
from service.calculations.part.material import display_name
from service.mechanics.cycles import MODES, SHAPE_TERMS
from service.values.documents import Document
from service.values.notation import factor, number, quantity, safely_rounded


class Grid(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]
    numeric: tuple[int, ...]
    """The columns that hold figures."""
    folded: bool = False


@dataclass
class Summary:
    label: str
    value: str
    passes: bool | None = None
    remark: str = ""
    facts: list[tuple[str, str]] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        return {True: "Passes", False: "Fails", None: ""}[self.passes]


def _word(passes: bool | None) -> str:
    return "passes" if passes else "fails"


def _factors(result: Document, required: float) -> list[str]:
    return [factor(result[f"{name}safety_factor"], required) for name in ("", "fatigue_", "yield_")]


def _check(result: Document, us: bool) -> Summary:
    required = result["required_safety_factor"]
    whole, fatigue, static = _factors(result, required)
    remark = result["unbounded"] if result["governing"] == "none" else f"{result['governing'].capitalize()} governs."
    facts = [("Required", factor(required)), ("Against fatigue", fatigue), ("Against yield", static)]
    return Summary("Safety factor", whole, result["passes"], remark, facts)


def _multiaxial(result: Document, us: bool) -> Summary:
    summary = _check(result, us)
    if any(warning["code"] == "yield_not_checked" for warning in result["warnings"]):
        summary.facts[-1] = ("Against yield", "not checked")
    summary.facts += [
        ("Margin", number(result["margin"], 3)),
        ("Relative margin", number(result["relative_margin"], 3)),
    ]
    return summary


def _capacity(result: Document, us: bool) -> Summary:
    if result["unbounded"]:
        return Summary("Load multiplier", "∞", remark=result["unbounded"])
    is_load = "loads" in result
    rows = [
        [
            LOAD_NAMES[mode] if is_load else f"{mode.capitalize()} stress",
            term,
            number(value)
            if term in SHAPE_TERMS
            else safely_rounded(value, LOAD_UNITS[mode] if is_load else "MPa", us, up=False),
        ]
        for mode, terms in result["loads" if is_load else "stresses"].items()
        for term, value in terms.items()
    ]
    required = result["check"]["required_safety_factor"]
    return Summary(
        "Load multiplier",
        safely_rounded(result["load_multiplier"], "", us, up=False),
        None,
        "Every load may be multiplied by this.",
        [
            ("Required factor", factor(required)),
            ("Factor as given", factor(result["check"]["safety_factor"], required)),
        ],
        [Grid("Allowed at the required factor", ["Load", "Term", "Allowed"], rows, (2,))],
    )


def _size(result: Document, us: bool) -> Summary:
    summary = Summary("Required diameter", safely_rounded(result["diameter"], "mm", us, up=True))
    if check := result["check"]:
        summary.remark = f"At the preferred size, {check['governing']} governs."
        summary.facts += [
            ("Preferred size", quantity(result["preferred_diameter"], "mm")),
            ("Factor there", factor(check["safety_factor"])),
        ]
    for label, key, unit in (
        ("Area", "area", "mm²"),
        ("Section modulus", "section_modulus", "mm³"),
        ("Holds up to", "largest_diameter", "mm"),
    ):
        if result[key]:
            summary.facts.append((label, safely_rounded(result[key], unit, us, up=key != "largest_diameter")))
    return summary


def _compare(result: Document, us: bool) -> Summary:
    methods = {METHODS[name].title: one for name, one in result["methods"].items()}
    rows = [
        [title, *_factors(one, one["required_safety_factor"]), _word(one["passes"]), ", ".join(_codes(one["warnings"]))]
        for title, one in methods.items()
        if one["applies"]
    ]
    grids = [Grid("By method", ["Method", "Safety factor", "Fatigue", "Yield", "Verdict", "Warnings"], rows, (1, 2, 3))]
    if others := [[title, one["errors"][0]["message"]] for title, one in methods.items() if not one["applies"]]:
        grids.append(Grid("Methods that do not apply", ["Method", "Why"], others, (), folded=True))
    required = result["methods"][result["most_conservative"]]["required_safety_factor"]
    return Summary(
        "Lowest safety factor",
        factor(result["safety_factor"], required),
        result["passes"],
        f"{METHODS[result['most_conservative']].title} is the most conservative; the steps are its own.",
        [("Required", factor(required)), ("Highest over lowest", factor(result["spread"] or 1))],
        grids,
    )


def _codes(warnings: list[Document]) -> list[str]:
    return [warning["code"].replace("_", " ") for warning in warnings]


def _life(result: Document, us: bool) -> Summary:
    facts = [("Endurance limit of the part", quantity(result["line"]["part_limit"], "MPa", us))]
    if result["cycles"]:
        facts.insert(
            0, (f"Strength at {number(result['cycles'])} cycles", quantity(result["fatigue_strength"], "MPa", us))
        )
    if result["regime"] is None:
        return Summary(*facts[0], remark="As a fully reversed amplitude.", facts=facts[1:])
    lasts = {
        "low_cycle": "under 1000 cycles",
        "finite": quantity(result["life"], "cycles", digits=3),
        "static": "no cycles",
    }
    facts += [
        ("Equivalent amplitude", quantity(result["equivalent_amplitude"], "MPa", us)),
        ("Against yield", factor(result["yield_safety_factor"])),
    ]
    return Summary("Life", lasts.get(result["regime"], "infinite"), result["passes"], result["unbounded"] or "", facts)


def _by_mode(result: Document, us: bool, unit: dict[str, str]) -> Summary:
    summary = _plain(result, us)
    summary.label += ", " + next(mode for mode in ("bending", *MODES) if result[mode])
    rows = [
        [mode.capitalize(), *(quantity(result[mode][key], unit[key], us) for key in unit)]
        for mode in MODES
        if result[mode]
    ]
    headings = ["Mode", *(key.replace("_", " ").capitalize() for key in unit)]
    summary.grids.append(Grid("By mode", headings, rows, tuple(range(1, len(headings)))))
    return summary


def _probability(result: Document, us: bool) -> Summary:
    rows = [
        [
            name.replace("_", " ").capitalize(),
            *(number(result[name][key], 3) for key in ("mean", "deviation", "criterion")),
            _word(result[name]["passes"]),
        ]
        for name in ("relative_margin", "relative_quadratic_margin")
    ]
    percent = 100 * result["probability"]
    how = (
        f"From {number(result['samples'])} draws; standard error {number(100 * result['standard_error'], 2)} %."
        if result["samples"]
        else ""
    )
    grid = Grid(
        f"Kolenda's criteria, with j = {number(result['j'])}",
        ["Margin", "Mean", "Deviation", "Criterion", "Verdict"],
        rows,
        (1, 2, 3),
    )
    value = "over 99.9999\u00a0%" if percent > 99.9999 and not result["samples"] else f"{factor(percent, 100)}\u00a0%"
    return Summary(
        "Probability of infinite life",
        value,
        result["passes"],
        f"The verdict is by Kolenda's criteria, below. {how}",
        grids=[grid],
    )


def _selection(result: Document, us: bool) -> Summary:
    required = result["required_safety_factor"]
    rows = [
        [
            display_name(one),
            factor(one["safety_factor"], required),
            one["governing"],
            _word(one["passes"]),
            ", ".join(one["estimated_limits"]) or "–",
            ", ".join(code.replace("_", " ") for code in one["warning_codes"]),
        ]
        for one in result["items"]
    ]
    grids = [Grid("Ranking", ["Material", "Factor", "Governs", "Verdict", "Estimated limits", "Warnings"], rows, (1,))]
    if left_out := [[display_name(one), one["message"]] for one in result["left_out"]]:
        grids.append(Grid(f"Left out: {len(left_out)}", ["Material", "Why"], left_out, (), folded=True))
    facts = [("Required", factor(required)), ("Passing", f"{result['passing']} of {result['ranked']}")]
    remark = f"For {result['best']}; the steps are its own." if result["best"] else "No material could be calculated."
    return Summary(
        "Best safety factor",
        factor(result["safety_factor"], required) if rows else "none",
        result["passes"],
        remark,
        facts,
        grids,
    )


def _damage(result: Document, us: bool) -> Summary:
    def share(one: Document) -> str:
        return f"{100 * one['damage'] / (result['damage'] or 1):.1f}\u00a0%"

    worst = sorted(result["cycles"], key=lambda one: (-one["damage"], -one["range"]))[:12]
    rows = [
        [
            quantity(one["range"], "MPa", us),
            quantity(one["mean"], "MPa", us),
            number(one["count"]),
            "under 1000" if one["low_cycle"] else number(one["life"], 3),
            number(one["damage"], 3),
            share(one),
        ]
        for one in worst
    ]
    title = (
        "The cycles, by damage"
        if len(rows) == result["distinct_cycles"]
        else f"The {len(rows)} that do most damage, of {number(result['distinct_cycles'])} cycles"
    )
    facts = [
        ("Repeats to failure", ("at most " if result["lower_bound"] else "") + number(result["repeats_to_failure"], 4)),
        ("Needed", number(result["repeats"])),
        ("Against yield", factor(result["yield_safety_factor"])),
        ("Rule", result["rule"].capitalize()),
    ]
    value = ("at least " if result["lower_bound"] else "") + number(result["damage"], 3)
    grids = [Grid(title, ["Range", "Mean", "Count", "Life", "Damage", "Share"], rows, tuple(range(6)))] if rows else []
    return Summary("Damage of one run", value, result["passes"], result["unbounded"] or "", facts, grids)


def _plain(result: Document, us: bool) -> Summary:
    headline = KINDS[result["kind"]].headline
    return Summary(headline.label, quantity(headline.of(result), headline.unit, us), result.get("passes"))


_SUMMARIES: dict[str, Callable[[Document, bool], Summary]] = {
    "safety-factor": _check,
    "capacity": _capacity,
    "size": _size,
    "compare": _compare,
    "life": _life,
    "damage": _damage,
    "multiaxial": _multiaxial,
    "probability": _probability,
    "material-selection": _selection,
    "notch": lambda result, us: _by_mode(
        result, us, dict.fromkeys(("stress_concentration", "notch_sensitivity", "notch_factor"), "")
    ),
    "endurance-limit": lambda result, us: _by_mode(
        result, us, {"specimen_limit": "MPa", "fictive_strength": "MPa", "reduction": "", "part_limit": "MPa"}
    ),
}


def summarise(result: Document, us: bool = False) -> Summary:
    """A kind with no summary of its own shows its headline."""
    summary = _SUMMARIES.get(result["kind"], _plain)(result, us)
    if result["kind"] in ("life", "damage"):
        summary.facts += [
            ("Judged at stresses times", factor(one["value"])) for one in result["steps"] if one["symbol"] == "n_req"
        ]
    if method := result.get("method"):
        summary.facts.append(("Method", METHODS[method].title if method in METHODS else method.capitalize()))
    return summary
