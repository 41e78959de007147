"""Predictions, keys, goals and mysteries, as a student meets them."""

import json
import re

from playwright.sync_api import expect

from frexplore.lessons.prey_depletion import lesson as depletion
from frexplore.lessons.start_here import lesson
from tests.browser.hands import Mouse
from tests.browser.journey import set_control
from tests.browser.pages import downloaded, open_lesson, sentence, serious_violations, visit
from tests.browser.spots import Spot, plain


def report_text(page):
    html = downloaded(page, "Download my lab report").read_text("utf-8")
    return " ".join(re.sub("<[^>]+>", " ", html).split())


def predict(page, name, right):
    option = next(o for o in lesson.rounds[name].options if o.right == right)
    box = page.locator(f"#predict-{name}")
    Mouse(page).push(box.get_by_role("radio").nth(list(lesson.rounds[name].options).index(option)))
    Mouse(page).push(box.get_by_role("button", name="Lock in"))


def test_a_round_is_veiled_until_its_prediction_and_the_report_says_when(page, keys, dashboard):
    open_lesson(page, dashboard, "00_start_here", "")
    expect(page.locator(".fx-veiled")).to_have_count(4)
    expect(
        page.locator(".fx-sentence, .fx-panel, .fx-discussion").filter(visible=True)
    ).to_have_count(0)
    assert not serious_violations(page)
    predict(page, "shapes", right=False)
    expect(sentence(page, "shapes")).to_be_visible()
    keys.push(page.locator("#by_eye").get_by_role("button", name="Skip this"))
    expect(page.locator("#discuss-by_eye")).to_be_visible()
    predict(page, "by_eye", right=True)
    page.reload()
    expect(page.locator(".fx-veiled")).to_have_count(2)
    report = report_text(page)
    assert report.index("✗ Wrong. Made before looking.") < report.index(
        "✓ Right. Made after looking."
    )
    assert "Predictions: 2 of 3, 1 of them before looking." in report

    page.locator("#discs").get_by_role("button", name="Just explore").click()
    open_lesson(page, dashboard, "03_multi_prey", "")
    expect(page.locator(".fx-veiled")).to_have_count(0)
    page.get_by_label("Just explore").uncheck()
    expect(page.locator(".fx-veiled").first).to_be_visible()


def test_a_link_unveils_only_what_it_names_and_looking_is_remembered(page, dashboard):
    open_lesson(page, dashboard, "00_start_here", "?by_eye.h=0.5#by_eye")
    expect(page.locator("#by_eye img").first).to_be_in_viewport()
    expect(page.locator(".fx-veiled")).to_have_count(3)
    page.goto("about:blank")
    open_lesson(page, dashboard, "00_start_here", "")
    predict(page, "by_eye", right=True)
    assert "Made after looking." in report_text(page)


def test_the_report_tells_an_attempt_from_a_copied_key(page, mouse, dashboard):
    open_lesson(page, dashboard, "00_start_here")
    names = "shapes", "by_computer"
    tried, copied = (page.locator(f"#discuss-{name} [data-kind=words]") for name in names)
    mouse.unfold(copied)
    expect(tried.get_by_role("button", name="Check my answer")).to_be_disabled()
    answer = lesson.rounds["by_computer"].tasks[1].answer
    assert plain(answer) not in page.locator("body").text_content()
    mouse.write(tried.get_by_role("textbox"), "My own guess")
    tried.get_by_role("button", name="Check my answer").click()
    mouse.write(tried.get_by_role("textbox"), "My better guess")
    copied.get_by_role("button", name="Show me").click()
    expect(copied.locator(".fx-key")).to_contain_text(key := plain(answer))
    mouse.write(copied.get_by_role("textbox"), key)
    number = page.locator("#discuss-by_computer [data-kind=number]")
    for typed, reply in ("many", "not one number"), ("0.81", "look again"), ("1,25 a day", "Right"):
        expect(number.locator(".fx-key")).to_be_hidden()
        mouse.write(number.get_by_role("textbox"), typed, then="Enter")
        expect(number.get_by_role("status")).to_contain_text(reply)
    goal = page.locator("#discuss-shapes [data-kind=goal]")
    goal.get_by_role("button", name="Show me").click()
    goal.get_by_role("button", name="Set the explorer").click()
    expect(visit(page, "shapes").locator(".fx-goal")).to_contain_text("Goal met")
    report = report_text(page)
    for words in (
        "My own guess Written before opening the key. My better guess Written after opening the key.",
        f"(no attempt before opening the key) {key} Written after opening the key.",
        "✓ Right. Tries: 0.81; 1,25 a day.",
        "Goal met after opening the key.",
    ):
        assert words in report


def test_fitting_by_hand_with_pointer_and_keys(page, mouse, keys, dashboard):
    open_lesson(page, dashboard, "00_start_here")
    explorer = visit(page, "by_eye")
    ceiling, slope = (explorer.get_by_role("button", name=n) for n in ("ceiling", "slope"))
    ceiling.hover()
    start, image = ceiling.bounding_box(), explorer.locator("img").first.bounding_box()
    page.mouse.down()
    # The axes span 70 tadpoles in 78% of the image, and the ceiling is to go from 35 to 52.
    page.mouse.move(start["x"], start["y"] + 17 - image["height"] * 0.78 * 17 / 70, steps=5)
    page.mouse.up()
    expect(explorer.get_by_role("spinbutton", name="Handling")).to_have_value(re.compile(r"0\.8"))
    expect(explorer.locator(".fx-ghost")).to_contain_text("from before: Handling time h 1.2")
    for _ in range(20):
        before = sentence(page, "by_eye").inner_text()
        keys.strike(slope, "ArrowUp")
        expect(sentence(page, "by_eye")).not_to_have_text(before)
        if "met" in explorer.locator(".fx-goal strong").inner_text():
            break
    expect(page.locator("#discuss-by_eye")).to_contain_text("✓ Goal met.")
    expect(page.get_by_role("button", name="by eye: 1 of 2 steps done")).to_be_attached()
    keys.strike(explorer.locator("img").first, "ArrowRight")
    expect(explorer.locator(".fx-readout").first).to_contain_text("your curve: ")
    explorer.get_by_role("button", name="Clear").click()
    expect(explorer.locator(".fx-ghost")).not_to_contain_text("from before")
    mouse.slide(page.locator("#shapes").get_by_role("slider", name="Handling"), 0.2)
    expect(visit(page, "shapes").locator("[role=math]")).to_have_attribute(
        "aria-label", re.compile("0.8 × 0.2")
    )


def test_a_mystery_from_first_move_to_report(page, mouse, dashboard):
    open_lesson(page, dashboard, "01_prey_depletion", "")
    box, mystery = page.locator(".fx-mystery"), depletion.mystery
    box.get_by_role("button", name="Give my answer").click()
    expect(box).to_contain_text("Gather some evidence first")
    saved = "Object.entries(localStorage).filter(([key]) => key.includes('/mystery/')).sort()"
    seed = json.loads(page.evaluate(saved)[0][1])["seed"]
    played = mystery.informed(seed)
    for move in played.moves:
        for control in mystery.design:
            set_control(mouse, Spot(page, ".fx-mystery"), control, move[control.name])
        box.get_by_role("button", name=mystery.action).click()
    page.reload()
    expect(box).to_contain_text(f"0 of {mystery.budget} arenas left")
    expect(box.get_by_role("button", name=mystery.action)).to_be_disabled()
    mouse.write(box.locator(".fx-estimate input"), str(played.answer))
    box.get_by_role("button", name="Give my answer").click()
    expect(box).to_contain_text("Say why")
    mouse.write(box.locator("textarea"), "<b>Controls</b> matter")
    box.get_by_role("button", name="Give my answer").click()
    truth = mystery.judge(played).truth
    expect(box.locator(".fx-outcome")).to_contain_text(truth)
    expect(box.locator(".fx-estimate input")).to_be_disabled()
    # Explorers further up are faded while they work.
    expect(page.locator(".fx-stale")).to_have_count(0)
    assert not serious_violations(page)
    box.get_by_role("button", name="New mystery").click()
    expect(box).to_contain_text(f"{mystery.budget} of {mystery.budget} arenas left")
    expect(box.locator(".fx-outcome")).to_be_empty()
    assert json.loads(page.evaluate(saved)[1][1])["seed"] != seed
    report = report_text(page)
    for words in f"with seed {seed}", "no predator", truth, "&lt;b&gt;Controls&lt;/b&gt; matter":
        assert words in report


def test_a_prediction_from_the_first_release_outlives_its_question(page, dashboard):
    page.goto(dashboard.url)
    old = json.dumps({"question": "An old question?", "choice": "An old choice."})
    page.evaluate("(old) => (localStorage['frexplore/1/start_here/prediction/shapes'] = old)", old)
    open_lesson(page, dashboard, "00_start_here", "")
    predict(page, "shapes", right=True)
    assert "An old question? An old choice. Not marked" in report_text(page)
