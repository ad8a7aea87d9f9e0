"""Signing in, and what protects a session."""

import pytest

from service.accounts import guessing, sessions
from service.context import SETUP, Context
from service.web.pages import COOKIE
from tests.support import Caller, Site, token_of
from tests.web.browser import PASSWORD, Browser


def sign_in(site, name, password=PASSWORD, status=200, path="/"):
    browser = Browser(site)
    browser.open(path)
    browser.press("Sign in", name=name, password=password, status=status)
    return browser


def test_the_first_link_works_once_and_opens_the_calculator(site):
    link, browser = sessions.first_link(site.database), Browser(site)
    browser.open(link)
    browser.press("Set the password", password="short", again="short", status=422)
    browser.press("Set the password", password=PASSWORD, again="another password", status=422)
    assert "Example 3-3" in browser.press("Set the password", password=PASSWORD, again=PASSWORD)
    assert "has been used" in Browser(site).open(link, 404)
    assert sessions.first_link(site.database) is None
    assert PASSWORD not in site.qa.request("GET", "/audit/export").text


@pytest.mark.parametrize(
    ("path", "landing"), [("/materials", "/materials"), ("/sign-in?next=//elsewhere.example", "/reviews")]
)
def test_signing_in_returns_only_to_a_page_of_this_site(site, path, landing):
    Browser(site, "qa")
    assert sign_in(site, "QA", path=path).page.request.path == landing
    assert site.entries(actor="qa")[0]["action"] == "session.start"


def test_guessing_is_throttled_and_cannot_flood_the_trail(site):
    Browser(site, "qa")
    for name in ("qa", "nobody"):
        for _ in range(5):
            sign_in(site, name, "wrong password", 422)
        sign_in(site, name, status=429)
    assert [entry["details"]["locked"] for entry in site.entries(action="session.fail")] == [True, False]
    site.sql("UPDATE sign_in_attempts SET time = '2020'")
    sign_in(site, "qa")


@pytest.mark.parametrize("ending", ["expiry", "sign-out", "deactivation", "new password"])
def test_a_session_ends(site, ending):
    browser = Browser(site, "engineer")
    secret = browser.client.get_cookie(COOKIE).value
    if ending == "expiry":
        site.sql("UPDATE tokens SET expires_at = '2020' WHERE kind = 'session'")
    elif ending == "sign-out":
        browser.press("Sign out")
    elif ending == "deactivation":
        site.admin.patch("/users/engineer", {"active": False}, etag=1)
    else:
        other = sign_in(site, "engineer", path="/account")
        other.press("Change it", current="not my password", password="x" * 12, again="x" * 12, status=422)
        assert "Done." in other.press("Change it", current=PASSWORD, password="x" * 12, again="x" * 12)
    browser.client.set_cookie(COOKIE, secret)
    browser.open("/analyses")
    assert browser.page.request.path == "/sign-in"


def test_each_kind_of_secret_opens_only_its_own_door(site):
    browser = Browser(site, "qa")
    link = sessions.issue_link(Context(site.database, SETUP), "qa").partition("=")[2]
    for secret in (browser.client.get_cookie(COOKIE).value, link):
        Caller(site.app, secret).get("/me", 401)
    assert browser.client.get("/api/v1/me").status_code == 401
    browser.open(f"/welcome?token={token_of('qa')}", 404)


def page_rules(site, method):
    sample = {"part_number": "SH-1", "kind": "size", "analysis_id": 1, "number": 1, "name": "C45", "label": "ground"}
    rules = [
        rule
        for rule in site.app.url_map.iter_rules()
        if rule.endpoint.startswith("web.") and rule.endpoint != "web.static"
    ]
    return [rule.build({name: sample[name] for name in rule.arguments})[1] for rule in rules if method in rule.methods]


def test_every_form_refuses_a_forged_request(site):
    browser = Browser(site, "admin")
    token = browser.form("Sign out")["values"]["csrf"]
    for path in page_rules(site, "POST"):
        assert browser.client.post(path, data={"csrf": "é"}).status_code == 403, path
        assert (
            browser.client.post(path, data={"csrf": token}, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
        )


def test_every_page_needs_a_sign_in(site):
    for path in set(page_rules(site, "GET")) - {"/sign-in", "/welcome", "/materials/compare", "/factors/C45/ground"}:
        assert Browser(site).client.get(path).location.startswith("/sign-in"), path


def test_a_role_sees_only_its_own_pages(site):
    reader = Browser(site, "reader")
    for path in (
        "/audit",
        "/audit/verify",
        "/reviews",
        "/users",
        "/users/admin",
        "/materials/new",
        "/materials/import",
    ):
        reader.open(path, 403)
    assert len(site.entries(actor="reader", action="refused")) == 7
    reader.open("/account")
    assert "shown this once" in reader.press("Issue", label="My script")
    reader.press("Issue", action="link", status=403)


def test_pages_have_a_strict_policy_and_behind_tls_a_secure_cookie(site):
    proxied = Site(site.url, proxies=1)
    response = proxied.app.test_client().get("/sign-in", headers={"X-Forwarded-Proto": "https"})
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]
    assert "unsafe" not in response.headers["Content-Security-Policy"]
    assert all(word in response.headers["Set-Cookie"] for word in ("Secure", "HttpOnly", "SameSite=Lax"))
    assert (
        "Secure"
        not in site.app.test_client().get("/sign-in", headers={"X-Forwarded-Proto": "https"}).headers["Set-Cookie"]
    )
    proxied.database.close()


def guess(site, name, address, status=422):
    stranger = Browser(site)
    stranger.client.environ_base["REMOTE_ADDR"] = address
    stranger.open("/sign-in")
    stranger.press("Sign in", name=name, password="wrong password", status=status)


def sign_in_again(browser, name, password=PASSWORD, status=200):
    browser.client.delete_cookie(COOKIE)
    browser.open("/sign-in")
    browser.press("Sign in", name=name, password=password, status=status)


@pytest.fixture
def few_attempts(monkeypatch):
    for name in ("ATTEMPTS_A_NAME", "ATTEMPTS_AN_ADDRESS"):
        monkeypatch.setattr(guessing, name, 7)


def test_a_stranger_elsewhere_locks_only_themselves_out(site):
    Browser(site, "qa")
    for host in range(5):
        guess(site, "qa", f"2001:db8::{host}")
    sign_in(site, "qa")
    guess(site, "qa", "2001:db8::99", 429)


def test_a_known_browser_gets_in_however_many_guess_and_that_does_not_help_them(site, few_attempts):
    known, colleagues = Browser(site, "qa"), Browser(site, "engineer")
    for host in range(7):
        guess(site, "qa", f"192.0.2.{host}")
    sign_in_again(known, "qa")
    guess(site, "qa", "192.0.2.99", 429)
    sign_in_again(colleagues, "qa", status=429)


def test_behind_one_proxy_a_guesser_slows_down_and_everybody_else_gets_in(site, few_attempts):
    Browser(site, "qa")
    for number in range(8):
        guess(site, f"user{number}", "127.0.0.1")
    guess(site, "user7", "127.0.0.1", 429)
    sign_in(site, "qa")


def test_a_known_browser_is_counted_too_and_is_forgotten_with_the_password(site):
    former, owner = Browser(site, "qa"), sign_in(site, "qa", path="/account")
    owner.press("Change it", current=PASSWORD, password="x" * 12, again="x" * 12)
    for _ in range(5):
        guess(site, "qa", "127.0.0.1")
    sign_in_again(former, "qa", "x" * 12, 429)
    sign_in_again(owner, "qa", "x" * 12)
    for _ in range(5):
        sign_in_again(owner, "qa", status=422)
    sign_in_again(owner, "qa", "x" * 12, 429)


def test_a_shared_browser_is_known_for_each_of_its_users(site):
    shared = Browser(site, "qa")
    Browser(site, "engineer")
    for _ in range(6):
        sign_in_again(shared, "engineer")
    for _ in range(5):
        guess(site, "qa", "127.0.0.1")
    sign_in_again(shared, "qa")
