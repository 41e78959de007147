"""The mystery: a new crab's phi, from two dozen arenas."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

import frexplore as fx
from frexplore.lessons import panels
from frexplore.lessons.cautions import cautions
from frexplore.lessons.interference import common
from frexplore.lessons.mysteries import Move, code_for, gathered, ruling
from frexplore.lessons.wording import short
from frexplore.plots import label_corner, label_lines, style
from frexplore.widgets import Case, Mystery, Panel, Slider, Verdict, View

ARENAS, TOLERANCE, WIDEST, MOST_PREY, MOST_CRABS = 24, 0.2, 0.3, 100_000, 8
DAYS = {1: 7, 2: 30}  # By edition.
MUSSELS = Slider("prey", "Mussels per square metre", 100, 1, MOST_PREY)
ESTIMATE = Slider("phi", "What is this crab's φ?", 0, -2, 2, 0.01)
TOO_FEW = "arenas of four kinds, with two or more numbers of mussels and two or more of crabs"


def truth_of(seed: int, edition: int = 2) -> fx.Curve:
    rng = np.random.default_rng(seed)
    if edition == 1:
        a, h, c, phi = rng.uniform([3, 0.03, 0.4, -0.6], [6, 0.045, 1, 1])
    else:
        # "Scarce" means something different for each crab, so it must be found by experiment.
        half_saturation = np.exp(rng.uniform(np.log(2), np.log(5000)))
        c, phi = rng.uniform([0.5, -0.4], [1, 0.7])
        # A low phi takes larger counts to measure. Such crabs eat faster, so no case is harder.
        h = 1 / (27 * ((1 - phi) ** 2.4 + 0.03))
        a = 1 / (h * half_saturation)
    return fx.response("G").curve(a=a, h=h, c=c, phi=round(float(phi), 2))


def evidence(case: Case) -> pd.DataFrame:
    def run(move: Move, rng: np.random.Generator) -> pd.DataFrame:
        days = DAYS[case.edition]
        design = fx.Design(
            [move["prey"]], [move["predators"]], days, move["arenas"], replacement=True
        )
        return fx.simulate(truth_of(case.seed, case.edition), design, rng).to_frame()

    return gathered(case, run)


def _rates(table: pd.DataFrame) -> pd.Series:
    return table.eaten / (table.predators * table.time)


def _fit(table: pd.DataFrame) -> fx.Fit | None:
    """Fit phi, once there are as many kinds of arena as its model has parameters."""
    kinds = table[["prey", "predators"]].drop_duplicates()
    if len(kinds) < 4 or kinds.nunique().min() < 2 or not table.eaten.any():
        return None
    trials = fx.Trials(table.prey, table.eaten, table.predators, table.time, replacement=True)
    return fx.fit(trials, "G")


def _interval(fit: fx.Fit) -> tuple[float, float, float]:
    """Return the limits of phi as they are printed, and their distance if phi is identified."""
    lower, upper = fx.confint(fit, common.LEVEL, parameters=["phi"]).iloc[0].round(2)
    is_known = "phi" not in fit.unidentified and upper - lower < 9000
    return lower, upper, round(upper - lower, 2) if is_known else np.inf


def show(case: Case, prey: float, **_: Any) -> View:
    if not case.moves:
        table = pd.DataFrame({"arenas left": [ARENAS]})
        sentence = f"Choose the mussels and crabs for your first arena. A fit needs {TOO_FEW}."
        return View([_arenas_panel(case, table[:0], None, prey)], sentence, table, code_for(table))
    table = evidence(case)
    fit = _fit(table)
    plots, latest = [_arenas_panel(case, table, fit, prey)], table.tail(case.moves[-1]["arenas"])
    sentence = f"In your latest run, each crab ate {short(_rates(latest).mean(), 2)} mussels a day."
    if fit is None:
        return View(plots, f"{sentence} A fit needs {TOO_FEW}.", table, code_for(table))
    lower, upper, width = _interval(fit)
    profile = fx.profile(fit, "phi", common.profile_grid(lower, upper))
    truth = None if case.answer is None else truth_of(case.seed, case.edition).params["phi"]
    finding = common.interval_words(fit.params["phi"], lower, upper, identified=width < np.inf)
    sentence += f" From all {len(table)} arenas, {finding}."
    if width < np.inf:
        sentence += f" The interval is {short(width)} wide."
    else:
        sentence += " Have you tried lone crabs and crowds, with both scarce and plentiful mussels?"
    code = code_for(
        table,
        "trials = fx.Trials(table.prey, table.eaten, table.predators, table.time, replacement=True)",
        'fit = fx.fit(trials, "G")',
    )
    plots.append(common.profile_panel(profile, truth))
    return View(plots, sentence, table, code, warnings=common.explained(cautions({"G": fit})))


def _arenas_panel(case: Case, table: pd.DataFrame, fit: fx.Fit | None, prey: float) -> Panel:
    truth = None if case.answer is None else truth_of(case.seed, case.edition)
    crowds = dict(list(table.groupby("predators"))) if len(table) else {}
    highest = max(_rates(table).max(), 1) if len(table) else 40
    top = 1.3 * (max(highest, 1 / truth.params["h"]) if truth else highest)

    def draw(ax: Axes) -> None:
        density, key = np.geomspace(1, MOST_PREY, 80), {}
        for crabs, rows in crowds.items():
            colour = to_hex(colormaps["plasma"](0.7 * (crabs - 1) / (MOST_CRABS - 1)))
            label = "alone" if crabs == 1 else f"{crabs:g} crabs"
            key[label] = colour
            ax.plot(rows.prey, _rates(rows), "o", color=colour, alpha=0.6, mew=0, clip_on=False)
            if fit:
                rate = fit.curve(density, crabs)
                ax.plot(density, np.where(rate < 0, np.nan, rate), color=colour, label=label)
            if truth:
                ax.plot(density, truth(density, crabs), "--", color=colour, lw=1.3)
        if truth:
            ax.plot(density, truth(density), "--", color=colormaps["plasma"](0), lw=1.3)
        else:
            ax.plot([prey, prey], [0, 0.9 * top], ":", color=style.GREY, lw=1)
        words = "Dashed lines are the truth." if truth else "The dotted line is your next run."
        ax.text(0.02, 0.95, words, color=style.GREY, size=10, transform=ax.transAxes)
        if fit:
            label_lines(ax)
        else:
            label_corner(ax, key)

    ticks = [10**power for power in range(6)]
    axes = panels.log_x("Mussels per square metre (log scale)", 0.8, 1.2 * MOST_PREY, ticks) | {
        "title": "Your simulated arenas",
        "ylabel": "Mussels eaten per crab per day",
        "ylim": (0, top),
        "xticklabels": ["1", "10", "100", "1,000", "", "100,000"],
    }
    return Panel(axes, draw, margin=0.16, ghosts=False)


def missing(case: Case) -> str:
    table = evidence(case)
    if (fit := _fit(table)) is None:
        return f"To measure φ you needed {TOO_FEW}."
    lower, upper, width = _interval(fit)
    if width <= WIDEST:
        is_inside = lower <= case.answer <= upper
        return "" if is_inside else "Your answer lies outside your own 95% interval."
    # How near a lone crab would be to its ceiling in each arena, by the student's own fit.
    fullness = fit.curve(table.prey.to_numpy()) * fit.params["h"]
    scarce, plentiful = (fullness > 0.1) & (fullness < 0.6), fullness > 0.85
    alone, crowded = table.predators == 1, table.predators >= MOST_CRABS - 2
    where = "where a lone crab eats about a quarter of its ceiling"
    # The shares of the arenas that each kind deserves.
    shortfalls = {
        "a lone crab and very plentiful mussels": (alone & plentiful).sum() / 4,
        "a large crowd and very plentiful mussels": (crowded & plentiful).sum() / 4,
        f"a lone crab and scarce mussels, {where}": (alone & scarce).sum() / 7,
        f"a large crowd and scarce mussels, {where}": (crowded & scarce).sum() / 7,
    }
    found = f"Your 95% interval is {short(width)} wide, and it had to be {WIDEST} or less."
    if width == np.inf:
        found = "Your arenas could not measure φ."
    return (
        f"{found} You most needed more arenas with {min(shortfalls, key=shortfalls.__getitem__)}."
    )


def judge(case: Case) -> Verdict:
    curve = truth_of(case.seed, case.edition)
    miss = round(abs(case.answer - curve.params["phi"]), 2)
    scarce, plentiful = common.meals_lost(curve, MOST_CRABS)
    truth = (
        f"The true φ is {short(curve.params['phi'])}, so your answer is {miss:g} away. In a crowd "
        f"of {MOST_CRABS}, this crab loses {scarce:.0%} of its meals when mussels are very scarce, "
        f"and {plentiful:.0%} when they are very plentiful."
    )
    return ruling(case, miss <= TOLERANCE, truth, missing)


def play(seed: int, moves: Sequence[Move]) -> Case:
    """Buy these moves, and answer with the fit's estimate."""
    fit = _fit(evidence(Case(seed, moves)))
    return Case(seed, moves, ESTIMATE.nearest(fit.params["phi"] if fit else ESTIMATE.default))


def _move(prey: float, predators: int, arenas: int) -> Move:
    return {"prey": MUSSELS.nearest(prey), "predators": predators, "arenas": arenas}


def _pairs(arenas: dict[float, int]) -> list[Move]:
    """Return so many arenas at each density, with a lone crab and again with the largest crowd."""
    return [_move(prey, crabs, n) for prey, n in arenas.items() for crabs in (1, MOST_CRABS)]


def informed(seed: int) -> Case:
    """Find the ceiling, feel for the density that gives a quarter of it, and spend the rest there."""
    moves, prey = _pairs({MOST_PREY: 4}), 100.0
    for _ in range(2):
        moves.append(_move(prey, 1, 1))
        rates = _rates(evidence(Case(seed, moves)))
        share = np.clip(rates.iloc[-1] / rates[:4].mean(), 0.01, 0.9)
        prey *= (1 - share) / share / 3
    return play(seed, [*moves, *_pairs({prey: 7})])


EVEN_GRID = [_move(prey, crabs, 2) for prey in (25e3, 50e3, 75e3, 100e3) for crabs in (1, 4, 8)]
RECIPES = {
    "the sliders' ends": _pairs({1: 8, MOST_PREY: 4}),
    "one guess at what is scarce": _pairs({100: 8, MOST_PREY: 4}),
    "two guesses at what is scarce": _pairs({10: 4, 300: 4, MOST_PREY: 4}),
}

mystery = Mystery(
    "A new crab",
    [
        MUSSELS,
        Slider("predators", "Crabs in each arena", 4, 1, MOST_CRABS, 1),
        Slider("arenas", "Arenas like this", 1, 1, 12, 1),
    ],
    "Run these arenas",
    ARENAS,
    "arenas",
    ESTIMATE,
    show,
    judge,
    informed=informed,
    naive=partial(play, moves=EVEN_GRID),
    cost="arenas",
    half_informed={words: partial(play, moves=moves) for words, moves in RECIPES.items()},
)
