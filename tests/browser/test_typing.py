"""Fields take real keys. Setting a value by script would pass on a dead one."""

from playwright.sync_api import expect

from tests.browser.pages import open_lesson


def test_answers_take_typing_and_neither_they_nor_handles_trap_tab(page, dashboard):
    open_lesson(page, dashboard, "00_start_here")
    for kind in "words", "number":
        field = page.locator(f"[data-kind={kind}]").first.get_by_role("textbox")
        field.click()
        page.keyboard.type("12 a day")
        expect(field).to_have_value("12 a day", timeout=2000)
        page.keyboard.press("Tab")
        expect(field).not_to_be_focused(timeout=2000)
    handle = page.locator("#by_eye .fx-handle").first
    page.locator("#by_eye").scroll_into_view_if_needed()
    handle.press("Tab")
    expect(handle).not_to_be_focused(timeout=2000)
