"""The questions of a lesson, as data, and the widgets that ask them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import traitlets

from frexplore.widgets.base import KitWidget
from frexplore.widgets.controls import Hunt
from frexplore.widgets.goals import Goal
from frexplore.widgets.recipe import Explorer
from frexplore.widgets.workbench import Workbench


@dataclass(frozen=True)
class Option:
    """A prediction that a student might make, and why it is right or wrong.

    Predictions that were saved when its text ``was`` something else still count for it.
    """

    text: str
    why: str
    right: bool = False
    was: str = ""


@dataclass(frozen=True)
class Task:
    """Something to try, answered in words unless it has a ``number`` or a ``goal``.

    Attributes
    ----------
    presets
        The presets, by name, or other settings from which the answer's numbers come.
    number, within
        The right value, and how far from it a student's may be.
    goal, solution
        What the explorer must show, and settings at which it does.
    was
        An earlier wording of the prompt. Work that was saved under it still counts.
    """

    prompt: str
    answer: str
    presets: Sequence[str | Mapping[str, Any]] = ()
    number: float | None = None
    within: float = 0
    goal: Goal = field(default_factory=dict)
    solution: Mapping[str, Any] = field(default_factory=dict)
    was: str = ""

    def describe(self) -> dict[str, Any]:
        """Return what the browser needs to set it and to mark it."""
        kind = "goal" if self.goal else "words" if self.number is None else "number"
        names = "prompt", "answer", "number", "within", "was"
        return {"kind": kind} | {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class Round:
    """One step of a lesson: predict, explore, try the tasks, read the explanation.

    Any of them but the explorer may be left empty. An ``optional`` one is not in the lesson's core.
    What it leaves to ``remember`` joins the summary once its prediction is made.
    """

    explorer: Explorer | Workbench
    question: str = ""
    options: Sequence[Option] = ()
    tasks: Sequence[Task] = ()
    explanation: Sequence[str] = ()
    optional: bool = False
    remember: str = ""

    @property
    def choices(self) -> list[str]:
        return [option.text for option in self.options]

    @property
    def games(self) -> dict[str, int]:
        """The number of trials that make a full set, for each game to be played."""
        controls = self.explorer.controls if isinstance(self.explorer, Explorer) else ()
        return {one.name: len(one.densities) for one in controls if isinstance(one, Hunt)}

    def describe(self) -> dict[str, Any]:
        return {
            "name": self.explorer.name,
            "title": self.explorer.title,
            "question": self.question,
            "options": [asdict(option) for option in self.options],
            "tasks": [task.describe() for task in self.tasks],
            "games": self.games,
            "optional": self.optional,
            "remember": self.remember,
        }


class Prediction(KitWidget):
    """Asks a round's question. The browser keeps the answer."""

    kind = traitlets.Unicode("prediction").tag(sync=True)
    round = traitlets.Unicode().tag(sync=True)
    question = traitlets.Unicode().tag(sync=True)

    def __init__(self, round_: Round, lesson: str = "") -> None:
        super().__init__(
            lesson=lesson,
            round=round_.explorer.name,
            question=round_.question,
            options=round_.choices,
        )


class Discussion(KitWidget):
    """Sets a round's tasks and offers its explanation, once its explorer is unveiled."""

    kind = traitlets.Unicode("discussion").tag(sync=True)
    content = traitlets.Dict().tag(sync=True)

    def __init__(self, round_: Round, lesson: str = "") -> None:
        content = round_.describe()
        content["explanation"] = list(round_.explanation)
        for task, described in zip(round_.tasks, content["tasks"], strict=True):
            if task.goal and isinstance(round_.explorer, Explorer):
                described["solution"] = round_.explorer.linkable(task.solution)
        super().__init__(lesson=lesson, content=content, options=round_.choices)


class _Overview(KitWidget):
    """A widget that speaks of a whole lesson, from what the browser has saved."""

    content = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        lesson: str,
        title: str,
        rounds: Iterable[Round],
        mystery: Mapping[str, str] | None = None,
        veils: bool = True,
    ) -> None:
        described = [one.describe() for one in rounds]
        content = {"title": title, "rounds": described, "mystery": mystery, "veils": veils}
        super().__init__(lesson=lesson, content=content)


class Outline(_Overview):
    """Lists a lesson's parts, with the student's progress through them."""

    kind = traitlets.Unicode("outline").tag(sync=True)
    glossary = traitlets.List[dict[str, Any]]().tag(sync=True)
    # An SVG, for an editor. The dashboard's template has its own copy.
    picture = traitlets.Unicode().tag(sync=True)


class Summary(_Overview):
    """Lists what to remember from each round, once that would give no prediction away."""

    kind = traitlets.Unicode("summary").tag(sync=True)


class LabReport(_Overview):
    """Gathers what the browser has saved for a lesson into one file. It needs no kernel to do so."""

    kind = traitlets.Unicode("report").tag(sync=True)
