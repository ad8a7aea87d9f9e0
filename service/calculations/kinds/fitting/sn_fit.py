"""What do a company's own specimens say: the line, the limit, and their scatter?"""

from service.calculations.diagrams.diagram import Diagram
from service.calculations.kind import Example, Kind, Result
from service.calculations.kinds.fitting.diagram import diagram
from service.calculations.kinds.fitting.fitted import fit
from service.calculations.kinds.fitting.specimens import METHODS, FitSchema
from service.calculations.summary import Grid, Headline, Summary
from service.mechanics.cycles import MODES
from service.values import replies as r
from service.values.documents import Document
from service.values.notation import number, quantity

Life = r.reply("FittedLife", median=r.number(null=True), lower=r.number(null=True), tolerance_factor=r.number())
Line = r.reply(
    "FittedLine",
    intercept=r.number("A in lg N = A − k lg S, with S in MPa."),
    slope=r.number("k."),
    slope_interval=r.many(r.number()),
    deviation=r.number("Of lg N."),
    count=r.integer("Of the tests that it is fitted to."),
    exponent=r.number("Basquin's b = −1/k."),
    coefficient=r.number("The amplitude for one cycle.", null=True),
    fatigue_strength_coefficient=r.number("σf′, that for one reversal.", null=True),
    linearity_p=r.number("Null without three levels and repeats.", null=True),
    life=r.nested(Life, "At `amplitude`, if that is given.", null=True),
)
Limit = r.reply(
    "FittedLimit",
    median=r.number(),
    lower=r.number("Less sure than its confidence claims. Null where the tests set no bound.", null=True),
    log_deviation=r.number("zones: of lg S.", optional=True),
    deviation=r.number("staircase: in MPa.", optional=True),
    step=r.number(optional=True),
    count=r.integer("staircase: of the rarer outcome.", optional=True),
    spread_ratio=r.number(optional=True),
    tolerance_factor=r.number(null=True, optional=True),
)
Test = r.reply("FittedTest", amplitude=r.number(), cycles=r.number(null=True), runout=r.flag(), on_line=r.flag())


def _of_line(line: Document, lower: str) -> list[tuple[str, str]]:
    low, high = (number(end, 3) for end in line["slope_interval"])
    facts = [
        ("Slope k", f"{number(line['slope'], 3)} ({low} to {high})"),
        ("Deviation of lg N", number(line["deviation"], 3)),
    ]
    if life := line["life"]:
        facts += [("Median life", number(life["median"], 3)), (f"Life {lower}", number(life["lower"], 3))]
    return facts


def _specimens(result: Document, us: bool) -> Grid:
    rows = [
        [
            str(index),
            quantity(one["amplitude"], "MPa", us, 6),
            "–" if one["cycles"] is None else number(one["cycles"], 6),
            "Ran out" if one["runout"] else "Failed",
            "Yes" if one["on_line"] else "–",
        ]
        for index, one in enumerate(result["tests"], 1)
    ]
    return Grid("Specimens", ["Test", "Amplitude", "Cycles", "Outcome", "On the line"], rows, (1, 2), folded=True)


def _summary(result: Document, us: bool) -> Summary:
    line, limit, lower = result["line"], result["limit"], f"that {result['survival_percent']:g} % reach"
    facts = _of_line(line, lower) if line else []
    facts += [("Knee", quantity(result["knee_cycles"], "cycles", digits=3))] if result["knee_cycles"] else []
    remark, grids = (
        f"From {len(result['tests'])} tests in {result['mode']}.".replace("in axial", "under axial load"),
        [_specimens(result, us)],
    )
    if not limit:
        return Summary("Slope of the S-N line", number(line["slope"], 3), remark=remark, facts=facts, grids=grids)
    facts = [(f"Limit {lower}", quantity(limit["lower"], "MPa", us) if limit["lower"] else "not known"), *facts]
    facts += [("Deviation", quantity(limit["deviation"], "MPa", us, 3))] if "deviation" in limit else []
    return Summary(
        "Median endurance limit", quantity(limit["median"], "MPa", us), remark=remark, facts=facts, grids=grids
    )


_LIVES = {
    450: (34, 54, 60, 76), 400: (53, 94, 207, 227), 375: (68, 234, 396, 500, 600, 709), 350: (170, 187, 220, 289, 309),
    325: (675, 751), 300: (895,),
}  # fmt: skip
"""In thousands, by amplitude."""
_RUNOUTS = {350: 1, 325: 8, 300: 9}
_EXAMPLES = (
    Example(
        "specimens",
        "Forty specimens, with run-outs",
        {
            "tests": [{"amplitude": level, "cycles": 1000 * life} for level, lives in _LIVES.items() for life in lives]
            + [
                {"amplitude": level, "cycles": 10**7, "runout": True}
                for level, count in _RUNOUTS.items()
                for _ in range(count)
            ]
        },
        "pyLife's test data (Bosch, Apache-2.0)",
    ),
    Example(
        "staircase",
        "A staircase of twelve tests",
        {
            "method": "staircase",
            "tests": [
                {"amplitude": abs(level)} | ({"runout": True} if level > 0 else {})
                for level in (260, 280, -300, 280, -300, 280, -300, -280, 260, -280, 260, 280)  # a failure is negative
            ],
        },
        "Ekaputra and others, Open Engineering 10 (2020), at second hand",
    ),
)

KIND = Kind(
    name="sn-fit",
    title="S-N fit",
    summary="An S-N line, an endurance limit and their scatter, from your own specimens.",
    schema=FitSchema(),
    reply=r.reply(
        "FitResult",
        Result,
        method=r.one_of(METHODS),
        mode=r.one_of(MODES),
        survival_percent=r.number(),
        confidence_percent=r.number(),
        line=r.nested(Line, "Null, like the next two, where the tests cannot give it.", null=True),
        limit=r.nested(Limit, null=True),
        knee_cycles=r.number(null=True),
        tests=r.many(Test),
    ),
    work=lambda sheet, case, data: fit(sheet, case).result,
    headline=Headline(("limit.median",), "Median endurance limit", "MPa"),
    sum_up=_summary,
    examples=_EXAMPLES,
    diagrams=(Diagram("fit", "Fatigue tests, with their S-N line and its bands.", FitSchema(), diagram),),
)
