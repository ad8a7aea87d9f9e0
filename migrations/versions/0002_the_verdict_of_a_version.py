"""A version's verdict, for lists. It stays null in versions that were saved without one."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("analysis_versions", sa.Column("verdict", sa.Text(), nullable=True))
    trigger = "CREATE TRIGGER analysis_versions_verdict_sealed BEFORE UPDATE OF verdict ON analysis_versions"
    if op.get_bind().dialect.name == "postgresql":
        op.execute(f"{trigger} FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()")
    else:
        op.execute(f"{trigger} BEGIN SELECT RAISE(ABORT, 'analysis_versions is append-only'); END")
