from playwright.sync_api import expect

from frexplore.lessons.playground.controls import SOURCES
from tests.browser.pages import open_lesson, sentence
from tests.lessons.test_playground import TABLE


def test_from_the_gallery_to_a_typed_formula_its_link_and_a_file(page, mouse, dashboard):
    open_lesson(page, dashboard, "08_playground", "?playground.show=all")
    box = page.locator("#playground")
    expect(box.locator(".fx-panel")).to_have_count(5)
    box.get_by_role("button", name="Model A").click()
    box.get_by_role("button", name="Type a formula").click()
    formula = box.get_by_label("Formula A")
    mouse.write(formula, "aN/(1 + a*h*N)", then="Enter")
    expect(box.locator(".fx-alert")).to_contain_text("⟦aN⟧")
    mouse.write(formula, "top*N/(half + N)", then="Enter")
    top = box.get_by_role("spinbutton", name="Parameter top")
    mouse.write(top, "61", then="Enter")
    expect(sentence(page, "playground")).to_contain_text("A eats 60 at 60 prey")
    box.get_by_role("button", name="Match B to A").click()
    expect(sentence(page, "playground")).not_to_contain_text("B eats 7.9")

    page.wait_for_url("**/*top*61*")
    page.reload()
    expect(formula).to_have_value("top*N/(half + N)")
    expect(top).to_have_value("61")

    mouse.choose(box.get_by_label("Data under the curves", exact=True), SOURCES["file"])
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": TABLE.encode()}
    mouse.upload(box.locator("[type=file]"), file)
    box.get_by_role("button", name="Fit both to the data").click()
    expect(sentence(page, "playground")).to_contain_text("at 40 prey")
    expect(box.locator(".fx-findings")).to_contain_text("Data: A fits best at")
    expect(box.locator(".fx-panel:not(.fx-behind)")).to_have_count(6)
