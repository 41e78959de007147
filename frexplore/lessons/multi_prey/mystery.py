"""The mystery: how many prey a new predator holds, from four tanks."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons import panels
from frexplore.lessons.cautions import cautions
from frexplore.lessons.wording import program, short
from frexplore.plots import label_lines, style
from frexplore.widgets import Case, Choice, Mystery, Panel, Slider, Verdict, View

TANKS, PREDATORS, DAYS, MOST_PREY = 4, 30, 30, 1000
COLOURS = {2: style.BLUE, 4: style.GREEN, 8: style.ORANGE, 40: style.VIOLET}
NAMES = {str(n): f"n = {n}" for n in COLOURS}
PREY = Slider("prey", "Prey density in the next tank", 500, 1, MOST_PREY)


def truth_of(seed: int) -> fx.Curve:
    rng = np.random.default_rng(seed)
    n, h = rng.choice(list(COLOURS)), rng.uniform(0.4, 0.6)
    bend = np.exp(rng.uniform(np.log(16), np.log(130)))
    return fx.response("multi_prey").curve(a=1 / (bend * h), h=h, n=n)


def evidence(case: Case) -> pd.DataFrame:
    curve, rows = truth_of(case.seed), []
    for number, move in enumerate(case.moves, 1):
        design = fx.Design([move["prey"]], [PREDATORS], DAYS, 1, replacement=True)
        trial = fx.simulate(curve, design, np.random.default_rng([case.seed, number]))
        rows.append((move["prey"], int(trial.eaten[0])))
    table = pd.DataFrame(rows, columns=["prey", "eaten"])
    return table.assign(rate=table.eaten / (PREDATORS * DAYS))


def _fits(table: pd.DataFrame) -> dict[str, fx.Fit]:
    """Fit a and h for each n on offer."""
    trials = fx.Trials(table.prey, table.eaten, PREDATORS, DAYS, replacement=True)
    return {str(n): fx.fit(trials, "multi_prey", fixed={"n": n}) for n in COLOURS}


def _behind(fits: Mapping[str, fx.Fit]) -> dict[str, float]:
    # The fits have as many parameters as each other, so their BICs differ by this.
    best = max(fit.loglik for fit in fits.values())
    return {n: 2 * (best - fit.loglik) for n, fit in fits.items()}


def show(case: Case, zoom: float, **_: Any) -> View:
    table = evidence(case)
    # Any n can pass through two points, so it takes three to compare them.
    fits = _fits(table) if table.prey.nunique() > 2 else {}

    def draw(ax: Axes) -> None:
        prey = np.linspace(0, 1.04 * zoom, 300)
        for n, fit in fits.items():
            ax.plot(prey, fit.curve(prey), lw=1.3, color=COLOURS[int(n)], label=NAMES[n])
        if case.answer is not None:
            ax.plot(prey, truth_of(case.seed)(prey), "--", lw=2, color=style.INK, label="truth")
        ax.plot(table.prey, table.rate, "o", color=style.INK, zorder=4)
        if table.empty:
            ax.text(zoom / 2, 1.5, "no tanks run yet", ha="center", color=style.GREY)
        if beyond := (table.prey > 1.04 * zoom).sum():
            ax.text(zoom, 0.1, f"{beyond} more off the plot →", ha="right", color=style.GREY)
        label_lines(ax)

    axes = {
        "title": "Your simulated tanks",
        "xlabel": "Prey density N",
        "ylabel": "Prey eaten per predator per day",
        "xlim": (0, 1.04 * zoom),
        "ylim": (0, 3),
    }
    plots = [Panel(axes, draw, ghosts=False)]
    code = f"table = pd.DataFrame({table.to_dict('list')})"
    if fits:
        plots.append(panels.support_panel(_behind(fits), NAMES, "BIC"))
        code += (
            f"\ntrials = fx.Trials(table.prey, table.eaten, {PREDATORS}, {DAYS}, replacement=True)"
            f'\nfits = [fx.fit(trials, "multi_prey", fixed={{"n": n}}) for n in {list(COLOURS)}]'
        )
    return View(
        plots,
        _sentence(table, fits),
        table if case.moves else pd.DataFrame({"tanks left": [TANKS]}),
        program(code),
        ["A curve of the wrong shape also shows up as extra scatter."] if fits else [],
        warnings=cautions(fits, names=NAMES),
    )


def _sentence(table: pd.DataFrame, fits: Mapping[str, fx.Fit]) -> str:
    if table.empty:
        return "Choose a prey density and run a tank. Curves are fitted once you have three."
    rates = "; ".join(
        f"{short(rate)} at N = {short(prey)}"
        for prey, rate in zip(table.prey, table.rate, strict=True)
    )
    if not fits:
        return f"Each predator ate, per day: {rates}."
    close = [n for n, gap in _behind(fits).items() if gap < 2]
    outcome = "These values of n tie:" if len(close) > 1 else "The best fit has n ="
    return f"Each predator ate, per day: {rates}. {outcome} {', '.join(close)}."


def judge(case: Case) -> Verdict:
    truth = truth_of(case.seed).params
    n, bend = int(truth["n"]), 1 / (truth["a"] * truth["h"])
    return Verdict(
        case.answer == n,
        f"It holds {n}. Its bend is at {short(bend)} prey, where it eats {n / (n + 1):.0%} of its "
        f"ceiling of {short(1 / truth['h'])} a day.",
    )


def _case(seed: int, levels: Sequence[float]) -> Case:
    return Case(seed, [{"prey": PREY.nearest(level)} for level in levels])


def play(seed: int, levels: Sequence[float]) -> Case:
    """Run tanks at these densities, and answer with the n that fits best."""
    case = _case(seed, levels)
    behind = _behind(_fits(evidence(case)))
    return Case(seed, case.moves, int(min(behind, key=behind.__getitem__)))


def find_the_bend(seed: int) -> Case:
    """Measure the ceiling and the slope, and put the last tank where the two lines meet."""
    levels: list[float] = [MOST_PREY, 6]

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
    Choice("n", "How many prey does it hold?", 2, {n: str(n) for n in COLOURS}),
    show,
    judge,
    informed=find_the_bend,
    naive=lambda seed: play(seed, np.linspace(10, MOST_PREY, TANKS).tolist()),
    tools=[Slider("zoom", "Zoom: plot up to", MOST_PREY, 20, MOST_PREY)],
)
