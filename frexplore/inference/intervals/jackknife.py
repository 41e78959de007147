"""How far estimates would move if each animal, or trial, were left out in turn."""

import numpy as np

from frexplore._common import Array

# Keeps a direction that the data do not determine from making the information singular.
_RIDGE = 1e-9


def inverse_information(roots: Array) -> Array:
    """Return the covariance that the model implies, from rows whose squares sum to its inverse."""
    information = roots.T @ roots
    return np.linalg.inv(information + np.diag(_RIDGE * (np.diag(information) + 1)))


def jackknife(scores: Array, roots: Array, unit: Array) -> Array:
    """Return the covariance of the estimates, by one Newton step for each unit left out.

    For single trials this is the HC3 estimator of MacKinnon & White (1985). The arguments have a
    row for each outcome.
    """
    inverse = inverse_information(roots)
    _, number, sizes = np.unique(unit, return_inverse=True, return_counts=True)
    order, steps = np.argsort(number, kind="stable"), []
    for size in np.unique(sizes):
        rows = order[sizes[number[order]] == size].reshape(-1, size)
        step, own = scores[rows].sum(axis=1) @ inverse, roots[rows]
        pull = own @ inverse
        leverage, axes = np.linalg.eigh(pull @ own.transpose(0, 2, 1))
        # A unit that alone determines something has no residual there to magnify.
        gain = 1 / np.maximum(1 - leverage, 0.05)
        along = gain * np.einsum("uia,uik,uk->ua", axes, own, step)
        steps.append(step + np.einsum("uia,ua,uik->uk", axes, along, pull))
    moved = np.concatenate(steps)
    return moved.T @ moved * (len(sizes) - 1) / len(sizes)


def degrees_of_freedom(unit: Array, estimated: int) -> int:
    """Return the degrees of freedom of a jackknife's variance."""
    return max(1, min(len(np.unique(unit)) - 1, len(unit) - estimated))
