"""Inside one arena: the prey left over time, in truth and under each shortcut."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.prey_depletion.common import METHODS, TRUTHS
from frexplore.lessons.wording import curve_code, program
from frexplore.plots import label_lines, look, style
from frexplore.widgets import Explorer, Panel, Slider, View

DAYS, MOST_PREY, TOP_RATE = 2, 100, 50
NAMES = METHODS | {"exact": "truth\n(exact)"}


def arena(prey: int, time: float, a: float, h: float, q: float) -> View:
    curve = fx.response("H3R").curve(a=a, h=h, q=q)
    days = np.linspace(0, time, 61)
    left = {
        method: prey
        - fx.expected_eaten(curve, prey, time=days, replacement=False, depletion=method)
        for method in METHODS
    }
    end = float(left["exact"][-1])

    def decline(ax: Axes) -> None:
        ax.fill_between([0, DAYS], -30, 0, color=style.PALE)
        ax.text(0.04, -16, "impossible: fewer than 0 prey", size=9, color=style.GREY, va="center")
        for method, name in NAMES.items():
            share = 100 * left[method] / prey
            ax.plot(days, share, lw=3 if method == "exact" else 2, label=name, **look(method))
        label_lines(ax)

    def slide(ax: Axes) -> None:
        everywhere, visited = np.linspace(0, MOST_PREY, 201), np.linspace(end, prey, 50)
        ax.plot(everywhere, curve(everywhere), color=style.GREY, lw=1)
        ax.plot(visited, curve(visited), color=style.INK, lw=3)
        for moment, density, colour in ("start", prey, style.ORANGE), ("end", end, style.INK):
            level, label = [curve(density)] * 2, f"rate at\nthe {moment}"
            ax.plot([density, MOST_PREY + 2], level, "o:", markevery=[0], color=colour, label=label)
        label_lines(ax)

    over_time = {
        "title": "Prey left, as each method sees it",
        "xlabel": "Time (days)",
        "ylabel": "Prey left (%)",
        "xlim": (0, DAYS),
        "ylim": (-30, 102),
        "xticks": [0, 0.5, 1, 1.5, 2],
        "yticks": [0, 25, 50, 75, 100],
    }
    down_curve = {
        "title": "Feeding slows as the prey run down",
        "xlabel": "Prey in the arena N",
        "ylabel": "Prey eaten per day",
        "xlim": (0, MOST_PREY + 2),
        "ylim": (0, TOP_RATE),
    }
    eaten = {method: prey - float(remaining[-1]) for method, remaining in left.items()}
    impossible = ", and more than the arena held" if eaten["ignore"] > prey else ""
    share, excess = 100 * eaten["exact"] / prey, 100 * (eaten["ignore"] / eaten["exact"] - 1)
    return View(
        [Panel(over_time, decline, ghosts=False), Panel(down_curve, slide)],
        f"The predator really eats {eaten['exact']:.1f} of {prey} prey ({share:.0f}%). Ignoring "
        f"depletion predicts {eaten['ignore']:.1f}, which is {excess:,.0f}% too many{impossible}. "
        f"Rogers' equation predicts {eaten['rogers']:.1f}, and Frost's method {eaten['frost']:.1f}.",
        pd.DataFrame({"time": days} | left),
        program(f"""
            curve = {curve_code(curve)}
            table = pd.DataFrame({{"time": np.linspace(0, {time!r}, 61)}})
            for method in {list(METHODS)}:
                table[method] = {prey} - fx.expected_eaten(
                    curve, {prey}, time=table["time"], replacement=False, depletion=method
                )
        """),
        formula="frac{dN}{dt} = −frac{<a> * N^{1+<q>}}{1 + <a> * <h> * N^{1+<q>}}",
        # Rounded as in the sentence, so that a goal is met when it seems to be.
        measures={"share_eaten": round(share), "ignore_excess": round(excess)},
    )


explorer = Explorer(
    "arena",
    "Inside the arena",
    arena,
    [
        Slider("prey", "Prey at the start", 30, 2, MOST_PREY, 1),
        Slider("time", "Length of the trial", 2, 0.05, DAYS, 0.05, unit="days"),
        Slider("a", "Attack rate a", 0.05, 0.005, 3, unit="per day if q = 0"),
        Slider("h", "Handling time h", 0.025, 0.02, 0.2, 0.005, unit="days"),
        Slider("q", "Attack exponent q", 1, 0, 2, 0.05),
    ],
    {
        "Type III": TRUTHS["H3"].params | {"q": 1},
        "Type II": TRUTHS["H2"].params | {"q": 0},
        "Between II and III": TRUTHS["H3R"].params,
        "Short trial": {"time": 0.1},
        "Plenty of prey": {"prey": 100, "time": 1},
    },
    {
        "share_eaten": "the percentage of the prey that is eaten",
        "ignore_excess": "the percentage by which ignoring depletion overstates the number eaten",
    },
)
