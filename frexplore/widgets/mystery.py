"""A mystery: a hidden truth drawn from a student's seed, a budget to spend, and a decision."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import traitlets

from frexplore.widgets.controls import Control, Record, Seed
from frexplore.widgets.explorer import ExplorerWidget
from frexplore.widgets.recipe import Explorer
from frexplore.widgets.view import View

NAME = "mystery"


@dataclass(frozen=True)
class Case:
    """One student's mystery: its seed, the moves bought so far, and their answer once given.

    A move has a value for each control of the design.
    """

    seed: int
    moves: Sequence[Mapping[str, Any]] = ()
    answer: Any = None


@dataclass(frozen=True)
class Verdict:
    """Whether an answer wins, and a sentence that reveals the truth."""

    won: bool
    truth: str


@dataclass(frozen=True)
class Mystery:
    """The recipe. Everything about a case follows from its seed and its moves.

    Attributes
    ----------
    design, action
        The controls that describe one move, and the words on the button that buys it.
    budget, unit, cost
        How much there is to spend, of what, and the control that gives a move's price. Without
        one, each move costs 1.
    tools
        Controls that are free to change, such as the way of fitting the evidence.
    decision
        The control in which the answer is given. Its default is never shown.
    show
        Takes a Case and the settings of the design and tools, and returns a View of the evidence.
        No part of it may give the truth away until the case has an answer.
    judge
        Takes an answered Case.
    informed, naive
        Each plays a whole case from its seed and its evidence alone: with the lesson's idea, and
        without it.
    """

    title: str
    design: Sequence[Control]
    action: str
    budget: int
    unit: str
    decision: Control
    show: Callable[..., View]
    judge: Callable[[Case], Verdict]
    informed: Callable[[int], Case]
    naive: Callable[[int], Case]
    cost: str = ""
    tools: Sequence[Control] = ()

    def spent(self, moves: Sequence[Mapping[str, Any]]) -> int:
        return sum(move[self.cost] if self.cost else 1 for move in moves)

    def check(self, seed: object, moves: object = (), answer: object = None) -> Case:
        """Return a Case from what a browser saved, or raise a ValueError with the rule it breaks."""
        bought = Record("moves", "Moves", (), self.design, self.budget).parse(moves)
        if self.spent(bought) > self.budget:
            raise ValueError(f"it spends more than the {self.budget} {self.unit} allowed")
        decided = None if answer is None else self.decision.parse(answer)
        return Case(int(Seed().parse(seed)), bought, decided)

    @cached_property
    def explorer(self) -> Explorer:
        def view(case: Mapping[str, Any], **settings: Any) -> View:
            return self.show(self.check(**case), **settings)

        controls = [*self.design, *self.tools, _CaseFile("case", "Your mystery", {"seed": 0}, self)]
        return Explorer(NAME, self.title, view, controls)


@dataclass(frozen=True)
class _CaseFile(Control):
    """A Case as the browser keeps it."""

    mystery: Mystery
    is_work = True

    def parse(self, value: object) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise ValueError("it must have a seed")
        return vars(
            self.mystery.check(value.get("seed"), value.get("moves", ()), value.get("answer"))
        )

    def describe(self) -> dict[str, Any]:
        return {"name": self.name, "kind": "case", "is_work": True}


class MysteryWidget(ExplorerWidget):
    """Shows a Mystery. The verdict reaches the page only after the answer has left it."""

    kind = traitlets.Unicode("mystery").tag(sync=True)
    brief = traitlets.Dict().tag(sync=True)

    def __init__(self, mystery: Mystery, words: Mapping[str, str], lesson: str = "") -> None:
        self.mystery, self._strategy = mystery, words["strategy"]
        self._verdicts: dict[str, dict[str, Any]] = {}
        super().__init__(mystery.explorer, lesson, at_once=False)
        self.brief = {
            "brief": words["brief"],
            "why": words["why"],
            "design": [control.name for control in mystery.design],
            "decision": mystery.decision.describe(),
        } | {name: getattr(mystery, name) for name in ("action", "budget", "unit", "cost")}

    def _describe(self, view: View, draft: bool) -> dict[str, Any]:
        case = self.mystery.check(**self._settings["case"])
        if case.answer is None:
            return super()._describe(view, draft)
        if (key := repr(case)) not in self._verdicts:
            example = self.mystery.informed(case.seed)
            self._verdicts[key] = vars(self.mystery.judge(case)) | {
                "seed": case.seed,
                "strategy": self._strategy,
                "example": vars(example) | {"won": self.mystery.judge(example).won},
            }
        return super()._describe(view, draft) | {"verdict": self._verdicts[key]}
