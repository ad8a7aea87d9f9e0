"""Under a sub-path, behind nginx."""

import re
import shutil
import subprocess
from contextlib import contextmanager

import pytest
import requests

from tests.support import case, token_of
from tests.system.cluster import free_port
from tests.system.server import Server, is_listening, wait_for
from tests.system.test_deployment import ROOT
from tests.web.browser import PASSWORD


@contextmanager
def nginx(folder, port, location):
    temporary = "".join(f"{kind}_temp_path {folder}; " for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (settings := folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {temporary} "
        f"gzip on; gzip_types *; server {{ listen 127.0.0.1:{port}; {location} }} }}"
    )
    with subprocess.Popen([shutil.which("nginx", path="/usr/sbin"), "-e", "stderr", "-c", settings]) as process:
        try:
            wait_for(lambda: is_listening(port))
            yield
        finally:
            process.kill()


@pytest.fixture(params=["", "/"], ids=["passed on", "taken off"])
def public(request, sqlite_url, tmp_path):
    """The address, behind the location that the docs give; and the link that sets the first password."""
    port = free_port()
    address = f"http://127.0.0.1:{port}/fatigue"
    location = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text(), re.S)[1]
    with (
        Server(sqlite_url, workers=1, env={"FATIGUE_PUBLIC_URL": address, "FATIGUE_PROXIES": "1"}) as server,
        nginx(tmp_path, port, location.replace("http://127.0.0.1:8000", server.address + request.param)),
    ):
        yield address, re.search(r"http\S+/welcome\S+", server.output)[0]


def test_a_tool_and_a_browser_never_leave_the_sub_path(public):
    from playwright.sync_api import sync_playwright

    address, link = public
    tool = requests.Session()
    tool.headers["Authorization"] = f"Bearer {token_of('admin')}"
    shaft = {"title": "Shaft", "part_number": "A/1", "kind": "safety-factor", "input": case(material="C45")}
    saved = tool.post(f"{address}/api/v1/analyses", json=shaft)
    assert saved.headers["Location"] == "/fatigue/api/v1/analyses/1"
    tag = tool.get(f"{address}/api/v1/analyses/1").headers["ETag"]
    assert tool.post(f"{address}/api/v1/analyses/1/recalculate", headers={"If-Match": tag}).status_code == 201
    assert tool.get(f"{address}/api/openapi.json").json()["servers"] == [{"url": "/fatigue"}]

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        failed = []
        page.on("response", lambda reply: reply.status >= 400 and failed.append(reply.url))
        page.goto(link)
        page.fill("[name=password]", PASSWORD)
        page.fill("[name=again]", PASSWORD)
        page.click("text=Set the password")
        page.click("text=Sign out")
        page.goto(f"{address}/analyses/1/versions/2")
        page.fill("[name=name]", "admin")
        page.fill("[name=password]", PASSWORD)
        page.click("button:text('Sign in')")
        page.click("button:text('Submit for review')")
        assert page.url.startswith(f"{address}/analyses/1/versions/2")
        assert {cookie["path"] for cookie in page.context.cookies()} == {"/fatigue"}
        page.goto(f"{address}/api/docs")
        page.wait_for_selector(".opblock")
        assert failed == []
