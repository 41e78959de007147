"""Two arenas side by side: one empties, and the other is restocked."""

import numpy as np
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons import watching
from frexplore.lessons.staging import stage
from frexplore.plots import label_lines, look
from frexplore.widgets import Explorer, Film, Panel, Slider, View

DAYS, SECONDS, MOST_PREY = 5, 30, 60
LEVELS = [3, 6, 10, 15, 20, 26, 33, 41, 50, 60]
TALLY = {"caught": "caught", "prey": "in the tank"}


def watch_depletion(prey: int, a: float, h: float, seed: int, runs: int) -> View:
    curve = fx.response("H2").curve(a=a, h=h)
    emptied, restocked = (
        watching.Study(curve, prey, seed, LEVELS, runs, {"time": DAYS, "replacement": way}, True)
        for way in (False, True)
    )

    def draw(ax: Axes) -> None:
        offered = np.arange(MOST_PREY + 3)
        for study, label, method, marker in (
            (emptied, "not\nrestocked", "exact", "o"),
            (restocked, "restocked", "ignore", "^"),
        ):
            ax.plot(offered, study.expected(offered), lw=1.8, label=label, **look(method))
            study.draw(ax, 1, look(method)["color"], marker)
        watching.draw_key(ax, runs)
        label_lines(ax)

    axes = {
        "title": "Lines show the expected catch",
        "xlabel": "Tadpoles at the start",
        "ylabel": f"Tadpoles caught in {DAYS} days",
        "xlim": (0, MOST_PREY + 2),
        "ylim": (0, 70),
    }
    caught = emptied.watched.eaten
    stages = [
        stage(emptied.watched, "Not restocked", "larva", 1, SECONDS, TALLY),
        stage(restocked.watched, "Restocked", "larva", 1, SECONDS, TALLY),
    ]
    return View(
        [Panel(axes, draw)],
        f"The restocked larva catches {restocked.watched.eaten} tadpoles. The other larva catches "
        f"{caught} of its {prey}, and its expected feeding rate falls from {curve(prey):.1f} to "
        f"{curve(prey - caught):.1f} a day.{watching.verdict(emptied, restocked)}",
        watching.table(emptied, restocked),
        watching.code(emptied, restocked),
        [
            f"{watching.TICKS} A meal that is not finished at the end still counts as a catch, so "
            "the means lie a little above the lines."
        ],
        film=Film(DAYS, "day", SECONDS, stages),
    )


explorer = Explorer(
    "watch_depletion",
    "Watch two tanks",
    watch_depletion,
    [
        Slider("prey", "Tadpoles at the start", 20, 2, MOST_PREY, 1),
        Slider("a", "Attack rate a", 0.6, 0.1, 1.5, 0.05, unit="per day", folded=True),
        Slider("h", "Handling time h", 0.1, 0.1, 0.5, 0.01, unit="days", folded=True),
        *watching.CONTROLS,
    ],
    {"Few tadpoles": {"prey": 8}, "Many tadpoles": {"prey": 60}},
)
