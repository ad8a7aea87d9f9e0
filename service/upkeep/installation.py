"""Making a database ready to serve."""

from service.accounts import users
from service.materials import seeding
from service.storage import migrate
from service.storage.database import Database


def prepare(database: Database, admin_token: str | None = None) -> str | None:
    """Migrate and seed. Safe to repeat, and to run from several instances. Returns the first token, once."""
    migrate.upgrade(database)
    seeding.seed(database)
    return users.add_first_admin(database, admin_token)
