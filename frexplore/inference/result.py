"""The record of one fit."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frexplore._arguments import checked
from frexplore._common import Array, Displayed, Part, Values, check_choice, listing, unknown
from frexplore.engine import Estimation, Optimum
from frexplore.engine.covariates import animals_of
from frexplore.engine.formulas import CROSSED, INTERCEPT, Formula
from frexplore.engine.model import Model
from frexplore.engine.regression import SPREAD, from_predictor, is_logged, to_predictor
from frexplore.engine.space import Space
from frexplore.experiments.checks import check_prey_types
from frexplore.experiments.design import Design
from frexplore.experiments.simulation import possible
from frexplore.experiments.trials import Trials
from frexplore.inference.effects import effects
from frexplore.inference.estimates import Estimates, estimate_index, is_estimable
from frexplore.responses import Curve, Response

_MOST_EFFECTS = 40
METHOD_TITLES = {
    "exact": "exact depletion",
    "ignore": "depletion ignored",
    "rogers": "Rogers' equation",
    "frost": "Frost's method",
    "parasitoid": "hosts can be attacked again",
}


def criteria(loglik: Any, k: int, n: int) -> dict[str, Any]:
    """Return AIC, AICc and BIC. AICc is infinite unless there are at least k + 2 trials."""
    aic = 2 * k - 2 * loglik
    correction = 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else math.inf
    return {"aic": aic, "aicc": aic + correction, "bic": k * math.log(n) - 2 * loglik}


def scores(estimation: Estimation, loglik: float) -> dict[str, Any]:
    """Return the fields of a Fit that follow from its log-likelihood."""
    k, n = len(estimation.space.free), len(estimation.trials)
    return {"loglik": loglik, "k": k, "n": n, **criteria(loglik, k, n)}


class Problem(str):
    """A reason to doubt a fit, and what to do about it. It is a string with some attributes.

    Attributes
    ----------
    tag : str
        A word or two for its kind, such as "edge", "flat" or "overdispersed".
    plain : str
        The message without ``in_code``.
    in_code : str
        Any advice that only a caller of the library can follow.
    options : dict
        Any options of `fit` that would remedy it.

    Examples
    --------
    >>> import frexplore as fx
    >>> (problem,) = fx.fit(fx.datasets.load("reedfrog"), "H2").problems
    >>> problem.tag, problem.options
    ('overdispersed', {'noise': 'beta_binomial'})
    """

    tag: str
    plain: str
    in_code: str
    options: Values

    def __new__(
        cls, tag: str, plain: str, in_code: str = "", options: Values | None = None
    ) -> "Problem":
        problem = super().__new__(cls, f"{plain} {in_code}".strip())
        problem.tag, problem.plain, problem.in_code = tag, plain, in_code
        problem.options = options or {}
        return problem

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, (self.tag, self.plain, self.in_code, self.options)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Displayed):
    """A model fitted to trials by maximum likelihood, as `fit` returns it.

    Attributes
    ----------
    params, se : dict
        Estimates and standard errors by name, per predator and in the trials' units. A parameter
        that is fixed, on an edge or undetermined has a standard error of NaN. With ``terms``,
        these are for the average trial.
    loglik, aic, aicc, bic : float
        The log-likelihood, constants included, and the information criteria of `compare`.
    k, n : int
        The numbers of parameters estimated and of trials used.
    converged : bool
        Whether the search ended on a peak.
    problems : list of Problem
        Reasons to doubt the fit, each with what to do. Empty when there are none.
    unidentified : list of str
        The parameters that the data do not determine.
    notes : list of str
        Harmless things to know, such as rows that held no information.
    trials : Trials
        The trials used.
    animal : tuple of str
        The labels that name a predator.
    animals : pandas.DataFrame
        How far each predator's random parameters lie from the typical one's, on the scale of the
        coefficients. These are modes, and so are shrunk towards 0.
    flat_axes : numpy.ndarray
        The directions, as columns of coordinates, that the data do not determine.
    estimation, optimum : object
        For the library's own use: the model on those trials, and where its search ended. Means
        have no one optimum.

    Examples
    --------
    >>> import frexplore as fx
    >>> result = fx.fit(fx.Trials([25, 100, 400], [20, 50, 80], replacement=True), "H2")
    >>> result.k, result.n, result.converged
    (2, 3, True)
    >>> result.predict([100, 900]).round(1)
    array([50., 90.])
    """

    trials: Trials
    params: dict[str, float]
    se: dict[str, float]
    loglik: float
    aic: float
    aicc: float
    bic: float
    k: int
    n: int
    converged: bool
    problems: list[Problem]
    unidentified: list[str]
    notes: list[str]
    _: KW_ONLY
    estimation: Estimation
    optimum: Optimum | None
    animal: tuple[str, ...] = ()
    animals: pd.DataFrame = field(default_factory=pd.DataFrame)
    flat_axes: Array = field(default_factory=lambda: np.empty((0, 0)))

    @property
    def space(self) -> Space:
        """The coordinates in which it was searched, for the library's own use."""
        return self.estimation.space

    @cached_property
    def table(self) -> Estimates:
        """The estimates with their covariance, for the library's own use."""
        if self.optimum is None:
            raise ValueError("Means have no single likelihood. Use confint, or the fit's draws.")
        return Estimates(self.space, self.optimum, self.flat_axes)

    @property
    def _model(self) -> Model:
        return self.estimation.model

    @property
    def response(self) -> Response:
        """The model that was fitted."""
        return self._model.feeding.response

    @property
    def title(self) -> str:
        """The model's name as fitted: a free exponent below 0 gives no S, and so no type III."""
        is_misnamed = self.response.name == "H3R" and self.params["q"] < 0
        return "Free exponent (q below 0)" if is_misnamed else self.response.title

    @property
    def depletion(self) -> str:
        """The method of depletion that was asked for, as in `frexplore.fit`."""
        return self._model.feeding.depletion

    @property
    def noise(self) -> str:
        """The name of the noise model, whether it was given or the default."""
        return self._model.noise.name

    @property
    def background(self) -> str | None:
        """What the prey did on their own in the model: "mortality", "logistic" or None."""
        return next(iter(self._model.feeding.backgrounds), None)

    @property
    def formulas(self) -> dict[str, Formula]:
        """The formula of each parameter that has terms or differs among animals."""
        return self.space.formulas

    @property
    def covariates(self) -> list[str]:
        """The columns that its formulas use."""
        return list(dict.fromkeys(name for one in self.formulas.values() for name in one.table))

    @cached_property
    def estimates(self) -> dict[Any, float]:
        """The `params`, or with terms everything that was estimated, by (parameter, term)."""
        if not self.space.has_terms:
            return self.params
        return dict(zip(self.table.keys, self.table.values.tolist(), strict=True))

    def is_determined(self, combination: Array) -> bool:
        """Say whether the data determine a ``combination``: a weight for each free estimate."""
        return bool(is_estimable(combination @ self.table.jacobian, self.flat_axes))

    def covariance_of(self, keys: list[Any]) -> pd.DataFrame:
        """Return the covariance of the `estimates` with these ``keys``; NaN if on an edge or undetermined."""
        return self.table.covariance.loc[keys, keys]

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of the estimated parameters, or with terms of the `coefficients`."""
        keys = self.table.keys
        if self.space.has_terms:
            keys = [(name, term) for name, term in keys if term not in ("", SPREAD)]
        return self.covariance_of(keys)

    @property
    def coefficients(self) -> pd.DataFrame:
        """Estimates and standard errors by (parameter, term); as logarithms for positive parameters."""
        if self.space.has_terms:
            return self.to_frame().loc[self.covariance.index]
        rows = {}
        for one in self._model.free:
            if one != self._model.noise.spread:
                value = self.params[one.name]
                slope = 1 / (value - one.lower or math.nan) if is_logged(one) else 1
                rows[one.name, INTERCEPT] = (
                    float(to_predictor(one, value)),
                    self.se[one.name] * slope,
                )
        return pd.DataFrame(list(rows.values()), estimate_index(rows), ["estimate", "se"])

    @property
    def spread(self) -> dict[str, float]:
        """The standard deviation among animals of each random parameter's coefficient."""
        return {name: self.estimates[name, SPREAD] for name in self.space.random}

    @property
    def effects(self) -> list[str]:
        """The coefficients and spreads in words, with 95% Wald limits."""
        return list(effects(self.table, self.spread, len(self.animals))) if self.formulas else []

    def values_at(self, estimates: Mapping[Any, Any], covariates: Values) -> dict[str, Any]:
        """Return the parameters that some ``estimates`` give at these ``covariates``.

        Arrays of estimates broadcast against arrays of covariates. If these name an animal, its
        own effects are added.
        """
        shifts, covariates = self._own(dict(covariates))
        rows = {name: formula.at(covariates) for name, formula in self.formulas.items()}
        return self._values(estimates, rows, shifts)

    def _values(self, estimates: Mapping[Any, Any], rows: Values, shifts: Values) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for name, parameter in self._model.parameters.items():
            if name in estimates:
                values[name] = estimates[name]
            elif name in self._model.fixed:
                values[name] = self._model.fixed[name]
            elif name in rows:
                terms = enumerate(self.formulas[name].names)
                predictor = sum(rows[name][..., i] * estimates[name, term] for i, term in terms)
                values[name] = from_predictor(parameter, predictor + shifts.get(name, 0))
            elif (name, "") in estimates:
                values[name] = estimates[name, ""]
            else:
                values[name] = from_predictor(parameter, estimates[name, INTERCEPT])
        return values

    def _own(self, covariates: dict[str, Any]) -> tuple[Values, Values]:
        """Return a named animal's effects, and the covariates with its own constant ones added."""
        if "animal" in covariates and self.animal and "animal" not in self.covariates:
            named = np.atleast_1d(np.array(covariates.pop("animal"), dtype=object))
            covariates |= dict(zip(self.animal, named, strict=False))
        crossed = [part for name in self.covariates for part in name.split(CROSSED)]
        for name in sorted(covariates.keys() - {"prey", "predators", "time"}):
            if not self.formulas:
                raise ValueError(f"This fit has no terms, so it does not depend on {name}.")
            check_choice("covariate in this fit", name, [*crossed, *self.covariates, *self.animal])
        if not (self.animal and covariates.keys() >= set(self.animal)):
            return {}, covariates
        wanted = ", ".join(str(covariates[label]) for label in self.animal)
        names = [", ".join(map(str, row)) for row in self.animals.index.to_frame().to_numpy()]
        if wanted not in names:
            raise ValueError(unknown("animal", wanted, names))
        is_own, constant = np.asarray(self.space.animal) == names.index(wanted), {}
        for formula in self.formulas.values():
            for name, column in formula.table[is_own[formula.needed]].items():
                if column.nunique() == 1:
                    constant[name] = column.iloc[0]
        return self.animals.iloc[names.index(wanted)].to_dict(), constant | covariates

    def by_trial(self) -> dict[str, Any]:
        """Return the parameters in each fitted trial, with its own animal's effects."""
        shifts = {}
        if self.space.animal is not None:
            # Controls are numbered after the animals.
            padded = self.animals.reset_index(drop=True).reindex(self.space.animal, fill_value=0)
            shifts = {name: padded[name].to_numpy() for name in self.space.random}
        return self._values(self.estimates, {n: f.matrix for n, f in self.formulas.items()}, shifts)

    @property
    def spent(self) -> float:
        """The degrees of freedom that the fit uses. An animal's effect costs up to one more."""
        shares = [
            self.animals[n].pow(2).sum() / spread**2 for n, spread in self.spread.items() if spread
        ]
        return self.k + float(sum(shares))

    def drawn_for(self, design: Design | Trials, rng: np.random.Generator) -> dict[str, Any]:
        """Return the parameters in each trial of a ``design``, with new animals drawn by ``rng``."""
        labels = design.labels if isinstance(design, Trials) else {}
        columns = design.columns() | labels
        if missing := [name for name in [*self.covariates, *self.animal] if name not in columns]:
            raise ValueError(
                f"This fit depends on {listing(missing)}. Give Trials with those labels."
            )
        rows = {}
        for name, formula in self.formulas.items():
            needed = (columns["predators"] > 0) | (name not in self.response.parameters)
            rows[name] = np.tile(formula.matrix.mean(axis=0), (len(needed), 1))
            rows[name][needed] = formula.at({c: columns[c][needed] for c in formula.table})
        shifts = {}
        if self.animal and isinstance(design, Trials):
            number = animals_of(design, self.animal)[0]
            shifts = {
                n: rng.normal(0, sd, number.max() + 1)[number] for n, sd in self.spread.items()
            }
        return self._values(self.estimates, rows, shifts)

    def at(self, /, **covariates: Any) -> Curve:
        """Return the curve of a typical predator with these ``covariates``, or of a named ``animal``."""
        if arrays := [name for name, v in covariates.items() if np.ndim(v) and name != "animal"]:
            raise ValueError(
                f"A curve needs one value of {listing(arrays)}. For several, use predict."
            )
        shifts, given = self._own(covariates)
        own = {n: f.at(given) for n, f in self.formulas.items() if n in self.response.parameters}
        others = {n: f.matrix[0] for n, f in self.formulas.items() if n not in own}
        values = self._values(self.estimates, own | others, shifts)
        params = {name: float(values[name]) for name in self.response.parameters}
        return self.response.curve(**params, predators_as=self.trials.predators_as)

    @property
    def curve(self) -> Curve:
        """The typical predator's feeding rate, if no covariate changes it. Otherwise use `at`."""
        if self.formulas:
            return self.at()
        params = {name: self.params[name] for name in self.response.parameters}
        return Curve(self.response, params, self.trials.predators_as)

    def simulated(self, design: Design | Trials, rng: np.random.Generator) -> Trials:
        """Run a ``design`` with this fit as the truth, drawing from ``rng``. `simulate` calls this."""
        check_prey_types(self.response, np.ndim(design.prey))
        values, columns, noise = self.drawn_for(design, rng), design.columns(), self._model.noise
        hosts_stay = self._model.feeding.has_hosts and not design.replacement
        depletion = "parasitoid" if hosts_stay else "exact"
        feeding = replace(self._model.feeding, replacement=design.replacement, depletion=depletion)
        outcome = feeding.expect(values, **columns)
        eaten = noise.draw(outcome, noise.spread and values[noise.spread.name], 1, rng)[0]
        return Trials(
            **columns,
            eaten=possible(eaten, outcome.prey, design.replacement),
            replacement=design.replacement,
            predators_as=self.trials.predators_as,
            labels=getattr(design, "labels", None),
            groups=getattr(design, "groups", ()),
            source=f"Simulated from a fit of {self.response.name} with {noise.name} noise.",
        )

    @checked
    def predict(
        self,
        prey: ArrayLike | None = None,
        predators: ArrayLike | None = None,
        time: ArrayLike | None = None,
        **covariates: Any,
    ) -> Array:
        """Return the prey that a whole trial should lose, by the method that was fitted.

        Parameters
        ----------
        prey : array_like or pandas.DataFrame, optional
            The numbers offered, or a table with a column for ``prey`` and for any other argument.
            By default, the prediction is for the fitted trials.
        predators, time : array_like, optional
            By default those of the trials. With ``prey``, they must be given if they varied.
        **covariates
            For a fit with terms, the values of its columns in the new trials.

        Returns
        -------
        numpy.ndarray
            The prey lost to all the predators, and to any background, or the hosts attacked at
            least once. For one predator's rate, use `curve`.
        """
        if isinstance(prey, pd.DataFrame) and "prey" in prey:
            names = ["prey", "predators", "time", *self.covariates]
            columns = {name: prey[name].to_numpy() for name in names if name in prey}
            return self.predict(**{"predators": predators, "time": time} | columns | covariates)
        return self._predict(prey, predators, time, covariates)[()]

    def _predict(self, prey: Any, predators: Any, time: Any, covariates: Values) -> Array:
        if prey is None and not covariates:
            return self.predict_with(self.by_trial(), None, predators, time)
        return self.predict_from(self.estimates, prey, predators, time, covariates)

    def _median_prediction(self, draws: pd.DataFrame, *trials: Any) -> Array:
        """Return the median of what each row of estimates predicts, by `predict_from`."""
        dimensions = self.predict_from(self.estimates, *trials).ndim + 1 - self.trials.prey_types
        columns = {key: draws[key].dropna().to_numpy() for key in self.estimates}
        by_draw = {key: one.reshape(-1, *[1] * dimensions) for key, one in columns.items()}
        each = np.ma.masked_invalid(self.predict_from(by_draw, *trials))
        return np.ma.filled(np.ma.median(each, axis=0), np.nan)

    def predict_with(
        self, params: Values, prey: ArrayLike | None, predators: Any, time: Any
    ) -> Array:
        """Predict for ``prey``, ``predators`` and ``time`` as `predict` does, from other ``params``."""
        return self._model.feeding.expect(params, **self._arenas(prey, predators, time)).eaten

    def predict_from(
        self, estimates: Mapping[Any, Any], prey: Any, predators: Any, time: Any, covariates: Values
    ) -> Array:
        """Predict for ``prey``, ``predators``, ``time`` and ``covariates`` from other ``estimates``."""
        arenas = self._arenas(prey, predators, time)
        values = self.values_at(estimates, {**arenas, **covariates})
        return self._model.feeding.expect(values, **arenas).eaten

    def _arenas(self, prey: ArrayLike | None, predators: Any, time: Any) -> dict[str, Any]:
        given = {"predators": predators, "time": time}
        for name in [name for name, value in given.items() if value is None]:
            column = getattr(self.trials, name)
            levels = np.unique(column[self.trials.predators > 0])
            if prey is not None and len(levels) > 1:
                raise ValueError(
                    f"{name} ranged from {levels[0]:g} to {levels[-1]:g} in these trials. "
                    f"Say which to predict for, as in {name}={levels[0]:g}."
                )
            given[name] = column if prey is None else levels[0]
        return {"prey": self.trials.prey if prey is None else prey} | given

    def residuals(self) -> Array:
        """Return each trial's distance from the fit, in standard deviations of the noise model."""
        if self.trials.are_means:
            raise ValueError("Residuals need single trials, and these are means.")
        return self._model.residuals(self.trials, self.by_trial())

    @property
    def dispersion(self) -> float:
        """Pearson's statistic per degree of freedom: near 1 if the noise model is wide enough."""
        if self.trials.are_means:
            return math.nan
        pearson, df = self._model.pearson(self.trials, self.by_trial(), self.spent)
        return pearson / df if df > 0 else math.nan

    def to_frame(self) -> pd.DataFrame:
        """Return the `estimates` with their standard errors, and without terms their meanings."""
        if self.space.has_terms:
            errors = np.sqrt(np.diag(self.table.covariance))
            table = {"estimate": self.table.values, "se": errors}
            return pd.DataFrame(table, self.table.covariance.index)
        meanings = {name: one.meaning for name, one in self._model.parameters.items()}
        for name in self._model.fixed:
            meanings[name] += " (fixed)"
        table = pd.DataFrame({"estimate": self.params, "se": self.se, "meaning": meanings})
        return table.rename_axis("parameter")

    def _parts(self) -> Iterator[Part]:
        method = "prey replaced" if self.trials.replacement else METHOD_TITLES[self.depletion]
        trials = "trials redrawn from means" if self.trials.are_means else "trials"
        heading = f"{self.response.name} fitted to {self.n} {trials}: {method}, {self.noise} noise"
        if self.background:
            heading += f", {self.background} background"
        scores = (
            f"log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, AICc {self.aicc:.2f}, "
            f"BIC {self.bic:.2f}"
        )
        verdict = [f"Problem: {problem}" for problem in self.problems] or ["No problems found."]
        yield heading, self.to_frame(), [*self._about_terms(), scores, *verdict, *self.notes]

    def _about_terms(self) -> Iterator[str]:
        if not self.space.has_terms:
            return
        logged = [p for p in self._model.free if is_logged(p) and p.name in self.coefficients.index]
        if logged:
            logs = listing(f"{p.name} − {p.lower:g}" if p.lower else p.name for p in logged)
            yield f"The coefficients of {logs} are on the log scale."
        if self.covariates:
            yield "Effects, with 95% Wald limits:"
        yield from (said := self.effects)[:_MOST_EFFECTS]
        if len(said) > _MOST_EFFECTS:
            yield f"There are {len(said) - _MOST_EFFECTS} more in effects."


class RegressionFit(Fit):
    """The `Fit` that `fit` returns for ``terms`` or ``random``. It adds only its name.

    Attributes
    ----------
    params, se : dict
        For the average trial. `Fit.coefficients` has the terms, and `Fit.at` any one curve.

    Examples
    --------
    The attack rate doubles with every 10 degrees:

    >>> import frexplore as fx
    >>> trials = fx.Trials(20, [10, 20, 40], replacement=True, labels={"degrees": [10, 20, 30]})
    >>> result = fx.fit(trials, "H1", terms={"a": "degrees"})
    >>> round(result.at(degrees=40).params["a"], 2)
    4.0
    """
