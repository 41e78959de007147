"""Reading a lesson's questions from TOML, and saying where a mistake in them is.

docs/questions.md describes the format.
"""

import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from frexplore._common import unknown
from frexplore.widgets.mystery import NAME as MYSTERY
from frexplore.widgets.questions import Option, Round, Task
from frexplore.widgets.recipe import Explorer
from frexplore.widgets.workbench import Workbench

_NUMBER = (int, float)
_KINDS: dict[Any, str] = {
    str: "text in quotes",
    bool: "true or false, with no quotes",
    _NUMBER: "a number, with no quotes",
    list: "a list in square brackets",
    dict: "a table such as { name = 1 }",
}
_ROUND = {"question": str, "explanation": str, "option": list, "task": list} | {
    "optional": bool,
    "remember": str,
}
_OPTION = {"text": str, "why": str, "right": bool, "was": str}
_TASK = {"prompt": str, "answer": str, "presets": list, "goal": dict, "solution": dict} | {
    "number": _NUMBER,
    "within": _NUMBER,
    "was": str,
}
_MYSTERY = {"brief": str, "why": str, "strategy": str}


class QuestionError(ValueError):
    """A mistake in a file of questions. The message starts with its place."""


@dataclass(frozen=True)
class Questions:
    """A round for every explorer, and the words of the mystery unless it was dropped."""

    rounds: dict[str, Round]
    mystery: dict[str, str] | None = None


@dataclass(frozen=True)
class _Place:
    """A table in the file: a part, or the ``number``th option or task of one."""

    path: Path
    lines: list[str]
    part: str
    kind: str = ""
    number: int = 1

    def inside(self, kind: str, number: int) -> "_Place":
        return _Place(self.path, self.lines, self.part, kind, number)

    def fail(self, message: str, key: str = "") -> NoReturn:
        where = f"{self.kind} {self.number} of [{self.part}]" if self.kind else f"[{self.part}]"
        raise QuestionError(f"{self.path.name}, line {self._line(key)}, in {where}: {message}")

    def _line(self, key: str) -> int:
        # tomllib keeps no positions, so the table's header and then the key are looked for.
        name = re.escape(self.part)
        header = rf"\s*\[+\s*{name}\s*\.\s*{self.kind}\s*\]" if self.kind else rf"\s*\[*\s*{name}\b"
        found = [i for i, line in enumerate(self.lines) if re.match(header, line)]
        tables = [i for i in found if self.lines[i].lstrip().startswith("[")] or found
        start = tables[self.number - 1] if len(tables) >= self.number else 0
        for i in range(start + 1, len(self.lines)):
            if key and re.match(rf"\s*(\[+\s*{name}\.)?{re.escape(key)}\s*[=.\]]", self.lines[i]):
                return i + 1
        return start + 1

    def checked(self, table: Any, kinds: Mapping[str, Any], *needed: str) -> dict[str, Any]:
        """Return a table whose keys are known and hold the right kinds of value."""
        if not isinstance(table, dict):
            self.fail("this must be a table under a [header] of its own.")
        for key, value in table.items():
            if key not in kinds:
                self.fail(unknown("key here", key, kinds), key)
            if key in ("option", "task") and not isinstance(value, list):
                self.fail(f"start each {key} with [[{self.part}.{key}]], in double brackets.", key)
            if not isinstance(value, kinds[key]) or isinstance(value, bool) != (kinds[key] is bool):
                self.fail(f"{key} must be {_KINDS[kinds[key]]}, not {str(value)[:40]!r}.", key)
        for key in needed:
            if not str(table.get(key, "")).strip():
                self.fail(f'it needs a line {key} = "…".')
        return {
            key: _tidied(key, value) if kinds[key] is str else value for key, value in table.items()
        }


def read_questions(
    path: Path, explorers: Mapping[str, Explorer | Workbench], has_mystery: bool = False
) -> Questions:
    """Read a lesson's file, or raise a QuestionError for its first mistake."""
    text = _text_of(path)
    lines = text.split("\n")
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise QuestionError(
            f"{path.name}: {error}. Check there, and just above, that quotes are straight and "
            "closed, and that each option and task has its own [[header]]."
        ) from None
    known = [*explorers, MYSTERY] if has_mystery else list(explorers)
    for part in tables:
        if part not in known:
            _Place(path, lines, part).fail(unknown("part of this lesson", part, known))
    rounds = {
        name: _round(_Place(path, lines, name), tables.get(name, {}), explorer)
        for name, explorer in explorers.items()
    }
    if MYSTERY not in tables:
        return Questions(rounds)
    return Questions(
        rounds, _Place(path, lines, MYSTERY).checked(tables[MYSTERY], _MYSTERY, *_MYSTERY)
    )


def _tidied(key: str, text: str) -> str:
    """Join a text's lines. Only an explanation and a brief keep their paragraphs."""
    paragraphs = re.split(r"\n\s*\n", text) if key in ("explanation", "brief") else [text]
    return "\n\n".join(" ".join(one.split()) for one in paragraphs if one.strip())


def _text_of(path: Path) -> str:
    try:
        data = path.read_bytes()
        # Windows editors add a byte-order mark, and some save as UTF-16.
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise QuestionError(f"{path.name} cannot be opened ({error.strerror}).") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise QuestionError(
            f"{path.name}, line {line}: this is not UTF-8 text. Save the file again as UTF-8."
        ) from None


def _round(place: _Place, table: Any, explorer: Explorer | Workbench) -> Round:
    table = place.checked(table, _ROUND)
    options = [
        Option(**place.inside("option", number).checked(one, _OPTION, "text", "why"))
        for number, one in enumerate(table.get("option", []), 1)
    ]
    tasks = [
        _task(place.inside("task", number), one, explorer)
        for number, one in enumerate(table.get("task", []), 1)
    ]
    question = table.get("question", "")
    if options and not question:
        place.fail("it has options but no question. Add one, or drop the options too.")
    if question and len(options) < 2:
        place.fail(f"a question needs two or more [[{place.part}.option]] tables.", "question")
    if options and (right := sum(option.right for option in options)) != 1:
        place.fail(f"exactly one option must have right = true, and {right} do.", "question")
    # Students' saved work is filed under these words.
    for kind, texts in ("option", [o.text for o in options]), ("task", [t.prompt for t in tasks]):
        for number, text in enumerate(texts, 1):
            if text in texts[: number - 1]:
                place.inside(kind, number).fail(
                    f"an earlier {kind} has the same words. Reword one."
                )
    explanation = [one for one in table.get("explanation", "").split("\n\n") if one]
    return Round(
        explorer,
        question,
        options,
        tasks,
        explanation,
        table.get("optional", False),
        table.get("remember", ""),
    )


def _task(place: _Place, table: Any, explorer: Explorer | Workbench) -> Task:
    task = Task(**place.checked(table, _TASK, "prompt", "answer"))
    for key, partner in ("number", "within"), ("goal", "solution"):
        if (key in table) != (partner in table):
            place.fail(f"{key} and {partner} go together. Add the one that is missing.")
    if task.number is not None and not (math.isfinite(task.number) and task.within >= 0):
        place.fail("number must be finite, and within must be 0 or more.", "number")
    if "goal" not in table:
        return task
    if not isinstance(explorer, Explorer) or task.number is not None or not task.goal:
        place.fail("a goal needs a condition, an explorer with controls, and no number.", "goal")
    controls = {control.name: control for control in explorer.controls}
    for name, wanted in task.goal.items():
        if name not in controls and name not in explorer.measures:
            place.fail(unknown("setting or measure", name, [*explorer.measures, *controls]), "goal")
        if isinstance(wanted, list | dict):
            are_numbers = len(wanted) == 2 and all(isinstance(end, _NUMBER) for end in wanted)
            if not (are_numbers and wanted[0] <= wanted[1]):
                place.fail(f"{name} must be one value or [lowest, highest], not {wanted}.", "goal")
        elif name in controls and (complaints := explorer.check({name: wanted})[1]):
            place.fail(complaints[name], "goal")
        elif isinstance(wanted, str) and re.fullmatch(r"[-+]?[\d.]+", wanted):
            place.fail(f"{name} must be {_KINDS[_NUMBER]}.", "goal")
    if complaints := explorer.check(task.solution)[1]:
        place.fail(" ".join(complaints.values()), "solution")
    return task
