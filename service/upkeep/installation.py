"""Making a database ready to serve."""

from service.accounts import users
from service.audit import chain
from service.context import Context
from service.materials import seeding
from service.storage import migrate, triggers
from service.storage.database import Database
from service.upkeep import adoption


def prepare(database: Database, admin_token: str | None = None) -> str | None:
    """Migrate and seed. Safe to repeat, and to run from several instances. Returns the first token, once."""
    migrate.upgrade(database)
    adoption.seal_old_accounts(database)
    seeding.seed(database)
    return users.add_first_admin(database, admin_token)


def protect(context: Context) -> list[str]:
    """Put back the triggers that are gone. No start does this by itself, as it would hide that they were."""
    with context.database.write() as connection:
        if names := triggers.put_back(connection):
            chain.append(connection, context.actor, chain.Event("database.protect", "database", {"triggers": names}))
    return names
