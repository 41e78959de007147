"""The published models, each written once."""

import re
from dataclasses import replace

from frexplore._common import unknown
from frexplore.responses.formula import Response
from frexplore.responses.holling import HollingResponse
from frexplore.responses.parameters import NOTATION, Units

CATALOGUE: dict[str, Response] = {
    model.name: model
    for model in (
        HollingResponse(
            "H1",
            lambda a: (a, 0, 0),
            title="Type I",
            latex=r"aN",
            source="Lotka 1925; Volterra 1926",
        ),
        HollingResponse(
            "H2",
            lambda a, h: (a, h, 0),
            title="Type II",
            latex=r"\frac{aN}{1 + ahN}",
            source="Holling 1959",
        ),
        HollingResponse(
            "H3",
            lambda a, h: (a, h, 1),
            title="Type III",
            latex=r"\frac{aN^2}{1 + ahN^2}",
            source="Holling 1965; Real 1977",
            parameters=[replace(NOTATION["a"], units=Units(rate=1, prey=-2))],
        ),
        HollingResponse(
            "H3R",
            lambda a, h, q: (a, h, q),
            title="Generalised type III",
            latex=r"\frac{aN^{1+q}}{1 + ahN^{1+q}}",
            source="Real 1977",
        ),
    )
}

_ALIASES = {
    f"{family}{number}": name
    for name, numbers in {"H1": ("1", "i"), "H2": ("2", "ii"), "H3": ("3", "iii")}.items()
    for number in numbers
    for family in ("type", "holling", "hollingtype")
} | dict.fromkeys(("generalised", "generalized", "generalisedtypeiii", "hollingreal"), "H3R")


def _fold(name: str) -> str:
    return re.sub(r"[\s_–-]", "", name).casefold()


def response(model: str | Response) -> Response:
    """Look up a model by name. Case and spaces do not matter.

    >>> response("type II")
    <Response H2(a, h): Type II>
    """
    if isinstance(model, Response):
        return model
    if not isinstance(model, str):
        raise TypeError(
            f'A model is a name such as "H2" or a Response, not {model!r}. '
            'To use a formula of your own, write Response("name", formula).'
        )
    names = {_fold(name): name for name in CATALOGUE} | _ALIASES
    if _fold(model) not in names:
        raise ValueError(unknown("model", model, CATALOGUE))
    return CATALOGUE[names[_fold(model)]]
