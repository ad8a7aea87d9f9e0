"""A table, saved in the ways that people and their programs save one."""

import csv
import io
import json
import re
from pathlib import Path

import openpyxl

SAMPLES = Path(__file__).parents[1] / "samples"
NUMBER = re.compile(r"-?\d+(\.\d+)?")


def sample(name):
    return list(csv.reader((SAMPLES / name).read_text().splitlines()))


def as_csv(rows, delimiter=",", encoding="utf-8", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **options).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows, *more_sheets, edit=lambda sheet: None):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    for index, content in enumerate((rows, *more_sheets)):
        sheet = workbook.create_sheet(f"More {index}") if index else workbook.active
        for row in content:
            sheet.append(row)
    edit(workbook.active)
    workbook.save(file)
    return file.getvalue()


def from_xlsx(content, sheet=None):
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    return list((workbook[sheet] if sheet else workbook.active).iter_rows())


def from_csv(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def numbers(rows, spell):
    return [[spell(cell) if NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]


def grouped(separator, decimal):
    return lambda cell: f"{float(cell):,}".removesuffix(".0").translate({ord(","): separator, ord("."): decimal})


def headings(rows, spell):
    return [[spell(heading) for heading in rows[0]], *rows[1:]]


def units_in(rows):
    return [match[1] if (match := re.search(r"\[(.*)\]", heading)) else "" for heading in rows[0]]


def bare(rows):
    return headings(rows, lambda heading: heading.partition(" [")[0])


WAYS = {
    "utf-8 with a mark": lambda rows: as_csv(rows, encoding="utf-8-sig"),
    "utf-16 tabs": lambda rows: as_csv(rows, "\t", "utf-16"),
    "utf-16 with no mark": lambda rows: as_csv(rows, "\t", "utf-16-be"),
    "old mac lines": lambda rows: as_csv(rows, lineterminator="\r"),
    "all quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL),
    "sep line": lambda rows: b"sep=|\r\n" + as_csv(rows, "|"),
    "decimal commas": lambda rows: as_csv(numbers(rows, grouped("", ",")), ";"),
    "quoted decimal commas": lambda rows: as_csv(numbers(rows, grouped("", ","))),
    "thousands by point": lambda rows: as_csv(numbers(rows, grouped(".", ",")), ";"),
    "thousands by comma": lambda rows: as_csv(numbers(rows, grouped(",", "."))),
    "thousands by space": lambda rows: as_csv(numbers(rows, grouped("\u00a0", ",")), ";", "windows-1250"),
    "unicode minus": lambda rows: as_csv(numbers(rows, lambda cell: cell.replace("-", "−"))),
    "title and empty rows": lambda rows: as_csv(
        [["Material; loads, rev. 3"], [], rows[0], [], rows[1], ["", ""], *rows[2:], []]
    ),
    "stray spaces": lambda rows: as_csv([[f" {cell}  " for cell in row] for row in rows]),
    "trailing delimiters": lambda rows: as_csv([[*row, "", ""] for row in rows], ";"),
    "upper case": lambda rows: as_csv(headings(rows, str.upper)),
    "snake case": lambda rows: as_csv(
        headings(rows, lambda heading: re.sub(r"[][*]", "", heading).replace(" ", "_").lower())
    ),
    "units after a comma": lambda rows: as_csv(
        headings(rows, lambda heading: heading.replace(" [", ", ").rstrip("]")), ";"
    ),
    "units in the cells": lambda rows: as_csv(
        [bare(rows)[0], *([f"{c} {u}" for c, u in zip(row, units_in(rows), strict=True)] for row in rows[1:])]
    ),
    "a row of units": lambda rows: as_csv([bare(rows)[0], units_in(rows), *rows[1:]]),
    "units twice": lambda rows: as_csv([rows[0], [f"[{unit or '-'}]" for unit in units_in(rows)], *rows[1:]]),
    "workbook": lambda rows: as_xlsx(numbers(rows, float)),
    "workbook of text": lambda rows: as_xlsx(numbers(rows, grouped("", ","))),
    "workbook with a cover": lambda rows: as_xlsx(
        [["Cover"]], [["Title"], [], *([None, *row] for row in numbers(rows, float))]
    ),
}


def upload(caller, path, case, content, accept="application/json", **options):
    data = {"case": json.dumps(case), "file": (io.BytesIO(content), "table")}
    return caller.request("POST", path, headers={"Accept": accept}, data=data, query_string=options)
