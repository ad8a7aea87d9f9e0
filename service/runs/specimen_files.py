"""Fatigue tests from a table: one specimen a row."""

import re
from typing import Any

import numpy as np
import pyarrow as pa

from service.audit.guard import use_case
from service.calculations.kinds.fitting.specimens import MOST_TESTS, SpecimenSchema
from service.context import Context, Permission
from service.errors import FieldError, Invalid, refuse
from service.mechanics.arrays import Flags, Floats
from service.runs import demands, files
from service.runs.duty import history_modes, history_rows
from service.runs.files import FileInput
from service.tables import account, cells, numbers, placing, reading
from service.tables.headings import Vocabulary
from service.tables.placing import Rules
from service.tables.suspects import Suspect
from service.tables.table import Aside, Column, ReadingSchema, Table, Use
from service.values import names, units
from service.values.documents import Document, printable
from service.values.fields import MAX_ERRORS, Quantity, load, plain_fields

FIELDS = {path: one for path, one in plain_fields(SpecimenSchema()).items() if isinstance(one, Quantity)}
_KINDS = (
    "",
    "stress",
    "nominal stress",
    "bending stress",
    "axial stress",
    "shear stress",
    "bending",
    "axial",
    "torsion",
)
VOCABULARY = Vocabulary(
    {
        "amplitude": (
            *(f"{kind} {term}" for kind in _KINDS for term in ("amplitude", "amp")), "alternating stress", "Sa", "σa",
            "τa", "sigma a", "Spannungsamplitude",
        ),
        "range": (*(f"{kind} range" for kind in _KINDS), "Δσ", "ΔS", "delta sigma", "Schwingbreite"),
        "stress": (*_KINDS[1:6], "S", "σ", "sigma", "stress level", "load", "Spannung"),
        "max": ("max stress", "maximum stress", "Smax", "σmax"),
        "mean": ("mean", "mean stress", "Sm", "σm", "Mittelspannung"),
        "ratio": ("R", "ratio", "R ratio", "stress ratio", "load ratio"),
        "cycles": (
            "cycles", "N", "Nf", "life", "fatigue life", "cycles to failure", "number of cycles", "Lastspiele",
            "Lastspielzahl", "Schwingspielzahl",
        ),
        "reversals": ("reversals", "reversals to failure", "2Nf"),
        "runout": ("runout", "run out", "runouts", "censored", "survived", "suspended", "Durchläufer"),
        "failed": ("failed", "failure", "fracture", "fractured", "broken", "Bruch"),
        "outcome": ("outcome", "result", "status"),
    },
    ("specimen", "test", "no", "id", "date", "frequency"),
)  # fmt: skip
_GROUPS = dict.fromkeys(("amplitude", "range", "stress", "max"), "amplitude") | {"reversals": "cycles"}
_GROUPS |= dict.fromkeys(("runout", "failed", "outcome"), "outcome")
_REVERSED = {"mean": (units.STRESS, 0), "ratio": (units.NUMBER, -1)}
_RAN_OUT = (
    r"run ?outs?|ran out|ro|(?:no|not|un) ?(?:fail\w*|fractur\w*|broken|break)|surviv\w+|suspended|censored|stopped"
    r"|durchl\w+|dl"
)
_FAILED = r"f|fail(?:ed|ure)?|fractured?|broken?|crack(?:ed)?|bruch"
_YES, _NO = ("yes", "y", "true", "1", "10", "x", "ja", "wahr"), ("no", "n", "false", "0", "00", "nein", "falsch")
_SEVERAL = re.compile(r"\b(?:batch|lot|heat|material|grade|series|charge|condition|surface|finish)\b")
_ONE_BATCH = "A fit is for one batch of plain specimens, under a fully reversed stress at room temperature."
_OF_A_SPECIMEN = re.compile("diameter|polished|ground|machined|strength|^R[mpeaz]", re.IGNORECASE)
_NOT_PLAIN = re.compile(
    r"(?<!\w)(?<!un-)(?<!non-)(?<!not )(?<!no )(?<!without )"
    r"(?:notch(?![- ]free)(?:ed)?|(?:shot[- ]?)?peened|nitrided|carburi[sz]ed|(?:case|induction|surface)[- ]hardened"
    r"|(?:deep|surface)[- ]rolled|welded)",
    re.IGNORECASE,
)
_USUAL_STOP = 1e6


def _objection(table: Table, at: int, found: set[Suspect]) -> str | None:
    texts = cells.filled(table.columns[at].unique().to_pylist())
    if any(re.search(rf"\b(?:{_RAN_OUT})\b", " ".join(names.words(text))) for text in texts):
        return "It seems to say which specimens ran out. Head it 'Outcome'."
    if _SEVERAL.search(" ".join(names.words(table.headings[at]))) and len(texts) > 1:
        return f"Its rows differ. {_ONE_BATCH}"
    return _ONE_BATCH if found - {Suspect.SIZE, Suspect.STRENGTH} else None


def _ran_out(text: str, path: str) -> bool | None:
    """None for a word that is not known."""
    words, key = " ".join(names.words(text)), names.key(text).replace(".", "")
    if re.fullmatch(_RAN_OUT, words) or re.fullmatch(_FAILED, words):
        return not re.fullmatch(_FAILED, words)
    if path == "runout" and not words:
        return bool(text.strip("-–"))
    return (key in _YES) == (path == "runout") if key in (*_YES, *_NO) and path != "outcome" else None


def _outcomes(table: Table, column: Column) -> Flags:
    texts = table.columns[column.at].to_pylist()
    outcomes = [_ran_out(text, column.path) for text in texts]
    errors = [
        FieldError(
            field=table.cell(column.at, row),
            message=f"Did it fail? Write 'failed' or 'run-out', not '{printable(text, 30)}'.",
        )
        for row, (text, outcome) in enumerate(zip(texts, outcomes, strict=True))
        if outcome is None
    ]
    refuse(errors[:MAX_ERRORS])
    table.uses[column.at] = Use(column.path)
    return np.array(outcomes, dtype=bool)


def _take_marks(table: Table, column: Column) -> Flags:
    """A run-out's count is often written >10000000, or with a plus or a star after it."""
    texts = table.columns[column.at].to_pylist()
    bare = [re.sub(r"^[>≥]=?\s*|\s*[+*→]$", "", text) for text in texts]
    table.columns[column.at] = pa.array(bare, table.columns[column.at].type)
    return np.array([one != other for one, other in zip(texts, bare, strict=True)], dtype=bool)


def _inferred(cycles: Floats) -> Flags:
    """With nothing to mark them: those that share the highest count, or reach a round one, as no failures do."""
    longest = np.fmax.reduce(cycles)
    at_longest: Flags = cycles == longest
    is_round = longest == float(f"{longest:.0e}")
    return at_longest & bool(longest >= _USUAL_STOP and (at_longest.sum() > 1 or is_round))


def _check_reversed(table: Table, column: Column, values: Floats) -> None:
    for row in np.flatnonzero(values != _REVERSED[column.path][1])[:1].tolist():
        raise Invalid.at(table.cell(column.at, row), "A fit is for fully reversed tests: a mean of 0, or R = −1.")


def _amplitudes(table: Table, column: Column, found: numbers.Numbers) -> Floats:
    if column.path == "range":
        found.values = found.values / 2
    if column.path == "max" and not any(use.taken_for in _REVERSED for use in table.uses.values()):
        advice = "If they were, head it 'Amplitude', or add a column R."
        raise Invalid.at(
            column.place, f"'{column.heading}' is the amplitude only if the tests were fully reversed. {advice}"
        )
    return files.checked(table, column, found, FIELDS["amplitude"])


def _unmet(aside: Aside, table: Table) -> str | None:
    """The specimens' size and finish may be told, but no mean, notch, treated surface or heat; nor ranges, over a
    plain stress."""
    if found := _NOT_PLAIN.search(aside.text):
        return found[0]
    is_plain = any(use.taken_for == "stress" for use in table.uses.values())
    if is_plain and re.search(r"\branges?\b", aside.text, re.IGNORECASE):
        return aside.text
    demand = demands.unmet(aside, {}, table, is_history=True)
    return demands.a_mean(aside) or (demand if demand and not _OF_A_SPECIMEN.search(demand) else None)


def _fields(table: Table, case: Document, options: Document) -> Document:
    files.refuse_other_sheets(table, "tests")
    history_rows.set_aside_statistics(table)
    reading.drop_empty_rows(table, keep_gaps=False)
    rules = Rules(
        VOCABULARY, _objection, group=lambda path: _GROUPS.get(path, path), unmet=lambda one: _unmet(one, table)
    )
    columns = placing.place(table, rules, options)
    by_group = {_GROUPS.get(one.path, one.path): one for one in reversed(columns)}
    if "amplitude" not in by_group:
        advice = "or say what they are with the parameter column"
        raise Invalid.at("file", f"Head the columns 'Amplitude [MPa]', 'Cycles' and 'Outcome', {advice}.")
    runout = _take_marks(table, by_group["cycles"]) if "cycles" in by_group else np.zeros(len(table), dtype=bool)
    dimensions = {"amplitude": units.STRESS, "cycles": units.NUMBER} | {path: of for path, (of, _) in _REVERSED.items()}
    wanted = {one: dimensions[group] for one in columns if (group := _GROUPS.get(one.path, one.path)) in dimensions}
    figures: dict[str, Floats] = {}
    for column, found in numbers.read(table, wanted, options).items():
        if column.path in _REVERSED:
            _check_reversed(table, column, found.values)
        elif _GROUPS.get(column.path) == "amplitude":
            figures["amplitude"] = _amplitudes(table, column, found)
            mode = history_modes.mode_of(table, column._replace(path="stress"), found.has_unit, case)
        else:
            figures["cycles"] = files.checked(table, column, found, FIELDS["cycles"], files.blanks(found)) / (
                2 if column.path == "reversals" else 1
            )
    assumed = {"amplitude_assumed": by_group["amplitude"].path == "stress"}
    if "outcome" in by_group:
        runout = runout | _outcomes(table, by_group["outcome"])
    elif "cycles" in figures and not runout.any():
        runout = _inferred(figures["cycles"])
        assumed["runouts_assumed"] = bool(runout.any())
    account.close(table)
    rows = np.transpose(list(figures.values())).tolist()
    tests = [{name: value for name, value in zip(figures, row, strict=True) if not np.isnan(value)} for row in rows]
    marked = [one | ({"runout": True} if is_out else {}) for one, is_out in zip(tests, runout, strict=True)]
    return {"tests": marked} | {name: True for name, is_so in assumed.items() if is_so} | mode


@use_case(Permission.CALCULATE, "calculation.run", "calculation/sn-fit")
def read(context: Context, case: Any, content: bytes, request: Any) -> FileInput:
    if not isinstance(case, dict) or "tests" in case:
        raise Invalid.at("case", "Give the case as a JSON object, with no tests of its own.")
    options = load(ReadingSchema(), request)
    table = reading.read(content, options, VOCABULARY, MOST_TESTS)
    with account.given_with_refusal(table):
        return FileInput(_fields(table, case, options), account.read_as(table), table.warnings)
