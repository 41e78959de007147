"""Panels and offers that several lessons share."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.special import chdtri

import frexplore as fx
from frexplore.inference.intervals.robust import Calibration
from frexplore.plots import label_lines, look, plot_bars, plot_one_prey, plot_two_prey, style
from frexplore.widgets import Offer, Panel


def bar_panel(
    heights: Mapping[str, float],
    names: Mapping[str, str],
    title: str,
    ylabel: str,
    chosen: str | None = None,
    top: float = 110,
    form: Callable[[float], str] = "{:.0f}%".format,
) -> Panel:
    """Bars by model; percentages unless told otherwise."""
    axes = {
        "title": title,
        "ylabel": ylabel,
        "xlim": (-0.6, len(heights) - 0.4),
        "ylim": (0, top),
        "xticks": list(range(len(heights))),
        "xticklabels": [names[model] for model in heights],
    }

    def read(x: float, _: float) -> str:
        model = list(heights)[min(max(round(x), 0), len(heights) - 1)]
        name = names[model].replace("-\n", "-").replace("\n", " ")
        return f"{name}: {form(heights[model])}"

    return Panel(axes, lambda ax: plot_bars(heights, ax, chosen, form), margin=0.04, read=read)


def support_panel(
    behind: Mapping[str, float],
    names: Mapping[str, str],
    criterion: str = "AICc",
    chosen: str | None = None,
) -> Panel:
    """The one way in which lessons compare models: shares of the support, so taller is better.

    ``behind`` is how far each model's criterion is above the best, on the scale of AIC.
    """
    weights = {model: float(np.exp(-gap / 2)) for model, gap in behind.items()}
    shares = {model: 100 * weight / sum(weights.values()) for model, weight in weights.items()}
    ylabel = f"Share of the support, by {criterion} (%)"
    return bar_panel(shares, names, "Which model do the data support?", ylabel, chosen)


ranking_panel = support_panel  # Its name in the first release.


def fit_panel(
    trials: fx.Trials,
    fit: fx.Fit | None,
    title: str,
    refits: fx.Bootstrap | Calibration | None = None,
) -> Panel:
    """Trials and a fit through them, on axes that suit the data."""
    right, top = 1.03 * trials.prey.max() or 1, 1.12 * max(trials.eaten.max(), 0) or 1
    labels = style.count_labels(fit.depletion if fit else "exact")
    axes = {
        "title": title,
        "xlabel": labels["xlabel"],
        "xlim": (0, right),
        "ylim": (min(0, 1.1 * trials.eaten.min()), top),
        "ylabel": labels["ylabel"]
        + (" by all predators" if trials.predators.max() > 1 else "")
        + (" (mean ± SE)" if trials.are_means else ""),
    }
    axes |= thousands("x", 0, right) | thousands("y", 0, top)
    draw: Any = plot_two_prey if trials.prey_types == 2 else partial(plot_one_prey, refits=refits)
    return Panel(axes, lambda ax: label_lines(draw(trials, fit, ax), size=9), margin=0.27)


def profile_panel(
    table: pd.DataFrame,
    model: str,
    parameter: str,
    level: float,
    axes: dict[str, Any],
    marks: Callable[[Axes], object] = lambda ax: None,
) -> Panel:
    """A table from `fx.profile`, as a percentage of the best likelihood, so taller is better."""

    def draw(ax: Axes) -> None:
        lowest, side = 100 * np.exp(-chdtri(1, 1 - level) / 2), ax.get_yaxis_transform()
        height = 100 * np.exp(-table["drop"])
        ax.fill_between(
            table[parameter], lowest, height.clip(lower=lowest), color=style.GREEN, alpha=0.2, lw=0
        )
        label = f"inside\nthe {level:.0%}\ninterval"
        ax.text(
            1.02, 50 + lowest / 2, label, size=9, color=style.GREEN, va="center", transform=side
        )
        ax.plot(table[parameter], height, lw=2.5, **look(model))
        ax.plot(ax.get_xlim(), [lowest] * 2, color=style.GREEN, lw=1)
        marks(ax)

    symbol = parameter.replace("phi", "φ")
    words = {
        "title": f"How well each value of {symbol} fits",
        "ylabel": "Likelihood (% of the best)",
        "ylim": (0, 115),
        "yticks": [0, 25, 50, 75, 100],
    }
    return Panel(axes | words, draw, margin=0.15)


def log_x(label: str, low: float, high: float, ticks: Sequence[float]) -> dict[str, Any]:
    """Return a logarithmic x axis whose ticks are plain numbers."""
    return {
        "xscale": "log",
        "xlabel": label,
        "xlim": (low, high),
        "xticks": list(ticks),
        "xticklabels": [f"{tick:,g}" for tick in ticks],
    }


def trials_axis(ticks: Sequence[int], low: float, high: float) -> dict[str, Any]:
    return log_x("Trials in the experiment (log scale)", low, high, ticks)


def thousands(axis: str, low: float, high: float) -> dict[str, Any]:
    """Return ticks such as 200k for an axis whose numbers would be long."""
    if high < 1e4:
        return {}
    size, suffix = (1e6, "M") if high > 2e6 else (1e3, "k")
    ticks = [tick for tick in MaxNLocator(4).tick_values(low, high) if low <= tick <= high]
    labels = [f"{tick / size:g}{suffix}".replace("-", "−") if tick else "0" for tick in ticks]
    return {f"{axis}ticks": ticks, f"{axis}ticklabels": labels}


def download_offer(dataset: str, title: str, size: str = "a few kilobytes") -> Offer:
    return Offer(
        f"The data for {title} belong to their authors and are not on this computer yet. They can "
        f"be downloaded from github.com ({size}).",
        "Download these data",
        lambda: fx.datasets.fetch(dataset),
    )
