"""One experiment, then a thousand: a, h and m, fitted together."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.inference import recover_in_batches
from frexplore.lessons.cautions import cautions
from frexplore.lessons.small_samples import common
from frexplore.lessons.small_samples.common import NAMES, TRUTH
from frexplore.lessons.wording import curve_code, how_far, program
from frexplore.plots import label_corner, label_lines, style
from frexplore.widgets import Choice, Explorer, Panel, Progress, Seed, Slider, View

TOP, MISS = 3, 0.2
_RATIO = f"Estimate ÷ truth (shown up to {TOP})"


def a_thousand(
    experiments: int, replicates: int, replacement: bool, seed: int
) -> Iterator[Progress | View]:
    if experiments == 1:
        yield _one_lab(replicates, replacement, seed)
        return
    design, batches = common.design(replicates, replacement), []
    for batch in recover_in_batches(TRUTH, design, experiments, seed, size=500, level=None):
        batches.append(batch)
        done = sum(map(len, batches))
        yield Progress(done / experiments, f"{done:,} labs have finished")
    study = pd.concat(batches, ignore_index=True)
    ratios = {name: study[name].dropna().to_numpy() / true for name, true in TRUTH.params.items()}
    caveats = []
    if endless := (ratios["a"] > 1000).sum():
        caveats.append(
            f"In {endless} of the labs the trials set no upper limit on the attack rate. Their "
            "enormous estimates are counted in the mean."
        )
    measures = _measures(ratios["a"])
    yield View(
        [_spread_panel(ratios), _bias_panel(ratios)],
        f"With {len(design)} trials in each lab, the mean of the attack rates is "
        f"{how_far(ratios['a'].mean())}. Of the labs, {np.mean(ratios['a'] > 1):.0%} are too high, "
        f"and {measures['missed']}% miss the truth by more than {MISS:.0%} one way or the other.",
        study,
        program(f"""
            curve = {curve_code(TRUTH)}
            design = {common.design_code(replicates, replacement)}
            table = fx.recover(curve, design, {experiments}, seed={seed}, level=None)
            summary = fx.summarise(table, curve)
        """),
        common.doubts(study.status),
        caveats=caveats,
        measures=measures,
    )


def _measures(ratios: np.ndarray) -> dict[str, int]:
    return {
        "bias": round(100 * abs(ratios.mean() - 1)),
        "missed": round(100 * np.mean(abs(ratios - 1) > MISS)),
    }


def _one_lab(replicates: int, replacement: bool, seed: int) -> View:
    trials = fx.simulate(TRUTH, common.design(replicates, replacement), seed)
    fit = fx.fit(trials, "AA")
    ratios = {name: np.array([fit.params[name] / true]) for name, true in TRUTH.params.items()}
    limits = fx.confint(fit).div(pd.Series(TRUTH.params), axis=0).loc[list(NAMES)]
    said = [f"the {NAMES[name]} is {how_far(ratio[0])}" for name, ratio in ratios.items()]
    return View(
        [_trials_panel(trials, fit), _intervals_panel(ratios, limits)],
        f"This lab ran {len(trials)} trials. In its fit, {listing(said)}.".replace(
            "within 1%", "within 1% of the truth"
        ),
        trials.to_frame(),
        program(f"""
            curve = {curve_code(TRUTH)}
            trials = fx.simulate(curve, {common.design_code(replicates, replacement)}, seed={seed})
            fit = fx.fit(trials, "AA")
            intervals, table = fx.confint(fit), trials.to_frame()
        """),
        ["The dots are moved sideways a little, so that they do not hide each other."],
        caveats=cautions({"AA": fit}),
        measures=_measures(ratios["a"]),
    )


def _trials_panel(trials: fx.Trials, fit: fx.Fit) -> Panel:
    grid = np.linspace(0, max(common.PREY), 60)

    def draw(ax: Axes) -> None:
        for place, crabs in enumerate(common.PREDATORS):
            own, colour = trials.predators == crabs, style.SERIES[place]
            each = trials.eaten[own] / crabs
            ax.plot(trials.prey[own] + place - 1, each, "o", ms=5, alpha=0.6, mew=0, color=colour)
            fitted, true = (
                fx.expected_eaten(curve, grid, crabs, replacement=trials.replacement) / crabs
                for curve in (fit.curve, TRUTH)
            )
            ax.plot(grid, true, ":", lw=1.5, color=colour)
            ax.plot(grid, fitted, lw=2, color=colour, label=f"{crabs} crab{'s' * (crabs > 1)}")
        label_lines(ax)
        key = {"dots: the trials": style.INK, "solid lines: the lab's fit": style.INK}
        label_corner(ax, key | {"dotted lines: the truth": style.INK}, "left")

    axes = {
        "title": "One simulated lab",
        "xlabel": "Mussels in the tank",
        "ylabel": "Mussels eaten by each crab in a day",
        "xlim": (0, 67),
        "ylim": (-0.2, max(8, (trials.eaten / trials.predators).max() + 0.5)),
    }
    return Panel(axes, draw, 0.15, ghosts=False)


def _intervals_panel(ratios: dict[str, np.ndarray], limits: pd.DataFrame) -> Panel:
    def draw(ax: Axes) -> None:
        _mark_truth(ax)
        ax.vlines(range(3), limits.lower.clip(upper=TOP), limits.upper.clip(upper=TOP), lw=3)
        ax.plot(np.minimum([r[0] for r in ratios.values()], TOP), "o", ms=9, clip_on=False)

    axes = _axes("Its estimates, with 95% intervals", _RATIO, 0, TOP)
    return Panel(axes, draw, 0.12, read=_reading(ratios), ghosts=False)


def _mark_truth(ax: Axes) -> None:
    ax.plot([-0.5, 2.5], [1, 1], color=style.INK, lw=1)
    ax.text(2.55, 1, "truth", va="center", size=10)


def _reading(ratios: dict[str, np.ndarray]) -> Callable[[float, float], str]:
    def read(x: float, _: float) -> str:
        symbol = list(ratios)[min(max(round(x), 0), 2)]
        name, values = NAMES[symbol], ratios[symbol]
        if len(values) == 1:
            return f"{name}: {how_far(values[0])}"
        return f"{name}: mean {how_far(values.mean())}, median {how_far(float(np.median(values)))}"

    return read


def _axes(title: str, ylabel: str, low: float, high: float) -> dict[str, object]:
    labels = [f"{name}\n{symbol}" for symbol, name in NAMES.items()]
    return {
        "title": title,
        "ylabel": ylabel,
        "ylim": (low, high),
        "xlim": (-0.5, 2.5),
        "xticks": [0, 1, 2],
        "xticklabels": labels,
    }


def _spread_panel(ratios: dict[str, np.ndarray]) -> Panel:
    def draw(ax: Axes) -> None:
        jitter = np.random.default_rng(0).uniform(-0.3, 0.3, len(ratios["a"]))
        for place, values in enumerate(ratios.values()):
            heights = np.minimum(values, 0.99 * TOP)
            ax.plot(place + jitter, heights, "o", ms=3, alpha=0.35, mew=0, color=style.BLUE)
        _mark_truth(ax)

    axes = _axes("Each dot is one simulated lab", _RATIO, 0, TOP)
    return Panel(axes, draw, 0.12, read=_reading(ratios), ghosts=False)


def _bias_panel(ratios: dict[str, np.ndarray]) -> Panel:
    def draw(ax: Axes) -> None:
        ax.plot([-0.5, 2.5], [0, 0], color=style.INK, lw=1)
        for shift, average, colour in (-0.32, np.mean, style.ORANGE), (0.02, np.median, style.BLUE):
            for place, values in enumerate(ratios.values()):
                error = np.clip(100 * (average(values) - 1), -50, 50)
                ax.fill_between([place + shift, place + shift + 0.3], error, color=colour, lw=0)
                if error == 50:
                    times = average(values)
                    size = f"{times:.2g}×" if times < 99 else "over\n100×"
                    ax.text(
                        place + shift + 0.15,
                        48,
                        f"↑\n{size}",
                        color="white",
                        ha="center",
                        va="top",
                        size=9,
                    )
        label_corner(ax, {"mean": style.ORANGE, "median (the middle lab)": style.BLUE})

    return Panel(
        _axes("How far out is the average lab?", "Error (%, shown up to 50)", -50, 70),
        draw,
        0.05,
        read=_reading(ratios),
        ghosts=False,
    )


explorer = Explorer(
    "a_thousand",
    "One lab, then a thousand",
    a_thousand,
    [
        Choice("experiments", "Number of labs", 1, {1: "one", 1000: "a thousand"}),
        Slider("replicates", "Sets of 15 trials in each lab", 1, 1, 20, 1),
        replace(common.REPLACEMENT, folded=True),
        Seed(button="Run again"),
    ],
    {
        "One small lab": {},
        "One large lab": {"replicates": 20},
        "A thousand small labs": {"experiments": 1000},
        "A thousand large labs": {"experiments": 1000, "replicates": 20},
    },
    {
        "bias": "how far the mean attack rate is from the truth, either way (%)",
        "missed": "the share of experiments that miss the attack rate by more than 20% (%)",
    },
)
