"""Checking a fit against its own noise model."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from frexplore._arguments import checked
from frexplore.inference import Fit
from frexplore.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@checked
def plot_residuals(fit: Fit, ax: Axes | None = None) -> Axes:
    """Draw a fit's residuals against prey offered, with a line through their local means.

    About 95% should lie in the band, which spans ± 2 standard deviations. A trend in the means
    says that the curve has the wrong shape; too many outside the band, that the noise model is too
    narrow.

    Parameters
    ----------
    fit : Fit
        A fit to single trials.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ValueError
        If the fit is to means.

    Examples
    --------
    >>> import frexplore as fx
    >>> from matplotlib.figure import Figure
    >>> ax = fx.plot_residuals(fx.fit(fx.datasets.load("reedfrog"), "H2"), Figure().subplots())
    >>> ax.get_ylabel()
    'Residual (standard deviations)'
    """
    ax = style.axes(ax)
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
    ax.set(**style.count_labels(fit.depletion) | {"ylabel": "Residual (standard deviations)"})
    return ax
