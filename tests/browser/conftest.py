import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.shared import require

NAMES = ("chromium", "chromium-browser", "google-chrome")
KEEP_TO_ITSELF = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]

expect.set_options(timeout=90_000)


def chromium_path():
    return next(filter(None, map(shutil.which, NAMES)), None)


# Playwright holds an event loop in this thread, which the ORM refuses, so it must not outlast us.
@pytest.fixture(scope="package")
def chromium():
    require(path := chromium_path(), f"The browser tests need one of these: {', '.join(NAMES)}")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=KEEP_TO_ITSELF)


@pytest.fixture
def sign_in(chromium, stack):
    """Opens a window of its own for a user. An error on any console fails the test."""
    windows, errors = [], []

    def window(user):
        windows.append(chromium.new_context(base_url=stack.url))
        page = windows[-1].new_page()
        page.on("console", lambda entry: entry.type == "error" and errors.append(entry.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto("/sign-in/")
        page.get_by_label("Username").fill(user)
        page.get_by_label("Password").fill(stack.passwords[user])
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("button", name=re.compile("(Sign|Log) out"))).to_be_visible()
        return page

    yield window
    seen = list(errors)
    for context in windows:
        context.close()
    assert seen == []
