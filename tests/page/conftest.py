import os
import shutil

import pytest
from browsing import Player, run
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def browser():
    found = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert found, "install chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=found, args=quiet)


@pytest.fixture
def play(browser, tmp_path):
    """Runs a command, and opens its page offline. The test fails if that logs or loads anything."""
    contexts, complaints = [], []

    def play(*command, name="plan.html", status=0, **device):
        path = tmp_path / name
        run(*command, "-o", path, status=status)
        device = {"viewport": {"width": 1400, "height": 880}, **device}
        contexts.append(browser.new_context(offline=True, **device))
        page = contexts[-1].new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("dialog", lambda dialog: complaints.append(dialog.message) or dialog.dismiss())
        page.on("request", lambda own: own.is_navigation_request() or complaints.append(own.url))
        page.goto(path.as_uri())
        if device.get("java_script_enabled", True):
            page.wait_for_selector("body[data-state=ready]")
        return Player(page)

    yield play
    for context in contexts:
        context.close()
    assert not complaints
