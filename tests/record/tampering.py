"""What somebody with the database's password can do, and a record with something in every table to do it to."""

from contextlib import contextmanager

from service.storage import triggers
from tests.support import Caller, case
from tests.web.browser import PASSWORD, Browser


@contextmanager
def unguarded(site):
    """A connection that no trigger or foreign key stops. Afterwards they are all back."""
    with site.database.read() as connection:
        if site.database.is_sqlite:
            site.drop_triggers()
        on, off = (
            ("PRAGMA foreign_keys = ON", "PRAGMA foreign_keys = OFF")
            if site.database.is_sqlite
            else ("RESET session_replication_role", "SET session_replication_role = replica")
        )
        connection.exec_driver_sql(off)
        try:
            yield connection
        finally:
            connection.exec_driver_sql(on)
            with site.database.write() as writing:
                triggers.put_back(writing)


def tamper(site, *statements):
    with unguarded(site) as connection:
        for statement in statements:
            assert connection.exec_driver_sql(statement.replace("%", "%%")).rowcount != 0, statement


def fill(site):
    """Every kind of change that the service makes to a row."""
    whole = case(material="C45", surface_finish="ground", survival_percent=92)
    site.approved(whole, title="Hřídel čerpadla", project="Pump", part_number="SH-1042", note="First")
    for version, decision in ((2, "approve"), (3, "reject")):
        key = {"Idempotency-Key": f"try-{version}"}
        site.engineer.post("/analyses/1/versions", {"input": whole}, 201, etag=version - 1, headers=key)
        site.engineer.post(f"/analyses/1/versions/{version}/submit")
        site.qa.post(f"/analyses/1/versions/{version}/{decision}", {"comment": "Seen"})
    site.approved(case(material="42CrMo4"))
    site.qa.post("/analyses/2/versions/1/withdraw", {"comment": "Wrong load"})
    site.engineer.post("/analyses/2/archive", etag=1)
    site.engineer.patch("/materials/C45", {"aliases": ["Our C45"], "yield_strength": 400, "reason": "Tests"}, etag=1)
    site.admin.patch("/surface-finishes/ground", {"coefficient": 1.5, "reason": "Tests"}, etag=1)
    revoked, expired = (site.admin.post("/users/reader/tokens", {"label": "tool"}, 201) for _ in range(2))
    site.admin.call("DELETE", f"/users/reader/tokens/{revoked['id']}", status=204)
    site.admin.patch(f"/users/reader/tokens/{expired['id']}", {"expires_at": "2020-01-01"})
    Caller(site.app, revoked["token"]).get("/me", 401)
    site.admin.patch("/users/engineer2", {"role": "reader", "active": False}, etag=1)
    browser = Browser(site, "engineer")
    browser.open("/account")
    browser.press("Change it", current=PASSWORD, password=PASSWORD * 2, again=PASSWORD * 2)
    browser.press("Sign out")
    browser.press("Sign in", name="engineer", password="a wrong guess", status=422)
