"""A fit's own warnings, in a student's words."""

from collections.abc import Iterable, Mapping

import frexplore as fx
from frexplore._common import listing

# By the tag of a fit's problem.
PLAIN = {
    "overdispersed": "The trials scatter more than the model allows, so the fit is overconfident.",
    "edge": "One estimate came out as low or as high as it can go, so it is not well measured.",
    "flat": "Very different values fit about equally well, so the estimates mean little.",
    "no controls": "With no controls, feeding can hardly be told from the prey's own fate.",
    "controls unused": "Prey numbers changed in the controls, and this fit ignores that.",
    "eats too many": "The curve has the predator eating all the prey, or more.",
    "negative rate": "The fit implies a negative rate in some trials, which no animal can have.",
    "not converged": "The search did not settle, so this may not be the best fit.",
    "rough errors": "The likelihood has no smooth peak, so the standard errors are rough.",
    "too few trials": "There are so few trials that any model of this size could match them.",
    "no SE": "Some means have no standard error, so each counts as one trial.",
    "capped": "Some redrawn trials had more prey eaten than offered, and were capped.",
    "from means": "Only means were published, so the trials behind this fit were redrawn from them.",
}


def cautions(
    fits: Mapping[str, fx.Fit],
    refusals: Mapping[str, fx.DataError] | None = None,
    names: Mapping[str, str] | None = None,
) -> list[str]:
    """Say once each why fits are in doubt or were refused, and which of them it concerns."""
    doubts = {key: [PLAIN.get(p.tag, p.plain) for p in fit.problems] for key, fit in fits.items()}
    doubts |= {key: [f"{str(why).split('. ')[0]}."] for key, why in (refusals or {}).items()}
    return _merged(doubts, names or {})


def tagged_cautions(tags: Mapping[str, str], names: Mapping[str, str] | None = None) -> list[str]:
    """Do the same for the ``problems`` column of a comparison or a survey."""
    doubts = {
        key: [PLAIN.get(tag, f"{tag.capitalize()}.") for tag in text.split(", ") if tag]
        for key, text in tags.items()
    }
    return _merged(doubts, names or {})


def _merged(doubts: Mapping[str, Iterable[str]], names: Mapping[str, str]) -> list[str]:
    concerned: dict[str, list[str]] = {}
    for key, sentences in doubts.items():
        name = names.get(key, key).replace("-\n", "-").replace("\n", " ")
        for sentence in dict.fromkeys(sentences):
            concerned.setdefault(sentence, []).append(f"“{name}”")
    if len(doubts) == 1:
        return list(concerned)
    return [
        f"{'All fits' if len(who) == len(doubts) else listing(who)}: {sentence}"
        for sentence, who in concerned.items()
    ]
