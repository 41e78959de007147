"""Work is never crossed or dropped: on a shared computer, by a loaded report, or in a mystery."""

import json
import re

from playwright.sync_api import expect

from frexplore.classroom.record import read_report
from frexplore.lessons.prey_depletion import lesson as depletion
from tests.browser.hands import Mouse
from tests.browser.pages import (
    downloaded,
    give_name,
    open_lesson,
    sentence,
    serious_violations,
    visit,
)

START, DEPLETION = "00_start_here", "01_prey_depletion"


def press(within, name):
    within.get_by_role("button", name=name).first.click()


def write(field, words):
    Mouse(field.page).write(field, words)


def sign(page, name, number=""):
    give_name(Mouse(page), name, number)


def answer_box(page):
    return page.locator("#discuss-shapes textarea:visible").first


def predict(page, place):
    Mouse(page).push(page.locator("#predict-shapes").get_by_role("radio").nth(place))
    press(page.locator("#predict-shapes"), "Lock in")


def report(page):
    return downloaded(page, "Download my lab report").read_bytes()


def load(page, html):
    with page.expect_file_chooser() as chooser:
        press(page, "Load a report")
    chooser.value.set_files({"name": "report.html", "mimeType": "text/html", "buffer": html})


def test_the_second_student_inherits_nothing_and_the_first_loses_nothing(page, dashboard):
    open_lesson(page, dashboard, START, "")
    sign(page, "Student A", "007")
    predict(page, 0)
    write(answer_box(page), "First words")
    goal = page.locator("#discuss-shapes [data-kind=goal]")
    press(goal, "Show me")
    press(goal, "Set the explorer")
    expect(goal).to_contain_text("✓ Goal met")
    expect(page).to_have_url(re.compile(r"shapes\."))
    page.reload()
    visit(page, "shapes")
    expect(page.locator("#shapes .fx-goal")).to_contain_text("✓ Goal met")
    first = read_report(report(page))
    other_tab = page.context.new_page()
    open_lesson(other_tab, dashboard, DEPLETION, "")
    expect(other_tab.locator(".fx-owner")).to_contain_text("This is Student A’s work (007)")

    press(page, "Not you?")
    expect(page.get_by_label("Your name")).to_be_focused()
    expect(page.locator("#shapes")).to_have_class(re.compile("fx-veiled"))
    assert not serious_violations(page)
    sign(page, "Student B")
    expect(other_tab.locator(".fx-owner")).to_contain_text("This is Student B’s work.")
    other_tab.goto("about:blank")
    predict(page, 1)
    expect(sentence(page, "shapes")).to_contain_text("1/h = 6.25")
    second = read_report(report(page))
    assert (second.name, second.student != first.student) == ("Student B", True)
    assert [key for key in second.work if not key.startswith("seen/")] == ["prediction/shapes"]
    assert second.work["prediction/shapes"]["before"]

    press(page, "Not you?")
    sign(page, "student a")
    press(page, "Yes, carry on")
    expect(answer_box(page)).to_have_value("First words")
    assert read_report(report(page)).work.items() >= first.work.items()
    press(page, "Clear my saved work")
    press(page, "Erase them")
    press(page, "Student B")
    expect(page.locator("#predict-shapes").get_by_role("radio").nth(1)).to_be_checked()


def test_a_report_goes_to_its_own_student_even_from_a_site_that_strips_scripts(page, dashboard):
    open_lesson(page, dashboard, START)
    sign(page, "Student É")
    write(answer_box(page), "φ <b> FREXPLORE-RECORD-BEGIN")
    html = report(page).decode()
    cleaned = re.sub(r"<(script|style)\b.*?</\1>|(?<=\w) [\w-]+=\"[^\"]*\"", "", html, flags=re.S)
    assert "frexplore-record" not in cleaned
    assert read_report(cleaned.encode()).work == read_report(html.encode()).work
    press(page, "Clear my saved work")
    press(page, "Erase them")
    sign(page, "Student B")
    write(answer_box(page), "Mine")
    load(page, cleaned.encode())
    expect(page.locator(".fx-owner")).to_contain_text("This is Student É’s work")
    expect(answer_box(page)).to_have_value("φ <b> FREXPLORE-RECORD-BEGIN")

    write(answer_box(page), "Second thoughts")
    load(page, html.encode())
    press(page.locator(".fx-report"), "Keep what is here")
    expect(answer_box(page)).to_have_value("Second thoughts")
    press(page, "Correct my name")
    sign(page, "Student C")
    assert '"formerly":["Student É"]' in report(page).decode()
    press(page, "Not you?")
    press(page, "Student B")
    expect(answer_box(page)).to_have_value("Mine")


def test_a_mystery_stays_on_record(page, dashboard):
    def give_answer():
        write(box.locator(".fx-estimate input"), "1")
        write(box.locator("textarea"), "A guess")
        press(box, "Give my answer")
        expect(box).to_contain_text("A good strategy")

    def cases():
        return list(read_report(report(page)).under("mystery/").values())

    open_lesson(page, dashboard, DEPLETION, "")
    box = page.locator(".fx-mystery")
    press(box, depletion.mystery.action)
    press(box, "Give up and start a new mystery")
    press(box, depletion.mystery.action)
    older = report(page)
    assert b"(abandoned)" in older
    give_answer()
    load(page, older)
    expect(page.locator(".fx-report")).to_contain_text("is loaded")
    assert [(one["answer"], one.get("loaded_over")) for one in cases()] == [(None, None), (1, True)]

    press(page, "Clear my saved work")
    press(page, "Erase them")
    load(page, older)
    expect(page.locator(".fx-report")).to_contain_text("is loaded")
    give_answer()
    expect(box).to_contain_text("does not count")
    assert [one.get("truth_seen") for one in cases()] == [None, True]


def test_names_that_were_given_lesson_by_lesson_stay_with_their_lessons(page, dashboard):
    page.goto(dashboard.url)
    for lesson, name in ("start_here", "Student A"), ("prey_depletion", "Student B"):
        key = f"frexplore/1/{lesson}/name"
        page.evaluate("([key, name]) => (localStorage[key] = name)", [key, json.dumps(name)])
    for notebook, name in (START, "Student A"), (DEPLETION, "Student B"):
        open_lesson(page, dashboard, notebook)
        assert read_report(report(page)).name == name


def test_a_game_is_not_finished_until_it_is_played(page, dashboard):
    page.emulate_media(reduced_motion="reduce")
    open_lesson(page, dashboard, START, "")
    page.locator("#predict-discs").get_by_role("radio").first.click()
    press(page.locator("#predict-discs"), "Lock in")
    part = page.locator(".fx-outline nav button").first
    expect(part).to_have_accessible_name(re.compile("1 of 2 steps"))
    press(page, "Let the computer play")
    expect(part).to_have_accessible_name(re.compile("2 of 2 steps"))
