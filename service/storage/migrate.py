"""Bringing a database's schema up to date."""

from functools import cache

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory

from service.errors import SetupError
from service.settings import bundled
from service.storage import fitness
from service.storage.database import Database


def config(connection: sa.Connection | None = None) -> Config:
    settings = Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    return settings


@cache
def _known_revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(config()).walk_revisions()]


def _revision(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision not in _known_revisions():
        raise SetupError(
            f"The database has schema {revision}, which is newer than this software's {_known_revisions()[0]}. "
            "Upgrade fatigue-service."
        )
    return revision


def upgrade(database: Database) -> None:
    """Migrate in one transaction, under the write lock, so that instances may start together."""
    if database.is_sqlite:
        database.path.parent.mkdir(parents=True, exist_ok=True)
        database.path.touch(mode=0o600)
    with database.write() as connection:
        if (revision := _revision(connection)) != _known_revisions()[0]:
            fitness.require_fit_for_tables(connection, is_empty=revision is None)
            command.upgrade(config(connection), "head")


def require_current(database: Database) -> None:
    if database.is_sqlite and not database.path.is_file():
        raise SetupError(f"There is no database at {database}. Check FATIGUE_DATABASE_URL.")
    with database.read() as connection:
        if _revision(connection) != _known_revisions()[0]:
            raise SetupError("The database's schema is not up to date. Run `fatigue-service migrate`.")
