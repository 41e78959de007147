"""What the kit's widgets have in common."""

import os
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import parse_qsl

import anywidget
import ipywidgets
import traitlets
from IPython import get_ipython
from IPython.display import Javascript, display

_STATIC = Path(__file__).parent / "static"
# In an output, this tells the dashboard's template that its own host can draw the widget.
KIT_MIME = "application/vnd.frexplore.kit+json"
_LOADER = (_STATIC / "loader.js").read_text("utf-8")


def script(*names: str) -> str:
    """Return a widget's JavaScript. Whatever the ``names``, it loads the whole kit."""
    return _LOADER


class _KitCode(ipywidgets.Widget):
    """Holds the kit's JavaScript for all of a kernel's widgets, so that an editor gets it once."""

    source = traitlets.Unicode().tag(sync=True)
    _shared: ClassVar["_KitCode | None"] = None

    @classmethod
    def shared(cls) -> "_KitCode":
        if cls._shared is None or cls._shared.comm is None:
            cls._shared = cls(source=(_STATIC / "widgets.js").read_text("utf-8"))
        return cls._shared


def _hosting() -> str:
    if os.environ.get("FREXPLORE_SHARED"):
        return "class"
    return "binder" if os.environ.get("BINDER_LAUNCH_HOST") else ""


def support_old_safari() -> None:
    """In a notebook editor, send what the dashboard's template has built in."""
    if hasattr(get_ipython(), "kernel") and "VOILA_PREHEAT" not in os.environ:
        display(Javascript(filename=str(_STATIC / "old_safari.js")))


class KitWidget(anywidget.AnyWidget):
    """A widget that ``frontend/`` draws by its ``kind``. What a student saves from it is filed under ``lesson``.

    ``options`` are those of its round's prediction, if that has one. A ``mistake`` in the lesson's
    questions is shown above it. ``notebook`` is the file that its links open, where the page's own
    address cannot tell.
    """

    _esm = _LOADER

    kind = traitlets.Unicode().tag(sync=True)
    kit = traitlets.Unicode().tag(sync=True)
    lesson = traitlets.Unicode().tag(sync=True)
    notebook = traitlets.Unicode().tag(sync=True)
    options = traitlets.List[str]().tag(sync=True)
    mistake = traitlets.Unicode().tag(sync=True)
    # "class" under `frexplore serve`, which has a board and takes hand-ins; "binder"; or neither.
    hosting = traitlets.Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(kit=_KitCode.shared().model_id, hosting=_hosting(), **traits)
        self.on_msg(self._answer_ping)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options)
        if self._esm == _LOADER:
            data[KIT_MIME] = {"model_id": self.model_id}
        return data, metadata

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
