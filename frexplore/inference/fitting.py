"""Fitting one model to one set of trials."""

from collections.abc import Mapping

import numpy as np

from frexplore._common import Seed
from frexplore.experiments.checks import DataError
from frexplore.experiments.trials import Trials
from frexplore.inference import problems
from frexplore.inference.curvature import covariance
from frexplore.inference.likelihood import Likelihood
from frexplore.inference.means import fit_means
from frexplore.inference.model import specify
from frexplore.inference.result import Fit, criteria
from frexplore.inference.search import search, undetermined
from frexplore.inference.space import Scales, Space
from frexplore.responses import Response
from frexplore.responses.formula import Range


def fit(
    trials: Trials,
    model: str | Response,
    *,
    depletion: str = "exact",
    noise: str | None = None,
    background: str | None = None,
    fixed: Mapping[str, float] | None = None,
    bounds: Mapping[str, Range] | None = None,
    penalty: bool = False,
    resamples: int = 250,
    seed: Seed = 0,
) -> Fit:
    """Fit a functional response by maximum likelihood. No starting values are needed.

    Parameters
    ----------
    model
        A name such as ``"H2"`` or ``"type III"``, or a `Response` of your own.
    depletion
        ``"exact"``, or one of the shortcuts ``"ignore"``, ``"rogers"`` and ``"frost"``.
    noise
        ``"binomial"``, ``"poisson"``, their wider forms ``"beta_binomial"`` and
        ``"negative_binomial"``, ``"lognormal_eaten"``, ``"lognormal_final"`` or ``"normal"``. By
        default, Poisson with replacement, binomial without, and lognormal_final for prey that
        breed.
    background
        ``"mortality"`` or ``"logistic"`` also fits the prey's own death or growth, with the
        controls. Without it, controls are left out.
    fixed
        Values to hold, by parameter.
    bounds
        Narrower (lower, upper) limits, by parameter. None keeps a side as it is.
    penalty
        Take (ln n + ln(1 + q)) / ln 20 off the log-likelihood, and keep q from 0, as Novak,
        Coblentz & DeLong (2025) do. The criteria then include it.
    resamples, seed
        For trials that are means: how many versions of the single trials to draw and fit.

    Raises
    ------
    DataError
        If the trials cannot be fitted. Lesser doubts are in the result's ``problems``.

    Examples
    --------
    >>> from frexplore import datasets
    >>> frogs = fit(datasets.load("reedfrog"), "H2")
    >>> round(frogs.params["a"], 4), round(frogs.params["h"], 2)
    (0.017, 0.81)
    """
    spec = specify(trials, model, depletion, noise, background, fixed, bounds, penalty)
    if trials.are_means:
        return fit_means(spec, trials, resamples, seed)
    used = spec.usable(trials)
    spec.check_outcomes(used)
    space = Space(spec, Scales.of(used))
    likelihood = Likelihood(space, used)
    peak = search(likelihood).take(0)
    if not np.isfinite(peak.loglik):
        raise DataError(
            f"No values of {spec.feeding.response.name}'s parameters make these trials possible. "
            "Loosen any that are fixed or bounded, and check that the formula gives a positive "
            "rate at every prey density."
        )
    params = {name: float(value) for name, value in space.estimates(peak.x).items()}
    spread, hessian_ok = covariance(likelihood, peak)
    se, is_flat = dict.fromkeys(params, np.nan), undetermined(space, peak)
    for i in np.flatnonzero(~space.on_edge(peak.x) & ~is_flat).tolist():
        se[space.names[i]] = float(space.slope(i, peak.x[i]) * np.sqrt(spread[i, i]))
    loglik, k, n = (
        float(likelihood.with_cushion(0).at(peak.x[None], np.zeros(1, int))[0]),
        len(space.free),
        len(used),
    )
    return Fit(
        trials=used,
        params=params,
        se=se,
        loglik=loglik,
        **criteria(loglik, k, n),
        k=k,
        n=n,
        converged=bool(peak.converged),
        problems=[
            *problems.peak_problems(space, peak, params, hessian_ok),
            *problems.design_problems(spec, trials, used),
            *problems.outcome_problems(spec, used, params),
        ],
        unidentified=[name for name, flat in zip(space.names, is_flat, strict=True) if flat],
        notes=list(problems.notes(spec, trials)),
        _space=space,
        _x=peak.x,
        _covariance=spread,
    )
