"""What shape the response has: one conclusion, and the evidence for it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frexplore.analysis.structure import Structure
from frexplore.experiments import DataError
from frexplore.experiments.noise import NOISES
from frexplore.inference import Fit, LogisticTest, logistic_test
from frexplore.inference.intervals.robust import Interval, units_of

# The lead in AICc that counts as evidence.
CLEAR = 2


def exponent(fit: Fit) -> float:
    return 1.0 if fit.response.name == "H3" else fit.params.get("q", 0.0)


def lead_of_s(fits: Mapping[str, Fit]) -> float:
    """Return how far the best S-shaped curve is ahead of the best other one, in AICc."""
    scores = [
        [one.aicc for one in fits.values() if (exponent(one) > 0) == s] for s in (False, True)
    ]
    return min(scores[0]) - min(scores[1]) if all(scores) else np.nan


@dataclass(frozen=True)
class Shape:
    """The ``kind`` is "S-shaped", "straight", "saturating", "slowing" or "unsettled"."""

    kind: str
    conclusion: str
    evidence: list[str]


def exponent_interval(
    joint: Mapping[str, Fit], structure: Structure, first: Fit, found: Mapping[str, Interval]
) -> Interval | None:
    """Return the interval of q in the best published model that has one.

    ``found`` are the intervals already known, which are those of the ``first`` model.
    """
    general = [one for one in _published(joint).values() if "q" in one.params]
    if not general:
        return None
    best = min(general, key=lambda one: one.aicc)
    return found["q"] if best is first else structure.calibrate(best).limits(["q"])["q"]


def assess(
    joint: Mapping[str, Fit], structure: Structure, first: Fit, q: Interval | None
) -> tuple[Shape | None, LogisticTest | None]:
    """Judge the shape, if there is a free exponent and something to set it against."""
    published = _published(joint)
    if q is None or not published.keys() >= {"H2", "H3"}:
        return None, None
    test = _logistic_test(structure, first.noise)
    form = _judge(published, q, test)
    if not first.response.is_published:
        form = _behind_own(form, min(one.aicc for one in published.values()) - first.aicc)
    return form, None if isinstance(test, str) else test


def _published(fits: Mapping[str, Fit]) -> dict[str, Fit]:
    return {
        n: one for n, one in fits.items() if np.isfinite(one.aicc) and one.response.is_published
    }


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
            units=units_of(trials, structure.animal) if structure.is_robust else None,
            groups=kind if kind.max() < len(trials) / 5 else group,
        )
    except DataError as error:
        return str(error)


def _judge(fits: Mapping[str, Fit], q: Interval, test: LogisticTest | str) -> Shape:
    best, lead = min(fits.values(), key=lambda one: one.aicc), lead_of_s(fits)
    line_will_do = "H1" in fits and fits["H1"].aicc - best.aicc < CLEAR
    if lead > CLEAR and q.lower > 0:
        kind = "S-shaped"
        conclusion = "The response is S-shaped (type III): scarce prey are disproportionately safe."
    elif best.response.name == "H1" and best.unidentified:
        kind = "unsettled"
        conclusion = "These data cannot show the shape, since they do not even fix an attack rate."
    elif best.response.name == "H1":
        kind = "straight"
        conclusion = (
            "A straight line (type I) will do: feeding shows no clear sign of levelling off at "
            "these densities."
        )
    elif exponent(best) > 0:
        kind = "unsettled"
        conclusion = "These data do not settle whether the response is S-shaped."
    elif line_will_do:
        kind = "unsettled"
        conclusion = (
            "Feeding may level off as prey increase, but a straight line fits about as well."
        )
    elif exponent(best) < 0:
        kind = "slowing"
        conclusion = "Feeding rises ever more slowly as prey increase, with no S shape."
    else:
        kind = "saturating"
        conclusion = "Feeding slows towards a ceiling as prey increase (type II)" + (
            ", though an S shape is not ruled out." if q.upper >= 1 or q.lower > 0 else "."
        )
    return Shape(kind, conclusion, _evidence(kind, lead, q, test))


def _behind_own(form: Shape, lead: float) -> Shape:
    """Limit a conclusion to the published models, when a user's formula leads them in AICc."""
    among = f"Among the published models alone, {form.conclusion[0].lower()}{form.conclusion[1:]}"
    evidence = ["This evidence leaves out your own formula, whose shape is not judged."]
    evidence += form.evidence
    if lead <= CLEAR:
        return Shape(form.kind, among, evidence)
    conclusion = (
        f"Your formula is {lead:.1f} units of AICc ahead of the best published model that was "
        f"fitted, so read the shape from its curve. {among}"
    )
    return Shape("unsettled", conclusion, evidence)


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
