"""The mystery: how many prey a new predator holds, from four tanks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons import panels
from frexplore.lessons.multi_prey.common import doubts
from frexplore.lessons.mysteries import Move, code_for, gathered, ruling
from frexplore.lessons.wording import short
from frexplore.plots import label_lines, style
from frexplore.widgets import Case, Choice, Mystery, Panel, Slider, Verdict, View

TANKS, DAYS, MOST_PREY = 4, 30, 10_000
# By edition: the animals in a tank, and the range of densities in which the bend lies.
PREDATORS, BENDS = {1: 30, 2: 40}, {1: (16, 130), 2: (10, 1000)}
# A win needs this share of the support, and a tank within this factor of the bend.
SUPPORT, NEAR = 0.75, 1.3
COLOURS = {2: style.BLUE, 4: style.GREEN, 8: style.ORANGE, 40: style.VIOLET}
NAMES = {str(n): f"n = {n}" for n in COLOURS}
PREY = Slider("prey", "Prey density in the next tank", 500, 1, MOST_PREY)


def truth_of(case: Case) -> fx.Curve:
    rng = np.random.default_rng(case.seed)
    n, h = rng.choice(list(COLOURS)), rng.uniform(0.4, 0.6)
    bend = np.exp(rng.uniform(*np.log(BENDS[case.edition])))
    return fx.response("multi_prey").curve(a=1 / (bend * h), h=h, n=n)


def bend_of(curve: fx.Curve) -> float:
    """Return the density at the bend. A straight line, with h = 0, has it far off any plot."""
    return float(1 / max(curve.params["a"] * curve.params["h"], 1e-9))


def evidence(case: Case) -> pd.DataFrame:
    curve, predators = truth_of(case), PREDATORS[case.edition]

    def run(move: Move, rng: np.random.Generator) -> pd.DataFrame:
        design = fx.Design([move["prey"]], [predators], DAYS, 1, replacement=True)
        eaten = int(fx.simulate(curve, design, rng).eaten[0])
        return pd.DataFrame({"prey": [move["prey"]], "eaten": [eaten]})

    table = gathered(case, run) if case.moves else pd.DataFrame({"prey": [], "eaten": []})
    return table.assign(rate=table.eaten / (predators * DAYS))


def _fits(case: Case) -> dict[str, fx.Fit]:
    """Fit a and h for each n on offer. Any n can pass through two points, so it takes three."""
    table = evidence(case)
    if table.prey.nunique() < 3:
        return {}
    trials = fx.Trials(table.prey, table.eaten, PREDATORS[case.edition], DAYS, replacement=True)
    return {str(n): fx.fit(trials, "multi_prey", fixed={"n": n}) for n in COLOURS}


def _best(fits: Mapping[str, fx.Fit]) -> str:
    return max(fits, key=lambda n: fits[n].loglik)


def _support(fits: Mapping[str, fx.Fit], n: str) -> float:
    weights = {key: np.exp(-gap / 2) for key, gap in _behind(fits).items()}
    return float(weights[n] / sum(weights.values()))


def _behind(fits: Mapping[str, fx.Fit]) -> dict[str, float]:
    # The fits have as many parameters as each other, so their BICs differ by this.
    best = max(fit.loglik for fit in fits.values())
    return {n: 2 * (best - fit.loglik) for n, fit in fits.items()}


def show(case: Case, zoom: float, **_: Any) -> View:
    table, fits, predators = evidence(case), _fits(case), PREDATORS[case.edition]
    left, right = 0.8, 1.25 * zoom

    def draw(ax: Axes) -> None:
        prey = np.geomspace(left, right, 300)
        # Shown any sooner, the strip would choose a tank for the student.
        if fits and (len(table) == TANKS or case.answer is not None):
            bend = bend_of(fits[_best(fits)].curve)
            ax.fill_between([bend / NEAR, bend * NEAR], 0, 2.7, color=style.PALE, lw=0)
            where = "in the grey strip" if left < bend < right else "off the plot"
            ax.text(1, 2.8, f"The best curve bends {where}.", color=style.GREY)
        for n, fit in fits.items():
            ax.plot(prey, fit.curve(prey), lw=1.3, color=COLOURS[int(n)], label=NAMES[n])
        if case.answer is not None:
            ax.plot(prey, truth_of(case)(prey), "--", lw=2, color=style.INK, label="truth")
        ax.plot(table.prey, table.rate, "o", color=style.INK, zorder=4)
        if table.empty:
            ax.text(zoom**0.5, 1.5, "You have not run a tank yet.", ha="center", color=style.GREY)
        if beyond := (table.prey > right).sum():
            ax.text(zoom, 0.1, f"{beyond} more off the plot →", ha="right", color=style.GREY)
        label_lines(ax)

    ticks = [10**power for power in range(5) if 10**power <= right]
    axes = panels.log_x("Prey density (each step is ten times more)", left, right, ticks) | {
        "title": "Your simulated tanks",
        "ylabel": "Prey eaten per predator per day",
        "ylim": (0, 3),
    }
    plots = [Panel(axes, draw, ghosts=False)]
    notes = [f"Each tank holds {predators} animals for {DAYS} days. They ignore each other."]
    if not fits:
        shown = table if case.moves else pd.DataFrame({"tanks left": [TANKS]})
        return View(plots, _sentence(table, fits), shown, code_for(table), notes)
    warnings, caveats = doubts(fits, _best(fits), NAMES)
    code = code_for(
        table,
        f"trials = fx.Trials(table.prey, table.eaten, {predators}, {DAYS}, replacement=True)",
        f'fits = [fx.fit(trials, "multi_prey", fixed={{"n": n}}) for n in {list(COLOURS)}]',
    )
    plots.append(panels.support_panel(_behind(fits), NAMES, "BIC"))
    if any(problem.tag == "overdispersed" for fit in fits.values() for problem in fit.problems):
        caveats.append("Such scatter is what you should expect around a curve with the wrong n.")
    sentence = _sentence(table, fits)
    return View(plots, sentence, table, code, notes, warnings=warnings, caveats=caveats)


def _sentence(table: pd.DataFrame, fits: Mapping[str, fx.Fit]) -> str:
    if table.empty:
        return "Choose a prey density and run a tank. Curves appear after three different tanks."
    rates = listing(
        [f"{short(row.rate)} at density {short(row.prey)}" for row in table.itertuples()]
    )
    if not fits:
        return f"In a day, each predator ate {rates}."
    best = _best(fits)
    return (
        f"In a day, each predator ate {rates}. The best curve has n = {best}, with "
        f"{_support(fits, best):.0%} of the support."
    )


def missing(case: Case) -> str:
    if not (fits := _fits(case)):
        return "Every n fits one or two tanks equally well. You need three different densities."
    bend, lacks = bend_of(fits[_best(fits)].curve), []
    if not any(bend / NEAR <= move["prey"] <= bend * NEAR for move in case.moves):
        lacks.append("None of your tanks is close to the bend, where n matters most.")
    if round(share := _support(fits, str(case.answer)), 2) < SUPPORT:
        lacks.append(f"Your answer has {share:.0%} of the support, and it needs {SUPPORT:.0%}.")
    return " ".join(lacks)


def judge(case: Case) -> Verdict:
    curve = truth_of(case)
    n = int(curve.params["n"])
    truth = (
        f"This animal has room for {n} prey. Its bend is at {short(bend_of(curve))} prey, where it "
        f"eats {n / (n + 1):.0%} of its ceiling of {short(1 / curve.params['h'])} prey a day."
    )
    return ruling(case, case.answer == n, truth, missing)


def _case(seed: int, levels: Sequence[float]) -> Case:
    return Case(seed, [{"prey": PREY.nearest(level)} for level in levels])


def play(seed: int, levels: Sequence[float]) -> Case:
    """Run tanks at these densities, and answer with the n that fits best."""
    case = _case(seed, levels)
    return replace(case, answer=int(_best(_fits(case))))


def find_the_bend(seed: int) -> Case:
    """Measure the ceiling and the slope, and put the last tank where the two lines meet."""
    levels: list[float] = [MOST_PREY, 5]

    def bend() -> float:
        rates = evidence(_case(seed, levels)).rate
        return float(levels[-1] * rates.iloc[0] / rates.iloc[-1])

    # So few are eaten in the sparse tank that its slope is rough, and worth measuring again.
    levels.append(bend() / 3)
    levels.append(bend())
    return play(seed, levels)


mystery = Mystery(
    "Four tanks",
    [PREY],
    "Run this tank",
    TANKS,
    "tanks",
    Choice("n", "How many prey can it hold?", 2, {n: str(n) for n in COLOURS}),
    show,
    judge,
    informed=find_the_bend,
    naive=lambda seed: play(seed, np.linspace(10, MOST_PREY, TANKS).tolist()),
    half_informed={
        "copying the best n from tanks at the slider's ends": lambda seed: play(
            seed, [1, 2, MOST_PREY / 2, MOST_PREY]
        ),
        "the ceiling and three fixed densities": lambda seed: play(seed, [30, 80, 200, MOST_PREY]),
        "four fixed densities where the bend may be": lambda seed: play(seed, [20, 55, 150, 400]),
    },
    tools=[Slider("zoom", "Highest density on the plot", MOST_PREY, 20, MOST_PREY, folded=True)],
)
