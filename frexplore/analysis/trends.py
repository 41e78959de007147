"""How the attack rate and the handling time change with a covariate."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from frexplore._common import Array
from frexplore.analysis.by_group import p_in_words
from frexplore.analysis.structure import Covariate, Structure
from frexplore.experiments import DataError
from frexplore.inference import Fit
from frexplore.inference.groups.grouping import column_name

# Two parameters are each tested for a bend.
_BENT = 0.025


@dataclass(frozen=True, eq=False)
class Trend:
    """The ``table`` has the slope of ln a and of ln h for one unit of the ``covariate``."""

    covariate: str
    fit: Fit
    table: pd.DataFrame
    sentences: list[str]
    warnings: list[str]


def can_change(fit: Fit) -> bool:
    """Say whether a model has an a or an h, as a formula of one's own may not."""
    return bool({"a", "h"} & set(fit.response.parameters))


def measure(
    structure: Structure, covariate: Covariate, joint: Fit, options: Mapping[str, Any]
) -> Trend:
    """Put intervals on the slopes of a ``joint`` fit that has the covariate's terms."""
    term = column_name(covariate.name)
    names = [name for name in ("a", "h") if (name, term) in joint.estimates]
    if not names:
        raise DataError(f"{joint.response.title} has no a or h to change with “{covariate.name}”.")
    calibration, rows, sentences = structure.calibrate(joint), [], []
    for name in names:
        found, p_value = calibration.coefficient(name, term)
        slope, lower, upper = found[:3]
        rows.append((name, slope, lower, upper, p_value))
        what = joint.response.parameters[name].title
        sentences.append(_in_words(what, covariate, np.array([slope, lower, upper]), p_value))
    table = pd.DataFrame(rows, columns=["parameter", "slope", "lower", "upper", "p_value"])
    bent = _bent(structure, covariate, joint, options)
    warnings = [
        f"The change in {name} with “{covariate.name}” is curved, so one slope describes it badly "
        f"and may hide a peak. Compare groups by “{covariate.name}” to see it."
        for name in bent
    ]
    return Trend(covariate.name, joint, table, sentences, warnings)


def _in_words(what: str, covariate: Covariate, slopes: Array, p_value: float) -> str:
    if np.isinf(slopes[1:]).all():
        return f"The data do not say how {what} changes with “{covariate.name}”."
    # A round step of about the covariate's standard deviation keeps the percentages readable.
    step = 10 ** np.floor(np.log10(covariate.sd))
    with np.errstate(over="ignore"):
        change, lower, upper = 100 * np.expm1(slopes * step)
    way = "does not clearly change" if p_value >= 0.05 else "rises" if change > 0 else "falls"
    return (
        f"{what[0].upper()}{what[1:]} {way} with “{covariate.name}”: {change:+.3g}% for each "
        f"{step:g} more (95% interval {lower:+.3g}% to {upper:+.3g}%; {p_in_words(p_value)})."
    )


def _bent(
    structure: Structure, covariate: Covariate, joint: Fit, options: Mapping[str, Any]
) -> list[str]:
    """Return the parameters for which the square of the covariate is needed too."""
    name, values = column_name(covariate.name), covariate.values
    square = f"{name} squared"
    trend = {name: values, square: (values - np.nanmean(values)) ** 2}
    try:
        curved = structure.grouping.joint(joint.response, options, ["q"], trend)
    except ValueError:
        return []  # Too few levels, or trials, to show a bend.
    calibration = structure.calibrate(curved)
    squares = [key for key in curved.estimates if key[1] == square]
    return [name for name, term in squares if calibration.coefficient(name, term)[1] < _BENT]
