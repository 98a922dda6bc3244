"""A real browser for the tests: the chromium on PATH, driven by playwright."""

import shutil
from contextlib import contextmanager
from dataclasses import dataclass, field

import pytest

NAMES = ("chromium", "chromium-browser")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    """A headless browser. Where there is none, the test is skipped."""
    program = next(filter(None, map(shutil.which, NAMES)), None)
    if program is None:
        pytest.skip("chromium is not on PATH; on Debian, run: apt-get install chromium")
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


@dataclass
class Traffic:
    requests: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def watch(page):
    """Record every address that a page asks for, and every error that it shows."""
    traffic = Traffic()

    def note(message):
        if message.type == "error":
            traffic.errors.append(message.text)

    page.on("request", lambda request: traffic.requests.append(request.url))
    page.on("console", note)
    page.on("pageerror", lambda error: traffic.errors.append(str(error)))
    return traffic
