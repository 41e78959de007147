"""The push that is just too hard (the paper's Fig. 5)."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes

from frexplore.lessons.bistable_dynamics import common
from frexplore.lessons.panels import log_x
from frexplore.lessons.wording import program, short
from frexplore.plots import style
from frexplore.widgets import Explorer, Panel, Slider, View

N, K, DAYS = 10, 100, 1200
SHORTFALLS = np.geomspace(1e-5, 6.5, 12)


@cache
def _return_times() -> list[float]:
    system = common.system(N, K)
    return [
        system.time_to_return((system.critical_perturbation() or 0) - gap) for gap in SHORTFALLS
    ]


def _read_wait(shortfall: float, _: float) -> str:
    days = np.interp(np.log(shortfall), np.log(SHORTFALLS), _return_times())
    return f"{short(shortfall, 2)} predators short of the edge\nAbout {days:.0f} days to return"


def knife_edge(drop: float) -> View:
    system = common.system(N, K)
    prey, predators = system.equilibrium() or (0, 0)
    path = system.trajectory((prey, predators - drop), DAYS, 1e-9)
    threshold, wait = system.critical_perturbation() or 0, system.time_to_return(drop)

    def plane(ax: Axes) -> None:
        common.draw_path(ax, path)
        common.draw_states(ax, system)

    def waits(ax: Axes) -> None:
        ax.plot(SHORTFALLS, _return_times(), color=style.BLUE, lw=2)
        if wait < np.inf:
            ax.plot(threshold - drop, wait, "o", color=style.INK, markersize=8, clip_on=False)
        else:
            ax.text(
                0.5,
                0.93,
                "After your cull, the pond never returns.",
                ha="center",
                size=10,
                color=style.ORANGE,
                transform=ax.transAxes,
            )

    axes = log_x(
        "Gap between the cull and the edge (predators)", 10, 1e-5, [1, 0.1, 0.01, 1e-3, 1e-4]
    ) | {
        "title": "How long the pond takes to return",
        "ylabel": "Days to return",
        "ylim": (0, 1400),
    }
    outcome = (
        f"The swings fade, and the pond is back at its equilibrium after {wait:.0f} days"
        if wait < np.inf
        else "The swings grow and last, so the pond never returns"
    )
    return View(
        [
            common.series_panel(path, 70),
            common.plane_panel("The same pond in the phase plane", (70, 60), plane, ghosts=False),
            Panel(axes, waits, margin=0.05, read=_read_wait, ghosts=False),
        ],
        f"You remove {drop:g} of the {short(predators)} predators in each litre, a cull of "
        f"{drop / predators:.0%}. {outcome}. The edge is at {threshold:.5f} predators.",
        path,
        program(f"""{common.system_code(N, K)}
            prey, predators = system.equilibrium()
            table = system.trajectory((prey, predators - {drop!r}), {DAYS}, tolerance=1e-9)
            edge, wait = system.critical_perturbation(), system.time_to_return({drop!r})
        """),
        ["The pond counts as back once its prey stay within 1% of the equilibrium."],
        film=common.film(path, 24),
    )


explorer = Explorer(
    "knife_edge",
    "The knife edge",
    knife_edge,
    [Slider("drop", "Predators removed", 7.0645, 1, 10, 0.0005, unit="per litre")],
    {
        "A smaller cull": {"drop": 6},
        "Just short of the edge": {},
        "Just over the edge": {"drop": 7.065},
    },
)
