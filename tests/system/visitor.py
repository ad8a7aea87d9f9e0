"""A person at headless Chromium."""

from pypdf import PdfReader

from tests.web.browser import PASSWORD


class Visitor:
    def __init__(self, browser, link, errors):
        self.page = page = browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page()
        page.set_default_timeout(30_000)
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", errors.append)
        page.goto(link)
        self.fill({"password": PASSWORD, "again": PASSWORD})
        self.press("Set the password")

    def fill(self, values):
        for name, value in values.items():
            control = self.page.locator(f'[name="{name}"]')
            (control.select_option if control.evaluate("one => one.tagName") == "SELECT" else control.fill)(value)

    def press(self, name, role="button"):
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name, exact=role == "button").first.click()

    def follow(self, name):
        self.press(name, "link")

    def download(self, name, role="button"):
        with self.page.expect_download() as download:
            self.page.get_by_role(role, name=name).click()
        return download.value.path()

    def text(self, selector):
        return self.page.locator(selector).first.inner_text()

    def save(self, title):
        self.page.get_by_text("Save as an analysis").click()
        self.fill({"title": title})
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def report(self):
        return " ".join(
            " ".join(page.extract_text() for page in PdfReader(self.download("Report (PDF)", "link")).pages).split()
        )

    def choose(self, name):
        self.page.get_by_role("radio", name=name).check()

    def value(self, name):
        return self.page.input_value(f'[name="{name}"]')
