import pytest

from tests.record.test_audit import command
from tests.support import Caller, Site


def test_a_token_stops_at_once_in_every_instance(site):
    other = Site(site.url)
    for stop in (
        lambda number: site.admin.call("DELETE", f"/users/reader/tokens/{number}", status=204),
        lambda number: site.admin.patch(f"/users/reader/tokens/{number}", {"expires_at": "2020-01-01"}),
        lambda number: site.admin.patch("/users/reader", {"active": False}, etag=1),
    ):
        issued = site.admin.post("/users/reader/tokens", {"label": "tool"}, 201)
        assert Caller(other.app, issued["token"]).get("/me")["name"] == "reader"
        stop(issued["id"])
        Caller(other.app, issued["token"]).get("/me", 401)
    other.database.close()
    assert all(
        "token" not in one and one["state"] != "active" for one in site.admin.get("/users/reader/tokens")["items"]
    )


def test_an_expiry_is_in_the_future_and_is_never_put_off(site):
    site.admin.post("/users/qa/tokens", {"label": "x", "expires_at": "2020-01-01"}, 422)
    issued = site.admin.post("/users/qa/tokens", {"label": "x", "expires_at": "2999-01-01T02:00+02:00"}, 201)
    assert issued["expires_at"] == "2999-01-01T00:00:00.000000Z"
    site.admin.patch(f"/users/qa/tokens/{issued['id']}", {"expires_at": "3000-01-01"}, 422)


def test_a_change_of_role_counts_at_once_and_is_audited(site):
    site.admin.patch("/users/reader", {"role": "qa", "reason": "Moved"}, etag=1)
    details = site.reader.get("/audit", action="user.change")["items"][0]["details"]
    assert (details["changes"], details["reason"]) == ([{"path": "role", "from": "reader", "to": "qa"}], "Moved")


def test_the_last_admin_cannot_be_removed(site):
    for change in ({"role": "qa"}, {"active": False}):
        site.admin.patch("/users/admin", change, 409, etag=1)
    site.admin.patch("/users/qa", {"role": "admin"}, etag=1)
    assert site.admin.patch("/users/admin", {"active": False}, etag=1)["active"] is False


def test_names_cannot_imitate_each_other_or_the_system(site):
    site.admin.post("/users", {"name": "Éngineer", "role": "qa"}, 409)
    for name in ("system:setup", "=cmd", "a/b"):
        site.admin.post("/users", {"name": name, "role": "qa"}, 422)


@pytest.mark.parametrize(
    ("taken", "name", "status"),
    [
        ("anna", "аnna", 409),
        ("Tomas", "ТОМАS", 409),
        ("peter", "PΕΤΕR", 409),
        ("coco", "сосо", 409),
        ("сосо", "coco", 409),
        ("marta", "rnarta", 409),
        ("lena", "Iena", 409),
        ("anna", "anna\u3164", 409),
        ("o'hara", "oʼhara", 409),
        ("anna", "Анна", 201),
        ("ali", "all", 201),
        ("tool-1", "tool-2", 201),
    ],
)
def test_a_name_that_only_looks_like_another_is_refused(site, taken, name, status):
    site.admin.post("/users", {"name": taken, "role": "engineer"}, 201)
    site.admin.post("/users", {"name": name, "role": "qa"}, status)


def test_accounts_can_be_managed_from_the_command_line(site):
    assert Caller(site.app, command(site, "token", "issue", "admin").output.strip()).get("/me")["role"] == "admin"
    command(site, "user", "add", "tool", "--role", "reader")
    command(site, "user", "change", "tool", "--role", "engineer")
    assert ["tool", "engineer", "True"] in [
        line.split()[:3] for line in command(site, "user", "list").output.splitlines()
    ]
    for verb, state in (("revoke", "revoked"), ("expire", "expired")):
        caller = Caller(site.app, command(site, "token", "issue", "tool").output.strip())
        command(site, "token", verb, "tool", command(site, "token", "list", "tool").output.splitlines()[1].split()[0])
        assert state in caller.get("/me", 401)["detail"]
    assert "last administrator" in command(site, "user", "change", "admin", "--deactivate").output
