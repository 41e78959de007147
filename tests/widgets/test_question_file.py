import re

import nbformat
import pytest

from frexplore.dashboard.notebooks import copy_notebooks
from frexplore.lessons.start_here import lesson
from frexplore.lessons.worksheet import worksheet
from frexplore.widgets.question_file import QuestionError
from tests.lessons.catalogue import LESSONS
from tests.reference import ROOT
from tests.released.history import notebooks_at

MANUAL = (ROOT / "docs/questions.md").read_text("utf-8")
EXAMPLE = re.search(r"```toml\n(.+?)```", MANUAL, re.DOTALL)[1]


@pytest.fixture
def own(tmp_path, monkeypatch):
    """The instructor's copy of a lesson's questions."""
    monkeypatch.chdir(tmp_path)
    copy_notebooks(tmp_path)
    return tmp_path / "00_start_here.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_instructors_file_takes_over_without_a_restart(own, encoding):
    assert own.read_bytes() == (ROOT / "notebooks" / own.name).read_bytes()
    assert lesson.predict("discs").options
    own.write_bytes(EXAMPLE.replace("\n", "\r\n").encode(encoding))
    shapes = lesson.rounds["shapes"]
    assert [task.describe()["kind"] for task in shapes.tasks] == ["words", "number", "goal"]
    assert shapes.explanation[1] == "A blank line starts a new paragraph."
    assert lesson.predict("shapes").options == ["Among few neighbours.", "In a crowd."]
    assert lesson.predict("discs").options == lesson.explore("discs").options == []
    assert "Why does the curve level off?" in worksheet(lesson)

    explorer = lesson.explore("shapes")
    assert [met for _, met in explorer.shown["goals"]] == [False]
    explorer.set(**shapes.tasks[2].solution)
    assert [met for _, met in explorer.shown["goals"]] == [True]


@pytest.mark.parametrize(
    ("old", "new", "message", "line_with"),
    [
        ('"In a crowd."', "“In a crowd.”", "quotes are straight", "“In a crowd"),
        ("[shapes]", "[shape]", "Did you mean 'shapes'", "[shape]"),
        ('prompt = "Why', 'promt = "Why', "task 1 of .shapes.: .*mean 'prompt'", "promt"),
        ("right = true", 'right = "yes"', "option 2 .*true or false", "right ="),
        ("right = true", "", "exactly one option", "question ="),
        ("number = 5", 'number = "5"', "task 2 .*a number, with no quotes", "number ="),
        ("within = 0.1", "within = -1", "0 or more", "number ="),
        ("riskiest = [25, 35]", "riskest = [25, 35]", "Did you mean 'riskiest'", "goal ="),
        ("[25, 35]", "[35, 25]", r"\[lowest, highest\]", "goal ="),
        ("[25, 35]", '"30"', "no quotes", "goal ="),
        ("h = 0.075, q", "h = 9, q", "from 0 to 0.3", "solution ="),
        ("within = 0.1", "", "task 2 .*go together", None),
        (
            'answer = "Handling comes to fill the whole day."',
            "",
            "task 1 .*needs a line answer",
            None,
        ),
        ('"In a crowd."', '"Among few neighbours."', "option 2 .*same words", None),
        ("[[shapes.option]]", "[[shapes.choice]]", "no key here called 'choice'", "shapes.choice"),
    ],
)
def test_a_mistake_is_placed_and_the_original_questions_stand_in(own, old, new, message, line_with):
    original = lesson.predict("shapes").question
    own.write_text(text := EXAMPLE.replace(old, new, 1), "utf-8")
    with pytest.raises(QuestionError, match=f"^00_start_here.toml.*{message}") as caught:
        worksheet(lesson)
    line = int(re.search(r"line (\d+)", str(caught.value))[1])
    assert (line_with or "[[shapes.") in text.split("\n")[line - 1]
    shown = lesson.predict("shapes")
    assert (shown.question, str(caught.value) in shown.mistake) == (original, True)


def test_a_file_in_a_windows_code_page_is_not_guessed_at(own):
    own.write_bytes(EXAMPLE.replace("In a crowd", "In a mêlée").encode("cp1252"))
    assert "line 14: this is not UTF-8" in lesson.outline().mistake


def test_losing_any_one_line_gives_questions_or_a_message(own):
    lines = EXAMPLE.split("\n")
    mistakes = []
    for lost in range(len(lines)):
        own.write_text("\n".join(lines[:lost] + lines[lost + 1 :]), "utf-8")
        mistakes.append(lesson.discuss("shapes").mistake)
    assert 0 < sum(map(bool, mistakes)) < len(lines)
    assert all(re.search(r"line \d+|end of document", one) for one in mistakes if one)


@pytest.mark.parametrize("name", LESSONS)
def test_each_part_lists_its_measures_for_whoever_edits_it(name):
    text = (ROOT / "notebooks" / f"{name}.toml").read_text("utf-8")
    parts = re.findall(r"^\[(\w+)\]\n((?:.+\n)*)", text, re.MULTILINE)
    listed = {
        (part, *measure)
        for part, lines in parts
        for measure in re.findall(r"^# Measure (\w+): (.+)", lines, re.MULTILINE)
    }
    assert listed == {
        (part, *measure)
        for part, one in LESSONS[name].rounds.items()
        for measure in getattr(one.explorer, "measures", {}).items()
    }


@pytest.mark.parametrize(
    ("commit", "name"),
    [("1ac6516", name) for name in list(LESSONS)[:8]]
    + [("06d36a5", name) for name in list(LESSONS)[:9]],
)
def test_a_notebook_copied_from_a_release_still_runs_with_its_questions(
    commit, name, tmp_path, monkeypatch
):
    monkeypatch.chdir(notebooks_at(commit, tmp_path))
    # As in a notebook, views wait for the page.
    monkeypatch.setattr("frexplore.widgets.ExplorerWidget._update", lambda _: None)
    variables = {}
    for cell in nbformat.read(f"{name}.ipynb", 4).cells:
        if cell.cell_type == "code" and cell.source.startswith("lesson."):
            assert eval(cell.source, variables).mistake == ""
        elif cell.cell_type == "code" and "tags" not in cell.metadata:
            exec(cell.source, variables)
