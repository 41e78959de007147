"""Whether groups of trials differ, and in which parameters."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from frexplore._arguments import check_call, check_keywords, checked
from frexplore._common import Displayed, Part, as_names, listing
from frexplore.engine.covariates import refuse_covariates
from frexplore.experiments import Trials
from frexplore.inference.fitting import OPTIONS, fit
from frexplore.inference.groups import contrasts
from frexplore.inference.groups.grouping import Grouping
from frexplore.inference.intervals.profiles import profile
from frexplore.inference.intervals.robust import Calibration, Interval
from frexplore.inference.result import Fit, Problem
from frexplore.responses import Response

# A joint fit's flat direction can make the ratio of its variance to a group's meaningless.
_MOST_WIDENING = 10

# By group, and then by parameter.
Intervals = Mapping[str, Mapping[str, Interval]]
# What is shared, chi-squared, its degrees of freedom, and the p-value.
Test = tuple[str, float, int, float]


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison(Displayed):
    """One model fitted to each group, as `compare_groups` returns it.

    Attributes
    ----------
    fits : dict of Fit
        Each group's fit, by its name.
    differences : pandas.DataFrame
        For each pair, ``first`` and ``second``, and each ``parameter``: the ``difference`` of the
        first less the second, its ``se``, its Wald limits ``lower`` and ``upper``, and the test's
        ``z`` and ``p_value``.
    tests : pandas.DataFrame
        Likelihood-ratio tests that the groups have all parameters ``shared``, and then each one:
        ``chi_squared``, ``df`` and ``p_value``. There are none for means.
    problems : list of str
        Reasons for doubt, and any trials left out.

    Examples
    --------
    >>> import frexplore as fx
    >>> trials = fx.Trials([10, 20] * 2, [20, 40, 10, 20], replacement=True,
    ...                    labels={"sex": ["f", "f", "m", "m"]})
    >>> groups = fx.compare_groups(trials, "sex", "H1")
    >>> {name: round(one.params["a"], 3) for name, one in groups.fits.items()}
    {'f': 2.0, 'm': 1.0}
    """

    fits: dict[str, Fit]
    differences: pd.DataFrame
    tests: pd.DataFrame
    problems: list[str]

    def _parts(self) -> Iterator[Part]:
        yield from [("", self.differences, []), ("", self.tests, []), ("", None, self.problems)]


@checked
def compare_groups(
    trials: Trials,
    by: str | Sequence[str],
    model: str | Response = "H2",
    level: float = 0.95,
    **options: Any,
) -> GroupComparison:
    """Fit a model to each value of a label, and test the differences.

    The groups share the noise's own parameter, and any controls unless each has its own. The tests
    are frair's, and trust the noise model. Those of `analyse` hold when animals differ or are reused.

    Parameters
    ----------
    trials : Trials
        The data. A group that cannot be fitted is left out, and named among the ``problems``.
    by : str or list of str
        The column that holds the groups, or several to cross. There may be 2 to 100 groups.
    model : str or Response, default "H2"
        The model for every group.
    level : float, default 0.95
        The confidence of the differences' intervals, between 0 and 1.
    **options
        Options of `fit`, other than ``terms``, ``animal`` and ``random``.

    Returns
    -------
    GroupComparison
        The fits, each pair's differences, and likelihood-ratio tests.

    Raises
    ------
    DataError
        If fewer than two groups can be fitted, or there are more than 100.

    Examples
    --------
    Females have an attack rate of 2, and males of 1:

    >>> import frexplore as fx
    >>> trials = fx.Trials([10, 20] * 2, [20, 40, 10, 20], replacement=True,
    ...                    labels={"sex": ["f", "f", "m", "m"]})
    >>> differences = fx.compare_groups(trials, "sex", "H1").differences
    >>> differences[["first", "second", "difference", "se"]].round(2)
      first second  difference    se
    0     f      m         1.0  0.32
    """
    refuse_covariates("compare_groups", options, "Put the groups in the terms of one fit.")
    check_keywords("compare_groups", options, ["by", "model", "level", *OPTIONS])
    check_call(fit, (trials, model), options)
    if not as_names(by):
        raise ValueError('by is empty. Name the label that holds the groups, as in by="sex".')
    simplest = "H1" if trials.prey_types == 1 else "two_prey_H1"
    grouping = Grouping.of(trials, as_names(by), simplest if options.get("fixed") else model)
    if trials.are_means:
        fits, tests = grouping.fits(model, options, {}), list[Test]()
    else:
        fits, tests = _likelihood_ratios(grouping, model, options)
    first = next(iter(fits.values()))
    names = [name for name in first.response.parameters if name in first.space.names]
    intervals = {
        group: {n: _one_error(one.params[n], one.se[n]) for n in names}
        for group, one in fits.items()
    }
    return comparison(grouping, fits, intervals, dict.fromkeys(fits, np.inf), tests, level)


def _one_error(estimate: float, se: float) -> Interval:
    """Return symmetric limits, whose contrasts with infinite degrees of freedom are Wald's."""
    return Interval(estimate, estimate - se, estimate + se, 1)


def comparison(
    grouping: Grouping,
    fits: dict[str, Fit],
    intervals: Intervals,
    df: Mapping[str, float],
    tests: Sequence[Test],
    level: float = 0.95,
) -> GroupComparison:
    """Tabulate each pair's differences, the tests, and each problem with the groups that have it."""
    differences = [
        {"first": one, "second": other, "parameter": name}
        | contrasts.difference(own, intervals[other][name], np.array([df[one], df[other]]), level)
        for one, other in combinations(fits, 2)
        for name, own in intervals[one].items()
        if name != "N_half"
    ]
    having: dict[Problem, list[str]] = {}
    for group, own_fit in fits.items():
        for problem in own_fit.problems:
            having.setdefault(problem, []).append(group)
    problems = [
        Problem(one.tag, f"{listing(groups)}: {one.plain}", one.in_code, one.options)
        for one, groups in having.items()
    ]
    columns = ["first", "second", "parameter", "difference", "se", "lower", "upper", "z", "p_value"]
    return GroupComparison(
        fits,
        pd.DataFrame(differences, columns=columns),
        pd.DataFrame(tests, columns=["shared", "chi_squared", "df", "p_value"]),
        [*grouping.problems, *problems],
    )


def _likelihood_ratios(
    grouping: Grouping, model: str | Response, options: Mapping[str, Any]
) -> tuple[dict[str, Fit], list[Test]]:
    """Fit each group, and test against nested fits that share all the parameters, or one."""
    pooled, shared = fit(grouping.trials, model, **options), grouping.shared(model, options)
    # A parameter with a bound or a penalty can have no terms, and so there is no joint fit.
    is_joint = not (options.get("bounds") or options.get("penalty"))
    joint = grouping.joint(model, options) if shared and is_joint else pooled
    fits = grouping.fits(model, options, {name: joint.params[name] for name in shared})
    apart, names = sum(one.loglik for one in fits.values()), fits[grouping.names[0]].space.names
    if joint.background and (grouping.number < 0).any():
        apart += joint.estimation.take(joint.trials.predators == 0).loglik(joint.table.x)
    losses = [("all", apart - pooled.loglik, len(names))]
    for name in names:
        if is_joint:
            losses.append((name, apart - grouping.joint(model, options, [name]).loglik, 1))
        else:
            losses.append((name, _least_drop(list(fits.values()), name), 1))
    tests = [(name, 2 * max(loss, 0), k * (len(fits) - 1)) for name, loss, k in losses]
    return fits, [(name, deviance, df, chdtrc(df, deviance)) for name, deviance, df in tests]


def _least_drop(fits: list[Fit], name: str) -> float:
    """Return the peak of the groups' summed profiles, which lies among their own estimates."""
    low, high = (end(one.params[name] for one in fits) for end in (min, max))
    for _ in range(4):
        grid = (np.geomspace if low > 0 else np.linspace)(low, high, 13)
        drops = np.sum([profile(one, name, grid)["drop"] for one in fits], axis=0)
        best = int(drops.argmin())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return float(drops[best])


def robust_tests(
    deviance: float, intervals: Intervals, calibrations: Mapping[str, Calibration]
) -> list[Test]:
    """Test whether groups share all their parameters, and then each one, without trusting the noise."""
    first, *others = (one.fit for one in calibrations.values())
    residual_df = np.array([one.df for one in calibrations.values()])
    effects = np.concatenate([one.design_effects() for one in calibrations.values()])
    df = first.k * len(others)
    chi_squared, p_value = contrasts.rao_scott(deviance, df, effects, residual_df.sum())
    tests = [("all", chi_squared, df, p_value)]
    for name in first.space.names:
        each = [one[name] for one in intervals.values()]
        chi_squared, p_value = contrasts.equality(each, residual_df)
        tests.append((name, chi_squared, len(others), p_value))
    return tests


def widening(joint: Fit, own: Fit, group: Mapping[str, str]) -> float:
    """Return how much a group's variances grow once a shared q, or background, is not known."""
    model = own.estimation.model
    if all(model.parameters[name] == model.noise.spread for name in model.fixed):
        return 1.0
    jointly = joint.coefficients.se
    ratios = [
        (jointly[name].iloc[joint.formulas[name].at(group).argmax()] / se) ** 2
        for (name, _), se in own.coefficients.se.items()
    ]
    return float(np.clip(np.nanmax([1, *ratios]), 1, _MOST_WIDENING))
