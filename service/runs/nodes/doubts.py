"""Signs in a file that it does not hold the part's worst stresses."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.mechanics import multiaxial
from service.mechanics.arrays import Floats
from service.runs.nodes.listings import Extremes
from service.runs.nodes.places import Places
from service.tables import headings
from service.tables.spelling import Spelt
from service.tables.table import Column, Table
from service.values import names, notation, units
from service.values.documents import printable

_MIDDLE = r"(?i)^mid|fraction = -?0\.0\)"
_VON_MISES = r"mises|seqv|\bs?vm\b|equivalent stress"
_ROUNDING = 0.01
_AVERAGING = 0.25
"""Of the highest stress. A solver may average von Mises stresses, which is more than averaged components give."""


def _lacks_a_face(at: Places) -> bool:
    """Whether some part names faces, and not two outer ones."""
    if "face" not in at.columns:
        return False
    named = {name: at.columns[name] for name in ("part", "face") if name in at.columns}
    outer: dict[object, int] = {}
    for one in pa.table(named).group_by(list(named), use_threads=False).aggregate([]).to_pylist():
        if face := str(one["face"]):
            outer[one.get("part")] = outer.get(one.get("part"), 0) + (not re.search(_MIDDLE, face))
    return any(count < 2 for count in outer.values())


def of_places(table: Table, at: Places) -> None:
    if _lacks_a_face(at):
        table.warn("one_face", "The file does not have both faces of the shell. Under bending either may be the worse.")
    if "node" not in at.columns and "element" in at.columns:
        message = "These stresses are inside the elements. They are higher at the surface: write them at the nodes."
        table.warn("not_at_nodes", message)
    materials = [table.columns[at] for at, heading in enumerate(table.headings) if "material" in heading.lower()]
    if at.distinct("part")[1:] or any(len(pc.unique(column)) > 1 for column in materials):
        table.warn("several_parts", "The file has several parts or materials. All were checked as the case's material.")


def of_step(table: Table, step: str, its_headings: list[str]) -> None:
    without_path = re.sub(r"^.*\.odb\b", "", step)
    if re.search(r"(?i)\bfreq|\bmod(?:e|al)\b", " ".join([*its_headings, without_path])):
        message = "A mode's stresses have no scale, and a harmonic response has a real and an imaginary part."
        table.warn("not_a_load_step", f"'{printable(step, 120)}' seems to be no load step. {message}")


def of_extremes(table: Table, extremes: Extremes, step: str, as_written: dict[Column, Floats]) -> None:
    read = {column: values[np.isfinite(values)] for column, values in as_written.items()}
    slack = _ROUNDING * max(np.abs(values).max(initial=0) for values in read.values())
    for column, values in read.items():
        low, high = values.min(initial=np.inf) - slack, values.max(initial=-np.inf) + slack
        if beyond := [one for one in extremes.get((step, column.path), ()) if not low <= one <= high]:
            told = f"The listing's extremes have {notation.number(beyond[0], 4)} for {column.heading}, and no row has."
            table.warn("incomplete", f"{told} Rows seem to be missing, and the worst may be among them.")
            return


def of_von_mises(table: Table, stresses: Floats, unit: str) -> None:
    """A column that has no unit of its own is in that of the components."""
    for at, heading in enumerate(table.headings):
        if at in table.uses or not re.search(_VON_MISES, " ".join(names.words(heading))):
            continue
        if own := units.STRESS.find(headings.name_and_unit(heading)[1] or unit):
            with np.errstate(all="ignore"):
                stated = own.scale * Spelt.of(table, at).floats("," if table.delimiter == ";" else ".")
                found = multiaxial.equivalent_stress(stresses)
                rows = np.flatnonzero(stated - found > _AVERAGING * np.fmax.reduce(found))
            for row in rows[:1].tolist():
                theirs, ours = (notation.number(float(one[row]), 3) for one in (stated, found))
                told = f"In row {table.lines[row]}, '{printable(heading, 80)}' is {theirs} MPa"
                advice = "Is one of them missing, or the unit wrong?"
                table.warn("von_mises_differs", f"{told}, but the components give only {ours} MPa. {advice}")
