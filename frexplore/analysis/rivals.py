"""Whether predators get in each other's way."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from frexplore.analysis.choices import rivals_vary
from frexplore.analysis.findings import Finding, change_in_words, rounded
from frexplore.analysis.ranking import Ranked
from frexplore.analysis.structure import Structure
from frexplore.experiments import DataError
from frexplore.inference.gradients import feeding_ratio
from frexplore.inference.intervals.robust import Interval

_OPENINGS = {
    "interfere": "The predators interfere with each other.",
    "help": "The predators help each other.",
    "unclear": "The predators do not clearly interfere.",
}


class Interference(NamedTuple):
    """One predator's feeding rate among the most ``predators`` over that among the fewest."""

    ratio: Interval
    predators: tuple[float, float]
    prey: float

    @property
    def kind(self) -> str:
        return (
            "interfere" if self.ratio.upper < 1 else "help" if self.ratio.lower > 1 else "unclear"
        )

    @property
    def finding(self) -> Finding:
        fewest, most = map(rounded, self.predators)
        size = (
            f"At {rounded(self.prey)} prey, going from {fewest} to {most} predators makes each one "
            f"eat {change_in_words(self.ratio)}."
        )
        return Finding("interference", self.kind, f"{_OPENINGS[self.kind]} {size}")


def with_rivals(structure: Structure) -> Structure:
    """Let a and h change with the number of predators, unless as the covariate they already do."""
    is_covariate = structure.covariate is not None and structure.covariate.name == "predators"
    return replace(structure, follows_rivals=not is_covariate)


def interference(ranked: Ranked) -> Interference | None:
    """Compare one predator's feeding rate among the most rivals and among the fewest.

    The published models allow only interference. Here a and h are any powers of the number of
    predators, so that help can show too.
    """
    structure, first = ranked.structure, ranked.first
    if not rivals_vary(structure.grouping):
        return None
    trials = structure.grouping.trials[structure.fed]
    ends = np.array([trials.predators.min(), trials.predators.max()])
    prey = float(np.quantile(trials.prey, 0.5, method="lower"))
    free = with_rivals(structure)
    has_exponent = "q" in first.params or first.response.name == "H3"
    # With one density, only a line can be fitted.
    for model in ["H3R", "H2", "H1"] if has_exponent else ["H2", "H1"]:
        try:
            fitted = free.fit(model, ranked.options)
        except DataError:
            continue
        ratio = feeding_ratio(free.calibrate(fitted), "predators", ends, prey)
        return Interference(ratio, (ends[0], ends[1]), prey)
    return None  # Their number follows the covariate, or the trials are too few.
