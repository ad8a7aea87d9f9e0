"""The account of a file: what each column was taken for, and which rows were skipped."""

from collections.abc import Iterator
from contextlib import contextmanager

from xlsxwriter.utility import xl_col_to_name

from service.errors import Invalid
from service.tables import cells
from service.tables.table import BANNER, DELIMITERS, IGNORED, LABEL, Table, Use, place_of
from service.values import replies as r
from service.values.documents import Document, printable

LISTED_ROWS = 200
_NAMED = 10

ReadAs = r.reply(
    "ReadAs",
    format=r.one_of(("text", "workbook", "json")),
    delimiter=r.text(null=True),
    sheet=r.text(null=True),
    other_sheets=r.many(r.text(), "Those that were not read."),
    heading_lines=r.many(r.integer()),
    rows=r.integer("Of data."),
    columns=r.many(
        r.reply(
            "ReadColumn",
            column=r.text("Its letter."),
            heading=r.text(),
            taken_for=r.text("A field; `check of` a field; `unit`, `label`, `ignored`, `unknown` or `replaced`."),
            unit=r.text(null=True),
            unit_from=r.text(
                "`heading`, `cells`, `number format`, `row 1`, `column C`, `parameter`, `case` or `default`.", null=True
            ),
            hidden=r.flag(optional=True),
        )
    ),
    skipped_rows=r.many(
        r.reply("SkippedRow", line=r.integer(), reason=r.text(), text=r.text()),
        f"The first {LISTED_ROWS} that are not empty.",
    ),
    skipped_count=r.integer(),
    hidden_rows=r.many(r.integer(), f"The lines of the first {LISTED_ROWS}. They were read like the others."),
)


def of_json(rows: int) -> Document:
    lists: Document = {name: [] for name in ("other_sheets", "heading_lines", "columns", "skipped_rows", "hidden_rows")}
    return {"format": "json", "delimiter": None, "sheet": None, "rows": rows, "skipped_count": 0, **lists}


def uses(table: Table) -> dict[int, Use]:
    present = [at for at, text in enumerate(table.headings) if text or not cells.is_empty(table.columns[at]).all()]
    return {at: table.uses.get(at, Use(LABEL)) for at in present}


def read_as(table: Table) -> Document:
    storage = table.storage
    hidden = storage.hidden_columns if storage else []
    columns = [
        {"column": xl_col_to_name(at), "heading": printable(table.headings[at], 80), **vars(use)}
        | ({"hidden": True} if at in hidden else {})
        for at, use in uses(table).items()
    ]
    skipped = [
        {"line": aside.line, "reason": aside.reason, "text": printable(aside.text, 200)}
        for aside in sorted(table.asides)[:LISTED_ROWS]
    ]
    return {
        "format": "workbook" if storage else "text",
        "delimiter": next((name for name, mark in DELIMITERS.items() if mark == table.delimiter), None),
        "sheet": storage and storage.sheet,
        "other_sheets": storage.other_sheets if storage else [],
        "heading_lines": table.heading_lines,
        "rows": len(table),
        "columns": columns,
        "skipped_rows": skipped,
        "skipped_count": len(table.asides),
        "hidden_rows": storage.hidden_rows[:LISTED_ROWS] if storage else [],
    }


def in_words(table: Table) -> list[list[str]]:
    """The same and the warnings, as rows for a sheet."""
    told = read_as(table)
    keys = ("column", "heading", "taken_for", "unit", "unit_from")
    rows = [["Column", "Heading", "Taken for", "Unit", "Unit from"]]
    rows += [[column[key] or "" for key in keys] for column in told["columns"]]
    rows += [[], *([f"Row {one['line']}", one["text"], f"skipped: {one['reason']}"] for one in told["skipped_rows"])]
    return rows + [["Warning", warning["message"]] for warning in table.warnings]


def _some(lines: list[int]) -> str:
    more = f" and {len(lines) - _NAMED:,} more" if lines[_NAMED:] else ""
    return f"{'rows' if lines[1:] else 'row'} {', '.join(map(str, lines[:_NAMED]))}{more}"


def close(table: Table) -> None:
    """Warn of what was left out or hidden. Call it once every column has its use."""
    unused = list(filter(table.is_label, uses(table)))
    if unused:
        named = ", ".join(printable(table.headings[at], 80) or place_of(at) for at in unused)
        table.warn("unused_columns", f"These columns were not used: {named}.")
    start = table.lines[0]
    if skipped := sorted(
        one.line
        for one in table.asides
        if (one.line > start or one.reason in ("summary", IGNORED)) and one.reason not in ("units", BANNER)
    ):
        table.warn("rows_skipped", f"Not taken for data: {_some(skipped)}.")
    if table.storage and table.storage.hidden_rows:
        lines = _some(table.storage.hidden_rows)
        table.warn("hidden_rows", f"Hidden in the workbook, and read like the others: {lines}.")
    if table.storage and (
        hidden := [at for at in table.storage.hidden_columns if at in table.uses and at not in unused]
    ):
        letters = ", ".join(map(xl_col_to_name, hidden))
        table.warn("hidden_columns", f"These columns are hidden in the workbook, and were used: {letters}.")


@contextmanager
def given_whole(accounts: Document) -> Iterator[None]:
    """For files that have been read to the end: their accounts go with any later refusal."""
    try:
        yield
    except Invalid as refusal:
        refusal.extra |= accounts
        raise


@contextmanager
def given_with_refusal(table: Table) -> Iterator[None]:
    """So that whoever is refused sees how far the file was understood."""
    try:
        yield
    except Invalid as refusal:
        refusal.extra["read_as"] = read_as(table)
        raise
