"""Reading XLSX."""

import io
import re
import zipfile
import zlib
from itertools import islice
from typing import IO, Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from service.errors import Invalid, TooLarge
from service.tables.table import HEADER_SEARCH, Recogniser, Table, best_header, check_size
from service.values.documents import Document

MAX_UNPACKED = 500 * 1024 * 1024
MAX_CELLS = 10_000_000

_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]{0,200}?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]{0,200}(?<!/)>""")
_FILLED_ROW = re.compile(rb"""[<:]row\s[^<>]{0,200}?\br=["'](\d{1,12})["'][^<>]{0,400}(?<!/)>""")
_UNPLACED_CELL = re.compile(rb"[<:]c(?:\s(?![^<>]{0,200}?\br=)[^<>]{0,200})?>")


def _check_extent(part: IO[bytes]) -> None:
    """A sheet is loaded as a full rectangle, so one cell far away would take gigabytes."""
    rows = columns = 0
    tail = b""
    while piece := part.read(1 << 22):
        text, tail = tail + piece, piece[-1000:]
        if cells := _FILLED_CELL.findall(text):
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            widest = max(set(letters), key=lambda name: (len(name), name.upper())).upper()
            columns = max(columns, sum((letter - 64) * 26**place for place, letter in enumerate(widest[::-1])))
        elif _UNPLACED_CELL.search(text):
            rows = max([rows + text.count(b"row>"), *map(int, _FILLED_ROW.findall(text))])
            columns = max(columns, *(len(_UNPLACED_CELL.findall(row)) for row in text.split(b"row>")))
        check_size(rows, columns, MAX_CELLS)


def _check_package(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if "xl/workbook.xml" not in package.namelist():
            raise Invalid.at("file", "This is not an XLSX workbook. Save the table as XLSX or CSV.")
        if sum(member.file_size for member in package.infolist()) > MAX_UNPACKED:
            raise TooLarge(f"The workbook unpacks to more than {MAX_UNPACKED >> 20} MB. Save the table as CSV.")
        for member in package.infolist():
            if not member.filename.endswith(("calcChain.xml", "sharedStrings.xml")):
                with package.open(member) as part:
                    _check_extent(part)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value).lower() if isinstance(value, bool) else str(value)


def _choose(workbook: CalamineWorkbook, wanted: str | None, recognises: Recogniser) -> tuple[str, int, list[Document]]:
    """The sheet, the index of its header, and a warning if another sheet could have been meant."""
    if wanted and wanted not in workbook.sheet_names:
        raise Invalid.at("sheet", f"The workbook's sheets are: {', '.join(workbook.sheet_names[:30])}.")
    visible = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    found = {}
    for name in [wanted] if wanted else visible[:20]:
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=HEADER_SEARCH)
        found[name] = best_header([list(map(_text, row)) for row in islice(rows, HEADER_SEARCH)], recognises)
    if not found:
        raise Invalid.at("file", "The workbook has no visible sheet.")
    name = max(found, key=lambda one: found[one][0])
    others = [other for other, (score, _) in found.items() if score and other != name]
    message = f"Only the sheet '{name}' was read, and not: {', '.join(others)}. Set sheet to choose another."
    return name, found[name][1], [{"code": "other_sheets", "message": message}] if others else []


def read(content: bytes, options: Document, recognises: Recogniser) -> Table:
    try:
        _check_package(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        name, index, warnings = _choose(workbook, options.get("sheet"), recognises)
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except (zipfile.BadZipFile, zlib.error, CalamineError, EOFError, ValueError, RuntimeError, OSError):
        raise Invalid.at("file", "The workbook is damaged. Open it, and save it again as XLSX or CSV.") from None
    body, width = rows[index + 1 :], len(rows[0]) if rows else 1
    return Table(
        headings=list(map(_text, rows[index])) if index >= 0 else [""] * width,
        columns=[pa.array([_text(row[column]) for row in body], pa.string()) for column in range(width)],
        lines=np.arange(len(body)) + index + 2,
        overflowing=np.zeros(len(body), dtype=bool),
        stored_numbers=[
            np.array([type(row[column]) in (int, float) for row in body], dtype=bool) for column in range(width)
        ],
        warnings=warnings,
    )
