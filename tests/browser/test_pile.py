"""The starts that pile up in lesson 4's phase plane."""

import pytest
from playwright.sync_api import expect

from tests.browser.pages import open_lesson, sentence

ROWS = """() => Object.keys(localStorage).filter((key) => key.endsWith("record/phase_plane/starts"))
  .flatMap((key) => JSON.parse(localStorage[key]).rows)"""


@pytest.fixture
def plane(page, dashboard):
    open_lesson(page, dashboard, "04_bistable_dynamics")
    expect(sentence(page, "phase_plane")).to_contain_text("From 22 prey")
    page.locator("#phase_plane").scroll_into_view_if_needed()
    return page.locator("#phase_plane")


def expect_tally(page, cycling, tried):
    expect(sentence(page, "phase_plane")).to_contain_text(f": {cycling} of your {tried}.")


def test_quick_clicks_pile_up_outlast_a_reload_and_can_be_cleared(page, plane):
    plane.locator(".fx-clickable").hover()
    box = plane.locator(".fx-clickable").bounding_box()
    for step in range(6):
        page.mouse.click(box["x"] + 150 + 40 * step, box["y"] + 150)
    expect_tally(page, 6, 7)
    page.wait_for_url("**phase_plane.prey=1**")
    rows = page.evaluate(ROWS)
    assert len(rows) == 7

    page.reload()
    expect_tally(page, 6, 7)
    assert page.evaluate(ROWS) == rows

    plane.get_by_role("button", name="Clear starts").click()
    expect(sentence(page, "phase_plane")).not_to_contain_text("of your")
    page.reload()
    expect(sentence(page, "phase_plane")).to_contain_text("end up cycling")
    page.wait_for_timeout(600)
    assert page.evaluate(ROWS) == []


def test_a_drag_adds_only_its_end_and_each_pond_shows_its_own_starts(page, keys, plane):
    handle = plane.locator(".fx-handle")
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    for step in 1, 2, 3:
        before = sentence(page, "phase_plane").text_content()
        page.mouse.move(box["x"] + 50 * step, box["y"] - 20 * step)
        expect(sentence(page, "phase_plane")).not_to_have_text(before)
        page.wait_for_timeout(400)
    page.mouse.up()
    page.wait_for_function(f"({ROWS})().length")
    expect_tally(page, 1, 2)

    for preset in "Start further out", "A poorer pond":
        plane.get_by_role("button", name=preset).click()
    expect(sentence(page, "phase_plane")).to_contain_text(
        "From 45 prey and 20 predators, the populations settle"
    )
    expect(sentence(page, "phase_plane")).not_to_contain_text("of your")
    plane.get_by_role("button", name="Reset").click()
    expect_tally(page, 2, 3)
    assert [row["K"] for row in page.evaluate(ROWS)] == [130, 130, 130, 90]

    keys.strike(handle, "ArrowUp")
    expect_tally(page, 2, 4)
