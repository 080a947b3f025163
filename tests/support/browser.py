import os
import shutil
from contextlib import contextmanager

import pytest


@contextmanager
def browser_page():
    """A page of the system's Chromium. An error in one of its scripts fails the test."""
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        (pytest.fail if os.environ.get("GSG_NEEDS_BROWSER") else pytest.skip)("needs Chromium")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        page, errors = playwright.chromium.launch(executable_path=chromium).new_page(), []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert errors == []
