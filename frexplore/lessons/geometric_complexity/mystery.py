"""The mystery: which of three curves is true, when their reaches part only among scarce prey."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.cautions import cautions
from frexplore.lessons.geometric_complexity import common
from frexplore.lessons.mysteries import Move, code_for, gathered, ruling
from frexplore.lessons.panels import log_x, support_panel
from frexplore.lessons.wording import short
from frexplore.plots import label_lines, look, plot_trials, style
from frexplore.widgets import Case, Choice, Mystery, Panel, Slider, Verdict, View

TRIALS, LEAST_PREY, MOST_PREY, MOST_EATEN = 30, 0.01, 10_000, 50
NEEDED = 99  # The share of the support, in whole percent, that an answer must have.
NAMES = {model: common.title(model) for model in ("A1", "H2", "H3")}


def _predator(seed: int, edition: int) -> tuple[str, float, float]:
    """Return a model, a ceiling, and the density at half of it. Neither number hints at the model."""
    rng = np.random.default_rng(seed)
    model = list(NAMES)[rng.integers(3)]
    if edition == 1:
        return model, rng.uniform(20, 30), rng.uniform(3.5, 6)
    return model, rng.uniform(22, 27), 0.5 * 1000 ** rng.random()


def truth_of(case: Case) -> fx.Curve:
    model, top, half = _predator(case.seed, case.edition)
    params = {
        "A1": {"a": top**2 / (3 * half), "b": 1 / top**2},
        "H2": {"a": top / half, "h": 1 / top},
        "H3": {"a": top / half**2, "h": 1 / top},
    }
    return fx.response(model).curve(**params[model])


def evidence(case: Case) -> pd.DataFrame:
    curve = truth_of(case)

    def run(move: Move, rng: np.random.Generator) -> pd.DataFrame:
        design = fx.Design([move["prey"]], replicates=move["trials"], replacement=True)
        return fx.simulate(curve, design, rng).to_frame()[["prey", "eaten"]]

    return gathered(case, run)


def _fits(table: pd.DataFrame) -> dict[str, fx.Fit]:
    """Return each model's fit, or none if there is one density only or nothing was eaten."""
    if table.prey.nunique() < 2 or not table.eaten.any():
        return {}
    return _kept_fits(tuple(table.prey), tuple(table.eaten))


@lru_cache(maxsize=20)
def _kept_fits(prey: tuple[float, ...], eaten: tuple[float, ...]) -> dict[str, fx.Fit]:
    trials = fx.Trials(prey, eaten, replacement=True)
    return {model: fx.fit(trials, model) for model in NAMES}


@lru_cache(maxsize=20)
def _fia_shares(prey: tuple[float, ...], eaten: tuple[float, ...]) -> pd.Series:
    scores = fx.compare(_kept_fits(prey, eaten), criterion="fia", most_eaten=MOST_EATEN)
    return (100 * scores.weight).round()


def _shares(fits: dict[str, fx.Fit]) -> pd.Series:
    """Return the shares of the support by AIC as the bars print them, with the largest first."""
    return (100 * fx.compare(fits, criterion="aic").weight).round()


def show(case: Case, prey: float, axis: str = "log", **_: Any) -> View:
    table = evidence(case) if case.moves else pd.DataFrame({"trials left": [TRIALS]})
    can_buy = case.answer is None and sum(move["trials"] for move in case.moves) < TRIALS
    fits = _fits(table) if case.moves else {}
    behind, code = dict.fromkeys(NAMES, 0.0), code_for(table)
    sentence = "The curves will appear when you have tried two densities and seen some prey eaten."
    if fits:
        behind = fx.compare(fits, criterion="aic").delta[list(NAMES)].to_dict()
        sentence = _standing(_shares(fits), _fia_shares(tuple(table.prey), tuple(table.eaten)))
        code = code_for(
            table,
            "trials = fx.Trials(table.prey, table.eaten, replacement=True)",
            f'by_aic = fx.compare(trials, {list(NAMES)}, "aic")',
            f'by_fia = fx.compare(trials, {list(NAMES)}, "fia", most_eaten={MOST_EATEN})',
        )
    if can_buy:
        sentence += " The grey stripe marks your next trials."
    widest = 1.03 * max([prey, *(move["prey"] for move in case.moves)])

    def draw(ax: Axes) -> None:
        levels = np.geomspace(LEAST_PREY, 1.4 * MOST_PREY, 200)
        if can_buy:
            ax.plot([prey] * 2, [0, MOST_EATEN], color=style.PALE, lw=5, zorder=0)
        for model, fit in fits.items():
            ax.plot(levels, fit.predict(levels), lw=2, label=NAMES[model], **look(model))
        if case.moves:
            plot_trials(fx.Trials(table.prey, table.eaten, replacement=True), ax, style.INK)
        if case.answer is not None:
            truth = truth_of(case)(levels)
            ax.plot(levels, truth, color=style.ORANGE, lw=6, alpha=0.4, zorder=1, label="The truth")
        label_lines(ax)

    axes = {
        "title": "Your simulated trials",
        "xlabel": "Prey per m²",
        "ylabel": "Prey eaten in a trial",
        "xlim": (0, widest),
        "ylim": (-1, MOST_EATEN),
    }
    if axis == "log":
        ticks = [10.0**power for power in range(-2, 5)]
        axes |= log_x("Prey per m² (each step is 10 times more)", 0.007, 1.4 * MOST_PREY, ticks)
        axes["xticklabels"] = [f"{tick:g}" for tick in ticks]  # With commas they would touch.
    return View(
        [Panel(axes, draw, ghosts=False), support_panel(behind, NAMES, "AIC")],
        sentence,
        table,
        code,
        caveats=cautions(fits, names=NAMES),
    )


def _standing(by_aic: pd.Series, by_fia: pd.Series) -> str:
    leader, favourite = by_aic.index[0], by_fia.index[0]
    first = f"AIC gives {common.name(leader)} {by_aic[leader]:.0f}% of the support."
    if by_aic.iloc[0] == by_aic.iloc[1]:
        first = "AIC cannot choose, because the best curves fit equally well."
    return f"{first} FIA gives {common.name(favourite)} {by_fia[favourite]:.0f}%."


def missing(case: Case) -> str:
    """Say why the evidence does not yet single out the answer."""
    table = evidence(case)
    if not (fits := _fits(table)):
        return "No curve could be fitted. That needs two densities or more, and some prey eaten."
    shares = _shares(fits)
    if shares[case.answer] >= NEEDED:
        return ""
    rival = common.name(shares.drop(case.answer).index[0])
    # Each trial's expected catch, as a share of the highest catch that the student saw.
    heights = fits[case.answer].predict() / table.groupby("prey").eaten.mean().max()
    advice = "More trials were needed where those two curves lie furthest apart."
    if ((heights > 0.01) & (heights < 0.2)).sum() < 5:
        advice = "You ran few trials at densities where the predator eats only a little."
    elif ((heights > 0.3) & (heights < 0.7)).sum() < 5:
        advice = "You ran few trials halfway up the curve."
    return (
        f"By AIC your answer had {shares[case.answer]:.0f}% of the support, and it needed "
        f"{NEEDED}%. Your counts did not rule out {rival}. {advice}"
    )


def judge(case: Case) -> Verdict:
    model, top, half = _predator(case.seed, case.edition)
    truth = (
        f"The predator follows {common.name(model)}. Its ceiling is {top:.0f} prey in a trial, and "
        f"it eats half as many at {short(half, 2)} prey per m²."
    )
    return ruling(case, case.answer == model, truth, missing)


Plan = Sequence[tuple[float, int]]
SCOUTING: Plan = [(1, 1), (10, 1), (100, 1), (1000, 1), (MOST_PREY, 2)]
PREY = Slider("prey", "Prey density", 50, LEAST_PREY, MOST_PREY, unit="per m²")


def _moves(plan: Plan) -> list[Move]:
    return [{"prey": PREY.nearest(prey), "trials": trials} for prey, trials in plan]


def play(seed: int, plan: Plan) -> Case:
    """Run these trials, and answer with the model whose bar is tallest."""
    fits = _fits(evidence(Case(seed, _moves(plan))))
    return Case(seed, _moves(plan), _shares(fits).index[0] if fits else "H2")


def after_scouting(plan: Callable[[float], Plan]) -> Callable[[int], Case]:
    """Return a player who first finds where the fitted curve is halfway up, and plans from that."""

    def player(seed: int) -> Case:
        table = evidence(Case(seed, _moves(SCOUTING)))
        fit = fx.fit(fx.Trials(table.prey, table.eaten, replacement=True), "H2")
        levels = np.geomspace(LEAST_PREY, MOST_PREY, 61)
        eaten = fit.predict(levels)
        return play(seed, [*SCOUTING, *plan(levels[np.argmax(eaten >= eaten[-1] / 2)])])

    return player


mystery = Mystery(
    "Three curves, thirty trials",
    [PREY, Slider("trials", "Trials at this density", 1, 1, 15, 1)],
    "Run these trials",
    TRIALS,
    "trials",
    Choice("model", "Which curve does this predator follow?", "H2", NAMES),
    show,
    judge,
    informed=after_scouting(lambda half: [(half / 50, 12), (half, 8), (MOST_PREY, 4)]),
    naive=lambda seed: play(seed, [(prey, 6) for prey in (10, 30, 50, 75, 100)]),
    cost="trials",
    tools=[
        Choice(
            "axis", "Prey axis", "log", {"log": "in steps of 10 times", "linear": "in even steps"}
        )
    ],
    half_informed={
        "both ends of the slider": lambda seed: play(seed, [(LEAST_PREY, 15), (MOST_PREY, 15)]),
        "three fixed densities": lambda seed: play(seed, [(0.3, 12), (15, 12), (MOST_PREY, 6)]),
        "finds the rise, but tries no scarce prey": after_scouting(
            lambda half: [(half, 12), (4 * half, 6), (MOST_PREY, 6)]
        ),
        "finds the rise, and tries only scarce prey": after_scouting(
            lambda half: [(half / 50, 12), (half / 50, 12)]
        ),
    },
)
