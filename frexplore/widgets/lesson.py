"""A lesson's rounds, each part of which is one line in its notebook."""

import tomllib
from copy import copy
from pathlib import Path
from typing import Any, TypeVar

from frexplore.widgets.base import KitWidget, support_old_safari
from frexplore.widgets.explorer import Explorer, ExplorerWidget
from frexplore.widgets.mystery import Mystery, MysteryWidget
from frexplore.widgets.question_file import QuestionError, Questions, read_questions
from frexplore.widgets.questions import Discussion, LabReport, Outline, Prediction, Round, Summary
from frexplore.widgets.workbench import Workbench, WorkbenchWidget

_Widget = TypeVar("_Widget", bound=KitWidget)
_Whole = TypeVar("_Whole", Outline, Summary, LabReport)


class Lesson:
    """Rounds, by the name of their explorer, and perhaps a mystery to end on.

    Give whole Rounds, or explorers and the file of their ``questions``. A file of the same name in
    the working folder, which is a notebook's own, is read in its place.

    Students' saved answers are filed under ``name``, so it must never change. A lesson that
    ``veils`` nothing is a tool. Its ``glossary`` is a TOML file of terms, and its ``picture`` an SVG.
    """

    def __init__(
        self,
        *rounds: Round | Explorer | Workbench,
        name: str = "lesson",
        title: str = "Lesson",
        questions: Path | None = None,
        mystery: Mystery | None = None,
        veils: bool = True,
        glossary: Path | None = None,
        picture: Path | None = None,
    ) -> None:
        self.veils, self._glossary, self._picture = veils, glossary, picture
        self.name, self.title, self.mystery, self._shipped = name, title, mystery, questions
        whole = [one if isinstance(one, Round) else Round(one) for one in rounds]
        self._given = {one.explorer.name: one for one in whole}
        self._folder = Path()
        self._notebook = f"{questions.stem}.ipynb" if questions else ""

    def taught_from(self, folder: Path) -> "Lesson":
        """Return the lesson with the questions that a folder holds for it, if any."""
        other = copy(self)
        other._folder = folder
        return other

    @property
    def source(self) -> Path | None:
        """The file that the questions come from."""
        if self._shipped and (own := self._folder / self._shipped.name).exists():
            return own.resolve()
        return self._shipped

    @property
    def questions(self) -> Questions:
        """The questions as their file now stands. A mistake in it raises a QuestionError."""
        return self._read(self.source)

    @property
    def usable_questions(self) -> Questions:
        """The questions that students see: the shipped ones, if their file has a mistake."""
        return self._usable()[0]

    @property
    def rounds(self) -> dict[str, Round]:
        return self.questions.rounds

    def outline(self) -> Outline:
        """List the parts, and the student's progress through them."""
        support_old_safari()
        outline = self._overview(Outline)
        with outline.hold_sync():
            outline.glossary = _terms_in(self._glossary) if self._glossary else []
            outline.picture = self._picture.read_text("utf-8") if self._picture else ""
        return _warning(outline, self._usable()[1])

    def predict(self, name: str) -> Prediction:
        """Ask for a prediction."""
        one, mistake = self._round(name)
        return _warning(Prediction(one, self.name), mistake)

    def explore(self, name: str) -> ExplorerWidget | WorkbenchWidget:
        """Show the explorer, veiled until its prediction is made or skipped."""
        one, _ = self._round(name)
        widget: ExplorerWidget | WorkbenchWidget
        if isinstance(one.explorer, Workbench):
            widget = WorkbenchWidget(one.explorer, self.name)
        else:
            goals = {task.prompt: task.goal for task in one.tasks if task.goal}
            widget = ExplorerWidget(one.explorer, self.name, at_once=False, goals=goals)
        widget.options, widget.notebook = one.choices if self.veils else [], self._notebook
        return widget

    def discuss(self, name: str) -> Discussion:
        """Show the tasks and the explanation."""
        one, mistake = self._round(name)
        discussion = Discussion(one, self.name)
        if not self.veils:
            discussion.options = []
        return _warning(discussion, mistake)

    def challenge(self) -> MysteryWidget | None:
        """Set the mystery, unless the questions leave it out."""
        words = self._usable()[0].mystery
        if not (self.mystery and words):
            return None
        widget = MysteryWidget(self.mystery, words, self.name)
        widget.notebook = self._notebook
        return widget

    def summary(self) -> Summary:
        """List what to remember."""
        return self._overview(Summary)

    def report(self) -> LabReport:
        """Offer the lab report."""
        return self._overview(LabReport)

    def _overview(self, kind: type[_Whole]) -> _Whole:
        questions, _ = self._usable()
        rounds = questions.rounds.values()
        return kind(self.name, self.title, rounds, self._ending(questions), self.veils)

    def _read(self, path: Path | None) -> Questions:
        if path is None:
            return Questions(self._given)
        explorers = {name: one.explorer for name, one in self._given.items()}
        return read_questions(path, explorers, self.mystery is not None)

    def _usable(self) -> tuple[Questions, str]:
        """Return the questions, and any mistake that makes the shipped ones stand in for them."""
        try:
            return self.questions, ""
        except QuestionError as mistake:
            advice = "Until that is mended, the lesson's original questions are shown."
            return self._read(self._shipped), f"{mistake} {advice}"

    def _ending(self, questions: Questions) -> dict[str, str] | None:
        if self.mystery and questions.mystery:
            return {"title": self.mystery.title, "brief": questions.mystery["brief"]}
        return None

    def _round(self, name: str) -> tuple[Round, str]:
        if name not in self._given:
            raise ValueError(f"There is no round {name!r}. Choose from {', '.join(self._given)}.")
        questions, mistake = self._usable()
        return questions.rounds[name], mistake


def _warning(widget: _Widget, mistake: str) -> _Widget:
    widget.mistake = mistake
    return widget


def _terms_in(glossary: Path) -> list[dict[str, Any]]:
    terms = []
    for name, entry in tomllib.loads(glossary.read_text("utf-8")).items():
        forms = [form + plural for form in [name, *entry.get("also", [])] for plural in ("", "s")]
        terms.append({"name": name, "meaning": entry["meaning"], "forms": forms})
    return terms
