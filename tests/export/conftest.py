import shutil
from importlib.util import find_spec

import pytest


@pytest.fixture(scope="module")
def browser(need):
    need(find_spec("playwright"), "the extra `ci`, for Playwright")
    chromium = need(
        shutil.which("chromium") or shutil.which("google-chrome"), "Chromium (apt install chromium)"
    )
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """A tab. The test fails if a script throws, or if the page's own policy has to block something."""
    faults = []
    with browser.new_context() as context:
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        yield page
    assert faults == []


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    return expect
