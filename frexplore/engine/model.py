"""Everything that a fit assumes, and the checks that data must pass to be fitted under it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frexplore._common import Array, Values, check_choice, listing
from frexplore.engine.treatments import distinct
from frexplore.experiments.checks import DataError, Fault, check_prey_types, in_row, refuse
from frexplore.experiments.depletion import Feeding
from frexplore.experiments.noise import Noise, choose_noise
from frexplore.experiments.trials import Trials
from frexplore.responses import Parameter, Response, response
from frexplore.responses.formula import Range


@dataclass(frozen=True)
class Model:
    """A way of feeding, a noise, and the values held fixed or kept within bounds."""

    feeding: Feeding
    noise: Noise
    fixed: dict[str, float]
    bounds: dict[str, tuple[float, float]]
    penalised: tuple[str, ...] = ()

    def penalty(self, values: Values) -> Any:
        """Return the penalty on the size of the ``penalised`` parameters."""
        shifts = {name: self.parameters[name].penalty_shift for name in self.penalised}
        return sum(np.log(values[name] + shift) for name, shift in shifts.items()) / np.log(20)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The response's parameters, then the prey's own, then the noise's."""
        others = [*self.feeding.background, *filter(None, [self.noise.spread])]
        return self.feeding.response.parameters | {p.name: p for p in others}

    @property
    def free(self) -> list[Parameter]:
        return [p for name, p in self.parameters.items() if name not in self.fixed]

    def residuals(self, trials: Trials, params: Values) -> Array:
        """Return standardised residuals; NaN where the outcome is certain."""
        outcome = self.feeding.expect(params, trials.prey, trials.predators, trials.time)
        spread = self.noise.spread and params[self.noise.spread.name]
        with np.errstate(all="ignore"):
            found = self.noise.residuals(trials.prey, trials.eaten, outcome, spread)
        return np.where(np.isfinite(found), found, np.nan)

    def pearson(
        self, trials: Trials, params: Values, spent: float | None = None
    ) -> tuple[float, float]:
        """Return the sum of squared residuals, and the degrees of freedom that are not ``spent``."""
        residuals = self.residuals(trials, params)
        spent = len(self.free) if spent is None else spent
        return float(np.nansum(residuals**2)), int(np.isfinite(residuals).sum()) - spent

    def limits(self, name: str) -> tuple[float, float]:
        parameter = self.parameters[name]
        return self.bounds.get(name, (parameter.lower, parameter.upper))

    def informative(self, trials: Trials) -> Array:
        """Mark the trials that have prey, and predators unless the prey's own fate is modelled."""
        return in_row(trials.prey > 0) & ((trials.predators > 0) | bool(self.feeding.backgrounds))

    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        """Mark the outcomes that cannot be fitted."""
        yield from self.noise.faults(prey, eaten)
        yield from self.feeding.faults(prey, eaten)

    def usable(self, trials: Trials) -> Trials:
        """Return the informative trials, or raise a DataError if their design is too small."""
        feeding = (trials.predators > 0) & in_row(trials.prey > 0)
        if not feeding.any():
            raise DataError(
                "No trial has both prey and predators, so there is no feeding to fit. "
                "Check the predators column, where 0 marks a control.",
                trials.rows,
            )
        keep = self.informative(trials)
        used = trials if keep.all() else trials[keep]
        name, free = self.feeding.response.name, [p.name for p in self.free]
        if len(used) < len(free):
            raise DataError(
                f"Too few trials: {len(used)} cannot give the {len(free)} parameters of {name} "
                f"({listing(free)}). Add trials, fix a parameter, or choose a simpler model.",
                used.rows,
            )
        # Where prey run down, a longer trial or another predator also probes a lower density.
        probes = list(np.atleast_2d(trials.prey[feeding].T))
        runs_down = not (self.feeding.is_steady or self.feeding.has_hosts)
        if runs_down:
            probes.append(trials.time[feeding])
        if runs_down or self.feeding.response.predator_dependent:
            probes.append(trials.predators[feeding])
        shape = [symbol for symbol in free if symbol in self.feeding.response.parameters]
        if np.count_nonzero(trials.prey[feeding][distinct(probes)[0]]) < len(shape):
            levels = listing(f"{level:g}" for level in np.unique(probes[0]))
            raise DataError(
                f"Too few prey levels: all trials offer {levels} prey, but {name} needs "
                f"{len(shape)} levels to tell {listing(shape)} apart. Add levels, fix a "
                "parameter, or choose a simpler model.",
                used.rows,
            )
        return used

    def check_outcomes(self, trials: Trials) -> None:
        """Raise a DataError if the outcomes of these usable trials cannot be fitted."""
        if self.free and not trials.eaten[trials.predators > 0].any():
            raise DataError(
                f"No prey were eaten in any of the {(trials.predators > 0).sum()} trials with "
                "predators, so the attack rate is 0 and nothing else can be estimated. Check "
                "that the right column was read as eaten, or run longer trials.",
                trials.rows[trials.predators > 0],
            )
        refuse(self.faults(trials.prey, trials.eaten), trials.rows, trials.eaten, trials.prey)


def specify(
    trials: Trials,
    model: str | Response,
    depletion: str = "exact",
    noise: str | None = None,
    background: str | None = None,
    fixed: Mapping[str, float] | None = None,
    bounds: Mapping[str, Range] | None = None,
    penalty: bool = False,
) -> Model:
    """Check the options of `fit` and gather them into a Model."""
    backgrounds = () if background is None else (background,)
    feeding = Feeding(
        response(model), trials.replacement, depletion, backgrounds, trials.predators_as
    )
    check_prey_types(feeding.response, trials.prey_types)
    chosen = choose_noise(noise, trials.replacement, breeding=background == "logistic")
    if trials.are_means and chosen.name != choose_noise(None, trials.replacement, False).name:
        raise ValueError(
            f"Means are fitted by redrawing counts, which rules out {chosen.name} noise. Leave the "
            "noise at its default, or use analyse, which also takes means of amounts."
        )
    if chosen.spread and chosen.spread.name in feeding.response.parameters:
        raise ValueError(
            f"{chosen.name} noise uses {chosen.spread.name}. Rename it in your formula."
        )
    parameters = Model(feeding, chosen, {}, {}).parameters
    fixed, bounds = fixed or {}, bounds or {}
    for name in [*fixed, *bounds]:
        check_choice(f"parameter of {feeding.response.name}", name, parameters)
    held = {name: parameters[name].check(value) for name, value in fixed.items()}
    limits = {name: _narrowed(parameters[name], given) for name, given in bounds.items()}
    for name, (lower, upper) in limits.items():
        if not lower <= held.get(name, lower) <= upper:
            raise ValueError(f"{name} is fixed at {held[name]:g}, outside its bounds. Drop one.")
    penalised = []
    for name, parameter in parameters.items():
        if penalty and parameter.penalty_shift is not None and name not in held:
            penalised.append(name)
            # Any lower, and the penalty would turn into a reward.
            if (least := 1 - parameter.penalty_shift) > parameter.lower:
                lower, upper = limits.get(name, (least, np.inf))
                limits[name] = _narrowed(parameter, (max(lower, least), upper))
    return Model(feeding, chosen, held, limits, tuple(penalised))


def _narrowed(parameter: Parameter, given: Range) -> tuple[float, float]:
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise ValueError(f"The bounds of {parameter.name} must be (lower, upper), not {given!r}.")
    lower = parameter.lower if given[0] in (None, -np.inf) else float(given[0] or 0)
    upper = parameter.upper if given[1] in (None, np.inf) else float(given[1] or 0)
    if not parameter.lower <= lower < upper <= parameter.upper:
        raise ValueError(
            f"The bounds {given} of {parameter.name} must run from low to high, within "
            f"({parameter.lower:g}, {parameter.upper:g}). To hold it at one value, use fixed."
        )
    return lower, upper
