"""Models' complexities beside the usual penalty for parameters (the paper's Figs. 1 and 2)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.inference.comparison import parametric_complexity
from frexplore.lessons.geometric_complexity import common
from frexplore.lessons.wording import program, short
from frexplore.plots import style
from frexplore.responses import COMPARED
from frexplore.widgets import Explorer, Panel, Progress, Slider, View

SPANS = {1: (0, 5), 2: (0, 6), 3: (0, 10), 4: (0, 14)}


def league(
    first: str, second: str, prey_levels: int, predator_levels: int, trials: int, spacing: str
) -> Iterator[Progress | View]:
    design = common.DESIGNS[spacing](prey_levels, predator_levels)
    models = list(
        dict.fromkeys(
            [first, second, *(m for m in COMPARED if common.size(m) == common.size(first))]
        )
    )
    for done, model in enumerate(models):
        yield Progress(done / len(models), f"Measuring {model}")
        common.complexity(model, design)
    found = [common.complexity(model, design) for model in models]
    table = pd.DataFrame(
        {"model": models, "value": [c.value for c in found], "error": [c.error for c in found]}
    )
    pair = [common.complexity(model, design) for model in (first, second)]
    colours = dict(zip((second, first), common.COLOURS[::-1], strict=True))

    def dots(ax: Axes) -> None:
        for place, (model, value, error) in enumerate(
            table.sort_values("value", na_position="first").to_numpy()
        ):
            y, colour = (place + 0.7) / (len(table) + 0.4), colours.get(model, style.GREY)
            ax.text(1.02, y, model, color=colour, size=9, va="center", transform=ax.transAxes)
            ax.plot(
                [np.nan_to_num(value), ax.get_xlim()[1]], [y, y], color=style.PALE, lw=1, zorder=0
            )
            if np.isnan(value):
                ax.text(
                    0.98,
                    y,
                    "not identifiable",
                    color=colour,
                    size=9,
                    ha="right",
                    va="center",
                    style="italic",
                    transform=ax.transAxes,
                )
            else:
                ax.plot(
                    value + error * np.arange(-1, 2),
                    [y] * 3,
                    marker="o",
                    markevery=[1],
                    color=colour,
                    markersize=7 if model in colours else 4,
                )

    def penalties(ax: Axes) -> None:
        ax.plot([-0.6, 1.6], [0, 0], color=style.GREY, lw=0.8)
        for place, one in enumerate(pair):
            usual = parametric_complexity(one.k, trials)
            for shift, height, colour in (
                (-0.2, usual, style.GREY),
                (0.2, one.value, common.COLOURS[place]),
            ):
                if not np.isnan(height):
                    ax.fill_between(
                        place + shift + np.array([-0.17, 0.17]), height, color=colour, lw=0
                    )
                ax.text(
                    place + shift,
                    np.nan_to_num(max(height, 0)) + 0.3,
                    "none" if np.isnan(height) else short(round(height, 2)),
                    ha="center",
                    size=10,
                )

    left = {
        "title": f"All the models with {pair[0].k} parameter{'s' * (pair[0].k > 1)}",
        "xlabel": "Geometric complexity, with error bars",
        "xlim": SPANS[pair[0].k],
        "ylim": (0, 1),
        "yticks": [],
    }
    right = {
        "title": "Each model pays both penalties",
        "ylabel": "Log-likelihood units",
        "xlim": (-0.6, 1.6),
        "ylim": (-1, 4 * max(one.k for one in pair) + 1),
        "xticks": [0, 1],
        "xticklabels": [first, second],
        "xlabel": "Grey: for k parameters. Coloured: for shape",
    }
    if lacking := [one.model for one in pair if np.isnan(one.value)]:
        sentence = (
            f"This design cannot identify {lacking[0]}, so its complexity cannot be measured. Add "
            "predator levels."
        )
    else:
        gap, error = abs(pair[0].value - pair[1].value), pair[0].error + pair[1].error
        sentence = (
            f"{first} has a complexity of {short(round(pair[0].value, 2))} and {second} of "
            f"{short(round(pair[1].value, 2))}. "
        )
        if pair[0].k != pair[1].k:
            sentence += "They differ in k, so compare them only with the grey penalty added."
        else:
            sentence += (
                "They are equal, within the error."
                if gap < error
                else f"The gap is worth {2 * gap:.1f} points of AIC or BIC, both of which ignore it."
            )
    yield View(
        [Panel(left, dots, margin=0.14), Panel(right, penalties, margin=0.04)],
        sentence,
        table,
        program(f"""
            design = fx.{spacing}_design({prey_levels}, {predator_levels})
            found = [fx.geometric_complexity(model, design) for model in {models}]
            table = pd.DataFrame(found)[["model", "value", "error"]]
        """),
        [
            f"Prey levels: {', '.join(map(short, design.prey))}. Predator levels: "
            f"{', '.join(map(short, design.predators))}. Most error bars are smaller than their "
            "dots.",
            "; ".join(f"{m}: {fx.response(m).title}" for m in sorted(models)) + ".",
        ],
    )


explorer = Explorer(
    "league",
    "Forty models, measured",
    league,
    [
        common.model_choice("first", "H2"),
        common.model_choice("second", "SH"),
        Slider("prey_levels", "Prey levels", 7, 5, 10, 1),
        Slider("predator_levels", "Predator levels", 3, 1, 5, 1),
        Slider("trials", "Trials in all", 80, 10, 1000, 10),
        common.SPACING,
    ],
    {
        "H2 and SH": {},
        "Holling and Michaelis–Menten": {"second": "MM"},
        "BD and CM": {"first": "BD", "second": "CM"},
        "One predator only": {"second": "HV", "predator_levels": 1},
    },
)
