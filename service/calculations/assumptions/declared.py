"""Every assumption, and its other reading. docs/verdict.md says when each is made."""

from collections.abc import Callable
from dataclasses import dataclass

from service.calculations.assumptions import details, readings
from service.calculations.assumptions.readings import Change, Reading, stating, supposing
from service.calculations.sheet import Assumed
from service.mechanics.arrays import ZERO


@dataclass(frozen=True, kw_only=True, eq=False)
class Assumption:
    code: Assumed
    field: str
    """What the user gives to settle it."""
    assumed: str
    otherwise: str
    change: Change | str
    """What makes the other reading, or why none can be calculated."""
    in_words: Callable[[Reading], details.Wording] | None = None
    """What reads otherwise for one case."""
    may_help: bool = False
    """Whether the other reading can be the kinder. Facts together are then tried with it and without."""
    warning: str | None = None
    """The code of a warning that says the same."""


FACTS = (
    Assumption(
        code="surface",
        field="surface_finish",
        assumed="The surface is polished.",
        otherwise="It is hot-rolled.",
        change=readings.rough,
        warning="surface_assumed",
    ),
    Assumption(
        code="size",
        field="section",
        assumed="The part is small, with no size effect.",
        otherwise="It has the size factor of 100 mm.",
        change=readings.large,
        warning="size_assumed",
    ),
    Assumption(
        code="rotating",
        field="rotating",
        assumed="The part stands still.",
        otherwise="It turns.",
        change=stating("rotating", True),
        warning="rotating_not_stated",
    ),
    Assumption(
        code="fibre",
        field="options.both_fibres",
        assumed="The bending stress is that of the worse fibre.",
        otherwise="The opposite fibre counts, where it has the other sign.",
        change=stating("options.both_fibres", True),
    ),
    Assumption(
        code="family",
        field="material.family",
        assumed="The material is steel.",
        otherwise="It is another metal.",
        change="A rule for steel was used, which does not hold for other metals.",
    ),
    Assumption(
        code="condition",
        field="material",
        assumed="The material is in the stored, strengthened condition, though its name does not say so.",
        otherwise="It is in the grade's weakest stored condition, or else has half the strengths.",
        change=supposing("weakest_condition"),
        in_words=details.weakest,
        may_help=True,
    ),
    Assumption(
        code="stock_size",
        field="options.lower_for_size",
        assumed="The strengths of a thin bar hold in this part.",
        otherwise="They fall with its size, or to those at 100 mm if no size is given.",
        change=stating("options.lower_for_size", True),
        in_words=details.stock,
        warning="thicker_than_reference",
    ),
    Assumption(
        code="stale_strength",
        field="options.lower_in_proportion",
        assumed="The other stored strengths hold, though one was lowered.",
        otherwise="They fall in proportion.",
        change=stating("options.lower_in_proportion", True),
        warning="limits_unchanged",
    ),
    Assumption(
        code="hot_strength",
        field="factors.hot_strength",
        assumed="The static strengths are those of a cool part.",
        otherwise="They fall with the temperature.",
        change=readings.hot,
        in_words=details.hot,
    ),
    Assumption(
        code="unit",
        field="history_unit",
        assumed="The stresses are in MPa, though no unit is named.",
        otherwise="They are in ksi.",
        change=readings.in_ksi,
    ),
    Assumption(
        code="yield_strength",
        field="material.yield_strength",
        assumed="The material is brittle, as it has no yield strength.",
        otherwise="It is ductile, and yields as early as any of its family in the catalog.",
        change=supposing("ductile"),
        in_words=details.ductile,
        may_help=True,
        warning="brittle",
    ),
    Assumption(
        code="unnotched_mode",
        field="factors.notch",
        assumed="The notch does not raise a stress that has no factor of its own.",
        otherwise="That stress has the largest factor that was given.",
        change=readings.notched_throughout,
        may_help=True,
        warning="mode_without_notch",
    ),
    Assumption(
        code="net_factor",
        field="factors.notch",
        assumed="The given factor is for the gross section, though it is less than the hole's loss of section.",
        otherwise="It is for the net section.",
        change=supposing("factor_on_net"),
        in_words=details.net_factor,
    ),
    Assumption(
        code="mode",
        field="mode",
        assumed="The stresses are from bending.",
        otherwise="They are axial.",
        change=lambda reading: reading.stating("mode", readings.other_mode(reading)),
        in_words=details.mode,
        may_help=True,
    ),
    Assumption(
        code="phase",
        field="in_phase",
        assumed="The components peak together, with the signs as given.",
        otherwise="They have the worst signs.",
        change=stating("in_phase", False),
    ),
    Assumption(
        code="hard_layer",
        field="options.hard_surface_layer",
        assumed="The shaft has no hard surface layer.",
        otherwise="It has one, which gives no support against yield.",
        change=stating("options.hard_surface_layer", True),
        may_help=True,
    ),
    Assumption(
        code="overload_case",
        field="options.overload_case",
        assumed="A compressive mean grows with the amplitude, and so helps more.",
        otherwise="It stays as it is: overload case 1.",
        change=stating("options.overload_case", 1),
        may_help=True,
    ),
    Assumption(
        code="block_swing",
        field="block_swing",
        assumed="Going from one block to the next does no damage.",
        otherwise="Each run has one more cycle, from the lowest stress to the highest.",
        change=stating("block_swing", True),
    ),
    Assumption(
        code="block_mean",
        field="block_ratio",
        assumed="A block that gives only an amplitude or a range has no mean.",
        otherwise="It rises from zero: R = 0.",
        change=stating("block_ratio", ZERO),
    ),
    Assumption(
        code="duty",
        field="duty",
        assumed="The loads are steady.",
        otherwise="The shaft runs both ways.",
        change=stating("duty", "reversing"),
        warning="duty_assumed",
    ),
    Assumption(
        code="rotation",
        field="rotation",
        assumed="The shaft turns clockwise, seen from its left end.",
        otherwise="It turns the other way.",
        change=stating("rotation", "counterclockwise"),
        may_help=True,
        warning="rotation_assumed",
    ),
    Assumption(
        code="mate_angle",
        field="elements",
        assumed="Each mate is above the shaft.",
        otherwise="It is wherever it does most harm.",
        change=supposing("worst_mates"),
    ),
    Assumption(
        code="transverse_shear",
        field="options.transverse_shear",
        assumed="Transverse shear does no harm, though at some section it exceeds bending.",
        otherwise="It is checked there, together with the torque.",
        change=stating("options.transverse_shear", True),
        warning="transverse_shear",
    ),
    Assumption(
        code="bar_size",
        field="options.from_one_bar",
        assumed="Each section has the strengths of stock of its own size.",
        otherwise="All are cut from one bar, as thick as the shaft's largest diameter.",
        change=stating("options.from_one_bar", True),
    ),
    Assumption(
        code="notch_length",
        field="notches",
        assumed="A keyseat or a press fit with no length has the loads at its middle.",
        otherwise="It is 1.5 diameters long, and has the worst loads along that.",
        change=supposing("long_notches"),
    ),
    Assumption(
        code="shared_notch_factor",
        field="factors.notch",
        assumed="The notch factor that is given for the whole shaft holds at every notch.",
        otherwise="Each notch has the factor of its own shape. Give a factor in the row that it is for.",
        change=supposing("own_fits"),
        may_help=True,
    ),
    Assumption(
        code="stability",
        field="options.stability_checked",
        assumed="The shaft neither whirls, bows nor buckles.",
        otherwise="It does, as a warning says it may.",
        change="None of that is checked. If you have done so elsewhere, say so.",
    ),
    Assumption(
        code="unchecked_section",
        field="segments",
        assumed="A section that could not be checked holds.",
        otherwise="It may fail.",
        change="A warning says what each needs.",
    ),
    Assumption(
        code="wrought",
        field="casting",
        assumed="The metal is wrought.",
        otherwise="It is cast, and so suffers more from a mean stress.",
        change=stating("casting", True),
    ),
    Assumption(
        code="unchecked_yield",
        field="material",
        assumed="The part does not yield, though with its mean stress it goes past the reversed limit.",
        otherwise="It may yield.",
        change="Yield is checked only with a material.",
        warning="yield_not_checked",
    ),
    Assumption(
        code="unused_demand",
        field="peak_stresses",
        assumed="What the case demands, and this calculation cannot use, does not matter.",
        otherwise="It does.",
        change="Allow for it in the stresses, and leave the field out.",
        in_words=details.demand,
    ),
)
"""What the case leaves unsaid. Judged against the required factor, each alone and all together."""

SCATTER = (
    Assumption(
        code="survival",
        field="survival_percent",
        assumed="It is enough that half of the parts survive.",
        otherwise="99 % must survive.",
        change=readings.reliable,
    ),
    Assumption(
        code="typical_strength",
        field="options.lower_to_minimum",
        assumed="The material reaches its typical strengths.",
        otherwise="It has 0.85 of them.",
        change=stating("options.lower_to_minimum", True),
    ),
    Assumption(
        code="notch_on_mean",
        field="options.notch_on_mean",
        assumed="The notch raises only the amplitude.",
        otherwise="It raises the mean too, as it stays elastic. Fatigue alone is judged.",
        change=readings.notched_mean,
    ),
    Assumption(
        code="notch_past_yield",
        field="options.notch_on_mean",
        assumed="Yield at the notch relieves its mean stress.",
        otherwise="Too little is relieved: the notch raises the mean too. Fatigue alone is judged.",
        change=readings.notched_mean,
    ),
    Assumption(
        code="life_line",
        field="options.life_line",
        assumed="The S-N line starts from the strength of a plain specimen.",
        otherwise="The notch acts at 1000 cycles too, and torsion goes by von Mises.",
        change=stating("options.life_line", "local"),
    ),
    Assumption(
        code="other_axes",
        field="options.credit_other_axes",
        assumed="Tension on another axis raises the fatigue factor.",
        otherwise="It earns no credit.",
        change=stating("options.credit_other_axes", False),
    ),
    Assumption(
        code="brittle_mean",
        field="options.mean_stress",
        assumed="A brittle material bears a tensile mean as the method says.",
        otherwise="It follows Smith and Dolan's curve.",
        change=stating("options.mean_stress", "smith_dolan"),
    ),
    Assumption(
        code="hot_fatigue",
        field="factors.temperature",
        assumed="The endurance limit falls with heat only as the tensile strength does.",
        otherwise="It falls from 100 °C on, as FKM has it.",
        change=readings.hot_by_fkm,
    ),
    Assumption(
        code="rule",
        field="rule",
        assumed="Cycles below the endurance limit do no damage.",
        otherwise="They do, by Haibach's rule.",
        change=stating("rule", "haibach"),
        warning="small_cycles_ignored",
    ),
)
"""Scatter and convention. The required factor is meant to cover these, so each is judged alone, against 1."""

DECLARED: dict[str, Assumption] = {one.code: one for one in (*FACTS, *SCATTER)}
