"""Alembic's entry point. Run by the service, or by ``alembic`` with FATIGUE_DATABASE_URL set."""

from alembic import context
from sqlalchemy import Connection

from service.settings import Settings
from service.storage.database import Database
from service.storage.models import Base


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=Base.metadata)
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with Database(Settings.from_environment().database_url).write() as opened:
        run(opened)
