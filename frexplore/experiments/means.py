"""Data published only as means, and the single trials that could lie behind them.

This is the parametric bootstrap of Stouffer & Novak (2021). It adds counting noise on top of the
reported spread, so the trials that it draws vary somewhat more than the real ones did.
"""

import numpy as np

from frexplore._common import Array
from frexplore.experiments.checks import in_row
from frexplore.experiments.trials import Trials


def _behind(means: Trials) -> tuple[Array, Array]:
    """Return each single trial's row among the means, and its standard deviation."""
    error, replicates = (means.measurements()[name] for name in ("eaten_se", "replicates"))
    # With no spread to go on, a mean counts as one trial.
    unknown = in_row(np.isnan(error))
    count = np.where(unknown, 1, replicates).astype(int)
    spread = np.where(unknown, 0, error.T * np.sqrt(count)).T
    row = np.repeat(np.arange(len(means)), count)
    return row, spread[row]


def single_trials(means: Trials) -> Trials:
    """Give each replicate a row of its own, with the mean as its outcome."""
    rows = means[_behind(means)[0]]
    return Trials(
        rows.prey,
        rows.eaten if rows.replacement else np.minimum(rows.eaten, rows.prey),
        rows.predators,
        rows.time,
        replacement=rows.replacement,
        predators_as=rows.predators_as,
        rows=rows.rows,
    )


def draw_counts(means: Trials, size: int, rng: np.random.Generator) -> Array:
    """Draw the prey eaten in ``size`` versions of the `single_trials`."""
    row, spread = _behind(means)
    prey, mean, draws = means.prey[row], means.eaten[row], []
    # One version at a time, so that the numbers do not depend on how they are batched.
    for _ in range(size):
        level = np.maximum(rng.normal(mean, spread), 0) * (prey > 0)
        if means.replacement:
            draws.append(rng.poisson(level))
        else:
            share = np.minimum(level / np.maximum(prey, 1), 1)
            draws.append(rng.binomial(np.round(prey).astype(np.int64), share))
    return np.array(draws, dtype=float)
