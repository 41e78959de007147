"""The reasons to doubt a fit, as sentences that say what to do."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.special import chdtrc, stdtrit

from frexplore._common import Array, Values, listing
from frexplore.engine.model import Model
from frexplore.engine.optimiser import Peaks
from frexplore.engine.search import undetermined
from frexplore.engine.space import Space
from frexplore.experiments.checks import in_row, name_rows
from frexplore.experiments.noise import WIDER
from frexplore.experiments.trials import Trials
from frexplore.inference.result import Problem
from frexplore.responses import Curve, Parameter
from frexplore.responses.parameters import NOTATION


def _where_n_shows(params: Values) -> str:
    if not params.get("h", 0) * params.get("a", 0):
        return "add trials with enough prey to reach the ceiling"
    with np.errstate(all="ignore"):
        bend = np.float_power(params["a"] * params["h"], -1 / (1 + np.float64(params.get("q", 0))))
    return f"add trials with {bend / 2:.3g} to {2 * bend:.3g} prey, around the bend at {bend:.3g}"


def peak_problems(
    space: Space, peak: Peaks, params: Values, hessian_ok: bool, are_flat: Array | None = None
) -> Iterator[Problem]:
    """Name the parameters without terms that are on an edge or flat, and an unfinished search."""
    are_flat = undetermined(space, peak) if are_flat is None else are_flat
    for parameter, on_edge in zip(space.free, space.on_edge(peak.x) & ~are_flat, strict=True):
        if on_edge and parameter.name in params:
            yield _on_edge(parameter, params[parameter.name])
    flat = [p for p, lost in zip(space.free, are_flat, strict=True) if lost and p.name in params]
    if flat:
        advice = (_where_n_shows(params) if p == NOTATION["n"] else p.if_flat for p in flat)
        remedies = list(dict.fromkeys(filter(None, advice)))
        yield Problem(
            "flat",
            f"The data do not determine {listing(p.title for p in flat)}: the likelihood is flat, "
            f"so {'they are' if flat[1:] else 'it is'} not identified and very different values "
            "fit about as well. Do not report the estimate; "
            f"{'; '.join(remedies or ['add treatments'])}; or fix a parameter or fit a simpler "
            "model.",
        )
    if not peak.converged:
        yield Problem(
            "not converged",
            "The search did not converge, so these values may not be the best fit. "
            "Fix or bound a parameter, or try a simpler model.",
        )
    elif not hessian_ok and not are_flat.any():
        yield Problem(
            "rough errors",
            "The likelihood has no smooth peak here, so the standard errors are rough.",
            "Use confint or bootstrap for intervals.",
        )


def _on_edge(parameter: Parameter, value: float) -> Problem:
    remedy = parameter.on_edge
    if parameter.lower < value < parameter.upper:
        remedy = "The data would take it past the bound that you set: widen it if you can."
    return Problem(
        "edge",
        f"The best fit puts {parameter.title} on the edge of its range, at {value:g}, where it "
        f"has no standard error. {remedy}",
        "Use confint for a one-sided interval.",
    )


def impossible(
    model: Model, used: Trials, fits: pd.DataFrame | Sequence[Values]
) -> Iterator[Problem]:
    """Say so if the fit, or most of several fits, implies a negative rate in some trial."""
    response = model.feeding.response
    if response.impossible:
        test, what = response.impossible
        each = fits.to_dict("records") if isinstance(fits, pd.DataFrame) else fits
        curves = [Curve(response, dict(params), used.predators_as) for params in each]
        odd = np.mean([test(curve, used.prey, used.predators) for curve in curves], axis=0) > 0.5
        if odd.any():
            yield Problem(
                "negative rate",
                f"This fit implies {what} in {name_rows(used.rows[odd])}, which no animal can "
                "have. Read it as a description of these data only and do not extrapolate.",
                "Or use bounds to keep phi at or below 1.",
            )


def design_problems(
    model: Model, given: Trials, used: Trials, k: int | None = None
) -> Iterator[Problem]:
    """Name ways in which the experiment and the model do not suit each other."""
    feeding, k = model.feeding, k or len(model.free)
    own = [p.name for p in feeding.background if p.name not in model.fixed]
    if own and (used.predators > 0).all():
        yield Problem(
            "no controls",
            f"There are no controls, so feeding can hardly be told from {listing(own)}: the "
            "likelihood has a flat ridge, and these estimates are only one point on it. Add "
            "trials with no predators, or fix the prey's own rates at known values.",
        )
    changed = (given.predators == 0) & in_row(given.eaten != 0) & ~model.informative(given)
    if changed.any() and given.replacement:
        yield Problem(
            "controls unused",
            f"Prey were lost without predators in {name_rows(given.rows[changed])}. With replaced "
            "prey no such loss can be fitted, so all of it counts as feeding, which is overstated.",
        )
    elif changed.any() and feeding.has_hosts:
        yield Problem(
            "controls unused",
            f"Hosts count as attacked without parasitoids in {name_rows(given.rows[changed])}. "
            "No other cause can be fitted, so the rate of attack is overstated. Count only the "
            "hosts that were parasitised, and not those that died.",
        )
    elif changed.any():
        yield Problem(
            "controls unused",
            f"Prey numbers changed without predators in {name_rows(given.rows[changed])}, but this "
            "model puts every loss down to feeding and leaves controls out.",
            'Use background="mortality", or "logistic" if the prey breed.',
            {"background": "logistic" if (given.eaten[changed] < 0).any() else "mortality"},
        )
    if len(used) == k:
        yield Problem(
            "too few trials",
            f"Too few trials: {k} parameters can match {k} trials whether or not the model is "
            "right. Add trials, or choose a simpler model.",
        )


def controls_grew(prey: Array, lost: Array) -> bool:
    """Say by one-sided t tests whether controls gained prey, at all densities or at low ones."""
    gain = -lost / prey
    if len(gain) < 3:
        return bool(len(gain)) and bool((gain > 0.1).all())
    # Crowded prey may dwindle while sparse ones breed.
    return any(
        one.mean() > stdtrit(len(one) - 1, 0.98) * one.std(ddof=1) / np.sqrt(len(one))
        for one in (gain, gain[prey <= np.median(prey)])
        if len(one) > 1
    )


def outcome_problems(
    model: Model, used: Trials, params: Values, spent: float | None = None
) -> Iterator[Problem]:
    """Name ways in which the fitted outcomes and the real ones do not suit each other.

    The parameters may have a value for each trial.
    """
    feeding = model.feeding
    if feeding.response.impossible:
        yield from impossible(model, used, [params])
    outcome = feeding.expect(params, used.prey, used.predators, used.time)
    # The margin takes in a fit that has come to rest against the limit.
    excess = in_row(outcome.eaten > 0.999 * used.prey)
    if (
        feeding.is_steady
        and excess.any()
        and (not used.replacement or model.noise.name in ("binomial", "beta_binomial"))
    ):
        option, value = ("noise", "poisson") if used.replacement else ("depletion", "exact")
        yield Problem(
            "eats too many",
            "Holding prey at their starting number predicts that all of them or more are "
            f"eaten in {name_rows(used.rows[excess])}.",
            f'Use {option}="{value}".',
            {option: value},
        )
    pearson, df = model.pearson(used, params, spent)
    if not model.noise.spread and pearson > 1.25 * df > 0 and chdtrc(df, pearson) < 0.01:
        wider = WIDER[model.noise.name]
        yield Problem(
            "overdispersed",
            f"The trials are overdispersed: they vary {pearson / df:.3g} times as much as "
            f"{model.noise.name} noise allows, so standard errors and profile intervals are too "
            "narrow. Check that the curve has the right shape.",
            f'Use noise="{wider}" or the bootstrap.',
            {"noise": wider},
        )


def notes(
    model: Model, given: Trials, pools: str = "This fit pools", apart: Sequence[str] = ()
) -> Iterator[str]:
    """Say which rows took no part in the fit, which were pooled, and if there was a penalty."""
    if model.penalised:
        yield f"The log-likelihood and criteria include a penalty on {listing(model.penalised)}."
    if pooled := [name for name in given.pooled() if name not in apart]:
        yield f"{pools} the groups in {listing(f'“{name}”' for name in pooled)}."
    empty = ~in_row(given.prey > 0)
    reasons = {"no prey offered": empty, "controls": ~model.informative(given) & ~empty}
    for reason, unused in reasons.items():
        if unused.any():
            yield f"Not used ({reason}): {name_rows(given.rows[unused])}."
