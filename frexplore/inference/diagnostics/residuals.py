"""How far each outcome lies from a fit, on the scales that the diagnostics need."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frexplore._common import Array
from frexplore.engine import Estimation
from frexplore.engine.likelihood import by_trial
from frexplore.experiments.depletion import Outcome, SteadyFeeding
from frexplore.experiments.noise import Noise, QuasiPoisson

# The variance of residuals may follow the expected amount to any of these powers.
_POWERS = np.linspace(-1.5, 1.5, 31)


@dataclass(frozen=True, eq=False)
class Residuals:
    """An estimation's trials, set against the point ``x``.

    Each array has an entry for each outcome, of which a trial with two kinds of prey has two.
    """

    estimation: Estimation
    x: Array

    def _outcome_at(self, x: Array) -> Outcome:
        trials = self.estimation.trials
        values = self.estimation.space.by_row(x, np.arange(len(trials)))
        return self.estimation.model.feeding.expect(values, **trials.columns())

    @cached_property
    def _outcome(self) -> Outcome:
        return self._outcome_at(self.x)

    @cached_property
    def _spread(self) -> Any:
        spread = self.estimation.model.noise.spread
        return spread and self.estimation.space.values(self.x)[spread.name]

    @property
    def expected(self) -> Array:
        return self._outcome.eaten.ravel()

    @np.errstate(all="ignore")
    def pearson(self, noise: Noise, eaten: Array | None = None) -> Array:
        """Return Pearson's residuals under a noise, and 0 where the outcome is certain."""
        trials = self.estimation.trials
        eaten = trials.eaten if eaten is None else eaten
        found = noise.residuals(trials.prey, eaten, self._outcome, self._spread)
        return np.nan_to_num(found, posinf=0, neginf=0).ravel()

    def jacobian(self, noise: Noise) -> Array:
        """Return the slopes of the expected outcomes, in that scale, by (outcome, coordinate)."""
        step, size = 1e-4, len(self.x)
        moved = [self._outcome_at(x).eaten for x in self.x + step * np.eye(size)]
        return np.transpose([self.pearson(noise, eaten) for eaten in moved]) / step

    @np.errstate(all="ignore")
    def loglik(self, eaten: Array, outcome: Outcome | None = None) -> Array:
        """Return the log-likelihood of each of these outcomes, by default under the fit."""
        noise, prey = self.estimation.model.noise, self.estimation.trials.prey.ravel()

        def alone(values: Any) -> Array:
            return np.broadcast_to(values, (1, len(prey)))

        pooled = noise.pool(prey, eaten.reshape(1, -1), alone, np.arange(len(prey)))
        link = noise.link(outcome or self._outcome).reshape(1, -1)
        return noise.loglik(link, pooled, self._spread)[0]

    @np.errstate(all="ignore")
    def deviance(self) -> Array:
        """Return the size of each deviance residual, which a skewed noise does not exaggerate."""
        trials, noise = self.estimation.trials, self.estimation.model.noise
        if isinstance(noise, QuasiPoisson):
            # Amounts are skewed as a gamma is, which a cube root undoes (Wilson and Hilferty).
            ratio = trials.eaten.ravel() / self.expected
            return np.abs(
                self.pearson(noise) * np.nan_to_num(3 * (np.cbrt(ratio) - 1) / (ratio - 1))
            )
        exact = SteadyFeeding(trials.prey, trials.eaten)
        loss = self.loglik(trials.eaten, exact) - self.loglik(trials.eaten)
        return np.sqrt(2 * np.maximum(np.nan_to_num(loss), 0))

    def roots(self) -> Array:
        """Return rows, by (outcome, coordinate), whose squares sum to the information."""
        return by_trial(self.estimation.space, self.estimation.trials, self.x)[1]


def scatter(squares: Array, sizes: Array, used: Array) -> Array:
    """Fit squared residuals as a power of the outcomes' sizes, and return each standard deviation.

    No noise model has the variance right at every size. Only the ``used`` outcomes are fitted.
    """
    logs = np.log(np.maximum(np.abs(sizes), 1e-3 * np.abs(sizes).max() or 1))
    # Centred, so that the likeliest power is the one with the least mean square.
    logs -= logs[used].mean()
    means = [np.mean(squares[used] * np.exp(-power * logs[used])) for power in _POWERS]
    best = np.argmin(means)
    return np.sqrt(np.maximum(means[best], 1e-300) * np.exp(_POWERS[best] * logs))
