"""The map of regimes (the paper's Fig. 4), and hysteresis along one row of it."""

from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from frexplore.dynamics import Boundaries, regime_map
from frexplore.lessons.bistable_dynamics import common
from frexplore.lessons.wording import program
from frexplore.plots import label_corner, style
from frexplore.widgets import Explorer, Panel, Progress, View

COLOURS = {
    "extinction": "#c9cfd3",
    "monotonic_damping": "#eef4f8",
    "damped_oscillation": "#bcd9ec",
    "limit_cycle": "#f3b98c",
    "bistable": "#d3a9c6",
}
_BELOW, _ABOVE = 0.995, 1.005  # The nearest values of K on each side of a boundary.
LABELS = {
    "no predators": (8, 7, 90),
    "settles": (23, 9, 90),
    "swings,\nthen\nsettles": (62, 9, 0),
    "cycles": (190, 3.5, 0),
    "bistable": (180, 10.5, 0),
}


@cache
def _map() -> np.ndarray:
    curves = {n: common.curve(n) for n in np.linspace(1, 13, 100)}
    regimes = regime_map(curves, np.linspace(0.5, 250, 250), **common.RATES)
    return regimes.map(list(COLOURS).index).to_numpy(dtype=int)


@lru_cache(maxsize=32)
def _limits(n: float) -> Boundaries:
    return common.system(n, 100).boundaries(250)


def _memory(limits: Boundaries) -> str:
    """Say where cycles start as K rises, and where they stop as it falls."""
    start, stop = limits.hopf or np.inf, limits.fold
    if stop is None or start - stop < 1:
        return f"Cycles start and stop at about the same K, which is {start:.0f}."
    falling = f"If K falls, cycles last until K = {stop:.0f}"
    if start > 250:
        return f"Raising K never starts cycles on this map. {falling}."
    return f"If K rises, cycles start at K = {start:.0f}. {falling}, which is {1 - stop / start:.0%} lower."


def _read_map(K: float, n: float) -> str:
    cells = _map()
    row, column = (
        min(int(share * size), size - 1)
        for share, size in zip(((n - 1) / 12, K / 250), cells.shape, strict=True)
    )
    return f"K = {K:.0f}, n = {n:.1f}\n{common.REGIMES[list(COLOURS)[cells[row, column]]]}"


@lru_cache(maxsize=32)
def _levels(n: float) -> list[float]:
    """Return values of K that are evenly spread, but closer on each side of a boundary."""
    limits = _limits(n)
    near = [
        edge * side
        for edge in (limits.fold, limits.hopf)
        if edge
        for side in (_BELOW, _ABOVE, 1.04)
    ]
    return sorted(
        {
            round(K, 1)
            for K in [*np.linspace(10, 250, 17).tolist(), limits.extinction or 10, *near]
            if K <= 250
        }
    )


@lru_cache(maxsize=32)
def _diagram(n: float) -> pd.DataFrame:
    return common.system(n, 100).bifurcation(_levels(n))


def regimes(K: int, n: float) -> Iterator[Progress | View]:
    yield Progress(0, "Drawing the map")
    cells = _map()
    yield Progress(0.5, "Following the cycles as K changes")
    system, table, levels = common.system(n, K), _diagram(n), _levels(n)

    def chart(ax: Axes) -> None:
        ax.imshow(
            cells,
            ListedColormap(list(COLOURS.values())),
            vmin=0,
            vmax=4,
            aspect="auto",
            origin="lower",
            extent=(0, 250, 1, 13),
            interpolation="nearest",
        )
        for label, (x, y, turn) in LABELS.items():
            ax.text(x, y, label, ha="center", va="center", rotation=turn, size=9 if turn else 10)
        ax.plot([0, 250], [n, n], ":", color=style.INK, lw=1)
        ax.plot(K, n, "X", color=style.INK, markersize=10, clip_on=False)

    def diagram(ax: Axes) -> None:
        ax.plot([K, K], [0, 250], ":", color=style.INK, lw=1)
        ax.plot(table.K, table.unstable_cycle, ":", color=style.PURPLE, lw=1.5)
        ax.plot(table.K, table.falling, color=style.ORANGE, lw=3)
        ax.plot(table.K, table.rising, "--", color=style.BLUE, lw=2)
        key = {"dashed: while K rises →": style.BLUE, "solid: ← while K falls": style.ORANGE}
        key |= {"dotted: the basin's edge": style.PURPLE} if len(both) else {}
        label_corner(ax, key, "left")
        if len(both):
            jumps = table.loc[both.index[[0, -1]]]
            heights = (jumps.rising + jumps.falling) / 2
            ax.plot(_BELOW * both.min(), heights.iloc[0], "v", color=style.ORANGE, ms=9)
            if both.max() < 250:
                ax.plot(_ABOVE * both.max(), heights.iloc[1], "^", color=style.BLUE, ms=9)

    def read_diagram(level: float, _: float) -> str:
        rising, falling = (np.interp(level, table.K, table[way]) for way in ("rising", "falling"))
        return f"K = {level:.0f}\nK rising: {rising:.0f} prey\nK falling: {falling:.0f} prey"

    def click(x: float, y: float) -> dict[str, float]:
        return {"K": max(round(x), 10), "n": round(y, 1)}

    along = {"xlabel": "Carrying capacity, K", "xlim": (0, 250)}
    both = table.K[table.regime == "bistable"]
    limits = _limits(n)
    yield View(
        [
            Panel(
                along
                | {
                    "title": "Click to choose a simulated pond",
                    "ylabel": "Prey that a predator can hold, n",
                    "ylim": (1, 13),
                },
                chart,
                0.05,
                click,
                read=_read_map,
                ghosts=False,
            ),
            Panel(
                along
                | {
                    "title": "What happens as K slowly changes",
                    "ylabel": "Prey per litre, at their peak",
                    "ylim": (0, 250),
                },
                diagram,
                0.05,
                read=read_diagram,
            ),
            common.plane_panel(
                "The pond that you chose",
                (250, 140),
                lambda ax: common.draw_states(ax, system),
                ghosts=False,
            ),
        ],
        f"At K = {K} and n = {n:g}, {common.REGIMES[system.regime()]}. {_memory(limits)}",
        table,
        program(f"""{common.system_code(n, K)}
            table = system.bifurcation({levels})
            # fx.dynamics.regime_map makes the first plot.
        """),
        measures={
            "start_over_stop": limits.hopf / (limits.fold or limits.hopf) if limits.hopf else None
        },
    )


explorer = Explorer(
    "regimes",
    "A map of all the ponds",
    regimes,
    [common.k_slider(120), common.n_slider(6)],
    {
        "Room for six prey": {},
        "A type II predator": {"n": 1, "K": 150},
        "Room for twelve prey": {"n": 12, "K": 180},
    },
    {"start_over_stop": "the K at which cycles start, divided by that at which they stop"},
)
