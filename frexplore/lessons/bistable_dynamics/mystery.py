"""The mystery: is a pond bistable, and where is its edge, given three culls?"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.bistable_dynamics import common
from frexplore.lessons.mysteries import Move, code_for, gathered, ruling
from frexplore.plots import label_lines, style
from frexplore.widgets import Case, Choice, Mystery, Panel, Slider, Verdict, View

CULLS, DAYS, EVERY, SEASON, ERROR = 3, 400, 4, 100, 0.02
PLANNED = 20  # The cull, in per cent, that divides sturdy ponds from fragile ones.
# Any edge lies between these culls, and a win needs two culls this close on either side of it.
LEAST, MOST, GAP = 5, 35, 5
KINDS = {
    "settles": "It settles again after any cull",
    "sturdy": f"It is bistable, and settles again after a cull of {PLANNED}%",
    "fragile": f"It is bistable, and cycles for ever after a cull of {PLANNED}%",
    "cycles": "It cycles for ever after any cull, however small",
}
_UNSTABLE = [(3, 95), (3, 110), (4, 105), (4, 120), (5, 135), (5, 150)]
# Ponds as (n, K), by edition, in groups that are equally likely. Those that settle lie just short
# of the bistable region, where large swings are slow to die. In the second edition, the groups
# between them and the unstable ponds have edges of 30 to 35%, 25 to 30%, and so on down to 10%.
PONDS = {
    1: [
        [(7, 96), (8, 97), (9, 98), (10, 98), (11, 99), (12, 99)],
        list(product((10, 11, 12), (106, 114))),
        [(6, 118), (6, 122), (7, 135), (7, 150), (8, 155), (8, 170)],
        _UNSTABLE,
    ],
    2: [
        [(7, 92), (8, 95), (9, 96), (10, 96), (12, 98)],
        [(10, 101), (12, 102), (12, 104)],
        [(7, 99), (8, 104), (10, 107), (12, 112)],
        [(6, 101), (7, 110), (10, 140)],
        [(5, 97), (6, 112), (8, 150), (10, 200)],
        [(6, 120), (7, 145), (7, 150)],
        _UNSTABLE,
    ],
}
LOOKS = [(style.GREEN, "D"), (style.INK, "s"), (style.GOLD, "^")]


@cache
def _pond(n: int, K: int) -> fx.RosenzweigMacArthur:
    """Keep each pond, and with it its edge, which is slow to find."""
    return common.system(n, K)


def truth_of(case: Case) -> fx.RosenzweigMacArthur:
    rng, groups = np.random.default_rng(case.seed), PONDS[case.edition]
    return _pond(*rng.choice(groups[rng.integers(len(groups))]).tolist())


def edge_of(pond: fx.RosenzweigMacArthur) -> float | None:
    """Return the smallest cull, in per cent, that tips a bistable pond."""
    drop = pond.critical_perturbation()
    return drop and 100 * drop / _after_cull(pond, 0)[1]


def kind_of(pond: fx.RosenzweigMacArthur) -> str:
    if edge := edge_of(pond):
        return "sturdy" if edge > PLANNED else "fragile"
    return "cycles" if pond.cycles() else "settles"


def _after_cull(pond: fx.RosenzweigMacArthur, cull: float) -> tuple[float, float]:
    prey, predators = pond.equilibrium() or (0, 0)
    return prey, predators * (1 - cull / 100)


def evidence(case: Case) -> pd.DataFrame:
    """Return counts of prey in per cent of the equilibrium, whose own value would betray n."""
    pond, days = truth_of(case), np.arange(EVERY, DAYS + 1, EVERY)

    def run(move: Move, rng: np.random.Generator) -> pd.DataFrame:
        start, errors = _after_cull(pond, move["cull"]), rng.lognormal(0, ERROR, len(days))
        prey = (100 * errors * pond.trajectory(start, days, 1e-7).prey / start[0]).round(1)
        return pd.DataFrame({"cull": move["cull"], "day": days, "prey": prey})

    table = gathered(case, run)
    table.insert(0, "tank", table.index // len(days) + 1)
    return table


def swings(run: pd.DataFrame) -> np.ndarray:
    """Return how far prey peak above the equilibrium in each season, in per cent."""
    return run.prey.groupby((run.day - 1) // SEASON).max().to_numpy() - 100


def fate_of(run: pd.DataFrame) -> str:
    """Say whether swings fade or last, from the counts alone."""
    first, second, *_middle, last = swings(run)
    # After a huge cull, swings shrink from the first season even if they end on a cycle.
    if last < max(0.7 * second, min(0.7 * first, 50), 400 * ERROR):
        return "fade"
    return "last" if last > max(0.9 * second, 100) else "unclear"


def _runs(case: Case) -> list[pd.DataFrame]:
    return [run for _, run in evidence(case).groupby("tank")] if case.moves else []


def _culls_that(fate: str, runs: Sequence[pd.DataFrame]) -> list[int]:
    return [int(run.cull.iloc[0]) for run in runs if fate_of(run) == fate]


def _counts_panel(run: pd.DataFrame | None) -> Panel:
    def draw(ax: Axes) -> None:
        ax.plot([0, DAYS], [100, 100], ":", color=style.GREY, lw=1.2, label="equilibrium")
        if run is not None:
            colour = LOOKS[run.tank.iloc[0] - 1][0]
            ax.plot(run.day, run.prey, ".-", color=colour, lw=1, markersize=4, label="prey")
        label_lines(ax)

    title = "before any cull" if run is None else f"after your cull of {run.cull.iloc[0]}%"
    axes = {
        "title": f"Simulated prey {title}",
        "xlabel": "Days since the cull",
        "ylabel": "Prey (% of the equilibrium)",
        "xlim": (0, DAYS),
        "ylim": (0, 200 if run is None else max(200, 1.08 * run.prey.max())),
    }
    return Panel(axes, draw, margin=0.21, ghosts=False)


def _swings_panel(runs: list[pd.DataFrame]) -> Panel:
    def draw(ax: Axes) -> None:
        ax.fill_between([0, DAYS], 1, 300 * ERROR, color=style.PALE, lw=0)
        ax.text(8, 1.15, "too small to tell from errors of counting", size=9, color=style.GREY)
        for run, (colour, marker) in zip(runs, LOOKS, strict=False):
            middles, fate = np.arange(SEASON / 2, DAYS, SEASON), fate_of(run)
            words = fate if fate == "unclear" else f"swings {fate}"
            label = f"{run.cull.iloc[0]}% cull:\n{words}"
            ax.plot(middles, swings(run).clip(1), marker=marker, color=colour, label=label)
        label_lines(ax)

    axes = {
        "title": f"The size of the swings, every {SEASON} days",
        "xlabel": "Days since the cull",
        "ylabel": "Peak of prey (% above equilibrium)",
        "xlim": (0, DAYS),
        "yscale": "log",
        "ylim": (1, 1500),
        "yticks": [1, 10, 100, 1000],
        "yticklabels": ["1", "10", "100", "1,000"],
    }
    return Panel(axes, draw, margin=0.23, ghosts=False)


def _truth_panel(case: Case) -> Panel:
    pond = truth_of(case)

    def draw(ax: Axes) -> None:
        common.draw_states(ax, pond)
        for move, (colour, marker) in zip(case.moves, LOOKS, strict=False):
            start = _after_cull(pond, move["cull"])
            ax.plot(*start, marker, color=colour, mec="white", mew=0.6, zorder=5, clip_on=False)

    most = (1.1 * pond.K, 0.65 * pond.K)
    return common.plane_panel("The true pond, and your culls", most, draw, ghosts=False)


def show(case: Case, **_: Any) -> View:
    table = evidence(case) if case.moves else pd.DataFrame({"culls left": [CULLS]})
    if runs := _runs(case):
        (first, *_middle, last), fate = swings(runs[-1]), fate_of(runs[-1])
        outcome = (
            "It is unclear whether the swings will last"
            if fate == "unclear"
            else f"The swings {fate}"
        )
        sentence = (
            f"After your cull of {case.moves[-1]['cull']}%, the prey peak {first:.0f}% above the "
            f"equilibrium in the first {SEASON} days, and {max(last, 0):.0f}% above it in the final {SEASON}. "
            f"{outcome}."
        )
    else:
        sentence = "All three tanks are at the equilibrium. Choose a cull for the first tank."
    left = _counts_panel(runs[-1] if runs else None) if case.answer is None else _truth_panel(case)
    notes = [f"The prey are counted every {EVERY} days, with an error of about {ERROR:.0%}."]
    return View([left, _swings_panel(runs)], sentence, table, code_for(table), notes)


def missing(case: Case) -> str:
    runs, lacks = _runs(case), []
    faded, lasted = (
        max(_culls_that("fade", runs), default=0),
        min(_culls_that("last", runs), default=100),
    )
    if all(move["cull"] != PLANNED for move in case.moves):
        lacks.append(f"You did not try the planned cull of {PLANNED}%.")
    if case.answer == "settles":
        if faded < MOST:
            lacks.append(
                f"To rule out an edge, you need swings that fade after a cull of {MOST}% or more."
            )
    elif case.answer == "cycles":
        if lasted > LEAST:
            lacks.append(
                f"To rule out an edge, you need swings that last after a cull of {LEAST}% or less."
            )
    elif not faded or lasted == 100:
        lacks.append(
            "To show two futures, you need one cull whose swings fade and one whose swings last."
        )
    elif lasted - faded > GAP:
        lacks.append(
            f"Your culls put the edge between {faded}% and {lasted}%. They need to be at most "
            f"{GAP} apart, as 25% and 30% are."
        )
    elif faded < PLANNED < lasted:
        lacks.append(f"Your culls leave it unclear which side of the edge {PLANNED}% is on.")
    return " ".join(lacks)


def judge(case: Case) -> Verdict:
    pond = truth_of(case)
    kind = kind_of(pond)
    if edge := edge_of(pond):
        truth = f"is bistable. Any cull above about {edge:.0f}% makes it cycle for ever"
    elif kind == "cycles":
        truth = "always cycles, because its equilibrium is unstable"
    else:
        truth = "always settles, although its large swings are slow to fade"
    values = f"Its predators hold {pond.curve.params['n']:g} prey, and K is {pond.K:g}."
    return ruling(case, case.answer == kind, f"This pond {truth}. {values}", missing)


def play(seed: int, culls: Sequence[int]) -> Case:
    """Make these culls, and give the answer that their swings suggest."""
    case = Case(seed, [{"cull": cull} for cull in culls])
    runs = _runs(case)
    if not (lasted := _culls_that("last", runs)):
        return replace(case, answer="settles" if max(culls) >= MOST else "sturdy")
    if min(lasted) <= LEAST:
        return replace(case, answer="cycles")
    return replace(case, answer="sturdy" if min(lasted) > PLANNED else "fragile")


def bracket_the_edge(seed: int) -> Case:
    """Cull less after swings that last, and more after the others, halving the step each time."""
    culls = [PLANNED]
    for step in 2 * GAP, GAP:
        latest = _runs(Case(seed, [{"cull": cull} for cull in culls]))[-1]
        culls.append(culls[-1] + (-step if fate_of(latest) == "last" else step))
    return play(seed, culls)


mystery = Mystery(
    "Three culls",
    [Slider("cull", "Predators removed", PLANNED, 1, 95, 1, unit="%")],
    "Cull the next tank",
    CULLS,
    "culls",
    Choice("kind", "What kind of pond is this?", "settles", KINDS),
    show,
    judge,
    informed=bracket_the_edge,
    naive=lambda seed: play(seed, [PLANNED, 50, 90]),
    half_informed={
        "the planned cull and the slider's two ends": lambda seed: play(seed, [1, PLANNED, 95]),
        "three fixed culls around the planned one": lambda seed: play(seed, [15, PLANNED, 25]),
        "the planned cull and two fixed large ones": lambda seed: play(seed, [PLANNED, 30, 35]),
    },
)
