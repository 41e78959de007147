"""Groups compared within one joint fit, at equal values of its covariates."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import stdtr

from frexplore._common import Array, Values
from frexplore.engine.regression import is_logged
from frexplore.engine.search import FLAT
from frexplore.inference.groups.grouping import Grouping
from frexplore.inference.intervals import derived
from frexplore.inference.intervals.robust import Calibration, Interval


@np.errstate(all="ignore")
def at_common_values(
    calibration: Calibration, grouping: Grouping, names: Sequence[str], common: Values
) -> tuple[dict[str, dict[str, Interval]], pd.DataFrame]:
    """Return each group's intervals, and each pair's differences, at ``common`` covariates.

    ``names`` are parameters, or quantities derived from them.
    """
    joint, t, formulas = calibration.fit, calibration.t, derived.formulas(calibration.fit)
    covariates = {**common, grouping.label: np.array(grouping.levels, dtype=object)}
    first, second = np.transpose(list(combinations(range(len(grouping.names)), 2)))

    def quantities(estimates: Values) -> Array:
        """Return them by (variant, name, group), followed by the differences by pair."""
        values = joint.values_at({key: one[:, None] for key, one in estimates.items()}, covariates)
        values |= {n: one(**derived.arguments(one, values)) for n, one in formulas.items()}
        own = np.stack([values[name] for name in names], axis=1)
        return np.concatenate([own, own[..., first] - own[..., second]], axis=-1)

    (values, gaps), (errors, gap_errors) = (
        np.split(one, [len(grouping.names)], axis=-1) for one in calibration.delta(quantities)
    )
    intervals: dict[str, dict[str, Interval]] = {group: {} for group in grouping.names}
    differences = []
    for name, value, error, gap, se in zip(names, values, errors, gaps, gap_errors, strict=True):
        lower, upper = value - t * error, value + t * error
        if name in formulas or is_logged(joint.estimation.model.parameters[name]):
            error = np.where(error / value < FLAT, error / value, np.inf)
            lower, upper = value * np.exp(-t * error), value * np.exp(t * error)
        for i, group in enumerate(grouping.names):
            intervals[group][name] = Interval(value[i], lower[i], upper[i], t)
        se = np.where(np.isfinite(error[first] + error[second]), se, np.inf)
        pairs = {"first": np.take(grouping.names, first), "second": np.take(grouping.names, second)}
        wald = {"difference": gap, "se": se, "lower": gap - t * se, "upper": gap + t * se}
        test = {"z": gap / se, "p_value": 2 * stdtr(2 * calibration.df, -np.abs(gap / se))}
        if name != "N_half":
            differences.append(pd.DataFrame(pairs | {"parameter": name} | wald | test))
    return intervals, pd.concat(differences).sort_index(kind="stable").reset_index(drop=True)
