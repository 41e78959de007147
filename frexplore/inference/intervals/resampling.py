"""The bootstrap: intervals and bands that take the trials' scatter as they find it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.special import ndtr, ndtri

from frexplore._arguments import checked
from frexplore._common import Array, Part, Seed, as_names, check_choice, check_count, listing
from frexplore.engine.batches import batch_sizes, resample_weights
from frexplore.engine.covariates import animals_of
from frexplore.engine.treatments import distinct
from frexplore.experiments.checks import DataError
from frexplore.experiments.trials import Trials
from frexplore.inference.estimates import estimate_index, tails
from frexplore.inference.intervals.confidence import interval_table
from frexplore.inference.intervals.draws import Derived, Draws, quantiles
from frexplore.inference.result import Fit

# Larger datasets leave out groups of trials, which keeps the jackknife's cost in proportion.
_JACKKNIFE_GROUPS = 250
# Weights are gathered until there are about this many, since each batch has a fixed cost.
_GATHERED = 100_000
_LEAST_STRATUM = 5


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(Draws):
    """The refits of a fit to resampled trials, as `bootstrap` returns them.

    Attributes
    ----------
    fit : Fit
        The fit that was resampled.
    estimates : pandas.DataFrame
        One row per resample, and one column per parameter or (parameter, term); NaN where there
        was no fit.
    status : pandas.Series
        How each refit ended, as in `recover`.

    Examples
    --------
    >>> import frexplore as fx
    >>> refits = fx.bootstrap(fx.fit(fx.datasets.load("reedfrog"), "H2"), 999, seed=0)
    >>> list(refits.intervals(method="bca", derived={"1/h": lambda h: 1 / h}).index)
    ['a', 'h', '1/h']
    """

    status: pd.Series
    _leave_out: Callable[[], pd.DataFrame]

    @cached_property
    def _jackknife(self) -> pd.DataFrame:
        return self._leave_out()

    @property
    def problems(self) -> list[str]:
        """Reasons to doubt the intervals."""
        remarks = {
            "refused": "had no prey eaten, and are left out of the intervals",
            "failed": "could not be fitted, and are left out of the intervals",
            "flat": "left a parameter undetermined, so the far limits may mean little",
            "not converged": "did not converge",
        }
        counts = self.status.value_counts()
        return [
            f"{counts[status]} of {len(self.status)} resamples {remark}. More trials would help."
            for status, remark in remarks.items()
            if status in counts
        ]

    @checked
    def intervals(
        self,
        level: float = 0.95,
        method: str = "percentile",
        derived: Derived = None,
    ) -> pd.DataFrame:
        """Return confidence limits for the parameters and for quantities derived from them.

        Parameters
        ----------
        level : float, default 0.95
            The confidence, between 0 and 1.
        method : {"percentile", "bca"}, default "percentile"
            ``"bca"`` corrects the percentiles for bias and skew.
        derived : dict, optional
            Functions by name, whose arguments name the parameters they need, as in
            ``{"maximum rate": lambda h: 1 / h}``. For a fit with terms, use `at` instead.

        Returns
        -------
        pandas.DataFrame
            ``lower`` and ``upper``. A parameter that the fit left undetermined gets its whole range.
        """
        check_choice("bootstrap interval", method, ("percentile", "bca"))
        self._check_enough(level)
        draws = self._quantities(self.estimates, derived)
        shares = dict.fromkeys(draws, tails(level))
        if method == "bca":
            own, left_out = self.estimate(derived), self._quantities(self._jackknife, derived)
            shares = {key: _bca(shares[key], draws[key], own[key], left_out[key]) for key in draws}
        limits = np.reshape([quantiles(draws[key], shares[key]) for key in draws], (-1, 2))
        if self.fit.optimum:
            # Refits of an undetermined parameter stay near wherever the first fit stopped.
            lost = np.flatnonzero(~self.fit.table.estimable)
            limits[lost] = self.fit.space.ranges[lost]
        return interval_table(limits, list(draws))

    @checked
    def estimate(self, derived: Derived = None) -> pd.Series:
        """Return the fit's own value of each parameter, and of any ``derived`` as in `intervals`."""
        quantities = self._quantities(self.fit.estimates, derived)
        return pd.Series({key: float(value) for key, value in quantities.items()})

    def bias_corrected(self) -> pd.DataFrame:
        """Return each ``estimate``, the resamples' mean ``bias``, and the estimate ``corrected`` for it.

        A correction stops at the parameter's limit. It removes mean bias at the cost of more
        spread, and is NaN if any resample left a parameter undetermined, since those swamp the
        mean.
        """
        estimate = self.estimate().set_axis(estimate_index(self.fit.space.keys()))
        bias = self.estimates[list(estimate.index)].mean() - estimate
        if (self.status == "flat").any():
            bias[:] = np.nan
        corrected = (estimate - bias).clip(*self.fit.space.ranges.T)
        return pd.DataFrame({"estimate": estimate, "bias": bias, "corrected": corrected})

    def _parts(self) -> Iterator[Part]:
        counts = listing(f"{n} {status}" for status, n in self.status.value_counts().items())
        heading = f"{self.fit.response.name}, {len(self.status)} resamples ({counts})"
        if len(self.status) < 39:
            yield f"{heading}: too few for intervals", self.estimates, self.problems
        else:
            yield f"{heading}: 95% percentile intervals", self.intervals(), self.problems


def _bca(shares: Array, draws: Array, estimate: Array, jackknife: Array) -> Array:
    """Shift the percentiles for the draws' median bias and the jackknife's skew (Efron 1987)."""
    draws, jackknife = draws[~np.isnan(draws)], jackknife[np.isfinite(jackknife)]
    below = (draws < estimate).sum() + (draws == estimate).sum() / 2
    bias = ndtri(np.clip(below, 0.5, len(draws) - 0.5) / len(draws)) if len(draws) else 0
    influence = jackknife.mean() - jackknife if len(jackknife) else jackknife
    squares = (influence**2).sum()
    acceleration = (influence**3).sum() / (6 * squares**1.5) if squares else 0
    z = bias + ndtri(shares)
    return ndtr(bias + z / np.maximum(1 - acceleration * z, 1e-9))


@checked
def bootstrap(
    fit: Fit, resamples: int = 999, seed: Seed = None, *, animal: str | Sequence[str] | None = ()
) -> Bootstrap:
    """Refit to trials drawn with replacement, for intervals that do not trust the noise model.

    Controls are drawn from among the controls. A fit with terms is resampled within its groups, if
    each has at least five trials or animals. For a fit to means, the single trials behind them are
    drawn afresh instead.

    Parameters
    ----------
    fit : Fit
        What to refit, with the options that it had.
    resamples : int, default 999
        How many refits. Limits of 95% need at least 39.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same result. By default every call differs.
    animal : str or list of str, optional
        The label or labels that identify an animal, if each was tested more than once. Its trials
        are then drawn together. A fit with ``random`` always resamples its animals.

    Returns
    -------
    Bootstrap
        The refits, with methods for intervals, bands and bias.

    Raises
    ------
    DataError
        If there are fewer than five animals.

    Examples
    --------
    >>> import frexplore as fx
    >>> design = fx.Design([5, 10, 20, 40, 80], replicates=10, replacement=False)
    >>> trials = fx.simulate(fx.response("H2").curve(a=1, h=0.05), design, seed=0)
    >>> refits = fx.bootstrap(fx.fit(trials, "H2"), 999, seed=0)
    >>> lower, upper = refits.intervals().loc["h"]
    >>> lower < 0.05 < upper
    True
    """
    check_count("The number of resamples", resamples)
    if fit.trials.are_means:
        if animal:
            raise ValueError("Means do not say which animal did what. Leave animal out.")
        refits = fit.estimation.redraw(resamples, seed)
        return Bootstrap(fit, refits[list(fit.params)], refits["status"], refits[:0].copy)
    rng, labels = np.random.default_rng(seed), as_names(animal)
    if fit.animal:
        if labels not in ((), fit.animal):
            raise ValueError(
                f"This fit's animals are named by {listing(fit.animal)}. Leave animal out."
            )
        labels = fit.animal
    unit = _units(fit.trials, labels)
    refits = _refits(fit, unit, resample_weights(_strata(fit, unit), resamples, rng))
    leave_out = partial(_jackknife, fit, unit, rng.permutation(unit.max() + 1))
    return Bootstrap(
        fit, _estimates(fit, refits), pd.Series(refits["status"], name="status"), leave_out
    )


def _strata(fit: Fit, unit: Array) -> Array:
    """Keep controls apart, and a fit's groups, so that no resample lacks one.

    Very small groups would vary too little, so then only the controls are kept apart.
    """
    has_predators = np.bincount(unit, fit.trials.predators) > 0
    groups = {name for formula in fit.formulas.values() for name in formula.groups}
    if not groups:
        return has_predators
    table = fit.trials.to_frame()[sorted(groups)].astype(str).groupby(unit)
    # A column that changes within an animal cannot sort the animals.
    steady = table.first().loc[:, (table.nunique() <= 1).all()].assign(**{" fed": has_predators})
    stratum = steady.groupby(list(steady), dropna=False).ngroup().to_numpy()
    return stratum if np.bincount(stratum).min() >= _LEAST_STRATUM else has_predators


def _estimates(fit: Fit, refits: Mapping[Any, Array]) -> pd.DataFrame:
    table = pd.DataFrame({key: refits[key] for key in fit.estimates})
    return table.rename_axis(columns=["parameter", "term"]) if fit.space.has_terms else table


def _units(trials: Trials, labels: Sequence[str]) -> Array:
    """Number the things that are drawn whole: animals, or else trials."""
    if not labels:
        return np.arange(len(trials))
    number, names = animals_of(trials, labels)
    if len(names) < 5:
        raise DataError(
            f"{listing(labels)} gives only {len(names)} animals, too few to resample. Choose the "
            "column that names each one."
        )
    # Controls come first, last to first, so that a seed gives the resamples that it always has.
    return np.unique(np.where(number < len(names), number, -number), return_inverse=True)[1]


def _refits(fit: Fit, unit: Array, batches: Iterable[Array]) -> dict[Any, Array]:
    """Refit for each row of weights on the units. Trials that went alike are fitted as one."""
    space, measured = fit.space, fit.trials.measurements().values()
    first, kind = distinct(
        [*(row for one in measured for row in np.atleast_2d(one.T)), *space.apart]
    )
    if fit.spread:
        # An animal's trials are not independent, so a repeated one is no second weight.
        first = kind = np.arange(len(unit))
    membership = csr_array((np.ones(len(unit)), (kind, unit)))
    kinds, start, parts = fit.estimation.take(first), space.as_start(fit.table.x)[None], []
    waiting: list[Array] = []
    for batch in chain(batches, [None]):
        if batch is not None:
            waiting.append((membership @ batch.T).T)
        if waiting and (batch is None or len(waiting) * waiting[0].size > _GATHERED):
            weights = np.concatenate(waiting)
            for part in np.split(
                weights, np.cumsum(list(batch_sizes(len(weights), len(first))))[:-1]
            ):
                parts.append(kinds.refit(weights=part, starts=start))
            waiting = []
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _jackknife(fit: Fit, unit: Array, shuffled: Array) -> pd.DataFrame:
    group = shuffled % _JACKKNIFE_GROUPS
    weights = ((group != out)[None].astype(float) for out in range(group.max() + 1))
    return _estimates(fit, _refits(fit, unit, weights))
