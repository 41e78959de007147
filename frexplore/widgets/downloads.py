"""The files that a student can take away from an explorer."""

from io import BytesIO
from textwrap import fill

import pandas as pd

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


def csv_text(table: pd.DataFrame) -> str:
    """Write a table so that a spreadsheet shows its text, and never runs it as a formula."""

    def inert(cell: object) -> object:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if risky else cell

    return table.map(inert).rename(columns=inert).to_csv(index=False, lineterminator="\n")
