"""A rainflow matrix as a table: one class down its first column, the other along its heading, and counts between."""

import re

import numpy as np

from service.calculations.kinds.lifetime.schemas import MAX_BLOCKS, POINTS, UNKNOWN_UNIT, dimension_of
from service.errors import Invalid
from service.mechanics.arrays import Floats
from service.runs import demands, files
from service.runs.duty import history_modes, spectra
from service.tables import cells, headings, numbers, placing, suspects, writing
from service.tables.headings import Meaning, Vocabulary
from service.tables.table import Column, Table, Use, too_many_rows
from service.values import names, units
from service.values.documents import Document, printable, with_path

_AXES = {
    "range": "range", "ranges": "range", "schwingbreite": "range", "amplitude": "amplitude", "amplitudes": "amplitude",
    "mean": "mean", "means": "mean", "mittelwert": "mean", "from": "from", "von": "from", "to": "to", "nach": "to",
}  # fmt: skip
_PAIRS = ({"range", "mean"}, {"amplitude", "mean"}, {"from", "to"})
USUAL_CLASSES = 64
_FILLERS = {"stress", "nominal", "axial", "bending", "shear", "torsion", "force", "moment", "load", "in", "vs", "by"}
_FEWEST_CLASSES = 2
_WITH_DECIMAL_COMMA = re.compile(r"[-+−]?\d+,(?:\d{1,2}|\d{4,})")
_ASKED = (
    "This looks like a rainflow matrix that does not say what its classes are. In its first cell write what runs down, "
    "and then what runs across: 'Range [MPa] \\ Mean', 'Amplitude [MPa] \\ Mean' or 'From [MPa] \\ To'."
)
_STRESSES = {"axial": "Axial stress", "bending": "Bending stress", "torsion": "Shear stress"}


def _axes(corner: str) -> tuple[str, ...]:
    """What runs down, and what runs across."""
    found = tuple(_AXES[word] for word in names.words(corner) if word in _AXES)
    return found if len(found) == 2 and set(found) in _PAIRS and len(corner) < 80 else ()


class _Corners(Vocabulary):
    def _meaning(self, heading: str) -> Meaning | None:
        is_a_title = re.search("matri|rainflow", heading, re.IGNORECASE) and not re.search(r"[\\/|]", heading)
        is_a_whole_row = re.search(r"[,;]\s*[-+]?\d", heading)
        return Meaning("corner", "") if _axes(heading) and not (is_a_title or is_a_whole_row) else None


VOCABULARY = _Corners({})


def _are_classes(texts: list[str]) -> bool:
    if len(texts) < _FEWEST_CLASSES or not all(map(cells.is_figure, texts)):
        return False
    steps = np.diff([units.reading(text, ".") or units.reading(text, ",") or 0 for text in texts])
    return bool((steps > 0).all() or (steps < 0).all())


def is_one(table: Table) -> bool:
    """One that does not say what it is, is asked about."""
    if _axes(table.headings[0]) and len(table.headings) > 1 and cells.is_figure(table.headings[1]):
        return True
    rows = [*(one.cells for one in table.asides), table.headings, *([table.row(0)] if len(table) else [])]
    if any(len(row) > 3 and not cells.is_figure(row[0]) and _are_classes(row[1:]) for row in rows if row):
        raise Invalid.at("file", _ASKED)
    return False


def _unit_in(corner: str) -> str:
    named = {
        unit for part in re.split(r"\s*[\\|]\s*|\s/\s|(?<=[\])])/", corner) if (unit := headings.name_and_unit(part)[1])
    }
    named = named or {word for word in re.findall(r"[\w·*]+", corner) if word.lower() in ("mpa", "ksi", "psi", "kn")}
    if len(named) > 1:
        raise Invalid.at("file", f"'{printable(corner, 80)}' names two units. Give both classes in one.")
    return named.pop() if named else ""


def _across(table: Table, unit: str, dimension: units.Dimension, options: Document) -> Floats:
    found = []
    for at, heading in enumerate(table.headings[1:], 1):
        marked = heading.replace(",", ".") if options.get("decimal") == "comma" else heading
        try:
            found.append(units.parse(marked if units.unit_in(marked) else f"{marked} {unit}", dimension))
        except ValueError as error:
            place = f"{table.cell(at, 0).rstrip('0123456789')}{table.heading_lines[-1]}"
            raise Invalid.at(
                place, f"{printable(str(error), 200)} A matrix has only its classes here, and no totals."
            ) from None
    return np.array(found)


def _counts(table: Table, options: Document) -> Floats:
    """A blank is none."""
    columns = [Column(at, "", f"count {at}", "") for at in range(1, len(table.columns))]
    for column in columns:
        if suspects.unit_in_cells(table, column.at) == "%":
            raise Invalid.at(column.place, "It is in percent. Give the counts themselves.")
    found = numbers.read(table, dict.fromkeys(columns, units.NUMBER), options, [0])
    table.uses |= {one.at: Use("cycles") for one in columns}
    field = spectra.FIELDS["cycles"]
    return np.nan_to_num(
        [files.checked(table, column, one, field, files.blanks(one)) for column, one in found.items()]
    ).T


def _terms(axes: tuple[str, ...], down: Floats, across: Floats) -> dict[str, Floats]:
    if "from" in axes:
        return {"max": np.maximum(down, across), "min": np.minimum(down, across)}
    terms = dict(zip(axes, (down, across), strict=True))
    if any(values.min() < 0 for term, values in terms.items() if term != "mean"):
        raise Invalid.at("file", "A range or an amplitude is negative. Does the first cell name what runs down first?")
    return terms


def fields(table: Table, case: Document, options: Document, stated: str) -> Document:
    files.refuse_other_sheets(table, "a matrix")
    corner = printable(table.headings[0], 80)
    axes, unit = _axes(corner), _unit_in(corner)
    if strange := set(names.words(corner)) - _AXES.keys() - _FILLERS - set(names.words(unit)):
        raise Invalid.at(
            "file", f"The first cell says '{min(strange)}', which is not understood. Name only the classes there."
        )
    if not len(table):
        raise Invalid.at("file", "The table has no rows of data.")
    if any(_WITH_DECIMAL_COMMA.fullmatch(one) for one in table.headings[1:]):
        options = {"decimal": "comma"} | options
    column, dimension = Column(0, corner, axes[0], unit), dimension_of(unit or stated)
    placing.check_without_placing(table, lambda aside: demands.unmet_by_blocks(aside, case, table))
    found = numbers.read(table, {column: dimension}, options, range(1, len(table.columns)), stated)[column]
    down = files.checked(
        table, column, found, POINTS[dimension], more="A matrix has only its classes here, and no totals."
    )
    across, counts = _across(table, found.given.unit, dimension, options), _counts(table, options)
    rows, columns = np.nonzero(counts)
    if not len(rows):
        raise Invalid.at("file", "The matrix counts no cycle.")
    if len(rows) > MAX_BLOCKS:
        raise too_many_rows(MAX_BLOCKS)
    terms = _terms(axes, down[rows], across[columns])
    cycles = [dict(zip(terms, values, strict=True)) for values in np.transpose(list(terms.values())).tolist()]
    message = f"It was read as a matrix with '{axes[0]}' down and '{axes[1]}' across. Each count is of whole cycles, "
    table.warn(
        "read_as_matrix",
        message + "at the figures of its class. If those are the classes' middles, some cycles were larger.",
    )
    if dimension is units.STRESS:
        more = history_modes.mode_of(table, column._replace(path="stress"), found.has_unit, case)
    else:
        cycles, more = (
            [with_path({}, f"loads.{spectra.mode_of_load(column, dimension, case)}", one) for one in cycles],
            {},
        )
    blocks = [one | {"cycles": count} for one, count in zip(cycles, counts[rows, columns].tolist(), strict=True)]
    return {"blocks": blocks, "history_unit": "MPa" if found.has_unit else UNKNOWN_UNIT} | more


def as_file(result: Document) -> bytes:
    """The matrix of a damage sum, as a table that can be read again."""
    matrix = result["matrix"]
    columns = [(f"{_STRESSES[result['mode']]} range [MPa] \\ Mean", writing.numbers(np.array(matrix["ranges"])))]
    for mean, counts in zip(matrix["means"], np.array(matrix["counts"], dtype=float).T, strict=True):
        columns.append((repr(mean), writing.numbers(counts)))
    return writing.write(columns, writing.CSV)
