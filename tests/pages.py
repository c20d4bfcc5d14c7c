"""Reading a page, as text and in a real browser. A `conftest.py` imports the fixtures."""

import shutil
from html.parser import HTMLParser

import pytest


class Markup(HTMLParser):
    """A page's elements, the text that a reader sees, and the rows of its tables."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.rows, self._pieces, self._open = [], [], [], []
        self.feed(html)
        self.text = plain(" ".join(self._pieces))

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        if tag == "tr":
            self.rows.append([])
        if tag in ("th", "td"):
            self.rows[-1].append("")
        if tag in ("th", "td", "style", "script"):
            self._open.append(tag)

    def handle_endtag(self, tag):
        if tag in self._open:
            self._open.pop()

    def handle_data(self, data):
        if self._open in (["th"], ["td"]):
            self.rows[-1][-1] += plain(data)
        if self._open not in (["style"], ["script"]):
            self._pieces.append(data)

    def row(self, name):
        """The other cells of the first row with this name."""
        return next(cells[1:] for cells in self.rows if cells[0] == name)


def plain(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("no chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium, tmp_path):
    """Opens HTML from a file. The test fails if the page complains or asks for anything else."""
    file, complaints, pages = tmp_path / "page.html", [], []

    def allow_only_the_page(route):
        if route.request.url == file.as_uri():
            route.continue_()
        else:
            complaints.append(f"request for {route.request.url}")
            route.abort()

    def opened(html, width=1280, **options):
        file.write_text(html, encoding="utf-8")
        page = chromium.new_page(viewport={"width": width, "height": 800}, **options)
        pages.append(page)
        page.route("**/*", allow_only_the_page)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.goto(file.as_uri())
        return page

    yield opened
    for page in pages:
        page.close()
    assert complaints == []
