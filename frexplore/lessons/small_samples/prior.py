"""What a prior adds: the profile interval of a ceiling, beside its posterior interval."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons import panels
from frexplore.lessons.cautions import cautions
from frexplore.lessons.wording import curve_code, program, short
from frexplore.plots import plot_trials, style
from frexplore.widgets import Explorer, Panel, Seed, Slider, View

CEILING, GUESS, REPLICATES = 20, 10, 4
TRUTH = fx.response("H2").curve(a=0.5, h=1 / CEILING)
LEFT, RIGHT = 0.1, 10_000
COLOURS = {"The prior alone": style.GREY, "The trials alone": style.ORANGE, "Both": style.BLUE}


def prior(width: float, most: int, seed: int) -> View:
    # Imported here, since it would add half a second to opening the lesson.
    from scipy.stats import lognorm

    levels, spread = [round(most * share) for share in (0.25, 0.5, 1)], np.log(width) / 1.96
    design = fx.Design(levels, replicates=REPLICATES, replacement=True)
    fit = fx.fit(fx.simulate(TRUTH, design, seed), "H2")
    belief = fx.posterior(fit, {"a": lognorm(2), "h": lognorm(spread, scale=1 / GUESS)}, seed=seed)
    profile, credible = (
        [1 / h if h else np.inf for h in limits.loc["h", ["upper", "lower"]]]
        for limits in (fx.confint(fit, parameters="h"), belief.intervals())
    )
    rows = [[GUESS / width, GUESS * width], profile, credible]
    table = pd.DataFrame(rows, list(COLOURS), ["lower", "upper"])
    band = belief.band(np.linspace(0, 2 * most, 31))

    def curves(ax: Axes) -> None:
        ax.fill_between(band.prey, band.lower, band.upper, color=style.BLUE, alpha=0.18, lw=0)
        ax.plot(band.prey, band.eaten, color=style.BLUE, lw=2.5)
        ax.plot(band.prey, TRUTH(band.prey), ":", color=style.INK)
        plot_trials(fit.trials, ax, style.INK)

    def intervals(ax: Axes) -> None:
        ax.plot([CEILING] * 2, [-0.4, 2.6], ":", color=style.INK)
        ax.text(CEILING, 2.65, "truth", ha="center", size=10)
        for height, (name, limits) in zip((2, 1, 0), table.iterrows(), strict=True):
            ends, colour = limits.clip(LEFT, RIGHT), COLOURS[str(name)]
            ax.plot(ends, [height] * 2, color=colour, lw=7, solid_capstyle="butt")
            if limits.upper > RIGHT:
                ax.plot(RIGHT, height, ">", color=colour, ms=15, clip_on=False)
            words = f"{name}: {_span(*limits)}"
            ax.text(
                1.1 * LEFT, height + 0.2, words, size=10, bbox={"fc": "white", "lw": 0, "pad": 1}
            )

    trials = {
        "title": "The posterior (blue) and the truth (dotted)",
        "xlabel": "Mussels offered",
        "ylabel": "Mussels eaten in a day",
        "xlim": (0, 2 * most),
        "ylim": (0, 10 * np.ceil(TRUTH(2 * most) / 6)),
    }
    ceilings = panels.log_x("Ceiling (mussels a day)", LEFT, RIGHT, [0.1, 1, 10, 100, 1000]) | {
        "title": "Three 95% intervals for the ceiling",
        "ylim": (-0.4, 3),
        "yticks": [],
    }
    caveats = [f"With the trials alone: {caution}" for caution in cautions({"fit": fit})]
    caveats += [_in_plain_words(one) for one in belief.problems if one not in fit.problems]
    return View(
        [Panel(ceilings, intervals, ghosts=False), Panel(trials, curves, 0.05)],
        f"The trials alone say that the ceiling is {_span(*profile)} mussels a day. With the prior "
        f"as well, it is {_span(*credible)}.",
        table.reset_index(names="source"),
        program(f"""
            from scipy.stats import lognorm

            design = fx.Design({levels}, replicates={REPLICATES}, replacement=True)
            fit = fx.fit(fx.simulate({curve_code(TRUTH)}, design, {seed}), "H2")
            priors = {{"a": lognorm(2), "h": lognorm({spread}, scale={1 / GUESS})}}
            belief = fx.posterior(fit, priors, seed={seed})
            h = [priors["h"].interval(0.95), fx.confint(fit).loc["h"], belief.intervals().loc["h"]]
            with np.errstate(divide="ignore"):  # The ceiling is 1/h.
                table = pd.DataFrame(1 / np.array(h), columns=["upper", "lower"])
        """),
        ["The prior for the attack rate is very wide: 95% of it lies between 0.02 and 50."],
        caveats=list(dict.fromkeys(caveats)),
    )


def _span(lower: float, upper: float) -> str:
    start = short(lower, 2)
    return f"{start} or more" if np.isinf(upper) else f"{start} to {short(upper, 2)}"


def _in_plain_words(problem: fx.Problem) -> str:
    if problem.tag == "prior":
        what = "ceiling" if " of h " in problem else "attack rate"
        return f"A limit for the {what} comes mostly from the prior, and not from the trials."
    if problem.tag == "conflict":
        return "The prior and the trials disagree, so the posterior fits the trials badly."
    return problem.plain


explorer = Explorer(
    "prior",
    "What a prior adds",
    prior,
    [
        Slider("width", "Width of the prior", 5, 1.2, 100, unit="times"),
        Slider("most", "Most mussels offered", 8, 8, 200, 4),
        Seed(button="Run again"),
    ],
    {
        "Few mussels": {},
        "A vague prior": {"width": 100},
        "A confident prior": {"width": 1.5},
        "Many mussels, vague prior": {"most": 160, "width": 100},
    },
)
