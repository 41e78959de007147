"""A mystery: a hidden truth drawn from a student's seed, a budget to spend, and a decision."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import traitlets

from frexplore.widgets.controls import Control, Record, Seed
from frexplore.widgets.explorer import ExplorerWidget
from frexplore.widgets.recipe import Explorer
from frexplore.widgets.view import View

NAME = "mystery"
# Raise it when a mystery's truths or rules change. Saved cases keep those of their own edition.
EDITION = 2


@dataclass(frozen=True)
class Case:
    """One student's mystery: its seed, the moves bought so far, and their answer once given.

    A move has a value for each control of the design.
    """

    seed: int
    moves: Sequence[Mapping[str, Any]] = ()
    answer: Any = None
    edition: int = EDITION


@dataclass(frozen=True)
class Verdict:
    """Whether an answer wins, and a sentence that reveals the truth.

    A right answer is only lucky, and does not win, if evidence for it was ``missing``.
    """

    won: bool
    truth: str
    missing: str = ""

    @property
    def lucky(self) -> bool:
        return bool(self.missing)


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
    half_informed
        Other such players, by name, who have part of the idea or a recipe.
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
    half_informed: Mapping[str, Callable[[int], Case]] = field(default_factory=dict)

    def spent(self, moves: Sequence[Mapping[str, Any]]) -> int:
        return sum(move[self.cost] if self.cost else 1 for move in moves)

    def check(
        self, seed: object, moves: object = (), answer: object = None, edition: object = EDITION
    ) -> Case:
        """Return a Case from what a browser saved, or raise a ValueError with the rule it breaks."""
        bought = Record("moves", "Moves", (), self.design, self.budget).parse(moves)
        if self.spent(bought) > self.budget:
            raise ValueError(f"it spends more than the {self.budget} {self.unit} allowed")
        decided = None if answer is None else self.decision.parse(answer)
        if edition not in range(1, EDITION + 1):
            raise ValueError("it is from a newer frexplore")
        return Case(int(Seed().parse(seed)), bought, decided, int(str(edition)))

    def saved(self, item: Mapping[str, Any]) -> Case:
        """Check a case as a browser keeps it. The first edition did not write its number down."""
        moves, edition = item.get("moves", ()), item.get("edition", 1)
        return self.check(item.get("seed"), moves, item.get("answer"), edition)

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
        return vars(self.mystery.saved({"edition": EDITION} | value))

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
            "edition": EDITION,
            "decision": mystery.decision.describe(),
        } | {name: getattr(mystery, name) for name in ("action", "budget", "unit", "cost")}

    def _describe(self, view: View, draft: bool) -> dict[str, Any]:
        case = self.mystery.check(**self._settings["case"])
        if case.answer is None:
            return super()._describe(view, draft)
        if (key := repr(case)) not in self._verdicts:
            self._verdicts[key] = vars(self.mystery.judge(case)) | {
                "seed": case.seed,
                "strategy": self._strategy,
                "example": self._example(case),
            }
        return super()._describe(view, draft) | {"verdict": self._verdicts[key]}

    def _example(self, case: Case) -> dict[str, Any] | None:
        if case.edition != EDITION:
            return None  # The good strategy would be played against another truth.
        example = self.mystery.informed(case.seed)
        return vars(example) | {"won": self.mystery.judge(example).won}
