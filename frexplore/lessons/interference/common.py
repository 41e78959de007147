"""Names and marks that this lesson's explorers share."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import Array
from frexplore.datasets.entries import entry
from frexplore.lessons import panels
from frexplore.lessons.cautions import PLAIN
from frexplore.lessons.wording import short
from frexplore.plots import look, style
from frexplore.widgets import Panel, Slider

NAMES = {"H1": "type I", "H2": "type II", "BD": "φ = 1", "CM": "φ = 0", "G": "fitted φ"}
TWO_PREY_NAMES = {
    "two_prey_H1": "type I",
    "two_prey_H2": "separate",
    "two_prey_H2m": "shared",
    "two_prey_H2g": "fitted φ",
}
CLASSICS = {"CM": 0, "BD": 1}
MEALS = {"CM": "not safe", "BD": "safe"}
PRESETS = {"Meals are safe": {"phi": 1}, "Meals are not safe": {"phi": 0}}
LEVEL, LOW, HIGH = 0.95, -2, 2


def named(dataset: str) -> str:
    return dataset.replace("_", " ")


def described(dataset: str) -> str:
    """Return a dataset's name with its animals, where the sources name them."""
    known = entry(dataset)
    animals = " on ".join(filter(None, [known.predator, known.predator and known.prey]))
    return f"{named(dataset)}: {animals}" if animals else named(dataset)


def phi_slider(default: float) -> Slider:
    return Slider("phi", "Safety of a meal φ", default, -1, 2, 0.05)


def meals_lost(curve: fx.Curve, predators: int) -> Array:
    """Return the share of meals lost to rivals when prey are scarcest, and at the ceiling."""
    extremes = np.array([1e-9, 1e9])
    return np.asarray(1 - curve(extremes, predators) / curve(extremes, 1))


def explained(doubts: Iterable[str]) -> list[str]:
    """Say which rate it is that a fit with rivals can make negative."""
    which = " It is the rate of quarrels that is negative, and not the rate of feeding."
    return [doubt + which * (PLAIN["negative rate"] in doubt) for doubt in doubts]


def mark_classics(ax: Axes) -> None:
    """Mark meals that are safe, and those that are not, on a horizontal axis of phi."""
    place = ax.get_xaxis_transform()
    for name, phi in CLASSICS.items():
        ax.plot([phi, phi], [0, 0.92], lw=1.3, transform=place, **look(name))
        colour = look(name)["color"]
        ax.text(phi, 0.94, MEALS[name], ha="center", size=10, color=colour, transform=place)


def profile_grid(lower: float, upper: float) -> Array:
    """Return values of phi, with extra ones round a narrow interval so that its peak is drawn."""
    width = upper - lower
    near = np.linspace(lower - width / 2, upper + width / 2, 17) if width < 1 else np.array([LOW])
    return np.unique(np.round([*np.linspace(LOW, HIGH, 41), *near.clip(LOW, HIGH)], 3))


def profile_panel(table: pd.DataFrame, truth: float | None) -> Panel:
    def marks(ax: Axes) -> None:
        mark_classics(ax)
        if truth is not None:
            ax.plot(truth, 3, "^", color=style.INK, markersize=9)

    xlabel = "Safety of a meal φ" + ("" if truth is None else " (▲ is the truth)")
    axes = {"xlabel": xlabel, "xlim": (LOW, HIGH), "xticks": [-2, -1, 0, 1, 2]}
    return panels.profile_panel(table, "G", "phi", LEVEL, axes, marks)


def interval_words(
    estimate: float,
    lower: float,
    upper: float,
    name: str = "φ",
    identified: bool = True,
    level: float = LEVEL,
) -> str:
    """Describe an estimate with its interval, either side of which may be open."""
    unknown = f"{name} cannot be measured"
    if np.isnan([lower, upper]).any():
        return f"{unknown} from these counts, because no interval can be found for it"
    low, value, high = (short(round(number, 2)) for number in (lower, estimate, upper))
    open_below, open_above = abs(lower) > 9000, abs(upper) > 9000
    if open_below and open_above:
        return f"{unknown}, because the counts set no limit on it"
    if open_below or open_above:
        side = f"below {high}" if open_below else f"above {low}"
        return f"{unknown}, because any value {side} fits"
    if not identified:
        return f"{unknown}, so its estimate of {value} means little"
    return f"{name} is {value}, with a {level:.0%} interval from {low} to {high}"
