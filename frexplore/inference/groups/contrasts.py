"""Differences between independent estimates, and tests of them, from their intervals alone.

Each side of an interval gives a standard error of its own (Zou & Donner 2008), so skewed and open
intervals need no special care. The degrees of freedom are Welch's (1951).
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import fdtrc, stdtr, stdtrit

from frexplore._common import Array
from frexplore.inference.estimates import tails
from frexplore.inference.intervals.robust import Interval


def _sides(one: Interval) -> tuple[float, float, float]:
    """Return a centre, and the standard errors below and above it."""
    if np.isinf(one.upper):
        # The estimate is then only where the search stopped, and the lower limit is all that is known.
        centre = min(one.estimate, 3 * one.lower) if one.lower > 0 else 0.0
        return centre, max((centre - one.lower) / one.t, 1e-150), np.inf
    below, above = (one.estimate - one.lower) / one.t, (one.upper - one.estimate) / one.t
    # An interval that ends at 0 was cut short there.
    return one.estimate, max(below, above * (one.lower == 0), 1e-150), max(above, 1e-150)


def _welch(variances: Array, df: Array) -> float:
    """Return the Welch-Satterthwaite degrees of freedom of a sum of variances."""
    with np.errstate(all="ignore"):
        shares = variances / variances.sum()
        return float(np.nan_to_num(1 / (shares**2 / df).sum(), nan=df.min(), posinf=np.inf))


def difference(
    first: Interval, second: Interval, df: Array, level: float = 0.95
) -> dict[str, float]:
    """Return the first less the second, with its limits and its test."""
    (one, one_below, one_above), (other, other_below, other_above) = _sides(first), _sides(second)
    gap, sides = one - other, np.array([[one_below, other_above], [one_above, other_below]])
    errors = np.hypot(*sides.T)
    degrees = [_welch(side**2, df) for side in sides]
    lower, upper = gap + np.array([-1, 1]) * stdtrit(degrees, tails(level)[1]) * errors
    z = gap / errors[int(gap < 0)]
    return {
        "difference": first.estimate - second.estimate,
        "se": float(errors.mean()),
        "lower": float(lower),
        "upper": float(upper),
        "z": float(z),
        "p_value": float(2 * stdtr(degrees[int(gap < 0)], -abs(z))),
    }


def equality(intervals: Sequence[Interval], df: Array) -> tuple[float, float]:
    """Test that all are equal, by Welch's analysis of variance.

    Return the weighted sum of squares (Cochran's Q), and the p-value.
    """
    count = len(intervals)
    if count == 2:
        found = difference(intervals[0], intervals[1], df)
        return found["z"] ** 2, found["p_value"]
    centre, below, above = np.transpose([_sides(one) for one in intervals])

    def weights(common: float) -> Array:
        return 1 / np.square(np.where(common < centre, below, above))

    def squares(place: float) -> float:
        common = centre.min() + place * np.ptp(centre)
        return float(weights(common) @ (common - centre) ** 2)

    best = minimize_scalar(squares, bounds=(0, 1), options={"xatol": 1e-9})
    weight = weights(centre.min() + best.x * np.ptp(centre))
    welch_lambda = 3 * ((1 - weight / (weight.sum() or 1)) ** 2 / df).sum() / (count**2 - 1)
    f_ratio = best.fun / (count - 1) / (1 + 2 * (count - 2) * welch_lambda / 3)
    return float(best.fun), float(fdtrc(count - 1, 1 / max(welch_lambda, 1e-9), f_ratio))


def rao_scott(deviance: float, df: int, effects: Array, residual_df: float) -> tuple[float, float]:
    """Scale a likelihood-ratio statistic by its design effects (Rao & Scott 1984), and test it."""
    scaled = max(deviance, 0) / effects.mean()
    satterthwaite_df = df / (1 + effects.var() / effects.mean() ** 2)
    return float(scaled), float(fdtrc(satterthwaite_df, min(residual_df, 1e9), scaled / df))
