"""Giving an Estimation covariates and animals: the checks, and the way up from the pooled fit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from frexplore._common import Array, check_choice, listing
from frexplore.engine.animals import NODES
from frexplore.engine.estimation import Estimation
from frexplore.engine.formulas import Formula, is_blank
from frexplore.engine.optimiser import Peaks
from frexplore.engine.regression import RegressionSpace
from frexplore.engine.search import best_climb, search, seeds
from frexplore.experiments.checks import DataError, name_rows
from frexplore.experiments.trials import Trials

FEWEST_ANIMALS = 3
# The change in log-likelihood, on adding nodes, below which an integral has settled.
SETTLED = 0.02


def animals_of(trials: Trials, labels: Sequence[str]) -> tuple[Array, pd.DataFrame]:
    """Number each trial's predator, and list their names. Each control gets a later number."""
    for name in labels:
        check_choice("label", name, trials.labels)
    fed = trials.predators > 0
    if (nameless := np.any([is_blank(trials.labels[n]) for n in labels], axis=0) & fed).any():
        raise DataError(
            f"No animal is named in {name_rows(trials.rows[nameless])}. Fill in {listing(labels)}.",
            trials.rows[nameless],
        )
    names = pd.DataFrame({name: trials.labels[name][fed] for name in labels})
    number = np.empty(len(trials), dtype=int)
    number[fed] = names.astype(str).groupby(list(labels)).ngroup()
    first = np.unique(number[fed], return_index=True)[1]
    number[~fed] = len(first) + np.arange((~fed).sum())
    return number, names.iloc[first].reset_index(drop=True)


def with_covariates(
    pooled: Estimation, terms: Mapping[str, str], animal: Sequence[str], random: Sequence[str]
) -> Estimation:
    """Let parameters follow formulas, and differ among animals."""
    model, trials = pooled.model, pooled.trials
    _check_options(pooled, terms, animal, random)
    formulas, by_text = {}, dict[tuple[str, bool], Formula]()
    for name in [name for name in model.parameters if name in terms or name in random]:
        # A control has no predator, so it needs no value for a term of the predator's.
        text, is_own = terms.get(name, "1"), name in model.feeding.response.parameters
        if not isinstance(text, str) or (text, is_own) not in by_text:
            needed = (trials.predators > 0) | (not is_own)
            by_text[text, is_own] = Formula.of(text, trials, needed)
        # A parameter that is simply shared keeps its own scale, on which it can reach an edge.
        if name in random or len(by_text[text, is_own].table.columns):
            formulas[name] = by_text[text, is_own]
    number = None
    if random:
        number, names = animals_of(trials, animal)
        if len(names) < FEWEST_ANIMALS:
            raise DataError(
                f"{listing(animal)} gives only {len(names)} animals, too few to measure how they "
                f"differ. Name the column that identifies each one, or put {listing(animal)} in "
                "terms."
            )
    space = RegressionSpace(model, pooled.space.scales, formulas, random, number)
    if len(space.free) > len(trials):
        raise DataError(
            f"Too few trials: {len(trials)} cannot give {len(space.free)} coefficients. Drop terms.",
            trials.rows,
        )
    return replace(pooled, space=space)


def _check_options(
    pooled: Estimation, terms: Mapping[str, str], animal: Sequence[str], random: Sequence[str]
) -> None:
    model, response = pooled.model, pooled.model.feeding.response
    if bool(animal) != bool(random):
        raise ValueError(
            'animal and random go together, as in animal="ID", random=["a"]: the label that names '
            "each predator, and the parameters in which they differ."
        )
    if len(set(random)) != len(random) or len(random) > max(NODES):
        raise ValueError(
            f"random takes up to {max(NODES)} different parameters, not {list(random)}."
        )
    for name in random:
        check_choice(f"parameter of a {response.name} predator", name, response.parameters)
    for name in [*terms, *random]:
        check_choice(f"parameter of {response.name}", name, model.parameters)
        if name not in random and str(terms[name]).strip() == "1":
            continue
        for held, how in (
            (model.fixed, "fixed"),
            (model.penalised, "penalised"),
            (model.bounds, "bounded"),
        ):
            if name in held:
                raise ValueError(
                    f"{name} is {how}, which rules out terms or random for it. Drop one."
                )


def check_supported(trials: Trials) -> None:
    """Refuse the kinds of data that can have no covariates."""
    if trials.prey_types == 2 or trials.are_means:
        kind = "means" if trials.are_means else "two kinds of prey"
        raise ValueError(
            f"terms and random are not supported for {kind}. Fit each group on its own, with "
            "where or compare_groups."
        )


def refuse_covariates(caller: str, options: Mapping[str, object], remedy: str) -> None:
    if given := [name for name in ("terms", "animal", "random") if name in options]:
        raise ValueError(f"{caller} does not support {listing(given)}. {remedy}")


def climb_from_pooled(pooled: Estimation, full: Estimation) -> tuple[Estimation, Peaks, float]:
    """Find the best peak. Also return the estimation with its starts, and its integral's error."""
    space = full.space
    assert isinstance(space, RegressionSpace)
    pooled.model.check_outcomes(pooled.trials)
    # The best pooled point, and the pooled fits of the simpler models.
    points = seeds(pooled.likelihood, {})
    top = best_climb(pooled.likelihood, points, {}, 1e-3).x
    values = pooled.space.values(np.vstack([top, points[0, pooled.space.climbs :]]))
    fixed = RegressionSpace(space.model, space.scales, space.formulas)
    starts = fixed.alike(values)
    off_plateaus = fixed.as_start(starts)
    # The pooled peak itself ensures a fit that is no worse than the pooled one.
    if not np.allclose(off_plateaus[0], starts[0]):
        off_plateaus = np.vstack([off_plateaus, starts[0]])
    estimation, peak = _best(replace(full, space=fixed.changed(starts=off_plateaus)))
    if not space.random:
        return estimation, peak, 0.0
    start = space.alike(values)[:1]
    start[0, : len(peak.x)] = fixed.as_start(peak.x)
    ladder = NODES[len(space.random)]
    for nodes, finer in pairwise(ladder):
        estimation, peak = _best(replace(full, space=space.changed(starts=start, nodes=nodes)))
        check = replace(full, space=space.changed(nodes=finer))
        if not (error := abs(check.loglik(peak.x) - peak.loglik)) > SETTLED:
            break
        start = peak.x[None]
    return estimation, peak, float(error)


def _best(estimation: Estimation) -> tuple[Estimation, Peaks]:
    """Search, and again from just inside any plateau on which the search ended."""
    space = estimation.space
    assert isinstance(space, RegressionSpace)
    peak = search(estimation.likelihood).take(0)
    inside = space.as_start(peak.x)
    if np.isfinite(peak.loglik) and not np.allclose(inside, peak.x, atol=1e-6):
        other = replace(estimation, space=space.changed(starts=inside[None]))
        again = search(other.likelihood).take(0)
        peak = again if again.loglik > peak.loglik + 1e-6 else peak
    # Profiles and resamples that need a fresh search set out from near the peak.
    return replace(estimation, space=space.changed(starts=space.as_start(peak.x)[None])), peak
