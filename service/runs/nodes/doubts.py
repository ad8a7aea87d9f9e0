"""Signs in a file that it does not hold the part's worst stresses."""

import re

import numpy as np
import pyarrow.compute as pc

from service.mechanics import multiaxial
from service.mechanics.arrays import Floats
from service.runs.nodes.listings import SHELL_FACE, Listing
from service.runs.nodes.places import Places
from service.tables import headings
from service.tables.spelling import Spelt
from service.tables.table import Table
from service.values import notation, units
from service.values.documents import printable

_MIDDLE = r"(?i)^mid|fraction = -?0\.0\)"
_ROUNDING = 1.01
_AVERAGING = 1.25
"""A solver may average von Mises stresses, which gives more than that of the averaged components."""


def _largest(values: Floats) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def of_places(table: Table, at: Places) -> None:
    faces = at.distinct("face")
    of_shells = [face for face in faces if re.search(SHELL_FACE, face) or re.search(_MIDDLE, face)]
    if of_shells and sum(bool(face) and not re.search(_MIDDLE, face) for face in faces) < 2:
        table.warn("one_face", "The file does not have both faces of the shell. Under bending either may be the worse.")
    if "node" not in at.columns and "element" in at.columns:
        message = "These stresses are inside the elements. They are higher at the surface: write them at the nodes."
        table.warn("not_at_nodes", message)
    materials = [table.columns[at] for at, heading in enumerate(table.headings) if "material" in heading.lower()]
    if at.distinct("part")[1:] or any(len(pc.unique(column)) > 1 for column in materials):
        table.warn("several_parts", "The file has several parts or materials. All were checked as the case's material.")


def of_step(table: Table, step: str) -> None:
    if re.search(r"(?i)\bfreq|\bmode\b", step):
        message = "A mode's stresses have no scale, and a harmonic response has a real and an imaginary part."
        table.warn("not_a_load_step", f"'{printable(step, 120)}' seems to be no load step. {message}")


def of_extremes(table: Table, listing: Listing, as_written: list[Floats]) -> None:
    largest = max(map(_largest, as_written))
    if listing.extreme > _ROUNDING * largest:
        stated, found = (notation.number(one, 4) for one in (listing.extreme, largest))
        told = f"The listing's own extremes reach {stated}, and the rows that were read only {found}."
        table.warn("incomplete", f"{told} Rows seem to be missing, and the worst among them.")


def of_von_mises(table: Table, stresses: Floats, unit: str) -> None:
    """A column that has no unit of its own is in that of the components."""
    for at, heading in enumerate(table.headings):
        if at in table.uses or not re.search(r"(?i)mises|seqv", heading):
            continue
        if own := units.STRESS.find(headings.name_and_unit(heading)[1] or unit):
            stated = own.scale * _largest(Spelt.of(table, at).floats("," if table.delimiter == ";" else "."))
            with np.errstate(all="ignore"):
                found = _largest(multiaxial.equivalent_stress(stresses))
            if stated > _AVERAGING * found:
                told = f"'{printable(heading, 80)}' reaches {notation.number(stated, 3)} MPa, but the components give"
                advice = "Is one of them missing, or the unit wrong?"
                table.warn("von_mises_differs", f"{told} only {notation.number(found, 3)} MPa. {advice}")
