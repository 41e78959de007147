"""A fish that goes on searching until its gut is full."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from frexplore.lessons import watching
from frexplore.lessons.multi_prey.common import H, predator
from frexplore.lessons.staging import stage
from frexplore.plots import label_corner, label_lines, look, style
from frexplore.widgets import Explorer, Film, Panel, Slider, View

DAYS, SECONDS, MOST_PREY = 20, 40, 60
LEVELS = [3, 6, 10, 14, 18, 24, 31, 40, 50, 60]
TALLY = {"caught": "caught", "finished": "digested", "held": "in its gut"}


def watch_gut(n: int, prey: int, seed: int, runs: int, h: float = H) -> View:
    curve = predator(n, h)
    study = watching.Study(curve, prey, seed, LEVELS, runs, {"time": DAYS, "replacement": True})
    trial = study.watched

    def draw(ax: Axes) -> None:
        density = np.linspace(0, MOST_PREY + 2, 125)
        if n > 1:
            ax.plot(density, predator(1, h)(density), lw=1, label="room\nfor 1", **look("H2"))
        ax.plot(density, curve(density), lw=1.8, label=f"room\nfor {n}", **look("multi_prey"))
        study.draw(ax, DAYS, look("multi_prey")["color"])
        if runs:
            watching.draw_key(ax, runs)
        else:
            key = {"circle: the fish that you watch": look("multi_prey")["color"]}
            label_corner(ax, key | {"lines: the average of many fish": style.GREY}, "left")
        label_lines(ax)

    axes = {
        "title": "What a simulated fish catches",
        "xlabel": "Water fleas in the tank",
        "ylabel": "Water fleas caught per day",
        "xlim": (0, MOST_PREY + 2),
        "ylim": (0, max(3.5, 1.4 / h)),
    }
    full = trial.history.full.iloc[-1] / DAYS
    return View(
        [Panel(axes, draw, margin=0.15)],
        f"Over the whole film, this fish was too full to search for {full:.0%} of the time, and caught "
        f"{trial.eaten / DAYS:.2f} water fleas a day. Over a long time it would average "
        f"{curve(prey):.2f} a day."
        f"{watching.verdict(study)}",
        watching.table(study),
        watching.code(study),
        [
            f"{watching.TICKS} Each water flea that is caught is replaced. Only the fish "
            "that you watch starts with an empty gut."
        ],
        film=Film(DAYS, "day", SECONDS, [stage(trial, "A tank", "fish", 1.9, SECONDS, TALLY)]),
    )


explorer = Explorer(
    "watch_gut",
    "Watch a gut fill",
    watch_gut,
    [
        Slider("n", "Room in the gut, n", 5, 1, 15, 1, unit="prey"),
        Slider("prey", "Water fleas in the tank", 30, 2, MOST_PREY, 1),
        Slider("h", "Time to digest one prey, h", H, 0.25, 1, 0.05, unit="days"),
        *(replace(control, folded=True) for control in watching.CONTROLS),
    ],
    {
        "Room for only one": {"n": 1},
        "Digest twice as fast": {"h": H / 2},
        "Twice the room": {"n": 10},
        "Twice the water fleas": {"prey": 60},
    },
)
