"""Intervals for any fit: by profile, bootstrap, cluster-robust jackknife and posterior.

Wald limits need only the table of estimates, and so are `Estimates.wald`.
"""

from frexplore.inference.estimates import tails
from frexplore.inference.intervals.confidence import confint, interval_table

__all__ = ["confint", "interval_table", "tails"]
