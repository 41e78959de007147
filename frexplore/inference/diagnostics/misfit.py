"""Whether trials that are alike lie on one side of a fit, and whether outcomes fall from a peak."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import null_space
from scipy.special import fdtrc, stdtr

from frexplore._common import Array
from frexplore.experiments.noise import Counts, Wide
from frexplore.inference.diagnostics.residuals import Residuals, scatter
from frexplore.inference.result import Fit

_MOST_LEVELS, _MOST_BANDS, _FEWEST_IN_BAND = 12, 8, 3
_MOST_CELLS = 100


def bands(values: Array) -> Array:
    """Number values from low to high: by level if those are few and replicated, or else in ranges."""
    levels, level, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(levels) <= min(_MOST_LEVELS, len(values) / 2):
        return level
    count = min(_MOST_BANDS, len(values) // _FEWEST_IN_BAND)
    middle_rank = np.cumsum(counts) - counts / 2
    return np.unique((count * middle_rank // len(values))[level], return_inverse=True)[1]


class LackOfFit(NamedTuple):
    """A p-value, and each cell's mean residual over its standard error."""

    p_value: float
    z: Array


def _centred(columns: Array, group: Array) -> Array:
    return columns - pd.DataFrame(columns).groupby(group).transform("mean").to_numpy()


def _regress(outcome: Array, columns: Array) -> tuple[Array, int]:
    """Return the residuals of least squares, and the rank of the columns."""
    sizes = np.linalg.norm(columns, axis=0)
    # Rounding error is all that centring leaves of some columns.
    columns = columns[:, sizes > 1e-8] / sizes[sizes > 1e-8]
    weights, _, rank, _ = np.linalg.lstsq(columns, outcome, rcond=1e-4)
    return outcome - columns @ weights, int(rank)


class Misfit:
    """Fisher's (1922) F test of lack of fit, on the Pearson residuals of the ``used`` outcomes.

    A wide noise would soak up the misfit, so counts are measured by their plain noise, and then by
    the scatter within cells. Each ``animal``, if they were reused, has a level of its own.
    """

    def __init__(self, fit: Fit, used: Array, animal: Array | None = None) -> None:
        found, noise = Residuals(fit.estimation, fit.table.x), fit.estimation.model.noise
        noise = noise.plain if isinstance(noise, Wide) else noise
        self.expected, self._animal = found.expected[used], animal
        # A parameter that is stuck on an edge, or has run off, can make up for no misfit.
        stuck = np.hstack([fit.flat_axes, np.eye(fit.k)[:, fit.space.on_edge(fit.table.x)]])
        self._jacobian = found.jacobian(noise)[used] @ null_space(stuck.T)
        self._residuals = found.pearson(noise)[used]
        # Counts are never taken to be more regular than counting makes them.
        self._least_scatter = 1.0 if isinstance(noise, Counts) else 1e-6

    def test(self, cell: Array) -> LackOfFit:
        """Ask whether a shift for each cell, numbered from 0, explains more than chance would."""
        sizes = np.bincount(cell)
        untested = LackOfFit(1.0, np.zeros(len(sizes)))
        if len(sizes) > _MOST_CELLS or sizes.max() < 2:
            return untested
        within = _centred(self._residuals[:, None], cell)[:, 0]
        squares = within**2 * (sizes / np.maximum(sizes - 1, 1))[cell]
        sd = np.maximum(scatter(squares, self.expected, sizes[cell] > 1), self._least_scatter)
        shifts = cell[:, None] == np.arange(len(sizes))
        table = np.column_stack([self._residuals, self._jacobian, shifts]) / sd[:, None]
        z, count = np.bincount(cell, table[:, 0]) / np.sqrt(sizes), len(cell)
        if self._animal is not None:
            table, count = _centred(table, self._animal), count - len(np.unique(self._animal))
        plain, plain_rank = _regress(table[:, 0], table[:, 1 : -len(sizes)])
        shifted, rank = _regress(table[:, 0], table[:, 1:])
        df, residual_df = rank - plain_rank, count - rank
        if df < 1 or residual_df < 1:
            return untested
        mean_square = shifted @ shifted / residual_df
        if self._animal is None:
            mean_square = max(mean_square, 1)
        f_ratio = max(plain @ plain - shifted @ shifted, 0) / df / max(mean_square, 1e-12)
        return LackOfFit(float(fdtrc(df, residual_df, f_ratio)), z)


def fall(outcomes: Array, band: Array, unit: Array) -> tuple[int, float]:
    """Return the band with the highest mean, and the p-value for a fall to the last band.

    No curve is assumed: this is Welch's one-sided test on each unit's mean, with Bonferroni's
    correction for the choice of band.
    """
    by_band = pd.Series(outcomes).groupby([band, unit]).mean().groupby(level=0)
    mean, count = by_band.mean().to_numpy(), by_band.size().to_numpy()
    if len(mean) < 3:
        return 0, 1.0
    variance = by_band.var().to_numpy() / count
    # Replicates that agree exactly do so by luck, and borrow the least of the others' variances.
    variance = np.maximum(variance, variance[variance > 0].min(initial=np.ptp(mean) ** 2 + 1e-300))
    with np.errstate(all="ignore"):
        both, shares = variance[:-1] + variance[-1], variance**2 / (count - 1)
        t_ratio = (mean[:-1] - mean[-1]) / np.sqrt(both)
        p_values = np.nan_to_num(stdtr(both**2 / (shares[:-1] + shares[-1]), -t_ratio), nan=1)
    return int(mean.argmax()), min(1.0, float(p_values.min()) * len(p_values))
