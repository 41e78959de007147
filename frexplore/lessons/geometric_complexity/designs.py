"""The gap between two models over a grid of designs (the paper's Figs. 3 to 6)."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from frexplore._common import counted
from frexplore.lessons.geometric_complexity import common
from frexplore.lessons.wording import program, short
from frexplore.plots import style
from frexplore.widgets import Explorer, Panel, Progress, Refusal, View

PREY, PREDATORS = range(5, 11), range(1, 6)
MOST_PREY, MOST_PREDATORS = (21, 34, 55, 89, 144, 233), (1, 2, 3, 5, 8)
SHADES = LinearSegmentedColormap.from_list("gap", ["#eb9a5c", "white", "#68aed6"])


def designs(first: str, second: str, spacing: str) -> Iterator[Progress | View]:
    if common.size(first) != common.size(second):
        raise Refusal(
            f"{common.title(first)} has {counted(common.size(first), 'parameter')}, but "
            f"{common.name(second)} has {common.size(second)}. This map can only compare models "
            "with the same kind of reach, so choose two with the same number of parameters."
        )
    code = program(f"""
        rows = []
        for i in range(5, 11):
            for j in range(1, 6):
                design = fx.{spacing}_design(i, j)
                one, other = (fx.geometric_complexity(m, design).value for m in {(first, second)})
                rows.append({{"prey_levels": i, "predator_levels": j, "gap": one - other}})
        table = pd.DataFrame(rows)
    """)
    rows = []
    for i, j in product(PREY, PREDATORS):
        one, other = (
            common.complexity(model, common.DESIGNS[spacing](i, j)).value
            for model in (first, second)
        )
        rows.append({"prey_levels": i, "predator_levels": j, "gap": one - other})
        view = _view(pd.DataFrame(rows), first, second, code)
        yield Progress(len(rows) / 30, f"Measured {len(rows)} of 30 experiments", view)
    yield view


def _view(table: pd.DataFrame, first: str, second: str, code: str) -> View:
    known = table.dropna()
    varies = known.gap.max() - known.gap.min() > 0.05
    fairest = known.loc[known.gap.abs().idxmin()] if varies else None
    grid = table.pivot(index="predator_levels", columns="prey_levels", values="gap").reindex(
        index=PREDATORS, columns=PREY
    )

    def cells(ax: Axes) -> None:
        ax.imshow(
            grid,
            SHADES,
            vmin=-1,
            vmax=1,
            aspect="auto",
            origin="lower",
            extent=(4.5, 10.5, 0.5, 5.5),
        )
        for i, j, gap in table.to_numpy():
            ax.text(i, j, _ratio(gap), ha="center", va="center", size=10)
        if fairest is not None:
            ax.plot(
                fairest.prey_levels + np.array([-1, 1, 1, -1, -1]) / 2,
                fairest.predator_levels + np.array([-1, -1, 1, 1, -1]) / 2,
                color=style.INK,
                lw=2.5,
                clip_on=False,
            )

    def read(x: float, y: float) -> str:
        column, row = np.argmin(np.abs(grid.columns - x)), np.argmin(np.abs(grid.index - y))
        gap, most = grid.iloc[row, column], MOST_PREDATORS[row]
        return f"Up to {MOST_PREY[column]} prey and {counted(most, 'predator')}: {_ratio(gap)}"

    axes = {
        "title": "First model's reach ÷ second model's reach",
        "xlabel": "Most prey in any tank",
        "ylabel": "Most predators in any tank",
        "xlim": (4.5, 10.5),
        "ylim": (0.5, 5.5),
        "xticks": list(PREY),
        "xticklabels": list(map(str, MOST_PREY)),
        "yticks": list(PREDATORS),
        "yticklabels": list(map(str, MOST_PREDATORS)),
    }
    sentence = (
        f"In blue squares {common.name(first)} is the more flexible, and in orange squares "
        f"{common.name(second)} is. "
    )
    if known.empty:
        sentence = "None of the experiments so far can measure both models."
    elif fairest is None:
        sentence += "For these two models, the choice of experiment hardly matters."
    else:
        prey = MOST_PREY[int(fairest.prey_levels) - 5]
        predators = MOST_PREDATORS[int(fairest.predator_levels) - 1]
        sentence += (
            f"The box marks the fairest experiment, with up to {prey} prey and "
            f"{counted(predators, 'predator')}."
        )
    if 0 < len(known) < len(table):
        sentence += " A dash means that a reach cannot be measured."
    notes = ["Experiments that go up to more prey or more predators also have more levels."]
    return View([Panel(axes, cells, 0.04, read=read, ghosts=False)], sentence, table, code, notes)


def _ratio(gap: float) -> str:
    return "–" if np.isnan(gap) else short(np.exp(gap), 2)


explorer = Explorer(
    "designs",
    "Is any experiment fair to both models?",
    designs,
    [common.model_choice("first", "H2"), common.model_choice("second", "HV"), common.SPACING],
    {
        "Type II and Hassell–Varley": {},
        "Types II and III": {"second": "H3"},
        "Two models of interference": {"first": "BD", "second": "CM"},
    },
)
