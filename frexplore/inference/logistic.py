"""Juliano's (2001) test of type II against type III: how the share eaten changes with density."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, gammaln, log_expit, stdtr

from frexplore._arguments import checked
from frexplore._common import Array, Displayed, Part, check_choice
from frexplore.experiments import DataError, Trials
from frexplore.inference.intervals.jackknife import degrees_of_freedom, jackknife


@dataclass(frozen=True, eq=False, repr=False)
class LogisticTest(Displayed):
    """Juliano's test of shape, as `logistic_test` returns it.

    Attributes
    ----------
    verdict : {"type II", "type III", "no evidence"}
        What the signs of the slopes say.
    table : pandas.DataFrame
        By model ("linear", "quadratic") and term ("intercept", "prey", "prey²"): the ``estimate``,
        its ``se``, ``z`` and ``p_value``, and the regression's ``loglik``.

    Examples
    --------
    >>> import frexplore as fx
    >>> test = fx.logistic_test(fx.Trials([10, 20, 40], [5, 10, 20], replacement=False))
    >>> test.verdict, float(test.table.loc[("linear", "prey"), "p_value"].round(2))
    ('no evidence', 1.0)
    """

    verdict: str
    table: pd.DataFrame

    def _parts(self) -> Iterator[Part]:
        yield f"Juliano's logistic test: {self.verdict}", self.table, []


@checked
def logistic_test(
    trials: Trials,
    *,
    units: str | Collection[Any] | None = None,
    groups: str | Collection[Any] | None = None,
) -> LogisticTest:
    """Tell type II from type III by how the share eaten changes with density (Juliano 2001).

    As frair's ``frair_test`` does, it fits two binomial regressions on the prey offered, N::

        logit(share eaten) = b0 + b1 N
        logit(share eaten) = b0 + b1 N + b2 N²

    It says type II if the first slope is negative with p < 0.05. Failing that, it says type III if
    the share rises and then falls, both with p < 0.05. Controls take no part.

    Parameters
    ----------
    trials : Trials
        Single trials with one kind of prey, whole counts and at least three prey levels.
    units : str or array_like, optional
        A label, or a value for each trial, that is shared by the trials of one animal. The errors
        then allow for extra scatter, by a jackknife over the animals.
    groups : str or array_like, optional
        A label, or a value for each trial. Each group gets its own intercept.

    Returns
    -------
    LogisticTest
        The verdict, and both regressions.

    Raises
    ------
    DataError
        If the trials are not as above, or if no prey were eaten or none were left.

    Examples
    --------
    >>> import frexplore as fx
    >>> falling = fx.Trials(prey=[10, 20, 40, 80], eaten=[8, 12, 15, 17], replacement=False)
    >>> fx.logistic_test(falling).verdict
    'type II'
    """
    if trials.are_means or trials.prey_types == 2:
        raise DataError(
            "The logistic test needs single trials with one kind of prey. Compare models instead."
        )
    used = (trials.predators > 0) & (trials.prey > 0)
    prey, eaten = trials.prey[used], trials.eaten[used]
    if ((eaten > prey) | (eaten < 0) | (eaten % 1 != 0) | (prey % 1 != 0)).any():
        raise DataError(
            "The logistic test needs whole counts from none to all of those offered. Compare "
            "models instead."
        )
    if len(np.unique(prey)) < 3 or not 0 < eaten.sum() < prey.sum():
        raise DataError(
            "The logistic test needs three prey levels, and some prey eaten and some left."
        )
    unit = None if units is None else _by_trial("units", units, trials)[used]
    group = np.zeros(len(prey)) if groups is None else _by_trial("groups", groups, trials)[used]
    others = (group[:, None] == np.unique(group)[1:]).astype(float)
    table = pd.concat(
        {
            name: _regression(prey, eaten, k, others, unit)
            for name, k in (("linear", 2), ("quadratic", 3))
        },
        names=["model", "term"],
    )
    sign = np.sign(table.estimate) * (table.p_value < 0.05)
    humped = sign["quadratic", "prey"] > 0 > sign["quadratic", "prey²"]
    return LogisticTest(
        "type II" if sign["linear", "prey"] < 0 else "type III" if humped else "no evidence", table
    )


def _by_trial(argument: str, given: str | Collection[Any], trials: Trials) -> Array:
    """Return a value for each trial, from those values or from the name of a label."""
    if isinstance(given, str):
        check_choice("label", given, trials.labels)
        return trials.labels[given].astype(str)
    if np.shape(values := np.asarray(given)) != (len(trials),):
        raise DataError(
            f"{argument} has {values.size} values for {len(trials)} trials. Give one for each "
            "trial, or the name of a label."
        )
    return values


def _regression(
    prey: Array, eaten: Array, k: int, others: Array, unit: Array | None
) -> pd.DataFrame:
    x = np.hstack([np.vander(prey / prey.max(), k, increasing=True), others])
    slopes = np.zeros(x.shape[1])

    def loglik(at: Array) -> float:
        return eaten @ log_expit(x @ at) + (prey - eaten) @ log_expit(-x @ at)

    for _ in range(100):
        share = expit(x @ slopes)
        covariance = np.linalg.pinv(x.T * (weight := prey * share * (1 - share) + 1e-12) @ x)
        step = covariance @ x.T @ (eaten - prey * share)
        while loglik(slopes + step) < loglik(slopes) - 1e-9:
            step /= 2
        slopes += step
        if np.abs(step).max() < 1e-9:
            break
    scale, variance, df = prey.max() ** np.arange(k), np.abs(np.diag(covariance)), np.inf
    if unit is not None:
        scores, roots = x * (eaten - prey * share)[:, None], x * np.sqrt(weight)[:, None]
        variance = np.maximum(variance, np.diag(jackknife(scores, roots, unit)))
        df = degrees_of_freedom(unit, x.shape[1])
    estimate, se = slopes[:k] / scale, np.sqrt(variance[:k]) / scale
    ways = (gammaln(prey + 1) - gammaln(eaten + 1) - gammaln(prey - eaten + 1)).sum()
    columns = {
        "estimate": estimate,
        "se": se,
        "z": estimate / se,
        "p_value": 2 * stdtr(df, -np.abs(estimate / se)),
        "loglik": loglik(slopes) + ways,
    }
    return pd.DataFrame(columns, index=["intercept", "prey", "prey²"][:k])
