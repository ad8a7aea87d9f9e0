"""The catalog, ranked for one case in one array pass."""

from typing import cast

import numpy as np

from service.calculations.assumptions.judging import Trial
from service.calculations.assumptions.readings import Reading
from service.calculations.assumptions.replies import VERDICTS
from service.calculations.assumptions.rows import deciding_rows, row_verdicts
from service.calculations.assumptions.wording import SAID_BY_ASSUMPTIONS, in_words
from service.calculations.case import Case
from service.calculations.check import GOVERNING, check, governing
from service.calculations.kind import Example, Kind, MaterialUsed, Result
from service.calculations.kinds.selection.filters import MaterialFiltersSchema
from service.calculations.part.material import Material, display_name
from service.calculations.part.part import Materials
from service.calculations.part.slips import doubt_slight_load
from service.calculations.schemas import CaseSchema
from service.calculations.sheet import RowSheet, Sheet
from service.calculations.summary import Grid, Headline, Summary, word
from service.errors import Invalid
from service.mechanics.arrays import each_row
from service.mechanics.criteria import meets
from service.values import replies as r
from service.values.documents import Document, only, without
from service.values.fields import Integer, Nested
from service.values.notation import factor
from service.values.shapes import Snapshot

_NAMING = tuple(MaterialUsed().fields)


class MaterialSelectionSchema(CaseSchema):
    filters = Nested(MaterialFiltersSchema, load_default=dict)
    limit = Integer(1, 50_000, "How many to list", "All, unless stated.")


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
    factors, valid = np.minimum(fatigue, static), np.flatnonzero(rows.valid)
    ranked = valid[np.lexsort((-fatigue[valid], -factors[valid]))]
    estimated = {mode: np.asarray(material.lacks(f"{mode}.endurance_limit")) for mode in assessment.limits}
    cautions = [(one.key, np.broadcast_to(one.where, factors.shape)) for one in rows.cautions.values()]
    governs, passes = governing(fatigue, static), rows.valid & meets(factors, checked.required)
    depending = deciding_rows(rows.assumed, reading, passes)
    verdicts = row_verdicts(passes, depending)
    items = [
        only(catalog[row], *_NAMING)
        | {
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
        doubt_slight_load(sheet, case, factors[ranked[-1]])
    sheet.warn("none_passes", "No material meets the required safety factor.", not passes.any())
    return {
        "method": checked.method.name,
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


def _retry(reading: Reading, result: Document) -> Trial:
    """The value is that of whichever is best then. What must hold is the material that was named as the best."""
    ids = [record["id"] for record in reading.data["catalog"]]
    rows, best = RowSheet(len(ids), heeds_warnings=False), ids.index(result["items"][0]["id"])
    checked = check(rows, *reading)
    if not rows.valid[best]:
        raise Invalid.of([rows.refusal_of(best)])
    factors = each_row(checked.assessment.safety_factor, len(ids))
    return Trial(factors[rows.valid].max(), bool(meets(factors[best], checked.required)))


Ranked = r.reply(
    "RankedMaterial",
    MaterialUsed,
    governing=r.one_of(GOVERNING),
    passes=r.flag(),
    verdict=r.one_of(VERDICTS),
    depends_on=r.many(r.text(), "The codes of the assumptions that decide, or `together`."),
    warning_codes=r.many(r.text()),
    **{name: r.number(null=True) for name in ("safety_factor", "fatigue_safety_factor", "yield_safety_factor")},
    estimated_limits=r.many(r.text(), "The modes whose endurance limit is an estimate."),
)


def _summary(result: Document, us: bool) -> Summary:
    required = result["required_safety_factor"]
    rows = [
        [
            display_name(one),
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
            ["Material", "Factor", "Governs", "Verdict", "Depends on", "Estimated limits", "Warnings"],
            rows,
            (1,),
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
        "Best safety factor",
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
        items=r.many(Ranked, "Best first."),
        ranked=r.integer(),
        passing=r.integer(),
        best=r.text("The steps, warnings and verdict are this material's.", null=True),
        safety_factor=r.number("The best.", null=True),
        required_safety_factor=r.number(),
        passes=r.flag("Whether any does."),
        left_out=r.many(r.reply("LeftOut", MaterialUsed, r.Error), "With the reason."),
    ),
    work=material_selection,
    headline=Headline(("safety_factor",), "Best safety factor"),
    sum_up=_summary,
    reading=_of_catalog,
    retry=_retry,
    examples=_EXAMPLES,
)
