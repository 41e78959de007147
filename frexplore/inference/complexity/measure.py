"""Measuring a model's geometric complexity under a design."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from frexplore._arguments import checked
from frexplore._common import Array, Displayed, Part, Seed
from frexplore.engine.treatments import distinct
from frexplore.experiments import Design, Trials
from frexplore.experiments.depletion import Feeding
from frexplore.experiments.simulation import trial_by_trial
from frexplore.inference.complexity.sampling import Mixture, integrate
from frexplore.inference.complexity.surface import Surface
from frexplore.responses import Response, response

# Volume that was never sampled escapes the standard error. AAOR has many thin ridges.
_UNSEEN, _UNSEEN_IN_AAOR = 0.005, 0.1


@dataclass(frozen=True, repr=False)
class Complexity(Displayed):
    """A model's flexibility under a design, as `geometric_complexity` returns it.

    Attributes
    ----------
    model : str
        The model's name.
    k : int
        Its number of parameters.
    value, error : float
        The complexity, to within ± ``error``. Both are NaN if there is none.
    problems : tuple of str
        Why there is none, or why it is in doubt.

    Examples
    --------
    One prey level cannot tell a from h:

    >>> import frexplore as fx
    >>> fx.geometric_complexity("H2", fx.Design([10], replacement=True))
    Geometric complexity of H2 (k = 2): none. This design cannot identify the model: ...
    """

    model: str
    k: int
    value: float
    error: float
    problems: tuple[str, ...] = ()

    def _parts(self) -> Iterator[Part]:
        figure = "none" if math.isnan(self.value) else f"{self.value:.3f} ± {self.error:.3f}"
        size = f"Geometric complexity of {self.model} (k = {self.k}): {figure}."
        yield "", None, [" ".join([size, *self.problems])]


def _surface(
    model: str | Response, design: Design | Trials, least: float, most: float | None
) -> Surface:
    columns = trial_by_trial(design).columns()
    feeding = Feeding(response(model), design.replacement, predators_as=design.predators_as)
    if feeding.response.prey_types > 1 or columns["prey"].ndim > 1:
        raise ValueError("Geometric complexity is available for one kind of prey only.")
    fed = (columns["prey"] > 0) & (columns["predators"] > 0)
    if not fed.any():
        raise ValueError("The design has no trial with both prey and predators.")
    first, group = distinct([column[fed] for column in columns.values()])
    treatments = {name: column[fed][first] for name, column in columns.items()}
    most = float(treatments["prey"].max()) if most is None else most
    if not 0 <= least < most < np.inf:
        raise ValueError(
            f"The limits on prey eaten must run upwards from 0 or more, not from {least:g} to "
            f"{most:g}. Set least_eaten and most_eaten to suit the design."
        )
    return Surface(feeding, treatments, np.bincount(group) / len(group), least, most)


@checked
def geometric_complexity(
    model: str | Response,
    design: Design | Trials,
    *,
    least_eaten: float = 1,
    most_eaten: float | None = None,
    seed: Seed = 0,
) -> Complexity:
    """Return the log of how many distinguishable outcomes a model can fit under a design.

    With I the Fisher information of an average trial, and θ the parameters::

        G = ln ∫ √det I(θ) dθ

    Counts are Poisson with replacement and binomial without. Replicates make no difference, nor
    does the way in which the formula is written. Compare only models with equal numbers of
    parameters.

    Parameters
    ----------
    model : str or Response
        A model for one kind of prey.
    design : Design or Trials
        The levels of prey, predators and time. Controls take no part.
    least_eaten : float, default 1
        Only curves that an experiment could measure count: at least this many prey are eaten at
        the highest prey level.
    most_eaten : float, optional
        And at most this many in any trial; by default, the highest prey level.
    seed : int or numpy.random.Generator, default 0
        For the points at which the integral is sampled.

    Returns
    -------
    Complexity
        The value and its error, or NaN and the reason if the design cannot identify the model.

    Examples
    --------
    >>> import frexplore as fx
    >>> design = fx.Design(prey=[5, 20, 50], replacement=True)
    >>> round(fx.geometric_complexity("H1", design).value, 3)  # ln(2 √(25/50) (√50 − 1))
    2.15
    """
    surface = _surface(model, design, least_eaten, most_eaten)
    name, k = surface.response.name, len(surface.kinds)

    def none(reason: str) -> Complexity:
        return Complexity(name, k, math.nan, math.nan, (reason,))

    identified, held = surface.examine()
    if not identified:
        more = "predator levels" if surface.response.predator_dependent else "prey levels"
        return none(
            "This design cannot identify the model: different parameters give the same outcomes. "
            f"Add {more}."
        )
    kinds = [kind for i, kind in enumerate(surface.kinds.values()) if i != held]
    if kinds:
        centres = np.array([kind.centre for kind in kinds])
        widths = np.array([kind.widths for kind in kinds])
        wide = Mixture(
            np.full(3, 1 / 3),
            np.tile(centres, (3, 1)),
            np.array([np.diag(w**2) for w in widths.T], float),
        )
        number = seed if isinstance(seed, int) else int(np.random.default_rng(seed).integers(10**6))
        total, error, heaviest = integrate(lambda x: surface.volume(x, held), wide, number)
    else:
        total, error, heaviest = float(surface.volume(np.empty((1, 0)), held)[0]), 0.0, 0.0
    if not total:
        return none(
            "No parameter values keep the prey eaten within the limits. Widen least_eaten and "
            "most_eaten."
        )
    doubts: tuple[str, ...] = ()
    if error > 0.02 or heaviest > 0.02:
        doubts = ("The integral is imprecise, and the true value may be higher.",)
    unseen = _UNSEEN * max(k - 2, 1) if kinds else 0.0
    if surface.published == "AAOR":
        unseen = _UNSEEN_IN_AAOR
    return Complexity(name, k, math.log(total), 2 * error + unseen, doubts)


@np.errstate(all="ignore")
def reachable(
    model: str | Response,
    design: Design,
    steps: int = 60,
    *,
    least_eaten: float = 1,
    most_eaten: float | None = None,
) -> Array:
    """Return a grid over the outcomes that a model of one or two parameters can reach.

    The axes are (overall level, shape, treatment), and the values are 2 √(λ / L) for the design's
    L treatments, in order of predators, then prey. The log of the grid's length or area is the
    geometric complexity. Prey must be replaced.
    """
    surface = _surface(model, design, least_eaten, most_eaten)
    kinds, held = list(surface.kinds.values()), surface.examine()[1]
    if len(kinds) > 2 or held is None:
        raise ValueError(
            "Outcomes can be drawn for replaced prey, and a model of one or two parameters that "
            "the design identifies."
        )
    x = np.zeros((1, 1 if len(kinds) == 1 else 2001, len(kinds)))
    if len(kinds) == 2:
        x[0, :, 1 - held] = np.linspace(-25, 25, 2001)
    shapes = surface.expected(x)[0][0]
    low, high = (
        surface.least / shapes[:, surface.fullest].min(axis=1),
        surface.most / shapes.max(axis=1),
    )
    usable = (low < high) & np.isfinite(shapes).all(axis=1)
    shapes, low, high = shapes[usable], low[usable], high[usable]
    # Shapes are thinned to even steps along the surface.
    directions = np.sqrt(shapes / shapes.sum(axis=1, keepdims=True))
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(directions, axis=0), axis=1)))
    chosen = np.unique(np.searchsorted(along, np.linspace(0, along[-1], steps)))
    levels = np.linspace(np.sqrt(low[chosen]), np.sqrt(high[chosen]), steps)
    return 2 * levels[..., None] * np.sqrt(shapes[chosen] * surface.weights)
