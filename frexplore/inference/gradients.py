"""How feeding changes along a covariate, or with rivals, in a fit with terms."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from frexplore._common import Array, Values
from frexplore.inference.intervals.robust import Calibration, Interval
from frexplore.inference.result import Fit

# This many trials, spread over the densities, stand for the whole design.
_TYPICAL_TRIALS = 24
_GRID = 81


def _mean_log(
    fit: Fit, column: str, values: Array, prey: float | None = None
) -> Callable[[Values], Array]:
    """Return the mean log of the prey eaten, had every trial had each of these values of a column.

    With ``prey``, it is that of one predator's feeding rate at that density.
    """
    fed = fit.trials[fit.trials.predators > 0]
    places = np.linspace(0, len(fed) - 1, min(len(fed), _TYPICAL_TRIALS)).astype(int)
    rows = np.argsort(fed.prey, kind="stable")[places]
    given: dict[str, Any] = {name: one[rows] for name, one in fed.columns().items()}
    for formula in (one for name, one in fit.formulas.items() if name in fit.response.parameters):
        given |= {name: cells.to_numpy()[rows] for name, cells in formula.table.items()}
    arenas = {name: given[name] for name in fed.columns()}
    feeding = replace(fit.estimation.model.feeding, backgrounds=())
    if prey is not None:
        feeding = replace(feeding, replacement=True, depletion="exact")
        predators = values[:, None] if column == "predators" else arenas["predators"]
        # Between them, the predators then feed for one unit of time.
        arenas = {"prey": prey, "predators": predators, "time": 1 / predators}

    def mean_log(estimates: Values) -> Array:
        # By (variant, value, trial).
        variants = {key: one[:, None, None] for key, one in estimates.items()}
        params = fit.values_at(variants, given | {column: values[:, None]})
        return np.log(feeding.expect(params, **arenas).eaten).mean(axis=-1)

    return mean_log


def feeding_ratio(
    calibration: Calibration, column: str, ends: Array, prey: float | None = None
) -> Interval:
    """Return how many times more is eaten at the second of two values of a column than at the first.

    With ``prey``, it is the ratio of one predator's feeding rates at that density.
    """
    mean_log = _mean_log(calibration.fit, column, ends, prey)
    estimate, error = calibration.delta(lambda estimates: np.diff(mean_log(estimates)))
    with np.errstate(over="ignore"):
        ratio, lower, upper = np.exp(estimate + np.array([0, -1, 1]) * calibration.t * error)
    return Interval(float(ratio), float(lower), float(upper), calibration.t)


def peak(calibration: Calibration, column: str, ends: Array, sign: int = 1) -> Interval | None:
    """Return where feeding is highest between the ends, or with a ``sign`` of -1 where it is lowest.

    The interval holds the values at which the slope could be 0, as in Fieller (1954). A side that
    reaches its end is open.
    """
    grid = np.linspace(ends[0], ends[1], _GRID)
    log_eaten = _mean_log(calibration.fit, column, grid)
    slope, error = calibration.delta(lambda estimates: np.gradient(log_eaten(estimates), axis=-1))
    slope, margin = sign * slope, calibration.t * error
    top = int(np.cumsum(slope).argmax())
    if top == _GRID - 1 or not slope[top] > 0:
        return None

    def crossing(curve: Array, i: int) -> float:
        return float(grid[i] + (grid[i + 1] - grid[i]) * curve[i] / (curve[i] - curve[i + 1]))

    rising = np.flatnonzero((slope > margin)[: top + 1])
    falling = top + np.flatnonzero((slope < -margin)[top:])
    lower = crossing(slope - margin, rising[-1]) if len(rising) else -np.inf
    upper = crossing(slope + margin, falling[0] - 1) if len(falling) else np.inf
    return Interval(crossing(slope, top), lower, upper, calibration.t)
