from playwright.sync_api import expect

from tests.browser.pages import (
    downloaded,
    give_name,
    kernel_of,
    open_lesson,
    sentence,
    serious_violations,
)

ANSWER = "<img src=x onerror=alert(1)> 1/*h* & φ"


def test_work_survives_a_dead_kernel_and_a_reload_until_cleared(
    page, mouse, keys, dashboard, tmp_path
):
    open_lesson(page, dashboard, "00_start_here", "")
    mouse.push(page.get_by_label("When I have few neighbours."))
    keys.push(page.get_by_role("button", name="Lock in").nth(1))
    mouse.write(page.locator("#discuss-shapes textarea"), ANSWER)
    give_name(mouse, "<b>Student</b>")
    shapes = page.locator("#shapes")
    shapes.get_by_role("button", name="Type III", exact=True).click()
    expect(sentence(page, "shapes")).to_contain_text("peaks at about 20")
    shapes.get_by_role("button", name="Keep for my report").click()

    dashboard.kernels()[kernel_of(page)].kill()
    shapes.get_by_role("button", name="Reset").click()
    page.wait_for_timeout(2100)
    shapes.get_by_role("button", name="Type III", exact=True).click()
    expect(page.locator(".fx-banner")).to_contain_text("lost touch")
    (report := tmp_path / "report.html").write_bytes(
        downloaded(page, "Download my lab report").read_bytes()
    )
    reader = page.context.new_page()
    reader.goto(report.as_uri())
    for text in (
        ANSWER,
        "<b>Student</b>",
        "When I have few neighbours.",
        "peaks at about 20",
        "Handling time",
    ):
        expect(reader.locator("main")).to_contain_text(text)
    expect(reader.locator("img").first).to_have_js_property("naturalWidth", 460)
    expect(
        reader.locator("script:not([type='application/json']), b, img:not([src^='data:'])")
    ).to_have_count(0)
    assert not serious_violations(reader)

    with page.expect_navigation():
        page.get_by_role("button", name="Reload").click()
    expect(page.locator("#discuss-shapes textarea")).to_have_value(ANSWER)
    expect(page.locator(".fx-explanation").nth(1)).to_be_visible()
    expect(page.locator(".fx-report")).to_contain_text("Figures kept: 1")
    # Playwright dismisses dialogs, as VS Code does.
    page.get_by_role("button", name="Clear my saved work").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".fx-report")).to_contain_text("Nothing was erased")
    expect(page.locator("#discuss-shapes textarea")).to_have_value(ANSWER)
    page.get_by_role("button", name="Clear my saved work").click()
    page.get_by_role("button", name="Erase them").click()
    expect(page.locator("#discuss-shapes textarea")).to_have_value("")
    expect(page.locator("#predict-shapes :checked")).to_have_count(0)
    assert not page.evaluate(
        "Object.keys(localStorage).filter((key) => key.startsWith('frexplore/1'))"
    )


def test_answers_to_reworded_tasks_and_a_full_store_lose_nothing(page, mouse, dashboard):
    page.goto(dashboard.url)
    page.evaluate(
        """localStorage["frexplore/1/start_here/answer/shapes/Old"] = '{"prompt": "Old", "text": "Kept"}'"""
    )
    open_lesson(page, dashboard, "00_start_here")
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    mouse.write(page.locator("#discuss-shapes textarea"), "Unsaved")
    expect(page.locator(".fx-banner")).to_contain_text("cannot save")
    report = downloaded(page, "Download my lab report").read_text("utf-8")
    assert ">Kept<" in report
    assert ">Unsaved<" in report
