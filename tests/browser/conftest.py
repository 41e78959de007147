import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Locator, expect, sync_playwright

from tests.browser.hands import PLACE, Keyboard, Mouse
from tests.servers import CHROMIUM, CHROMIUM_FLAGS, free_port, running

expect.set_options(timeout=60_000)


@pytest.fixture(autouse=True)
def unhurried_clicks(monkeypatch):
    """Click only once the page is still, as a person does.

    Playwright jumps to its target and clicks at once. The jump takes other parts out of sight, which
    then give up their spare room, and so the target can move between press and release.
    """
    click = Locator.click

    def once_still(target, **options):
        # A tab in the background draws only a frame a second.
        target.page.bring_to_front()
        target.scroll_into_view_if_needed(timeout=options.get("timeout"))
        target.evaluate(PLACE)
        click(target, **options)

    monkeypatch.setattr(Locator, "click", once_still)


# Playwright runs an event loop, which must be gone before other tests build widgets.
@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        missing = pytest.fail if os.environ.get("FREXPLORE_REQUIRE_BROWSER") else pytest.skip
        missing("Chromium is not on PATH; install it or set FREXPLORE_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)


@pytest.fixture
def page(browser, request):
    """A page that fails the test if it asks for anything from an outside host.

    An indirect parameter gives the options of another device.
    """
    outside = []

    def note(request):
        if request.url.startswith("http") and urlsplit(request.url).hostname != "127.0.0.1":
            outside.append(request.url)

    device = {"viewport": {"width": 1280, "height": 900}} | getattr(request, "param", {})
    context = browser.new_context(**device)
    context.on("request", note)
    page = context.new_page()
    page.set_default_timeout(60_000)
    yield page
    page.goto("about:blank")
    context.close()
    assert not outside


@pytest.fixture
def mouse(page):
    return Mouse(page)


@pytest.fixture
def keys(page):
    return Keyboard(page)


@pytest.fixture(scope="module")
def dashboard(browser, tmp_path_factory):
    arguments = ["frexplore", "--no-browser", "--port", free_port()]
    with running(arguments, tmp_path_factory.mktemp("dashboard")) as server:
        yield server
