"""The case: one description of a part, for every kind and method."""

from typing import Any

from marshmallow import ValidationError, validates_schema

from service.calculations.methods import METHODS
from service.calculations.methods.konovodov import PSI_RULES
from service.calculations.part import notch, section
from service.calculations.part.factors import SURFACE_FINISHES
from service.calculations.part.material import FAMILIES, STEEL_GROUPS
from service.mechanics.cycles import MODES
from service.mechanics.factors import SIZE_MODELS
from service.values import units
from service.values.documents import Document
from service.values.fields import (
    MAX_ID,
    Choice,
    Either,
    Field,
    Flag,
    Integer,
    Load,
    Nested,
    Number,
    Quantity,
    Schema,
    Text,
)

LIFE_LINES = ("nominal", "local")
MEAN_STRESS_RULES = ("method", "smith_dolan", "morrow", "smith_watson_topper", "walker")
LARGEST_STRESS = 1e5
LARGEST_LOAD = 1e12
LARGEST_LENGTH = 1e4
_UNIT_ADVICE = "Is the unit right?"


def strength(title: str, about: str = "", most: float = 5000, **kwargs: Any) -> Quantity:
    return Quantity(units.STRESS, 1, most, title, about, "No metal is outside that. " + _UNIT_ADVICE, **kwargs)


def stress(title: str, about: str = "", signed: bool = True, **kwargs: Any) -> Quantity:
    return Load(units.STRESS, -LARGEST_STRESS * signed, LARGEST_STRESS, title, about, _UNIT_ADVICE, **kwargs)


def length(title: str, about: str = "", **kwargs: Any) -> Quantity:
    return Quantity(units.LENGTH, 0.001, LARGEST_LENGTH, title, about, _UNIT_ADVICE, **kwargs)


def _ratio(title: str, low: float = 1e-4, high: float = 10) -> Number:
    return Number(low, high, f"{title} over d", "In place of the length, as a ratio of the section's diameter.")


class ModePropertiesSchema(Schema):
    endurance_limit = strength("Endurance limit", "Of a polished specimen, fully reversed.", allow_none=True)
    yield_strength = strength("Yield strength", allow_none=True)
    fictive_strength = strength("Fictive strength", "Where the limit line meets the mean axis.", 20000, allow_none=True)


class PropertiesSchema(Schema):
    family = Choice(FAMILIES, "Family", "Steel unless stated.")
    ultimate_strength = strength("Ultimate strength")
    yield_strength = strength("Yield strength", "Without one the material is taken as brittle.", allow_none=True)
    endurance_cycles = Number(1e4, 1e12, "Cycles at the limit", "The life at which the limits hold.", allow_none=True)
    sn_slope = Number(
        1,
        200,
        "Slope k of the S-N line",
        "N ∝ S^−k, through the limit at its cycles.",
        advice="Give k, not Basquin's b = −1/k.",
        allow_none=True,
    )
    reference_diameter = length("Reference diameter", "The size up to which the strengths hold.", allow_none=True)
    steel_group = Choice(STEEL_GROUPS, "Steel group", "For DIN 743's size factor.", allow_none=True)
    axial = Nested(ModePropertiesSchema)
    bending = Nested(ModePropertiesSchema)
    torsion = Nested(ModePropertiesSchema)


class CaseMaterialSchema(PropertiesSchema):
    id = Text(300, "Material", "A stored material. Properties beside it override the stored ones.")
    revision = Integer(1, MAX_ID, "Revision", "The current one unless stated.")
    condition_assumed = Flag("Condition is assumed", "Whether the part's condition is unknown, whatever `id` says.")

    @validates_schema
    def _revision_needs_id(self, data: Document, **kwargs: Any) -> None:
        if "revision" in data and "id" not in data:
            raise ValidationError("A revision needs the id of a stored material.", "id")


def cycle_fields(dimension: units.Dimension) -> dict[str, Any]:
    most = LARGEST_STRESS if dimension is units.STRESS else LARGEST_LOAD
    signed = {"mean": "Mean", "max": "Maximum", "min": "Minimum"}
    never_negative = "It is never negative. " + _UNIT_ADVICE
    return {
        **{term: Load(dimension, -most, most, title, advice=_UNIT_ADVICE) for term, title in signed.items()},
        "amplitude": Load(dimension, 0, most, "Amplitude", "Half the range.", never_negative),
        "range": Load(dimension, 0, 2 * most, "Range", "Maximum less minimum.", never_negative),
        "ratio": Number(-1e6, 1e6, "Ratio R", "Minimum over maximum."),
        "slope": Number(-1e9, 1e9, "Slope η", "Maximum over mean."),
    }


def schema_of(name: str, fields: dict[str, Any]) -> type[Schema]:
    return type(f"{name}Schema", (Schema,), fields)


StressCycleSchema = schema_of("StressCycle", cycle_fields(units.STRESS))
MomentCycleSchema = schema_of("MomentCycle", cycle_fields(units.MOMENT))
StressesSchema = schema_of("Stresses", {mode: Nested(StressCycleSchema) for mode in MODES})


class LoadsSchema(Schema):
    axial = Nested(schema_of("ForceCycle", cycle_fields(units.FORCE)))
    bending = Nested(MomentCycleSchema)
    torsion = Nested(MomentCycleSchema)


class SectionSchema(Schema):
    shape = Choice(section.SHAPES, "Shape", required=True)
    diameter = length("Diameter d", "At the root of a notch.")
    inner_diameter = length("Inner diameter")
    inner_diameter_ratio = _ratio("Inner diameter", high=0.9999)
    width = length("Width b")
    height = length("Height h", "In the plane of bending.")


class NotchSchema(Schema):
    shape = Choice(notch.SHAPES, "Notch", required=True)
    outer_diameter = length("Outer diameter D")
    outer_diameter_ratio = _ratio("Outer diameter", low=1.0001)
    radius = length("Radius r")
    radius_ratio = _ratio("Radius")
    hole_diameter = length("Hole diameter")
    hole_diameter_ratio = _ratio("Hole diameter", high=0.9999)
    width = length("Groove width m")
    width_ratio = _ratio("Groove width")
    keys = Integer(1, 2, "Number of keys", "One unless stated.")


def _per_mode(name: str, low: float, high: float, title: str, about: str = "", advice: str = "") -> Either:
    """One number, or one for each mode."""
    modes = {mode: Number(low, high, f"{title}, {mode}", advice=advice) for mode in MODES}
    return Either(Number(low, high, title, about, advice=advice), schema_of(f"{name}ByMode", modes))


_MULTIPLIES = "It multiplies the endurance limit."
_DIVIDES = "It divides the endurance limit."


class FactorsSchema(Schema):
    surface = Number(0.01, 1, "Surface factor", advice=_MULTIPLIES)
    reliability = Number(0.01, 1, "Reliability factor", advice=f"{_MULTIPLIES} For a percentage, use survival_percent.")
    temperature = Number(0.01, 1, "Temperature factor", advice=_MULTIPLIES)
    hot_strength = Number(
        0.01, 1, "Hot strength factor", "The static strengths at the temperature, over those when cool."
    )
    miscellaneous = Number(0.01, 3, "Miscellaneous factor", advice=_MULTIPLIES)
    surface_hardening = Number(1, 2.5, "Surface hardening KV", "For din743. 1 unless stated.")
    size = _per_mode("Size", 0.01, 1, "Size factor", "One number holds for bending and torsion.", _MULTIPLIES)
    stress_concentration = _per_mode("Concentration", 1, 50, "Stress concentration Kt")
    notch_sensitivity = _per_mode("Sensitivity", 0, 1, "Notch sensitivity q")
    notch = _per_mode("NotchFactor", 1, 50, "Notch factor Kf", advice=_DIVIDES)
    reduction = _per_mode("Reduction", 1, 100, "Whole reduction K", "Takes the place of every other factor.", _DIVIDES)


class PsiField(Number):
    """A number, or the name of a rule."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, str) and value.isalpha():
            return Choice(PSI_RULES).deserialize(value)
        return super()._deserialize(value, attr, data)


def _psi(title: str) -> Field:
    return PsiField(0, 1, title, f"For konovodov: a number, or one of {', '.join(PSI_RULES)}.")


class OptionsSchema(Schema):
    combination = Choice(
        dict.fromkeys(one for method in METHODS.values() for one in method.combinations), "Combination"
    )
    psi = Either(_psi("Mean sensitivity ψ"), schema_of("PsiByMode", {mode: _psi(f"ψ, {mode}") for mode in MODES}))
    size_model = Choice(SIZE_MODELS, "Size model")
    notch_on_mean = Flag("Notch factor on the mean too", "Shigley's convention: Kf on means and in the yield check.")
    estimate_limits = Flag("Estimate the limits", "Set stored endurance limits and fictive strengths aside.")
    overload_case = Integer(1, 2, "Overload case", "For din743: 1 holds the mean constant; 2, the default, the ratio.")
    hard_surface_layer = Flag("Hard surface layer", "For din743: case-hardened, nitrided or the like.")
    low_cycle_fraction = Number(0.1, 1, "Low-cycle fraction f", "Strength at 1000 cycles, over the ultimate strength.")
    life_line = Choice(LIFE_LINES, "S-N line", "local puts Kf at 1000 cycles too, and takes torsion by von Mises.")
    mean_stress = Choice(
        MEAN_STRESS_RULES,
        "Mean stress rule",
        "Any but method replaces the method's own. smith_dolan is for brittle metals.",
    )
    both_fibres = Flag(
        "Check both fibres", "In the opposite one a bending stress has the other sign. The worse counts."
    )
    lower_for_size = Flag("Lower the strengths for size", "False says that the stored ones hold at this part's size.")
    lower_to_minimum = Flag("Lower typical strengths", "To 0.85 of them. False says that the part reaches them.")
    lower_in_proportion = Flag(
        "Lower the rest in proportion", "Whether stored strengths follow one that the case lowers."
    )
    credit_other_axes = Flag(
        "Credit other axes", "For principal stresses: whether tension may raise the fatigue factor."
    )


_PEAK = "For the check against yield: the largest that can ever occur, without its sign."


class CaseSchema(Schema):
    method = Choice(METHODS, "Method", "goodman unless stated.")
    material = Either(Text(300, "Material", "A name, or properties, or both."), CaseMaterialSchema)
    section = Nested(SectionSchema)
    notch = Nested(NotchSchema)
    stresses = Nested(StressesSchema)
    loads = Nested(LoadsSchema)  # type: ignore[assignment]  # marshmallow keeps fields apart from methods
    rotating = Flag("Rotating", "True for a shaft that turns under a bending moment fixed in space.")
    surface_finish = Choice(SURFACE_FINISHES, "Surface finish")
    survival_percent = Quantity(units.PERCENT, 50, 99.9999, "Survival", advice="Give 99 for 99 %, not 0.99.")
    temperature = Quantity(units.TEMPERATURE, -273.15, 2000, "Temperature")
    roughness = Quantity(units.ROUGHNESS, 0.01, 400, "Roughness Rz", "For din743.")
    heat_treatment_diameter = length(
        "Heat-treated diameter", "That of the bar or blank when it was heat-treated. din743 needs it."
    )
    heat_treatment_diameter_ratio = _ratio("Heat-treated diameter", low=0.01)
    peak_stresses = Nested(
        schema_of("PeakStresses", {mode: stress(f"Peak {mode}", _PEAK, signed=False) for mode in MODES})
    )
    peak_loads = Nested(
        schema_of(
            "PeakLoads",
            {
                mode: Quantity(units.FORCE if mode == "axial" else units.MOMENT, 0, LARGEST_LOAD, f"Peak {mode}", _PEAK)
                for mode in MODES
            },
        )
    )
    factors = Nested(FactorsSchema)
    options = Nested(OptionsSchema)
    required_safety_factor = Number(1, 1000, "Required safety factor", "1 unless stated, or 1.2 for din743.")


class CheckSchema(CaseSchema):
    """For what can be asked of a finite life too."""

    cycles = Number(
        1e3, 1e15, "Life needed", "In cycles. Unlimited unless stated.", advice="Below 1000 the S-N line does not hold."
    )
