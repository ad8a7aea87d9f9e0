"""The tables.

A *sealed* table keeps each record as JSON text in ``content``, whose digest is in the audit entry that made
it. Triggers refuse to change such a row. Other columns only repeat what the sealed text says, for searching;
verification compares them. Times are ISO 8601 text (see ``documents.timestamp``).
"""

from typing import Annotated, Any, ClassVar

from sqlalchemy import BigInteger, Double, ForeignKey, ForeignKeyConstraint, Index, Integer, MetaData, Text, text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

_BYTEWISE = Text().with_variant(Text(collation="C"), "postgresql")
_SEQUENCE = BigInteger().with_variant(Integer(), "sqlite")

Key = Annotated[str, mapped_column(_BYTEWISE)]
"""Text that sorts the same on every database."""
Id = Annotated[int, mapped_column(primary_key=True, autoincrement=False)]
Seal = Annotated[int, mapped_column(_SEQUENCE, unique=True)]


ABOUT_RECORDS = text("substr(subject, 1, 9) IN ('analysis/', 'material/')")
"""The few audit entries, among many calculations, that have an index of their own. A query must have these words."""


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {str: Text, float: Double}


class AuditEntry(Base):
    __tablename__ = "audit_entries"
    __table_args__ = (
        Index(None, "time", "sequence"),
        *(Index(None, column, "time", "sequence") for column in ("actor", "action", "subject")),
        Index(
            "ix_audit_entries_records",
            "time",
            "sequence",
            "subject",
            sqlite_where=ABOUT_RECORDS,
            postgresql_where=ABOUT_RECORDS,
        ),
    )

    sequence: Mapped[int] = mapped_column(_SEQUENCE, primary_key=True, autoincrement=False)
    time: Mapped[Key]
    actor: Mapped[Key]
    action: Mapped[Key]
    subject: Mapped[Key]
    hash: Mapped[str]
    details: Mapped[str]


class User(Base):
    __tablename__ = "users"

    name: Mapped[Key] = mapped_column(primary_key=True)
    folded_name: Mapped[Key] = mapped_column(unique=True)
    role: Mapped[str]
    active: Mapped[bool]
    revision: Mapped[int]
    created_at: Mapped[str]
    password_hash: Mapped[str | None]


class Token(Base):
    """A secret that stands for a user: an API token, a browser session or a link that sets a password."""

    __tablename__ = "tokens"

    id: Mapped[Id]
    user_name: Mapped[Key] = mapped_column(ForeignKey(User.name), index=True)
    kind: Mapped[str]
    label: Mapped[str]
    digest: Mapped[Key] = mapped_column(unique=True)
    created_at: Mapped[str]
    expires_at: Mapped[str | None]
    revoked_at: Mapped[str | None]
    refused_at: Mapped[str | None]
    salt: Mapped[str | None]


class SignInAttempt(Base):
    """A recent attempt that has not succeeded, for throttling."""

    __tablename__ = "sign_in_attempts"

    id: Mapped[Id]
    name_digest: Mapped[str]
    address: Mapped[str]
    time: Mapped[Key]


class Draft(Base):
    """What a form held and what came of it, or a file that was chosen in one. No part of the record."""

    __tablename__ = "drafts"
    __table_args__ = (Index(None, "user_name", "created_at"), Index(None, "created_at"))

    id: Mapped[Key] = mapped_column(primary_key=True)
    user_name: Mapped[Key]
    page: Mapped[str]
    created_at: Mapped[Key]
    size: Mapped[int]
    content: Mapped[bytes]


class Revision(Base):
    """Sealed: one state of a material or of a row of a factor table."""

    __tablename__ = "revisions"
    __table_args__ = (Index(None, "revision"),)

    subject: Mapped[Key] = mapped_column(primary_key=True)
    revision: Mapped[Id]
    audit_sequence: Mapped[Seal]
    content: Mapped[str]


class Material(Base):
    """The current revision of each material, and what it can be filtered by."""

    __tablename__ = "materials"

    id: Mapped[Key] = mapped_column(primary_key=True)
    revision: Mapped[int]
    sort_name: Mapped[Key] = mapped_column(index=True)
    search_text: Mapped[str]
    family: Mapped[Key]
    standard: Mapped[Key]
    withdrawn: Mapped[bool]
    ultimate_strength: Mapped[float]
    yield_strength: Mapped[float | None]
    axial_endurance_limit: Mapped[float | None]
    bending_endurance_limit: Mapped[float | None]
    torsion_endurance_limit: Mapped[float | None]


class MaterialName(Base):
    __tablename__ = "material_names"

    key: Mapped[Key] = mapped_column(primary_key=True)
    material_id: Mapped[Key] = mapped_column(ForeignKey(Material.id), primary_key=True, index=True)


class SurfaceFinish(Base):
    __tablename__ = "surface_finishes"

    name: Mapped[Key] = mapped_column(primary_key=True)
    revision: Mapped[int]
    coefficient: Mapped[float]
    exponent: Mapped[float]
    source: Mapped[str]


class ReliabilityFactor(Base):
    __tablename__ = "reliability_factors"

    survival_percent: Mapped[float] = mapped_column(primary_key=True)
    revision: Mapped[int]
    factor: Mapped[float]
    source: Mapped[str]


class Analysis(Base):
    __tablename__ = "analyses"
    __table_args__ = (Index(None, "archived", "id"),)

    id: Mapped[Id]
    version: Mapped[int]
    archived: Mapped[bool]


class Version(Base):
    """Sealed, but for ``status``, which repeats the last review."""

    __tablename__ = "analysis_versions"
    __table_args__ = tuple(
        Index(None, column, "analysis_id", "version")
        for column in ("status", "kind", "project", "part_number", "author", "material_id")
    )

    analysis_id: Mapped[Id] = mapped_column(ForeignKey(Analysis.id))
    version: Mapped[Id]
    status: Mapped[str]
    kind: Mapped[str]
    title: Mapped[str]
    project: Mapped[str | None]
    part_number: Mapped[str | None]
    author: Mapped[str]
    created_at: Mapped[str]
    material_id: Mapped[str | None]
    headline: Mapped[float | None]
    passes: Mapped[bool | None]
    note: Mapped[str | None]
    audit_sequence: Mapped[Seal]
    content: Mapped[str]
    verdict: Mapped[str | None]
    software_version: Mapped[str | None]


def _of_a_version() -> ForeignKeyConstraint:
    return ForeignKeyConstraint(["analysis_id", "version"], [Version.analysis_id, Version.version])


class Review(Base):
    """Sealed: one change of a version's status."""

    __tablename__ = "reviews"
    __table_args__ = (_of_a_version(), Index(None, "analysis_id", "version", "audit_sequence"))

    audit_sequence: Mapped[int] = mapped_column(_SEQUENCE, primary_key=True, autoincrement=False)
    analysis_id: Mapped[int]
    version: Mapped[int]
    status: Mapped[str]
    content: Mapped[str]


class DataUse(Base):
    """A revision that a version's result rests on."""

    __tablename__ = "data_uses"
    __table_args__ = (_of_a_version(), Index(None, "subject", "revision", "analysis_id"))

    analysis_id: Mapped[Id]
    version: Mapped[Id]
    subject: Mapped[Key] = mapped_column(primary_key=True)
    revision: Mapped[int]


class SearchWord(Base):
    __tablename__ = "search_words"
    __table_args__ = (Index(None, "word", "analysis_id"),)

    analysis_id: Mapped[Id] = mapped_column(ForeignKey(Analysis.id))
    word: Mapped[Key] = mapped_column(primary_key=True)


class IdempotencyKey(Base):
    __tablename__ = "idempotency_keys"
    __table_args__ = (_of_a_version(),)

    user_name: Mapped[Key] = mapped_column(primary_key=True)
    key: Mapped[Key] = mapped_column(primary_key=True)
    request_digest: Mapped[str]
    analysis_id: Mapped[int]
    version: Mapped[int]
