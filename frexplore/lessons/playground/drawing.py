"""What the playground's views share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from frexplore.lessons.panels import thousands
from frexplore.lessons.playground.models import Player
from frexplore.plots import style
from frexplore.widgets import Panel

MARGIN = 0.08
# What the library raises for a curve that it cannot follow or fit.
REFUSED = (ValueError, ArithmeticError, RuntimeError)


@dataclass(frozen=True)
class Part:
    """One view: its plot, what it shows in words, and the library calls behind it."""

    panel: Panel
    words: str
    code: Sequence[str] = ()
    warnings: Sequence[str] = ()
    measures: dict[str, Any] = field(default_factory=dict)
    notes: Sequence[str] = ()


def reason(error: Exception | str, player: Player) -> str:
    """Say why the library refused a curve, without the curve's Python form."""
    return str(getattr(error, "plain", error)).replace(repr(player.curve), "Its curve")


def upward(axis: str, *values: ArrayLike) -> dict[str, Any]:
    """Return limits from 0 to a round number, which seldom changes as a slider moves."""
    every = np.concatenate([np.ravel(np.asarray(one, dtype=float)) for one in values])
    most = float(np.clip(every[np.isfinite(every)].max(initial=0) or 1, 1e-12, 1e100))
    decade = 10.0 ** math.floor(math.log10(most))
    top = decade * next(step for step in (1.2, 2.5, 5, 12) if step * decade >= 1.02 * most)
    return {f"{axis}lim": (0, top)} | (thousands(axis, 0, top) if top < 1e9 else {})


def excuse(title: str, why: str) -> Panel:
    """Stand in for a plot that does not apply."""

    def draw(ax: Axes) -> None:
        ax.fill([0, 1, 1, 0], [0, 0, 1, 1], color=style.PALE)
        words = style.literal(fill(why, 36, max_lines=9, placeholder="…"))
        ax.text(0.5, 0.5, words, ha="center", va="center", size=12, color=style.INK)

    axes = {"title": title, "xlim": (0, 1), "ylim": (0, 1), "xticks": [], "yticks": []}
    return Panel(axes, draw, margin=0.04, read=lambda x, y: "", ghosts=False)
