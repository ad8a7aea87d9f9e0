"""What proxies do to addresses and tags."""

import html
import re

import pytest
from werkzeug.exceptions import HTTPException

from service.accounts import sessions
from service.context import SETUP, Context
from tests.support import Site, case
from tests.web.browser import PASSWORD, Browser

LINKS = re.compile(r"""(?:href|src|action|data-suggest)="(/[^"]*)""")


def test_every_link_of_every_page_stays_under_the_sub_path(site):
    site.approved(part_number="A/1")
    site.engineer.post("/analyses/1/recalculate", status=201, etag=1)
    mounted = Site(site.url, public_url="http://localhost/tools/fatigue")
    browser = Browser(mounted)
    browser.open("/tools/fatigue" + sessions.issue_link(Context(site.database, SETUP), "admin"))
    browser.press("Set the password", password=PASSWORD, again=PASSWORD)
    routes, opened = mounted.app.url_map.bind(""), set()
    waiting = ["/tools/fatigue/audit?action=analysis.create", "/tools/fatigue/nowhere", "/tools/fatigue/"]
    while waiting:
        address = waiting.pop()
        assert address.startswith("/tools/fatigue/")
        try:
            view = routes.match(re.split("[?#]", address.removeprefix("/tools/fatigue"))[0])[0], "action" in address
        except HTTPException:
            view = None
        if view not in opened:
            opened.add(view)
            page = browser.client.get(address, follow_redirects=True)
            waiting += map(html.unescape, LINKS.findall(page.text)) if page.mimetype == "text/html" else []
    assert len(opened) > 25
    mounted.database.close()


def test_a_sub_path_may_be_named_like_a_route(site):
    mounted = Site(site.url, public_url="https://example.com/api")
    for path in ("/api/openapi.json", "/api/api/openapi.json"):
        assert mounted.app.test_client().get(path).json["servers"] == [{"url": "/api"}]
    mounted.database.close()


@pytest.mark.parametrize("tag", ['"{}-gzip"', 'W/"{}"', '"{}-br"', '"7", W/"{}-gzip"'])
def test_a_tag_that_a_proxy_has_changed_still_matches_its_revision_and_no_other(site, tag):
    site.engineer.save(case())
    site.engineer.post("/analyses/1/recalculate", status=412, headers={"If-Match": tag.format(2)})
    site.engineer.post("/analyses/1/recalculate", status=201, headers={"If-Match": tag.format(1)})
    assert site.reader.request("GET", "/materials/C45", headers={"If-None-Match": tag.format(1)}).status_code == 304
