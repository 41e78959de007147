"""Environmental noise, and bursts of cycling (the paper's Fig. 6)."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from frexplore.lessons.bistable_dynamics import common
from frexplore.lessons.wording import program
from frexplore.plots import style
from frexplore.widgets import Explorer, Seed, Slider, View

DAYS, N, TOP = 4000, 10, 200
# The weather is a strip above the populations: its middle, and the height of a 1% daily gain.
STRIP, GAIN, SPELL = 175, 4.5, 10


def noise(sigma: float, K: int, seed: int) -> View:
    system = common.system(N, K)
    run = system.with_noise(sigma, DAYS, seed, enter_above=50, leave_below=30, window=50)
    bursts, path = run.epochs[run.epochs.cycling], run.path[::4]
    weather = run.weather(SPELL)

    def backdrop(ax: Axes) -> None:
        spans = list(zip(bursts.start, bursts.end - bursts.start, strict=True))
        ax.broken_barh(spans, (0, TOP), color=style.ORANGE, alpha=0.2, lw=0)
        heights = STRIP + GAIN * 100 * weather.gain
        ax.plot(weather.time, heights, color=style.BLUE, lw=0.6, label="weather")

    def read(day: float, _: float) -> str:
        now = path.iloc[np.abs(path.time - day).argmin()]
        gain = weather.gain.iloc[np.abs(weather.time - day).argmin()]
        return (
            f"Day {now.time:.0f}\nweather: prey {'gain' if gain >= 0 else 'lose'} {abs(gain):.1%} "
            f"a day\nprey: {now.prey:.1f}\npredators: {now.predators:.1f}"
        )

    def plane(ax: Axes) -> None:
        ax.plot(path.prey, path.predators, color=style.GREY, lw=0.3)
        common.draw_states(ax, system)

    title = "A simulated pond, with its bursts shaded"
    record = common.series_panel(path, TOP, title, backdrop, ghosts=False)
    has = "could either settle or cycle" if system.cycles() else "would always settle"
    count = {0: "no bursts", 1: "1 burst"}.get(len(bursts), f"{len(bursts)} bursts")
    return View(
        [
            replace(record, axes=record.axes | {"yticks": [0, 50, 100, 150]}, read=read),
            common.plane_panel("The same pond in the phase plane", (150, 75), plane, ghosts=False),
        ],
        f"In {DAYS:,} days this pond has {count} of cycling, and spends {run.share_cycling:.0%} of "
        f"its time in bursts. Without the weather, it {has}.",
        run.path,
        program(f"""{common.system_code(N, K)}
            run = system.with_noise({sigma!r}, {DAYS}, seed={seed}, enter_above=50, leave_below=30, window=50)
            table, epochs, weather = run.path, run.epochs, run.weather({SPELL})
        """),
        [
            "A burst starts when prey pass 50, and ends once they have stayed under 30 for 50 days. "
            f"The blue line shows the weather, averaged over {SPELL} days. Higher is better for prey."
        ],
        film=common.film(path, 60),
        measures={"bursting": run.share_cycling, "has_cycle": bool(system.cycles())},
    )


explorer = Explorer(
    "noise",
    "A pond with weather",
    noise,
    [
        Slider("sigma", "Strength of the weather, σ", 0.04, 0, 0.1, 0.005),
        Slider("K", "Carrying capacity, K", 100, 60, 130, 1),
        Seed(button="New weather"),
    ],
    {"A bistable pond": {}, "Gentle weather": {"sigma": 0.015}, "A pond with no cycle": {"K": 90}},
    {
        "bursting": "the share of the time spent in bursts, from 0 to 1",
        "has_cycle": "whether the system has a cycle without noise",
    },
)
