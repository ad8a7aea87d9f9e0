"""What a tool needs to keep a copy of the catalog."""

import pytest

from tests.support import case

NEW = {"designation": "Works grade 9", "ultimate_strength": 600}


def revise(site, name, **fields):
    site.engineer.patch(f"/materials/{name}", {"notes": "Checked", "reason": "A test"} | fields, etag="*")


@pytest.mark.parametrize(
    "path", ["/materials/C45", "/materials?q=C45", "/materials/export", "/materials/C45/revisions"]
)
def test_what_has_not_changed_is_304(site, path):
    def again(tag):
        return site.reader.request("GET", path, headers={"If-None-Match": tag})

    tag = site.reader.request("GET", path).headers["ETag"]
    assert [(one.status_code, one.data) for one in (again(tag), again(f'"x", W/{tag}'))] == [(304, b"")] * 2
    assert site.anonymous.request("GET", path, headers={"If-None-Match": tag}).status_code == 401
    revise(site, "C45")
    assert again(tag).status_code == 200


def test_an_analysis_is_never_304_as_its_status_changes_under_one_tag(site):
    site.engineer.save()
    assert site.reader.request("GET", "/analyses/1", headers={"If-None-Match": '"1"'}).status_code == 200


def test_changed_since_gives_exactly_what_has_changed(site):
    def since(mark):
        page = site.reader.get("/materials", changed_since=mark)
        return [(one["designation"], one["withdrawn"]) for one in page["items"]], page["as_of"]

    revise(site, "C35")
    first = site.reader.get("/materials", limit=1)["as_of"]
    site.reader.calculate(case())
    assert since(first) == ([], first)
    revise(site, "C45")
    revise(site, "C60", withdrawn=True)
    site.engineer.post("/materials", NEW, 201)
    changed, second = since(first)
    assert (changed, since(second)[0]) == ([("C45", False), ("C60", True), ("Works grade 9", False)], [])
    assert since(site.reader.get("/materials/C45/revisions/2")["created_at"])[0] == changed


@pytest.mark.parametrize("mark", ["yesterday", "5-0123456789ab", "999999-0123456789ab"])
def test_a_mark_that_is_not_this_databases_is_refused(api, mark):
    assert api.get("/materials", 422, changed_since=mark)["errors"][0]["field"] == "changed_since"


def test_no_material_is_missed_when_the_catalog_changes_between_pages(site):
    whole = [one["id"] for one in site.reader.get("/materials", limit=500)["items"]]
    first = site.reader.get("/materials", limit=100)
    revise(site, whole[0], withdrawn=True)
    second = site.reader.get("/materials", limit=500, cursor=first["next_cursor"])
    assert ([one["id"] for one in first["items"] + second["items"]], second["as_of"]) == (whole, first["as_of"])


@pytest.mark.parametrize(
    ("method", "path", "media_type"),
    [("POST", "/diagrams/haigh", "application/json"), ("GET", "/materials/export", "application/json")],
)
def test_accept_may_have_a_charset(api, method, path, media_type):
    body = case() if method == "POST" else None
    assert api.request(method, path, body, {"Accept": f"{media_type}; charset=utf-8"}).mimetype == media_type
