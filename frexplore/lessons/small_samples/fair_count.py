"""Jensen's inequality: a fair count, pushed through a curved estimator. Nothing is simulated."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.special import gammaln

from frexplore.lessons.small_samples.common import NAMES
from frexplore.lessons.wording import how_far, program
from frexplore.plots import style
from frexplore.widgets import Choice, Explorer, Panel, Slider, View

A, H, PREY = 0.5, 0.1, 20
RATE = A * PREY / (1 + A * H * PREY)
# Type II solved for one parameter, as a share of its true value, and the same as text.
ESTIMATORS = {
    "a": (
        lambda rate: rate / (PREY * (1 - H * rate)) / A,
        f"rate / ({PREY} * (1 - {H} * rate)) / {A}",
    ),
    "h": (lambda rate: (1 / rate - 1 / (A * PREY)) / H, f"(1 / rate - 1 / ({A} * {PREY})) / {H}"),
    "line": (lambda rate: rate / RATE, f"rate / {RATE}"),
}
FORMULAS = {
    "a": f"a = frac{{F}}{{<N={PREY}> * (1 − <h={H}> * F)}}",
    "h": f"h = frac{{1}}{{F}} − frac{{1}}{{<a={A}> * <N={PREY}>}}",
    "line": "",
}
TOP = 4


def fair_count(parameter: str, replicates: int) -> View:
    (estimator, formula), name = ESTIMATORS[parameter], NAMES.get(parameter, "feeding rate")
    # A feeding rate can be had from any count, and leaving some out would bias it.
    first, stop = (0, 30 * replicates) if parameter == "line" else (1, round(replicates / H))
    total, expected = np.arange(first, stop), RATE * replicates
    # Importing scipy.stats for this would add half a second to opening the lesson.
    chance = np.exp(total * np.log(expected) - expected - gammaln(total + 1))
    rate = total / replicates
    estimate, lost = estimator(rate), 1 - chance.sum()
    mean, height = chance @ estimate / chance.sum(), chance / chance.max()

    def bend(ax: Axes) -> None:
        fine = np.linspace(0.2, 9.8, 100)
        ax.vlines(rate, 0, 0.6 * height, color=style.SKY, lw=min(6, 14 / replicates))
        ax.plot(fine, estimator(fine), color=style.INK, lw=2.5)
        ax.plot([RATE, RATE, 0], [0, 1, 1], ":", color=style.GREY)

    def result(ax: Axes) -> None:
        ax.vlines(estimate, 0, height, color=style.SKY, lw=min(3, 8 / replicates))
        ax.plot([1, 1], [0, 1.1], ":", color=style.INK)
        ax.plot([mean] * 2, [0, 1.2], color=style.ORANGE, lw=2)
        ax.text(0.96, 1.1, "truth", ha="right", size=10)
        ax.text(mean + 0.05, 1.15, "mean estimate", color=style.ORANGE, size=10)

    def read_count(x: float, _: float) -> str:
        bar = np.abs(rate - x).argmin()
        return f"{rate[bar]:.3g} eaten (chance {chance[bar]:.1%}) gives {estimate[bar]:.2f} × truth"

    def read_estimate(x: float, y: float) -> str:
        return read_count(rate[np.abs(estimate - x).argmin()], y)

    caveats = []
    if lost >= 0.0005:
        caveats.append(
            f"In {lost:.1%} of labs the crabs eat nothing, or reach the ceiling of 10 a day. Those "
            "labs get no usable estimate, and are left out."
        )
    # Rounding must not put an estimate that lies on the edge of the plot beyond it.
    if (beyond := chance[estimate > TOP + 1e-9].sum()) >= 0.0005:
        caveats.append(
            f"In {beyond:.1%} of labs the estimate is over {TOP} times the truth. Those labs are "
            "off the plots, but they count in the mean."
        )
    share = f"Estimated {name} ÷ truth"
    return View(
        [
            Panel(
                {
                    "title": "From the count to the estimate",
                    "xlabel": "Mussels eaten a day, F (tall bars are likely)",
                    "ylabel": share,
                    "xlim": (0, 10),
                    "ylim": (0, TOP),
                },
                bend,
                0.05,
                read=read_count,
            ),
            Panel(
                {
                    "title": "The estimates that labs get",
                    "xlabel": share,
                    "ylabel": "Share of labs",
                    "xlim": (0, TOP),
                    "ylim": (0, 1.3),
                    "yticks": [],
                },
                result,
                0.05,
                read=read_estimate,
                ghosts=False,
            ),
        ],
        f"The counts are right on average. When each lab runs {replicates} "
        f"{'trial' if replicates == 1 else 'trials'}, the mean estimate of the {name} is "
        f"{how_far(mean).replace('within 1%', 'within 1% of the truth')}.",
        pd.DataFrame({"rate": rate, "chance": chance, "estimate": estimate}),
        program(f"""
            from scipy.stats import poisson

            total = np.arange({first}, {stop})  # prey eaten in all the trials
            rate, chance = total / {replicates}, poisson.pmf(total, {expected})
            table = pd.DataFrame({{"rate": rate, "chance": chance, "estimate": {formula}}})
        """),
        caveats=caveats,
        formula=FORMULAS[parameter],
    )


explorer = Explorer(
    "fair_count",
    "From a count to an estimate",
    fair_count,
    [
        Choice(
            "parameter",
            "Estimate the",
            "a",
            {
                "a": "attack rate, knowing h",
                "h": "handling time, knowing a",
                "line": "feeding rate itself",
            },
        ),
        Slider("replicates", "Trials in each lab", 2, 1, 40, 1),
    ],
    {
        "Attack rate": {},
        "Handling time": {"parameter": "h"},
        "Twenty trials": {"replicates": 20},
        "A straight line": {"parameter": "line"},
    },
)
