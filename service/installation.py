"""Making a database ready to serve."""

from service import migrate
from service.accounts import users
from service.database import Database
from service.materials import seeding


def prepare(database: Database, admin_token: str | None = None) -> str | None:
    """Migrate and seed. Safe to repeat, and to run from several instances. Returns the first token, once."""
    migrate.upgrade(database)
    seeding.seed(database)
    return users.add_first_admin(database, admin_token)
