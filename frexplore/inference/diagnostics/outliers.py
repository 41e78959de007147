"""Trials that lie far from what the others predict, or that hold a fit in place by themselves."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from frexplore._common import Array
from frexplore.engine.search import best_climb, search
from frexplore.inference.diagnostics.residuals import Residuals, scatter
from frexplore.inference.intervals.jackknife import inverse_information
from frexplore.inference.result import Fit

# The chance that a clean experiment has any trial called an outlier.
LEVEL = 0.01
MOST_OUTLIERS = 3
# A trial holds a fit in place if it moves it by this many standard errors, or has this leverage.
SHIFT, LEVERAGE = 2.0, 0.8
_FEWEST_TRIALS_FOR_EACH_PARAMETER = 4
# Outliers widen the noise that they are measured by, at most as much as this many of their size.
_MOST_MASKING = 16


class Suspect(NamedTuple):
    """An outcome's place among the fit's trials and kinds of prey, and what the rest predict."""

    trial: int
    kind: int
    expected: float
    is_outlier: bool


def _leverage(found: Residuals, used: Array) -> Array:
    """Return the variance of each prediction, in units of its outcome's, given the ``used`` ones."""
    roots = found.roots()
    return np.einsum("ij,jk,ik->i", roots, inverse_information(roots[used]), roots)


def _distances(found: Residuals, used: Array) -> Array:
    """Measure each outcome in standard deviations, by whichever scale is the most lenient."""
    pearson = found.pearson(found.estimation.model.noise)
    # The error of measuring follows the prey, and that of feeding follows the prey eaten.
    sizes = found.expected, found.estimation.trials.prey.ravel()
    sd = np.max([scatter(pearson**2, size, used) for size in sizes], axis=0).clip(min=1)
    return np.minimum(np.abs(pearson), found.deviance()) / sd


def can_screen(fit: Fit) -> bool:
    """Say whether there are enough trials for some to stand out from the rest."""
    return fit.n >= _FEWEST_TRIALS_FOR_EACH_PARAMETER * fit.k


def suspects(fit: Fit) -> list[Suspect]:
    """Return the outliers, or failing those any one trial with great influence (Cook 1977)."""
    if not can_screen(fit):
        return []
    whole, kinds = Residuals(fit.estimation, fit.table.x), fit.trials.prey_types
    everything = np.ones(kinds * fit.n, dtype=bool)
    leverage = np.minimum(_leverage(whole, everything), 0.99)
    if outliers := _outliers(fit, leverage):
        return outliers
    shift = _distances(whole, everything) * np.sqrt(leverage) / (1 - leverage)
    place = int(np.maximum(shift / SHIFT, leverage / LEVERAGE).argmax())
    if shift[place] < SHIFT and leverage[place] < LEVERAGE:
        return []
    return [Suspect(*divmod(place, kinds), float(whole.expected[place]), False)]


def _outliers(fit: Fit, leverage: Array) -> list[Suspect]:
    """Leave out the furthest trial in turn, since one outlier can hide another (Rosner 1983)."""
    estimation, kinds = fit.estimation, fit.trials.prey_types
    found, kept = Residuals(estimation, fit.table.x), np.ones(fit.n, dtype=bool)
    critical = -stdtrit(fit.n - fit.k - 1, LEVEL / (2 * kinds * fit.n))
    removed, outliers = list[int](), list[Suspect]()
    for _ in range(MOST_OUTLIERS):
        used = np.repeat(kept, kinds)
        pearson = np.abs(found.pearson(estimation.model.noise))
        apparent = used * np.minimum(pearson, found.deviance()) / np.sqrt(1 - leverage)
        if apparent.max() < critical / np.sqrt(1 + _MOST_MASKING * critical**2 / fit.n):
            break
        removed.append(int(apparent.argmax()))
        kept[removed[-1] // kinds] = False
        rest = estimation.take(kept).likelihood
        # A gross outlier may have dragged the fit to where no climb can leave.
        is_gross = apparent.max() > critical
        peak = search(rest) if is_gross else best_climb(rest, found.x[None, None], {}, 1e-4)
        found = Residuals(estimation, peak.x[0])
        used = np.repeat(kept, kinds)
        is_far = _distances(found, used) / np.sqrt(1 + _leverage(found, used)) > critical
        if is_far[removed[-1]]:
            outliers = [
                Suspect(*divmod(place, kinds), float(found.expected[place]), True)
                for place in removed
                if is_far[place]
            ]
    return outliers
