"""The predator and the names that this lesson's explorers share."""

from collections.abc import Mapping

import frexplore as fx
from frexplore.lessons.cautions import cautions

A, H = 0.1, 0.5
BEND = 1 / (A * H)
NAMES = {
    "H1": "type I",
    "H2": "type II",
    "H3R": "type III",
    "multi_prey": "multi-\nprey",
    "multi_prey_hill": "multi-prey\ntype III",
}


def predator(n: float, h: float = H) -> fx.Curve:
    return fx.response("multi_prey").curve(a=A, h=h, n=n)


def inline(model: str) -> str:
    """Return a model's name for use in a sentence."""
    return NAMES[model].replace("-\n", "-").replace("\n", " ")


def doubts(
    fits: Mapping[str, fx.Fit], best: str, names: Mapping[str, str]
) -> tuple[list[str], list[str]]:
    """Return warnings and caveats. A poor fit is alarming only if it is the best one."""
    said = cautions(fits, names=names)
    return (said, []) if fits[best].problems else ([], said)
