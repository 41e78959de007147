"""What shape the response has: the model that the evidence supports, and one conclusion."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from frexplore.analysis.checks import MATERIAL, Fall
from frexplore.analysis.choices import WITH_RIVALS, WITHOUT_RIVALS
from frexplore.analysis.ranking import CLEAR, Ranked
from frexplore.analysis.structure import Structure
from frexplore.experiments import DataError
from frexplore.experiments.noise import NOISES
from frexplore.inference import Fit, LogisticTest, logistic_test
from frexplore.inference.intervals.robust import Interval

# A fall at high density is a dome at the first level if a domed curve leads, and at the second
# whatever was fitted.
FALL_LEVEL, PLAIN_FALL_LEVEL = 0.03, 0.002
_CURVES = {
    "dome": "rises and then falls at high density (a dome)",
    "S-shaped": "is S-shaped, so that scarce prey are disproportionately safe",
    "straight": "is straight at these densities",
    "saturating": "slows towards a ceiling as prey increase",
    "slowing": "rises ever more slowly as prey increase, with no ceiling",
}


@dataclass(frozen=True)
class Shape:
    """The ``kind`` is "S-shaped", "straight", "saturating", "slowing", "dome" or "unsettled"."""

    kind: str
    conclusion: str
    evidence: list[str]


def is_usual(fit: Fit) -> bool:
    """Say whether a model is one of Holling's family, whose shape its exponent gives."""
    return fit.response.is_published and fit.response.name in (*WITHOUT_RIVALS, *WITH_RIVALS)


@np.errstate(all="ignore")
def kind_of(fit: Fit) -> str:
    """Name the shape of a fitted curve, whatever the evidence for it."""
    if is_usual(fit):
        q = 1 if fit.response.name == "H3" else fit.params.get("q", 0)
        if fit.response.name == "H1":
            return "straight"
        return "S-shaped" if q > 0 else "slowing" if q < 0 else "saturating"
    trials = fit.trials[fit.trials.predators > 0]
    prey = np.geomspace(trials.prey.min() / 4, trials.prey.max(), 50)
    feeding = fit.estimation.model.feeding
    steady = type(feeding)(fit.response, replacement=True, predators_as=feeding.predators_as)
    beyond = prey[-1] * np.array([1e6, 2e6])
    rates = steady.expect(fit.params, np.append(prey, beyond), trials.predators.min(), 1).eaten
    rate, share = rates[:-2], rates[:-2] / prey
    if rate[-1] < (1 - MATERIAL) * rate.max():
        return "dome"
    if share[0] < (1 - MATERIAL) * share.max():
        return "S-shaped"
    if share[-1] > (1 - MATERIAL) * share[0]:
        return "straight"
    return "slowing" if rates[-1] > 1.02 * rates[-2] else "saturating"


def lead(fits: Iterable[Fit], has: Callable[[Fit], bool]) -> float:
    """Return how far the best fit that has some property is ahead of the best that lacks it, in AICc."""
    best = {True: np.inf, False: np.inf}
    for one in fits:
        best[has(one)] = min(best[has(one)], one.aicc)
    return best[False] - best[True]


def exponent_interval(ranked: Ranked) -> Interval | None:
    """Return the interval of q in the best published model that has one."""
    general = [
        one
        for one in ranked.fits.values()
        if "q" in one.params and one.response.is_published and np.isfinite(one.aicc)
    ]
    if not general:
        return None
    return ranked.structure.calibrate(min(general, key=lambda one: one.aicc)).limits(["q"])["q"]


def supported(ranked: Ranked, q: Interval | None, interfere: bool, can_show_shape: bool) -> Fit:
    """Return the best of the fits whose every departure from type II has clear evidence."""
    fits = list(ranked.fits.values())
    if ranked.first.trials.prey_types == 2:
        return ranked.first
    usual = list(filter(is_usual, fits))

    def is_shown(fit: Fit) -> bool:
        kind = kind_of(fit)
        if not is_usual(fit):
            return can_show_shape and all(other.aicc - fit.aicc > CLEAR for other in usual)
        if kind == "saturating" or not can_show_shape:
            return kind == "saturating"
        if kind == "straight":
            return fit is ranked.first
        by_q = q is None or (q.lower > 0 if kind == "S-shaped" else q.upper < 0)
        return by_q and lead(usual, lambda one: kind_of(one) == kind) > CLEAR

    shown = list(filter(is_shown, fits))
    fitting = [
        one for one in shown if one.response.predator_dependent == interfere or not is_usual(one)
    ]
    return min(fitting or shown or fits, key=lambda one: one.aicc)


def dome(ranked: Ranked, fall: Fall) -> Shape | None:
    """Name a fall at high density, if there is one."""
    if fall.p_value >= FALL_LEVEL:
        return None
    is_fitted = lead(ranked.fits.values(), lambda one: kind_of(one) == "dome") > CLEAR
    if not is_fitted and fall.p_value >= PLAIN_FALL_LEVEL:
        return None
    conclusion = f"Feeding rises and then falls, in a dome (type IV): {fall.text}."
    if not is_fitted:
        conclusion += " None of the curves that were fitted follows that fall."
    return Shape("dome", conclusion, [])


def assess(
    ranked: Ranked, best: Fit, q: Interval | None
) -> tuple[Shape | None, LogisticTest | None]:
    """Judge the shape, if the ``best`` supported curve has one of its own or had rivals to beat."""
    if best.trials.prey_types == 2:
        return None, None
    if not is_usual(best):
        kind = kind_of(best)
        conclusion = f"The curve of {best.title} {_CURVES[kind]}."
        if kind == "dome":
            kind = "unsettled"
            conclusion += " The trials themselves do not clearly show that fall."
        return Shape(kind, conclusion, []), None
    if q is None or not ranked.fits.keys() >= {"H2", "H3"}:
        return None, None
    test = _logistic_test(ranked.structure, best.noise)
    usual = list(filter(is_usual, ranked.fits.values()))
    kind, conclusion = _judge(usual, best, q)
    evidence = _evidence(kind, lead(usual, lambda one: kind_of(one) == "S-shaped"), q, test)
    return Shape(kind, conclusion, evidence), None if isinstance(test, str) else test


def _logistic_test(structure: Structure, noise: str) -> LogisticTest | str:
    """Return Juliano's test, or the reason for having none."""
    trials, group = structure.grouping.trials, structure.grouping.number
    if not NOISES[noise].describes.endswith("counts"):
        return "Juliano's logistic test is for single counts, so it was not made."
    # More predators, or more time, change the share eaten just as another group does.
    kinds = np.column_stack([group, trials.predators, trials.time])
    kind = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
    try:
        return logistic_test(
            trials,
            units=structure.units if structure.is_robust else None,
            groups=kind if kind.max() < len(trials) / 5 else group,
        )
    except DataError as error:
        return str(error)


def _judge(fits: list[Fit], best: Fit, q: Interval) -> tuple[str, str]:
    kind, first = kind_of(best), min(fits, key=lambda one: one.aicc)
    if kind == "S-shaped":
        return kind, "The response is S-shaped (type III): scarce prey are disproportionately safe."
    if kind == "slowing":
        return kind, "Feeding rises ever more slowly as prey increase, with no S shape."
    if kind == "straight" and best.unidentified:
        return (
            "unsettled",
            "These data cannot show the shape, since they do not even fix an attack rate.",
        )
    if kind == "straight":
        return kind, (
            "A straight line (type I) will do: feeding shows no clear sign of levelling off at "
            "these densities."
        )
    if kind_of(first) == "S-shaped":
        return "unsettled", "These data do not settle whether the response is S-shaped."
    if any(one.response.name == "H1" and one.aicc - best.aicc < CLEAR for one in fits):
        return (
            "unsettled",
            "Feeding may level off as prey increase, but a straight line fits about as well.",
        )
    doubt = ", though an S shape is not ruled out" if q.upper >= 1 or q.lower > 0 else ""
    return kind, f"Feeding slows towards a ceiling as prey increase (type II){doubt}."


def _evidence(kind: str, lead: float, q: Interval, test: LogisticTest | str) -> list[str]:
    by_aicc = "favours" if lead > CLEAR else "leans slightly to" if lead > 0 else "does not favour"
    if q.lower > 0:
        by_q = "lies above 0, as for an S shape"
    elif q.upper <= 0:
        by_q = "leaves no room for an S shape"
    elif q.upper < 1:
        by_q = "is below 1, and shows no S shape"
    else:
        by_q = "does not decide"
    curve = "the best S-shaped curve" if q.estimate > 0 else "the classic S-shaped curve"
    sentences = [
        f"AICc {by_aicc} an S shape: {curve} is {abs(lead):.1f} units "
        f"{'ahead of' if lead > 0 else 'behind'} the best of the others.",
        f"The exponent q, which is 0 without an S shape and 1 for a classic one, is {q.estimate:.2g} "
        f"(95% interval {q.lower:.2g} to {q.upper:.2g}). That interval {by_q}.",
    ]
    if isinstance(test, str):
        return [*sentences, test]
    finding = {
        "type II": "finds that it falls",
        "type III": "finds that it rises and then falls",
        "no evidence": "finds no clear trend",
    }[test.verdict]
    sentences.append(
        f"Juliano's logistic test, of how the share eaten changes with prey, {finding}."
    )
    if kind == "unsettled" or (kind != "S-shaped" and q.upper >= 1):
        sentences.append(
            "More trials, at the lowest and highest densities, would make this clearer."
        )
    expected = "no evidence" if kind == "straight" else "type III" if lead > 0 else "type II"
    if test.verdict not in (expected, "no evidence"):
        sentences.append(
            "That test and the ranking disagree. It looks only at the overall trend in the share "
            "eaten, and tries a fall first, so the verdict rests on the other two. Report all three."
        )
    return sentences
