"""Experiments run in the computer, where the truth is known."""

import warnings
from dataclasses import replace
from typing import Protocol, runtime_checkable

import numpy as np

from frexplore._arguments import checked
from frexplore._common import Array, Seed, Values
from frexplore.experiments.checks import check_prey_types, refuse
from frexplore.experiments.depletion import true_outcome
from frexplore.experiments.design import Design
from frexplore.experiments.means import single_trials
from frexplore.experiments.noise import Counts, choose_noise
from frexplore.experiments.trials import Trials
from frexplore.responses import Curve

USUAL_SPREAD = 0.1


@runtime_checkable
class Fitted(Protocol):
    """A fit, as far as `simulate` needs to know."""

    trials: Trials

    def simulated(self, design: Design | Trials, rng: np.random.Generator) -> Trials: ...


def possible(eaten: Array, prey: Array, replacement: bool) -> Array:
    """Cut draws down to what could have been eaten."""
    return np.clip(eaten, 0, np.inf) if replacement else np.minimum(eaten, prey)


def trial_by_trial(design: Design | Trials) -> Design | Trials:
    """Expand any means into the single trials behind them."""
    return single_trials(design) if isinstance(design, Trials) and design.are_means else design


class Simulator:
    """A truth and a design, ready to be run many times. The arguments are those of `simulate`."""

    def __init__(
        self,
        curve: Curve,
        design: Design | Trials,
        noise: str | None = None,
        dispersion: float | None = None,
        mortality: float = 0.0,
        r: float = 0.0,
        K: float | None = None,
        depletion: str = "exact",
    ) -> None:
        if depletion not in ("exact", "parasitoid"):
            raise ValueError(
                f'A simulated trial has depletion="exact" or "parasitoid", not {depletion!r}. '
                "The shortcuts are ways to fit it: give them to fit or recover."
            )
        design = trial_by_trial(design)
        # Either may be the one that was told; a count is only the default.
        if design.predators_as == "density":
            curve = replace(curve, predators_as="density")
        self.design = design
        check_prey_types(curve.response, np.ndim(design.prey))
        self.columns: Values = design.columns()
        self.outcome = true_outcome(
            curve, self.columns, design.replacement, depletion, mortality, r, K
        )
        self.curve = curve
        self.noise = choose_noise(noise, design.replacement, breeding=bool(r))
        self.spread, self._warned = None, False
        if self.noise.spread:
            self.spread = self.noise.spread.check(
                USUAL_SPREAD if dispersion is None else dispersion
            )
        elif dispersion is not None:
            raise ValueError(
                f"{self.noise.name} noise has no dispersion to set. Leave it out, or choose a "
                "wider noise."
            )
        # With a harmless outcome, any fault that remains is the design's.
        levels = np.array(design.prey)
        if isinstance(self.noise, Counts):
            refuse(self.noise.faults(levels, 0 * levels), np.arange(1, len(levels) + 1), levels)

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """Return the prey eaten, by experiment and trial."""
        eaten = self.noise.draw(self.outcome, self.spread, size, rng)
        kept = possible(eaten, self.outcome.prey, self.design.replacement)
        if (capped := (eaten != kept).mean()) > 0.01 and not self._warned:
            self._warned = True
            warnings.warn(
                f"{self.noise.name} noise drew an impossible number of prey in {capped:.0%} of the "
                "trials. They were capped, which biases fits; binomial and lognormal_final noise "
                "never need that.",
                stacklevel=4,
            )
        return kept

    def trials(self, eaten: Array) -> Trials:
        """Record one experiment."""
        return Trials(
            **self.columns,
            eaten=eaten,
            replacement=self.design.replacement,
            predators_as=self.curve.predators_as,
            source=f"Simulated from {self.curve} with {self.noise.name} noise.",
        )


@checked
def simulate(
    curve: Curve | Fitted,
    design: Design | Trials | None = None,
    seed: Seed = None,
    *,
    noise: str | None = None,
    dispersion: float | None = None,
    mortality: float = 0.0,
    r: float = 0.0,
    K: float | None = None,
    depletion: str = "exact",
) -> Trials:
    """Run one experiment on a known curve, by default with exact depletion.

    Each trial is drawn round the outcome that `expected_eaten` gives.

    Parameters
    ----------
    curve : Curve or Fit
        The truth. A fit brings its own noise, background and covariates, and draws new animals, so
        it takes none of the options after ``seed``.
    design : Design or Trials
        The experiment, or trials whose conditions are to be repeated. For a fit, by default its own.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same result. By default every call differs.
    noise : str, optional
        As in `fit`, with the same default. Prey that are not replaced cannot be eaten twice, so a
        draw above the number offered is cut down to it, with a warning if that is common.
    dispersion : float, optional
        For a noise with a parameter of its own, its value: sigma, say, or the dispersion of a
        wider count. It is 0.1 by default.
    mortality : float, default 0
        The prey's own death rate, per prey and unit of time. Only for prey that are not replaced.
    r : float, default 0
        The prey's growth rate when scarce, per unit of time. Only for prey that are not replaced.
    K : float, optional
        The prey's carrying capacity, in the unit of prey. It is needed with ``r``, and has no
        effect without it.
    depletion : {"exact", "parasitoid"}, default "exact"
        Whether attacked prey are gone, or stay as hosts that can be attacked again.

    Returns
    -------
    Trials
        Single trials in the design's order, with a ``source`` that says they are simulated.

    Examples
    --------
    >>> import frexplore as fx
    >>> design = fx.Design(prey=[100], replicates=1000, replacement=True)
    >>> trials = fx.simulate(fx.response("H2").curve(a=1, h=0.01), design, seed=0)
    >>> len(trials), round(trials.eaten.mean())  # 100 / (1 + 1)
    (1000, 50)
    """
    if isinstance(curve, Fitted):
        if (noise, dispersion, mortality, r, K, depletion) != (None, None, 0, 0, None, "exact"):
            raise ValueError(
                "A fit brings its own noise and background, and its own depletion. To set them, "
                "give a curve."
            )
        design = curve.trials if design is None else design
        return curve.simulated(trial_by_trial(design), np.random.default_rng(seed))
    if design is None:
        raise TypeError(
            "A curve needs a design to be run on, as in "
            "simulate(curve, Design(prey=[5, 20, 80], replacement=False))."
        )
    simulator = Simulator(curve, design, noise, dispersion, mortality, r, K, depletion)
    return simulator.trials(simulator.draw(1, np.random.default_rng(seed))[0])
