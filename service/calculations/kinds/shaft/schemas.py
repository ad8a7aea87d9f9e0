"""A shaft, as a request describes it."""

from typing import NamedTuple

from service.calculations.part import notch
from service.calculations.part.factors import SURFACE_FINISHES
from service.calculations.schemas import (
    LARGEST_LOAD,
    CaseMaterialSchema,
    CheckSchema,
    FactorsSchema,
    OptionsSchema,
    length,
    schema_of,
)
from service.values import units
from service.values.documents import only
from service.values.fields import Choice, Either, Flag, Integer, Items, Load, Nested, Number, Quantity, Schema, Text

MOST_ROWS = {"segments": 60, "bearings": 20, "elements": 40, "notches": 60, "stations": 100}
ROW_NAMES = {
    "segments": "Segment",
    "bearings": "Bearing",
    "elements": "Element",
    "notches": "Notch",
    "stations": "Station",
}
DUTIES = ("steady", "pulsating", "reversing")
SENSES = {"clockwise": 1, "counterclockwise": -1}
SIDES = {"right": 1, "left": -1}
GRAVITIES = ("-y", "-x", "+x", "none")

SHARED = (
    "method", "material", "surface_finish", "survival_percent", "temperature", "roughness", "heat_treatment_diameter",
    "heat_treatment_diameter_ratio", "factors", "options", "required_safety_factor", "cycles",
)  # fmt: skip
"""What a shaft hands on to the check of each section."""
ELASTIC = ("elastic_modulus", "shear_modulus", "density")
OWN_OPTIONS = ("shear_deformation", "transverse_shear", "from_one_bar", "stability_checked")


class Takes(NamedTuple):
    """The fields of a type of element, or of a shape of notch."""

    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


_DRIVE = ("power", "torque")
_GEAR = (*_DRIVE, "mate_angle", "pressure_angle")
_WORM = Takes(("pitch_diameter", "lead_angle", "friction", "hand"), _GEAR)
ELEMENT_TYPES = {
    "gear": Takes(("pitch_diameter",), (*_GEAR, "helix_angle", "hand", "internal")),
    "bevel_gear": Takes(("pitch_diameter", "cone_angle", "apex"), (*_GEAR, "helix_angle", "hand")),
    "worm": _WORM,
    "worm_wheel": _WORM,
    "pulley": Takes(("pitch_diameter", "pull_factor"), (*_DRIVE, "mate_angle")),
    "sprocket": Takes(("pitch_diameter",), (*_DRIVE, "mate_angle", "pull_factor")),
    "coupling": Takes((), _DRIVE),
    "mass": Takes(("mass",), _DRIVE),
    "force": Takes((), ("force_x", "force_y", "force_z", "moment_y", "moment_z", "length", "constant")),
}
OF_EVERY_ELEMENT = ("type", "position", "name", "mass", "slope_limit", "deflection_limit")
GEARS = ("gear", "bevel_gear", "worm", "worm_wheel")
DRIVES = (*GEARS, "pulley", "sprocket", "coupling")

NOTCH_SHAPES = {
    "keyseat": Takes((), ("length", "keys")),
    "groove": Takes(("root_diameter", "radius")),
    "ring_groove": Takes(("root_diameter", "radius", "width")),
    "cross_hole": Takes(("hole_diameter",)),
    "press_fit": Takes((), ("length",)),
    "shoulder": Takes((), ("radius",)),
}
OF_A_SURFACE = ("factors", "surface_finish", "roughness")
OF_EVERY_NOTCH = ("shape", "position", "name", *OF_A_SURFACE)
assert NOTCH_SHAPES.keys() <= notch.SHAPES.keys()

_FAR = 1e7


def _position(about: str = "From the left end.") -> Quantity:
    return Quantity(units.LENGTH, -_FAR, _FAR, "Position", about, required=True)


def _angle(low: float, high: float, title: str, about: str = "") -> Quantity:
    return Quantity(units.ANGLE, low, high, title, about)


def _load(dimension: units.Dimension, title: str, about: str) -> Load:
    return Load(dimension, -LARGEST_LOAD, LARGEST_LOAD, title, about)


def _name() -> Text:
    return Text(60, "Name", allow_none=True)


class _LimitedSchema(Schema):
    slope_limit = Load(units.ANGLE, 1e-6, 10, "Slope limit", "It counts in the verdict. Write 1 mrad, or degrees.")
    deflection_limit = length("Deflection limit", "It counts in the verdict.")


class ShaftSegmentSchema(Schema):
    length = length("Length", required=True)
    diameter = Quantity(units.LENGTH, 0.001, 1e4, "Diameter", advice="Is the unit right?", required=True)
    inner_diameter = Quantity(units.LENGTH, 0, 1e4, "Bore")
    fillet_radius = Quantity(units.LENGTH, 0.001, 1e4, "Fillet radius", "Where it meets a thicker segment.")
    factors = Nested(FactorsSchema)


class ShaftBearingSchema(_LimitedSchema):
    position = _position("From the left end. For a tapered bearing, of its pressure centre.")
    name = _name()
    locating = Flag("Locating", "It takes the thrust.")
    clamped = Flag("Clamped", "It takes a moment, thrust and torque too.")
    stiffness = Quantity(units.STIFFNESS, 1, 1e12, "Stiffness", "Radial. Rigid unless stated.")


_FLOW = "Positive into the shaft, negative out of it. One drive may leave it out, and takes the rest."


class ShaftElementSchema(_LimitedSchema):
    type = Choice(ELEMENT_TYPES, "Type", required=True)
    position = _position("Of its middle, from the left end.")
    name = _name()
    power = Load(units.POWER, -1e7, 1e7, "Power", _FLOW)
    torque = _load(units.MOMENT, "Torque", _FLOW)
    mass = Load(units.MASS, 0, 1e7, "Mass")
    pitch_diameter = length("Pitch diameter", "For a bevel gear, the mean one.")
    mate_angle = _angle(
        -360, 360, "Mate at", "Where the other gear or pulley is: 0 above, 90 towards +z. 0 unless stated."
    )
    pressure_angle = _angle(5, 45, "Pressure angle", "The normal one. 20 unless stated.")
    helix_angle = _angle(0, 60, "Helix angle", "Or a bevel gear's spiral angle. 0 unless stated.")
    hand = Choice(SIDES, "Hand", "Of the helix, on this gear.")
    internal = Flag("Internal teeth")
    cone_angle = _angle(1, 90, "Cone angle", "Of the pitch cone.")
    apex = Choice(SIDES, "Apex", "The side on which the pitch cone comes to a point.")
    lead_angle = _angle(0.5, 60, "Lead angle", "The worm's, also for its wheel.")
    friction = Number(0, 0.5, "Friction", "The coefficient between worm and wheel.")
    pull_factor = Number(
        1, 10, "Pull factor", "The pull over the tangential force: about 1.5 for V-belts, 2 or more for flat ones."
    )
    force_x = _load(units.FORCE, "Force x", "To the right.")
    force_y = _load(units.FORCE, "Force y", "Upwards.")
    force_z = _load(units.FORCE, "Force z", "Towards the viewer.")
    moment_y = _load(units.MOMENT, "Moment about y", "By the right-hand rule.")
    moment_z = _load(units.MOMENT, "Moment about z", "By the right-hand rule.")
    length = length("Spread over", "The length over which the transverse force is spread, about its position.")
    constant = Flag("Constant", "The duty and its factors leave it as it is.")


class ShaftNotchSchema(Schema):
    shape = Choice(NOTCH_SHAPES, "Shape", required=True)
    position = _position("Of its middle, from the left end.")
    name = _name()
    root_diameter = length("Root diameter")
    radius = length("Radius")
    width = length("Width")
    hole_diameter = length("Hole diameter")
    keys = Integer(1, 2, "Number of keys", "One unless stated.")
    length = length("Length", "Each load is taken at its worst along it.")
    surface_finish = Choice(SURFACE_FINISHES, "Surface finish")
    roughness = Quantity(units.ROUGHNESS, 0.01, 400, "Roughness Rz", "For din743.")
    factors = Nested(FactorsSchema)


class ShaftStationSchema(Schema):
    position = _position()
    name = _name()


def _modulus(title: str, about: str) -> Quantity:
    return Quantity(units.STRESS, 1e3, 1e6, title, about, "Is it in GPa?")


class ShaftMaterialSchema(CaseMaterialSchema):
    elastic_modulus = _modulus("Elastic modulus", "The stored one unless stated, or else 210,000 MPa for steel.")
    shear_modulus = _modulus("Shear modulus", "From the stored Poisson's ratio unless stated, or else from 0.3.")
    density = Quantity(units.DENSITY, 0, 1e5, "Density", "0 leaves out the shaft's own mass.")


class ShaftOptionsSchema(OptionsSchema):
    shear_deformation = Flag("Shear deformation", "True unless stated. Textbooks leave it out.")
    transverse_shear = Flag(
        "Check transverse shear", "Where it exceeds bending, as one more shear stress beside torsion."
    )
    stability_checked = Flag(
        "Stability is checked", "True says that whirling and buckling have been checked elsewhere."
    )
    from_one_bar = Flag("Cut from one bar", "Whether every section has the strengths of the shaft's largest diameter.")


def _rows(name: str, schema: type[Schema], fewest: int = 0) -> Items:
    return Items(Nested(schema), fewest, MOST_ROWS[name], required=bool(fewest))


ShaftSchema = schema_of(
    "Shaft",
    only(CheckSchema._declared_fields, *SHARED)
    | {
        "material": Either(Text(300, "Material", "A name, or properties, or both."), ShaftMaterialSchema),
        "options": Nested(ShaftOptionsSchema),
        "segments": _rows("segments", ShaftSegmentSchema, 1),
        "fillet_radius": length("Fillet radius", "Of each shoulder that has none of its own."),
        "bearings": _rows("bearings", ShaftBearingSchema, 1),
        "elements": _rows("elements", ShaftElementSchema),
        "notches": _rows("notches", ShaftNotchSchema),
        "stations": _rows("stations", ShaftStationSchema),
        "speed": Quantity(units.SPEED, 1e-6, 1e6, "Speed"),
        "rotation": Choice(SENSES, "Rotation", "Seen from the left end."),
        "duty": Choice(DUTIES, "Duty", "The loads stay on, go on and off, or the shaft runs both ways."),
        "application_factor": Number(1, 10, "Application factor", "K_A, on the working loads. 1 unless stated."),
        "peak_factor": Number(
            1, 100, "Peak factor", "A rare overload over the nominal load, for the check against yield."
        ),
        "rotating": Flag("Rotating", "True unless stated. False for an axle."),
        "gravity": Choice(GRAVITIES, "Gravity", "-y unless stated; -x or +x for an upright shaft."),
    },
)
