"""What the kit's widgets have in common."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import anywidget
import traitlets
from IPython import get_ipython
from IPython.display import Javascript, display

_STATIC = Path(__file__).parent / "static"


def script(*names: str) -> str:
    """Join JavaScript files into one module. A widget's code cannot import its neighbours."""
    return "\n".join(
        (_STATIC / name).read_text("utf-8")
        for name in ("dom.js", "journal.js", "connection.js", "veil.js", "students.js", *names)
    )


def _hosting() -> str:
    if os.environ.get("FREXPLORE_SHARED"):
        return "class"
    return "binder" if os.environ.get("BINDER_LAUNCH_HOST") else ""


def support_old_safari() -> None:
    """In a notebook editor, send what the dashboard's template has built in."""
    if hasattr(get_ipython(), "kernel") and "VOILA_PREHEAT" not in os.environ:
        display(Javascript(filename=str(_STATIC / "old_safari.js")))


class KitWidget(anywidget.AnyWidget):
    """A widget with the kit's style sheet. What a student saves from it is filed under ``lesson``.

    ``options`` are those of its round's prediction, if that has one. A ``mistake`` in the lesson's
    questions is shown above it. ``notebook`` is the file that its links open, where the page's own
    address cannot tell.
    """

    _css = (_STATIC / "kit.css").read_text("utf-8")

    lesson = traitlets.Unicode().tag(sync=True)
    notebook = traitlets.Unicode().tag(sync=True)
    options = traitlets.List[str]().tag(sync=True)
    mistake = traitlets.Unicode().tag(sync=True)
    # "class" under `frexplore serve`, which has a board and takes hand-ins; "binder"; or neither.
    hosting = traitlets.Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(hosting=_hosting(), **traits)
        self.on_msg(self._answer_ping)

    def _answer_ping(self, _: object, message: object, __: object) -> None:
        if message == {"type": "ping"}:
            self.send({"type": "pong"})


def linked(query: str, name: str) -> dict[str, str]:
    """Return what a link's query sets for one explorer, as name.key=value."""
    pairs, prefix = parse_qsl(query.removeprefix("?"), keep_blank_values=True), f"{name}."
    return {key.removeprefix(prefix): value for key, value in pairs if key.startswith(prefix)}


def failure(error: Exception, remedy: str) -> str:
    """Put an error into a sentence. Those that we raise on purpose already are one."""
    if isinstance(error, ValueError | OSError):
        return str(error)
    return f"Something went wrong ({type(error).__name__}: {error}). {remedy}"
