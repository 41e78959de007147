"""What the explorers that play an arena share: one trial to watch, and more to count and plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import Array
from frexplore.lessons.wording import curve_code, keywords, program
from frexplore.plots import style
from frexplore.widgets import Repeats, Seed

BATCH = 20
CONTROLS = [
    Seed(button="Watch another trial"),
    Repeats(
        "runs", "Trials run without watching", 0, 0, 5 * BATCH, BATCH, button="Run twenty more"
    ),
]
TICKS = "These animals are simulated. Each tick under an arena is a catch."


@dataclass(frozen=True)
class Study:
    """A trial to watch, and ``runs`` more that take the prey ``levels`` in turn.

    Both take the ``options`` of `fx.simulate_arena`. Only the watched one starts hungry unless
    ``all_hungry``.
    """

    curve: fx.Curve
    prey: int
    seed: int
    levels: Sequence[int]
    runs: int
    options: dict[str, Any]
    all_hungry: bool = False

    @cached_property
    def watched(self) -> fx.ArenaTrial:
        return fx.simulate_arena(self.curve, self.prey, seed=self.seed, **self.options)

    @property
    def offered(self) -> Array:
        return np.resize(self.levels, self.runs)

    @cached_property
    def eaten(self) -> Array:
        trials = (
            fx.simulate_arena(self.curve, prey, seed=run, hungry=self.all_hungry, **self.options)
            for run, prey in enumerate(self.offered)
        )
        return np.array([trial.eaten for trial in trials])

    def expected(self, prey: Any) -> Array:
        """Return the formula's count for a trial."""
        design = {key: value for key, value in self.options.items() if key != "quarrel"}
        return fx.expected_eaten(self.curve, prey, **design)

    def draw(self, ax: Axes, per: float, colour: str, marker: str = "o") -> None:
        """Draw each count, the latest batch boldest, and a bar at each prey level's mean."""
        # Equal counts would hide each other.
        across = self.offered + 0.012 * ax.get_xlim()[1] * np.sin(2.4 * np.arange(self.runs))
        for rows, alpha in (slice(None, -BATCH), 0.3), (slice(-BATCH, None), 0.85):
            ax.plot(
                across[rows], self.eaten[rows] / per, marker, color=colour, ms=5, mew=0, alpha=alpha
            )
        if self.runs > BATCH:
            means = pd.Series(self.eaten / per).groupby(self.offered).mean()
            ax.plot(means.index, means, "_", color=style.INK, ms=13, mew=2, zorder=4)
        ring: dict[str, Any] = {
            "color": colour,
            "mfc": "white",
            "ms": 9,
            "mew": 2,
            "clip_on": False,
            "zorder": 5,
        }
        ax.plot(self.prey, min(self.watched.eaten / per, ax.get_ylim()[1]), marker, **ring)


def draw_key(ax: Axes, runs: int) -> None:
    lines = ["The hollow mark is the simulated trial that you watch."]
    if runs > BATCH:
        lines.append("Solid marks are other trials, and dashes their means.")
    else:
        lines.append("Solid marks are other trials." if runs else "“Run twenty more” adds trials.")
    ax.text(
        0.03, 0.99, "\n".join(lines), size=9, color=style.GREY, va="top", transform=ax.transAxes
    )


def verdict(*studies: Study) -> str:
    """Say how the unwatched trials' total compares with what the formula expects of them."""
    if not (runs := studies[0].runs):
        return ""
    expected = sum(study.expected(study.offered).sum() for study in studies)
    gap = sum(study.eaten.sum() for study in studies) / expected - 1
    side = "above" if gap > 0 else "below"
    words = f"{abs(gap):.0%} {side}" if abs(gap) >= 0.01 else "within 1% of"
    each = " of each kind" if len(studies) > 1 else ""
    return f" In {runs} unwatched trials{each}, the total catch is {words} the expected one."


def table(*studies: Study) -> pd.DataFrame:
    parts = [
        pd.DataFrame(
            {
                "prey": [study.prey, *study.offered],
                "eaten": [study.watched.eaten, *study.eaten],
                "replacement": study.options["replacement"],
            }
        )
        for study in studies
    ]
    return pd.concat(parts, ignore_index=True)


def code(*studies: Study) -> str:
    lines = [f"curve = {curve_code(studies[0].curve)}", "trials = []"]
    for study in studies:
        call = f"fx.simulate_arena(curve, {{}}, {keywords(study.options)}, seed={{}}"
        lines += [
            f"trials.append({call.format(study.prey, study.seed)}))  # See its .events",
            f"for run, prey in enumerate(np.resize({list(study.levels)}, {study.runs})):",
            f"    trials.append({call.format('prey', 'run')}, hungry={study.all_hungry}))",
        ]
    rows = "[(t.prey, t.eaten, t.replacement) for t in trials]"
    lines.append(f'table = pd.DataFrame({rows}, columns=["prey", "eaten", "replacement"])')
    return program("\n".join(lines))
