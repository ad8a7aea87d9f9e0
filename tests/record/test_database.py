"""Migrations, seeding and the triggers that keep sealed rows."""

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import IntegrityError

from service.errors import SetupError
from service.storage import migrate
from service.storage.models import Base
from service.upkeep import installation


def test_the_models_and_the_migrations_agree(site):
    with site.database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_seeding_again_changes_nothing_and_keeps_edits(site):
    site.engineer.patch("/materials/C45", {"designation": "Our C45", "yield_strength": 400, "reason": "Tested"}, etag=1)
    site.admin.patch("/surface-finishes/ground", {"coefficient": 1.5, "reason": "Tested"}, etag=1)

    def everything():
        return {table.name: site.sql(f"SELECT * FROM {table.name}") for table in Base.metadata.sorted_tables}

    before = everything()
    assert installation.prepare(site.database, "another-admin-token") is None
    assert everything() == before
    assert len(before["materials"]) == 304


def test_a_database_newer_than_the_software_is_refused(site):
    site.sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SetupError, match="newer"):
        migrate.upgrade(site.database)
    assert site.app.test_client().get("/readyz").status_code == 503


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("audit_entries", "details"),
        ("revisions", "content"),
        ("analysis_versions", "content"),
        ("analysis_versions", "author"),
        ("reviews", "status"),
        ("data_uses", "subject"),
    ],
)
def test_sealed_rows_cannot_be_changed_even_in_sql(site, table, column):
    site.approved()
    wholesale = (
        f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}"
        if site.database.is_sqlite
        else f"TRUNCATE {table} CASCADE"
    )
    for statement in (f"UPDATE {table} SET {column} = 'x'", f"DELETE FROM {table}", wholesale):
        with pytest.raises(IntegrityError, match="append-only"):
            site.sql(statement)
