"""Standard errors from the observed Hessian, as R's bbmle and frair give them."""

import numpy as np

from frexplore._common import Array
from frexplore.engine.likelihood import Likelihood
from frexplore.engine.optimiser import Peaks
from frexplore.engine.search import FLAT, principal_errors


def covariance(likelihood: Likelihood, peak: Peaks) -> tuple[Array, bool]:
    """Return the covariance of one peak's coordinates, and whether the Hessian could give it.

    Edges are left out. Along flat directions, and where the Hessian is not that of a maximum,
    the Gauss-Newton information stands in.
    """
    errors, axes = principal_errors(likelihood.space, peak)
    measured = (errors < FLAT) & (np.linalg.norm(axes, axis=0) > 0.5)
    rough = axes * errors
    # Differences along the principal axes stay accurate however correlated the parameters are.
    steps = (axes * 0.01 * np.minimum(errors, 1)).T[measured]
    # With many coefficients, differences of the gradient need far fewer points.
    differences = _from_slopes if likelihood.space.has_terms else _from_heights
    hessian = differences(likelihood, peak.x, steps)
    if np.isfinite(hessian).all() and (np.linalg.eigvalsh(hessian) > 0).all():
        flat = rough[:, ~measured]
        return steps.T @ np.linalg.solve(hessian, steps) + flat @ flat.T, True
    return rough @ rough.T, False


def _from_slopes(likelihood: Likelihood, x: Array, steps: Array) -> Array:
    points = x + np.concatenate([steps, -steps])
    ahead, behind = np.split(likelihood.gradient(points, np.zeros(len(points), int)), 2)
    hessian = (behind - ahead) @ steps.T / 2
    return (hessian + hessian.T) / 2


def _from_heights(likelihood: Likelihood, x: Array, steps: Array) -> Array:
    k = len(steps)
    corners = [a * steps[:, None] + b * steps[None, :] for a, b in ((1, 1), (-1, -1), (1, -1))]
    offsets = np.reshape(corners, (3 * k * k, len(x)))
    points = x + np.concatenate([offsets, 2 * offsets])
    near, far = likelihood.at(points, np.zeros(len(points), int)).reshape(2, 3, k, k)
    with np.errstate(invalid="ignore"):
        # Richardson's extrapolation cancels the error that a curved ridge leaves.
        above, below, across = (16 * near - far) / 12
        return (across + across.T - above - below) / 4
