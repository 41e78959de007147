"""The questions of a lesson, as data, and the widgets that ask them."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass

import traitlets

from frexplore.widgets.base import KitWidget, script
from frexplore.widgets.explorer import Explorer
from frexplore.widgets.workbench import Workbench


@dataclass(frozen=True)
class Option:
    """A prediction that a student might make, and why it is right or wrong."""

    text: str
    why: str
    right: bool = False


@dataclass(frozen=True)
class Task:
    """Something to try. ``presets`` names those from which the answer's numbers come."""

    prompt: str
    answer: str
    presets: Sequence[str] = ()


@dataclass(frozen=True)
class Round:
    """One step of a lesson: predict, explore, try the tasks, read the explanation."""

    explorer: Explorer | Workbench
    question: str
    options: Sequence[Option]
    tasks: Sequence[Task]
    explanation: Sequence[str]


class Prediction(KitWidget):
    """Asks a round's question. The browser keeps the answer."""

    _esm = script("prediction.js")

    round = traitlets.Unicode().tag(sync=True)
    question = traitlets.Unicode().tag(sync=True)
    options = traitlets.List[str]().tag(sync=True)

    def __init__(self, round_: Round, lesson: str = "") -> None:
        super().__init__(
            lesson=lesson,
            round=round_.explorer.name,
            question=round_.question,
            options=[o.text for o in round_.options],
        )


class Discussion(KitWidget):
    """Sets a round's tasks, and offers the explanation once there is a prediction to judge."""

    _esm = script("discussion.js")

    content = traitlets.Dict().tag(sync=True)

    def __init__(self, round_: Round, lesson: str = "") -> None:
        content = {
            "round": round_.explorer.name,
            "tasks": [asdict(task) for task in round_.tasks],
            "options": [asdict(option) for option in round_.options],
            "explanation": list(round_.explanation),
        }
        super().__init__(lesson=lesson, content=content)


class LabReport(KitWidget):
    """Gathers what the browser has saved for a lesson into one file. It needs no kernel to do so."""

    _esm = script("report.js")

    content = traitlets.Dict().tag(sync=True)

    def __init__(self, lesson: str, title: str, rounds: Iterable[Round]) -> None:
        outline = [
            {
                "name": one.explorer.name,
                "title": one.explorer.title,
                "question": one.question,
                "tasks": [task.prompt for task in one.tasks],
            }
            for one in rounds
        ]
        super().__init__(lesson=lesson, content={"title": title, "rounds": outline})
