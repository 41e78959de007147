"""A lesson's questions on paper, with or without the answers."""

import re
from html import escape

from frexplore.widgets import Lesson, Round

_STYLE = """
body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.45 system-ui, sans-serif; }
h2 { margin-top: 1.8rem; border-bottom: 1px solid; break-after: avoid; }
ul { padding-left: 0.5rem; list-style: none; } li { margin-bottom: 0.3rem; break-inside: avoid; }
.space { height: 4.5rem; } .answer { margin: 0.2rem 0 0.6rem; padding-left: 0.8rem; border-left: 3px solid #0b6470; }
"""


def _prose(text: str) -> str:
    return re.sub(r"\*(.+?)\*", r"<i>\1</i>", escape(text, quote=False))


def _round(one: Round, answers: bool) -> str:
    def answer(text: str) -> str:
        return f'<p class="answer">{_prose(text)}</p>' * answers

    options = "".join(
        f"<li>{'☑' if answers and o.right else '☐'} {_prose(o.text)}{answer(o.why)}</li>"
        for o in one.options
    )
    space = '<div class="space"></div>'
    tasks = "".join(
        f"<li>{_prose(task.prompt)}{answer(task.answer) or space}</li>" for task in one.tasks
    )
    return (
        f"<h2>{escape(one.explorer.title)}</h2>\n<p><b>Predict.</b> {_prose(one.question)}</p>\n"
        f"<ul>{options}</ul>\n<p><b>Try "
        f"it.</b></p>\n<ol>{tasks}</ol>\n{''.join(map(answer, one.explanation))}"
    )


def worksheet(lesson: Lesson, answers: bool = False) -> str:
    """Return a printable page that needs no other file."""
    title = escape(f"{lesson.title}: {'answer key' if answers else 'worksheet'}")
    advice = "Keep the lesson open beside you. Tick each prediction before you touch its explorer."
    opening = "" if answers else f"<p>Name: {'_' * 30}</p><p>{advice}</p>"
    rounds = "\n".join(_round(one, answers) for one in lesson.rounds.values())
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        f'<meta name="viewport" content="width=device-width">\n<title>{title}</title>\n'
        f"<style>{_STYLE}</style>\n<main>\n<h1>{title}</h1>\n{opening}\n{rounds}\n</main>\n</html>\n"
    )
