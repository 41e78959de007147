"""What the kit's widgets have in common."""

from pathlib import Path

import anywidget

_STATIC = Path(__file__).parent / "static"


def script(*names: str) -> str:
    """Join JavaScript files into one module. A widget's code cannot import its neighbours."""
    return "\n".join((_STATIC / name).read_text("utf-8") for name in ("dom.js", *names))


class KitWidget(anywidget.AnyWidget):
    """A widget with the kit's style sheet."""

    _css = (_STATIC / "kit.css").read_text("utf-8")
