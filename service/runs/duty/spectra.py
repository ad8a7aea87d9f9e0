"""Blocks of cycles from a table: a spectrum, a duty cycle, or a list of counted cycles."""

import re
from itertools import product

import numpy as np

from service.calculations.kinds.lifetime.schemas import MAX_BLOCKS, UNKNOWN_UNIT, BlockSchema, dimension_of
from service.errors import Invalid
from service.mechanics import cycles
from service.mechanics.arrays import Floats
from service.mechanics.cycles import MODES, TERMS
from service.runs import demands, files
from service.runs.batch_vocabulary import EITHER, MODE_NAMES, TERM_NAMES
from service.runs.duty import history_columns, history_modes, history_rows, spectrum_signs
from service.tables import column_units, numbers, placing, reading, suspects
from service.tables.headings import Vocabulary
from service.tables.numbers import Numbers
from service.tables.placing import Rules
from service.tables.suspects import Suspect
from service.tables.table import Aside, Column, Table, too_many_rows
from service.values import names, units
from service.values.documents import Document, with_path
from service.values.fields import Quantity, plain_fields

FIELDS = {path: one for path, one in plain_fields(BlockSchema()).items() if isinstance(one, Quantity)}
_COUNTS = ("cycles", "hours", "speed")
_UNSAID, _LEVEL = "stress", "level"
"""A stress, and a mode's load, whose heading names no term."""
_OFF_CENTRE = ("mean", "max", "min", "ratio")
_AGREEMENT = 0.02
_OF_ANY_LOAD = ("", "stress", "nominal stress", "cycle", "load", "force", "moment")
_SYMBOLS = {
    "amplitude": ("Sa", "σa", "sigma a", "Spannungsamplitude", "half range"),
    "mean": ("Sm", "σm", "sigma m", "Mittelspannung", "Mittelwert"),
    "range": ("Δσ", "ΔS", "delta sigma", "delta S", "Schwingbreite", "peak to peak"),
    "max": ("Smax", "σmax", "peak"),
    "min": ("Smin", "σmin", "valley"),
    "ratio": ("R", "R ratio"),
}


def _spellings() -> dict[str, list[str]]:
    found = {
        term: [*(" ".join(pair).strip() for pair in product(_OF_ANY_LOAD, known)), *_SYMBOLS.get(term, ())]
        for term, known in TERM_NAMES.items()
        if term != "slope"
    }
    for owner, modes in MODE_NAMES.items():
        for (mode, mode_names), (term, known) in product(modes.items(), TERM_NAMES.items()):
            path = f"{owner}.{mode}.{term}"
            found[path] = [path, *(" ".join(pair) for pair in product(mode_names, known) if pair[0] != "force")]
    found |= {f"{_LEVEL}.{mode}": list(known) for mode, known in MODE_NAMES["loads"].items()}
    found[f"{_LEVEL}.bending"] += ["Mb"]
    found[f"{_LEVEL}.torsion"] += ["Mt"]
    found["stresses.torsion.amplitude"] += ["tau a", "τa"]
    found["stresses.torsion.mean"] += ["tau m", "τm"]
    return found | {
        _UNSAID: [*history_columns.STRESS_NAMES, "stress level", "load"],
        "from": ["from", "from stress"],
        "to": ["to", "to stress"],
        "cycles": [
            "cycles", "count", "counts", "n", "ni", "cycle count", "number of cycles", "no of cycles", "occurrences",
            "applied cycles", "revolutions", "Lastspiele", "Lastspielzahl", "Schwingspiele", "Anzahl",
        ],
        "hours": ["hours", "duration", "operating hours", "running time", "operating time"],
        "speed": ["speed", "rpm", "shaft speed", "rotational speed", "Drehzahl"],
    }  # fmt: skip


VOCABULARY = Vocabulary(_spellings(), ("block", "level", "step", "class", "bin"), {"hours": ("time",)})
_CUMULATIVE = re.compile(r"\bcum|exceed|summenh")
_NOT_TAKEN = "A spectrum takes a cycle's terms, such as 'Amplitude [MPa]' and 'Mean [MPa]', and its cycles."
_ADVICE = history_columns.ADVICE | dict.fromkeys(
    (Suspect.CYCLES, Suspect.COUNT, Suspect.STRESS, Suspect.LOAD, Suspect.RATIO), _NOT_TAKEN
)


def _objection(table: Table, at: int, found: set[Suspect]) -> str | None:
    if _CUMULATIVE.search(" ".join(names.words(table.headings[at]))):
        return "It looks cumulative. Give each level's own cycles."
    if "frequency" in table.headings[at].lower():
        return "If it counts cycles, head it 'Cycles'. If it is their rate, head it 'Speed [Hz]'."
    return placing.advised(_ADVICE, found)


def _accepts(table: Table, column: Column) -> bool:
    """A time in seconds is a clock."""
    is_a_time = column.path == "hours" and VOCABULARY.is_fallback(column.heading)
    return not is_a_time or spectrum_signs.may_be_a_duration(column.unit)


def _as_meant(path: str, unit: str) -> str:
    """n is a speed if it has that unit."""
    return "speed" if path == "cycles" and unit and units.SPEED.find(unit) else path


def is_one(table: Table, options: Document) -> bool:
    """Whether it counts cycles or names their terms. Beside a clock or a rig's counter, a plain stress is a history."""
    meanings = {at: meaning for at, heading in enumerate(table.headings) if (meaning := VOCABULARY.meaning(heading))}
    is_timed = any(
        one.path == "hours" and not _accepts(table, Column(at, table.headings[at], *one))
        for at, one in meanings.items()
    )
    paths = {
        _as_meant(*one)
        for at, one in meanings.items()
        if one.path != "cycles" or not spectrum_signs.is_counter(table, at) or len(table) < 3
    }
    terms = {path.rpartition(".")[2] for path in paths}
    said = options.get("column", "").lower()
    if _UNSAID in paths and paths.isdisjoint({"cycles", "speed"}) and "=" not in said:
        is_timed |= any(one.path == "hours" and one.unit == "s" for one in meanings.values())
    if is_timed:
        return "cycles" in paths and _UNSAID not in paths
    return bool(terms & {"cycles", "hours", "amplitude", "range"}) or "=cycles" in said or "=hours" in said


def _dimension(table: Table, column: Column, stated: str) -> units.Dimension:
    named = units.dimension_of(column.unit or suspects.unit_in_cells(table, column.at))
    elsewhere = column_units.dimensions_elsewhere(table) & {units.STRESS, units.FORCE, units.MOMENT}
    if found := named or (elsewhere.pop() if len(elsewhere) == 1 else None):
        return found
    if not stated and re.search("load|force|moment", column.heading.lower()):
        raise Invalid.at(column.place, f"Is '{column.heading}' a stress or a load? Put its unit in the heading.")
    return dimension_of(stated)


def mode_of_load(column: Column, dimension: units.Dimension, case: Document) -> str:
    if dimension is units.FORCE:
        return "axial"
    if case.get("mode") not in ("bending", "torsion"):
        raise Invalid.at("mode", f"Is '{column.heading}' a bending moment or a torque? Give the mode.")
    return str(case["mode"])


def _path(table: Table, column: Column, case: Document, stated: str) -> str:
    """Within a block."""
    owner, _, rest = column.path.partition(".")
    if owner == _LEVEL and case.get("rotating") in (True, "true"):
        table.warn("taken_as_steady", f"The shaft turns, so '{column.heading}' was taken as steady within each block.")
        return f"loads.{rest}.mean"
    if owner in (_UNSAID, _LEVEL):
        name = column.heading.partition("[")[0].strip() or "Stress"
        advice = f"Head it '{name} amplitude' or '{name} range', or say which with the parameter column."
        turning = " Or say that the shaft is rotating, and it is taken as steady." if owner == _LEVEL else ""
        counts = " and ".join(f"'{table.headings[at]}'" for at, use in table.uses.items() if use.taken_for in _COUNTS)
        told = (
            f"By {counts or 'its columns'} the file is a spectrum. Does '{column.heading}' hold amplitudes or ranges?"
        )
        raise Invalid.at(column.place, f"{told} {advice}{turning}")
    if owner == EITHER:
        return f"{'stresses' if _dimension(table, column, stated) is units.STRESS else 'loads'}.{rest}"
    if (
        owner in (*TERMS, "from", "to")
        and owner != "ratio"
        and (dimension := _dimension(table, column, stated)) is not units.STRESS
    ):
        return f"loads.{mode_of_load(column, dimension, case)}.{owner}"
    return _as_meant(column.path, column.unit)


def _field(path: str) -> Quantity:
    return FIELDS[re.sub(r"(from|to)$", "mean", path)]


def _figures(table: Table, columns: list[Column], options: Document, stated: str) -> dict[Column, Numbers]:
    """Only a column of its dimension takes the unit that the case states."""
    found: dict[Column, Numbers] = {}
    for unit, is_stated in ((stated, True), ("", False)):
        dimensions = {one: _field(one.path).dimension for one in columns}
        wanted = {one: of for one, of in dimensions.items() if bool(stated and of is dimension_of(stated)) == is_stated}
        if wanted:
            found |= numbers.read(table, wanted, options, [one.at for one in columns if one not in wanted], unit)
    return found


def _two_terms(table: Table, owner: str, terms: dict[str, Floats], columns: dict[str, Column]) -> dict[str, Floats]:
    """Of those that a row gives. Any more must agree with them."""
    if terms.keys() & {"from", "to"}:
        if not terms.keys() >= {"from", "to"}:
            raise Invalid.at(columns[f"{owner}{min(terms.keys() & {'from', 'to'})}"].place, "Give both From and To.")
        ends = terms.pop("from"), terms.pop("to")
        terms = {"max": np.maximum(*ends), "min": np.minimum(*ends)} | terms
    if terms.keys() == {"mean"} and owner:
        return terms | {"amplitude": np.zeros(len(table))}
    if not terms.keys() - {"mean", "ratio"} and len(terms) < 2:
        raise Invalid.at(
            "file", "No column gives an amplitude or a range. Head one 'Amplitude [MPa]' or 'Range [MPa]'."
        )
    usable = [term for term in TERMS if term in terms and (term != "range" or "amplitude" not in terms)]
    chosen = {term: terms[term] for term in usable[:2]}
    with np.errstate(all="ignore"):
        mean, amplitude = cycles.solve(dict(chosen) if len(chosen) == 2 else {**chosen, "ratio": -1.0})[0]
        implied = {"max": mean + amplitude, "min": mean - amplitude, "range": 2 * amplitude}
        for term in terms.keys() - chosen.keys() & implied.keys():
            differs = np.abs(terms[term] - implied[term]) > _AGREEMENT * (np.abs(mean) + 2 * amplitude)
            if differs.any() and (column := columns.get(owner + term)):
                told = f"It does not agree with the row's {' and '.join(chosen)}."
                advice = "Correct one, or name its column in the parameter ignore."
                raise Invalid.at(table.cell(column.at, int(differs.argmax())), f"{told} {advice}")
    return chosen


def _blocks(table: Table, figures: dict[Column, Floats]) -> list[Document]:
    by_path, columns = {one.path: values for one, values in figures.items()}, {one.path: one for one in figures}
    counts = {path: by_path.pop(path) for path in _COUNTS if path in by_path}
    if counts.keys() == set(_COUNTS):
        differs = ~np.isclose(counts["cycles"], 60 * counts["hours"] * counts["speed"], rtol=_AGREEMENT)
        if differs.any():
            cell = table.cell(columns["cycles"].at, int(differs.argmax()))
            raise Invalid.at(
                cell, "The cycles are not the hours times the speed. Correct one, or leave its column out."
            )
    chosen = {"cycles": counts["cycles"]} if "cycles" in counts else counts
    owners = dict.fromkeys(path[: path.rfind(".") + 1] for path in by_path) or {"": None}
    for owner in owners:
        terms = {
            path.removeprefix(owner): values for path, values in by_path.items() if path[: path.rfind(".") + 1] == owner
        }
        chosen |= {owner + term: values for term, values in _two_terms(table, owner, terms, columns).items()}
    blocks: list[Document] = [{} for _ in range(len(table))]
    for path, values in chosen.items():
        blocks = [with_path(block, path, value) for block, value in zip(blocks, values.tolist(), strict=True)]
    return blocks


def _with_ratio_in_place(columns: list[Column]) -> list[Column]:
    """A plain R or Mean belongs to the table's one cycle."""
    owners = {one.path.rpartition(".")[0] for one in columns if "." in one.path}
    if len(owners) != 1:
        return columns
    (owner,) = owners
    is_alike = owner.startswith("stresses")
    return [
        one._replace(path=f"{owner}.{one.path}") if one.path == "ratio" or (is_alike and one.path in TERMS) else one
        for one in columns
    ]


def _unmet(aside: Aside, case: Document, table: Table) -> str | None:
    has_means = any(use.taken_for.rpartition(".")[2] in (*_OFF_CENTRE, "from") for use in table.uses.values())
    demand = demands.unmet_by_blocks(aside, case, table)
    return demand or (None if has_means else demands.a_mean(aside))


def _check_counts(table: Table, columns: list[Column]) -> None:
    paths = {one.path for one in columns}
    if "cycles" not in paths and not paths >= {"hours", "speed"}:
        raise Invalid.at("file", "A spectrum needs a column headed 'Cycles', or two headed 'Hours' and 'Speed [rpm]'.")
    for column in (one for one in columns if one.path in _COUNTS):
        if suspects.unit_of(table, column.at) == "%":
            raise Invalid.at(column.place, f"'{column.heading}' is in percent. Give each level's own cycles or hours.")


def fields(table: Table, case: Document, options: Document, stated: str) -> Document:
    """``stated`` is the unit that the case gives to a column with none."""
    files.refuse_other_sheets(table, "a spectrum")
    history_rows.set_aside_statistics(table)
    reading.drop_empty_rows(table, keep_gaps=False)
    if len(table) > MAX_BLOCKS:
        raise too_many_rows(MAX_BLOCKS)
    rules = Rules(VOCABULARY, _objection, _UNSAID, accepts=_accepts, unmet=lambda aside: _unmet(aside, case, table))
    columns = [one._replace(path=_path(table, one, case, stated)) for one in placing.place(table, rules, options)]
    _check_counts(table, columns)
    found = _figures(table, _with_ratio_in_place(columns), options, stated)
    for column, one in found.items():
        if column.path.startswith("loads.") and not one.has_unit and _field(column.path).dimension.default:
            raise Invalid.at(
                column.place, f"'{column.heading}' has no unit. Put it in the heading, or in the parameter column."
            )
    blocks = _blocks(
        table, {column: files.checked(table, column, one, _field(column.path)) for column, one in found.items()}
    )
    stresses = {column: one for column, one in found.items() if _field(column.path).dimension is units.STRESS}
    has_unit = all(one.has_unit for one in stresses.values())
    own = [column for column in stresses if column.path.partition(".")[0] not in ("stresses", *MODES)]
    mode = history_modes.mode_of(table, own[0]._replace(path="stress"), has_unit, case) if own else {}
    return {"blocks": blocks, "history_unit": "MPa" if has_unit else UNKNOWN_UNIT} | mode
