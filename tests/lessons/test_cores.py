"""Each lesson has a short core that starts quietly, and states the minutes that the rule gives."""

import re

import pytest

from frexplore.lessons.folder import card_of
from tests.lessons.catalogue import LESSONS, view
from tests.lessons.timing import STATED, costs, heading_of, notebook_of, sections
from tests.reference import ROOT

COURSE = list(LESSONS)[:7]
each_lesson = pytest.mark.parametrize("name", COURSE)


def core_of(name):
    return [one for one in LESSONS[name].rounds.values() if not one.optional]


@pytest.mark.parametrize("name", LESSONS)
def test_the_stated_minutes_follow_from_the_rule(name):
    for section, cost in costs(name, notebook_of(name)):
        stated = STATED.search(heading_of(section).source)
        if name in COURSE or not section.part:
            assert int(stated[1]) == cost.minutes, "Run python -m tests.lessons.timing " + name


@each_lesson
def test_the_core_is_short(name):
    (_, whole), *_ = costs(name, notebook_of(name))
    assert whole.minutes <= (25 if name == COURSE[0] else 40)
    assert whole.words <= 1500
    assert 2 <= len(core_of(name)) <= 4


@each_lesson
def test_the_notebook_and_its_questions_agree_on_each_part(name):
    parts = [one for one in sections(notebook_of(name)) if one.part not in ("", "mystery")]
    rounds = LESSONS[name].rounds
    assert [(one.part, one.is_folded) for one in parts] == [
        (part, one.optional) for part, one in rounds.items()
    ]
    for section in parts:
        heading, one = heading_of(section), rounds[section.part]
        title, line = heading.source.split("\n\n")
        assert title == f"{'###' if one.optional else '##'} {one.explorer.title}"
        assert bool(heading.metadata.get("jp-MarkdownHeadingCollapsed")) == one.optional
        assert (len(line.split()) > 6) == one.optional, "Only an optional part says why to open it."
        assert one.remember


@each_lesson
def test_the_first_explorer_shows_at_most_three_controls_and_no_formula(name):
    explorer = core_of(name)[0].explorer
    shown = [one for one in explorer.controls if not (one.folded or one.is_work or one.hides)]
    assert len(shown) <= 3
    assert not view(explorer.name).formula


@each_lesson
def test_no_core_explorer_opens_with_a_red_warning(name):
    opening = {one.explorer.name: list(view(one.explorer.name).warnings) for one in core_of(name)}
    assert not any(opening.values()), opening


def test_the_lab_plans_give_each_lesson_its_minutes():
    minutes = {}
    for name in LESSONS:
        (_, whole), *parts = costs(name, notebook_of(name))
        minutes[card_of(name)["topic"].split(":")[0]] = whole.minutes
        rounds = LESSONS[name].rounds
        for section, cost in parts:
            if section.part in rounds:
                minutes[rounds[section.part].explorer.title] = cost.minutes
    manual = (ROOT / "docs/teaching.md").read_text("utf-8")
    planned = 0
    for start, end, words in re.findall(r"^\| (\d+)–(\d+) \| (.+) \|$", manual, re.M):
        names = [name for name in minutes if words.startswith(name)]
        if words.startswith("Lesson"):
            names = [f"Lesson {number}" for number in re.findall(r"\d", words)]
        if names:
            assert int(end) - int(start) == max(minutes[name] for name in names), words
            planned += 1
    assert planned == 9
