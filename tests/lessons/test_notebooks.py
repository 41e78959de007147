import re
import tomllib
import warnings

import nbformat
import pytest
from matplotlib import pyplot

from frexplore.lessons import covers
from tests.lessons.catalogue import LESSONS, NOTEBOOKS
from tests.reference import ROOT

LANDING = (ROOT / "frexplore/dashboard/template/tree-lab.html").read_text("utf-8")
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


@each_notebook
def test_every_round_is_predicted_explored_and_discussed(path):
    calls = [c.source for c in cells(path, "code") if c.source.startswith("lesson.")]
    steps = ("predict", "explore", "discuss")
    assert calls == [
        f'lesson.{step}("{name}")' for name in LESSONS[path.stem].rounds for step in steps
    ] + ["lesson.report()"]
    assert not any(cell.outputs for cell in cells(path, "code"))


@each_notebook
def test_a_lesson_is_shipped_listed_and_linked(path):
    opening, *_, closing = (cell.source for cell in cells(path, "markdown"))
    question, minutes = re.search(r"# (.+)\n\n.*?(\d+) minutes", opening).groups()
    assert re.search(rf'"{path.stem}", "[^"]+", {minutes},\s+"{re.escape(question)}"', LANDING)
    build = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    assert f"notebooks/{path.name}" in build["targets"]["wheel"]["force-include"]
    following = NOTEBOOKS[(NOTEBOOKS.index(path) + 1) % len(NOTEBOOKS)]
    assert f"({following.name})" in closing


@each_notebook
def test_the_coding_task_runs(path):
    (task,) = (c.source for c in cells(path, "code") if "lab-only" in c.metadata.get("tags", []))
    variables = {}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        exec(task, variables)
    pyplot.close("all")
    assert "fx" in variables


def test_every_lesson_has_a_picture_that_the_library_can_redraw(tmp_path):
    covers.write_covers(tmp_path)
    for folder in tmp_path, covers.FOLDER:
        assert sorted(path.stem for path in folder.glob("*.svg")) == list(LESSONS)
