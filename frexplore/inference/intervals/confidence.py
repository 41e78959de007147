"""Confidence intervals for a fit's parameters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from frexplore._arguments import checked
from frexplore._common import Array, check_choice, unknown
from frexplore.engine.regression import SPREAD
from frexplore.inference.estimates import estimate_index, tails
from frexplore.inference.intervals.profiles import profile_limits
from frexplore.inference.means import MeansFit
from frexplore.inference.result import Fit


def interval_table(limits: Array, names: Sequence[Any]) -> pd.DataFrame:
    """Label (lower, upper) pairs by parameter, or by (parameter, term)."""
    return pd.DataFrame(np.reshape(limits, (-1, 2)), estimate_index(names), ["lower", "upper"])


@checked
def confint(
    fit: Fit,
    level: float = 0.95,
    method: str = "profile",
    parameters: str | Sequence[Any] | None = None,
) -> pd.DataFrame:
    """Return confidence limits for a fit's parameters.

    Both methods trust the noise model. For overdispersed trials, use `bootstrap`.

    Parameters
    ----------
    fit : Fit
        The fit. For one to means, the limits are percentiles of its draws whatever the method.
    level : float, default 0.95
        The confidence, between 0 and 1. Below, z is its normal quantile: 1.96 for 0.95.
    method : {"profile", "wald"}, default "profile"
        ``"profile"`` finds where the log-likelihood, with the other parameters refitted, has
        fallen by z² / 2. A side on which it never does is given as the end of the parameter's
        range, such as 0, −1 or inf. ``"wald"`` is the estimate ± z standard errors, which may
        leave that range. With ``random``, a coefficient that rests on comparing animals takes
        Student's t in place of z, so that few animals give wider limits.
    parameters : str or list, optional
        The parameters wanted; by default all that were estimated. For a fit with terms the
        default is its coefficients, and this may also name (parameter, term) pairs, the noise's
        own parameter, and ``"spread"``.

    Returns
    -------
    pandas.DataFrame
        ``lower`` and ``upper``, by parameter, or with terms by (parameter, term).

    Examples
    --------
    A count of 100 has a standard error of 10:

    >>> import frexplore as fx
    >>> result = fx.fit(fx.Trials([50, 50], [45, 55], replacement=True), "H1")
    >>> fx.confint(result, method="wald").round(3)
               lower  upper
    parameter
    a          0.804  1.196
    >>> fx.confint(result).round(3)
               lower  upper
    parameter
    a          0.817  1.209
    """
    check_choice("interval method", method, ("profile", "wald"))
    keys, shares = _chosen(fit, parameters), tails(level)
    if isinstance(fit, MeansFit):
        return interval_table(fit.draws[keys].quantile(shares).to_numpy().T, keys)
    places = [fit.table.keys.index(key) for key in keys]
    if method == "profile":
        return interval_table(profile_limits(fit, places, ndtri(shares[1])), keys)
    limits = fit.table.wald(np.eye(fit.k), level)[1:].T
    limits[fit.space.on_edge(fit.table.x)] = np.nan
    return interval_table(limits[places], keys)


def _chosen(fit: Fit, wanted: Any) -> list[Any]:
    """Read a choice of parameters, (parameter, term) pairs and "spread"."""
    if wanted is None:
        return list(fit.covariance.index) if fit.space.has_terms else fit.space.names
    keys = fit.space.keys()
    owners = keys
    if fit.space.has_terms:
        owners = ["spread" if term == SPREAD else name for name, term in keys]
    chosen = []
    is_one = isinstance(wanted, str) or (isinstance(wanted, tuple) and wanted in keys)
    for one in [wanted] if is_one else wanted:
        found = [key for key, owner in zip(keys, owners, strict=True) if one in (key, owner)]
        if not found:
            known = map(str, keys) if isinstance(one, tuple) else owners
            raise ValueError(unknown("estimated parameter", one, known))
        chosen += found
    return chosen
