"""Letting the computer fit the reed frogs, and say how sure it is."""

from functools import cache

import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons.cautions import tagged_cautions
from frexplore.lessons.panels import support_panel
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

    behind = {name: ranking.aicc[name] - ranking.aicc.min() for name in MODEL_NAMES}
    estimates = listing(
        f"{row.parameter} = {short(row.estimate, 2)} (95% interval {short(row.lower, 2)} to "
        f"{short(row.upper, 2)})"
        for row in table.itertuples()
    )
    return View(
        [
            Panel(frogs.AXES | {"title": "The best fit, shaded with its 95% interval"}, curve),
            support_panel(behind, MODEL_NAMES, chosen=model),
        ],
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
        [f"The shading and the intervals hold 95% of {RESAMPLES} bootstrap fits."],
        frogs.CREDIT,
        caveats=[
            f"{line} The shading allows for this extra scatter, but the bars do not."
            for line in tagged_cautions(ranking.problems.to_dict(), MODEL_NAMES)
        ],
    )


explorer = Explorer(
    "by_computer",
    "Let the computer fit the curve",
    by_computer,
    [Choice("model", "Model to fit", "H2", MODEL_NAMES | {"H3R": "generalised (q is fitted too)"})],
    {
        "Type I": {"model": "H1"},
        "Type II": {"model": "H2"},
        "Type III": {"model": "H3"},
        "Generalised": {"model": "H3R"},
    },
)
