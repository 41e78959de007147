"""Checking a fit against its own noise model."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from frexplore.inference import Fit
from frexplore.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_residuals(fit: Fit, ax: Axes | None = None) -> Axes:
    """Draw residuals against prey offered, with their mean at each level.

    About 95% should lie in the band. A trend in the means says that the curve has the wrong
    shape; too many outside the band, that the noise model is too narrow.
    """
    ax = ax or style.new_axes()
    prey, residuals = fit.trials.prey.ravel(), fit.residuals().ravel()
    prey, residuals = prey[np.isfinite(residuals)], residuals[np.isfinite(residuals)]
    ax.fill_between([0, 1.05 * prey.max()], -2, 2, color=style.PALE, lw=0)
    ax.plot([0, 1.05 * prey.max()], [0, 0], color=style.GREY, lw=1)
    ax.plot(prey, residuals, "o", color=style.GREY, alpha=0.55, markersize=5, markeredgewidth=0)
    group = np.unique(
        np.searchsorted(np.quantile(prey, np.linspace(0, 1, 11)), prey), return_inverse=True
    )[1]
    x, y = (np.bincount(group, column) / np.bincount(group) for column in (prey, residuals))
    ax.plot(x, y, color=style.ORANGE, lw=2, label="mean")
    ax.set(xlabel="Prey offered", ylabel="Residual (standard deviations)")
    return ax
