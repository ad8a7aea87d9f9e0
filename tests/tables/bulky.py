"""Workbooks that are written by hand, to be small on disk and large once loaded."""

import io
import zipfile

import xlsxwriter

_SPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'


def workbook_of(*rows, texts=("Name",), after="", declared=1):
    """Each row is the XML of its cells, which say where they are."""
    plain, changed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(plain) as workbook:
        workbook.add_worksheet().write(0, 0, "text")
    data = "".join(f"<row>{row}</row>" for row in rows)
    items = "".join(f"<si><t>{text}</t></si>" for text in texts)
    parts = {
        "xl/worksheets/sheet1.xml": f"<worksheet {_SPACE}><sheetData>{data}</sheetData>{after}</worksheet>",
        "xl/sharedStrings.xml": f'<sst {_SPACE} uniqueCount="{declared}">{items}</sst>',
    }
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, parts.get(name) or source.read(name))
    return changed.getvalue()


def repeating(length, cells):
    return workbook_of(*['<c t="s"><v>0</v></c>' * 10] * (cells // 10), texts=["x" * length])
