"""Juliano's (2001) test of type II against type III: how the share eaten changes with density."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, gammaln, log_expit, ndtr

from frexplore._common import Array
from frexplore.experiments import DataError, Trials


@dataclass(frozen=True, eq=False)
class LogisticTest:
    """The ``verdict`` is "type II", "type III" or "no evidence". ``table`` holds both regressions."""

    verdict: str
    table: pd.DataFrame


def logistic_test(trials: Trials) -> LogisticTest:
    """Regress the share eaten on prey offered, and then on its square too, as `frair_test` does.

    It says type II if the first slope is negative with p < 0.05. Failing that, it says type III if
    the share rises and then falls, both with p < 0.05. Controls take no part.

    Examples
    --------
    >>> from frexplore import datasets
    >>> logistic_test(datasets.load("reedfrog")).verdict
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
    table = pd.concat(
        {name: _regression(prey, eaten, k) for name, k in (("linear", 2), ("quadratic", 3))},
        names=["model", "term"],
    )
    sign = np.sign(table.estimate) * (table.p_value < 0.05)
    humped = sign["quadratic", "prey"] > 0 > sign["quadratic", "prey²"]
    return LogisticTest(
        "type II" if sign["linear", "prey"] < 0 else "type III" if humped else "no evidence", table
    )


def _regression(prey: Array, eaten: Array, k: int) -> pd.DataFrame:
    levels, level = np.unique(prey, return_inverse=True)
    offered, taken = np.bincount(level, prey), np.bincount(level, eaten)
    x, slopes = np.vander(levels / levels.max(), k, increasing=True), np.zeros(k)

    def loglik(at: Array) -> float:
        return taken @ log_expit(x @ at) + (offered - taken) @ log_expit(-x @ at)

    for _ in range(100):
        share = expit(x @ slopes)
        spread = np.linalg.inv(x.T * (offered * share * (1 - share) + 1e-12) @ x)
        step = spread @ x.T @ (taken - offered * share)
        while loglik(slopes + step) < loglik(slopes) - 1e-9:
            step /= 2
        slopes += step
        if np.abs(step).max() < 1e-9:
            break
    scale = levels.max() ** np.arange(k)
    estimate, se = slopes / scale, np.sqrt(np.abs(np.diag(spread))) / scale
    ways = (gammaln(prey + 1) - gammaln(eaten + 1) - gammaln(prey - eaten + 1)).sum()
    columns = {
        "estimate": estimate,
        "se": se,
        "z": estimate / se,
        "p_value": 2 * ndtr(-np.abs(estimate / se)),
        "loglik": loglik(slopes) + ways,
    }
    return pd.DataFrame(columns, index=["intercept", "prey", "prey²"][:k])
