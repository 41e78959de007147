"""The set of outcomes that a model can reach, for an experiment small enough to draw."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.inference.complexity import reachable
from frexplore.lessons.geometric_complexity import common
from frexplore.lessons.wording import program, short
from frexplore.plots import style
from frexplore.widgets import Choice, Explorer, Panel, Slider, View

MODELS = ("H1", "BWL1", "H2", "H3", "HT", "A0", "A1", "A3", "SH", "R")
EDGE, MOST = 9, 40
EATEN = [0, 1, 4, 8, 16, 24, 40]
# Where each treatment's axis points on the page.
VIEWS = {2: np.array([[0, 1], [1, 0]]), 3: np.array([[0, 1], [-0.2, -0.25], [1, 0]])}


def reach(first: str, second: str, low: int, high: int, treatments: int) -> View:
    levels = [low, high] if treatments == 2 else [low, (low + high) / 2, high]
    design = fx.Design(levels, replacement=True)
    grids = [reachable(model, design, 13) for model in (first, second)]
    sizes = [common.complexity(model, design) for model in (first, second)]

    def draw(ax: Axes, own: int) -> None:
        if treatments == 2:
            ax.vlines(range(EDGE + 1), 0, EDGE, color=style.PALE, zorder=0)
            ax.hlines(range(EDGE + 1), 0, EDGE, color=style.PALE, zorder=0)
        else:
            for (x, y), level in zip(7.5 * VIEWS[3], levels, strict=True):
                ax.plot([0, x], [0, y], color=style.GREY, lw=1, zorder=0)
                ax.text(x + 0.3, y - 0.3, f"at {level:g} prey", size=9, color=style.GREY)
        for place, grid in enumerate(grids):
            flat, colour = grid @ VIEWS[treatments], common.COLOURS[place]
            outline = np.vstack([flat[0], flat[:, -1], flat[-1, ::-1], flat[::-1, 0]])
            if place == own:
                ax.fill(*outline.T, color=colour, alpha=0.3, lw=0)
                ax.plot(
                    *np.pad(flat.swapaxes(0, 1), ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
                    .reshape(-1, 2)
                    .T,
                    color=colour,
                    lw=0.5,
                )
            ax.plot(
                *outline.T,
                "-" if place == own else ":",
                color=colour,
                lw=2.5 if place == own else 1.2,
            )

    axes: dict[str, Any] = {
        "xlim": (0, EDGE),
        "ylim": (0, EDGE),
        "xlabel": "Mean eaten at the high prey level",
        "ylabel": "Mean eaten at the low prey level",
    }
    for axis in "xy":
        axes[f"{axis}ticks"] = [(2 * eaten) ** 0.5 for eaten in EATEN]
        axes[f"{axis}ticklabels"] = list(map(str, EATEN))
    if treatments == 3:
        axes = {
            "xlim": (-2, 10),
            "ylim": (-2.6, 8.5),
            "xticks": [],
            "yticks": [],
            "xlabel": "Three outcomes, seen at an angle",
        }
    found = [
        f"{one.model} reaches {'a line of length' if one.k == 1 else 'an area of'} "
        f"{short(np.exp(one.value), 2)}, so its complexity is {short(round(one.value, 2))}"
        for one in sizes
    ]
    return View(
        [
            Panel(
                axes | {"title": f"{model}: {fx.response(model).title}"},
                partial(draw, own=place),
                0.15,
            )
            for place, model in enumerate((first, second))
        ],
        f"{found[0]}. {found[1]}.",
        pd.DataFrame({"model": [first, second], "complexity": [one.value for one in sizes]}),
        program(f"""
            design = fx.Design({levels}, replacement=True)
            models = {[first, second]}
            values = [fx.geometric_complexity(model, design).value for model in models]
            table = pd.DataFrame({{"model": models, "complexity": values}})
            grid = fx.inference.complexity.reachable(models[0], design)
        """),
        [
            "The dotted outline is the other model. The axes are stretched: each shows 2√(λ/L), "
            "where λ is the mean eaten and L the number of treatments, and a grey square has an "
            "area of 1. Only curves with at least 1 eaten at the high level, and never more than "
            "that level, count."
        ],
    )


explorer = Explorer(
    "reach",
    "Everything that a model could predict",
    reach,
    [
        common.model_choice("first", "H2", MODELS),
        common.model_choice("second", "H3", MODELS),
        Slider("low", "Low prey level", 8, 1, 15, 1),
        Slider("high", "High prey level", 24, 16, MOST, 1),
        Choice("treatments", "Treatments", 2, {2: "two", 3: "three"}),
    ],
    {
        "Type II and III": {},
        "Type I and II": {"second": "H1"},
        "Levels close together": {"low": 15, "high": 18},
        "Three treatments": {"treatments": 3},
    },
)
