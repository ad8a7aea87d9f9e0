"""The shape of a shaft's result."""

from service.calculations.check import GOVERNING, Figures
from service.calculations.kind import Result
from service.calculations.kinds.shaft.analysis import MOTIONS
from service.calculations.kinds.shaft.places import PLAIN
from service.calculations.kinds.shaft.schemas import ELEMENT_TYPES, NOTCH_SHAPES
from service.values import replies as r


def _numbers(*names: str) -> dict[str, r.AnyField]:
    return {name: r.number() for name in names}


Point = r.reply(
    "ShaftPoint",
    position=r.number(),
    name=r.text(null=True),
    deflection=r.number("The resultant, in mm."),
    slope=r.number("The resultant tilt of the section, in degrees."),
    **_numbers("deflection_y", "deflection_z", "slope_y", "slope_z"),
)
Bearing = r.reply(
    "ShaftBearingResult",
    Point,
    radial_force=r.number("Like every force, it is the one on the shaft."),
    **_numbers("force_x", "force_y", "force_z"),
    moment=r.number("A clamp's.", optional=True),
    moment_y=r.number(optional=True),
    moment_z=r.number(optional=True),
    torque=r.number("A clamp's, positive into the shaft.", optional=True),
)
Element = r.reply(
    "ShaftElementResult",
    Point,
    type=r.one_of(ELEMENT_TYPES),
    torque=r.number("Positive into the shaft."),
    power=r.number("Null with no speed.", null=True),
    transverse_force=r.number("With its weight, as are its components."),
    **_numbers("tangential_force", "separating_force", "force_x", "force_y", "force_z"),
)
InternalLoads = r.reply(
    "ShaftInternalLoads",
    torque=r.number("About +x, on the face that looks right."),
    axial_force=r.number("Tension is positive."),
    bending_moment_xy=r.number("EI y″."),
    bending_moment_xz=r.number("EI z″."),
    **_numbers("bending_moment", "shear_force", "shear_force_y", "shear_force_z"),
)
Station = r.reply(
    "ShaftStationResult",
    Point,
    twist=r.number("From the left end, in degrees."),
    left=r.nested(InternalLoads),
    right=r.nested(InternalLoads),
)
Section = r.reply(
    "ShaftSection",
    position=r.number(),
    start=r.number("From here to `end`, each load is taken at its worst."),
    end=r.number(),
    name=r.text(null=True),
    shape=r.one_of((*NOTCH_SHAPES, PLAIN)),
    row=r.text("The path of its notch, or else of its segment."),
    safety_factor=r.number("Null if it has no load, or if there is a `reason`.", null=True),
    fatigue_safety_factor=r.number(null=True),
    yield_safety_factor=r.number(null=True),
    governing=r.one_of(GOVERNING, null=True),
    passes=r.flag("Null if it was not checked.", null=True),
    reason=r.text("Why it was not checked.", null=True),
    transverse_shear_stress=r.number(),
    case=r.mapping(about="Its request for `safety-factor`."),
)
Limit = r.reply(
    "ShaftLimit",
    row=r.text("The path of the bearing or element."),
    quantity=r.one_of(MOTIONS),
    value=r.number("Under the nominal load, in the worse of the duty's two states."),
    limit=r.number(),
    passes=r.flag(),
)
ShaftResult = r.reply(
    "ShaftResult",
    Figures,
    Result,
    method=r.text(),
    passes=r.flag("Whether every section that was checked reaches the required factor, and every limit holds."),
    governing_section=r.integer("Into `sections`. The steps end with its check. Null if there is no load.", null=True),
    critical_speed=r.number("The first, in rpm. Null if no mass can move.", null=True),
    mass=r.number("Of the shaft alone, in kg."),
    twist=r.number("The largest between any two points, in degrees."),
    **_numbers("length", "largest_bending_moment", "largest_deflection"),
    bearings=r.many(Bearing, "These, `elements` and `stations` are for the nominal load, running forward."),
    elements=r.many(Element),
    stations=r.many(Station),
    sections=r.many(Section, "The given notches, the other shoulders, then each plain stretch at its largest moment."),
    limits=r.many(Limit),
)
