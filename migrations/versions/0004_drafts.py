"""The drafts of forms."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "drafts",
        sa.Column("id", KEY, nullable=False),
        sa.Column("user_name", KEY, nullable=False),
        sa.Column("page", sa.Text(), nullable=False),
        sa.Column("created_at", KEY, nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_drafts"),
    )
    op.create_index("ix_drafts_user_name", "drafts", ["user_name", "created_at"])
    op.create_index("ix_drafts_created_at", "drafts", ["created_at"])
