"""The files that a student can take away from an explorer."""

from io import BytesIO
from textwrap import fill

from frexplore.tables import csv_text
from frexplore.widgets.canvas import figure_of
from frexplore.widgets.view import View

FORMATS = {"png": "image/png", "svg": "image/svg+xml", "csv": "text/csv"}


def export(view: View, kind: str) -> bytes:
    """Return the figure as PNG or SVG, or the numbers as CSV."""
    if kind == "csv":
        return csv_text(view.table).encode()
    file = BytesIO()
    figure = figure_of(view.panels)
    credit = fill(view.credit, 85 * len(view.panels)).replace("$", r"\$")
    figure.text(0.01, 0, credit, size=7, va="top")
    figure.savefig(file, format=kind, dpi=200, bbox_inches="tight")
    return file.getvalue()
