"""A lesson's core and optional parts, its ticks, its summary and its glossary."""

import json
import re

from playwright.sync_api import expect

from frexplore.dashboard.notebooks import copy_notebooks
from frexplore.lessons.prey_depletion import lesson
from tests.browser import journey
from tests.browser.pages import open_lesson, sentence, serious_violations, visit
from tests.browser.spots import Spot, plain
from tests.servers import free_port, running

NAME = "01_prey_depletion"
CORE = [one for one in lesson.rounds.values() if not one.optional]
OPTIONAL = [one for one in lesson.rounds.values() if one.optional]


def link_to(page, one):
    return page.locator(".fx-outline").get_by_role("button", name=one.explorer.title)


def test_optional_parts_are_folded_until_a_link_or_the_outline_opens_one(page, dashboard):
    first, second = (one.explorer for one in OPTIONAL[:2])
    control = first.controls[0]
    open_lesson(
        page, dashboard, NAME, f"?{first.name}.{control.name}={control.default}#{first.name}"
    )
    expect(page.locator(f"#{first.name} img").first).to_be_in_viewport()
    expect(page.locator(f"#{second.name}")).to_be_hidden()
    link_to(page, OPTIONAL[1]).click()
    expect(page.get_by_role("heading", name=second.title)).to_be_in_viewport()
    expect(page.locator(f"#{second.name}")).to_be_visible()


def test_an_instructor_moves_parts_in_and_out_with_one_line(page, tmp_path):
    copy_notebooks(own := tmp_path / "own")
    into, out = OPTIONAL[0].explorer.name, CORE[-1].explorer.name
    path = own / f"{NAME}.toml"
    text = re.sub(
        rf"(\[{into}\]\n.*?)optional = true\n", r"\1", path.read_text("utf-8"), count=1, flags=re.S
    )
    path.write_text(text.replace(f"[{out}]\n", f"[{out}]\noptional = true\n"), "utf-8")
    command = ["frexplore", "serve", "--port", free_port(), "--lessons", own, "--preheat"]
    with running(command, tmp_path) as server:
        open_lesson(page, server, NAME)
        expect(page.locator(f"#{out}")).to_be_hidden()
        moved, mystery = (
            page.locator(f"#{name}").bounding_box()["y"] for name in (into, "mystery")
        )
        assert moved < mystery
        expect(link_to(page, CORE[-1])).to_have_accessible_name(re.compile("^Optional"))
        expect(visit(page, out).locator("img").first).to_be_visible()


def test_the_summary_waits_and_a_tick_means_done(page, mouse, dashboard):
    one = next(one for one in CORE if one.options and any(t in journey.WRITTEN for t in one.tasks))
    open_lesson(page, dashboard, NAME, "")
    summary = page.locator(".fx-summary")
    expect(summary).to_contain_text("Still to come")
    assert plain(one.remember) not in summary.inner_text()
    journey.predict(mouse, one, right=False)
    expect(summary).to_contain_text(plain(one.remember))

    task = next(task for task in one.tasks if task in journey.WRITTEN)
    box = Spot(page, ".fx-discussion li", task.prompt)
    mouse.write(box.find("textarea"), "asdf")
    mouse.push(box.button("Check my answer"))
    box.expect("Write your answer as a sentence")
    expect(page.get_by_role("button", name="My answer says the same")).to_have_count(0)
    expect(link_to(page, one)).to_have_accessible_name(
        re.compile(r": 1 of \d steps done, 1 attempted")
    )
    mouse.write(box.find("textarea"), "It searches for longer.")
    mouse.push(box.button("My answer says the same"))
    expect(link_to(page, one)).to_have_accessible_name(re.compile(r": 2 of \d steps done$"))


def test_a_term_explains_itself_by_tap_or_key_within_a_phones_screen(page, keys, dashboard):
    page.set_viewport_size({"width": 375, "height": 667})
    open_lesson(page, dashboard, NAME)
    term, meaning = page.locator(".site-prose .fx-term").first, page.locator(".fx-meaning")
    term.click()
    expect(meaning).to_be_in_viewport(ratio=1)
    assert not serious_violations(page)
    page.keyboard.press("Escape")
    expect(meaning).to_have_count(0)
    keys.push(page.locator(".fx-discussion .fx-term").filter(visible=True).first)
    expect(meaning).to_be_in_viewport(ratio=1)


def test_a_film_keeps_its_result_until_it_ends(page, dashboard):
    open_lesson(page, dashboard, NAME)
    result = sentence(page, "watch_depletion")
    skip = page.locator("#watch_depletion").get_by_role("button", name="Skip to the end")
    expect(skip).to_be_visible()
    expect(result).to_be_hidden()
    skip.click()
    expect(result).to_be_visible()


def test_work_that_was_saved_under_earlier_words_is_still_in_its_box(page, dashboard):
    one, task = next((one, t) for one in CORE for t in one.tasks if t.was and t in journey.WRITTEN)
    asked, option = next((one, o) for one in CORE for o in one.options if o.was)
    name = asked.explorer.name
    saved = {
        f"answer/{one.explorer.name}/{task.was}": {"prompt": task.was, "text": "Saved long ago"},
        f"prediction/{name}": {"question": "Old?", "choice": option.was, "before": True},
    }
    page.goto(dashboard.url)
    for key, item in saved.items():
        pair = [f"frexplore/1/{lesson.name}/{key}", json.dumps(item)]
        page.evaluate("([key, item]) => (localStorage[key] = item)", pair)
    open_lesson(page, dashboard, NAME, "")
    expect(page.locator(f"#predict-{name}").get_by_label(plain(option.text))).to_be_checked()
    expect(page.get_by_label(plain(task.prompt))).to_have_value("Saved long ago")
