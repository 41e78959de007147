"""Fitting data that were published only as means, by redrawing the trials behind them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from frexplore._common import Array, Seed, Values, listing
from frexplore.engine import Estimation
from frexplore.engine.batches import redraw
from frexplore.engine.model import Model
from frexplore.experiments.checks import DataError, in_row, name_rows, refuse
from frexplore.experiments.trials import Trials
from frexplore.inference import problems
from frexplore.inference.result import Fit, Problem, scores

_AMOUNTS = "fit redraws whole counts from means. For means of amounts, use analyse."


@dataclass(frozen=True, eq=False, repr=False)
class MeansFit(Fit):
    """A `Fit` to means: the fits to many redrawn datasets, summed up as Stouffer & Novak (2021) do.

    Estimates and criteria are medians, each taken on its own, so ``params`` is not one joint fit.
    A standard error is half the range from the 16% to the 84% point, and a prediction is the
    median of the draws' predictions.

    Attributes
    ----------
    draws : pandas.DataFrame
        A row for each fit: the parameters, and ``loglik``, ``status`` and ``unidentified`` as in
        `recover`.

    Examples
    --------
    >>> import frexplore as fx
    >>> means = fx.Trials([10, 20], [20, 40], eaten_se=[1, 2], replicates=10, replacement=True)
    >>> result = fx.fit(means, "H1")
    >>> round(result.params["a"], 1), result.n, len(result.draws)
    (2.0, 20, 250)
    """

    draws: pd.DataFrame

    @property
    def covariance(self) -> pd.DataFrame:
        """The draws' correlations, scaled by the standard errors."""
        names = self.estimation.space.names
        errors = np.array([self.se[name] for name in names])
        with np.errstate(invalid="ignore"):
            table = self.draws[names].corr("spearman") * np.outer(errors, errors)
        return table.rename_axis(index="parameter", columns="parameter")

    def _predict(self, prey: Any, predators: Any, time: Any, covariates: Values) -> Array:
        return self._median_prediction(self.draws, prey, predators, time, covariates)


def fit_means(
    model: Model, given: Trials, resamples: int, seed: Seed, keep_mean: bool = True
) -> MeansFit:
    """Fit trials that are means. `fit` calls this."""
    estimation = replace(Estimation.under(model, given), keep_mean=keep_mean)
    space, means = estimation.space, given[estimation.informative]
    faults = [one._replace(remedy=_AMOUNTS) for one in model.faults(means.prey, 0 * means.eaten)]
    refuse(faults, means.rows, means.prey)
    draws = redraw(space, means, resamples, seed, keep_mean)
    if draws["loglik"].isna().all():
        raise DataError(
            "No prey were eaten in any version of these trials, or the model could fit none. "
            "Check that the right column was read as the mean eaten.",
            means.rows,
        )
    low, median, high = (draws[list(model.parameters)].quantile(q) for q in (0.16, 0.5, 0.84))
    se = {name: (high - low)[name] / 2 if name in space.names else np.nan for name in median.index}
    lost = [
        name
        for name in space.names
        if draws["unidentified"].map(lambda u, n=name: n in u.split()).mean() > 0.16
    ]
    return MeansFit(
        trials=means,
        params=median.to_dict(),
        se=se | dict.fromkeys(lost, np.nan),
        **scores(estimation, float(draws["loglik"].median())),
        converged=bool((draws["status"] == "not converged").mean() < 0.16),
        problems=[
            *_doubts(means, draws, lost),
            *problems.design_problems(model, given, estimation.trials),
            *problems.impossible(model, means, draws[list(model.parameters)].dropna()),
        ],
        unidentified=lost,
        notes=list(problems.notes(model, given)),
        estimation=estimation,
        optimum=None,
        draws=draws,
    )


def _doubts(means: Trials, draws: pd.DataFrame, lost: list[str]) -> Iterator[Problem]:
    yield Problem(
        "from means",
        "These data are means and standard errors, not single trials. The results are medians of "
        f"{len(draws)} fits to trials redrawn from them (a parametric bootstrap), each parameter "
        "taken on its own. Use the single trials if you can get them.",
    )
    yield from gaps_in(means)
    if lost:
        yield Problem(
            "flat",
            f"The data do not determine {listing(lost)}: not identified in over 16% of the fits, "
            "so the median and the interval mean little. Fit a simpler model.",
        )
    for status in "failed", "refused", "not converged":
        if count := (draws["status"] == status).sum():
            yield Problem(status, f"{count} of the {len(draws)} fits ended as “{status}”.")


def gaps_in(means: Trials) -> Iterator[Problem]:
    """Name the means that lack a standard error, or that exceed the prey offered."""
    if (unknown := in_row(np.isnan(means.measurements()["eaten_se"]))).any():
        yield Problem(
            "no SE",
            f"There is no standard error in {name_rows(means.rows[unknown])}, so each of those "
            "means counts as one trial.",
        )
    if not means.replacement and (excess := in_row(means.eaten > means.prey)).any():
        where = name_rows(means.rows[excess], means.eaten[excess], means.prey[excess])
        yield Problem(
            "capped",
            f"More prey were eaten than offered in {where}, so they were capped. Check it.",
        )
