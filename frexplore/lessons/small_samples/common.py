"""The predator and the experiments that the small-samples lesson shares."""

import pandas as pd

import frexplore as fx
from frexplore._common import listing
from frexplore.widgets import Choice

PREY, PREDATORS = [4, 8, 16, 32, 64], [1, 2, 4]
TRUTH = fx.response("AA").curve(a=0.4, h=0.25, m=0.7)
NAMES = {"a": "attack rate", "h": "handling time", "m": "interference"}
REPLACEMENT = Choice(
    "replacement", "Eaten prey are", True, {True: "replaced", False: "not replaced"}
)
EIGHT = ["H1", "LR", "H2", "HV", "AG", "BD", "CM", "AA"]
# The eight fall into three kinds. Each kind goes by its best-known model, and has its colour.
KIND_OF = {"H1": "H2", "H2": "H2", "LR": "AG", "AG": "AG"} | dict.fromkeys(
    ["HV", "BD", "CM", "AA"], "AA"
)
KINDS = {"H2": "no interference", "AG": "ratio dependence", "AA": "adjustable interference"}
KIND_LABELS = {kind: words.capitalize().replace(" ", "\n") for kind, words in KINDS.items()}
CRITERIA = {"aic": "AIC", "aicc": "AICc", "bic": "BIC"}
CHARGES = {
    "aicc": "higher when trials are few",
    "aic": "always the same",
    "bic": "higher when trials are many",
}
CRITERION = Choice("criterion", "The charge for a parameter is", "aicc", CHARGES)

DOUBTS = {
    "edge": "put a parameter at the very end of its range",
    "flat": "could not pin a parameter down",
    "not converged": "did not settle",
}


def doubts(status: pd.Series, what: str = "fits") -> list[str]:
    """Count the doubtful fits of a simulation study, in one note or none."""
    counts = status[status != "ok"].value_counts()
    said = [
        f"{count:,} {DOUBTS.get(str(tag), 'gave no estimate')}" for tag, count in counts.items()
    ]
    if not said:
        return []
    return [f"Of the {len(status):,} {what}, {listing(said)}. Every estimate is counted."]


def score_note(criterion: str) -> str:
    return (
        f"The score is {CRITERIA[criterion]}. The models with no interference are type I and type "
        "II. The ratio-dependent ones are the linear ratio and Arditi–Ginzburg. The adjustable ones "
        "are Hassell–Varley, Arditi–Akçakaya, Beddington–DeAngelis and Crowley–Martin."
    )


def design(replicates: int, replacement: bool = True) -> fx.Design:
    return fx.Design(PREY, PREDATORS, replicates=replicates, replacement=replacement)


def design_code(replicates: object, replacement: bool = True) -> str:
    return f"fx.Design({PREY}, {PREDATORS}, replicates={replicates}, replacement={replacement})"
