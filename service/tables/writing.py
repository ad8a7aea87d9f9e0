"""The one writer. Columns are numbers or text, and text stays text in a spreadsheet."""

import codecs
import io
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter

from service.errors import Invalid, TooLarge
from service.mechanics.arrays import Floats, Indices
from service.tables.formulas import STARTS_FORMULA
from service.tables.table import ACCOUNT_SHEET

CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
EXTENSIONS = {CSV: "csv", XLSX: "xlsx"}
SHEET_ROWS = 1_048_575
"""What one sheet holds under its header."""

Columns = Sequence[tuple[str, pa.Array]]


def numbers(values: Floats) -> pa.Array:
    """A column whose cells are empty where the value is not finite."""
    return pa.array(values, mask=~np.isfinite(values))


def labels(codes: Indices, texts: Sequence[str]) -> pa.Array:
    """A column of few distinct texts."""
    return pa.DictionaryArray.from_arrays(codes, pa.array(texts, pa.string()))


def check_fits(rows: int, media_type: str) -> None:
    if media_type == XLSX and rows > SHEET_ROWS:
        raise TooLarge(f"A sheet holds {SHEET_ROWS:,} rows, and the table has {rows:,}. Ask for CSV.")


def write(columns: Columns, media_type: str, read_as: Sequence[Sequence[str]] = ()) -> bytes:
    """A workbook has room for ``read_as``, rows of text about the file that the table came from."""
    return _workbook(columns, read_as) if media_type == XLSX else _csv(columns)


def _csv_cells(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        return _csv_cells(column.dictionary).take(column.indices)
    if not pa.types.is_string(column.type):
        return column.cast(pa.string())
    if not pc.any(pc.match_substring_regex(column, rf'{STARTS_FORMULA}|[",;\t\r\n]')).as_py():
        return column
    text = pc.replace_substring_regex(column, STARTS_FORMULA, r"'\1")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, r'[",;\t\r\n]'), quoted, text)


def _csv(columns: Columns) -> bytes:
    pieces = [",".join(_csv_cells(pa.array([heading for heading, _ in columns], pa.string())).to_pylist()).encode()]
    for start in range(0, len(columns[0][1]), 100_000):
        cells = [_csv_cells(column.slice(start, 100_000)) for _, column in columns]
        lines = pc.binary_join_element_wise(*cells, ",", null_handling="replace")
        pieces.append(
            pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\r\n")[0].as_buffer().to_pybytes()
        )
    if not all(piece.isascii() for piece in pieces):  # without the mark, Excel takes UTF-8 for a code page
        pieces[0] = codecs.BOM_UTF8 + pieces[0]
    return b"\r\n".join([*pieces, b""])


def _add_account(workbook: xlsxwriter.Workbook, rows: Sequence[Sequence[str]]) -> None:
    sheet, bold = workbook.add_worksheet(ACCOUNT_SHEET), workbook.add_format({"bold": True})
    for index, width in enumerate((10, 40, 32, 10, 16)):
        sheet.set_column(index, index, width)
    for row, texts in enumerate(rows):
        for index, text in enumerate(texts):
            sheet.write_string(row, index, text, None if row else bold)


def _workbook(columns: Columns, read_as: Sequence[Sequence[str]]) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        sheet, bold = workbook.add_worksheet(), workbook.add_format({"bold": True})
        as_text = workbook.add_format({"num_format": "@"})
        sheet.freeze_panes(1, 0)
        for index, (heading, column) in enumerate(columns):
            is_numeric = pa.types.is_floating(column.type) or pa.types.is_integer(column.type)
            sheet.set_column(index, index, min(max(len(heading) + 2, 14), 40), None if is_numeric else as_text)
            sheet.write_string(0, index, heading, bold)
        for start in range(0, len(columns[0][1]), 20_000):
            some = zip(*(column.slice(start, 20_000).to_pylist() for _, column in columns), strict=True)
            for row, cells in enumerate(some, start + 1):
                for index, value in enumerate(cells):
                    if isinstance(value, float | int):
                        sheet.write_number(row, index, value)
                    elif value and sheet.write_string(row, index, value):
                        raise Invalid.at("file", f"Row {row} has a text that is too long for a workbook. Ask for CSV.")
        if read_as:
            _add_account(workbook, read_as)
    return file.getvalue()
