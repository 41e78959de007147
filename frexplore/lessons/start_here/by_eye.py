"""Fitting the reed frogs by hand, against a likelihood meter."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.scale import FuncScale

import frexplore as fx
from frexplore.lessons.cautions import cautions
from frexplore.lessons.start_here import frogs
from frexplore.lessons.wording import program, short
from frexplore.plots import label_lines, look, plot_trials, style
from frexplore.widgets import Explorer, Handle, Panel, Slider, View

FLOOR = -120
GRIP = 45  # The tadpoles at which the slope is dragged.
CLOSE = 3  # The drop in log-likelihood that bounds a 95% region for two parameters.


# Stretches the meter near the top, where the last few points are won.
STRETCHED = FuncScale(
    None,
    (lambda y: -np.log(np.maximum(np.subtract(-40, y), 1)), lambda z: -40 - np.exp(np.negative(z))),
)


@cache
def _best() -> fx.Fit:
    return fx.fit(frogs.TRIALS, "H2")


def _attack_rate(slope: float) -> float:
    return float(-np.log1p(-min(slope, 0.999)) / frogs.LARVA_DAYS)


def by_eye(a: float, h: float) -> View:
    guess = fx.fit(frogs.TRIALS, "H2", fixed={"a": a, "h": h})
    table = frogs.TRIALS.to_frame().assign(predicted=guess.predict(), loglik=guess.loglik)
    best = _best().loglik
    gap = best - guess.loglik
    # Among very few tadpoles no time goes on handling, and each has this chance of being found.
    slope = -np.expm1(-a * frogs.LARVA_DAYS)
    ceiling = frogs.LARVA_DAYS / max(h, 1e-9)
    handles = [
        Handle("slope", GRIP, slope * GRIP, lambda _, y: {"a": _attack_rate(y / GRIP)}),
        Handle(
            "ceiling" if ceiling < frogs.AXES["ylim"][1] else "ceiling ↑",
            70,
            ceiling,
            lambda _, y: {"h": frogs.LARVA_DAYS / max(y, 1)},
        ),
    ]

    def curve(ax: Axes) -> None:
        ax.vlines(table.prey, table.eaten, table.predicted, color=style.ORANGE, lw=1, alpha=0.6)
        ax.plot([0, GRIP], [0, slope * GRIP], ":", color=style.INK, lw=1)
        ax.plot([0, 105], [ceiling] * 2, ":", color=style.INK, lw=1)
        plot_trials(frogs.TRIALS, ax, style.INK)
        ax.plot(frogs.PREY, guess.predict(frogs.PREY), lw=2.5, label="your\ncurve", **look("H2"))
        label_lines(ax)

    def meter(ax: Axes) -> None:
        level = max(guess.loglik, FLOOR + 2)
        ax.fill_between([0, 1], best - CLOSE, best, color=style.GREEN, alpha=0.2, lw=0)
        words = "almost\nas good"
        ax.text(0.04, best - CLOSE / 2.4, words, size=10, color=style.GREEN, va="center")
        ax.plot([0.5, 0.5], [FLOOR, level], color=style.BLUE, lw=6, solid_capstyle="butt")
        ax.plot(0.5, level, "o", color=style.BLUE, markersize=11)
        ax.plot([0, 1], [best] * 2, color=style.GREEN, label=f"best possible\n{short(best)}")
        ax.plot(
            [0.5, 1],
            [level] * 2,
            color=style.BLUE,
            lw=1,
            label=f"your curve\n{short(guess.loglik)}",
        )
        label_lines(ax)

    scale = {
        "title": "The meter: higher is better",
        "ylabel": "Log-likelihood",
        "xlim": (0, 1),
        "ylim": (FLOOR, -45),
        "yscale": STRETCHED,
        "yticks": [-120, -80, -60, -50, -47],
        "xticks": [],
    }
    if gap < CLOSE:
        verdict = "You are in the green band, so your curve fits almost as well as the best."
    else:
        above = int((table.eaten > table.predicted).sum())
        verdict = f"Of the {len(table)} dots, your curve passes below {above}."
    return View(
        [Panel(frogs.AXES, curve, handles=handles), Panel(scale, meter, margin=0.35)],
        f"Your curve has a log-likelihood of {short(guess.loglik)}, which is {gap:.1f} below the "
        f"best. {verdict}",
        table,
        program(f"""
            frogs = fx.datasets.load("reedfrog")
            guess = fx.fit(frogs, "H2", fixed={{"a": {a!r}, "h": {h!r}}})
            table = frogs.to_frame().assign(predicted=guess.predict(), loglik=guess.loglik)
        """),
        credit=frogs.CREDIT,
        caveats=[
            f"Real tanks differ in many small ways. {line} So curves a little outside the green band may be right too."
            for line in cautions({"best": _best()})
        ],
        measures={"gap": gap},
    )


explorer = Explorer(
    "by_eye",
    "Fit the curve by eye",
    by_eye,
    [
        Slider("a", "Attack rate a", 0.008, 0.002, 0.1, unit="per day"),
        Slider("h", "Handling time h", 1.2, 0, 3, 0.02, unit="days"),
    ],
    {
        "Good searcher, slow eater": {"a": 0.023, "h": 1.16},
        "Poor searcher, fast eater": {"a": 0.0125, "h": 0.4},
    },
    {"gap": "how far the log-likelihood is below the best"},
)
