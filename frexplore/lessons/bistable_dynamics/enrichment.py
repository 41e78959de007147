"""The paradox of enrichment, and how n reshapes the prey isocline (the paper's Fig. 3)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.bistable_dynamics import common
from frexplore.lessons.wording import program, short
from frexplore.plots import label_corner, label_lines, style
from frexplore.widgets import Explorer, Panel, View

MOST, DAYS = (250, 140), 600
LITRES = 100  # The tank in which a density becomes a number of animals.
POWERS = range(-4, 3)


def _troughs_panel(path: pd.DataFrame, logs: pd.DataFrame) -> Panel:
    """Plot logarithms on a linear axis, since that is the only kind that a film can follow."""
    floor, last_animal = POWERS[0] - 0.5, -np.log10(LITRES)

    def draw(ax: Axes) -> None:
        ax.fill_between([0, DAYS], floor, last_animal, color=style.ORANGE, alpha=0.12, lw=0)
        words = f"fewer than one animal in {LITRES} litres"
        ax.text(10, floor + 0.15, words, size=9, color=style.ORANGE)
        ax.plot(path.time, logs.prey, color=style.GREEN, lw=1.6, label="prey")
        ax.plot(path.time, logs.predators, color=style.INK, lw=1.6, label="predators")
        label_lines(ax)

    def read(day: float, _: float) -> str:
        now = path.iloc[(path.time - day).abs().argmin()]
        return f"Day {now.time:.0f}\nprey: {short(now.prey)}\npredators: {short(now.predators)}"

    axes = {
        "title": "The simulated pond, day by day",
        "xlabel": "Time (days)",
        "ylabel": "Animals per litre (each step is × 10)",
        "xlim": (0, DAYS),
        "ylim": (floor, 2.6),
        "yticks": list(POWERS),
        "yticklabels": [f"{10.0**power:g}" for power in POWERS],
    }
    tracks = [("time", "_log prey", style.GREEN), ("time", "_log predators", style.INK)]
    return Panel(axes, draw, margin=0.21, tracks=tracks, read=read)


def _sentence(system: fx.RosenzweigMacArthur, start: tuple[float, float], lowest: float) -> str:
    if not (balance := system.equilibrium()):
        return (
            f"The predators need {short(system.predator_isocline() or 0)} prey per litre to "
            "survive. This pond cannot support so many prey, so the predators die out."
        )
    if cycle := system.fate(start):
        lowest = min(lowest, cycle.prey[0])
        fate = f"The prey cycle between {short(cycle.prey[0], 2)} and {cycle.prey[1]:.0f} per litre"
    else:
        fate = "The populations settle there in the end"
    animals = lowest * LITRES
    left = (
        f"{short(round(animals), 2)} prey"
        if animals >= 1
        else "less than one, so real prey would be gone"
    )
    kind = "unstable" if system.regime() == "limit_cycle" else "stable"
    crash = f" At the lowest point, {LITRES} litres would hold {left}." if lowest < 10 else ""
    return (
        f"The equilibrium, at {short(balance[0])} prey and {short(balance[1])} predators, is {kind}. "
        f"{fate}.{crash}"
    )


def enrichment(K: int, n: float, prey: float = 30, predators: float = 20) -> View:
    system, start = common.system(n, K), (prey, predators)
    path, held = system.trajectory(start, DAYS, 1e-7), system.predator_isocline() or 0
    balance = system.equilibrium()
    logs = np.log10(path[["prey", "predators"]].clip(lower=1e-300))

    def plane(ax: Axes) -> None:
        levels = np.linspace(0.01, K, 200)
        # The isoclines are pale and underneath, so that a path which follows one is still seen.
        under: dict[str, Any] = {"lw": 4, "alpha": 0.55, "zorder": 1.5}
        ax.plot(levels, system.prey_isocline(levels), color=style.GREEN, **under)
        ax.plot([held, held], [0, MOST[1]], color=style.GOLD, **under)
        if n > 1:
            type_ii = common.system(1, K).prey_isocline(levels)
            ax.plot(levels, type_ii, ":", color=style.GREEN, lw=1.2)
        common.draw_path(ax, path, style.INK)
        if balance:
            ax.plot(*balance, "o", color=style.BLUE, markersize=5, zorder=5)
        key = {
            "prey neither rise nor fall": style.GREEN,
            "predators neither rise nor fall": style.GOLD,
        }
        key |= {"dotted: with a type II predator": style.GREEN} if n > 1 else {}
        key |= {"equilibrium": style.BLUE} if balance else {}
        label_corner(ax, key)

    film = common.film(path, 15)
    heights = {f"_log {name}": logs[name].to_numpy().round(3) for name in logs}
    return View(
        [
            _troughs_panel(path, logs),
            common.start_panel("The same pond in the phase plane", MOST, plane, start),
        ],
        _sentence(system, start, path.prey.min()),
        path,
        program(f"""{common.system_code(n, K)}
            table = system.trajectory({start}, {DAYS}, tolerance=1e-7)
            cycle = system.fate({start})  # None if the populations settle
        """),
        film=replace(film, readings={**film.readings, **heights}),
        measures={"stable": system.regime() not in ("limit_cycle", "extinction")},
    )


explorer = Explorer(
    "enrichment",
    "Fertilising a pond",
    enrichment,
    [
        common.k_slider(160),
        common.n_slider(1, folded=True),
        *common.start_sliders((30, 20), MOST, folded=True),
    ],
    {"Before fertilising": {"K": 90}, "After fertilising": {}, "A very rich pond": {"K": 250}},
    {"stable": "whether predators and prey have a stable equilibrium"},
)
