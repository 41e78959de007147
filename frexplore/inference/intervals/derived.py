"""A fit's parameters and the quantities derived from them, with their intervals."""

from collections.abc import Callable, Mapping
from inspect import signature
from typing import Any

import pandas as pd

from frexplore._common import Values
from frexplore.inference.intervals.robust import Calibration, Interval
from frexplore.inference.result import Fit

_MEANINGS = {
    "1/h": "maximum feeding rate",
    "a/h": "functional response ratio",
    "N_half": "half-saturation density",
}
_HALF: dict[str, Callable[..., Any]] = {
    "H2": lambda a, h: 1 / (a * h),
    "H3": lambda a, h: (a * h) ** -0.5,
    "H3R": lambda a, h, q: (a * h) ** (-1 / (1 + q)),
}


def formulas(fit: Fit) -> dict[str, Callable[..., Any]]:
    """Return the quantities that follow from a and h, as functions of parameters by name."""
    free = set(fit.space.parameters.names)
    if not (fit.response.is_published and free >= {"a", "h"}):
        return {}
    found: dict[str, Callable[..., Any]] = {"1/h": lambda h: 1 / h, "a/h": lambda a, h: a / h}
    if fit.response.name in _HALF and free >= set(fit.response.parameters):
        found["N_half"] = _HALF[fit.response.name]
    return found


def arguments(formula: Callable[..., Any], values: Values) -> dict[str, Any]:
    return {name: values[name] for name in signature(formula).parameters}


def intervals(calibration: Calibration) -> dict[str, Interval]:
    """Return the interval of everything that was estimated, and of what follows from a and h."""
    found = calibration.limits(calibration.fit.space.names)
    for name, formula in formulas(calibration.fit).items():
        found[name] = calibration.derived(formula, arguments(formula, found))
    return found


def table(fit: Fit, found: Mapping[str, Interval]) -> pd.DataFrame:
    """Lay intervals out by parameter, with their meanings."""
    meanings = _MEANINGS | fit.to_frame().meaning.to_dict()
    rows = [(*one[:3], meanings[name]) for name, one in found.items()]
    index = pd.Index(list(found), name="parameter")
    return pd.DataFrame(rows, index, ["estimate", "lower", "upper", "meaning"])
