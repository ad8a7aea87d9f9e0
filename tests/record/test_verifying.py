"""Verifying finds a change to any cell or row, and cries no fault where there is none."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
import sqlalchemy as sa
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from service.audit import chain
from service.storage.models import Base
from service.upkeep import installation, verification
from service.values import names
from tests.record.tampering import fill, tamper, unguarded
from tests.record.test_audit import command
from tests.support import POSTGRESQL, Site, case, new_database

DOCS = (Path(__file__).parents[2] / "docs/record.md").read_text()
UNCHECKED = re.findall(r"^\| `(\w+)` \|", DOCS.partition("### What is not checked")[2].partition("\n#")[0], re.M)
TABLES = [table for table in Base.metadata.sorted_tables if table.name not in UNCHECKED]
a_few = settings(max_examples=3, phases=[Phase.generate])


@pytest.fixture(scope="module")
def filled(template, tmp_path_factory):
    with new_database(tmp_path_factory.mktemp("filled"), template) as url:
        fill(site := Site(url))
        with site.database.read() as connection:
            site.checkpoint = dict(zip(("sequence", "hash"), chain.head(connection), strict=True))
        assert is_intact(site)
        yield site
        assert is_intact(site)
        site.database.close()


def is_intact(site):
    return verification.check(site.database, site.checkpoint)["intact"]


def rows_of(site, table):
    with site.database.read() as connection:
        return [row._asdict() for row in connection.execute(sa.select(table).order_by(*table.primary_key))]


def other_values(column, value):
    """Small changes, as a forger would make."""
    kind = column.type.python_type
    if value is None:
        return [kind(), kind(1)]
    if kind is str:
        changed = [f" {value}", f"{value} ", value[:-1], value.swapcase(), value.replace("1", "2", 1)]
    else:
        changed = [not value] if kind is bool else [value + 1, value - 1, value + 1000]
    return [one for one in changed if one != value] + [None] * column.nullable


@contextmanager
def replaced(site, table, old, new):
    """One row in place of another, for a while. Either may be None."""

    def swap(before, after):
        with unguarded(site) as connection:
            if before:
                this = [column == before[column.name] for column in table.primary_key]
                connection.execute(
                    sa.update(table).where(*this).values(after) if after else sa.delete(table).where(*this)
                )
            else:
                connection.execute(sa.insert(table).values(after))

    try:
        swap(old, new)
    except sa.exc.IntegrityError:  # another row has that key
        assume(False)
    try:
        yield
    finally:
        swap(new, old)


def test_the_record_has_something_in_every_column(filled):
    for table in TABLES:
        rows = rows_of(filled, table)
        assert [column for column in table.columns if all(row[column.name] is None for row in rows)] == []
    assert UNCHECKED == ["sign_in_attempts", "drafts"]


@pytest.mark.parametrize("column", [column for table in TABLES for column in table.columns], ids=str)
@a_few
@given(random=st.randoms(use_true_random=True))
def test_any_changed_cell_is_found(filled, column, random):
    row = random.choice(rows_of(filled, column.table))
    value = random.choice(other_values(column, row[column.name]))
    with replaced(filled, column.table, row, row | {column.name: value}):
        assert not is_intact(filled), (row, value)


@pytest.mark.parametrize("table", TABLES, ids=str)
@a_few
@given(random=st.randoms(use_true_random=True))
def test_any_removed_row_is_found(filled, table, random):
    with replaced(filled, table, row := random.choice(rows_of(filled, table)), None):
        assert not is_intact(filled), row


@pytest.mark.parametrize("table", TABLES, ids=str)
@a_few
@given(random=st.randoms(use_true_random=True))
def test_any_planted_row_is_found(filled, table, random):
    row = random.choice(rows_of(filled, table))
    keys = [random.choice(list(table.primary_key)), *(column for column in table.columns if column.unique)]
    planted = row | {key.name: random.choice(other_values(key, row[key.name])) for key in keys}
    with replaced(filled, table, None, planted):
        assert not is_intact(filled), planted


FORGERIES = {
    "a leading space in a use": ("UPDATE data_uses SET subject = ' ' || subject", "is found by was altered"),
    "a leading space in a word": ("UPDATE search_words SET word = ' pump' WHERE word = 'pump'", "is found by"),
    "a leading space in a name": ("UPDATE material_names SET key = ' c35' WHERE key = 'c35'", "catalog's entry"),
    "a changed role": ("UPDATE users SET role = 'admin' WHERE name = 'reader'", "'reader' is not as .* in: role"),
    "a replaced password": ("UPDATE users SET password_hash = 'x' WHERE name = 'engineer'", "in: secret"),
    "a revived token": ("UPDATE tokens SET revoked_at = NULL WHERE kind = 'api'", "Token .* in: revoked_at"),
    "a planted token": (
        "INSERT INTO tokens (id, user_name, kind, label, digest, created_at) VALUES (99, 'qa', 'api', '', 'x', '')",
        "Token 99 of 'qa' has no audit entry",
    ),
    "a repointed key": ("UPDATE idempotency_keys SET version = 1", "idempotency key of 'engineer'"),
    "an older schema": ("UPDATE alembic_version SET version_num = '0002'", "schema"),
}


@pytest.mark.parametrize(("statement", "message"), FORGERIES.values(), ids=FORGERIES)
def test_a_forgery_is_named(site, statement, message):
    fill(site)
    tamper(site, statement)
    assert re.search(message, site.qa.post("/audit/verify")["fault"]["message"])


def test_neither_a_restart_nor_a_later_change_covers_a_forged_role(site):
    tamper(site, "UPDATE users SET role = 'admin' WHERE name = 'reader'")
    installation.prepare(site.database)
    site.admin.patch("/users/reader", {"active": False}, etag=1)
    assert "in: role" in site.qa.post("/audit/verify")["fault"]["message"]


@pytest.mark.parametrize(
    "change",
    [
        "data_uses SET subject = CAST(subject AS BLOB)",
        "analyses SET archived = 2",
        "audit_entries SET actor = CAST(x'ff' AS TEXT) WHERE sequence = 5",
    ]
    * (not POSTGRESQL)
    + ["data_uses SET subject = subject || '@1 material/c35'"],
)
def test_a_cell_that_only_reads_alike_is_found(site, change):
    site.approved()
    tamper(site, f"UPDATE {change}")
    assert not site.qa.post("/audit/verify")["intact"]


WEAKENINGS = (
    [
        ["DROP TRIGGER reviews_sealed ON reviews"],
        ["ALTER TABLE reviews DISABLE TRIGGER reviews_sealed"],
        ["CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'"],
    ]
    if POSTGRESQL
    else [
        ["DROP TRIGGER reviews_no_delete"],
        [
            "DROP TRIGGER reviews_no_delete",
            "CREATE TRIGGER reviews_no_delete BEFORE DELETE ON reviews BEGIN SELECT 1; END",
        ],
    ]
)


@pytest.mark.parametrize("statements", WEAKENINGS, ids=lambda statements: statements[-1][:30])
def test_a_lost_trigger_is_a_fault_until_it_is_put_back_on_record(site, statements):
    site.approved()
    for statement in statements:
        site.sql(statement)
    installation.prepare(site.database)
    assert site.qa.post("/audit/verify")["fault"]["code"] == "unprotected"
    assert "Put back: " in command(site, "protect").output
    assert site.qa.post("/audit/verify")["intact"]
    assert site.entries(action="database.protect")[0]["details"]["triggers"]
    with pytest.raises(sa.exc.IntegrityError, match="append-only"):
        site.sql("DELETE FROM reviews")


def test_a_planted_trigger_is_a_fault(site):
    on_sqlite = "CREATE TRIGGER planted BEFORE UPDATE ON TOKENS BEGIN SELECT RAISE(IGNORE); END"
    site.sql("CREATE RULE planted AS ON UPDATE TO tokens DO INSTEAD NOTHING" if POSTGRESQL else on_sqlite)
    assert "planted" in site.qa.post("/audit/verify")["fault"]["message"]


@pytest.mark.parametrize("unknown", ["ẞ", "ẞⱥ", "".join(map(chr, range(0x1E900, 0x1E910)))], ids=len)
def test_what_an_older_python_indexed_is_no_fault(site, monkeypatch, unknown):
    """To an older Python, a letter that Unicode assigned later parts words. Here ꞵ is known to both."""
    folded = names.folded
    with monkeypatch.context() as older:
        older.setattr(names, "folded", lambda text: folded(text.translate(dict.fromkeys(map(ord, unknown), "?"))))
        name = f"Stahl{unknown}1 ꞵ"
        material = site.engineer.post("/materials", {"designation": name, "ultimate_strength": 500}, 201)
        site.engineer.save(case(material=material["id"]), title=f"Gro{unknown}e Welle")
    assert site.sql("SELECT word FROM search_words WHERE word = 'gro'")
    assert site.qa.post("/audit/verify")["intact"]
    tamper(site, "DELETE FROM search_words WHERE word = 'gro'")
    assert not site.qa.post("/audit/verify")["intact"]


def test_work_that_goes_on_meanwhile_is_no_fault(site):
    def work():
        for number in range(25):
            request = {"title": "Shaft", "kind": "safety-factor", "input": case()}
            site.engineer.post("/analyses", request, 201, headers={"Idempotency-Key": str(number)})
            site.admin.post("/users", {"name": f"tool-{number}", "role": "reader"}, 201)
            token = site.admin.post("/users/reader/tokens", {"label": "tool"}, 201)
            site.admin.call("DELETE", f"/users/reader/tokens/{token['id']}", status=204)

    with ThreadPoolExecutor(1) as pool:
        working, faults = pool.submit(work), []
        while not (faults and working.done()):
            faults.append(verification.check(site.database)["fault"])
        working.result()
    assert set(map(str, faults)) == {"None"}
