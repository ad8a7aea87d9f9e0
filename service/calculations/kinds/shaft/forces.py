"""What each element puts on the shaft."""

from typing import NamedTuple

from service.calculations.kinds.shaft.layout import Row
from service.calculations.kinds.shaft.schemas import GEARS, SIDES
from service.calculations.sheet import Sheet
from service.mechanics import drives
from service.mechanics.drives import Mesh

_PRESSURE_ANGLE = 20
_SIGNS = {1: "", -1: "−"}


class Action(NamedTuple):
    """In N and N·mm. A vector across the shaft is y + iz."""

    transverse: complex = 0
    thrust: float = 0
    couple: complex = 0
    """The jump in the bending moment."""
    torque: float = 0
    """About +x."""
    tangential: float = 0
    separating: float = 0

    def times(self, factor: float) -> "Action":
        return Action(factor * self.transverse, factor * self.thrust, factor * self.couple, factor * self.torque)


class _Drive(NamedTuple):
    sheet: Sheet
    row: Row
    flow: float
    """Its torque into the shaft."""
    sense: int
    """+1 for clockwise."""

    def figure(self, field: str, name: str, letter: str, unit: str = "°", default: float = 0) -> float:
        symbol = f"{letter}{self.row.number}"
        return float(self.sheet.setting(name, symbol, self.row.fields.get(field), default, unit))

    def step(
        self, name: str, letter: str, value: float, formula: str, unit: str = "N", source: str | None = None
    ) -> None:
        """``#`` in a formula stands for the element's number."""
        number = str(self.row.number)
        self.sheet.step(name, letter + number, value, unit, formula.replace("#", number), source)

    @property
    def hand(self) -> int:
        return SIDES[self.row.fields.get("hand", "right")]

    @property
    def thrust_source(self) -> str:
        return f"Positive to the right; for a {self.row.fields['hand']} hand"


def _tangential(drive: _Drive) -> float:
    diameter = drive.figure("pitch_diameter", "Pitch diameter", "d_p,", "mm")
    force = drives.tangential(drive.sense * drive.flow, diameter)
    torque = "T_#,bal" if drive.sheet.has_step(f"T_{drive.row.number},bal") else "T_#"
    formula = f"1000 · {_SIGNS[drive.sense]}{torque} / (d_p,# / 2)"
    drive.step("Tangential force", "F_t,", force, formula, source="Positive clockwise, seen from the left")
    return force


def _cylindrical(drive: _Drive, tangential: float, pressure_angle: float, letters: tuple[str, str]) -> Mesh:
    is_helical = bool(drive.row.fields.get("helix_angle"))
    helix_angle = drive.figure("helix_angle", "Helix angle", "β_") if is_helical else 0
    mesh = drives.cylindrical(tangential, pressure_angle, helix_angle, drive.hand)
    where = ", on the cone" if drive.row.fields["type"] == "bevel_gear" else ""
    formula = "|F_t,#| · tan(α_#)" + (" / cos(β_#)" if is_helical else "")
    drive.step(f"Separating force{where}", letters[0], mesh.separating, formula)
    if is_helical:
        formula = f"{_SIGNS[-drive.hand]}F_t,# · tan(β_#)"
        drive.step(f"Thrust{where}", letters[1], mesh.thrust, formula, source=drive.thrust_source)
    return mesh


def _gear(drive: _Drive, tangential: float, pressure_angle: float) -> Mesh:
    mesh = _cylindrical(drive, tangential, pressure_angle, ("F_r,", "F_x,"))
    return mesh._replace(separating=-mesh.separating) if drive.row.fields.get("internal") else mesh


def _bevel(drive: _Drive, tangential: float, pressure_angle: float) -> Mesh:
    on_cone = _cylindrical(drive, tangential, pressure_angle, ("F_s,", "F_u,"))
    side = drive.row.fields["apex"]
    mesh = drives.bevel(on_cone, drive.figure("cone_angle", "Cone angle", "δ_"), SIDES[side])
    separating, thrust = "F_s,# · cos(δ_#)", f"{_SIGNS[-SIDES[side]]}F_s,# · sin(δ_#)"
    if drive.row.fields.get("helix_angle"):
        separating += f" {_SIGNS[SIDES[side]] or '+'} F_u,# · sin(δ_#)"
        thrust += " + F_u,# · cos(δ_#)"
    drive.step("Separating force", "F_r,", mesh.separating, separating)
    drive.step("Thrust", "F_x,", mesh.thrust, thrust, source=f"Positive to the right; with the apex on the {side}")
    return mesh


def _worm(drive: _Drive, tangential: float, pressure_angle: float) -> Mesh:
    is_wheel = drive.row.fields["type"] == "worm_wheel"
    wheel_drives = drive.flow < 0 if is_wheel else drive.flow > 0
    lead_angle, friction = (
        drive.figure("lead_angle", "Lead angle", "γ_"),
        drive.figure("friction", "Friction", "μ_", ""),
    )
    of_worm, of_wheel = drives.worm_shares(pressure_angle, lead_angle, -friction if wheel_drives else friction)
    driver = "wheel" if wheel_drives else "worm"
    message = f"With this friction the pair locks, so the {driver} cannot drive. Is the sign of the torque right?"
    drive.sheet.refuse(f"{drive.row.path}.lead_angle", message, min(of_worm, of_wheel) <= 0)
    plus, minus = "−+" if wheel_drives else "+−"
    for name, letter, share, formula in (
        ("worm", "p_", of_worm, f"cos(α_#) · sin(γ_#) {plus} μ_# · cos(γ_#)"),
        ("wheel", "q_", of_wheel, f"cos(α_#) · cos(γ_#) {minus} μ_# · sin(γ_#)"),
    ):
        drive.step(
            f"Share of the tooth force that turns the {name}", letter, share, formula, "", f"The {driver} drives"
        )
    shares = (of_wheel, of_worm) if is_wheel else (of_worm, of_wheel)
    own, mate = "qp" if is_wheel else "pq"
    mesh = drives.worm(tangential, pressure_angle, *shares, drive.hand)
    drive.step("Separating force", "F_r,", mesh.separating, f"|F_t,#| · sin(α_#) / {own}_#")
    formula = f"{_SIGNS[-drive.hand]}F_t,# · {mate}_# / {own}_#"
    drive.step("Thrust", "F_x,", mesh.thrust, formula, source=drive.thrust_source)
    return mesh


_MESHES = {"gear": _gear, "bevel_gear": _bevel, "worm": _worm, "worm_wheel": _worm}


def _of_wheel(drive: _Drive) -> Action:
    """A gear, a pulley or a sprocket."""
    fields = drive.row.fields
    tangential = _tangential(drive)
    mate = drives.direction(drive.figure("mate_angle", "Place of the mate", "θ_"))
    if fields["type"] not in GEARS:
        pull = drive.figure("pull_factor", "Pull factor", "c_", "", 1) * abs(tangential)
        drive.step("Pull, towards the mate", "F_p,", pull, "c_# · |F_t,#|")
        return Action(pull * mate, tangential=abs(tangential))
    pressure_angle = drive.figure("pressure_angle", "Pressure angle", "α_", default=_PRESSURE_ANGLE)
    separating, thrust = _MESHES[fields["type"]](drive, tangential, pressure_angle)
    return Action(
        transverse=(1j * tangential - separating) * mate,
        thrust=thrust,
        couple=thrust * float(fields["pitch_diameter"]) / 2 * mate,
        tangential=abs(tangential),
        separating=abs(separating),
    )


def _of_force(row: Row) -> Action:
    x, y, z, about_y, about_z = (
        float(row.fields.get(name, 0)) for name in ("force_x", "force_y", "force_z", "moment_y", "moment_z")
    )
    return Action(complex(y, z), x, 1000 * complex(-about_z, about_y))


def action_of(sheet: Sheet, row: Row, flow: float, sense: int) -> Action:
    """Without its weight. ``flow`` is its torque into the shaft, and ``sense`` is +1 for clockwise."""
    if row.fields["type"] == "force":
        return _of_force(row)
    sheet.begin(f"{row.title.capitalize()}: {row.fields['type'].replace('_', ' ')}")
    action = _of_wheel(_Drive(sheet, row, flow, sense)) if "pitch_diameter" in row.fields else Action()
    return action._replace(torque=1000 * sense * flow)
