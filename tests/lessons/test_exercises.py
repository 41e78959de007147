"""The notebooks' coding cells: as shipped, with the key's solutions, and with likely slips."""

from functools import cache
from html import unescape

import ipywidgets
import nbformat
import pytest
from matplotlib import pyplot

from frexplore.lessons.exercises import EXERCISES, check
from frexplore.lessons.worksheet import worksheet
from tests.lessons.catalogue import LESSONS, NOTEBOOKS

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS[:8], ids=lambda path: path.stem)
# An edit to each solution that a student might well make.
SLIPS = {
    "half_saturation": ("1 / (a * h)", "1 / h / 2"),
    "ceiling": ("return 1 / h", "return type_ii(100, 1, h)"),
    "eaten_without_handling": ("1 - ", ""),
    "trial_length": (" / 20", ""),
    "crowded_ceiling": (" - 1", ""),
    "cost_of_rivals": ("return 1 - ", "return "),
    "share_full": ("n + 1", "n"),
    "room": (" / 2", ""),
    "break_even": (" - m * h", ""),
    "isocline": (" / rate(25)", ""),
    "path_length": ("2 * np.sqrt(high) - 2 * np.sqrt(low)", "2 * np.sqrt(high - low)"),
    "exponent": ("prey**u", "prey * u"),
    "trials_needed": ("1 / (mean * error**2)", "mean / error**2"),
    "spread": ("1 / np.sqrt(5 * trials)", "np.sqrt(5 / trials)"),
    "attack_rate": ("-np.log(1 - eaten / offered)", "eaten / offered"),
    "pooled_share": (
        "eaten[offered <= most].sum() / x.sum()",
        "(eaten[offered <= most] / x).mean()",
    ),
}


@pytest.fixture(autouse=True)
def no_windows(monkeypatch):
    monkeypatch.setattr(pyplot, "show", lambda: pyplot.close("all"))
    yield
    pyplot.close("all")


@cache
def run(path):
    variables = {}
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code" and "lab-only" in cell.metadata.get("tags", []):
            exec(cell.source, variables)
    return variables


def verdict(path, exercise, code=""):
    variables = dict(run(path))
    exec(code, variables)
    return check(exercise.name, variables.get(exercise.name, variables["explorer"]))


@each_notebook
def test_untouched_solved_and_mistaken(path):
    for one in EXERCISES[path.stem[3:]]:
        assert verdict(path, one).message.startswith("Not solved yet")
        assert verdict(path, one, one.solution).solved
        slipped = verdict(path, one, one.solution.replace(*SLIPS[one.name]))
        assert not slipped.solved
        assert slipped.message.endswith(*one.slips)


@each_notebook
def test_only_the_key_has_the_solutions(path):
    lesson = LESSONS[path.stem]
    for one in EXERCISES[lesson.name]:
        assert one.solution in unescape(worksheet(lesson, answers=True))
        assert one.solution not in unescape(worksheet(lesson))
        assert not any(one.solution in cell.source for cell in nbformat.read(path, 4).cells)


def test_other_mistakes_are_explained():
    assert "ZeroDivisionError" in check("half_saturation", lambda a, h: 1 / 0).message
    assert "one number" in check("half_saturation", lambda a, h: [a]).message
    assert "solve for N" in check("half_saturation", lambda a, h: a).message
    assert "function itself" in check("half_saturation", 20).message
    assert "not interact" in check("ceiling", lambda h: 1 / h).message
    broken = ipywidgets.interactive(lambda h: h / 0, h=(0.1, 1.0))
    assert "ZeroDivisionError" in check("ceiling", broken).message
    narrow = ipywidgets.interactive(lambda h: 1 / h, h=(0.5, 1.0))
    assert "from 0.1 to 1" in check("ceiling", narrow).message
