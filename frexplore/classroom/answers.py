"""The parts of the page on which an instructor reads a class's answers."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

from frexplore._common import counted
from frexplore.classroom.marking import Attempt, in_words
from frexplore.classroom.record import Record, text_of
from frexplore.lessons.worksheet import prose
from frexplore.widgets import Round
from frexplore.widgets.controls import Control
from frexplore.widgets.mystery import Mystery

STYLE = """<style>
.case { display: flex; flex-wrap: wrap; gap: 0 1rem; align-items: start; margin-bottom: 1rem; break-inside: avoid; }
.case > p { flex: 1 1 16rem; } .case small { display: block; }
.case table { flex: 0 1 22rem; border-collapse: collapse; font-size: 13px; }
.case th, .case td { padding: 0.1rem 0.5rem; border-bottom: 1px solid #d3dadd; text-align: left; }
</style>"""


class Author(NamedTuple):
    """A student's work, under a name that no other student on the page has."""

    who: str
    record: Record
    attempts: list[Attempt]


def reply(who: str, text: str, remark: str = "") -> str:
    note = f" <small>{escape(remark)}</small>" if remark else ""
    return f'<p class="answer"><b>{escape(who)}:</b> {escape(text)}{note}</p>'


def round_part(one: Round, authors: list[Author]) -> Iterator[str]:
    name = one.explorer.name
    yield f"<h3>{escape(one.explorer.title)}{' (optional)' if one.optional else ''}</h3>"
    if one.options:
        choices = [author.record.item(f"prediction/{name}").get("choice") for author in authors]
        yield f"<p><b>Predict.</b> {prose(one.question)}</p><ul>"
        for option in one.options:
            tick = " ✓" if option.right else ""
            yield f"<li><b>{counted(choices.count(option.text), 'vote')}:</b> {prose(option.text)}{tick}</li>"
        yield "</ul>"
    # An answer to a task that has since been reworded is still the student's work.
    saved = [prompt for author in authors for prompt in author.record.under(f"answer/{name}/")]
    for prompt in dict.fromkeys([*(task.prompt for task in one.tasks if not task.goal), *saved]):
        yield f"<p><b>Task.</b> {prose(prompt)}</p>"
        for author in authors:
            yield from _answer(author, f"{name}/{prompt}")


def _answer(author: Author, key: str) -> Iterator[str]:
    text, opened = (
        text_of(author.record.item(f"answer/{key}"), "text"),
        author.record.item(f"key/{key}"),
    )
    first = text_of(opened, "attempt") if opened else text
    if first.strip():
        yield reply(author.who, first)
    if text.strip() and text != first:
        yield reply(f"{author.who}, later", text, "Written after opening the key.")


def mystery_part(mystery: Mystery, authors: list[Author]) -> Iterator[str]:
    if any(author.attempts for author in authors):
        yield "<h3>Mystery</h3>"
    for author in authors:
        for place, one in enumerate(author.attempts, 1):
            answered = f"answered “{one.answer}”, " if one.is_answered else ""
            outcome = "; ".join([f"Attempt {place}: {answered}{one.outcome}", *one.notes])
            words = reply(author.who, one.why or "(no justification)", f"{outcome}.")
            yield f'<div class="case">{words}{_design(mystery.design, one.moves)}</div>'


def _design(controls: Sequence[Control], moves: Sequence[Mapping[str, Any]]) -> str:
    if not moves:
        return ""
    labels = [
        f"{control.label} ({unit})" if (unit := getattr(control, "unit", "")) else control.label
        for control in controls
    ]
    rows = [
        _row("td", [in_words(control, move[control.name]) for control in controls])
        for move in moves
    ]
    return f"<table>{_row('th', labels)}{''.join(rows)}</table>"


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
