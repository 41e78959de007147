import json

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.hands import Mouse
from tests.browser.spots import Spot
from tests.lessons.catalogue import LESSONS


def open_lesson(page, server, name, query="?show=all"):
    page.goto(f"{server.url}/voila/render/{name}.ipynb{query}")
    lesson = LESSONS[name]
    expect(page.locator(".fx-explorer")).to_have_count(len(lesson.rounds) + bool(lesson.mystery))
    # Until the last cell has arrived, the page can still move under a press.
    expect(page.locator(".fx-report")).to_be_attached()


def give_name(hands, name, number=""):
    hands.write(Spot(hands.page, "input", "Your name"), name)
    if number:
        hands.write(Spot(hands.page, "input", "Student number (optional)"), number)
    hands.push(Spot(hands.page, "button", "Save my name"))
    Spot(hands.page, ".fx-owner").expect(f"This is {name}’s work")


def open_folds(page):
    closed = page.locator(".fx details:not([open]) > summary").filter(visible=True)
    while closed.count():
        closed.first.click()


def visit(page, explorer):
    """Scroll to an explorer, since it computes nothing while it is out of sight."""
    box = page.locator(f"#{explorer}")
    Mouse(page).unfold(box)
    box.scroll_into_view_if_needed()
    return box


def sentence(page, explorer):
    visit(page, explorer)
    return page.locator(f"#{explorer} .fx-sentence")


def kernel_of(page):
    return json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]


def downloaded(page, button):
    with page.expect_download() as download:
        # The cells above may still be arriving, and move the button from under a plain click.
        Mouse(page).push(page.get_by_role("button", name=button))
    return download.value.path()


def serious_violations(page):
    return [
        (found["id"], [node["html"][:150] for node in found["nodes"][:3]])
        for found in Axe().run(page).response["violations"]
        if found["impact"] in ("serious", "critical")
    ]
