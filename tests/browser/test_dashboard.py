import re
from urllib.request import urlopen

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.layout import check_layout
from tests.browser.pages import (
    kernel_of,
    open_folds,
    open_lesson,
    sentence,
    serious_violations,
    visit,
)
from tests.lessons.catalogue import LESSONS
from tests.servers import wait_for


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_opens_from_its_card_and_fits_a_phone(page, dashboard, name):
    errors = []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto(dashboard.url)
    expect(page.locator(".card svg")).to_have_count(len(LESSONS))
    page.locator(f'.card[href$="{name}.ipynb"]').click()
    expect(page.locator(".site-picture svg")).to_be_in_viewport(ratio=1)
    page.get_by_label("Just explore").check()
    for explorer in LESSONS[name].rounds:
        visit(page, explorer)
        expect(page.locator(f"#{explorer}")).to_have_attribute("aria-busy", "false")
        image = page.locator(f"#{explorer} img").first
        expect(image).to_have_js_property("naturalWidth", 460)
        assert sentence(page, explorer).first.text_content() in image.get_attribute("alt")
    if name != "07_your_data":  # It has no formula, and its example comes with a warning.
        expect(page.locator("math").first).to_be_attached()
        expect(page.locator(".fx-alert")).to_have_count(0)
    if name not in ("07_your_data", "08_playground"):
        check_layout(page)
    open_folds(page)
    assert not serious_violations(page)
    expect(page.get_by_text("The lesson in code")).to_have_count(0)
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    for box in (widget.bounding_box() for widget in page.locator(".fx:visible").all()):
        assert box["x"] + box["width"] <= 375 - 8
    assert not errors
    expect(page.get_by_role("link", name="All lessons")).to_have_count(2)


def test_a_round_from_prediction_to_download(page, mouse, dashboard):
    open_lesson(page, dashboard, "00_start_here", "")
    explanation = page.locator(".fx-explanation").nth(1)
    expect(explanation).to_be_hidden()
    mouse.push(page.get_by_label("When I have few neighbours."))
    page.get_by_role("button", name="Lock in").nth(1).click()
    explanation.locator("summary").click()
    expect(explanation).to_contain_text("Not so (your prediction)")

    shapes = page.locator("#shapes")
    mouse.slide(shapes.get_by_role("slider", name="Handling time"), 0.2)
    expect(sentence(page, "shapes")).to_contain_text("1/h = 5.")
    page.keyboard.press("ArrowRight")
    expect(sentence(page, "shapes")).to_contain_text("1/h = 4.88.")
    field = shapes.get_by_role("spinbutton", name="Handling time")
    mouse.write(field, "-3", then="Enter")
    page.keyboard.press("Tab")
    expect(field).to_have_value("0.205")
    shapes.get_by_role("button", name="Type I", exact=True).click()
    expect(sentence(page, "shapes")).to_contain_text("no ceiling")

    shapes.get_by_text("Take it with you").click()
    with page.expect_download() as download:
        shapes.get_by_role("button", name="CSV").click()
    assert list(pd.read_csv(download.value.path()).risk) == pytest.approx([0.3] * 600)
    link = shapes.get_by_label("Link to these settings").input_value()
    shapes.get_by_role("button", name="Reset").click()
    expect(sentence(page, "shapes")).to_contain_text("1/h = 6.25")
    page.goto("about:blank")
    page.goto(link)
    expect(sentence(page, "shapes")).to_contain_text("no ceiling")
    # The link is below the last cell, and moves until that has arrived.
    expect(page.locator(".fx-report")).to_be_attached()
    page.get_by_role("link", name="eats the experiment").click()
    expect(page.locator("#watch_depletion")).to_be_visible()


def test_links_jobs_and_working_offline(page, dashboard):
    query = (
        "?arena.prey=50&arena.time=<b>1</b>&background.kind=logistic&background.experiments=1000"
        "&renamed.prey=5&show=all"
    )
    open_lesson(page, dashboard, "01_prey_depletion", query)
    expect(sentence(page, "arena")).to_contain_text("of 50 prey")
    expect(page.locator("#arena .fx-alert")).to_contain_text("cannot be “<b>1</b>”")
    expect(page.locator(".fx-banner")).to_contain_text("“renamed.prey”")
    page.get_by_role("button", name="Dismiss").click()
    job = visit(page, "background")
    capacity = job.locator("[data-control=K] [type=range]")
    expect(capacity).to_be_enabled()
    job.get_by_role("button", name="Cancel").click()
    expect(job).to_contain_text("Stopped before the end")
    job.get_by_role("button", name="Hardy prey").click()
    expect(sentence(page, "background")).to_contain_text("18% too low")
    expect(capacity).to_be_disabled()

    real = visit(page, "real_data")
    real.get_by_role("button", name="Water fleas").click()
    real.get_by_role("button", name="Download these data").click()
    expect(real.locator(".fx-alert")).to_contain_text("no network")
    real.get_by_role("button", name="Reset").click()
    expect(sentence(page, "real_data")).to_contain_text("a = 0.017")


def test_leaving_a_page_ends_its_kernel(page, dashboard):
    open_lesson(page, dashboard, "00_start_here")
    kernel = kernel_of(page)

    def is_alive():
        try:
            urlopen(f"{dashboard.url}/api/kernels/{kernel}").close()
        except OSError as error:
            error.close()
            return False
        return True

    assert is_alive()
    page.get_by_role("link", name="All lessons").first.click()
    # Waiting through the page lets Playwright pass on the page's farewell request.
    assert wait_for(lambda: page.wait_for_timeout(100) or not is_alive())


def test_a_wrong_address_leads_home(page, dashboard):
    page.goto(f"{dashboard.url}/voila/render/nothing.ipynb")
    page.get_by_role("link", name=re.compile("list of lessons")).click()
    expect(page.locator(".card")).to_have_count(len(LESSONS))
    assert not serious_violations(page)


def test_a_click_in_the_phase_plane_is_the_same_as_typing(page, dashboard):
    open_lesson(page, dashboard, "04_bistable_dynamics")
    plane = visit(page, "phase_plane")
    expect(sentence(page, "phase_plane")).to_contain_text("settle")
    plane.locator(".fx-clickable").click(position={"x": 250, "y": 150})
    expect(sentence(page, "phase_plane")).not_to_contain_text("settle")
    assert 60 < float(plane.get_by_role("spinbutton", name="Prey at the start").input_value()) < 120
