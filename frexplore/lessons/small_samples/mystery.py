"""The mystery: which of three claims of interference are real, and when are the trials enough?"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons.cautions import PLAIN, cautions
from frexplore.lessons.mysteries import Move, code_for, gathered, ruling
from frexplore.lessons.wording import short
from frexplore.plots import label_corner, style
from frexplore.widgets import Case, Choice, Mystery, Panel, Slider, Verdict, View

PAIRS, LARGEST_CROWD, TOP_M = 36, 8, 2.5
# The least m that is claimed, and the width below which an interval is evidence enough.
CLAIMED, WIDEST = 0.6, 0.6
HANDLING = {1: 0.01, 2: 0.05}  # By edition.
SPECIES = {"A": style.ORANGE, "B": style.BLUE, "C": style.GREEN}
WIDE = "negative_binomial"
NOISES = {WIDE: "appetites that vary", "poisson": "the luck of counting only"}


class Species(NamedTuple):
    curve: fx.Curve
    variation: float


class Result(NamedTuple):
    """An estimate of m, with its 95% interval."""

    m: float
    lower: float
    upper: float

    @property
    def width(self) -> float:
        return self.upper - self.lower


def truth_of(case: Case) -> dict[str, Species]:
    rng = np.random.default_rng(case.seed)
    if case.edition == 1:
        draws = [(rng.uniform(3, 6), rng.uniform(0.6, 1), rng.random() < 0.4) for _ in SPECIES]
        variations = [0.5] * 3
    else:
        # No one number of prey suits all three hunters, and one needs far more trials.
        rates = rng.permutation([0.025, 0.3, 4]) * rng.uniform(0.8, 1.25, 3)
        draws = [(a, rng.uniform(CLAIMED, 0.8), rng.random() < 0.5) for a in rates]
        variations = rng.permutation([0.15, 0.15, 0.55]).tolist()
    model, h = fx.response("AA"), HANDLING[case.edition]
    return {
        name: Species(model.curve(a=a, h=h, m=m if is_real else 0), variation)
        for name, (a, m, is_real), variation in zip(SPECIES, draws, variations, strict=True)
    }


def evidence(case: Case) -> pd.DataFrame:
    truth = truth_of(case)

    def run(move: Move, rng: np.random.Generator) -> pd.DataFrame:
        curve, variation = truth[move["species"]]
        design = fx.Design(
            [move["prey"]], [1, move["crowd"]], replicates=move["pairs"], replacement=True
        )
        trials = fx.simulate(curve, design, rng, noise=WIDE, dispersion=variation**2)
        return trials.to_frame()[["prey", "predators", "eaten"]].assign(species=move["species"])

    return gathered(case, run)


# The design's sliders change no fit, so they should not wait for one.
@lru_cache(maxsize=60)
def _analyse(rows: tuple[tuple[float, ...], ...], noise: str, h: float) -> tuple[fx.Fit, Result]:
    """Fit rows of (prey, eaten, predators)."""
    prey, eaten, predators = np.transpose(rows)
    trials = fx.Trials(prey, eaten, predators, replacement=True)
    fit = fx.fit(trials, "AA", noise=noise, fixed={"h": h})
    return fit, Result(fit.params["m"], *fx.confint(fit, parameters=["m"]).loc["m"])


def analysed(
    case: Case, noise: str = WIDE
) -> tuple[dict[str, Result], dict[str, fx.Fit], dict[str, fx.DataError]]:
    """Return each tested species' result and fit, or the reason that it was refused."""
    results, fits, refusals = {}, {}, {}
    for species, own in evidence(case).groupby("species"):
        name, rows = str(species), tuple(zip(own.prey, own.eaten, own.predators, strict=True))
        try:
            fits[name], results[name] = _analyse(rows, noise, HANDLING[case.edition])
        except fx.DataError as refusal:
            refusals[name] = refusal
    return results, fits, refusals


def show(case: Case, noise: str, **_: Any) -> View:
    if not case.moves:
        table = pd.DataFrame({"pairs left": [PAIRS]})
        return View(
            [_intervals_panel({}, case), _counts_panel(None, case)],
            "Choose a species, a number of mussels and a crowd. Then run a few pairs of trials.",
            table,
            code_for(table),
        )
    table = evidence(case)
    results, fits, refusals = analysed(case, noise)
    doubts = cautions(fits, refusals)
    if table.species.nunique() == 1:
        doubts = [f"“{table.species[0]}”: {doubt}" for doubt in doubts]
    expected = " That is normal when m is 0, or when appetites hardly vary."
    caveats = [doubt + expected for doubt in doubts if doubt.endswith(PLAIN["edge"])]
    if noise != WIDE:
        caveats.append("Your answer is judged by the intervals that allow for appetites that vary.")
    said = [f"{_range(result)} for species {name}" for name, result in results.items()]
    sentence = "These counts cannot be fitted yet. Try another number of mussels."
    if said:
        wide = [name for name, result in results.items() if not result.width < WIDEST]
        sentence = f"The 95% interval for m is {listing(said)}."
        sentence += (
            f" That is still too wide for {listing(wide)}." if wide else " That is narrow enough."
        )
    latest = table.tail(2 * case.moves[-1]["pairs"])
    alone = short(latest.eaten[latest.predators == 1].mean(), 2)
    return View(
        [_intervals_panel(results, case), _counts_panel(table, case)],
        f"In your latest run, a lone crab ate {alone} mussels on average. {sentence}",
        table,
        code_for(
            table,
            "intervals = {}",
            f"for species in {list(fits)}:",
            "    own = table[table.species == species]",
            "    trials = fx.Trials(own.prey, own.eaten, own.predators, replacement=True)",
            f"    fit = fx.fit(trials, 'AA', noise={noise!r}, fixed={{'h': {HANDLING[case.edition]}}})",
            "    intervals[species] = fx.confint(fit, parameters=['m'])",
        ),
        [
            "The fit knows the handling time, and estimates the attack rate and m. Its noise model "
            "is the negative binomial for appetites that vary, and otherwise the Poisson."
        ],
        warnings=[doubt for doubt in doubts if not doubt.endswith(PLAIN["edge"])],
        caveats=caveats,
    )


def _range(result: Result) -> str:
    # Fixed decimals would show a limit just above zero as zero.
    start = short(result.lower, 2)
    return f"{start} to {short(result.upper, 2)}" if result.upper < 10 else f"{start} or more"


def _counts_panel(table: pd.DataFrame | None, case: Case) -> Panel:
    ceiling = 1 / HANDLING[case.edition]

    def draw(ax: Axes) -> None:
        ax.fill_between([0.5, LARGEST_CROWD + 0.5], 2, 6, color=style.PALE, alpha=0.5, lw=0)
        ax.text(LARGEST_CROWD + 0.6, 3.5, "aim\nhere", va="center", size=9, color=style.GREY)
        ax.plot([0.5, LARGEST_CROWD + 0.5], [ceiling] * 2, ":", color=style.GREY, lw=1)
        ax.text(
            LARGEST_CROWD + 0.6, ceiling, "average\nceiling", va="center", size=9, color=style.GREY
        )
        label_corner(ax, {f"species {name}": colour for name, colour in SPECIES.items()})
        if table is None:
            return
        for shift, (name, colour) in zip((-0.25, 0, 0.25), SPECIES.items(), strict=True):
            own = table[table.species == name]
            each = (own.eaten / own.predators).clip(lower=0.1)
            ax.plot(own.predators + shift, each, "o", ms=5, alpha=0.55, mew=0, color=colour)

    axes = {
        "title": "Your simulated trials",
        "xlabel": "Crabs in the tank",
        "ylabel": "Mussels eaten by each crab (log scale)",
        "xlim": (0.5, LARGEST_CROWD + 0.5),
        "xticks": list(range(1, LARGEST_CROWD + 1)),
        "yscale": "log",
        "ylim": (0.08, 20 * ceiling),
        "yticks": [0.1, 1, 5, 20, 100],
        "yticklabels": ["≤ 0.1", "1", "5", "20", "100"],
    }
    return Panel(axes, draw, 0.15, ghosts=False)


def _intervals_panel(results: Mapping[str, Result], case: Case) -> Panel:
    def draw(ax: Axes) -> None:
        for height, words in (0, "0: none"), (CLAIMED, f"{CLAIMED}: the\nclaim"):
            ax.plot([-0.5, 2.5], [height] * 2, ":", color=style.GREY, lw=1)
            ax.text(2.55, height, words, va="center", size=9, color=style.GREY)
        for place, (name, colour) in enumerate(SPECIES.items()):
            if name in results:
                m, lower, upper = np.minimum(results[name], TOP_M)
                ax.vlines(place, lower, upper, color=colour, lw=3)
                ax.plot(place, m, "o", ms=8, color=colour)
            if case.answer is not None:
                true = truth_of(case)[name].curve.params["m"]
                ax.plot(place + 0.12, true, "<", color=style.INK)
                ax.text(place + 0.14, true + 0.08, "truth", size=9)

    def read(x: float, _: float) -> str:
        name = list(SPECIES)[min(max(round(x), 0), 2)]
        if name not in results:
            return f"{name}: no fit yet"
        return f"{name}: m = {results[name].m:.2f} ({_range(results[name])})"

    axes = {
        "title": "Your estimates, with 95% intervals",
        "xlabel": "Species",
        "ylabel": f"Strength of interference m (up to {TOP_M})",
        "xlim": (-0.5, 2.5),
        "xticks": [0, 1, 2],
        "xticklabels": list(SPECIES),
        "ylim": (-0.15, TOP_M + 0.1),
    }
    return Panel(axes, draw, 0.14, read=read, ghosts=False)


def _answer(species: Sequence[str]) -> str:
    return "".join(species) or "none"


def missing(case: Case) -> str:
    """Say which of the three verdicts the student's own intervals leave open."""
    tested = {move["species"] for move in case.moves}
    if untested := [name for name in SPECIES if name not in tested]:
        return f"You ran no trials with species {listing(untested)}."
    results, gaps = analysed(case)[0], []
    for name in SPECIES:
        if name not in results:
            gaps.append(f"The counts for species {name} could not be fitted.")
        elif not results[name].width < WIDEST:
            gaps.append(f"The interval for species {name} is not yet narrower than {WIDEST}.")
        elif name in case.answer and not results[name].lower > 0:
            gaps.append(f"The interval for species {name} still includes 0, or no interference.")
        elif name not in case.answer and not results[name].upper < CLAIMED:
            gaps.append(f"The interval for species {name} still reaches the claimed {CLAIMED}.")
    return " ".join(gaps)


def judge(case: Case) -> Verdict:
    truth = truth_of(case)
    strengths = {name: one.curve.params["m"] for name, one in truth.items()}
    said = listing([f"{m:.2g} for {name}" for name, m in strengths.items()])
    noisiest = max(truth, key=lambda name: truth[name].variation)
    appetites = (
        "In all three, appetite varies by 50% from trial to trial."
        if case.edition == 1
        else f"The appetite of species {noisiest} varies most from trial to trial."
    )
    is_right = case.answer == _answer([name for name, m in strengths.items() if m > 0])
    return ruling(case, is_right, f"The true m is {said}. {appetites}", missing)


def _move(species: str, prey: int, pairs: int, crowd: int = LARGEST_CROWD) -> Move:
    return {"species": species, "prey": prey, "crowd": crowd, "pairs": pairs}


def _decided(seed: int, moves: Sequence[Move]) -> Case:
    """Believe each claim whose estimate is nearer to the claim than to zero."""
    results = analysed(Case(seed, moves))[0]
    return Case(seed, moves, _answer([s for s, one in results.items() if one.m > CLAIMED / 2]))


def recipe(seed: int, *levels: int, crowd: int = LARGEST_CROWD) -> Case:
    """Share the budget equally among the species, and among some numbers of prey."""
    pairs = PAIRS // len(SPECIES) // len(levels)
    return _decided(seed, [_move(name, prey, pairs, crowd) for name in SPECIES for prey in levels])


def piloted(seed: int) -> tuple[list[Move], dict[str, int]]:
    """Return a small pilot, and the prey that should keep each species fed but searching."""
    moves = [_move(name, 15, 2) for name in SPECIES]
    totals = evidence(Case(seed, moves)).groupby("species")[["eaten", "predators"]].sum()
    each = totals.eaten / totals.predators
    return moves, {s: 180 if each[s] < 0.7 else 1 if each[s] > 6 else 15 for s in SPECIES}


def informed(seed: int) -> Case:
    """Run a pilot, and then add trials wherever the interval is widest."""
    moves, prey = piloted(seed)
    moves += [_move(name, prey[name], 4) for name in SPECIES]
    for pairs in 4, 4, 5, 5:
        results = analysed(Case(seed, moves))[0]
        widths = dict.fromkeys(SPECIES, np.inf) | {s: one.width for s, one in results.items()}
        widest = max(widths, key=widths.__getitem__)
        moves.append(_move(widest, prey[widest], pairs))
    return _decided(seed, moves)


ANSWERS = {
    _answer(some): listing(some) or "None of them"
    for count in range(len(SPECIES) + 1)
    for some in combinations(SPECIES, count)
}

mystery = Mystery(
    "Three claims",
    [
        Choice("species", "Species of crab", "A", {species: species for species in SPECIES}),
        Slider("prey", "Mussels in each tank", 100, 1, 200, 1),
        Slider("crowd", "Crabs in the crowd", 2, 2, LARGEST_CROWD, 1),
        Slider("pairs", "Pairs of trials", 2, 2, 18, 1),
    ],
    "Run these pairs",
    PAIRS,
    "pairs",
    Choice("real", "Which species really interfere?", "none", ANSWERS),
    show,
    judge,
    informed=informed,
    naive=lambda seed: recipe(seed, 100, crowd=4),
    cost="pairs",
    tools=[Choice("noise", "The intervals allow for", WIDE, NOISES, folded=True)],
    half_informed={
        "the fewest prey and the largest crowd, estimates copied": lambda seed: recipe(seed, 1),
        "a few and many prey, in equal shares": lambda seed: recipe(seed, 3, 70),
    },
)
