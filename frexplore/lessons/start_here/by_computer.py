"""Letting the computer fit the reed frogs, and say how sure it is."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.start_here import frogs
from frexplore.lessons.wording import MODEL_NAMES, program, short
from frexplore.plots import label_lines, look, plot_trials, style
from frexplore.widgets import Choice, Explorer, Panel, View

RESAMPLES = 999


@cache
def _ranking() -> pd.DataFrame:
    return fx.compare(frogs.TRIALS, list(MODEL_NAMES))


@cache
def by_computer(model: str) -> View:
    fit = fx.fit(frogs.TRIALS, model)
    refits = fx.bootstrap(fit, RESAMPLES, seed=0)
    table = fit.to_frame().join(refits.intervals()).reset_index()
    band, ranking = refits.band(frogs.PREY), _ranking()

    def curve(ax: Axes) -> None:
        ax.fill_between(
            band.prey, band.lower, band.upper, color=look(model)["color"], alpha=0.16, lw=0
        )
        plot_trials(frogs.TRIALS, ax, style.INK)
        ax.plot(band.prey, band.eaten, lw=2.5, label=MODEL_NAMES[model], **look(model))
        label_lines(ax)

    def contest(ax: Axes) -> None:
        for place, name in enumerate(MODEL_NAMES):
            weight = 100 * ranking.weight[name]
            ax.bar(place, weight, 0.6, color=look(name)["color"], alpha=1 if name == model else 0.4)
            ax.text(place, weight + 2, f"{weight:.0f}%", ha="center", size=10)

    bars = {
        "title": "Which model do the data support?",
        "ylabel": "Share of the support (%)",
        "xlim": (-0.6, 3.6),
        "ylim": (0, 100),
        "xticks": list(np.arange(4)),
        "xticklabels": list(MODEL_NAMES.values()),
    }
    estimates = "; ".join(
        f"{row.parameter} = {short(row.estimate, 2)} (from {short(row.lower, 2)} to "
        f"{short(row.upper, 2)})"
        for row in table.itertuples()
    )
    return View(
        [Panel(frogs.AXES, curve), Panel(bars, contest, margin=0.05)],
        f"The best {MODEL_NAMES[model]} curve has {estimates}. Its log-likelihood is "
        f"{short(fit.loglik)}, and it gets {ranking.weight[model]:.0%} of the support.",
        table,
        program(f"""
            frogs = fx.datasets.load("reedfrog")
            fit = fx.fit(frogs, {model!r})
            refits = fx.bootstrap(fit, {RESAMPLES}, seed=0)
            table = fit.to_frame().join(refits.intervals()).reset_index()
            ranking = fx.compare(frogs, {list(MODEL_NAMES)})
            fx.plot(refits)
        """),
        [
            f"The band and the ranges hold 95% of {RESAMPLES} refits to resampled tanks.",
            frogs.CREDIT,
        ],
    )


explorer = Explorer(
    "by_computer",
    "Let the computer do it",
    by_computer,
    [Choice("model", "Model to fit", "H2", MODEL_NAMES | {"H3R": "generalised (q is fitted too)"})],
    {
        "Type I": {"model": "H1"},
        "Type II": {"model": "H2"},
        "Type III": {"model": "H3"},
        "Generalised": {"model": "H3R"},
    },
)
