"""The paper's system, and the plots of it that this lesson's explorers share."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path

import frexplore as fx
from frexplore.lessons.wording import curve_code, keywords
from frexplore.plots import label_corner, label_lines, plot_phase_plane, style
from frexplore.widgets import Film, Handle, Panel, Slider

RATES = {"r": 0.5, "e": 0.25, "m": 0.08}
_ARROWHEAD = Path([(1, 0), (-1, 0.7), (-0.5, 0), (-1, -0.7), (1, 0)], closed=True)
REGIMES = {
    "extinction": "the predators die out",
    "monotonic_damping": "the populations settle smoothly",
    "damped_oscillation": "the populations swing, and then settle",
    "limit_cycle": "the populations cycle for ever",
    "bistable": "the populations may settle, or may cycle for ever",
}


def curve(n: float) -> fx.Curve:
    return fx.response("multi_prey").curve(a=0.02, h=2, n=n)


@lru_cache(maxsize=16)
def system(n: float, K: float) -> fx.RosenzweigMacArthur:
    return fx.RosenzweigMacArthur(curve(n), K=K, **RATES)


def system_code(n: float, K: float) -> str:
    return f"""
            curve = {curve_code(curve(n))}
            system = fx.RosenzweigMacArthur(curve, K={K!r}, {keywords(RATES)})"""


def n_slider(default: float, folded: bool = False) -> Slider:
    return Slider("n", "Prey that a predator can hold, n", default, 1, 13, 0.1, folded=folded)


def k_slider(default: int, most: int = 250) -> Slider:
    return Slider("K", "Carrying capacity, K", default, 10, most, 1)


def start_sliders(
    start: tuple[float, float], most: tuple[float, float], folded: bool = False
) -> list[Slider]:
    return [
        Slider("prey", "Prey at the start", start[0], 0.5, most[0], 0.1, folded=folded),
        Slider("predators", "Predators at the start", start[1], 0.5, most[1], 0.1, folded=folded),
    ]


def film(path: pd.DataFrame, seconds: float) -> Film:
    """Let a run be played on its plane and its time series together."""
    readings = {name: path[name].to_numpy().round(2) for name in ("time", "prey", "predators")}
    return Film(float(path.time.iloc[-1]), "day", seconds, readings=readings)


def plane_panel(
    title: str,
    most: tuple[float, float],
    draw: Callable[[Axes], object],
    click: Callable[[float, float], dict[str, Any]] | None = None,
    ghosts: bool = True,
) -> Panel:
    axes = {
        "title": title,
        "xlabel": "Prey per litre",
        "ylabel": "Predators per litre",
        "xlim": (0, most[0]),
        "ylim": (0, most[1]),
    }
    tracks = [("prey", "predators", style.INK)]
    return Panel(
        axes,
        draw,
        margin=0.05,
        click=click,
        tracks=tracks,
        read=lambda x, y: f"prey: {x:.1f}\npredators: {y:.1f}",
        ghosts=ghosts,
    )


def start_panel(
    title: str,
    most: tuple[float, float],
    draw: Callable[[Axes], object],
    start: tuple[float, float],
    label: str = "start",
) -> Panel:
    """Return a plane on which a click or a drag moves the start."""

    def move(x: float, y: float) -> dict[str, float]:
        return {"prey": x, "predators": y}

    return replace(plane_panel(title, most, draw, move), handles=[Handle(label, *start, move)])


def draw_path(ax: Axes, path: pd.DataFrame, colour: str = style.GREY) -> None:
    """Draw a run, with a cross at its start and arrowheads along its first lap."""
    points = path[["prey", "predators"]].to_numpy()
    ax.plot(*points.T, color=colour, lw=0.9)
    ax.plot(*points[0], "X", color=style.INK, markersize=8, zorder=5)
    steps = np.diff(ax.transData.transform(points), axis=0) / ax.bbox.width
    for i in np.searchsorted(np.cumsum(np.hypot(*steps.T)), [0.1, 0.35, 0.7]):
        if i < len(steps):
            head = MarkerStyle(_ARROWHEAD).rotated(rad=np.arctan2(steps[i, 1], steps[i, 0]))
            ax.plot(*points[i], marker=head, color=colour, markersize=8, mew=0, zorder=4)


def draw_states(
    ax: Axes, one: fx.RosenzweigMacArthur, basin: bool = True, more: Mapping[str, str] | None = None
) -> None:
    """Draw the equilibrium and cycles, and a key to them that ends with any ``more`` entries."""
    plot_phase_plane(one, ax, basin)
    named = [line for line in ax.lines if not str(line.get_label()).startswith("_")]
    label_corner(ax, {str(line.get_label()): line.get_color() for line in named} | dict(more or {}))


def series_panel(
    path: pd.DataFrame,
    top: float,
    title: str = "The simulated pond, day by day",
    under: Callable[[Axes], object] | None = None,
    ghosts: bool = True,
) -> Panel:
    def draw(ax: Axes) -> None:
        if under:
            under(ax)
        width = float(np.interp(len(path), [500, 5000], [1.6, 0.7]))
        ax.plot(path.time, path.prey, color=style.GREEN, lw=width, label="prey")
        ax.plot(path.time, path.predators, color=style.INK, lw=width, label="predators")
        label_lines(ax)

    axes = {
        "title": title,
        "xlabel": "Time (days)",
        "ylabel": "Animals per litre",
        "xlim": (0, path.time.iloc[-1]),
        "ylim": (0, top),
    }
    tracks = [("time", "prey", style.GREEN), ("time", "predators", style.INK)]
    return Panel(axes, draw, margin=0.23, tracks=tracks, ghosts=ghosts)
