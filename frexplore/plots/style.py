"""Colours, line styles and direct labels that mean the same thing in every figure."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from frexplore._arguments import ArgumentError
from frexplore._common import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colour-blind palette, darkened to be legible as text, and a violet.
INK, GREY, PALE = "#1d2a32", "#66727a", "#e9edef"
BLUE, ORANGE, GREEN, PURPLE, GOLD, SKY, VIOLET = (
    "#0072b2",
    "#c75000",
    "#00805c",
    "#a84f87",
    "#9a6a00",
    "#2a8bbf",
    "#5b4bb7",
)

SERIES = (BLUE, ORANGE, GREEN, PURPLE, GOLD, INK)

_DASHED, _DOTTED, _DASH_DOT = (0, (4, 2)), (0, (1, 1.4)), (0, (5, 1.5, 1, 1.5))
_LOOKS: dict[str, tuple[str, Any]] = {
    "H1": (GOLD, _DOTTED),
    "H2": (BLUE, "-"),
    "H3": (GREEN, _DASHED),
    "H3R": (PURPLE, _DASH_DOT),
    "BD": (ORANGE, _DASHED),
    "CM": (GREEN, _DASH_DOT),
    "G": (PURPLE, "-"),
    "multi_prey": (ORANGE, "-"),
    "multi_prey_hill": (VIOLET, _DASHED),
    "rectilinear": (GREY, _DASHED),
    "two_prey_H1": (GOLD, _DOTTED),
    "two_prey_H2": (GREEN, _DASH_DOT),
    "two_prey_H2m": (ORANGE, _DASHED),
    "two_prey_H2g": (PURPLE, "-"),
    "LR": (GREY, _DOTTED),
    "HV": (INK, _DASHED),
    "AG": (VIOLET, _DASH_DOT),
    "AA": (PURPLE, "-"),
    "aic": (BLUE, "-"),
    "aicc": (GREEN, _DASH_DOT),
    "bic": (GOLD, _DASHED),
    "fia": (PURPLE, _DASH_DOT),
    "exact": (INK, "-"),
    "ignore": (ORANGE, _DOTTED),
    "rogers": (SKY, _DASHED),
    "frost": (PURPLE, _DASH_DOT),
    "parasitoid": (GREEN, _DASHED),
    "background ignored": (ORANGE, _DOTTED),
    "no controls": (SKY, _DASHED),
}


def look(name: str) -> dict[str, Any]:
    """Return the colour and line style of a model or a method, as keywords for ``ax.plot``."""
    colour, linestyle = _LOOKS.get(name, (INK, "-"))
    return {"color": colour, "linestyle": linestyle}


def count_labels(depletion: str, has_controls: bool = False) -> dict[str, str]:
    """Name what trials offered and what they counted, as keywords for ``ax.set``."""
    if depletion == "parasitoid":
        return {"xlabel": "Hosts offered", "ylabel": "Hosts parasitised"}
    return {"xlabel": "Prey offered", "ylabel": "Prey lost" if has_controls else "Prey eaten"}


def series(place: int) -> dict[str, Any]:
    """Return the colour and line style of one of several groups, as keywords for ``ax.plot``."""
    return {"color": SERIES[place % len(SERIES)], "linestyle": ["-", "--", "-.", ":"][place % 4]}


def new_axes() -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def axes(given: Axes | None) -> Axes:
    """Return the axes to draw on: those given, or new ones."""
    if given is None:
        return new_axes()
    if not hasattr(given, "fill_between"):
        raise ArgumentError(
            f"ax must be one matplotlib Axes, not {type(given).__name__}. Plot one result at a "
            "time: a fit brings its own trials."
        )
    return given


def literal(text: str) -> str:
    """Stop matplotlib from reading someone's text as mathematics."""
    return text.replace("$", r"\$")


def label_lines(ax: Axes, size: float = 10) -> Axes:
    """Name each labelled line in the right margin, level with its end and clear of the others."""
    lines = [line for line in ax.lines if not str(line.get_label()).startswith("_")]
    to_axes = ax.transData + ax.transAxes.inverted()
    ends = []
    for line in lines:
        x, y = to_axes.transform(np.asarray(line.get_xydata())).T
        shown = y[np.isfinite(y) & (x <= 1.001)]
        ends.append(np.clip(shown[-1], 0.02, 0.98) if len(shown) else 0.02)
    rows = np.array([str(line.get_label()).count("\n") + 1 for line in lines])
    # A label of several rows needs a gap, or it would read as one with its neighbour.
    heights = (rows + 0.6 * (rows > 1)) * 1.25 * size * ax.figure.dpi / 72 / ax.bbox.height
    for line, y in zip(lines, _spread(np.array(ends), heights), strict=True):
        label, colour = str(line.get_label()), line.get_color()
        ax.text(1.02, y, label, color=colour, size=size, va="center", transform=ax.transAxes)
    return ax


def label_corner(ax: Axes, colours: Mapping[str, Any], side: str = "right") -> Axes:
    """Write a key of coloured names in a top corner, for things that have no end to label."""
    for place, (label, colour) in enumerate(colours.items()):
        x, y = 0.99 if side == "right" else 0.03, 0.95 - 0.07 * place
        ax.text(x, y, label, color=colour, size=10, ha=side, transform=ax.transAxes)
    return ax


def _spread(wanted: Array, heights: Array) -> Array:
    """Move labels apart until none overlap, keeping their order and their place on the axes."""
    order = np.argsort(wanted, kind="stable")
    stacked = np.cumsum(heights[order]) - heights[order] / 2
    slack = wanted[order] - stacked
    pushed_up, pushed_down = np.maximum.accumulate(slack), np.minimum.accumulate(slack[::-1])[::-1]
    placed = np.empty(len(wanted))
    placed[order] = stacked + np.clip((pushed_up + pushed_down) / 2, -0.02, 1.02 - heights.sum())
    return placed
