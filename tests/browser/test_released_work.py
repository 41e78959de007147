"""Work that was done in the pages of a release opens in today's.

`saved_work.json` is what lesson 1 of the first release, 1ac6516, saved when a script did it.
"""

import json

from playwright.sync_api import expect

from frexplore.classroom.record import read_report
from tests.browser.pages import downloaded, open_lesson
from tests.reference import ROOT

RELEASED = ROOT / "tests" / "released"


def expect_in_report(page, items):
    """See that a new report shows the student's name, and all that they wrote."""
    reader = page.context.new_page()
    reader.set_content(downloaded(page, "Download my lab report").read_text("utf-8"))
    written = [one["text"] for one in items if isinstance(one, dict) and "text" in one]
    assert written
    for words in "Student A", *written:
        expect(reader.locator("main")).to_contain_text(words)
    return reader.locator("main")


def test_work_saved_by_the_first_release_is_in_the_report(page, dashboard):
    saved = json.loads((RELEASED / "saved_work.json").read_text("utf-8"))
    page.goto(dashboard.url)
    stored = {key: json.dumps(item) for key, item in saved.items()}
    page.evaluate("(stored) => void Object.assign(localStorage, stored)", stored)
    open_lesson(page, dashboard, "01_prey_depletion", "")
    report = expect_in_report(page, saved.values())
    choice = saved["frexplore/1/prey_depletion/prediction/background"]["choice"]
    expect(report).to_contain_text(choice.replace("*", ""))


def test_a_report_of_the_second_release_loads_with_its_mystery(page, mouse, dashboard):
    (file,) = (RELEASED / "hand_ins").iterdir()
    record = read_report(file.read_bytes())
    open_lesson(page, dashboard, "01_prey_depletion", "")
    mouse.upload(page.get_by_role("button", name="Load a report"), file)
    expect(page.locator(".fx-prediction :checked")).to_have_count(len(record.under("prediction/")))
    (case,) = record.under("mystery/").values()
    expect(page.locator(".fx-outcome")).to_contain_text(case["verdict"]["truth"])
    expect_in_report(page, record.work.values())


def test_a_link_keeps_a_choice_between_true_and_false(page, dashboard):
    open_lesson(page, dashboard, "06_small_samples", "?your_plan.replacement=false#your_plan")
    chosen = page.locator("#your_plan [data-control=replacement] option:checked")
    expect(chosen).to_have_text("not replaced")
    expect(page.locator("#your_plan")).not_to_contain_text("cannot be")
