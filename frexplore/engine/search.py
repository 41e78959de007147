"""Finding the highest peak with no starting values, and judging what was found."""

from collections.abc import Mapping

import numpy as np
from scipy.special import chdtri

from frexplore._common import Array
from frexplore.engine.likelihood import Likelihood
from frexplore.engine.optimiser import Peaks, climb
from frexplore.engine.space import Space

# A standard error this large, in the optimiser's coordinates, is a factor of 20,000 either way.
FLAT = 10.0


def search(likelihood: Likelihood, pins: Mapping[int, float] | None = None) -> Peaks:
    """Return each member's best peak, with any coordinates in ``pins`` held.

    Climbs start from the best of a cloud of plausible points, and from the fit of each simpler
    model (h = 0, q = 1 and so on), so that a model never fits worse than one nested in it.
    """
    space, pins = likelihood.space, dict(pins or {})
    starts = seeds(likelihood, pins)
    far = [
        (i, x)
        for i, p in enumerate(space.free)
        if i not in pins and p.name not in space.model.penalised
        for v in p.far
        for x in [space.pins({p.name: v})]
        if x
    ]
    limits = [pinned_peaks(likelihood, starts, pins | face, 1e-4) for _, face in far]
    starts = np.concatenate([starts, *(limit.x[:, None] for limit in limits)], axis=1)
    best = best_climb(likelihood, starts, pins)
    for (i, _), limit in zip(far, limits, strict=True):
        best.boundless[:, i] |= (
            best.loglik - limit.loglik < chdtri(1, 1 - space.free[i].far_level) / 2
        )
    _mark_runaways(likelihood, best, pins)
    return best


def _mark_runaways(likelihood: Likelihood, best: Peaks, pins: dict[int, float]) -> None:
    """Where a flat parameter that others need fits no worse when far larger, mark it boundless."""
    space = likelihood.space
    for name in {name for parameter in space.free for name in parameter.needs} & set(space.names):
        i, (errors, axes) = space.names.index(name), principal_errors(space, best)
        trend = np.einsum("bjk,bk->bj", axes, axes[:, i] * errors**2)
        if i in pins or not len(flat := np.flatnonzero(trend[:, i] > FLAT**2)):
            continue
        held = np.isin(np.arange(len(space.free)), [i, *pins])
        further = best.x[flat] + 2 * trend[flat] / trend[flat, i, None]
        further[:, list(pins)] = list(pins.values())
        beyond = climb(likelihood, further, flat, held, 1e-6)
        best.boundless[flat, i] |= beyond.loglik > best.loglik[flat] - 2e-4


def seeds(likelihood: Likelihood, pins: dict[int, float]) -> Array:
    """Return promising points by (member, start, coordinate): the cloud's best, and nested fits."""
    space = likelihood.space
    simpler = list(space.model.feeding.response.nested)
    if spread := space.model.noise.spread:
        simpler += [{spread.name: value} for value in spread.special]
    nested = filter(None, map(space.pins, simpler))
    faces = [pins | face for face in nested if not face.keys() & pins.keys()]
    clouds = [space.cloud(face) for face in [pins, *faces]]
    scores = np.split(
        likelihood.table(np.concatenate(clouds)), np.cumsum([len(c) for c in clouds[:-1]]), axis=1
    )
    starts = clouds[0][np.argsort(-scores[0], axis=1)[:, : space.climbs]]
    if not faces:
        return starts
    best = [c[score.argmax(axis=1)] for c, score in zip(clouds[1:], scores[1:], strict=True)]
    peaks = _climb_all(likelihood, np.stack(best, axis=1), faces, tolerance=1e-3)
    return np.concatenate([starts, peaks.x.reshape(len(starts), len(faces), -1)], axis=1)


def pinned_peaks(
    likelihood: Likelihood, starts: Array, pins: dict[int, float], tolerance: float
) -> Peaks:
    """Move each member's starts to pinned values, and climb from the two that suffer least.

    A nested fit in which the pinned parameter has no effect loses nothing by the move, which is
    how a climb reaches ridges such as phi → ∞ with h → 0.
    """
    size, each, k = starts.shape
    moved = starts.copy()
    moved[..., list(pins)] = list(pins.values())
    scores = likelihood.at(moved.reshape(-1, k), np.repeat(np.arange(size), each))
    best = np.argsort(-scores.reshape(size, each), axis=1)[:, :2, None]
    chosen = np.take_along_axis(moved, best, axis=1)
    return best_climb(likelihood, chosen, pins, tolerance)


def best_climb(
    likelihood: Likelihood, starts: Array, pins: dict[int, float], tolerance: float = 1e-9
) -> Peaks:
    """Return each member's best climb from starts of shape (member, start, coordinate)."""
    return highest(_climb_all(likelihood, starts, [pins] * starts.shape[1], tolerance), len(starts))


# The name under which it was released.
race = best_climb


def highest(peaks: Peaks, size: int) -> Peaks:
    """Keep the best of each of ``size`` equal, consecutive groups of peaks."""
    # Among peaks of the same height, one that converged is the better witness.
    merit = (peaks.loglik + 1e-6 * peaks.converged).reshape(size, -1)
    return peaks.take(merit.argmax(axis=1) + merit.shape[1] * np.arange(size))


def _climb_all(
    likelihood: Likelihood, starts: Array, pins: list[dict[int, float]], tolerance: float = 1e-9
) -> Peaks:
    """Climb from starts of shape (member, start, coordinate), each with its own pins."""
    size, each, k = starts.shape
    pinned = np.array([[i in held for i in range(k)] for held in pins], dtype=bool)
    members = np.repeat(np.arange(size), each)
    x = starts.reshape(size * each, k)
    # Climbs with different pins answer different questions, so each must finish.
    best_only = all(held == pins[0] for held in pins)
    return climb(likelihood, x, members, np.tile(pinned, (size, 1)), tolerance, best_only)


def principal_errors(space: Space, peaks: Peaks) -> tuple[Array, Array]:
    """Return the standard errors along the information's principal axes, and those axes.

    Coordinates on an edge take no part: their rows of the axes are zero.
    """
    inside = ~space.on_edge(peaks.x)
    both = inside[..., :, None] & inside[..., None, :]
    known = both & np.isfinite(peaks.loglik)[..., None, None]
    information = np.where(known, peaks.information, np.eye(len(space.free)) * ~both)
    strength, axes = np.linalg.eigh(information)
    floor = 1e-10 + 1e-15 * strength.max(axis=-1, keepdims=True, initial=0)
    return np.maximum(strength, floor) ** -0.5, axes * inside[..., :, None]


def undetermined(space: Space, peaks: Peaks) -> Array:
    """Mark the coordinates along which the likelihood is flat, or that ran out of the search."""
    errors, axes = principal_errors(space, peaks)
    se = np.where(
        space.ran_off(peaks.x), np.inf, np.linalg.norm(axes * errors[..., None, :], axis=-1)
    )
    flat = (se > FLAT) | peaks.boundless | _idle_on_edge(space, peaks, errors, axes)
    lost = (se > 100 * FLAT) | peaks.boundless | space.on_edge(peaks.x)
    for i, parameter in enumerate(space.free):
        if parameter.far:
            flat[..., i] = peaks.boundless[..., i] | np.isinf(se[..., i])
        flat[..., i] |= lost[..., np.isin(space.names, parameter.needs)].any(axis=-1)
    return flat


def flat_directions(space: Space, peak: Peaks) -> Array:
    """Return the directions, as columns of coordinates, that the data do not determine."""
    axes, lost = np.eye(len(space.free)), undetermined(space, peak)
    if not space.has_terms:
        return axes[:, lost]
    # Coefficients are flat in combinations, but a shared phi keeps its own test.
    has_test = np.array([bool(parameter.far) for parameter in space.free])
    errors, principal = principal_errors(space, peak)
    combinations = principal[:, errors > FLAT] * ~has_test[:, None]
    return np.hstack([combinations, axes[:, space.ran_off(peak.x) | (has_test & lost)]])


def _idle_on_edge(space: Space, peaks: Peaks, errors: Array, axes: Array) -> Array:
    """Mark coordinates that rest on an edge by chance, since the others can undo any move off it."""
    known = np.isfinite(peaks.loglik)[..., None]
    information = np.where(known[..., None], peaks.information, 0)
    own = np.diagonal(information, axis1=-2, axis2=-1)
    # Flat directions among the others have too little information to divide by.
    undone = ((information @ (axes * np.where(errors < 1e4, errors, 0)[..., None, :])) ** 2).sum(
        axis=-1
    )
    return space.on_edge(peaks.x) & known & (own - undone <= 1e-9 * own)


def status(space: Space, peaks: Peaks) -> Array:
    """Sum up each peak in a word or two, the gravest first."""
    verdicts = {
        "failed": ~np.isfinite(peaks.loglik),
        "flat": undetermined(space, peaks).any(axis=-1),
        "not converged": ~peaks.converged,
        "edge": space.on_edge(peaks.x).any(axis=-1),
    }
    return np.select(list(verdicts.values()), list(verdicts), "ok").astype(object)
