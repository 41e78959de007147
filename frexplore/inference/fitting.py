"""Fitting one model to one set of trials."""

import inspect
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from frexplore._arguments import checked
from frexplore._common import Array, Seed, as_names
from frexplore.engine import Estimation
from frexplore.engine.animals import AnimalLikelihood
from frexplore.engine.covariates import (
    animals_of,
    check_supported,
    climb_from_pooled,
    with_covariates,
)
from frexplore.engine.model import specify
from frexplore.engine.search import flat_directions
from frexplore.experiments.trials import Trials
from frexplore.inference import problems, term_problems
from frexplore.inference.estimates import is_estimable
from frexplore.inference.means import fit_means
from frexplore.inference.result import Fit, RegressionFit, scores
from frexplore.responses import Response
from frexplore.responses.formula import Range


@checked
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
    terms: Mapping[str, str] | None = None,
    animal: str | Sequence[str] | None = None,
    random: str | Sequence[str] | None = None,
    keep_mean: bool = True,
) -> Fit:
    """Fit a functional response by maximum likelihood. No starting values are needed.

    Unless prey are replaced, each trial's expected outcome is found by solving::

        dN/dt = −P F(N) − mortality N + r N (1 − N/K)

    for N prey, P predators and the model's feeding rate F. The last two terms need a
    ``background``. Estimates are per predator, in the trials' own units of prey and time.

    Parameters
    ----------
    trials : Trials
        The data: single trials, or means with their standard errors.
    model : str or Response
        A name such as ``"H2"`` or ``"type III"``, or a `Response` of your own.
    depletion : {"exact", "ignore", "rogers", "frost", "parasitoid"}, default "exact"
        How to allow for prey running down. The three shortcuts hold prey at their starting number,
        hold the attack rate at its starting value, and hold prey at their mean number. The last
        two are for one kind of prey that is not replaced, and all three rule out a background.
        ``"parasitoid"`` is for one kind of host that stays and can be attacked again, with no
        background: ``eaten`` counts the hosts attacked at least once, and the curve all attacks.
    noise : str, optional
        How trials scatter. For counts: ``"binomial"``, ``"poisson"``, and their wider forms
        ``"beta_binomial"`` and ``"negative_binomial"``. For amounts: ``"lognormal_eaten"``,
        ``"lognormal_final"``, ``"normal"`` and ``"quasi_poisson"``. By default, Poisson with
        replacement, binomial without, and lognormal_final for prey that breed.
    background : {"mortality", "logistic"}, optional
        Also fit the prey's own death rate, or their growth rate r and carrying capacity K, with
        the controls. Without it, controls are left out.
    fixed : dict, optional
        Values to hold, by parameter, as in ``{"h": 0.1}``.
    bounds : dict, optional
        Narrower (lower, upper) limits, by parameter, as in ``{"q": (0, None)}``. None keeps a side
        as it is.
    penalty : bool, default False
        Take (ln n + ln(1 + q)) / ln 20 off the log-likelihood, and keep q at 0 or above, as Novak,
        Coblentz & DeLong (2025) do. The criteria then include it.
    resamples : int, default 250
        For means: how many versions of the single trials to draw and fit.
    seed : int or numpy.random.Generator, default 0
        For means: the seed of those draws. Nothing else is random.
    terms : dict, optional
        A Wilkinson formula in the trials' labels for some parameters, as in
        ``{"a": "Temperature + species", "h": "log(mass)"}``. It gives the logarithm of a positive
        parameter. The parameters left out are shared. Not for means or two kinds of prey.
    animal : str or list of str, optional
        The label or labels that name each predator. It goes with ``random``.
    random : str or list of str, optional
        The parameters in which the animals differ.
    keep_mean : bool, default True
        For means: False redraws exactly as Stouffer & Novak (2021) do, which raises low means.

    Returns
    -------
    Fit
        The estimates, their standard errors, and any ``problems``, which should be read first. It
        is a `RegressionFit` with ``terms`` or ``random``, and a `MeansFit` for means.

    Raises
    ------
    DataError
        If the trials cannot be fitted: too few, none with prey eaten, or outcomes that the noise
        rules out.
    ValueError
        If a name is unknown, or the options do not suit each other or the trials.

    See Also
    --------
    analyse : Choose the models and the noise, fit, and conclude.
    compare : Fit and rank several models.

    Examples
    --------
    Type II with a = 1 and h = 0.01 eats exactly these numbers of replaced prey:

    >>> import frexplore as fx
    >>> trials = fx.Trials(prey=[25, 100, 400], eaten=[20, 50, 80], replacement=True)
    >>> result = fx.fit(trials, "type II")
    >>> round(result.params["a"], 3), round(result.params["h"], 4), result.problems
    (1.0, 0.01, [])
    """
    spec = specify(trials, model, depletion, noise, background, fixed, bounds, penalty)
    if terms or animal or random:
        check_supported(trials)
    if trials.are_means:
        return fit_means(spec, trials, resamples, seed, keep_mean)
    return fit_singles(
        Estimation.under(spec, trials), terms or {}, as_names(animal), as_names(random)
    )


# What other functions pass on to it.
OPTIONS = tuple(inspect.signature(fit).parameters)[2:]


def fit_singles(
    pooled: Estimation,
    terms: Mapping[str, str],
    animal: tuple[str, ...] = (),
    random: Sequence[str] = (),
) -> Fit:
    """Find the peak for single trials, measure it, and gather the reasons to doubt it."""
    estimation, peak, integral_error = pooled, None, 0.0
    if terms or animal or random:
        full = with_covariates(pooled, terms, animal, random)
        estimation, peak, integral_error = climb_from_pooled(pooled, full)
    optimum, model, space = estimation.optimum(peak), estimation.model, estimation.space
    x, flat_axes = optimum.peak.x, flat_directions(space, optimum.peak)
    average, single = space.averaging(), space.parameters
    params = {name: float(value) for name, value in single.estimates(average @ x).items()}
    se = dict.fromkeys(params, np.nan)
    is_known = is_estimable(average, flat_axes) & ~average[:, space.on_edge(x)].any(axis=1)
    for i in np.flatnonzero(is_known).tolist():
        error = np.sqrt(average[i] @ optimum.covariance @ average[i])
        se[single.names[i]] = float(single.slope(i, average[i] @ x) * error)
    found = (RegressionFit if space.has_terms else Fit)(
        trials=estimation.trials,
        params=params,
        se=se,
        **scores(estimation, estimation.loglik(x)),
        converged=bool(optimum.peak.converged),
        problems=[],
        unidentified=[],
        notes=[],
        estimation=estimation,
        optimum=optimum,
        animal=animal,
        animals=_deviations(estimation, x, animal),
        flat_axes=flat_axes,
    )
    # The rest is judged from the record itself. A coordinate's name is "a", or "a:1" with terms.
    flat, values = ~found.table.estimable, found.by_trial()
    names = (name.partition(":")[0] for name in np.compress(flat, space.names).tolist())
    found.unidentified.extend(dict.fromkeys(names))
    if space.has_terms:
        found.problems.extend(term_problems.problems(found, values, integral_error))
    found.problems.extend(
        problems.peak_problems(space, optimum.peak, params, optimum.is_smooth, flat)
    )
    found.problems.extend(problems.design_problems(model, pooled.given, found.trials, found.k))
    found.problems.extend(problems.outcome_problems(model, found.trials, values, found.spent))
    # Groups that the formulas tell apart are not pooled.
    found.notes.extend(problems.notes(model, pooled.given, apart=[*found.covariates, *animal]))
    found.notes.extend(term_problems.readings(found))
    return found


def _deviations(estimation: Estimation, x: Array, animal: Sequence[str]) -> pd.DataFrame:
    """Return each animal's most probable deviation in each random parameter."""
    if not isinstance(likelihood := estimation.likelihood, AnimalLikelihood):
        return pd.DataFrame()
    space, names = likelihood.space, animals_of(estimation.trials, animal)[1]
    spreads = np.where(space.on_edge(x), 0, x)[space.spreads]
    shifts = likelihood.modes(x[None], np.zeros(1, int)).z[0, : len(names)] * spreads
    return pd.DataFrame(shifts, names.set_index(list(animal)).index, space.random)
