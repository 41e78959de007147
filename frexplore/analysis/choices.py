"""What kind of data these are, and so which models, noise and background suit them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from frexplore._common import Array, check_choice
from frexplore.analysis.doubts import as_warnings
from frexplore.analysis.files import for_each_file, name_trials, refuse_trials
from frexplore.engine.model import specify
from frexplore.experiments import Trials
from frexplore.experiments.checks import Fault, in_row
from frexplore.experiments.means import matching_trials
from frexplore.experiments.noise import NOISES, WIDER
from frexplore.inference.groups.grouping import Grouping
from frexplore.inference.means import gaps_in
from frexplore.inference.problems import controls_grew
from frexplore.responses import Response

WITHOUT_RIVALS = ("H1", "H2", "H3", "H3R")
WITH_RIVALS = ("BD", "CM", "AA", "BDOR", "CMOR", "AAOR")
DOMES = ("MH", "T")
BACKGROUNDS = ("none", "mortality", "logistic")
# Nobody counts this many prey one by one: such numbers are scaled up from a sample.
_MOST_EATEN, _MOST_OFFERED = 1000, 5000
# No error of measurement adds this many times the prey offered.
_GROSS_RISE = 2


@dataclass
class Choices:
    """The single trials to fit, the options of `fit`, and what the reader should be told.

    ``wider`` is a noise to change to if the trials scatter more than the chosen one allows.
    """

    trials: Trials
    options: dict[str, Any] = field(default_factory=dict)
    wider: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def choose(
    given: Trials,
    wide: bool | None,
    noise: str | None,
    background: str | None,
    depletion: str = "exact",
) -> Choices:
    """Settle whatever the caller left open."""
    found = Choices(matching_trials(given) if given.are_means else given)
    if given.are_means:
        found.warnings += for_each_file(given, lambda part: as_warnings(gaps_in(part)))
    why_amounts = _why_amounts(given)
    check_choice("depletion of an analysis", depletion, ["exact", "parasitoid"])
    if depletion == "parasitoid":
        found.options["depletion"], background = depletion, background or "none"
        found.notes.append(
            "Hosts stayed and could be attacked again, so “eaten” means parasitised at least once, "
            "and the rates count attacks."
        )
    if background is None:
        background = _background(found, are_counts=not why_amounts)
    check_choice("background", background, BACKGROUNDS)
    if background != "none":
        found.options["background"] = background
    trials = found.trials
    used = in_row(trials.prey > 0) & ((trials.predators > 0) | (background != "none"))
    rose = used & in_row(trials.eaten < 0) & (background != "logistic")
    if noise is not None:
        found.notes.append(f"The noise is {noise}, as you chose.")
    elif background == "logistic":
        noise = "lognormal_final" if (trials.eaten < trials.prey)[used].all() else "normal"
        found.notes.append(
            f"Prey that breed are no simple count, so the noise is {NOISES[noise].title}."
        )
    elif rose.any():
        noise = "normal"
        _explain_rises(found, rose, are_counts=not why_amounts)
    elif why_amounts:
        # Unlike lognormal noise, it estimates the mean, and allows a 0.
        noise = "quasi_poisson"
        found.notes.append(
            f"{why_amounts}, so they are taken as measured amounts and not as counts, with "
            f"{NOISES[noise].title} noise. Their unit makes no difference."
        )
    else:
        noise = "poisson" if trials.replacement else "binomial"
        found.wider = WIDER[noise] if wide is None else None
        if wide is not None:
            noise = WIDER[noise] if wide else noise
            found.notes.append(f"These are counts, with {NOISES[noise].title} noise as you chose.")
    found.options["noise"] = noise
    return found


def _why_amounts(trials: Trials) -> str:
    """Return the reason to think that these are not counts of single prey, if there is one."""
    if trials.are_means:
        return "The rows are means, each standing for trials with its mean and standard error"
    eaten = np.abs(trials.eaten).ravel()
    numbers = eaten if trials.replacement else np.append(eaten, trials.prey)
    if (np.abs(numbers - np.round(numbers)) > 1e-9).any():
        return "The numbers are not all whole"
    if eaten.max() >= _MOST_EATEN or numbers.max() >= _MOST_OFFERED:
        return "The numbers run into thousands"
    step = np.gcd.reduce(np.round(eaten).astype(np.int64))
    if step >= 5 and len(np.unique(eaten)) > 4:
        return f"The numbers eaten are all multiples of {step}"
    return ""


def _background(found: Choices, are_counts: bool) -> str:
    """Judge from the controls whether prey bred or died by themselves."""
    trials = found.trials
    if trials.replacement or trials.prey_types == 2:
        return "none"
    controls = (trials.predators == 0) & (trials.prey > 0)
    if controls_grew(trials.prey[controls], trials.eaten[controls]):
        found.notes.append("Prey bred in the controls, so that was fitted too, from all the rows.")
        return "logistic"
    if are_counts and (gained := controls & (trials.eaten < 0)).any():
        found.trials = trials = trials.changed(eaten=np.where(gained, 0, trials.eaten))
        found.warnings.append(
            f"More prey were left than offered in control {name_trials(trials, gained)}. The "
            "controls as a whole show no growth, so that is taken as a miscount, and as no loss."
        )
    if not trials.eaten[controls].any():
        return "none"
    lost = trials.eaten[controls]
    if (lost >= 0).all() or controls_grew(trials.prey[controls], -lost):
        change = "Prey were lost in the controls, so their mortality"
    else:
        change = "The controls show no clear change, but to allow for one the prey's mortality"
    found.notes.append(f"{change} was fitted too, from all the rows.")
    return "mortality"


def _explain_rises(found: Choices, rose: Array, are_counts: bool) -> None:
    """Refuse what looks like a slip, and keep what looks like the error of measuring."""
    trials = found.trials
    if are_counts and (rose.sum() == 1 or trials.prey.max() < 200):
        remedy = (
            "Correct those counts, or clear them to leave the trials out. If the numbers are "
            "estimates, choose normal noise. If the prey breed, add controls without a predator."
        )
        gained = Fault(((trials.eaten.T < 0) & rose).T, "More prey were left than offered", remedy)
        refuse_trials([gained], trials, trials.prey - trials.eaten, trials.prey)
    found.notes.append("The numbers are taken as measured amounts, with normal noise.")
    is_gross = rose & in_row(-trials.eaten > _GROSS_RISE * trials.prey)
    explanations = {
        "That is too many for an error of measurement, and is probably a typing slip, such as a "
        "lost decimal point. Correct it or leave it out.": is_gross,
        "That is taken as an error of measurement, and the rows are kept, since dropping or "
        "clipping them would overstate feeding.": rose & ~is_gross,
    }
    found.warnings += [
        f"More prey were left than offered in {name_trials(trials, rows)}. {why}"
        for why, rows in explanations.items()
        if rows.any()
    ]


def typed_models(formulas: Iterable[str], choices: Choices, is_split: bool) -> list[Response]:
    """Parse formulas, and leave out with a warning any that this kind of trial rules out."""
    usable = []
    for model in dict.fromkeys(map(Response.parse, formulas)):
        if is_split and list(model.parameters) == ["q"]:
            choices.warnings.append(
                f"{model.name} was not fitted. All groups share q, which leaves nothing to "
                "compare. Give it another name."
            )
            continue
        try:
            specify(choices.trials, model, background=choices.options.get("background"))
        except ValueError as error:
            choices.warnings.append(f"Your formula was not fitted. {error}")
        else:
            usable.append(model)
    return usable


def rivals_vary(grouping: Grouping) -> bool:
    """Say whether interference can show: every group must have several numbers of predators."""
    parts = [grouping.part(i).predators for i in range(len(grouping.names))]
    return grouping.trials.prey_types == 1 and all(len(set(one[one > 0])) > 1 for one in parts)


def candidates(grouping: Grouping, covariate: str | None = None) -> list[str]:
    """Return the models that suit a design. As the covariate, the predators need no other place."""
    if grouping.trials.prey_types == 2:
        return ["two_prey_H1", "two_prey_H2", "two_prey_H2m"]
    has_rivals = rivals_vary(grouping) and covariate != "predators"
    return [*WITHOUT_RIVALS, *WITH_RIVALS] if has_rivals else list(WITHOUT_RIVALS)
