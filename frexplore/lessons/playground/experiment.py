"""An experiment simulated from curve A and refitted, and the matching of B to A."""

from collections.abc import Sequence

import numpy as np
from scipy.special import xlogy

import frexplore as fx
from frexplore._common import Array
from frexplore.lessons.cautions import cautions
from frexplore.lessons.playground import observed
from frexplore.lessons.playground.drawing import REFUSED, Part, excuse, reason
from frexplore.lessons.playground.models import Player
from frexplore.widgets import Refusal

TITLE = "Trials simulated from A, and the fits"
PREDATOR_LEVELS = (1, 2, 4)
_DRAWS = 20_000


def design_for(
    players: Sequence[Player], most: float, levels: int, replicates: int, time: float, replaced: str
) -> fx.Design:
    """Space the prey levels geometrically, and vary the predators only if a model needs that."""
    top = max(round(most), 2)
    prey = np.unique(np.geomspace(max(top / 30, 1), top, levels).round()).astype(int).tolist()
    crowded = any(one.model.predator_dependent for one in players)
    predators = PREDATOR_LEVELS if crowded else 1
    return fx.Design(prey, predators, time, replicates, replacement=replaced == "yes")


def design_code(design: fx.Design) -> str:
    prey, predators = ([int(n) for n in levels] for levels in (design.prey, design.predators))
    return (
        f"design = fx.Design({prey}, predators={predators}, time={design.time[0]:g}, "
        f"replicates={design.replicates}, replacement={design.replacement})"
    )


def part(players: Sequence[Player], design: fx.Design, seed: int) -> Part:
    try:
        trials = fx.simulate(players[0].curve, design, seed)
    except REFUSED as error:
        why = f"A cannot be simulated in this design. {reason(error, players[0])}"
        return Part(excuse(TITLE, why), f"Experiment: {why}")
    fits, refusals = observed.fit_each(players, trials)
    words, measures = [f"Experiment of {len(trials)} trials:"], {}
    notes = [" ".join(["In the simulated experiment:", *observed.estimates(fits)])] if fits else []
    right = chance_of_telling(players[0], players[1], design) if len(players) == 2 else None
    if right is not None:
        share = f"{right:.0%}" if right < 0.995 else "over 99%"
        words.append(
            f"With the sliders held where they are, the curves are told apart {share} of the time "
            "(guessing gets 50%)."
        )
        notes.append(
            "Curves are told apart by the best possible test, which knows that the truth is exactly "
            "A or exactly B. A free fit moves the parameters, and so can make different curves "
            "alike. The support comes from AICc."
        )
        measures["told_apart"] = round(100 * right)
    words += observed.estimates(fits) if len(players) == 1 else []
    words += observed.verdict(fits, refusals)
    refitted = [Player(letter, fit.curve) for letter, fit in fits.items()]
    code = [f"trials = fx.simulate(A, design, seed={seed})"]
    code += [f"refit_{letter} = fx.fit(trials, {letter}.response)" for letter in fits]
    doubts = [f"Simulated experiment. {doubt}" for doubt in cautions(fits)]
    panel = observed.panel(refitted, trials, TITLE)
    return Part(panel, " ".join(words), code, doubts, measures, notes)


def chance_of_telling(first: Player, second: Player, design: fx.Design) -> float | None:
    """Return how often the likelihood ratio, which no test can beat, picks the true curve of two."""
    # Replicates of a treatment are pooled, since only their total bears on the ratio.
    prey, predators, time = (column[:: design.replicates] for column in design.columns().values())
    offered, rng = design.replicates * prey.astype(int), np.random.default_rng(0)
    try:
        means = [
            design.replicates
            * fx.expected_eaten(one.curve, prey, predators, time, replacement=design.replacement)
            for one in (first, second)
        ]
    except REFUSED:
        return None
    if not (np.isfinite(means).all() and np.max(means) < 1e15):
        return None

    def loglik(eaten: Array, mean: Array) -> Array:
        if design.replacement:
            return (xlogy(eaten, mean) - mean).sum(axis=1)
        share = np.clip(mean / offered, 0, 1)
        return (xlogy(eaten, share) + xlogy(offered - eaten, 1 - share)).sum(axis=1)

    wins, size = [], (_DRAWS // 2, len(offered))
    for truth, other in means, means[::-1]:
        if design.replacement:
            eaten = rng.poisson(truth, size).astype(float)
        else:
            eaten = rng.binomial(offered, np.clip(truth / offered, 0, 1), size).astype(float)
        wins.append((1 + np.sign(loglik(eaten, truth) - loglik(eaten, other))).mean() / 2)
    return float(np.mean(wins))


def match(target: Player, other: Player, most: float, predators: int) -> dict[str, float]:
    """Return the values at which counts from the other model are most like those from the target."""
    crowded = target.model.predator_dependent and other.model.predator_dependent
    levels = sorted({*PREDATOR_LEVELS, predators}) if crowded else [predators]
    prey, crowd = (a.ravel() for a in np.meshgrid(np.geomspace(most / 30, most, 24), levels))
    rate = target.curve(prey, crowd) * crowd
    if np.isnan(rate).any() or not rate.any():
        raise Refusal("B cannot be matched to A, which must have a feeding rate at every density.")
    # Trials so long that rounding to whole prey loses nothing. The fit then needs no start.
    time = 1e5 / rate.max()
    ideal = fx.Trials(
        prey=prey, eaten=np.round(rate * time), predators=crowd, time=time, replacement=True
    )
    return fx.fit(ideal, other.model).params
