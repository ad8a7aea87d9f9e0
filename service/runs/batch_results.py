"""What a batch answers: its summary, and its results as JSON or as columns of a table."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from service.calculations.assumptions.declared import DECLARED
from service.calculations.assumptions.replies import VERDICTS, described
from service.calculations.batch import INVALID, OUTCOMES, CodesByRow, Outcome
from service.mechanics.arrays import Indices, each_row
from service.runs.batch_vocabulary import FACTORS, RESULTS
from service.tables import writing
from service.values.documents import Document, encode

LISTED_ERRORS = 10_000
LISTED_WORST = 10
SUMMARY = "summary"
"""In place of a media type: the reply with no columns."""


def _verdict(failing: int, depending: int, invalid: int) -> str | None:
    """The worst of the rows' verdicts. A table with a row that was not checked does not pass."""
    if failing:
        return "fails"
    if invalid:
        return None
    return "depends" if depending else "passes"


def _assumptions(outcome: Outcome) -> list[Document]:
    told = []
    for code, assumption in DECLARED.items():
        if rows := outcome.assumed[code]:
            deciding = int(np.count_nonzero(outcome.deciding.get(code, False)))
            told.append(described(assumption) | {"rows": rows, "deciding_rows": deciding, "decides": deciding > 0})
            if code == "unit":  # a table's headings name it
                told[-1]["field"] = "file"
    return told


def summary(outcome: Outcome, worst_rows: list[int], of_all_rows: Sequence[Document] = ()) -> Document:
    """``of_all_rows`` are warnings about where the rows came from."""
    worst = [
        {
            "row": row,
            "safety_factor": float(outcome.safety_factor[row]),
            "required_safety_factor": float(each_row(outcome.required, len(outcome.passes))[row]),
            "governing": OUTCOMES[outcome.governing[row]],
            "passes": bool(outcome.passes[row]),
            "verdict": VERDICTS[outcome.verdict[row]],
            "depends_on": [code for code, where in outcome.deciding.items() if where[row]],
        }
        for row in worst_rows
    ]
    rows, invalid = len(outcome.passes), int(np.count_nonzero(outcome.governing == INVALID))
    warnings = [warning | {"rows": rows, "first_row": 0} for warning in of_all_rows]
    warnings += [
        {"code": one.code, "message": one.message, "rows": int(np.count_nonzero(one.where)), "first_row": one.first_row}
        for one in outcome.cautions.values()
    ]
    failing = rows - invalid - int(np.count_nonzero(outcome.passes))
    depending = int(np.count_nonzero(outcome.verdict == VERDICTS.index("depends")))
    return {
        "verdict": _verdict(failing, depending, invalid),
        "method": outcome.method,
        "rows": rows,
        "invalid_rows": invalid,
        "failing_rows": failing,
        "depending_rows": depending,
        "assumptions": _assumptions(outcome),
        "worst": worst[0] if worst else None,
        "worst_rows": worst,
        "warnings": warnings,
        "errors": [{"row": row, **error} for row, error in outcome.errors(LISTED_ERRORS)],
    }


def _looked_up(choices: Sequence[Any], indices: Indices) -> list[Any]:
    cells: list[Any] = np.fromiter(choices, dtype=object)[indices].tolist()
    return cells


def as_json(outcome: Outcome, told: Document, names: Document | None = None) -> bytes:
    """``names`` are columns that say what each row is."""
    # orjson writes NaN and infinity as null, which here is meant: `governing` tells which it is.
    columns = {name: getattr(outcome, name) for name in FACTORS}
    columns["governing"] = _looked_up(OUTCOMES, outcome.governing)
    columns["verdict"] = _looked_up((*VERDICTS, None), outcome.verdict)
    columns["depends_on"] = _looked_up(*outcome.depends_on())
    return encode(told | {"columns": (names or {}) | columns})


def _as_labels(codes: CodesByRow, in_every_row: Sequence[str] = ()) -> pa.Array:
    return writing.labels(codes.rows, [" ".join([*some, *in_every_row]) for some in codes.sets])


def _error_texts(outcome: Outcome, heading_of: Callable[[str], str]) -> pa.Array:
    codes, texts = np.zeros(len(outcome.passes), np.int32), {"": 0}
    for row, error in outcome.errors():
        text = f"{heading_of(error['field'])}: {error['message']}".removeprefix(": ")
        codes[row] = texts.setdefault(text, len(texts))
    return writing.labels(codes, list(texts))


def as_columns(
    outcome: Outcome, of_all_rows: Sequence[Document], heading_of: Callable[[str], str] = str
) -> writing.Columns:
    """``heading_of`` gives what the table calls a field."""
    results = [
        *(writing.numbers(getattr(outcome, name)) for name in FACTORS),
        writing.labels(outcome.governing, OUTCOMES),
        writing.labels(outcome.passes.astype(np.int8), ("false", "true")),
        _as_labels(outcome.warning_codes(), [warning["code"] for warning in of_all_rows]),
        _error_texts(outcome, heading_of),
        writing.labels(outcome.verdict, (*VERDICTS, "")),
        _as_labels(outcome.depends_on()),
    ]
    return list(zip(RESULTS, results, strict=True))
