"""A general state of stress: Kolenda's six components, or Silovsky's principal stresses."""

from service.calculations.case import Case
from service.calculations.check import Figures
from service.calculations.kind import Example, Kind, Result
from service.calculations.kinds.multiaxial.components import ComponentsSchema
from service.calculations.kinds.multiaxial.kolenda import kolenda
from service.calculations.kinds.multiaxial.principal import principal
from service.calculations.part.loading import refuse_loading
from service.calculations.part.slips import doubt_slight_load
from service.calculations.schemas import cycle_fields, schema_of, stress
from service.calculations.sheet import Sheet
from service.calculations.summary import Headline, Summary, of_check
from service.mechanics.multiaxial import COMPONENTS
from service.values import replies as r
from service.values import units
from service.values.documents import Document
from service.values.fields import Choice, Flag, Items, Nested, Number
from service.values.notation import number
from service.values.shapes import Snapshot

_METHODS = {"kolenda": kolenda, "silovsky": principal}

PrincipalSchema = schema_of(
    "Principal",
    {
        **cycle_fields(units.STRESS),
        "notch_factor": Number(1, 50, "Notch factor Kf", "For this stress's own Kr. The part's, unless stated."),
        "opposite_phase": Flag("Opposite in phase", "At its minimum when the others are at their maximum."),
    },
)


class MultiaxialSchema(ComponentsSchema):
    method = Choice(_METHODS, "Method", "kolenda unless stated.")
    amplitudes = Nested(
        schema_of(
            "Amplitudes", {name: stress(f"Amplitude {name}", "Negative if opposite in phase.") for name in COMPONENTS}
        )
    )
    in_phase = Flag("In phase", "False takes the worst signs of the components or principal stresses.")
    principal = Items(Nested(PrincipalSchema), 1, 3)
    gradient = Flag("Stress gradient", "True takes the bending limit and the size factor, not the axial limit.")


def multiaxial(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    method = case.get("method", "kolenda")
    foreign, other = ("principal", "silovsky") if method == "kolenda" else ("amplitudes", "kolenda")
    sheet.refuse(foreign, f"These are for the method {other}.", case.has(foreign))
    refuse_loading(sheet, case, "amplitudes or principal stresses")
    result = _METHODS[method](sheet, case, data)
    doubt_slight_load(sheet, case, result["safety_factor"])
    return {"method": method, **result}


def _summary(result: Document, us: bool) -> Summary:
    summary = of_check(result, us)
    if any(warning["code"] == "yield_not_checked" for warning in result["warnings"]):
        summary.facts[-1] = ("Against yield", "not checked")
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
    ),
    work=multiaxial,
    headline=Headline(("safety_factor",), "Safety factor"),
    sum_up=_summary,
    examples=_EXAMPLES,
)
