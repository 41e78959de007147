"""How many different results each model can fit in one experiment (the paper's Figs. 1 and 2)."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import counted, listing
from frexplore.inference import Complexity
from frexplore.inference.comparison import parametric_complexity
from frexplore.lessons.geometric_complexity import common
from frexplore.lessons.wording import program, short
from frexplore.plots import style
from frexplore.responses import COMPARED
from frexplore.widgets import Explorer, Panel, Progress, Slider, View

# Coefficients and exponents for the sample curves. The coefficients are one another's
# reciprocals, so two ways of writing one model give the same three curves.
SAMPLES = (1 / 5, 0.3), (1, 1), (5, 2)


def league(
    first: str, second: str, prey_levels: int, predator_levels: int, trials: int, spacing: str
) -> Iterator[Progress | View]:
    design = common.DESIGNS[spacing](prey_levels, predator_levels)
    peers = [model for model in COMPARED if common.size(model) == common.size(first)]
    models = list(dict.fromkeys([first, second, *peers]))
    found = {}
    for done, model in enumerate(models):
        yield Progress(done / len(models), f"Measuring {model}")
        found[model] = common.complexity(model, design)
    pair = [found[first], found[second]]
    imprecise = [m for m, one in found.items() if one.problems and not np.isnan(one.value)]
    yield View(
        [_ranks([found[m] for m in peers], pair, trials), _shapes(pair)],
        f"The tanks hold from {short(min(design.prey))} to {short(max(design.prey))} prey. "
        f"{_sentence(pair, trials)}",
        pd.DataFrame(found.values())[["model", "value", "error"]],
        program(f"""
            design = fx.{spacing}_design({prey_levels}, {predator_levels})
            found = [fx.geometric_complexity(model, design) for model in {models}]
            table = pd.DataFrame(found)[["model", "value", "error"]]
        """),
        [
            f"The tanks hold {listing(map(short, design.prey))} prey. The numbers of predators are: "
            f"{listing(map(short, design.predators))}. The counts of results are approximate."
        ],
        caveats=[f"{common.title(model)}: {found[model].problems[0]}" for model in imprecise],
        measures={"gap": round(abs(pair[0].value - pair[1].value), 2)},
    )


def _results(one: Complexity, trials: int) -> float:
    """Return how many distinguishable results a model can fit. FIA's charge is its logarithm."""
    return float(np.exp(parametric_complexity(one.k, trials) + one.value))


def _sentence(pair: Sequence[Complexity], trials: int) -> str:
    if lacking := [each.model for each in pair if np.isnan(each.value)]:
        return (
            f"This experiment cannot estimate every parameter of {common.name(lacking[0])}, so "
            "that model's reach cannot be measured. Add predator levels."
        )
    one, other = (_results(each, trials) for each in pair)
    larger = pair[0] if one > other else pair[1]
    ratio = max(one, other) / min(one, other)
    excess = f"{ratio - 1:.0%} larger" if ratio < 2 else f"{short(ratio, 2)} times as large"
    verdict = f"The reach of {common.name(larger.model)} is {excess}."
    if np.log(ratio) < pair[0].error + pair[1].error:
        verdict = "The two are equally flexible."
    return (
        f"In this experiment of {trials} trials, {common.name(pair[0].model)} can fit about "
        f"{short(one, 2)} clearly different results, and {common.name(pair[1].model)} about "
        f"{short(other, 2)}. {verdict}"
    )


def _shapes(pair: Sequence[Complexity]) -> Panel:
    prey = np.linspace(0, 8**0.5, 80) ** 2

    def draw(ax: Axes) -> None:
        for one, look in zip(pair, common.LOOKS, strict=True):
            response = fx.response(one.model)
            for coefficient, exponent in SAMPLES:
                values = {
                    name: exponent if parameter.scale == "linear" else coefficient
                    for name, parameter in response.parameters.items()
                }
                rate = response.curve(**values | {"a": 1})(prey)
                ax.plot(prey, rate / rate.max(), lw=2, **look)
        names = [common.title(one.model) for one in pair]
        style.label_corner(ax, dict(zip(names, common.COLOURS, strict=True)), "left")

    axes = {
        "title": "Three of the curves that each model can draw",
        "xlabel": "Prey in a tank with one predator",
        "ylabel": "Prey eaten (top of each curve = 1)",
        "xlim": (0, 8),
        "ylim": (0, 1.22),
        "xticks": [0],
        "yticks": [0, 0.5, 1],
    }
    return Panel(axes, draw, 0.04, read=lambda _, y: f"{min(y, 1):.0%} of the most", ghosts=False)


def _ranks(peers: Sequence[Complexity], pair: Sequence[Complexity], trials: int) -> Panel:
    counts = {one.model: float(np.nan_to_num(_results(one, trials))) for one in peers}
    ranked, longest = sorted(counts, key=counts.__getitem__), max(counts.values()) or 1
    colours = {pair[1].model: common.COLOURS[1], pair[0].model: common.COLOURS[0]}

    def figure(model: str) -> str:
        return short(counts[model], 2) if counts[model] else "cannot be measured"

    def draw(ax: Axes) -> None:
        for y, model in enumerate(ranked):
            length, colour = counts[model] / longest, colours.get(model, style.GREY)
            alpha, weight = (1, "bold") if model in colours else (0.35, "normal")
            ax.fill_between([0, length], y - 0.35, y + 0.35, color=colour, alpha=alpha, lw=0)
            ax.text(-0.03, y, common.title(model), color=colour, size=9, ha="right", va="center")
            ax.text(length + 0.03, y, figure(model), size=9, va="center", weight=weight)

    def read(_: float, y: float) -> str:
        model = ranked[min(max(round(y), 0), len(ranked) - 1)]
        return f"{common.title(model)}: {figure(model)}"

    axes = {
        "title": f"The reach of {len(peers)} models with {counted(pair[0].k, 'parameter')}",
        "xlabel": "Number of clearly different results that each can fit",
        "xlim": (-2.1 if pair[0].k > 2 else -1.1, 1.55 if pair[0].k > 2 else 1.3),
        "ylim": (-0.6, len(peers) - 0.4),
        "xticks": [],
        "yticks": [],
    }
    return Panel(axes, draw, 0.02, read=read, ghosts=False)


explorer = Explorer(
    "league",
    "Measure the reach",
    league,
    [
        common.model_choice("first", "H2", folded=True),
        common.model_choice("second", "H3"),
        Slider("prey_levels", "Number of prey levels", 7, 5, 10, 1),
        Slider("predator_levels", "Number of predator levels", 3, 1, 5, 1),
        Slider("trials", "Trials in all", 80, 10, 1000, 10, folded=True),
        common.SPACING,
    ],
    {
        "Types II and III": {},
        "Michaelis–Menten": {"second": "MM"},
        "A curve that falls": {"second": "SH"},
        "Crowded predators": {"second": "HV", "prey_levels": 5, "predator_levels": 5},
    },
    {"gap": "the difference between the two complexities, without its sign"},
)
