"""What a record comes to: its line in the gradebook, and its disc counts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from frexplore.classroom.record import Record, text_of
from frexplore.lessons.start_here.discs import GAME
from frexplore.widgets import Choice, Lesson
from frexplore.widgets.controls import Control
from frexplore.widgets.mystery import Mystery
from frexplore.widgets.question_file import Questions

# Judging a mystery can take a simulation.
_MOST_MYSTERIES = 30
_NOTES = {
    "loaded_over": "the student loaded a report from earlier in this attempt, which took nothing back",
    "truth_seen": "its truth had already been shown, so it cannot count as solved",
}
_MISSHAPEN = (ValueError, TypeError, OverflowError)


class Attempt(NamedTuple):
    """A mystery that was begun.

    The ``outcome`` is "solved", "lucky", "not solved", "invalid", "abandoned" or "unfinished".
    """

    outcome: str
    answer: str
    why: str
    moves: Sequence[Mapping[str, Any]]
    notes: list[str]

    @property
    def is_answered(self) -> bool:
        return self.outcome not in ("abandoned", "unfinished")


def attempts(record: Record, lesson: Lesson) -> Iterator[Attempt]:
    """Judge each mystery afresh from its seed, whatever verdict the browser saved."""
    if (mystery := lesson.mystery) is None:
        return
    cases, judged = list(record.under("mystery/").values()), 0
    for saved in cases:
        if saved.get("answer") is not None:
            judged += 1
            if judged > _MOST_MYSTERIES:
                return
            outcome, answer = _judge(mystery, saved)
        elif saved.get("moves"):
            outcome, answer = "unfinished" if saved is cases[-1] else "abandoned", ""
        else:
            continue
        try:
            moves = mystery.check(0, saved.get("moves", ())).moves
        except _MISSHAPEN:
            moves = ()
        notes = [note for flag, note in _NOTES.items() if saved.get(flag) is True]
        yield Attempt(outcome, answer, text_of(saved, "why"), moves, notes)


def _judge(mystery: Mystery, saved: dict[str, Any]) -> tuple[str, str]:
    """Return the outcome, and the answer in words."""
    try:
        case = mystery.saved(saved)
        verdict = mystery.judge(case)
    except _MISSHAPEN:
        return "invalid", text_of(saved, "said")
    outcome = "lucky" if verdict.lucky else "not solved"
    if verdict.won and saved.get("truth_seen") is not True:
        outcome = "solved"
    return outcome, in_words(mystery.decision, case.answer)


def in_words(control: Control, value: Any) -> str:
    """Return a control's value as the page showed it."""
    if isinstance(control, Choice):
        return control.options[value]
    return str(value).removesuffix(".0")


def marks(record: Record, questions: Questions, tried: list[Attempt]) -> dict[str, Any]:
    """Count what was done of what the questions ask. Written answers are left to the instructor."""
    rounds = questions.rounds
    asked = {name: one for name, one in rounds.items() if one.options}
    made = [
        (option, saved.get("before") is True)
        for name, one in asked.items()
        for option in one.options
        if (saved := record.item(f"prediction/{name}")).get("choice") == option.text
    ]
    tasks = [(f"{name}/{task.prompt}", task) for name, one in rounds.items() for task in one.tasks]
    goals = [record.item(f"goal/{key}") for key, task in tasks if task.goal]
    numbers = [record.item(f"answer/{key}") for key, task in tasks if task.number is not None]
    words = [
        record.item(f"answer/{key}") for key, task in tasks if task.number is None and not task.goal
    ]
    return {
        "predictions": len(asked),
        "predictions_made": len(made),
        "predictions_before_looking": sum(before for _, before in made),
        "predictions_right": sum(option.right for option, _ in made),
        "goals": len(goals),
        "goals_met": sum(map(bool, goals)),
        "goals_met_unaided": sum(bool(goal) and not goal.get("helped") for goal in goals),
        "numbers": len(numbers),
        "numbers_right": sum(map(_was_right, numbers)),
        "written": len(words),
        "written_answered": sum(bool(text_of(one, "text").strip()) for one in words),
        "mysteries_answered": sum(one.is_answered for one in tried),
        "mysteries_solved": sum(one.outcome == "solved" for one in tried),
        "first_mystery": next((one.outcome for one in tried if one.outcome != "unfinished"), ""),
    }


def core_marks(record: Record, questions: Questions) -> dict[str, int]:
    """Count the core apart from the optional parts. A task is done when its page would tick it."""
    counts: dict[str, int] = {}
    for prefix, is_optional in ("core", False), ("optional", True):
        rounds = {n: one for n, one in questions.rounds.items() if one.optional == is_optional}
        made = [
            record.item(f"prediction/{name}").get("choice") in one.choices
            for name, one in rounds.items()
            if one.options
        ]
        keys = [f"{name}/{task.prompt}" for name, one in rounds.items() for task in one.tasks]
        counts |= {
            f"{prefix}_predictions": len(made),
            f"{prefix}_predictions_made": sum(made),
            f"{prefix}_tasks": len(keys),
            f"{prefix}_tasks_done": sum(_is_done(record, key) for key in keys),
        }
    return counts


def _is_done(record: Record, task: str) -> bool:
    answer = record.item(f"answer/{task}")
    return bool(record.item(f"goal/{task}")) or answer.get("agrees") is True or _was_right(answer)


def reworded(record: Record, questions: Questions) -> Record:
    """Return the record with its work filed under the present wording of each question."""
    work = dict(record.work)
    for name, one in questions.rounds.items():
        made = record.item(f"prediction/{name}")
        for option in one.options:
            if option.was and made.get("choice") == option.was and option.was not in one.choices:
                work[f"prediction/{name}"] = made | {"choice": option.text}
        prompts = [task.prompt for task in one.tasks]
        for task, kind in product(one.tasks, ["answer", "goal", "key"]):
            old, now = f"{kind}/{name}/{task.was}", f"{kind}/{name}/{task.prompt}"
            if task.was and task.was not in prompts and old in work and now not in work:
                work[now] = work.pop(old)
    return replace(record, work=work)


def has_unasked_work(record: Record, questions: Questions) -> bool:
    """Say whether a record has work on tasks that these questions lack, and so do not count."""
    asked = {f"{name}/{task.prompt}" for name, r in questions.rounds.items() for task in r.tasks}
    return bool({*record.under("answer/"), *record.under("goal/")} - asked)


def _was_right(answer: dict[str, Any]) -> bool:
    tries = answer.get("tries")
    last = tries[-1] if isinstance(tries, list) and tries else None
    return isinstance(last, dict) and last.get("right") is True


def disc_counts(record: Record) -> list[dict[str, Any]]:
    """Return a record's trials of the disc game, or raise a ValueError if it could not give them."""
    if record.lesson != "start_here":
        return []
    return [dict(row) for row in GAME.parse(record.item("record/discs/trials").get("rows", []))]
