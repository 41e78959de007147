"""Groups compared within one joint fit, at equal values of its covariates."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import stdtr

from frexplore._common import Array, Values
from frexplore.engine.regression import is_logged
from frexplore.inference.groups.grouping import Grouping
from frexplore.inference.intervals import derived
from frexplore.inference.intervals.robust import Calibration, Interval
from frexplore.inference.result import Fit

# A standard error this large in a logarithm leaves the quantity undetermined.
_UNDETERMINED = 10


def _quantity(joint: Fit, name: str, covariates: Values) -> Callable[[Values], Array]:
    """Return a parameter, or what follows from some, by (variant, group)."""
    formula = derived.formulas(joint).get(name)

    def by_group(estimates: Values) -> Array:
        values = joint.values_at({key: one[:, None] for key, one in estimates.items()}, covariates)
        return formula(**derived.arguments(formula, values)) if formula else values[name]

    return by_group


@np.errstate(all="ignore")
def at_common_values(
    calibration: Calibration, grouping: Grouping, names: Sequence[str], common: Values
) -> tuple[dict[str, dict[str, Interval]], pd.DataFrame]:
    """Return each group's intervals, and each pair's differences, at ``common`` covariates."""
    joint, t = calibration.fit, calibration.t
    covariates = {**common, grouping.label: np.array(grouping.levels, dtype=object)}
    first, second = np.transpose(list(combinations(range(len(grouping.names)), 2)))
    intervals: dict[str, dict[str, Interval]] = {group: {} for group in grouping.names}
    differences = []
    for name in names:
        quantity = _quantity(joint, name, covariates)
        parameter = joint.estimation.model.parameters.get(name)
        if parameter is None or is_logged(parameter):
            logs, error = calibration.delta(lambda one, of=quantity: np.log(of(one)))  # type: ignore[misc]
            error = np.where(error < _UNDETERMINED, error, np.inf)
            limits = np.exp([logs, logs - t * error, logs + t * error])
        else:
            values, error = calibration.delta(quantity)
            limits = np.array([values, values - t * error, values + t * error])
        for group, own in zip(grouping.names, limits.T.tolist(), strict=True):
            intervals[group][name] = Interval(*own, t)
        gap, se = calibration.delta(lambda one, of=quantity: of(one)[:, first] - of(one)[:, second])  # type: ignore[misc]
        se = np.where(np.isfinite(error[first] + error[second]), se, np.inf)
        pairs = {"first": np.take(grouping.names, first), "second": np.take(grouping.names, second)}
        wald = {"difference": gap, "se": se, "lower": gap - t * se, "upper": gap + t * se}
        test = {"z": gap / se, "p_value": 2 * stdtr(2 * calibration.df, -np.abs(gap / se))}
        if name != "N_half":
            differences.append(pd.DataFrame(pairs | {"parameter": name} | wald | test))
    return intervals, pd.concat(differences).sort_index(kind="stable").reset_index(drop=True)
