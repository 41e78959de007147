"""The published models, by name."""

import re

from frexplore._arguments import checked
from frexplore._common import unknown
from frexplore.responses import classic, interference, multi_prey, other_forms, two_prey
from frexplore.responses.formula import Response

CATALOGUE: dict[str, Response] = {
    model.name: model
    for family in (classic, interference, multi_prey, other_forms, two_prey)
    for model in family.MODELS
}

# The 40 models that Novak & Stouffer (2021) compare are these families, less our additions.
_ADDITIONS = {"arctan"}
COMPARED = tuple(
    model.name
    for family in (classic, interference, other_forms)
    for model in family.MODELS
    if model.name not in _ADDITIONS
)

_ALIASES = (
    {
        f"{family}{number}": name
        for name, numbers in {"H1": ("1", "i"), "H2": ("2", "ii"), "H3": ("3", "iii")}.items()
        for number in numbers
        for family in ("type", "holling", "hollingtype")
    }
    | dict.fromkeys(("generalised", "generalized", "generalisedtypeiii", "hollingreal"), "H3R")
    | {"sn1": "G", "tanh": "HT"}
)


def _fold(name: str) -> str:
    return re.sub(r"[\s_–-]", "", name).casefold()


@checked
def response(model: str | Response) -> Response:
    """Look up a published model by name.

    Parameters
    ----------
    model : str or Response
        A name or title from the manual's table of models, such as ``"H2"`` or ``"Crowley-Martin"``,
        or a common alias, such as ``"Holling type 2"``. Case, spaces, dashes and underscores do not
        matter. A `Response` is returned as it is.

    Returns
    -------
    Response
        The model. `Response.curve` gives its parameters values.

    Raises
    ------
    ValueError
        If there is no such model. The message gives the nearest name.

    Examples
    --------
    >>> import frexplore as fx
    >>> fx.response("type II")
    <Response H2(a, h): Type II>
    """
    if isinstance(model, Response):
        return model
    names = {_fold(m.title): name for name, m in CATALOGUE.items()} | _ALIASES
    names |= {_fold(name): name for name in CATALOGUE}
    if _fold(model) not in names:
        message = unknown("model", model, CATALOGUE)
        if "," in model and "(" not in model:
            message += ' Several models go in a list, as in compare(trials, ["H1", "H2"]).'
        elif re.search(r"[*/^]", model):
            message += " For a formula of your own, use Response.parse(text)."
        raise ValueError(message)
    return CATALOGUE[names[_fold(model)]]


for _model in CATALOGUE.values():
    _model.lookup = response
