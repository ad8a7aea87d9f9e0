"""Which software saved a version, a salt for each token, and an index of the entries about analyses and materials."""

import json
import secrets

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

VERSIONS = sa.table("analysis_versions", *map(sa.column, ("audit_sequence", "content", "software_version")))
TOKENS = sa.table("tokens", sa.column("id"), sa.column("salt"))


def upgrade() -> None:
    add_software_versions()
    add_salts()
    about_records = sa.text("substr(subject, 1, 9) IN ('analysis/', 'material/')")
    op.create_index(
        "ix_audit_entries_records",
        "audit_entries",
        ["time", "sequence", "subject"],
        sqlite_where=about_records,
        postgresql_where=about_records,
    )


def software_of(content: str) -> str | None:
    """A damaged version does not stop the upgrade. Verifying will name it."""
    try:
        return str(json.loads(content)["software_version"])
    except (ValueError, KeyError, TypeError):
        return None


def add_software_versions() -> None:
    connection = op.get_bind()
    op.add_column("analysis_versions", sa.Column("software_version", sa.Text(), nullable=True))
    for sequence in connection.scalars(sa.select(VERSIONS.c.audit_sequence)).all():
        this = VERSIONS.c.audit_sequence == sequence
        content = connection.execute(sa.select(VERSIONS.c.content).where(this)).scalar_one()
        connection.execute(sa.update(VERSIONS).where(this).values(software_version=software_of(content)))
    trigger = "CREATE TRIGGER analysis_versions_software_sealed BEFORE UPDATE OF software_version ON analysis_versions"
    if connection.dialect.name == "postgresql":
        op.execute(f"{trigger} FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()")
    else:
        op.execute(f"{trigger} BEGIN SELECT RAISE(ABORT, 'analysis_versions is append-only'); END")


def add_salts() -> None:
    connection = op.get_bind()
    op.add_column("tokens", sa.Column("salt", sa.Text(), nullable=True))
    for number in connection.scalars(sa.select(TOKENS.c.id)).all():
        connection.execute(sa.update(TOKENS).where(TOKENS.c.id == number).values(salt=secrets.token_hex(16)))
