"""What a workbook has that a text file has not."""

import datetime
import io

import pytest
import xlsxwriter
from pytest import approx

from tests.support import codes
from tests.tables.readers import KSI, batch, history, materials, refusal
from tests.tables.ways import as_csv, as_xlsx

REVERSED = {"stresses": {"bending": {"mean": 0}}}


def formatted(cell, number_format):
    def edit(sheet):
        sheet[cell].number_format = number_format

    return edit


@pytest.mark.parametrize(
    ("stored", "number_format", "strength"),
    [
        (100, '0.0 "ksi"', 100 * KSI),
        (100, r"General\ \k\s\i", 100 * KSI),
        (6e8, '#,##0,," MPa";[Red]-0', 600),
        (600, '"≥ "0', 600),
        (600, "#,##0.00_);(#,##0.00)", 600),
    ],
)
def test_a_number_format_gives_the_unit(api, stored, number_format, strength):
    content = as_xlsx([["Name", "Rm"], ["A", stored]], edit=formatted("B2", number_format))
    assert materials(api, content)["rows"][0]["ultimate_strength"] == approx(strength)


def test_a_format_that_disagrees_with_the_heading_is_refused(api):
    content = as_xlsx([["Name", "Rm [MPa]"], ["A", 100]], edit=formatted("B2", '0 "ksi"'))
    assert "B2: ultimate_strength: Its number format says ksi" in refusal(materials(api, content))


@pytest.mark.parametrize(("heading", "typed"), [("Survival", 99), ("Notch sensitivity", 0.99)])
def test_a_percentage_is_what_it_shows(api, heading, typed):
    headings, case = ["Bending amplitude", "Kt", heading], REVERSED
    content = as_xlsx([headings, [100, 2, 0.99]], edit=formatted("C2", "0%"))
    expected = batch(api, as_csv([headings, [100, 2, typed]]), case)["worst"]["safety_factor"]
    assert batch(api, content, case)["worst"]["safety_factor"] == approx(expected)


def test_merged_cells_stand_for_each_cell_that_they_cover(api):
    def merge(sheet):
        for cells in ("A1:E1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "B4:B5"):
            sheet.merge_cells(cells)

    rows = [
        ["Material"],
        ["Name", "Family", "Rm", "Torsion"],
        [None, None, None, "Yield strength", "Endurance limit"],
        ["A", "copper", 600, 200, 100],
        ["B", None, 500, 150, 90],
    ]
    row = materials(api, as_xlsx(rows, edit=merge))["rows"][1]
    assert (row["family"], row["torsion"]["yield_strength"], row["torsion"]["endurance_limit"]) == ("copper", 150, 90)


def test_hidden_rows_and_columns_are_read_and_reported(api):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    reply = batch(api, as_xlsx([["Bending amplitude", "Kf"], [10, 1], [900, 1]], edit=hide), REVERSED)
    assert (reply["worst"]["line"], reply["read_as"]["hidden_rows"]) == (3, [3])
    assert {"hidden_rows", "hidden_columns"} <= codes(reply)


def test_an_error_cell_is_as_its_text_in_a_csv(api):
    rows = [["Case", "Bending amplitude"], ["#REF!", 100], ["B", "#DIV/0!"], ["#N/A", "#N/A"]]
    as_workbook, as_text = (batch(api, content, REVERSED) for content in (as_xlsx(rows), as_csv(rows)))
    assert [as_workbook[key] for key in ("errors", "worst")] == [as_text[key] for key in ("errors", "worst")]
    assert (as_workbook["invalid_rows"], as_workbook["worst"]["label"]) == (2, "#REF!")


def with_formula(cell):
    """XlsxWriter stores 0 for a formula, and marks the file for recalculation."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Name", "Rm", "Price"])
        sheet.write_row(1, 0, ["A", 600, 3])
        sheet.write_formula(cell, "=2*300")
    return file.getvalue()


def test_a_formula_that_was_not_calculated_is_refused_where_it_matters(api):
    assert "B2: The cell has a formula" in refusal(materials(api, with_formula("B2")))
    assert "C1: The cell has a formula" in refusal(materials(api, with_formula("C1")))
    assert materials(api, with_formula("C2"))["created"] == 1
    assert "A4: The cell has a formula" in refusal(history(api, as_xlsx([["Stress"], [50], [-50], ["=9*A2"]])))


def test_a_date_is_neither_a_name_nor_a_number(api):
    day = datetime.date(2027, 4, 17)
    assert "A2: designation: The cell is a date" in refusal(materials(api, as_xlsx([["Name", "Rm"], [day, 600]])))
    assert "formatted as a date" in refusal(materials(api, as_xlsx([["Name", "Rm"], ["A", day]])))


def test_a_panic_in_the_library_is_a_refusal(api):
    content = as_xlsx([["Name", "Rm"], ["A", -1e12]], edit=formatted("B2", "yyyy-mm-dd"))
    assert "date" in refusal(materials(api, content))


def test_a_unit_on_another_sheet_is_not_passed_over(api):
    def send(heading):
        return materials(api, as_xlsx([["All strengths are in ksi."]], [["Name", heading], ["A", 90]]))

    assert "sheet 'Sheet', row 1" in refusal(send("Rm"))
    assert send("Rm [ksi]")["read_as"]["other_sheets"] == ["Sheet"]
