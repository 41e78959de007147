"""Start populations anywhere, and let their two fates map the basin."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.bistable_dynamics import common
from frexplore.lessons.wording import program, short
from frexplore.plots import style
from frexplore.widgets import Choice, Explorer, Pile, View

MOST, DAYS = (160, 80), 500
NUDGE = 1e-3
Start = tuple[float, float]


# Every start in the pile is drawn again for each frame.
@lru_cache(maxsize=1024)
def _cycles_from(n: float, K: int, start: Start) -> bool:
    return common.system(n, K).fate(start) is not None


def forecast(system: fx.RosenzweigMacArthur, start: Start) -> pd.DataFrame | None:
    """Return what the eigenvalues predict: a tiny nudge towards the start, magnified again."""
    if not (balance := system.equilibrium()):
        return None
    path = system.trajectory(balance + NUDGE * np.subtract(start, balance), DAYS, 1e-8)
    prey = balance[0] + (path.prey - balance[0]) / NUDGE
    # Once it has left the plot, a growing swing would only scribble over it.
    return pd.DataFrame({"time": path.time, "prey": prey})[prey.abs().cummax() < 2 * MOST[0]]


def _sentence(system: fx.RosenzweigMacArthur, start: Start) -> str:
    if (cycle := system.fate(start)) is not None:
        fate = (
            f"end up cycling, with a peak of {cycle.prey[1]:.0f} prey every {cycle.period:.0f} days"
        )
    elif balance := system.equilibrium():
        fate = f"settle at {short(balance[0])} prey and {short(balance[1])} predators"
    else:
        fate = "end with no predators"
    sentence = f"From {start[0]:g} prey and {start[1]:g} predators, the populations {fate}."
    if (eigenvalues := system.eigenvalues()) is None:
        return sentence
    rate = eigenvalues[0].real
    change = f"{'grows' if rate > 0 else 'shrinks'} by {short(100 * abs(rate), 2)}% a day"
    return f"{sentence} A very small push away from the equilibrium {change}."


def phase_plane(
    prey: float,
    predators: float,
    K: int,
    n: float,
    basin: str = "hidden",
    starts: Sequence[Mapping[str, float]] = (),
) -> View:
    system, start = common.system(n, K), (prey, predators)
    path, expected = system.trajectory(start, DAYS, 1e-7), forecast(system, start)
    here = [(row["prey"], row["predators"]) for row in starts if (row["K"], row["n"]) == (K, n)]
    tried = list(dict.fromkeys([*here, start]))
    cycling = [one for one in tried if _cycles_from(n, K, one)]
    settling = [one for one in tried if one not in cycling]

    def plane(ax: Axes) -> None:
        common.draw_path(ax, path)
        tally = {}
        for points, marker, colour, label in (
            (settling, "s", style.BLUE, "■ starts that settle"),
            (cycling, "^", style.ORANGE, "▲ starts that cycle"),
        ):
            tally[f"{label}: {len(points)}"] = colour
            x, y = np.reshape(points, (-1, 2)).T
            ax.plot(x, y, marker, color=colour, markersize=6.5, mec="white", mew=0.5, zorder=6)
        common.draw_states(ax, system, basin == "drawn", tally)

    def verdict(ax: Axes) -> None:
        if expected is not None:
            label = "forecast\nof prey"
            ax.plot(
                expected.time, expected.prey, "--", color=style.BLUE, lw=1.3, zorder=3, label=label
            )

    sentence = _sentence(system, start)
    if len(tried) > 1:
        sentence += f" Starts that cycle in this pond: {len(cycling)} of your {len(tried)}."
    return View(
        [
            # A label beside the start would cover the marks around it.
            common.start_panel("Click or drag to choose a start", MOST, plane, start, label=""),
            common.series_panel(path, MOST[0], under=verdict, ghosts=False),
        ],
        sentence,
        path,
        program(f"""{common.system_code(n, K)}
            table = system.trajectory({start}, {DAYS}, tolerance=1e-7)
            cycles, eigenvalues = system.cycles(), system.eigenvalues()
        """),
        film=common.film(path, 15),
        measures={"settles": start in settling},
    )


_POND = [*common.start_sliders((22, 20), MOST), common.k_slider(130, MOST[0]), common.n_slider(10)]

explorer = Explorer(
    "phase_plane",
    "One pond, many starts",
    phase_plane,
    [
        *_POND,
        Choice(
            "basin",
            "The starts that settle",
            "hidden",
            {"hidden": "let me find them", "drawn": "shade them"},
        ),
        Pile("starts", "Starts", (), _POND, 150),
    ],
    {
        "Start near the equilibrium": {},
        "Start further out": {"prey": 45},
        "A poorer pond": {"prey": 45, "K": 90},
        "A type II predator": {"n": 1},
    },
    {"settles": "whether this start comes to rest"},
)
