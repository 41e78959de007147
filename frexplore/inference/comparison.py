"""Ranking models by information criteria."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from frexplore._arguments import check_keywords, checked
from frexplore._common import as_names, check_choice, listing
from frexplore.experiments.trials import Trials
from frexplore.inference.complexity import geometric_complexity
from frexplore.inference.fitting import OPTIONS, fit
from frexplore.inference.result import Fit
from frexplore.responses import Response, response

CRITERIA = ("aic", "aicc", "bic")

Candidate = str | Response | Fit
Candidates = Iterable[Candidate] | Mapping[str, Candidate]


@checked
def compare(
    trials: Trials | Fit | Iterable[Fit] | Mapping[str, Fit],
    models: Candidate | Candidates | None = None,
    criterion: str = "aicc",
    **options: Any,
) -> pd.DataFrame:
    """Rank models of the same trials, best first.

    For a log-likelihood L, k parameters, n trials and a geometric complexity G::

        AIC  = 2k − 2L                          BIC = k ln n − 2L
        AICc = AIC + 2k (k + 1) / (n − k − 1)   FIA = −L + (k / 2) ln(n / 2π) + G

    Weights are in proportion to exp(−delta / 2), or for FIA to exp(−delta).

    Parameters
    ----------
    trials : Trials, or a list or dict of Fit
        The data. Or fits that you already have, with no ``models`` and no options of `fit`.
    models : list or dict, optional
        Names, `Response` objects or fits. A dictionary gives the rows names of your own.
    criterion : {"aicc", "aic", "bic", "fia"}, default "aicc"
        What to rank by. FIA needs fits with the default options.
    **options
        Options of `fit`, for every model; ``terms`` and ``random`` apply to each one's own
        parameters. FIA also takes ``least_eaten`` and ``most_eaten`` of `geometric_complexity`.

    Returns
    -------
    pandas.DataFrame
        By model: ``k``, ``loglik``, ``aic``, ``aicc``, ``bic``; the chosen criterion's difference
        from the best, ``delta``; its ``weight``; and a word for each of the fit's ``problems``.
        FIA adds ``fia`` and its three terms, ``misfit``, ``parametric`` and ``geometric``.

    Raises
    ------
    ValueError
        If a model is named twice, or the likelihoods are not comparable: fits to different rows, a
        density against a probability, the two lognormals, one model with and without its penalty,
        or Frost's method against any other.

    Examples
    --------
    >>> import frexplore as fx
    >>> trials = fx.Trials(prey=[25, 100, 400] * 3, eaten=[20, 50, 80] * 3, replacement=True)
    >>> ranking = fx.compare(trials, ["H1", "H2", "H3R"], criterion="aic")
    >>> ranking["delta"].round(1).head(2).to_dict()  # type II is exact, so q only costs 2
    {'H2': 0.0, 'H3R': 2.0}
    """
    criterion = str(criterion).lower()
    check_choice("criterion", criterion, [*CRITERIA, "fia"])
    limits: dict[str, Any] = {
        name: options.pop(name)
        for name in ("least_eaten", "most_eaten")
        if criterion == "fia" and name in options
    }
    check_keywords("compare", options, ["models", "criterion", *OPTIONS])
    fits = _fits(trials, models, options)
    _check_comparable(fits)
    table = pd.DataFrame(
        [{name: getattr(f, name) for name in ("k", "loglik", *CRITERIA)} for f in fits.values()],
        index=pd.Index(fits, name="model"),
    )
    if criterion == "fia":
        return _by_fia(table, fits, limits)
    if np.isinf(table[criterion]).all():
        raise ValueError(
            "AICc needs at least two more trials than parameters, and no model here has them. "
            'Add trials, or use criterion="aic".'
        )
    return _ranked(table, criterion, [_tags(one, criterion) for one in fits.values()])


def _ranked(table: pd.DataFrame, criterion: str, problems: list[str]) -> pd.DataFrame:
    delta = table[criterion] - table[criterion].min()
    # FIA is on the scale of the log-likelihood, and so of half an AIC.
    support = np.exp(-delta if criterion == "fia" else -delta / 2)
    table = table.assign(delta=delta, weight=support / support.sum(), problems=problems)
    return table.sort_values("delta", kind="stable")


def parametric_complexity(k: Any, trials: Any) -> Any:
    """Return FIA's penalty for the number of parameters: (k / 2) ln(n / 2π)."""
    return k / 2 * np.log(trials / (2 * np.pi))


def _by_fia(table: pd.DataFrame, fits: dict[str, Fit], limits: dict[str, Any]) -> pd.DataFrame:
    sizes = []
    for name, one in fits.items():
        usual = (
            one.noise == ("poisson" if one.trials.replacement else "binomial")
            and one.depletion == "exact"
        )
        if (
            not usual
            or one.background
            or one.space.has_terms
            or one.estimation.model.fixed
            or one.estimation.model.bounds
            or one.estimation.model.penalised
        ):
            raise ValueError(
                "FIA needs a model's whole range under the default noise and depletion, and "
                f"{name!r} was fitted with other options. Drop them, or choose another criterion."
            )
        sizes.append(geometric_complexity(one.response, one.trials, **limits))
    table["misfit"] = -table["loglik"]
    table["parametric"] = [parametric_complexity(one.k, one.n) for one in fits.values()]
    table["geometric"] = [size.value for size in sizes]
    table["fia"] = table["misfit"] + table["parametric"] + table["geometric"]
    problems = [
        ", ".join(filter(None, [_tags(one, "aic"), *size.problems]))
        for one, size in zip(fits.values(), sizes, strict=True)
    ]
    return _ranked(table, "fia", problems)


def _tags(one: Fit, criterion: str) -> str:
    tags = [problem.tag for problem in one.problems]
    if np.isinf(getattr(one, criterion)):
        tags.append("too few trials for AICc")
    return ", ".join(tags)


def _fits(trials: Any, models: Any, options: dict[str, Any]) -> dict[str, Fit]:
    """Fit whatever is not yet a fit, and give each a name of its own."""
    candidates: Any = models if isinstance(trials, Trials) else trials
    if isinstance(candidates, Candidate):
        candidates = [candidates]
    elif candidates is None:
        candidates = []
    given = list(candidates.values() if isinstance(candidates, Mapping) else candidates)
    if not given:
        raise ValueError('Name the models to compare, as in compare(trials, ["H1", "H2"]).')
    if isinstance(trials, Trials):
        named_twice = Counter(response(one).name for one in given if isinstance(one, str))
        if twice := [name for name, count in named_twice.items() if count > 1]:
            raise ValueError(
                f"{twice[0]} is listed twice, which would distort the weights. Drop one."
            )
        if trials.are_means and not isinstance(seed := options.get("seed", 0), int):
            # Every model must meet the same redrawn trials.
            options = options | {"seed": int(np.random.default_rng(seed).integers(2**32))}
        fits = [
            one if isinstance(one, Fit) else fit(trials, one, **_own(one, given, options))
            for one in given
        ]
    elif all(isinstance(one, Fit) for one in given) and models is None and not options:
        fits = given
    else:
        raise TypeError("Call compare(trials, models, ...), or compare(fits) with fits alone.")
    if isinstance(candidates, Mapping):
        return dict(zip(candidates, fits, strict=True))
    traits = [
        t for t in ("depletion", "noise", "background") if len({getattr(f, t) for f in fits}) > 1
    ]
    named: dict[str, Fit] = {}
    structures = {_structure(one) for one in fits} if not isinstance(trials, Trials) else set()
    for number, one in enumerate(fits, 1):
        name = ", ".join(filter(None, [one.response.name, *(getattr(one, t) for t in traits)]))
        if len(structures) > 1 and _structure(one):
            name += f": {_structure(one)}"
        named[f"{name} ({number})" if name in named else name] = one
    return named


def _own(model: str | Response, given: list[Any], options: dict[str, Any]) -> dict[str, Any]:
    """Leave out the terms and random effects of parameters that only the other models have."""
    theirs = {
        name for one in given if not isinstance(one, Fit) for name in response(one).parameters
    }
    absent, own = theirs - set(response(model).parameters), dict(options)
    if isinstance(terms := options.get("terms"), Mapping):
        own["terms"] = {name: text for name, text in terms.items() if name not in absent}
    if random := options.get("random"):
        own["random"] = [name for name in as_names(random) if name not in absent]
        own["animal"] = options.get("animal") if own["random"] else None
    return own


def _structure(one: Fit) -> str:
    parts = [
        f"{name} ~ {formula.text}"
        for name, formula in one.formulas.items()
        if len(formula.table.columns)
    ]
    return "; ".join([*parts, f"random {listing(one.spread)}"] if one.spread else parts)


def _check_comparable(fits: dict[str, Fit]) -> None:
    def data(one: Fit) -> Any:
        columns = np.nan_to_num(np.vstack([c.T for c in one.trials.measurements().values()]))
        return columns[:, np.lexsort(columns)]

    (first_name, first), *others = fits.items()
    for name, other in others:
        model, other_model = first.estimation.model, other.estimation.model
        if not np.array_equal(data(first), data(other)):
            reason = (
                f"they were fitted to different trials ({first.n} and {other.n} rows). Fit both to "
                "the same rows; controls count only in a fit with a background"
            )
        elif model.noise.describes != other_model.noise.describes:
            reason = (
                f"one is {model.noise.describes} and the other {other_model.noise.describes}. "
                "Fit both with the same noise"
            )
        elif model.penalised != other_model.penalised and first.response is other.response:
            reason = "only one of them is penalised. Fit both with the same penalty"
        elif model.feeding.uses_outcome != other_model.feeding.uses_outcome:
            reason = (
                "Frost's method uses each trial's outcome to predict that outcome. "
                "Compare the estimates instead"
            )
        else:
            continue
        raise ValueError(
            f"The likelihoods of {first_name!r} and {name!r} are not comparable: {reason}."
        )
