"""Commands that copy the record."""

from contextlib import closing
from pathlib import Path

import click

from service.cli.common import operator
from service.cli.record import FILE, print_verification
from service.settings import Settings
from service.storage.database import Database
from service.upkeep import backups


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Copy the SQLite database to a new file, and verify the copy. Safe while serving."""
    report = backups.backup(operator(), file)
    click.echo(f"Wrote {file}.")
    print_verification(report)


@click.command()
@click.argument("file", type=FILE)
def restore(file: Path) -> None:
    """Verify a backup, and put it where the SQLite database belongs. That place must be empty."""
    database = Database(Settings.from_environment().database_url)
    print_verification(backups.restore(file, database))
    click.echo(f"Restored to {database}.")


@click.command("copy-to")
@click.argument("url")
def copy_to(url: str) -> None:
    """Copy the whole record into an empty database, as from SQLite to PostgreSQL. Stop the service first."""
    with closing(Database(url)) as target:
        print_verification(backups.copy(operator().database, target))
        click.echo(f"Copied to {target}. Point FATIGUE_DATABASE_URL at it.")
