"""Whether more predators ate nothing than a fit allows."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, pdtrc

from frexplore._common import Array
from frexplore.engine.likelihood import Likelihood
from frexplore.engine.search import best_climb
from frexplore.experiments.noise import Counts
from frexplore.inference.diagnostics.residuals import Residuals
from frexplore.inference.result import Fit

# Fewer zeros than this are for the search for outliers.
_FEWEST = 4
_MOST_STEPS = 25


class Zeros(NamedTuple):
    """How many trials had nothing eaten, how many the feeders' curve explains, and a p-value."""

    seen: int
    expected: float
    p_value: float


def excess_zeros(fit: Fit) -> Zeros:
    """Set the zeros against a fit to the predators that fed. A wide noise would absorb them."""
    fed = fit.trials.predators > 0
    if fit.trials.prey_types == 2 or (is_zero := fed & (fit.trials.eaten == 0)).sum() < _FEWEST:
        return Zeros(0, 0, 1)
    if isinstance(fit.estimation.model.noise, Counts):
        return _among_counts(fit, fed, is_zero)
    return _among_amounts(fit, fed, is_zero)


def _refitted(fit: Fit, weights: Array, x: Array) -> Residuals:
    likelihood = Likelihood(fit.space, fit.trials, weights=weights[None])
    return Residuals(fit.estimation, best_climb(likelihood, x[None, None], {}, 1e-3).x[0])


def _among_counts(fit: Fit, fed: Array, is_zero: Array) -> Zeros:
    """Fit a share of predators that never feed, by the EM steps of Lambert (1992), and test it."""
    x, idle, best = fit.table.x, is_zero * 1.0, -np.inf
    for _ in range(_MOST_STEPS):
        found, share = _refitted(fit, 1 - idle, x), idle[fed].mean()
        x, own = found.x, found.loglik(fit.trials.eaten)
        mixed = np.logaddexp(
            np.log1p(-share * fed) + own, np.where(is_zero, np.log(share), -np.inf)
        )
        idle = np.where(is_zero, share * np.exp(-np.where(is_zero, mixed, 0)), 0)
        gain, best = mixed.sum() - best, mixed.sum()
        if gain < 0.02:
            break
    expected = np.exp(found.loglik(0 * fit.trials.eaten))[fed].sum()
    # The share cannot be negative, so the likelihood ratio is tested on one side.
    p_value = ndtr(-np.sqrt(2 * max(best - fit.loglik, 0)))
    return Zeros(int(is_zero.sum()), float(expected), float(p_value))


def _among_amounts(fit: Fit, fed: Array, is_zero: Array) -> Zeros:
    """Take an amount to read 0 when it is below the least one recorded."""
    eaten, expected = fit.trials.eaten, _refitted(fit, 1.0 - is_zero, fit.table.x).expected
    expected, feeding = np.maximum(expected, 1e-300), fed & ~is_zero
    ratios = np.sort(eaten[feeding] / expected[feeding])
    too_little = np.searchsorted(ratios, np.abs(eaten[feeding]).min() / expected[fed])
    explained = float(((too_little + 1) / (len(ratios) + 1)).sum())
    return Zeros(int(is_zero.sum()), explained, float(pdtrc(is_zero.sum() - 1, explained)))
