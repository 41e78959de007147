"""Profile likelihood: how far each parameter can move while the others make up for it."""

from collections.abc import Generator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frexplore._arguments import checked
from frexplore._common import Array, check_choice, column_for
from frexplore.engine.formulas import INTERCEPT
from frexplore.engine.likelihood import Likelihood
from frexplore.engine.optimiser import climb
from frexplore.engine.regression import RegressionSpace, to_predictor
from frexplore.engine.search import highest, search, seeds
from frexplore.inference.result import Fit

# Yields starting points that share a pinned coordinate, is sent the best peak that they reach
# and its log-likelihood, and returns the limit.
Walk = Generator[Array, tuple[Array, float], float]


@checked
def profile(fit: Fit, parameter: str, values: ArrayLike) -> pd.DataFrame:
    """Hold a parameter at each of some values, and refit the others.

    A 95% interval holds the values with a drop under 1.92, and a 68% one those under 0.49.

    Parameters
    ----------
    fit : Fit
        A fit to single trials, without ``terms`` or ``random``.
    parameter : str
        The name of an estimated parameter.
    values : array_like
        Where to hold it: legal values, in rising or falling order.

    Returns
    -------
    pandas.DataFrame
        A row for each value: the parameters, ``loglik``, and its ``drop`` from the best fit, which
        is inf where the trials would be impossible. A parameter with one of those two names has
        ``parameter_`` before it.

    Raises
    ------
    ValueError
        If the fit is to means or has terms. `confint` gives the limits of those.

    Examples
    --------
    With 100 prey eaten, doubling a costs 100 (1 − ln 2):

    >>> import frexplore as fx
    >>> result = fx.fit(fx.Trials([50, 50], [45, 55], replacement=True), "H1")
    >>> fx.profile(result, "a", [1, 2])["drop"].round(2).tolist()
    [0.0, 30.69]
    """
    if fit.optimum is None:
        raise ValueError("Means have no single likelihood to profile. Use confint, or fit.draws.")
    space, likelihood = fit.estimation.space, fit.estimation.likelihood
    if space.has_terms:
        raise ValueError("profile does not support terms or random. confint profiles such a fit.")
    check_choice("estimated parameter", parameter, space.names)
    if not np.size(values):
        raise ValueError(f"values is empty. Give at least one value at which to hold {parameter}.")
    i = space.names.index(parameter)
    held = space.coordinate(i, np.array([space.free[i].check(v) for v in np.ravel(values)]))
    count, pinned = len(held), np.arange(fit.k) == i
    starts = np.tile(np.vstack([fit.optimum.peak.x, seeds(likelihood, {})[0]]), (count, 1, 1))
    # After the first pass, neighbours lend each other their peaks, in case one found a better
    # ridge.
    for _ in range(3):
        starts[..., i] = held[:, None]
        peaks = climb(
            likelihood, starts.reshape(-1, fit.k), np.zeros(starts[..., 0].size, int), pinned, 1e-5
        )
        best = highest(peaks, count)
        around = np.clip(np.arange(count)[:, None] + np.arange(-1, 2), 0, count - 1)
        starts = best.x[around]
    loglik = np.where(np.isclose(best.x[:, i], held), best.loglik, -np.inf)
    estimates = space.estimates(best.x) | {parameter: np.ravel(values)}
    scores = {"loglik": loglik, "drop": np.maximum(fit.loglik - loglik, 0)}
    return pd.DataFrame({column_for(name, scores): v for name, v in estimates.items()} | scores)


def profile_limits(fit: Fit, indices: Sequence[int], z: float, thorough: bool = True) -> Array:
    """Return the (lower, upper) values at which each estimate's profile has dropped by z² / 2."""
    space, top, covariance = fit.space, fit.table.x, fit.table.optimum.covariance
    if not isinstance(space, RegressionSpace):
        return walk_limits(fit.estimation.likelihood, top, covariance, indices, z, thorough)
    found = []
    for i in indices:
        name, term = fit.table.keys[i]
        place = space.places[name]
        if name in space.blocks and i < place.stop:
            turned, turn = space.isolating(name, i - place.start)
            likelihood = replace(fit.estimation, space=turned).likelihood
            peak = top @ turn, turn.T @ covariance @ turn
            limits = walk_limits(likelihood, *peak, [place.start], z, thorough)[0]
            found.append(np.sort(limits * turned.blocks[name].to_terms[i - place.start, 0]))
        else:
            limits = walk_limits(fit.estimation.likelihood, top, covariance, [i], z, thorough)[0]
            found.append(to_predictor(space.free[i], limits) if term == INTERCEPT else limits)
    return np.array(found)


def walk_limits(
    likelihood: Likelihood,
    top: Array,
    covariance: Array,
    indices: Sequence[int],
    z: ArrayLike,
    thorough: bool = True,
) -> Array:
    """Walk down both sides of each profile from the top. All the walks' climbs are one batch.

    ``z`` may differ by index. A ``thorough`` walk looks for a higher ridge before it stops.
    """
    critical = dict(zip(indices, np.broadcast_to(z, len(indices)).tolist(), strict=True))
    sides = [(i, sign) for i in indices for sign in (-1, 1)]
    walks = {
        side: _walk(likelihood, top, covariance, *side, critical[side[0]], thorough)
        for side in sides
    }
    replies: dict[tuple[int, int], tuple[Array, float] | None] = dict.fromkeys(sides)
    limits = {}
    while True:
        asked = {}
        for side, reply in replies.items():
            try:
                asked[side] = next(walks[side]) if reply is None else walks[side].send(reply)
            except StopIteration as finished:
                limits[side] = finished.value
        if not asked:
            return np.reshape([limits[side] for side in sides], (-1, 2))
        owner = np.repeat(np.arange(len(asked)), [len(starts) for starts in asked.values()])
        pinned = np.eye(len(top), dtype=bool)[[i for i, _ in asked]][owner]
        peaks = climb(likelihood, np.concatenate(list(asked.values())), 0 * owner, pinned, 1e-8)
        replies = {}
        for number, side in enumerate(asked):
            own = np.flatnonzero(owner == number)
            best = own[peaks.loglik[own].argmax()]
            replies[side] = peaks.x[best], peaks.loglik[best]


def _walk(
    likelihood: Likelihood,
    top: Array,
    covariance: Array,
    i: int,
    sign: int,
    z: float,
    thorough: bool,
) -> Walk:
    """Step outwards until the profile passes the cut-off, then close in on the crossing."""
    space, along = likelihood.space, np.eye(len(top))[i]
    end = space.upper[i] if sign > 0 else space.lower[i]

    exponents = np.array([parameter.scale == "linear" for parameter in space.free])
    height = likelihood.at(top[None], np.zeros(1, int))[0]

    def distance(loglik: float | Array) -> float:
        # The root of the deviance is close to linear in the parameter, so secants work well.
        return float(np.sqrt(np.maximum(2 * (height - loglik), 0)))

    variance = covariance[i, i]
    trend = covariance[i] / variance if variance > 1e-20 else along
    stride = min(z * np.sqrt(variance), 0.5) if variance > 1e-20 else 0.1
    inside, inside_z = top, 0.0
    outside: tuple[Array, float] | None = None
    for _ in range(200):
        # Once an exponent has run out of the search, only that could end the interval.
        if inside[i] == end or (space.ran_off(inside) & ~space.ran_off(top) & exponents).any():
            return float(space.limits[i, int(sign > 0)])
        if outside is None:
            aim = float(np.clip(inside[i] + sign * stride, space.lower[i], space.upper[i]))
            starts = np.array([inside, inside + trend * (aim - inside[i])])
        else:
            share = np.clip((z - inside_z) / (outside[1] - inside_z), 0.02, 0.98)
            starts = np.array([inside, inside + share * (outside[0] - inside)])
            aim = starts[1, i]
        starts[:, i] = aim
        x, loglik = yield starts
        moved = abs(aim - inside[i])
        cornered = moved < 1e-7
        if not np.isfinite(loglik) and not cornered:
            # The starts were impossible, which says nothing of the profile itself.
            stride, outside = moved / 4, None
            continue
        if abs(distance(loglik) - z) < 2e-4 or cornered:
            if not thorough:
                return float(space.value(i, np.asarray(aim)))
            # The walk has followed one ridge. A higher one would carry the interval further.
            rival = search(likelihood, {i: aim}).take(0)
            if distance(rival.loglik) > z - 0.01:
                return float(space.value(i, np.asarray(aim)))
            inside, inside_z, outside = rival.x, distance(rival.loglik), None
            trend, stride = along, max(stride, 0.1)
        elif distance(loglik) > z:
            outside = x, distance(loglik)
        else:
            rise = max(distance(loglik) - inside_z, 1e-12) / moved
            trend = (x - inside) / (aim - inside[i])
            inside, inside_z = x, distance(loglik)
            stride = min(1.02 * (z - inside_z) / rise, 2.5 * moved)
    return np.nan
