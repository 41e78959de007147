"""Small charts that several lessons use."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from frexplore._common import Array
from frexplore.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_bars(
    heights: Mapping[str, float],
    ax: Axes,
    chosen: str | None = None,
    form: Callable[[float], str] = "{:.0f}%".format,
) -> Axes:
    """Draw a labelled bar for each model, at 0, 1, 2 and so on. A ``chosen`` one stands out."""
    top = ax.get_ylim()[1]
    for place, (name, height) in enumerate(heights.items()):
        shown, pale = min(height, 0.92 * top), chosen not in (None, name)
        colour = style.look(name)["color"]
        ax.fill_between(
            [place - 0.3, place + 0.3], shown, color=colour, alpha=0.4 if pale else 1, lw=0.8
        )
        ax.text(
            place,
            shown + 0.02 * top,
            form(height) + (" ↑" if shown < height else ""),
            ha="center",
            size=10,
        )
    return ax


def plot_level(x: Array, y: Array, z: Array, level: float, ax: Axes, **line: Any) -> Axes:
    """Draw where z[y, x] equals a level, as one line that ends at its greatest x."""
    from contourpy import contour_generator

    pieces: Any = contour_generator(x, y, np.ma.masked_invalid(z)).lines(level)
    pieces = sorted((p if p[0, 0] < p[-1, 0] else p[::-1] for p in pieces), key=lambda p: p[-1, 0])
    gap = np.full((1, 2), np.nan)
    ax.plot(*np.vstack([gap, *(part for piece in pieces for part in (gap, piece))]).T, **line)
    return ax
