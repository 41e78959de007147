"""Likelihood-ratio tests between fits with terms, which do not trust the noise."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from frexplore.engine.regression import RegressionSpace
from frexplore.inference.groups.contrasts import rao_scott
from frexplore.inference.intervals.robust import Calibration
from frexplore.inference.result import Fit


class Test(NamedTuple):
    """A statistic, scaled by its design effects, with its degrees of freedom and p-value."""

    chi_squared: float
    df: int
    p_value: float


def nested_test(full: Calibration, reduced: Fit) -> Test:
    """Test the terms that a ``reduced`` fit to the same trials leaves out."""
    space, constraints = full.fit.space, []
    assert isinstance(space, RegressionSpace)
    for name, block in space.blocks.items():
        formula = reduced.formulas.get(name)
        kept = formula.matrix if formula else np.ones((reduced.n, 1))
        left_out = null_space(block.nearest(kept.T), rcond=1e-9).T
        constraints.append(left_out @ np.eye(full.fit.k)[space.places[name]])
    directions = np.concatenate(constraints)
    if not (df := len(directions)):
        return Test(0.0, 0, 1.0)
    deviance = 2 * (full.fit.loglik - reduced.loglik)
    chi_squared, p_value = rao_scott(deviance, df, full.design_effects(directions), full.df)
    return Test(chi_squared, df, p_value)
