"""The ``fatigue-service`` command."""

from typing import Any

import click
from sqlalchemy.exc import DBAPIError

from service import __version__
from service.cli import accounts, backups, record, running
from service.errors import Problem, SetupError
from service.storage import faults


class _Commands(click.Group):
    """Reports what the operator can put right as one line, not as a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (Problem, SetupError, OSError) as error:
            raise click.ClickException(str(error)) from None
        except DBAPIError as error:
            lines = filter(None, [f"The database failed: {error.orig}", faults.advice(error)])
            raise click.ClickException("\n".join(lines)) from None


@click.group(cls=_Commands)
@click.version_option(__version__, prog_name="fatigue-service")
def main() -> None:
    """Fatigue checks of machine parts, with a record that shows tampering.

    FATIGUE_DATABASE_URL names the database. Without it, a SQLite file in your data folder is used.
    """


for _command in (
    running.serve,
    running.migrate,
    accounts.user,
    accounts.token,
    record.verify,
    record.checkpoint,
    record.protect,
    record.replay,
    backups.backup,
    backups.restore,
    backups.copy_to,
):
    main.add_command(_command)
