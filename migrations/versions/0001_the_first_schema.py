"""The first schema, with the triggers that keep sealed rows as they are."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
SEQUENCE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

SEALED: dict[str, list[tuple[str, ...]]] = {
    "audit_entries": [("sequence",)],
    "revisions": [("subject", "revision"), ("audit_sequence",)],
    "analysis_versions": [("analysis_id", "version"), ("audit_sequence",)],
    "reviews": [("audit_sequence",)],
    "data_uses": [("analysis_id", "version", "subject")],
}
"""Each table whose rows never change, and its unique keys."""


def upgrade() -> None:
    create_tables()
    postgresql = op.get_bind().dialect.name == "postgresql"
    if postgresql:
        op.execute(
            "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            "RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$"
        )
    for table, keys in SEALED.items():
        columns = [column["name"] for column in sa.inspect(op.get_bind()).get_columns(table)]
        frozen = ", ".join(name for name in columns if (table, name) != ("analysis_versions", "status"))
        if postgresql:
            op.execute(
                f"CREATE TRIGGER {table}_sealed BEFORE UPDATE OF {frozen} OR DELETE OR TRUNCATE ON {table} "
                "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
            )
        else:
            seal_on_sqlite(table, frozen, keys)


def seal_on_sqlite(table: str, frozen: str, keys: list[tuple[str, ...]]) -> None:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
    op.execute(f"CREATE TRIGGER {table}_no_update BEFORE UPDATE OF {frozen} ON {table} {refuse}")
    op.execute(f"CREATE TRIGGER {table}_no_delete BEFORE DELETE ON {table} {refuse}")
    # INSERT OR REPLACE deletes a row without firing the trigger above.
    same_keys = (" AND ".join(f"{name} = NEW.{name}" for name in key) for key in keys)
    taken = " OR ".join(f"EXISTS (SELECT 1 FROM {table} WHERE {same})" for same in same_keys)
    op.execute(f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {taken} {refuse}")


def create_tables() -> None:
    op.create_table(
        "analyses",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("archived", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_analyses"),
    )
    op.create_index("ix_analyses_archived", "analyses", ["archived", "id"])
    op.create_table(
        "audit_entries",
        sa.Column("sequence", SEQUENCE, autoincrement=False, nullable=False),
        sa.Column("time", KEY, nullable=False),
        sa.Column("actor", KEY, nullable=False),
        sa.Column("action", KEY, nullable=False),
        sa.Column("subject", KEY, nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.Column("details", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("sequence", name="pk_audit_entries"),
    )
    op.create_index("ix_audit_entries_action", "audit_entries", ["action", "time", "sequence"])
    op.create_index("ix_audit_entries_actor", "audit_entries", ["actor", "time", "sequence"])
    op.create_index("ix_audit_entries_subject", "audit_entries", ["subject", "time", "sequence"])
    op.create_index("ix_audit_entries_time", "audit_entries", ["time", "sequence"])
    op.create_table(
        "materials",
        sa.Column("id", KEY, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("sort_name", KEY, nullable=False),
        sa.Column("search_text", sa.Text(), nullable=False),
        sa.Column("family", KEY, nullable=False),
        sa.Column("standard", KEY, nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column("ultimate_strength", sa.Double(), nullable=False),
        sa.Column("yield_strength", sa.Double(), nullable=True),
        sa.Column("axial_endurance_limit", sa.Double(), nullable=True),
        sa.Column("bending_endurance_limit", sa.Double(), nullable=True),
        sa.Column("torsion_endurance_limit", sa.Double(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_materials"),
    )
    op.create_index("ix_materials_sort_name", "materials", ["sort_name"])
    op.create_table(
        "reliability_factors",
        sa.Column("survival_percent", sa.Double(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("factor", sa.Double(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("survival_percent", name="pk_reliability_factors"),
    )
    op.create_table(
        "revisions",
        sa.Column("subject", KEY, nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("audit_sequence", SEQUENCE, nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("subject", "revision", name="pk_revisions"),
        sa.UniqueConstraint("audit_sequence", name="uq_revisions_audit_sequence"),
    )
    op.create_index("ix_revisions_revision", "revisions", ["revision"])
    op.create_table(
        "sign_in_attempts",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name_digest", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("time", KEY, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_sign_in_attempts"),
    )
    op.create_table(
        "surface_finishes",
        sa.Column("name", KEY, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("coefficient", sa.Double(), nullable=False),
        sa.Column("exponent", sa.Double(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_surface_finishes"),
    )
    op.create_table(
        "users",
        sa.Column("name", KEY, nullable=False),
        sa.Column("folded_name", KEY, nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("name", name="pk_users"),
        sa.UniqueConstraint("folded_name", name="uq_users_folded_name"),
    )
    op.create_table(
        "analysis_versions",
        sa.Column("analysis_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("version", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("project", sa.Text(), nullable=True),
        sa.Column("part_number", sa.Text(), nullable=True),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.Column("material_id", sa.Text(), nullable=True),
        sa.Column("headline", sa.Double(), nullable=True),
        sa.Column("passes", sa.Boolean(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("audit_sequence", SEQUENCE, nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["analysis_id"], ["analyses.id"], name="fk_analysis_versions_analysis_id"),
        sa.PrimaryKeyConstraint("analysis_id", "version", name="pk_analysis_versions"),
        sa.UniqueConstraint("audit_sequence", name="uq_analysis_versions_audit_sequence"),
    )
    op.create_index("ix_analysis_versions_author", "analysis_versions", ["author", "analysis_id", "version"])
    op.create_index("ix_analysis_versions_kind", "analysis_versions", ["kind", "analysis_id", "version"])
    op.create_index("ix_analysis_versions_material_id", "analysis_versions", ["material_id", "analysis_id", "version"])
    op.create_index("ix_analysis_versions_part_number", "analysis_versions", ["part_number", "analysis_id", "version"])
    op.create_index("ix_analysis_versions_project", "analysis_versions", ["project", "analysis_id", "version"])
    op.create_index("ix_analysis_versions_status", "analysis_versions", ["status", "analysis_id", "version"])
    op.create_table(
        "material_names",
        sa.Column("key", KEY, nullable=False),
        sa.Column("material_id", KEY, nullable=False),
        sa.ForeignKeyConstraint(["material_id"], ["materials.id"], name="fk_material_names_material_id"),
        sa.PrimaryKeyConstraint("key", "material_id", name="pk_material_names"),
    )
    op.create_index("ix_material_names_material_id", "material_names", ["material_id"])
    op.create_table(
        "search_words",
        sa.Column("analysis_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("word", KEY, nullable=False),
        sa.ForeignKeyConstraint(["analysis_id"], ["analyses.id"], name="fk_search_words_analysis_id"),
        sa.PrimaryKeyConstraint("analysis_id", "word", name="pk_search_words"),
    )
    op.create_index("ix_search_words_word", "search_words", ["word", "analysis_id"])
    op.create_table(
        "tokens",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("user_name", KEY, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("digest", KEY, nullable=False),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.Text(), nullable=True),
        sa.Column("revoked_at", sa.Text(), nullable=True),
        sa.Column("refused_at", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["user_name"], ["users.name"], name="fk_tokens_user_name"),
        sa.PrimaryKeyConstraint("id", name="pk_tokens"),
        sa.UniqueConstraint("digest", name="uq_tokens_digest"),
    )
    op.create_index("ix_tokens_user_name", "tokens", ["user_name"])
    op.create_table(
        "data_uses",
        sa.Column("analysis_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("version", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("subject", KEY, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["analysis_id", "version"],
            ["analysis_versions.analysis_id", "analysis_versions.version"],
            name="fk_data_uses_analysis_id",
        ),
        sa.PrimaryKeyConstraint("analysis_id", "version", "subject", name="pk_data_uses"),
    )
    op.create_index("ix_data_uses_subject", "data_uses", ["subject", "revision", "analysis_id"])
    op.create_table(
        "idempotency_keys",
        sa.Column("user_name", KEY, nullable=False),
        sa.Column("key", KEY, nullable=False),
        sa.Column("request_digest", sa.Text(), nullable=False),
        sa.Column("analysis_id", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["analysis_id", "version"],
            ["analysis_versions.analysis_id", "analysis_versions.version"],
            name="fk_idempotency_keys_analysis_id",
        ),
        sa.PrimaryKeyConstraint("user_name", "key", name="pk_idempotency_keys"),
    )
    op.create_table(
        "reviews",
        sa.Column("audit_sequence", SEQUENCE, autoincrement=False, nullable=False),
        sa.Column("analysis_id", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["analysis_id", "version"],
            ["analysis_versions.analysis_id", "analysis_versions.version"],
            name="fk_reviews_analysis_id",
        ),
        sa.PrimaryKeyConstraint("audit_sequence", name="pk_reviews"),
    )
    op.create_index("ix_reviews_analysis_id", "reviews", ["analysis_id", "version", "audit_sequence"])
