"""Variable amplitude: the damage that blocks of cycles, or a stress history, do."""

from typing import NamedTuple

import numpy as np

from service.calculations.assumptions.judging import Trial
from service.calculations.assumptions.readings import Reading
from service.calculations.case import Case
from service.calculations.diagrams.diagram import Diagram
from service.calculations.kind import Example, Kind, Result
from service.calculations.kinds.lifetime.classes import classes, matrix
from service.calculations.kinds.lifetime.damage_diagrams import shares, spectrum
from service.calculations.kinds.lifetime.miner import Sum, miner
from service.calculations.kinds.lifetime.schemas import DamageSchema
from service.calculations.kinds.lifetime.sn_line import Line, describe, step_value, why_it_yields
from service.calculations.kinds.lifetime.working import write_out
from service.calculations.sheet import Sheet, scratch
from service.calculations.summary import Grid, Headline, Summary
from service.mechanics import sn
from service.mechanics.arrays import ONE
from service.mechanics.cycles import MODES
from service.values import replies as r
from service.values.documents import Document
from service.values.notation import factor, number, quantity
from service.values.shapes import Snapshot

LISTED = 100
_POINTS_A_BLOCK = 50
_BEYOND_THE_LINE = "A cycle is beyond the S-N line, with a life under 1000 cycles."


def _listed(result: Sum) -> list[Document]:
    rows = result.worst(LISTED) if np.count_nonzero(result.counts) > LISTED else np.flatnonzero(result.counts)
    columns = {
        "range": 2 * result.amplitudes,
        "mean": result.means,
        "count": result.counts,
        "equivalent_amplitude": result.equivalent,
        "life": result.lives,
        "damage": result.damages,
        "low_cycle": result.low_cycle,
    }
    return [{name: column[row] for name, column in columns.items()} for row in rows.tolist()]


def _warn(sheet: Sheet, case: Case, result: Sum) -> None:
    sheet.warn(
        "low_cycle",
        "Some cycles are in the low-cycle range, which the S-N line does not reach. Each was counted as 1/1000, so "
        "the damage is a lower bound.",
        result.low_cycle.any(),
    )
    harmless = (result.lives == np.inf) & (result.amplitudes > 0) & (result.counts > 0)
    sheet.warn(
        "small_cycles_ignored",
        "The original rule gives no damage to cycles below the endurance limit, though they do some once larger ones "
        "have started a crack. Compare with the rules haibach and elementary.",
        result.total > 0 and harmless.any(),
    )
    sheet.assume("rule", result.total > 0 and harmless.any() and not case.has("rule"))
    message = "This metal has no endurance limit, so whatever the rule, its line was followed on past its data."
    sheet.warn("extrapolated", message, not result.line.endures and (result.lives > result.line.knee).any())


class _Judged(NamedTuple):
    damage: float
    """Of one run at the stresses times the required factor. Infinite if a cycle is then in the low-cycle range."""
    passes: bool


def _judged(case: Case, result: Sum) -> _Judged:
    required = case.get("required_safety_factor", 1)
    done = result.overloaded(required)
    return _Judged(done, bool(result.static >= required and done * case.get("repeats", 1) <= 1))


def _retry(reading: Reading, first: Document) -> Trial:
    result = miner(scratch(), reading.case, reading.data)
    judged = _judged(reading.case, result)
    return Trial(result.total, judged.passes, judged=judged.damage if first["required_safety_factor"] > 1 else None)


def damage(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    result = miner(sheet, case, data)
    write_out(result)
    _warn(sheet, case, result)
    sheet.begin("Result")
    repeats = sheet.setting("Repeats needed", "r_req", case.get("repeats"), 1)
    required, judged = case.get("required_safety_factor", 1), _judged(case, result)
    if required > 1:
        sheet.given("Required safety factor", "n_req", required)
        sheet.step("Damage of one run, with every stress times that", "D_req", judged.damage, source="In the same way")
    harmless = "No cycle does damage by this rule." if not result.total else None
    return {
        "method": result.method.name,
        "rule": result.rule,
        "mode": result.mode,
        "damage": result.total,
        "repeats_to_failure": sheet.step("Repeats to failure", "r_f", 1 / result.total, "", "1 / D_sum"),
        "unbounded": harmless,
        "lower_bound": result.low_cycle.any(),
        "repeats": repeats,
        "required_safety_factor": float(required),
        "yield_safety_factor": result.static,
        "judged_damage": judged.damage,
        "judged_repeats_to_failure": ONE / judged.damage,
        "passes": judged.passes,
        "total_cycles": result.counts.sum(),
        "distinct_cycles": int(np.count_nonzero(result.counts)),
        "cycles": _listed(result),
        "classes": classes(result),
        "line": describe(result.line),
    } | ({"matrix": matrix(result, case.get("matrix_classes"))} if case.has("matrix_classes") else {})


CountedCycle = r.reply(
    "CountedCycle",
    range=r.number(),
    mean=r.number(),
    count=r.number(),
    damage=r.number(),
    low_cycle=r.flag(),
    equivalent_amplitude=r.number("Null where the mean reaches the ultimate strength.", null=True),
    life=r.number("Null if it does no damage.", null=True),
)
RangeClass = r.reply("RangeClass", **{name: r.number() for name in ("from", "to", "count", "damage")})
Matrix = r.reply(
    "RainflowMatrix",
    ranges=r.many(r.number(), "The upper edge of each row's class, in MPa."),
    means=r.many(r.number(), "The same of each column's."),
    counts=r.many(r.many(r.number())),
)


def _worst_cycles(result: Document, us: bool) -> list[Grid]:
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
    return [Grid(title, ["Range", "Mean", "Count", "Life", "Damage", "Share"], rows, tuple(range(6)))] if rows else []


def _summary(result: Document, us: bool) -> Summary:
    required, is_bound = result["required_safety_factor"], result["lower_bound"]
    done = ("at least " if is_bound else "") + number(result["damage"], 3)
    lasts = ("at most " if is_bound else "") + number(result["repeats_to_failure"], 4)
    needed = ("Needed", number(result["repeats"]))
    if required > 1:
        judged = step_value(result, "D_req", None)
        label = f"Damage of one run at {number(required)} times the stresses"
        value = "low-cycle" if judged is None else number(judged, 3)
        repeats = "not known" if judged is None else number(1 / judged if judged else None)
        facts = [("Repeats to failure", repeats), needed, ("Damage as given", done), ("Repeats as given", lasts)]
        remark = _BEYOND_THE_LINE if is_bound or judged is None else ""
    else:
        label, value = "Damage of one run", done
        facts = [("Repeats to failure", lasts), needed]
        remark = _BEYOND_THE_LINE if is_bound else result["unbounded"] or ""
    facts += [("Against yield", factor(result["yield_safety_factor"], required)), ("Rule", result["rule"].capitalize())]
    remark = why_it_yields(result, required) or remark
    return Summary(label, value, result["passes"], remark, facts, _worst_cycles(result, us))


_EXAMPLES = (
    Example(
        "blocks",
        "Three blocks of cycles",
        {
            "material": {"ultimate_strength": "100 ksi", "bending": {"endurance_limit": "50 ksi"}},
            "blocks": [
                {"mean": 0, "amplitude": f"{size} ksi", "cycles": count} for size, count in ((70, 2), (55, 5), (40, 3))
            ],
        },
        "Shigley, Problem 6-31",
    ),
    Example(
        "duty-cycle",
        "A turning shaft at three load levels",
        {
            "material": "C45+QT",
            "section": {"shape": "round", "diameter": 34},
            "notch": {"shape": "shoulder", "outer_diameter": 40, "radius": 2},
            "surface_finish": "machined",
            "rotating": True,
            "rule": "haibach",
            "blocks": [
                {
                    "loads": {"bending": {"mean": moment, "amplitude": 0}, "torsion": {"mean": torque, "amplitude": 0}},
                    "hours": hours,
                    "speed": speed,
                }
                for moment, torque, hours, speed in ((120, 100, 8000, 1450), (200, 180, 1500, 960), (330, 300, 5, 300))
            ],
        },
    ),
)

KIND = Kind(
    name="damage",
    title="Damage",
    summary="Miner's sum for blocks of cycles, a spectrum or a history.",
    schema=DamageSchema(),
    reply=r.reply(
        "DamageResult",
        Result,
        method=r.text(),
        rule=r.one_of(sn.RULES),
        mode=r.one_of(MODES, "Of `line`, `cycles` and `classes`. Of several, that with the largest share."),
        damage=r.number("Of one run."),
        repeats_to_failure=r.number(null=True),
        unbounded=r.text(null=True),
        repeats=r.number(),
        required_safety_factor=r.number("On the stresses, for `passes`."),
        judged_damage=r.number("Of one run at the stresses times that. Null if a cycle is then low-cycle.", null=True),
        judged_repeats_to_failure=r.number(
            "To set against `repeats`. 0 if low-cycle, and null if unbounded.", null=True
        ),
        lower_bound=r.flag("True if a cycle is in the low-cycle range: the damage may be more."),
        yield_safety_factor=r.number(null=True),
        passes=r.flag("It survives `repeats` runs, with no yield and no low cycle."),
        total_cycles=r.number(),
        distinct_cycles=r.integer(),
        line=r.nested(Line),
        cycles=r.many(CountedCycle, f"All of them; or, of more than {LISTED}, the {LISTED} that do the most damage."),
        matrix=r.nested(Matrix, "Where `matrix_classes` asks for it.", optional=True),
        classes=r.many(RangeClass, "All cycles, summed by range."),
    ),
    work=damage,
    headline=Headline(("damage",), "Damage of one run", lower_is_worse=False),
    sum_up=_summary,
    retry=_retry,
    points=lambda values: len(values.get("history", ())) + _POINTS_A_BLOCK * len(values.get("blocks", ())),
    examples=_EXAMPLES,
    diagrams=(
        Diagram("spectrum", "The load spectrum under the S-N line.", DamageSchema(), spectrum),
        Diagram("damage", "The share of the damage by stress range.", DamageSchema(), shares),
    ),
)
