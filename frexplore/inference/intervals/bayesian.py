"""The posterior, by tempered sequential Monte Carlo (Del Moral, Doucet & Jasra 2006).

Particles move in normal scores, on which every prior is the standard normal. So no prior needs a
density, a range or a scale of its own, and heavy tails do no harm.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import chdtri, ndtr, softmax

from frexplore._arguments import checked
from frexplore._common import Array, Part, Seed, check_count, listing, unknown
from frexplore.engine.regression import RegressionSpace, from_predictor, to_predictor
from frexplore.inference.estimates import tails
from frexplore.inference.intervals.confidence import interval_table
from frexplore.inference.intervals.draws import Derived, Draws, quantiles
from frexplore.inference.result import Fit, Problem

_FEWEST_DRAWS, _MOST_ESTIMATES, _MOST_MOVES = 200, 8, 40
# Particles move until they are no more correlated than this with where they were resampled:
# on the way, and at the end.
_LOOSENED, _MIXED = 0.6, 0.15
# The degrees of freedom of the independent proposals, whose tails must outweigh the target's.
_DF = 5
# A normal prior that is centred on a bound loses half, which is usual.
_LEAST_INSIDE = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Draws):
    """Draws from a fit's posterior, as `posterior` returns them.

    Attributes
    ----------
    fit : Fit
        The fit whose likelihood was used.
    estimates : pandas.DataFrame
        One row per draw, and one column per parameter or (parameter, term).
    problems : list of Problem
        Reasons to doubt the sampler or the noise, and the 95% limits that are mostly the prior's.

    Examples
    --------
    >>> import frexplore as fx
    >>> from scipy.stats import lognorm
    >>> fit = fx.fit(fx.datasets.load("reedfrog"), "H2")
    >>> belief = fx.posterior(fit, {"a": lognorm(2, scale=0.1), "h": lognorm(2)}, seed=0)
    >>> list(belief.intervals(derived={"1/h": lambda h: 1 / h}).index)
    ['a', 'h', '1/h']
    """

    problems: list[Problem]

    @checked
    def intervals(self, level: float = 0.95, *, derived: Derived = None) -> pd.DataFrame:
        """Return the ``lower`` and ``upper`` limits that hold the central ``level`` of the draws.

        ``derived`` adds quantities, as in `Bootstrap.intervals`.
        """
        self._check_enough(level)
        draws = self._quantities(self.estimates, derived)
        limits = np.array([quantiles(one, tails(level)) for one in draws.values()])
        return interval_table(limits, list(draws))

    @checked
    def estimate(self, derived: Derived = None) -> pd.Series:
        """Return the median of each estimate, and of any ``derived`` as in `intervals`."""
        draws = self._quantities(self.estimates, derived)
        return pd.Series({key: np.median(one) for key, one in draws.items()})

    def predict(
        self, prey: Any, predators: Any = None, time: Any = None, **covariates: Any
    ) -> Array:
        """Return the draws' median prediction for ``prey``, ``predators``, ``time`` and ``covariates``."""
        return self.fit._median_prediction(self.estimates, prey, predators, time, covariates)[()]

    def _parts(self) -> Iterator[Part]:
        heading = f"Posterior of {self.fit.response.name}, {len(self.estimates)} draws"
        table = self.intervals()
        table.insert(0, "median", self.estimate().to_numpy())
        verdict = [f"Problem: {problem}" for problem in self.problems] or ["No problems found."]
        yield f"{heading}: 95% credible intervals", table, verdict


@checked
def posterior(
    fit: Fit, priors: Mapping[Any, Any], draws: int = 2000, seed: Seed = None
) -> Posterior:
    """Combine a fit's likelihood with your priors, and draw from the result.

    The sampler moves from the priors to the posterior by raising the likelihood to a growing
    power. It needs no peak, and so it serves badly determined fits too.

    Parameters
    ----------
    fit : Fit
        A fit to single trials with up to about eight estimates, and no ``random`` or ``penalty``.
    priors : dict
        A continuous `scipy.stats` distribution for every estimate, as in ``{"a": lognorm(2)}``.
        They are independent, and each is cut off at its parameter's range or bounds. A parameter
        with terms takes one for each (parameter, term), on the scale of the fit's ``coefficients``.
    draws : int, default 2000
        How many to draw; at least 200.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same result. By default every call differs.

    Returns
    -------
    Posterior
        The draws, with methods for limits and bands, and any ``problems``. Read those first: a
        prior can turn a limit that the data leave open into a number.

    Raises
    ------
    ValueError
        If the fit is of a kind that is not served, or a prior is missing or rules out the data.

    Examples
    --------
    A gamma prior of shape 2 and rate 4, and 100 prey eaten of 100 expected at a = 1, give a gamma
    posterior with a mean of 102 / 104:

    >>> import frexplore as fx
    >>> from scipy.stats import gamma
    >>> fit = fx.fit(fx.Trials([50, 50], [45, 55], replacement=True), "H1")
    >>> belief = fx.posterior(fit, {"a": gamma(2, scale=1 / 4)}, seed=0)
    >>> round(float(belief.estimates["a"].mean()), 2)
    0.98
    """
    _check_served(fit, draws)
    space, rng = fit.space, np.random.default_rng(seed)
    points, doubts = _scores_to_points(fit, priors)
    likelihood = fit.estimation.likelihood.with_wall(0)

    def loglik(scores: Array) -> Array:
        x = np.clip(points(scores), space.lower, space.upper)
        return likelihood.at(x, np.zeros(len(x), int))

    # Two independent runs can check each other.
    runs = [
        _temper(loglik, rng.normal(size=(n, fit.k)), rng) for n in (draws // 2, (draws + 1) // 2)
    ]
    scores, heights, correlations = zip(*runs, strict=True)
    problems = [
        *doubts,
        *_about_sampler(fit, scores, max(correlations)),
        *_about_priors(fit, np.vstack(scores), np.concatenate(heights)),
        *(one for one in fit.problems if one.tag in ("overdispersed", "controls unused")),
    ]
    with np.errstate(all="ignore"):
        estimates = pd.DataFrame(space.estimates(points(rng.permutation(np.vstack(scores)))))
    if space.has_terms:
        estimates.columns.names = ["parameter", "term"]
    return Posterior(fit, estimates, problems)


def _check_served(fit: Fit, draws: int) -> None:
    check_count("The number of draws", draws)
    if draws < _FEWEST_DRAWS:
        raise ValueError(f"{draws} draws are too few for the sampler. Use {_FEWEST_DRAWS} or more.")
    refusals = {
        "means, which have no single likelihood. Use confint": fit.optimum is None,
        "random effects. Use confint or bootstrap, or fit without random": fit.spread,
        "a penalty, which is a prior already. Fit without it": fit.estimation.model.penalised,
        "a fit in which everything is fixed. Free a parameter": not fit.k,
    }
    for what, applies in refusals.items():
        if applies:
            raise ValueError(f"posterior does not support {what}.")


def _scores_to_points(
    fit: Fit, priors: Mapping[Any, Any]
) -> tuple[Callable[[Array], Array], list[Problem]]:
    """Return the map from normal scores to coordinates, and any doubts about the priors."""
    space, model = fit.space, fit.estimation.model
    if not isinstance(priors, Mapping):
        raise TypeError('Give the priors by name, as in {"a": lognorm(2), "h": lognorm(2)}.')
    # A parameter without terms goes by its name, unless its prior is for its coefficient.
    keys = [
        key if key in priors or one.name not in model.parameters else one.name
        for key, one in zip(space.keys(), space.free, strict=True)
    ]
    for key in priors:
        if key not in keys:
            raise ValueError(unknown("estimate in this fit", key, map(str, keys)))
    if missing := [repr(key) for key in keys if key not in priors]:
        raise ValueError(
            f"There is no prior for {listing(missing)}. Every estimate needs one, such as "
            "scipy.stats.lognorm(2) for a positive parameter or scipy.stats.norm(0, 2) for a term."
        )
    is_coefficient = [isinstance(key, tuple) and bool(key[1]) for key in keys]
    ranges = [
        to_predictor(one, limits) if is_term else limits
        for one, limits, is_term in zip(space.free, space.limits, is_coefficient, strict=True)
    ]
    doubts: list[Problem] = []
    inverses = [
        _inverse_cdf(key, priors[key], lower, upper, doubts)
        for key, (lower, upper) in zip(keys, ranges, strict=True)
    ]

    @np.errstate(all="ignore")
    def points(scores: Array) -> Array:
        x = np.empty(scores.shape)
        for i, inverse in enumerate(inverses):
            value = inverse(scores[:, i])
            value = from_predictor(space.free[i], value) if is_coefficient[i] else value
            x[:, i] = space.coordinate(i, value)
        if isinstance(space, RegressionSpace):
            for name, block in space.blocks.items():
                x[:, space.places[name]] @= np.linalg.inv(block.to_terms).T
        return x

    return points, doubts


def _inverse_cdf(
    key: Any, prior: Any, lower: float, upper: float, doubts: list[Problem]
) -> Callable[[Array], Array]:
    """Return the function that takes normal scores to a prior cut off at these limits."""
    if not (hasattr(prior, "dist") and hasattr(prior, "pdf")) or np.ndim(prior.median()):
        shown = "not usable" if hasattr(prior, "cdf") else f"{prior!r:.60}"
        raise ValueError(
            f"The prior of {key!r} is {shown}. Give a continuous distribution of scipy.stats "
            "with its arguments, such as lognorm(2, scale=0.1) or norm(0, 1)."
        )
    with np.errstate(all="ignore"):
        below, above = prior.cdf(lower), prior.sf(upper)
    if not (inside := 1 - below - above) > 1e-6:
        raise ValueError(
            f"The prior of {key!r} has no weight between {lower:g} and {upper:g}, where that "
            "estimate must lie. Check its location and scale."
        )
    if inside < _LEAST_INSIDE:
        doubts.append(
            Problem(
                "cut off",
                f"Only {inside:.1%} of the prior of {key!r} lies between {lower:g} and {upper:g}, "
                "and the rest was cut off. A prior under a parameter's own name is for the "
                "parameter itself, and not for its logarithm.",
            )
        )

    def inverse(scores: Array) -> Array:
        # Each tail is measured from its own end, where small probabilities keep their digits.
        values, low, tail = np.empty(len(scores)), scores < 0, inside * ndtr(-np.abs(scores))
        values[low], values[~low] = prior.ppf(below + tail[low]), prior.isf(above + tail[~low])
        return np.clip(values, lower, upper)

    return inverse


def _temper(
    loglik: Callable[[Array], Array], scores: Array, rng: np.random.Generator
) -> tuple[Array, Array, float]:
    """Take (particle, estimate) scores from the prior to the posterior.

    Also return their log-likelihoods, and how correlated they are with their last resampling.
    """
    size, heights, power = len(scores), loglik(scores), 0.0
    if (is_possible := heights > -np.inf).sum() < 10 * scores.shape[1]:
        raise ValueError(
            f"Only {is_possible.sum()} of {size} draws from the priors make these trials possible. "
            "Check the priors' scales against the fit's estimates, or take more draws."
        )
    while power < 1:
        # The power rises as far as leaves half of the effective sample size.
        step, surplus = 1 - power, partial(_surplus_particles, heights[heights > -np.inf])
        if surplus(np.log(step)) < 0:
            step = np.exp(brentq(surplus, -300, np.log(step), xtol=0.01))
        power = 1.0 if step >= 1 - power else power + step
        ladder = np.cumsum(softmax(step * heights))
        kept = np.searchsorted(ladder, (rng.random() + np.arange(size)) / size * ladder[-1])
        scores, heights = scores[kept], heights[kept]
        start = np.column_stack([scores, heights])
        for move in range(_MOST_MOVES):
            proposed, log_ratio = (_differential if move % 2 else _independent)(scores, rng)
            new = loglik(proposed)
            log_ratio += power * (new - heights) + (scores**2 - proposed**2).sum(axis=1) / 2
            accepted = -rng.exponential(size=size) < log_ratio
            scores[accepted], heights[accepted] = proposed[accepted], new[accepted]
            correlation = _correlation(start, np.column_stack([scores, heights]))
            if correlation < (_LOOSENED if power < 1 else _MIXED):
                break
    return scores, heights, correlation


def _surplus_particles(heights: Array, log_step: float) -> float:
    return 1 / (softmax(np.exp(log_step) * heights) ** 2).sum() - len(heights) / 2


def _independent(scores: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Propose from a multivariate t fitted to the particles. Also return Hastings' log ratio."""
    (size, k), mean = scores.shape, scores.mean(axis=0)
    root = np.linalg.cholesky(np.atleast_2d(np.cov(scores.T)) + 1e-14 * np.eye(k))
    new = rng.normal(size=(size, k)) / np.sqrt(rng.chisquare(_DF, (size, 1)) / _DF)
    old = np.linalg.solve(root, (scores - mean).T).T
    before, after = (np.log1p((one**2).sum(axis=1) / _DF) for one in (old, new))
    return mean + new @ root.T, (_DF + k) / 2 * (after - before)


def _differential(scores: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Propose steps along the gaps between particles (ter Braak 2006), which follow curved ridges."""
    gaps = rng.permutation(scores) - rng.permutation(scores)
    return scores + gaps * 10 ** rng.uniform(-1, 0.1, (len(scores), 1)), np.zeros(len(scores))


def _correlation(before: Array, after: Array) -> float:
    """Return the highest correlation of a column with its later self."""
    before, after = before - before.mean(axis=0), after - after.mean(axis=0)
    scale = np.sqrt((before**2).sum(axis=0) * (after**2).sum(axis=0))
    return float(((before * after).sum(axis=0) / np.maximum(scale, 1e-12)).max())


def _about_sampler(fit: Fit, runs: tuple[Array, ...], correlation: float) -> Iterator[Problem]:
    first, second = (np.sort(run, axis=0).T for run in runs)
    size = first.shape[1]
    # Kolmogorov and Smirnov's distance. Independent draws pass 2.8 / √size once in a thousand.
    distance = max(
        np.abs(np.searchsorted(other, one) - np.arange(size)).max() / size
        for one, other in zip(first, second, strict=True)
    )
    reasons = {
        "its two runs disagree": distance > 3.5 / np.sqrt(size),
        "its particles hardly moved": correlation > 0.5,
        f"it is checked only up to {_MOST_ESTIMATES} estimates": fit.k > _MOST_ESTIMATES,
    }
    if found := [reason for reason, applies in reasons.items() if applies]:
        yield Problem(
            "sampler",
            f"The sampler is in doubt, since {listing(found)}. Take more draws and see whether "
            "the limits hold, or fit a simpler model.",
        )


def _about_priors(fit: Fit, scores: Array, heights: Array) -> Iterator[Problem]:
    """Name the limits beyond which the data alone would go, and priors that miss the best fit."""
    shares = np.array([0, 0.025, 0.1, 0.3, 0.7, 0.9, 0.975, 1])
    for key, column in zip(fit.table.keys, scores.T, strict=True):
        edges = np.array([-np.inf, *np.quantile(column, shares[1:-1]), np.inf])
        prior = np.where(edges[1:] < 0, np.diff(ndtr(edges)), -np.diff(ndtr(-edges)))
        # Posterior over prior is the marginal likelihood, here averaged between the quantiles.
        marginal = np.diff(shares) / np.maximum(prior, 1e-300)
        is_open = marginal[[0, -1]] > marginal.max() * np.exp(-chdtri(1, 0.05) / 2)
        if sides := np.compress(is_open, ["lower", "upper"]).tolist():
            name = key if isinstance(key, str) else f"{key[0]} ({key[1]})".removesuffix(" ()")
            limits = "limits of {} are" if sides[1:] else "limit of {} is"
            yield Problem(
                "prior",
                f"The {listing(sides)} 95% {limits.format(name)} mostly the prior's: the data "
                "alone would allow values well beyond. Report the prior too, and try a wider one.",
            )
    if 2 * (gap := fit.loglik - np.median(heights)) > chdtri(fit.k, 0.001):
        yield Problem(
            "conflict",
            f"Half of the draws are {gap:.3g} or more below the best fit in log-likelihood. Either the "
            "priors conflict with the data, or the sampler missed the peak. Check their units.",
        )
