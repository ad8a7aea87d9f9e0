"""A general state of stress: six components by Kolenda or by their invariants, or Silovsky's principal stresses."""

from service.calculations.batch import Checker
from service.calculations.case import Case
from service.calculations.check import Figures, Rating
from service.calculations.kind import Example, Kind, Result
from service.calculations.kinds.multiaxial.components import ComponentsSchema
from service.calculations.kinds.multiaxial.invariant import criterion
from service.calculations.kinds.multiaxial.kolenda import kolenda
from service.calculations.kinds.multiaxial.principal import principal
from service.calculations.part.loading import refuse_loading
from service.calculations.part.part import Materials
from service.calculations.part.slips import doubt_slight_load
from service.calculations.schemas import cycle_fields, schema_of, strength, stress
from service.calculations.sheet import Sheet
from service.calculations.summary import Headline, Summary, of_check
from service.mechanics.multiaxial import COMPONENTS
from service.values import replies as r
from service.values import units
from service.values.documents import Document
from service.values.fields import Choice, Flag, Items, Nested, Number, Quantity
from service.values.notation import number, quantity
from service.values.shapes import Snapshot

_METHODS = {"kolenda": kolenda, "silovsky": principal, criterion.NAME: criterion.invariant}
_TAKEN_BY = {
    "amplitudes": ("kolenda", criterion.NAME),
    "principal": ("silovsky",),
    **dict.fromkeys(("means", "phases", "mean_sensitivity", "pulsating_limit"), (criterion.NAME,)),
}

PrincipalSchema = schema_of(
    "Principal",
    {
        **cycle_fields(units.STRESS),
        "notch_factor": Number(1, 50, "Notch factor Kf", "For this stress's own Kr. The part's, unless stated."),
        "opposite_phase": Flag("Opposite in phase", "At its minimum when the others are at their maximum."),
    },
)


def _phase(name: str) -> Quantity:
    return Quantity(units.ANGLE, -360, 360, f"Phase {name}", "For invariant: the lag φ in m + a sin(ωt − φ).")


class MultiaxialSchema(ComponentsSchema):
    method = Choice(_METHODS, "Method", "kolenda unless stated.")
    amplitudes = Nested(
        schema_of(
            "Amplitudes", {name: stress(f"Amplitude {name}", "Negative if opposite in phase.") for name in COMPONENTS}
        )
    )
    means = Nested(schema_of("Means", {name: stress(f"Mean {name}", "For invariant.") for name in COMPONENTS}))
    phases = Nested(schema_of("Phases", {name: _phase(name) for name in COMPONENTS}))
    mean_sensitivity = Number(0, 1, "Mean sensitivity M", "For invariant. Estimated from the material unless stated.")
    pulsating_limit = strength("Pulsating limit", "For invariant, in place of M: a specimen's maximum stress at R = 0.")
    casting = Flag("Casting", "For invariant: a cast steel or aluminium suffers more from a mean stress.")
    in_phase = Flag("In phase", "If not, the worst signs of the components or principal stresses are taken.")
    principal = Items(Nested(PrincipalSchema), 1, 3)
    gradient = Flag("Stress gradient", "True takes the bending limit and the size factor, not the axial limit.")


def _refuse_foreign(sheet: Sheet, case: Case, method: str) -> None:
    for field, methods in _TAKEN_BY.items():
        sheet.refuse(
            field, f"This is for the method {' or '.join(methods)}.", case.has(field) and method not in methods
        )
    refuse_loading(sheet, case, "amplitudes or principal stresses")


def _rate_nodes(sheet: Sheet, case: Case, data: Snapshot, by_row: Materials | None = None) -> Rating:
    message = f"A batch is checked by the method {criterion.NAME}, which does not depend on the axes."
    sheet.refuse("method", message, case.get("method", criterion.NAME) != criterion.NAME)
    _refuse_foreign(sheet, case, criterion.NAME)
    return criterion.rate(sheet, case, data, by_row)


NODES = Checker("multiaxial", MultiaxialSchema(), _rate_nodes, chunk=1 << 17)  # its costly part makes its own blocks


def multiaxial(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    method = case.get("method", "kolenda")
    _refuse_foreign(sheet, case, method)
    result = _METHODS[method](sheet, case, data)
    doubt_slight_load(sheet, case, result["safety_factor"])
    return {"method": method, **result}


def _summary(result: Document, us: bool) -> Summary:
    summary = of_check(result, us)
    if any(warning["code"] == "yield_not_checked" for warning in result["warnings"]):
        summary.facts[-1] = ("Against yield", "not checked")
    if "equivalent_amplitude" in result:
        summary.facts += [
            (f"Equivalent {name}", quantity(result[f"equivalent_{name}"], "MPa", us)) for name in ("amplitude", "mean")
        ]
        return summary
    summary.facts += [
        ("Margin", number(result["margin"], 3)),
        ("Relative margin", number(result["relative_margin"], 3)),
    ]
    return summary


_EXAMPLES = (
    Example(
        "multiaxial",
        "An anisotropic plate, stressed at 30°",
        {"amplitudes": {"x": 80, "y": 30, "xy": 40}, "limits": {"x": 200, "y": 150, "xy": 100}, "angle": 30},
    ),
    Example(
        "invariant",
        "A hot spot with means and phases",
        {
            "method": criterion.NAME,
            "material": "42CrMo4, quenched and tempered",
            "surface_finish": "machined",
            "means": {"x": 100, "y": 50, "xy": 30},
            "amplitudes": {"x": 120, "y": 40, "xy": 60},
            "phases": {"y": 30, "xy": 90},
        },
    ),
)

KIND = Kind(
    name="multiaxial",
    title="Multiaxial",
    summary="The safety factor and margins under a general state of stress.",
    schema=MultiaxialSchema(),
    reply=r.reply(
        "MultiaxialResult",
        Figures,
        Result,
        method=r.text(),
        margin=r.number("f − 1, with f the fatigue factor.", null=True),
        stress_margin=r.number("In MPa, where there is one component.", null=True),
        relative_margin=r.number("1 − 1/f."),
        quadratic_margin=r.number("f² − 1.", null=True),
        relative_quadratic_margin=r.number("1 − 1/f²."),
        rotated_limits=r.mapping(about="Kolenda's eq. 29, for information.", null=True),
        equivalent_amplitude=r.number("For invariant, in MPa.", optional=True),
        equivalent_mean=r.number("For invariant, in MPa.", optional=True),
        mean_sensitivity=r.number("For invariant: M. Null if no mean counts.", null=True, optional=True),
    ),
    work=multiaxial,
    headline=Headline(("safety_factor",), "Safety factor"),
    sum_up=_summary,
    examples=_EXAMPLES,
)
