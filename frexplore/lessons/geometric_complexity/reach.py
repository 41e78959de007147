"""Two models' best tries at counts that the student drags, and a map of all that each can fit."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import Array
from frexplore.inference.complexity import reachable
from frexplore.lessons.cautions import cautions
from frexplore.lessons.geometric_complexity import common
from frexplore.lessons.wording import program, short
from frexplore.plots import style
from frexplore.widgets import Choice, Explorer, Handle, Panel, Slider, View

FORMULAS = {
    "H1": "<a> * N",
    "BWL1": "<a> * √N",
    "H2": "frac{<a> * N}{1 + <a> * <h> * N}",
    "H3": "frac{<a> * N^{2}}{1 + <a> * <h> * N^{2}}",
    "HT": "frac{tanh(<a> * <h> * N)}{<h>}",
    "A0": "frac{<a> * N}{1 + <a> * <b> * √N}",
    "A1": "frac{√(<a> * N)}{√(1 + <a> * <b> * N)}",
    "A3": "frac{<a> * √N}{1 + <a> * <h> * √N}",
    "SH": "frac{<a> * N}{1 + <a> * <b> * N^{2}}",
    "R": "<a> * N^{<u>}",
}
MODELS = tuple(FORMULAS)
EDGE, MOST = 9, 40
EATEN = [0, 1, 4, 8, 16, 24, 40]
REPLICATES = 10  # Whole counts in ten trials can have any mean that the sliders offer.
MATCH = 0.05  # Half a step of those sliders.
TANKS = {"low": "sparse", "middle": "middle", "high": "full"}


@lru_cache(maxsize=200)
def _reach_of(model: str, design: fx.Design) -> tuple[Array, float]:
    """Return a grid over a model's outcomes, and the logarithm of its size."""
    size = fx.geometric_complexity(model, design, most_eaten=MOST)
    return reachable(model, design, 13, most_eaten=MOST), size.value


def reach(
    first: str,
    second: str,
    low: int,
    high: int,
    treatments: int,
    eaten_low: float = 7,
    eaten_high: float = 14,
    eaten_middle: float = 12,
    formulas: str = "hidden",
) -> View:
    # Each treatment's prey level and mean eaten.
    places: dict[str, tuple[float, float]] = {"low": (low, eaten_low), "high": (high, eaten_high)}
    if treatments == 3:
        places["middle"] = ((low + high) / 2, eaten_middle)
    levels, result = map(list, zip(*sorted(places.values()), strict=True))
    models, design = [first, second], fx.Design(levels, replacement=True)
    counts = [
        (round(REPLICATES * mean) + i) // REPLICATES for mean in result for i in range(REPLICATES)
    ]
    trials = fx.Trials(np.repeat(levels, REPLICATES), counts, replacement=True)
    fits = [fx.fit(trials, model) for model in models]
    misses = [float(np.abs(fit.predict(levels) - result).max()) for fit in fits]
    grids, sizes = zip(*(_reach_of(model, design) for model in models), strict=True)
    told = [
        f"{common.title(model)} {_outcome(miss, len(levels))}."
        for model, miss in zip(models, misses, strict=True)
    ]
    beside = _map(grids, fits, levels, result) if len(levels) == 2 else _misses(fits, places)
    doubts = cautions(dict(zip(map(common.title, models), fits, strict=True)))
    formula = f"F_{{blue}} = {_formula(fits[0])}\nF_{{green}} = {_formula(fits[1])}"
    return View(
        [_responses(fits, places), beside],
        " ".join(told),
        pd.DataFrame({"model": models, "complexity": sizes, "miss": np.round(misses, 3)}),
        program(f"""
            levels, result, models = {levels}, {result}, {models}
            design = fx.Design(levels, replacement=True)
            counts = {counts}  # Made up, to have those means.
            trials = fx.Trials(np.repeat(levels, {REPLICATES}), counts, replacement=True)
            misses = [abs(fx.fit(trials, m).predict(levels) - result).max() for m in models]
            sizes = [fx.geometric_complexity(m, design, most_eaten={MOST}).value for m in models]
            table = pd.DataFrame({{"model": models, "complexity": sizes, "miss": np.round(misses, 3)}})
            grid = fx.inference.complexity.reachable(models[0], design, most_eaten={MOST})
        """),
        [
            f"Each dot is treated as the average of {REPLICATES} trials. The map's axes are "
            "stretched so that chance blurs a result by about the same amount everywhere. Its "
            f"shapes stop at 1 and at {MOST} tadpoles eaten in the full tank."
        ],
        caveats=[
            " ".join(
                [
                    "Your dots have pushed a curve as far as it can go. With real counts, a fit would warn you:",
                    *doubts,
                ]
            )
        ]
        * bool(doubts),
        formula=formula if formulas == "shown" else "",
        measures={"first_miss": round(misses[0], 1), "second_miss": round(misses[1], 1)},
    )


def _outcome(miss: float, dots: int) -> str:
    if miss < MATCH:
        return f"passes through {'both' if dots == 2 else 'all three'} dots"
    return f"cannot fit this result: its best curve misses a dot by {miss:.1f} tadpoles"


def _formula(fit: fx.Fit) -> str:
    text = FORMULAS[fit.response.name]
    for name, value in fit.params.items():
        text = text.replace(f"<{name}>", f"<{name}={short(value, 2)}>")
    return text


def _on_map(eaten: Sequence[float] | Array) -> Array:
    """Return where a result of two tanks lies among the shapes that `reachable` gives."""
    return np.sqrt(2 * np.asarray(eaten))[::-1]


def _eaten(stretched: float) -> float:
    """Return the mean eaten at a place on an axis of the map."""
    return stretched**2 / 2


def _key(ax: Axes, fits: Sequence[fx.Fit]) -> None:
    names = [common.title(fit.response.name) for fit in fits]
    style.label_corner(ax, dict(zip(names, common.COLOURS, strict=True)), "left")


def _map(
    grids: Sequence[Array], fits: Sequence[fx.Fit], levels: list[float], result: list[float]
) -> Panel:
    across, up = _on_map(result)

    def draw(ax: Axes) -> None:
        for grid, fit, look in zip(grids, fits, common.LOOKS, strict=True):
            outline = np.vstack([grid[0], grid[:, -1], grid[-1, ::-1], grid[::-1, 0]])
            if common.size(fit.response.name) == 1:
                outline = grid[:, 0]
            ax.fill(*outline.T[::-1], color=look["color"], alpha=0.18, lw=0)
            ax.plot(*outline.T[::-1], lw=2, **look)
        ax.plot(across, up, "o", color=style.INK)
        _key(ax, fits)
        ax.text(0.03, 0.81, "Darker patch: both", size=10, color=style.INK, transform=ax.transAxes)

    def move(x: float, y: float) -> dict[str, float]:
        return {"eaten_high": _eaten(x), "eaten_low": _eaten(y)}

    def read(x: float, y: float) -> str:
        return f"Eaten with {levels[0]}: {_eaten(y):.1f}\nEaten with {levels[1]}: {_eaten(x):.1f}"

    axes: dict[str, Any] = {"title": "A map of the results that each can fit"}
    for axis, level in zip("yx", levels, strict=True):
        axes[f"{axis}label"] = f"Eaten in the tank with {level} tadpoles"
        axes[f"{axis}lim"] = (0, EDGE)
        axes[f"{axis}ticks"] = [(2 * eaten) ** 0.5 for eaten in EATEN]
        axes[f"{axis}ticklabels"] = list(map(str, EATEN))
    handles = [Handle("result", across, up, move)]
    return Panel(axes, draw, 0.06, handles=handles, read=read, ghosts=False)


def _misses(fits: Sequence[fx.Fit], places: dict[str, tuple[float, float]]) -> Panel:
    levels, result = np.transpose(sorted(places.values()))

    def draw(ax: Axes) -> None:
        for side, fit, colour in zip((-0.2, 0.2), fits, common.COLOURS, strict=True):
            for place, miss in enumerate(np.abs(fit.predict(levels) - result)):
                x, height = place + side, min(miss, 3.7)
                ax.fill_between([x - 0.17, x + 0.17], height, color=colour, lw=0.8)
                words = f"{miss:.1f}" + "↑" * bool(height < miss)
                ax.text(x, height + 0.1, words, ha="center", size=10)
        _key(ax, fits)

    axes = {
        "title": "How far each curve is from each dot",
        "xlabel": "Tadpoles in the tank",
        "ylabel": "Size of the miss (tadpoles)",
        "xlim": (-0.6, 2.6),
        "ylim": (0, 5),
        "xticks": [0, 1, 2],
        "xticklabels": [f"{level:g}" for level in levels],
    }
    return Panel(axes, draw, 0.06, read=lambda _, y: f"A miss of {y:.1f} tadpoles", ghosts=False)


def _responses(fits: Sequence[fx.Fit], places: dict[str, tuple[float, float]]) -> Panel:
    prey = np.linspace(0, MOST + 2, 127)

    def draw(ax: Axes) -> None:
        for fit, look in zip(fits, common.LOOKS, strict=True):
            ax.plot(prey, fit.predict(prey), lw=2.5, label=common.title(fit.response.name), **look)
        ax.plot(*np.transpose(list(places.values())), "o", color=style.INK)
        _key(ax, fits)

    def handle(name: str) -> Handle:
        return Handle(TANKS[name], *places[name], lambda _, y: {f"eaten_{name}": y})

    axes = {
        "title": "Your made-up counts, and the best curves",
        "xlabel": "Tadpoles in the tank (replaced when eaten)",
        "ylabel": "Tadpoles eaten, on average",
        "xlim": (0, MOST + 2),
        "ylim": (0, MOST + 2),
    }
    return Panel(axes, draw, 0.06, handles=[handle(name) for name in places], ghosts=False)


explorer = Explorer(
    "reach",
    "Try to beat the curves",
    reach,
    [
        Slider("eaten_low", "Eaten in the sparse tank", 7, 0.1, MOST, 0.1),
        Slider(
            "eaten_middle",
            "Eaten in the middle tank",
            12,
            0.1,
            MOST,
            0.1,
            only_if=("treatments", 3),
            hides=True,
        ),
        Slider("eaten_high", "Eaten in the full tank", 14, 1, MOST, 0.1),
        common.model_choice("first", "H2", MODELS, folded=True),
        common.model_choice("second", "H3", MODELS, folded=True),
        Slider("low", "Tadpoles in the sparse tank", 8, 1, 15, 1, folded=True),
        Slider("high", "Tadpoles in the full tank", 24, 16, MOST, 1, folded=True),
        Choice("treatments", "Number of tanks", 2, {2: "two", 3: "three"}, folded=True),
        Choice(
            "formulas", "Formulas", "hidden", {"hidden": "hidden", "shown": "shown"}, folded=True
        ),
    ],
    {
        "Tanks of 8 and 24": {},
        "Tanks of 5 and 20": {"low": 5, "high": 20, "eaten_low": 2, "eaten_high": 6},
        "Three tanks": {"treatments": 3, "eaten_low": 10, "eaten_middle": 20, "eaten_high": 30},
    },
    {
        "first_miss": "the most prey by which the first model's best curve misses the result",
        "second_miss": "the same for the second model",
    },
)
