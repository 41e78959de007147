"""What quarrels cost a crab, in meals and in time, as phi slides."""

from functools import lru_cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons import panels
from frexplore.lessons.interference import common
from frexplore.lessons.wording import curve_code, program, short
from frexplore.plots import look, style
from frexplore.responses import largest_phi
from frexplore.widgets import Explorer, Handle, Panel, Slider, View

MOST_PREY = 40
DENSITY = np.geomspace(0.03, 3000, 121)
SHARES = {"handling": "#9ecae6", "interfering": "#f3b98c", "searching": "#d9e7c8"}
WORDS = {"handling": "handling", "interfering": "quarrelling", "searching": "searching"}


@lru_cache(maxsize=1)
def _possible_budgets(prey: int, predators: int, a: float, h: float, c: float) -> pd.DataFrame:
    """Return the time budget at each phi up to the last that is possible."""
    phis = np.linspace(-1, min(2, largest_phi(a, h, prey)), 19)
    curves = [fx.response("G").curve(a=a, h=h, c=c, phi=phi) for phi in phis]
    return pd.concat([fx.time_budget(curve, prey, predators) for curve in curves]).assign(phi=phis)


def time_budget(phi: float, prey: int, predators: int, c: float, a: float, h: float) -> View:
    curve = fx.response("G").curve(a=a, h=h, c=c, phi=phi)
    table = fx.time_budget(curve, np.arange(MOST_PREY + 1), predators)
    scarce, plentiful = np.abs(common.meals_lost(curve, predators))
    sentence = (
        f"Each of {predators} crabs loses {scarce:.0%} of its meals when mussels are very scarce"
    )
    if phi > 1:
        plentiful = np.nan  # The curve becomes impossible before it reaches any ceiling.
        sentence += (
            f". A φ of {phi:g} is impossible with more than {short(1 / (a * h * (phi - 1)))} "
            "mussels, because the time spent quarrelling would be less than zero."
        )
    else:
        sentence += f", and {plentiful:.0%} when they are very plentiful."
    if phi <= largest_phi(a, h, prey):
        sentence += (
            f" With {prey} mussels, it spends {abs(table.interfering[prey]):.0%} of its day "
            "quarrelling."
        )
    code = f"""
        curve = {curve_code(curve)}
        table = fx.time_budget(curve, np.arange({MOST_PREY + 1}), predators={predators})
    """
    return View(
        [
            _cost_panel(curve, prey, predators, scarce, plentiful),
            _day_panel(curve, prey, predators),
        ],
        sentence,
        table,
        program(code),
        measures={"lost_when_scarce": scarce, "lost_at_ceiling": plentiful},
    )


def _cost_panel(
    curve: fx.Curve, prey: int, predators: int, scarce: float, plentiful: float
) -> Panel:
    a, h, phi = (curve.params[name] for name in ("a", "h", "phi"))

    def draw(ax: Axes) -> None:
        density = DENSITY[phi <= largest_phi(a, h, DENSITY)]
        lost = 100 * (1 - curve(density, predators) / curve(density))
        ax.plot(density, lost, lw=2.5, clip_on=False, **look("G"))
        if phi <= largest_phi(a, h, prey):
            ax.plot(prey, 100 * (1 - curve(prey, predators) / curve(prey)), "o", color=style.INK)
        colour = look("G")["color"]
        ax.text(0.036, 100 * scarce + 3, f"very scarce: {scarce:.0%}", color=colour)
        end = "impossible" if phi > 1 else f"very plentiful: {plentiful:.0%}"
        # The label goes on the side of the curve's end that the curve leaves free.
        shift = -8 if 0.12 < plentiful < scarce else 4
        ax.text(2800, 100 * np.nan_to_num(plentiful) + shift, end, color=colour, ha="right")

    axes = panels.log_x(
        "Mussels per square metre (log scale)", DENSITY[0], DENSITY[-1], [0.1, 1, 10, 100, 1000]
    )
    axes |= {
        "title": "The cost of having rivals",
        "ylabel": "Meals lost to rivals (%)",
        "ylim": (0, 110),
    }
    return Panel(axes, draw, margin=0.05)


def _day_panel(curve: fx.Curve, prey: int, predators: int) -> Panel:
    a, h, c, phi = (curve.params[name] for name in ("a", "h", "c", "phi"))
    budgets, limit = _possible_budgets(prey, predators, a, h, c), largest_phi(a, h, prey)

    def draw(ax: Axes) -> None:
        below = np.zeros(len(budgets))
        for share, colour in SHARES.items():
            above = below + 100 * budgets[share].to_numpy()
            ax.fill_between(budgets.phi, below, above, color=colour, lw=0)
            if above[0] - below[0] > 5:
                middle = (below[0] + above[0]) / 2
                ax.text(-0.96, middle, WORDS[share], va="center", size=9, zorder=4)
            below = above
        if limit < 2:
            ax.fill_between([limit, 2], 0, 100, color=style.PALE, lw=0)
            ax.text(1.9, 38, "impossible", rotation=90, ha="center", size=9, color=style.GREY)
        common.mark_classics(ax)
        ax.plot([phi, phi], [0, 100], color=style.INK, lw=2.5, clip_on=False)

    def read(across: float, _: float) -> str:
        if across > limit:
            return f"φ = {short(across, 2)}: impossible"
        there = fx.response("G").curve(a=a, h=h, c=c, phi=across)
        budget = fx.time_budget(there, prey, predators).iloc[0]
        shares = ", ".join(f"{budget[share]:.0%} {word}" for share, word in WORDS.items())
        return f"φ = {short(across, 2)}: {shares}"

    axes = {
        "title": "One crab's day, at the black dot",
        "xlabel": "Safety of a meal φ (drag the black line)",
        "ylabel": "Share of the day (%)",
        "xlim": (-1, 2),
        "ylim": (0, 110),
        "xticks": [-1, 0, 1, 2],
    }
    handle = Handle("φ", phi, 50, lambda across, _: {"phi": across})
    return Panel(axes, draw, margin=0.05, handles=[handle], read=read, ghosts=False)


explorer = Explorer(
    "time_budget",
    "What quarrels cost",
    time_budget,
    [
        common.phi_slider(0.5),
        Slider("c", "Interference strength c", 0.5, 0.05, 2, 0.05, unit="per rival"),
        Slider("prey", "Mussels at the black dot", 20, 1, MOST_PREY, 1),
        Slider("predators", "Crabs", 4, 2, 8, 1, folded=True),
        Slider("a", "Attack rate a", 0.8, 0.1, 2, 0.1, unit="per day", folded=True),
        Slider("h", "Handling time h", 0.25, 0.2, 1, 0.05, unit="days", folded=True),
    ],
    common.PRESETS | {"Meals attract thieves": {"phi": -1}},
    {
        "lost_when_scarce": "the share of meals lost to rivals when prey are scarcest",
        "lost_at_ceiling": "the share of meals lost to rivals at the ceiling, if φ is at most 1",
    },
)
