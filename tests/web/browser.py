"""A browser with no JavaScript: it follows links, and submits forms with the values that they show."""

import re
from html import unescape
from html.parser import HTMLParser

from service.accounts import sessions
from service.context import SETUP, Context

PASSWORD = "correct horse battery"


class _Forms(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.forms, self._open = [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag == "form":
            self.forms.append({"action": attributes.get("action"), "values": {}, "buttons": {}})
        name = attributes.get("name")
        values = self.forms[-1]["values"] if self.forms else {}
        if tag in ("select", "textarea"):
            self._open = tag, name
            values[name] = None if tag == "select" else ""
        elif tag == "option" and (values[self._open[1]] is None or "selected" in attributes):
            values[self._open[1]] = attributes["value"]
        elif tag == "button" and self.forms:
            self._open = tag, attributes
        elif (
            tag == "input"
            and name
            and attributes.get("type") != "file"
            and (attributes.get("type") not in ("radio", "checkbox") or "checked" in attributes)
        ):
            values[name] = attributes.get("value", "")

    def handle_data(self, text):
        if self._open and self._open[0] == "button":
            self.forms[-1]["buttons"].setdefault(text.strip(), self._open[1])
        elif self._open and self._open[0] == "textarea":
            self.forms[-1]["values"][self._open[1]] += text

    def handle_endtag(self, tag):
        if self._open and tag == self._open[0]:
            self._open = None


class Browser:
    def __init__(self, site, user=None):
        self.client = site.app.test_client()
        if user:
            self.open(sessions.issue_link(Context(site.database, SETUP), user))
            self.press("Set the password", password=PASSWORD, again=PASSWORD)

    def _show(self, response, status):
        assert response.status_code == status, re.findall(r"role=.alert.*?</div>|<h1>.*", response.text, re.S)[0][:900]
        self.page = response
        return response.text

    def open(self, path, status=200):
        return self._show(self.client.get(path, follow_redirects=True), status)

    def follow(self, text, index=0):
        return self.open(unescape(re.findall(rf'<a href="([^"]+)"[^>]*>{re.escape(text)}', self.page.text)[index]))

    @property
    def address(self):
        return self.page.request.full_path

    def form(self, button):
        return next(form for form in _Forms(self.page.text).forms if button in form["buttons"])

    def press(self, button, typed=None, status=200, **more):
        form = self.form(button)
        pressed = form["buttons"][button]
        values = (
            form["values"] | ({pressed["name"]: pressed["value"]} if "name" in pressed else {}) | (typed or {}) | more
        )
        action = (pressed.get("formaction") or form["action"] or self.page.request.full_path).partition("#")[0]
        return self._show(self.client.post(action, data=values, follow_redirects=True), status)
