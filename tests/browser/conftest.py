import re
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect, sync_playwright

from scripts.chromium import find, launch
from scripts.server import serving

PATIENCE_MS = 60_000  # a fresh server may have kernels to compile
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="package")
def browser(playwright):
    return launch(playwright)


@pytest.fixture
def browser_path(playwright):
    return find(playwright)


@pytest.fixture(scope="package")
def server():
    with serving() as running:
        yield running
        assert not re.search("Traceback|private part", running.log.read_text())


@pytest.fixture
def visit(browser):
    """Opens an address. The test fails on any console error or request to another host."""
    faults, contexts = [], []

    def note_request(request):
        address = urlparse(request.url)
        if address.scheme not in ("data", "blob", "file") and address.hostname != "localhost":
            faults.append(f"outside request: {request.url}")

    def note_message(message, probes):
        is_probe = probes and "/_stcore/" in message.location["url"] and "404" in message.text
        if message.type == "error" and not is_probe:
            faults.append(f"console: {message.text}")

    def open_page(url, probes=False, **options):
        """``probes``: plain ``streamlit run`` looks for its server under a page's path first."""
        options.setdefault("reduced_motion", "reduce")  # so that nothing plays by itself
        options.setdefault("viewport", {"width": 1366, "height": 768})
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", note_request)
        page.on("console", lambda message: note_message(message, probes))
        page.on("pageerror", lambda error: faults.append(f"script: {error}"))
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
