import re

import nbformat
import pytest

from frexplore.lessons import covers
from frexplore.lessons.folder import card_of
from tests.lessons.catalogue import LESSONS, NOTEBOOKS

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


@each_notebook
def test_every_round_is_predicted_explored_and_discussed(path):
    calls = [c.source for c in cells(path, "code") if c.source.startswith("lesson.")]
    steps, lesson = ["predict", "explore", "discuss"], LESSONS[path.stem]
    if path.stem >= "07":  # A tool comes before any question about it.
        steps = ["explore", "predict", "discuss"]
    core, further = (
        [
            f'lesson.{step}("{name}")'
            for name, one in lesson.rounds.items()
            for step in steps
            if one.optional == is_optional
        ]
        for is_optional in (False, True)
    )
    ending = ["lesson.challenge()"] * bool(lesson.mystery) + ["lesson.summary()", "lesson.report()"]
    assert calls == core + ending + further
    assert cells(path, "code")[0].source.endswith("lesson.outline()")
    assert not any(cell.outputs for cell in cells(path, "code"))


@each_notebook
def test_a_lesson_is_shipped_listed_and_linked(path):
    _, *rest = (cell.source for cell in cells(path, "markdown"))
    card = card_of(path.stem)
    assert all(card[key] for key in ("title", "blurb", "question", "topic", "minutes"))
    assert LESSONS[path.stem].title == card["title"]
    # The playground stands outside the course. Like the course's last page, it leads to the first.
    course = NOTEBOOKS[:-1]
    following = course[min(NOTEBOOKS.index(path) + 1, len(course)) % len(course)]
    assert f"({following.name})" in next(text for text in rest if text.startswith("**Next:**"))


@each_notebook
def test_a_lessons_tasks_ask_why_and_seldom_for_a_press(path):
    rounds = LESSONS[path.stem].rounds.values()
    tasks = [task for one in rounds for task in one.tasks]
    presses = [
        task
        for one in rounds
        for task in one.tasks
        if any(f"“{preset}”" in task.prompt for preset in one.explorer.presets)
    ]
    assert len(tasks) <= 9
    assert 3 * len(presses) <= len(tasks)
    assert any(re.search(r"\b[Ww]hy\b", task.prompt) for task in tasks)
    assert path.stem == "07_your_data" or any(task.goal for task in tasks)


def test_every_lesson_has_a_picture_that_the_library_can_redraw(tmp_path):
    covers.write_covers(tmp_path)
    for folder in tmp_path, covers.FOLDER:
        assert sorted(path.stem for path in folder.glob("*.svg")) == list(LESSONS)


def test_the_landing_page_says_what_the_notebooks_say(tmp_path):
    covers.write_cards(tmp_path)
    fresh, shipped = (
        (folder / "cards.html").read_text("utf-8") for folder in (tmp_path, covers.FOLDER)
    )
    assert fresh == shipped, "Run python -m frexplore.lessons.covers"
