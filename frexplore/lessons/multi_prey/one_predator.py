"""Following one predator: its queue, its running rate, and what a short trial makes of it."""

import numpy as np
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.experiments import hungry_rate
from frexplore.lessons.multi_prey.common import predator
from frexplore.lessons.panels import log_x
from frexplore.lessons.wording import curve_code, program
from frexplore.plots import label_lines, look, style
from frexplore.widgets import Explorer, Panel, Seed, Slider, View

SHOWN, FOLLOWED, MOST_N = 20, 300, 15


def one_predator(n: int, prey: int, trial: float, seed: int) -> View:
    curve = predator(n)
    events = fx.follow_predator(curve, prey, FOLLOWED, seed)
    days = np.geomspace(0.2, FOLLOWED, 90)
    running = events.caught.to_numpy()[np.searchsorted(events.time, days, "right") - 1] / days
    rate, in_trial = float(curve(prey)), float(hungry_rate(curve, prey, trial))
    excess = round(100 * (in_trial / rate - 1))

    def queue(ax: Axes) -> None:
        early = events[events.time <= SHOWN]
        ax.fill_between([0, trial], 0, MOST_N + 2, color=style.PALE, lw=0)
        ax.stairs(
            early.holding,
            [*early.time, SHOWN],
            lw=1.5,
            color=look("multi_prey")["color"],
            baseline=None,
            zorder=3,
        )
        catches = early.time[early.caught.diff() > 0]
        ax.plot([0, SHOWN], [n, n], ":", color=style.INK, lw=1, label="full")
        ax.plot(catches, [MOST_N + 1.3] * len(catches), "|", color=style.INK, markersize=9)
        ax.plot(SHOWN, MOST_N + 1.3, color=style.INK, label="catches")
        label_lines(ax)

    def settling(ax: Axes) -> None:
        ax.fill_between([0.2, trial], 0, 12, color=style.PALE, lw=0)
        ax.plot(days, running, lw=1.3, label="this\npredator", **look("multi_prey"))
        ax.plot(
            days[::3],
            hungry_rate(curve, prey, days[::3]),
            lw=2.5,
            color=style.INK,
            label="average\nof many",
        )
        ax.plot([0.2, FOLLOWED], [rate] * 2, "--", color=style.GREY, label="long-term\nrate")
        ax.plot(trial, in_trial, "o", color=style.INK)
        label_lines(ax)

    first = {
        "title": f"A simulated predator's first {SHOWN} days",
        "xlabel": "Day (your trial is shaded)",
        "ylabel": "Prey in the gut",
        "xlim": (0, SHOWN),
        "ylim": (0, MOST_N + 2),
        "xticks": [0, 5, 10, 15, 20],
        "yticks": [0, 5, 10, 15],
    }
    second = log_x("Days since it started with an empty gut", 0.2, FOLLOWED, [1, 10, 100]) | {
        "title": "The rate that you would measure by each day",
        "ylabel": "Prey caught per day",
        "ylim": (0, 12),
    }
    return View(
        [Panel(first, queue, ghosts=False), Panel(second, settling, margin=0.22)],
        f"On average, a {trial:g}-day trial with a starved predator measures {in_trial:.2f} prey a "
        f"day. The long-term rate is {rate:.2f}, so the trial is "
        f"{f'{excess}% too high' if excess else 'right to within 1%'}. This predator averages "
        f"{running[-1]:.2f} over {FOLLOWED} days.",
        events,
        program(f"""
            curve = {curve_code(curve)}
            table = fx.follow_predator(curve, prey={prey}, time={FOLLOWED}, seed={seed})
            in_trial = fx.experiments.hungry_rate(curve, prey={prey}, time={trial!r})
        """),
        measures={"excess": excess},
    )


explorer = Explorer(
    "one_predator",
    "A trial with a starved predator",
    one_predator,
    [
        Slider("n", "Room in the gut, n", 10, 1, MOST_N, 1, unit="prey"),
        Slider("prey", "Prey density N", 50, 2, 60, 1),
        Slider("trial", "Length of your trial", 2, 0.25, SHOWN, 0.25, unit="days"),
        Seed(button="Another predator"),
    ],
    {
        "Plenty of prey": {},
        "Few prey": {"prey": 10},
        "Room for only one": {"n": 1},
        "A long trial": {"trial": 20},
    },
    {"excess": "the percentage by which the trial overstates the long-run rate, on average"},
)
