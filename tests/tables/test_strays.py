"""A stray row, column or unit never changes the result without the reply saying so, and is never passed over."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.tables import readers
from tests.tables.ways import NUMBER, as_csv, as_xlsx

REVERSED = {"stresses": {"bending": {"mean": 0}}}
READERS = {
    "history": (
        [["Time", "Stress"], ["0", "55"], ["1", "-45"], ["2", "50"]],
        readers.history,
        lambda reply: [cycle["range"] for cycle in reply["cycles"]],
    ),
    "batch": (
        [["Case", "Bending amplitude"], ["Idle", "20"], ["Run", "25"], ["Stop", "30"]],
        lambda api, content: readers.batch(api, content, REVERSED),
        lambda reply: [1 / factor for factor in reply["columns"]["fatigue_safety_factor"] if factor],
    ),
    "import": (
        [["Name", "Rm"], ["P", "90"], ["Q", "100"], ["R", "110"]],
        readers.materials,
        lambda reply: [row["ultimate_strength"] for row in reply["rows"]],
    ),
}
WORDS = st.sampled_from(
    ["", "", "Note", "Max", "Total", "# paused", "#N/A", "n/a", "-", "7", "0.5", "400", "ksi", "[s]", "Rig 2", "steel"]
)
HEADINGS = st.sampled_from(
    ["", "Note", "Price", "Cycles", "Unit", "Kfs", "Kf", "tau", "YTS", "Ch2 [MPa]", "Torque", "Temp", "Category"]
)
FORMS = st.sampled_from(
    [
        as_csv,
        lambda rows: as_csv(rows, "\t"),
        lambda rows: "\n".join("".join(cell.ljust(22) for cell in row) for row in rows),
        lambda rows: as_xlsx([[float(cell) if NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]),
    ]
)


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=60)
@given(st.lists(WORDS, min_size=1, max_size=3).filter(any), st.integers(0, 4), FORMS)
def test_a_stray_row_is_data_or_heading_or_listed_as_skipped(api, reader, stray, at, form):
    rows, send, figures = READERS[reader]
    before, after = send(api, form(rows)), send(api, form([*rows[:at], stray, *rows[at:]]))
    if after.get("status") == 422:
        return
    told = after["read_as"]
    assert len(told["heading_lines"]) + told["rows"] + told["skipped_count"] == len(rows) + 1
    if told["rows"] == before["read_as"]["rows"] and figures(after) != figures(before):
        assert f"row {at + 1}" in [column["unit_from"] for column in told["columns"]]


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=60)
@given(HEADINGS, st.lists(WORDS, min_size=3, max_size=3).filter(any), st.integers(0, 2), FORMS)
def test_a_stray_column_is_listed_and_a_label_changes_nothing(api, reader, heading, cells, at, form):
    rows, send, figures = READERS[reader]
    wider = [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, [heading, *cells], strict=True)]
    before, after = send(api, form(rows)), send(api, form(wider))
    if after.get("status") == 422 or after.get("invalid_rows") or after["read_as"]["skipped_rows"]:
        return
    (stray,) = [column for column in after["read_as"]["columns"] if column["heading"] == heading]
    if stray["taken_for"] == "label":
        assert figures(after) == figures(before)
        assert any(warning["code"] == "unused_columns" for warning in after["warnings"])


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=60)
@given(
    st.sampled_from(["ksi", "[ksi]", "(KSI)", "Units: ksi", "# unit = ksi", "All values in ksi", "Rig 2 (ksi)"]),
    st.integers(0, 4),
    st.integers(0, 2),
    FORMS,
)
def test_a_stray_unit_is_used_or_refused(api, reader, text, line, column, form):
    rows, send, figures = READERS[reader]
    before, after = send(api, form(rows)), send(api, form([*rows[:line], [""] * column + [text], *rows[line:]]))
    if after.get("status") != 422:
        assert figures(after) == approx([figure * readers.KSI for figure in figures(before)])
