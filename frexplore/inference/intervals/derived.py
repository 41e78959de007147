"""A fit's parameters and the quantities derived from them, with their intervals."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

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


def intervals(calibration: Calibration) -> dict[str, Interval]:
    """Return the interval of everything that was estimated, and of what follows from a and h."""
    fit = calibration.fit
    found = calibration.limits(fit.space.names)
    if not (fit.response.is_published and found.keys() >= {"a", "h"}):
        return found
    both = {name: found[name] for name in ("a", "h")}
    found["1/h"] = calibration.derived(lambda h: 1 / h, {"h": found["h"]})
    found["a/h"] = calibration.derived(lambda a, h: a / h, both)
    half = _HALF.get(fit.response.name)
    if half and "q" not in fit.params:
        found["N_half"] = calibration.derived(half, both)
    elif half and "q" in found:
        found["N_half"] = calibration.derived(half, both | {"q": found["q"]})
    return found


def table(fit: Fit, found: Mapping[str, Interval]) -> pd.DataFrame:
    """Lay intervals out by parameter, with their meanings."""
    meanings = _MEANINGS | fit.to_frame().meaning.to_dict()
    rows = [(*one[:3], meanings[name]) for name, one in found.items()]
    index = pd.Index(list(found), name="parameter")
    return pd.DataFrame(rows, index, ["estimate", "lower", "upper", "meaning"])
