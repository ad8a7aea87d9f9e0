"""The catalog, ranked for one case in one array pass."""

from typing import cast

import numpy as np

from service.calculations.assumptions.judging import Trial
from service.calculations.assumptions.readings import Reading
from service.calculations.assumptions.replies import VERDICTS
from service.calculations.assumptions.rows import deciding_rows, row_verdicts
from service.calculations.assumptions.wording import SAID_BY_ASSUMPTIONS, in_words
from service.calculations.case import Case
from service.calculations.check import GOVERNING, check, governing, rate
from service.calculations.kind import Example, Kind, MaterialUsed, Result
from service.calculations.kinds.selection.filters import MaterialFiltersSchema
from service.calculations.part.material import STATIC_STRENGTHS, Material, display_name
from service.calculations.part.part import Materials
from service.calculations.part.slips import doubt_slight_load
from service.calculations.schemas import CheckSchema
from service.calculations.sheet import RowSheet, Sheet
from service.calculations.summary import Grid, Headline, Summary, word
from service.errors import Invalid
from service.mechanics.arrays import each_row
from service.mechanics.criteria import meets
from service.values import replies as r
from service.values import units
from service.values.documents import Document, only, without
from service.values.fields import Choice, Integer, Nested
from service.values.notation import factor, number
from service.values.shapes import Snapshot

ORDERS = ("safest", "least_strong")
_NAMING = tuple(MaterialUsed().fields)


class MaterialSelectionSchema(CheckSchema):
    filters = Nested(MaterialFiltersSchema, load_default=dict)
    limit = Integer(1, 50_000, "How many to list", "All, unless stated.")
    order = Choice(
        ORDERS, "Order", "least_strong puts first the weakest material that passes. Else the safest is first."
    )


def _of_catalog(case: Case, data: Snapshot) -> Reading:
    """The case with every material of the catalog, a row each, in place of any that it names."""
    materials = case.remember("catalog", lambda: Material.stack(data["catalog"]))
    unnamed = cast(Snapshot, without(data, "material", "latest_revision", "withdrawn"))
    return Reading(case.replace("material", {}), unnamed, Materials(materials, materials))


def material_selection(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    sheet.warn("unused_input", "The material was not used: it is what this calculation chooses.", case.has("material"))
    case.get("filters")
    catalog = data["catalog"]
    sheet.refuse("filters", "No material matches these filters.", not catalog)
    reading, rows = _of_catalog(case, data), RowSheet(len(catalog))
    checked = check(rows, *reading)
    assessment, material = checked.assessment, checked.part.material
    fatigue, static = (each_row(value, len(catalog)) for value in (assessment.fatigue, assessment.static))
    ultimate, yielding = (each_row(value, len(catalog)) for value in checked.part.strengths_at_size)
    factors, order = np.minimum(fatigue, static), case.get("order", ORDERS[0])
    estimated = {mode: np.asarray(material.lacks(f"{mode}.endurance_limit")) for mode in assessment.limits}
    cautions = [(one.key, np.broadcast_to(one.where, factors.shape)) for one in rows.cautions.values()]
    governs, passes = governing(fatigue, static), rows.valid & meets(factors, checked.required)
    keys = [-fatigue, -factors]
    if order == "least_strong":
        keys += [np.where(passes, np.fmin(yielding, ultimate), np.inf), np.where(passes, ultimate, np.inf)]
    ranked = np.lexsort(keys)
    ranked = ranked[rows.valid[ranked]]
    depending = deciding_rows(rate, rows.assumed, reading, passes)
    verdicts = row_verdicts(passes, depending)
    items = [
        only(catalog[row], *_NAMING)
        | {
            "ultimate_strength": ultimate[row],
            "yield_strength": None if np.isnan(yielding[row]) else yielding[row],
            "safety_factor": factors[row],
            "fatigue_safety_factor": fatigue[row],
            "yield_safety_factor": static[row],
            "governing": GOVERNING[governs[row]],
            "passes": passes[row],
            "verdict": VERDICTS[verdicts[row]],
            "depends_on": [code for code, where in depending.items() if where[row]],
            "estimated_limits": [mode for mode, where in estimated.items() if where[row]],
            "warning_codes": list(dict.fromkeys(code for code, where in cautions if where[row])),
        }
        for row in ranked[: case.get("limit")]
    ]
    if items:
        best = catalog[ranked[0]]
        check(sheet, reading.case, reading.data | {"material": best}).figures()
        doubt_slight_load(sheet, case, factors[ranked].min())
    sheet.warn("none_passes", "No material meets the required safety factor.", not passes.any())
    return {
        "method": checked.method.name,
        "order": order,
        "items": items,
        "ranked": len(ranked),
        "passing": int(passes.sum()),
        "best": display_name(best) if items else None,
        "safety_factor": items[0]["safety_factor"] if items else None,
        "required_safety_factor": checked.required,
        "passes": bool(passes.any()),
        "left_out": [
            only(catalog[row], *_NAMING) | rows.refusal_of(row) for row in np.flatnonzero(~rows.valid).tolist()
        ],
    }


def _is_by_strength(result: Document) -> bool:
    return bool(result.get("order") == "least_strong" and result["passes"])


def _as_chosen(result: Document, data: Snapshot) -> Snapshot:
    """What must still hold is the material that was put first, if any passed."""
    if not result["passes"]:
        return data
    first = result["items"][0]
    chosen = [one for one in data["catalog"] if one["id"] == first["id"]]
    if not chosen:
        raise Invalid.at("filters", f"Its first choice, {display_name(first)}, is withdrawn or outside its filters.")
    return data | {"catalog": chosen}


def _retry(reading: Reading, result: Document) -> Trial:
    """What must hold is the material that was put first. If that was the safest, the value is the safest's then."""
    ids = [record["id"] for record in reading.data["catalog"]]
    rows, best = RowSheet(len(ids), heeds_warnings=False), ids.index(result["items"][0]["id"])
    checked = check(rows, *reading)
    if not rows.valid[best]:
        raise Invalid.of([rows.refusal_of(best)])
    factors = each_row(checked.assessment.safety_factor, len(ids))
    value = factors[best] if _is_by_strength(result) else factors[rows.valid].max()
    return Trial(value, bool(meets(factors[best], checked.required)))


Ranked = r.reply(
    "RankedMaterial",
    MaterialUsed,
    ultimate_strength=r.number("At the part's size, as the check took it."),
    yield_strength=r.number(null=True),
    governing=r.one_of(GOVERNING),
    passes=r.flag(),
    verdict=r.one_of(VERDICTS),
    depends_on=r.many(r.text(), "The codes of the assumptions that decide, or `together`."),
    warning_codes=r.many(r.text()),
    **{name: r.number(null=True) for name in ("safety_factor", "fatigue_safety_factor", "yield_safety_factor")},
    estimated_limits=r.many(r.text(), "The modes whose endurance limit is an estimate."),
)


def _strengths(item: Document, us: bool) -> str:
    known = [item.get(name) for name in STATIC_STRENGTHS]
    converted = [units.in_us_units(value, "MPa")[0] if us else value for value in known if value]
    return "\u00a0/\u00a0".join(number(value, 3 if us else 4) for value in converted) or "–"


def _summary(result: Document, us: bool) -> Summary:
    required = result["required_safety_factor"]
    rows = [
        [
            display_name(one),
            _strengths(one, us),
            factor(one["safety_factor"], required),
            one["governing"],
            word(one),
            in_words(one.get("depends_on", [])),
            ", ".join(one["estimated_limits"]) or "–",
            in_words(code for code in one["warning_codes"] if not ("verdict" in one and code in SAID_BY_ASSUMPTIONS)),
        ]
        for one in result["items"]
    ]
    grids = [
        Grid(
            "Ranking",
            [
                "Material",
                f"Su / Sy, {'ksi' if us else 'MPa'}",
                "Factor",
                "Governs",
                "Verdict",
                "Depends on",
                "Estimated limits",
                "Warnings",
            ],
            rows,
            (1, 2),
            materials=tuple(one["id"] for one in result["items"]),
        )
    ]
    if left_out := [[display_name(one), one["message"]] for one in result["left_out"]]:
        grids.append(Grid(f"Left out: {len(left_out)}", ["Material", "Why"], left_out, (), folded=True))
    facts = [("Required", factor(required)), ("Passing", f"{result['passing']} of {result['ranked']}")]
    remark = (
        f"For {result['best']}; the verdict and steps are its own."
        if result["best"]
        else "No material could be calculated."
    )
    return Summary(
        "Safety factor of the least strong that passes" if _is_by_strength(result) else "Best safety factor",
        factor(result["safety_factor"], required) if rows else "none",
        result["passes"],
        remark,
        facts,
        grids,
        required,
    )


_EXAMPLES = (
    Example(
        "material-selection",
        "An EN steel for a rotating axle",
        {
            "section": {"shape": "round", "diameter": 16},
            "surface_finish": "machined",
            "rotating": True,
            "loads": {"bending": {"mean": 50, "amplitude": 0}},
            "required_safety_factor": 2,
            "filters": {"family": "steel", "standard": "EN"},
            "limit": 10,
        },
    ),
)

KIND = Kind(
    name="material-selection",
    title="Material selection",
    summary="The catalog, ranked by safety factor for one part.",
    schema=MaterialSelectionSchema(),
    reply=r.reply(
        "MaterialSelectionResult",
        Result,
        method=r.text(),
        order=r.one_of(ORDERS),
        items=r.many(Ranked, "Best first, by `order`."),
        ranked=r.integer(),
        passing=r.integer(),
        best=r.text("The steps, warnings and verdict are this material's.", null=True),
        safety_factor=r.number("That of the first item.", null=True),
        required_safety_factor=r.number(),
        passes=r.flag("Whether any does."),
        left_out=r.many(r.reply("LeftOut", MaterialUsed, r.Error), "With the reason."),
    ),
    work=material_selection,
    headline=Headline(("safety_factor",), "Best safety factor"),
    sum_up=_summary,
    reading=_of_catalog,
    as_chosen=_as_chosen,
    retry=_retry,
    examples=_EXAMPLES,
)
