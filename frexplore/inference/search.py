"""Finding the highest peak with no starting values, and judging what was found."""

from collections.abc import Mapping

import numpy as np

from frexplore._common import Array
from frexplore.inference.likelihood import Likelihood
from frexplore.inference.optimiser import Peaks, climb
from frexplore.inference.space import Space

# A standard error this large, in the optimiser's coordinates, is a factor of 20,000 either way.
FLAT = 10.0


def search(likelihood: Likelihood, pins: Mapping[int, float] | None = None) -> Peaks:
    """Return each member's best peak, with any coordinates in ``pins`` held.

    Climbs start from the best of a cloud of plausible points, and from the fit of each simpler
    model (h = 0, q = 1 and so on), so that a model never fits worse than one nested in it.
    """
    space, pins = likelihood.space, dict(pins or {})
    faces = [pins | {i: x} for i, x in _special_coordinates(space) if i not in pins]
    clouds = [space.cloud(face) for face in [pins, *faces]]
    scores = np.split(
        likelihood.table(np.concatenate(clouds)), np.cumsum([len(c) for c in clouds[:-1]]), axis=1
    )
    starts = clouds[0][np.argsort(-scores[0], axis=1)[:, : 2 if space.is_familiar else 8]]
    if faces:
        best = [c[score.argmax(axis=1)] for c, score in zip(clouds[1:], scores[1:], strict=True)]
        simpler = _climb_all(likelihood, np.stack(best, axis=1), faces, tolerance=1e-3)
        starts = np.concatenate([starts, simpler.x.reshape(len(starts), len(faces), -1)], axis=1)
    each = starts.shape[1]
    peaks = _climb_all(likelihood, starts, [pins] * each)
    # Among peaks of the same height, one that converged is the better witness.
    merit = (peaks.loglik + 1e-6 * peaks.converged).reshape(-1, each)
    return peaks.take(merit.argmax(axis=1) + each * np.arange(len(merit)))


def _special_coordinates(space: Space) -> list[tuple[int, float]]:
    special = [
        (i, float(space.coordinate(i, v))) for i, p in enumerate(space.free) for v in p.special
    ]
    return [(i, x) for i, x in special if space.lower[i] <= x <= space.upper[i]]


def _climb_all(
    likelihood: Likelihood, starts: Array, pins: list[dict[int, float]], tolerance: float = 1e-9
) -> Peaks:
    """Climb from starts of shape (member, start, coordinate), each with its own pins."""
    size, each, k = starts.shape
    pinned = np.array([[i in held for i in range(k)] for held in pins], dtype=bool)
    members = np.repeat(np.arange(size), each)
    x = starts.reshape(size * each, k)
    return climb(likelihood, x, members, np.tile(pinned, (size, 1)), tolerance)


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
    return space.ran_off(peaks.x) | (np.linalg.norm(axes * errors[..., None, :], axis=-1) > FLAT)


def status(space: Space, peaks: Peaks) -> Array:
    """Sum up each peak in a word or two, the gravest first."""
    verdicts = {
        "failed": ~np.isfinite(peaks.loglik),
        "flat": undetermined(space, peaks).any(axis=-1),
        "not converged": ~peaks.converged,
        "edge": space.on_edge(peaks.x).any(axis=-1),
    }
    return np.select(list(verdicts.values()), list(verdicts), "ok").astype(object)
