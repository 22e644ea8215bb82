"""A real browser for the tests of pages. A conftest.py imports the fixtures `browser`, `shared_page` and `page`."""

import io
import os
import shutil

import pytest
from PIL import Image, ImageStat


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the page tests need chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def shared_page(browser):
    """One tab for the tests of a module, since opening one costs more than most tests. It lists what goes wrong."""
    page, problems = browser.new_page(offline=True), []
    page.set_default_timeout(15_000)
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith("http") and problems.append(request.url))
    yield page, problems
    page.close()


@pytest.fixture
def page(shared_page):
    """A blank page whose test fails if a script errs, a dialog opens, or anything is asked of the network."""
    page, problems = shared_page
    page.goto("about:blank")
    page.set_viewport_size({"width": 1280, "height": 800})
    page.emulate_media(color_scheme="light", forced_colors="none")
    page.mouse.move(0, 0)
    problems.clear()
    yield page
    assert problems == []


def shades(locator):
    """The median, darkest and lightest grey (0 to 255) in a screenshot of the element. The median is its ground."""
    image = Image.open(io.BytesIO(locator.screenshot())).convert("L")
    return ImageStat.Stat(image).median[0], *image.getextrema()
