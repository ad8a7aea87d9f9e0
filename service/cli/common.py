"""What the commands share."""

import click

from service.context import COMMAND_LINE, Context
from service.settings import Settings
from service.storage import migrate
from service.storage.database import Database
from service.values.documents import Document


def operator() -> Context:
    """Whoever can run a command can open the database, and so acts as an administrator."""
    database = Database(Settings.from_environment().database_url)
    click.get_current_context().call_on_close(database.close)
    migrate.require_current(database)
    return Context(database, COMMAND_LINE)


def print_table(rows: list[Document], *columns: str) -> None:
    lines = [columns, *([str("-" if row[name] is None else row[name]) for name in columns] for row in rows)]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
