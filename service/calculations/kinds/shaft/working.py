"""The steps from the beam to the governing section's check."""

from service.calculations.case import Case
from service.calculations.check import Check, check
from service.calculations.kinds.shaft.remarks import title_of
from service.calculations.kinds.shaft.running import Running
from service.calculations.kinds.shaft.sections import Section
from service.calculations.part.loading import LOAD_LETTERS, LOAD_NAMES, LOAD_UNITS
from service.calculations.sheet import Sheet
from service.values.documents import Document

_OTHER_STATES = {"steady": "which stays on", "pulsating": "at rest", "reversing": "running backwards"}
_TERMS = {"mean": ("m", "sum"), "amplitude": ("a", "difference")}


def write_beam(sheet: Sheet, case: Case, result: Document) -> None:
    sheet.begin("The beam, under the nominal load")
    is_sheared = case.get("options.shear_deformation", True)
    beam = f"The stepped beam, {'with' if is_sheared else 'without'} shear deformation"
    for n, bearing in enumerate(result["bearings"], 1):
        for axis in "xyz" if bearing["force_x"] else "yz":
            sheet.step(
                f"Force of bearing {n} along {axis}", f"R_{axis},{n}", bearing[f"force_{axis}"], "N", source=beam
            )
        sheet.step(f"Radial force of bearing {n}", f"R_{n}", bearing["radial_force"], "N", f"√(R_y,{n}² + R_z,{n}²)")
    sheet.step("Mass of the shaft", "m_s", result["mass"], "kg", source="Of its segments")
    sheet.step("Largest bending moment", "M_top", result["largest_bending_moment"], "N·m", source=beam)
    sheet.step("Largest deflection", "w_top", result["largest_deflection"], "mm", source=beam)
    sheet.step("Twist", "φ_top", result["twist"], "°", source="The sum of T l / G J. Real steps twist more")
    source = "The first natural frequency of that beam, with its own mass and the elements'"
    sheet.step("Critical speed", "n_cr", result["critical_speed"], "rpm", source=source)


def _write_moments(sheet: Sheet, section: Section, running: Running) -> None:
    source = "The beam, under the constant loads and the application factor times the others"
    forward, other = section.loaded.moments
    sheet.step("Bending moment, running forward", "M_I", forward, "N·m", source=source)
    if running.duty != "steady":
        sheet.step(f"Bending moment, {_OTHER_STATES[running.duty]}", "M_II", other, "N·m", source=source)
    sheet.step("Bending moment, mean", "M_m", 0, "N·m", "0", "The shaft rotates")
    formula = "M_I" if running.duty == "steady" else "max(M_I, M_II)"
    sheet.step("Bending moment, amplitude", "M_a", max(forward, other), "N·m", formula)


def _write_loads(sheet: Sheet, case: Case, section: Section, running: Running) -> None:
    """The check would call them given."""
    variant, values = section.worst, section.worst.case.values
    sheet.begin(f"Loads on {title_of(section).partition(' at ')[0]} that governs")
    sheet.step("Position", "x_s", section.loaded.position, "mm", source="Of all sections, that with the lowest factor")
    sheet.setting("Application factor", "K_A", case.peek("application_factor"), 1)
    if running.peak_factor:
        sheet.given("Peak factor", "K_S", running.peak_factor)
    if running.is_rotating and values["loads"]["bending"]["amplitude"]:
        _write_moments(sheet, section, running)
    for mode, cycle in values["loads"].items():
        name, letter, unit = LOAD_NAMES[mode], LOAD_LETTERS[mode], LOAD_UNITS[mode]
        for term, (suffix, how) in _TERMS.items():
            source = f"Half the {how} of the load running forward, and {_OTHER_STATES[running.duty]}"
            if running.duty == "steady":
                source = "The duty is steady"
            sheet.step(f"{name}, {term}", f"{letter}_{suffix}", cycle[term], unit, source=variant.remark or source)
        if running.peak_factor:
            source = "The beam, under the constant loads and the peak factor times the others"
            sheet.step(f"{name}, peak", f"{letter}_peak", values["peak_loads"][mode], unit, source=source)


def write_check(sheet: Sheet, case: Case, section: Section, running: Running) -> Check:
    _write_loads(sheet, case, section, running)
    return check(sheet, section.worst.case, section.worst.data)
