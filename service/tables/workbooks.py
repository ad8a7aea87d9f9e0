"""Reading XLSX."""

import datetime
import io
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from operator import itemgetter
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from service.errors import Invalid, TooLarge, Unavailable
from service.mechanics.arrays import Indices
from service.tables import header
from service.tables.extents import MAX_CELLS, check_text
from service.tables.header import Header, Recogniser
from service.tables.packages import Package
from service.tables.sheet_marks import Marks
from service.tables.table import ACCOUNT_SHEET, DATE, NUMBER, TEXT, Aside, Shown, Storage, Table, check_size
from service.values.documents import Document

_SHEETS_SEARCHED = 20
_MOST_SEARCHED_TEXT = 5_000_000
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, CalamineError, ParseError, ExpatError),
    *(EOFError, ValueError, LookupError, OverflowError, RuntimeError, OSError),
)
_DATES = (datetime.date, datetime.datetime, datetime.time, datetime.timedelta)
_CODES = {int: NUMBER, float: NUMBER} | dict.fromkeys(_DATES, DATE)

Rows = list[list[Any]]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise Invalid.at("file", "The workbook is damaged. Open it, and save it again as XLSX or CSV.") from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's, which cannot be imported and is no Exception
            raise
        advice = "Is a very large or negative number formatted as a date? Format it as a number, or save as CSV."
        raise Invalid.at("file", f"A cell of the workbook cannot be read. {advice}") from None


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value).lower() if isinstance(value, bool) else str(value)


def _top(rows: Rows) -> list[list[str]]:
    return [list(map(_text, row)) for row in rows[: header.SEARCHED]]


def _fill_merged(rows: Rows, sheet: CalamineSheet, up_to: int, text_spreads: bool) -> None:
    """Give each cell of a merged range its value, in the rows before ``up_to``. Below the heading, text across several
    columns is a caption, and stays in the first."""
    area = text = 0
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if top >= min(up_to, len(rows)) or left >= len(rows[top]):
            continue
        value = rows[top][left]
        length = len(_text(value).encode())
        end = min(right + 1, len(rows[top])) if text_spreads or not isinstance(value, str) else left + 1
        for row in rows[top : min(bottom + 1, up_to)]:
            area += end - left
            text += (end - left) * length
            row[left:end] = [value] * (end - left)
        check_size(area, 1, MAX_CELLS)
        check_text(text)


def _header(rows: Rows, sheet: CalamineSheet, recognises: Recogniser) -> Header:
    """A title that is merged across the table is still one cell. A group's name stands over each of its columns."""
    top: Rows = _top(rows)
    if sum(len(cell) for row in top for cell in row) > _MOST_SEARCHED_TEXT:
        raise TooLarge(f"The first rows of the sheet '{sheet.name}' hold too much text. Remove the long texts.")
    is_title = [sum(map(bool, row)) == 1 and bool(row[0]) for row in top]
    as_they_are = [list(row) for row in top]
    _fill_merged(top, sheet, len(top), text_spreads=True)
    top = [plain if title else filled for title, plain, filled in zip(is_title, as_they_are, top, strict=True)]
    return header.find(top, recognises)


def _first_rows(sheet: CalamineSheet) -> Rows:
    return sheet.to_python(skip_empty_area=False, nrows=header.SEARCHED)


def _loaded(package: Package, workbook: CalamineWorkbook, name: str) -> CalamineSheet:
    package.check_sheet(name)
    return workbook.get_sheet_by_name(name)


def _survey(package: Package, workbook: CalamineWorkbook, recognises: Recogniser) -> tuple[dict[str, int], list[Aside]]:
    """How many known headings each visible sheet has, or -1 if it is empty; and the text of those that have none."""
    visible = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    if not visible:
        raise Invalid.at("file", "The workbook has no visible sheet.")
    scores, remarks = {}, []
    for name in [name for name in visible if name != ACCOUNT_SHEET][:_SHEETS_SEARCHED] or visible:
        sheet = _loaded(package, workbook, name)
        rows = _first_rows(sheet)
        scores[name] = _header(rows, sheet, recognises).score if rows else -1
        if not scores[name]:
            remarks += [Aside(line, "remark", row, name) for line, row in enumerate(_top(rows), 1) if any(row)]
    return scores, remarks


def _codes(body: Rows, first: int, marks: Marks, styles: dict[str, Shown], width: int) -> list[Indices]:
    """How each cell of the body is stored. ``first`` is the index of its first row."""
    codes: list[Indices] = [
        np.array([_CODES.get(type(row[at]), TEXT) for row in body], np.int32) for at in range(width)
    ]
    numbers = {style: code for code, style in enumerate(styles, NUMBER + 1)}
    for (column, style), rows in marks.styled.items():
        if column < width:
            inside = np.array([row - first for row in rows if first <= row < first + len(body)], dtype=int)
            codes[column][inside[codes[column][inside] == NUMBER]] = numbers[style]
    return codes


def _texts(body: Rows, at: int) -> pa.Array:
    cells = list(map(itemgetter(at), body))
    return pa.array([cell if type(cell) is str else _text(cell) for cell in cells], pa.string())


def _read(package: Package, workbook: CalamineWorkbook, wanted: str | None, recognises: Recogniser) -> Table:
    if wanted and wanted not in workbook.sheet_names:
        raise Invalid.at("sheet", f"The workbook's sheets are: {', '.join(workbook.sheet_names[:30])}.")
    scores, remarks = ({wanted: 0}, []) if wanted else _survey(package, workbook, recognises)
    name = max(scores, key=scores.__getitem__)
    sheet, marks = _loaded(package, workbook, name), Marks(package, name)
    rows: Rows = sheet.to_python(skip_empty_area=False) or [[""]]
    for (row, column), text in marks.errors.items():
        rows[row][column] = text or "#VALUE!"
    found, width = _header(rows, sheet, recognises), len(rows[0])
    _fill_merged(rows, sheet, len(rows), text_spreads=False)
    body = rows[found.end :]
    storage = Storage(
        sheet=name,
        codes=_codes(body, found.end, marks, package.styles_with_units, width),
        formats=list(package.styles_with_units.values()),
        uncalculated=dict(marks.uncalculated),
        hidden_rows=[line for line in marks.hidden_rows if line <= len(rows) and any(map(_text, rows[line - 1]))],
        hidden_columns=sorted(at for at in marks.hidden_columns if at < width),
        other_sheets=[other for other in workbook.sheet_names if other != name and scores.get(other, 0) >= 0],
        remarks=[remark for remark in remarks if remark.sheet != name],
    )
    columns = [_texts(body, at) for at in range(width)]
    lines, misaligned = np.arange(len(body)) + found.end + 1, np.zeros(len(body), dtype=bool)
    table = Table(found.headings, columns, lines, misaligned, found.lines, found.unit_sources, found.asides)
    table.storage = storage
    if others := [other for other, score in scores.items() if score > 0 and other != name]:
        message = f"Only the sheet '{name}' was read, and not: {', '.join(others)}. Set sheet to choose another."
        table.warn("other_sheets", message)
    return table


@contextmanager
def _as_xlsx(content: bytes) -> Iterator[CalamineWorkbook]:
    """Only a file's name stops the library from trying other formats, which it loads at once and unmeasured."""
    with ExitStack() as stack:
        try:
            path = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fatigue-")), "table.xlsx")
            path.write_bytes(content)
        except OSError:
            raise Unavailable("The service's temporary folder is full or missing. Nothing was done.") from None
        yield stack.enter_context(CalamineWorkbook.from_path(path))


def read(content: bytes, options: Document, recognises: Recogniser) -> Table:
    with _refusing_damage(), zipfile.ZipFile(io.BytesIO(content)) as file:
        package = Package(file)
        with _as_xlsx(content) as workbook:
            return _read(package, workbook, options.get("sheet"), recognises)
