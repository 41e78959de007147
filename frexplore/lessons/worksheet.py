"""A lesson's questions on paper, with or without the answers."""

import re
from html import escape

from frexplore.lessons.exercises import EXERCISES
from frexplore.widgets import Lesson, Round, Task

_STYLE = """
body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.45 system-ui, sans-serif; }
h2 { margin-top: 1.8rem; border-bottom: 1px solid; break-after: avoid; }
ul { padding-left: 0.5rem; list-style: none; } li { margin-bottom: 0.3rem; break-inside: avoid; }
small { color: #55626b; } .answer { white-space: pre-wrap; overflow-wrap: anywhere; }
.space { height: 4.5rem; } .answer { margin: 0.2rem 0 0.6rem; padding-left: 0.8rem; border-left: 3px solid #0b6470; }
"""
_SPACE = '<div class="space"></div>'


def prose(text: str) -> str:
    return re.sub(r"\*(.+?)\*", r"<i>\1</i>", escape(text, quote=False))


def _key(text: str) -> str:
    return f'<p class="answer">{prose(text)}</p>'


def _round(one: Round, answers: bool) -> str:
    parts = [f"<h2>{escape(one.explorer.title)}</h2>"]
    if one.options:
        parts.append(f"<p><b>Predict.</b> {prose(one.question)}</p><ul>")
        for option in one.options:
            box = "☑" if answers and option.right else "☐"
            parts.append(
                f"<li>{box} {prose(option.text)}{_key(option.why) if answers else ''}</li>"
            )
        parts.append("</ul>")
    if one.tasks:
        parts.append("<p><b>Try it.</b></p><ol>")
        for task in one.tasks:
            label = "<b>Goal</b> (write down your settings). " if task.goal else ""
            parts.append(
                f"<li>{label}{prose(task.prompt)}{_task_key(task) if answers else _SPACE}</li>"
            )
        parts.append("</ol>")
    if answers:
        parts += map(_key, one.explanation)
    return "\n".join(parts)


def _task_key(task: Task) -> str:
    if task.number is None:
        return _key(task.answer)
    return _key(f"{task.answer} (Accept {task.number:g} ± {task.within:g}.)")


def _mystery(lesson: Lesson, answers: bool) -> str:
    if not (lesson.mystery and (words := lesson.questions.mystery)):
        return ""
    asked = f"<p>{escape(lesson.mystery.decision.label)}</p><p>{prose(words['why'])}</p>"
    reply = _key(f"Each student's truth differs. {words['strategy']}") if answers else _SPACE
    heading = f"<h2>Mystery: {escape(lesson.mystery.title)}</h2>"
    return f"{heading}\n<p>{prose(words['brief'])}</p>{asked}{reply}"


def _solutions(lesson: Lesson) -> str:
    return "".join(
        f"\n<h2>Coding exercise {number}: {one.name}</h2>\n<pre>{escape(one.solution)}</pre>"
        for number, one in enumerate(EXERCISES.get(lesson.name, []), 1)
    )


def worksheet(lesson: Lesson, answers: bool = False) -> str:
    """Return a printable page that needs no other file."""
    title = f"{lesson.title}: {'answer key' if answers else 'worksheet'}"
    advice = "Keep the lesson open beside you. Tick each prediction before you touch its explorer."
    opening = "" if answers else f"<p>Name: {'_' * 30}</p><p>{advice}</p>"
    rounds = "\n".join(_round(one, answers) for one in lesson.rounds.values() if not one.optional)
    rounds += _mystery(lesson, answers)
    if further := [_round(one, answers) for one in lesson.rounds.values() if one.optional]:
        rounds += "\n".join(["<h1>Going further (optional)</h1>", *further])
    return page(
        title, f"{opening}\n{rounds}{_rubric(lesson) + _solutions(lesson) if answers else ''}"
    )


def page(title: str, body: str) -> str:
    """Put some HTML into a page for printing."""
    title = escape(title)
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        f'<meta name="viewport" content="width=device-width">\n<title>{title}</title>\n'
        f"<style>{_STYLE}</style>\n<main>\n<h1>{title}</h1>\n{body}\n</main>\n</html>\n"
    )


def _rubric(lesson: Lesson) -> str:
    rounds = [one for one in lesson.rounds.values() if not one.optional]
    kinds = [task.describe()["kind"] for one in rounds for task in one.tasks]
    rows = [
        (
            sum(bool(one.options) for one in rounds),
            1,
            "Predictions",
            "made before looking, right or wrong",
        ),
        (kinds.count("goal"), 1, "Goals", "met without opening the key"),
        (kinds.count("number"), 1, "Numbers", "within the range given above"),
        (
            kinds.count("words"),
            2,
            "Written answers",
            "1 for what happens, and 1 for the reason given above",
        ),
        (
            int(bool(lesson.questions.mystery)),
            4,
            "Mystery",
            "2 for well-chosen evidence and 2 for reasons that use it, win or lose",
        ),
    ]
    items = "".join(
        f"<li><b>{what}, {count} × {each}:</b> {how}.</li>"
        for count, each, what, how in rows
        if count
    )
    total = sum(count * each for count, each, *_ in rows)
    caution = "Work kept in a browser can be forged, and the keys are one press away. Use these marks for low stakes."
    return f"\n<h2>Rubric for the core: {total} marks</h2><ul>{items}</ul><p>{caution}</p>"
