"""The page on which an instructor reads a class's answers."""

from pathlib import Path
from typing import Any, NamedTuple

from frexplore.classroom.marking import Attempt, in_words
from frexplore.classroom.record import Record, text_of
from frexplore.lessons.printing import render
from frexplore.widgets import Round


class Author(NamedTuple):
    """A student's work, under a name that no other student on the page has."""

    who: str
    record: Record
    attempts: list[Attempt]


def answers_page(**values: Any) -> str:
    helpers = {"votes": _votes, "prompts": _prompts, "drafts": _drafts, "in_words": in_words}
    template = Path(__file__).with_suffix(".html")
    return render(template, title="The class's answers", **helpers, **values)


def _votes(one: Round, authors: list[Author]) -> list[Any]:
    key = f"prediction/{one.explorer.name}"
    return [author.record.item(key).get("choice") for author in authors]


def _prompts(one: Round, authors: list[Author]) -> list[str]:
    # An answer to a task that has since been dropped is still the student's work.
    start = f"answer/{one.explorer.name}/"
    saved = [prompt for author in authors for prompt in author.record.under(start)]
    return list(dict.fromkeys([*(task.prompt for task in one.tasks if not task.goal), *saved]))


def _drafts(record: Record, task: str) -> tuple[str, str]:
    """Return what was written before the key was opened, and what it became if it then changed."""
    text, opened = text_of(record.item(f"answer/{task}"), "text"), record.item(f"key/{task}")
    first = text_of(opened, "attempt") if opened else text
    return first.strip(), "" if text == first else text.strip()
