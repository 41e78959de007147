"""What a bootstrap and a posterior share: limits and bands from a table of draws."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frexplore._arguments import checked
from frexplore._common import Array, Displayed, check_choice
from frexplore.inference.estimates import tails
from frexplore.inference.result import Fit

Derived = Mapping[str, Callable[..., Any]] | None


@dataclass(frozen=True, eq=False, repr=False)
class Draws(Displayed):
    """A ``fit``, and many versions of its ``estimates``, one to a row."""

    fit: Fit
    estimates: pd.DataFrame

    def at(self, /, **covariates: Any) -> pd.DataFrame:
        """Return each draw's parameters at one value of each of the ``covariates``."""
        draws = {key: column.to_numpy() for key, column in self.estimates.items()}
        return pd.DataFrame(self.fit.values_at(draws, covariates), self.estimates.index)

    def predict(
        self, prey: Any, predators: Any = None, time: Any = None, **covariates: Any
    ) -> Array:
        """Return the middle of the `band`: the fit's own prediction, as in `Fit.predict`."""
        return self.fit.predict(prey, predators, time, **covariates)

    @checked
    def band(
        self,
        prey: ArrayLike,
        predators: float | None = None,
        time: float | None = None,
        level: float = 0.95,
        **covariates: Any,
    ) -> pd.DataFrame:
        """Return the prediction of prey eaten, with percentile limits at each density.

        Parameters
        ----------
        prey : array_like
            The numbers offered, of one kind of prey.
        predators, time : float, optional
            By default those of the trials. They must be given if they varied.
        level : float, default 0.95
            The confidence, between 0 and 1.
        **covariates
            For a fit with terms, one value of each.

        Returns
        -------
        pandas.DataFrame
            ``prey``, ``eaten``, ``lower`` and ``upper``. The limits are for the mean, and not for
            single trials.
        """
        self._check_enough(level)
        densities = np.atleast_1d(np.asarray(prey, dtype=float))
        if self.fit.trials.prey_types == 2:
            raise ValueError("Bands are for one kind of prey. Use intervals, or predict.")
        fitted = self.estimates.dropna()
        draws = {name: column.to_numpy() for name, column in fitted.items()}
        limits = [
            quantiles(
                self.fit.predict_from(draws, density, predators, time, covariates), tails(level)
            )
            for density in densities
        ]
        lower, upper = np.transpose(limits)
        eaten = self.predict(densities, predators, time, **covariates)
        return pd.DataFrame({"prey": densities, "eaten": eaten, "lower": lower, "upper": upper})

    def _check_enough(self, level: float) -> None:
        if len(self.estimates) < (least := round(1 / tails(level)[0]) - 1):
            raise ValueError(
                f"{len(self.estimates)} resamples cannot give {level:.3g} limits. Use at least "
                f"{least}, and preferably {max(999, 10 * least)}."
            )

    def _quantities(self, estimates: Any, derived: Derived) -> dict[Any, Array]:
        """Return what was estimated, and what is derived from it, for one set of estimates or many."""
        if derived and self.fit.space.has_terms:
            raise ValueError(
                "This fit's parameters differ among trials. Derive quantities from .at(...)."
            )
        keys = self.fit.space.keys()
        found = {key: np.asarray(estimates[key], float) for key in keys}
        for name, function in (derived or {}).items():
            arguments = inspect.signature(function).parameters
            for argument in arguments:
                check_choice("parameter", argument, self.fit.params)
            # An estimate on an edge, such as h = 0, rightly makes 1/h infinite.
            with np.errstate(all="ignore"):
                values = function(*(np.asarray(estimates[argument]) for argument in arguments))
            found[name] = np.asarray(values, float)
        return found


def quantiles(draws: Array, shares: Array) -> Array:
    draws = draws[~np.isnan(draws)]
    if not len(draws):
        return np.full(len(shares), np.nan)
    # Order statistics, as in R's boot. Interpolating would turn an infinite limit into NaN.
    ranks = np.clip(np.round(shares * (len(draws) + 1)).astype(int), 1, len(draws))
    return np.sort(draws)[ranks - 1]
