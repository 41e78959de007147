"""A lesson's minutes, by the rule in docs/teaching.md.

`python -m tests.lessons.timing 01_prey_depletion` prints them, and writes them into its notebook.
"""

import math
import re
import sys
from typing import NamedTuple

import nbformat

from frexplore.dashboard.prose import sections_of
from frexplore.widgets import Hunt
from tests.lessons.catalogue import LESSONS
from tests.reference import ROOT

WORDS_A_MINUTE, PREDICTION, TASK, MYSTERY = 130, 1, 3, 10
STATED = re.compile(r"(\d+) minutes?")


class Cost(NamedTuple):
    words: int
    doing: float

    @property
    def minutes(self):
        return math.ceil(self.words / WORDS_A_MINUTE + self.doing)


def words_in(*texts):
    return len(re.findall(r"\S*\w\S*", re.sub(r"\]\(.*?\)", "", " ".join(texts))))


def notebook_of(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4)


def sections(notebook):
    """Return the sections that the dashboard shows, with the optional parts among them."""
    shown = [cell for cell in notebook.cells if "lab-only" not in cell.metadata.get("tags", [])]
    return [one for outer in sections_of(shown) for one in [outer, *(outer.within or [])]]


def cost_of(section, lesson):
    prose = [cell.source for _, cell, _ in section.cells if cell.cell_type == "markdown"]
    if section.part == "mystery":
        return Cost(words_in(*prose, *lesson.questions.mystery.values()), MYSTERY)
    if not section.part:
        return Cost(words_in(*prose), 0)
    one = lesson.rounds[section.part]
    texts = [one.question, one.remember, *one.explanation]
    texts += [text for option in one.options for text in (option.text, option.why)]
    texts += [text for task in one.tasks for text in (task.prompt, task.answer)]
    games = [game for game in getattr(one.explorer, "controls", []) if isinstance(game, Hunt)]
    playing = sum(len(game.densities) * game.seconds for game in games) / 60
    doing = PREDICTION * bool(one.options) + TASK * len(one.tasks) + playing
    return Cost(words_in(*prose, *texts), doing)


def costs(name, notebook):
    """Return the first section with the whole core's cost, and then each part with its own."""
    every = [(section, cost_of(section, LESSONS[name])) for section in sections(notebook)]
    core = [cost for section, cost in every if not section.is_folded and section.within is None]
    whole = Cost(*map(sum, zip(*core, strict=True)))
    return [(every[0][0], whole), *((section, cost) for section, cost in every if section.part)]


def heading_of(section):
    return section.cells[0][1]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        notebook = notebook_of(name)
        for section, cost in costs(name, notebook):
            heading = heading_of(section)
            heading.source = STATED.sub(f"{cost.minutes} minutes", heading.source, count=1)
            print(f"{section.part or 'THE CORE':20} {cost.words:5} words {cost.minutes:3} minutes")
        nbformat.write(notebook, ROOT / "notebooks" / f"{name}.ipynb")
