"""The doubts that only fits with terms or random effects raise."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from frexplore._common import Array, Values, listing
from frexplore.engine.covariates import SETTLED
from frexplore.engine.notation import has_idle_power
from frexplore.engine.regression import is_logged
from frexplore.experiments.checks import in_row, name_rows
from frexplore.inference.result import Fit, Problem

_ENOUGH_ANIMALS = 8
# Below this, as a share of its natural size or of one prey, a value is as good as 0.
_NOTHING = 1e-4


def problems(fit: Fit, values: Values, integral_error: float) -> Iterator[Problem]:
    """Name the problems of a fit whose parameters have these ``values`` in each trial."""
    for text in dict.fromkeys(one.text for one in fit.formulas.values()):
        if has_idle_power(text, fit.covariates):
            yield Problem(
                "no power",
                f"In {text!r}, a power outside I() crosses terms, as in R, and so here it squares "
                "nothing. For the square of a column x, write I(x^2).",
            )
    yield from _undetermined(fit, values)
    if fit.animal:
        yield from _about_animals(fit, integral_error)


def readings(fit: Fit) -> Iterator[str]:
    """Point out columns that may have been meant the other way."""
    columns = {name: column for one in fit.formulas.values() for name, column in one.table.items()}
    groups = {name for one in fit.formulas.values() for name in one.groups}
    for name, column in columns.items():
        if len(levels := column.unique().tolist()) < 3:
            continue
        if name in groups and all(
            isinstance(v, str) and re.fullmatch(r"-?[\d.]+", v) for v in levels
        ):
            yield f"{name} is text, so its {len(levels)} values are groups. For a trend, write number({name})."
        elif name not in groups and set(levels) == set(range(1, len(levels) + 1)):
            yield f"{name} is taken as a number. If it numbers groups, write C({name})."


def _which(fit: Fit, names: Sequence[str], marked: Array) -> str:
    """Name the groups of these parameters' formulas that the marked trials make up, or else the rows."""
    fed = fit.trials.predators > 0
    columns = [name for one in names if one in fit.formulas for name in fit.formulas[one].groups]
    table = fit.trials.to_frame()[list(dict.fromkeys(columns))].astype(str)
    # One column is enough if its values alone mark them.
    for chosen in [*([name] for name in table), list(table)]:
        if chosen and not (~marked & fed & _among(table[chosen], marked)).any():
            groups = table[chosen][marked].drop_duplicates().to_dict("records")
            words = [" with ".join(f"{k} = {v}" for k, v in group.items()) for group in groups]
            return listing(words if len(words) <= 10 else [*words[:10], f"{len(words) - 10} more"])
    return name_rows(fit.trials.rows[marked])


def _among(table: pd.DataFrame, marked: Array) -> Array:
    group = table.groupby(list(table)).ngroup().to_numpy()
    return np.isin(group, group[marked])


def _undetermined(fit: Fit, values: Values) -> Iterator[Problem]:
    """Say why some coefficients have no standard error, with the most telling cause for each."""
    trials, model, explained = fit.trials, fit.estimation.model, set()
    keys = [key for key, ok in zip(fit.table.keys, fit.table.estimable, strict=True) if not ok]
    idle = np.zeros(len(trials), bool)
    if keys:
        steady = replace(model.feeding, replacement=True, depletion="exact", backgrounds=())
        eaten = steady.expect(values, trials.prey, trials.predators, trials.time).eaten
        least = _NOTHING * min(1, np.abs(trials.eaten).max())
        idle = (trials.predators > 0) & ~in_row(~(eaten < least))
    if idle.any():
        explained |= set(fit.response.parameters)
        what = "show no sign of feeding" if trials.eaten[idle].any() else "ate nothing"
        if model.feeding.has_hosts:
            what = "attacked no hosts"
        yield Problem(
            "nothing eaten",
            f"The predators of {_which(fit, list(fit.response.parameters), idle)} {what}, so their "
            "rate is 0, and the coefficients that involve them have no estimate or standard error. "
            "Report that, and fit the other trials without them.",
        )
    for name, formula in fit.formulas.items():
        parameter = model.parameters[name]
        if not is_logged(parameter) or parameter.scale == "log":
            continue
        size = fit.space.scales.size(parameter, model.fixed)
        at_limit = values[name] - parameter.lower < _NOTHING * size
        if (at_limit := at_limit & formula.needed & ~idle).any():
            explained.add(name)
            whom = "all trials" if at_limit[formula.needed].all() else _which(fit, [name], at_limit)
            yield Problem(
                "edge",
                f"The best fit puts {parameter.title} on the edge of its range, at "
                f"{parameter.lower:g}, for {whom}. A log scale cannot reach that, so the "
                f"coefficients that involve it have no standard error. {parameter.on_edge}",
            )
    unexplained = fit.formulas.keys() - explained
    if rest := [f"{name} ({term})" for name, term in keys if name in unexplained]:
        yield Problem(
            "flat",
            f"The data do not determine {listing(rest[:12])}: the likelihood is flat, and very "
            "different values fit about as well. Do not report those; drop a term, or add prey "
            "levels in the groups concerned.",
        )


def _about_animals(fit: Fit, integral_error: float) -> Iterator[Problem]:
    for name in [name for name in fit.spread if fit.spread[name] == 0]:
        rest = [other for other in fit.spread if other != name]
        yield Problem(
            "no spread",
            f"The spread of {name} among animals is zero: they differ in it no more than chance "
            "would make them. It has no standard error, and the fit is that of a model without it.",
            f"Drop {name} from random.",
            {"random": rest},
        )
    if len(fit.animals) < _ENOUGH_ANIMALS:
        yield Problem(
            "few animals",
            f"There are only {len(fit.animals)} animals. So few tend to give too small a spread, "
            "and so profile intervals that are too narrow. Wald limits allow for this. "
            f"Use at least {_ENOUGH_ANIMALS}.",
        )
    if integral_error > 10 * SETTLED:
        yield Problem(
            "rough integral",
            f"The sum over animals is accurate only to about {integral_error:.1g} in "
            "log-likelihood. Let fewer parameters differ among them.",
        )
