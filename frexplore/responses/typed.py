"""A typed formula as a function, once its names and its values make sense for a feeding rate."""

import inspect
import keyword
import re
from typing import Any

import numpy as np

from frexplore._common import Array, listing
from frexplore.responses.parameters import NOTATION
from frexplore.responses.parsing import FormulaError, read
from frexplore.responses.syntax import Node, evaluate, typeset

MOST_PARAMETERS = 6
LONGEST_NAME = 16

_REMEDIES = {
    "prey": "Write N for the prey.",
    "predators": "Write P for the predators.",
    "rivals": "Write (P - 1) for the rivals.",
    "time": "The formula is a rate, so leave the duration out.",
    "pi": "Write 3.14159 for the number.",
}
# Parameters of the noise and background, and names that stand beside parameters in calls or tables.
_TAKEN = {"sigma", "scale", "dispersion", "mortality", "eaten", "self", "predators_as", "all"}
_TAKEN |= {"model", "experiment", "status", "loglik", "aic", "aicc", "bic", "group", "N_half"}
_TAKEN |= {*_REMEDIES, *keyword.kwlist}

# Ordinary arenas, as (predators, prey).
_PREY, _PREDATORS = np.meshgrid([1.0, 2, 5, 20, 100], [1.0, 2, 5])


class TypedFormula:
    """A function of the prey, and by keyword of ``P`` and the parameters, in order of appearance."""

    def __init__(self, text: str) -> None:
        self.tree = read(text)
        uses = [node for node in self.tree.walk() if node.kind == "name"]
        _check_names(text, self.tree, uses)
        names = [name for name in dict.fromkeys(use.word for use in uses) if name != "N"]
        _check_rate(text, self.tree, names)
        self.text, self.latex = " ".join(text.split()), typeset(self.tree)
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        self.__signature__ = inspect.Signature([inspect.Parameter(n, kind) for n in ["N", *names]])

    def __call__(self, prey: Array, /, **values: Any) -> Array:
        with np.errstate(all="ignore"):
            return evaluate(self.tree, {"N": prey, **values})


def _check_names(text: str, tree: Node, uses: list[Node]) -> None:
    names = {use.word for use in uses}
    parameters: set[str] = set()
    for use in uses:
        if plain := _objection(use.word, names):
            raise FormulaError(plain, text, use.start, use.end)
        parameters |= {use.word} - {"N", "P"}
        if len(parameters) > MOST_PARAMETERS:
            plain = f"A formula may have at most {MOST_PARAMETERS} parameters."
            raise FormulaError(plain, text, use.start, use.end)
    if "e" in names and any((node.kind, node.word) == ("exp", "e") for node in tree.walk()):
        plain = "In e^x, e is the number 2.718. Give this parameter another name."
        place = next(use for use in uses if use.word == "e")
        raise FormulaError(plain, text, place.start, place.end)
    if "N" not in names:
        plain = "The formula has no N. Write a capital N for the prey density."
        place = next((use for use in uses if use.word in ("n", "x", "R")), tree)
        raise FormulaError(plain, text, place.start, place.end)
    if not parameters:
        plain = "The formula has no parameter to fit. Add one, like the a of a*N."
        raise FormulaError(plain, text, tree.start, tree.end)


def _objection(name: str, names: set[str]) -> str:
    """Return the reason that a name cannot be used, if there is one."""
    if name in _TAKEN:
        remedy = _REMEDIES.get(name, "Give the parameter another name.")
        return f"The name {name} is reserved. {remedy}"
    if len(name) > LONGEST_NAME:
        return f"A name may have at most {LONGEST_NAME} characters."
    if len(name) == 1 or "_" in name or re.fullmatch("[NP]0", name):
        return ""
    # The ah of a*N/(1 + ah*N) would fit without complaint, as a parameter that nobody meant.
    letters = set(name)
    is_product = len(letters) == len(name) and letters & names and letters <= {*names, *NOTATION}
    if is_product or letters & {"N", "P"}:
        product = "*".join(re.findall("[0-9]+|.", name))
        return (
            f"{name} would be read as one name. To multiply, write {product}. If it is one "
            f"parameter, write {name[0]}_{name[1:]}."
        )
    return ""


def _check_rate(text: str, tree: Node, names: list[str]) -> None:
    """Refuse a formula unless some positive parameters give a rate in every ordinary arena."""
    # Axes: parameter, attempt. The first attempt is the plainest, for the sake of the message.
    draws = 10 ** np.random.default_rng(0).uniform(-3, 3, (len(names), 512))
    draws[:, 0] = 1
    values = dict(zip(names, draws[..., None], strict=True))
    values |= {"N": _PREY.ravel(), "P": _PREDATORS.ravel()}
    with np.errstate(all="ignore"):
        rates = evaluate(tree, values)  # Axes: attempt, arena.
    is_rate = np.isfinite(rates) & (rates >= 0)
    feeds = (rates != 0).any(axis=1)
    if (is_rate.all(axis=1) & feeds).any():
        return
    if not feeds.any():
        raise FormulaError("This rate is always 0.", text, tree.start, tree.end)
    attempt = np.argmax(np.where(feeds, is_rate.sum(axis=1), -1))
    arena = np.argmin(is_rate[attempt])
    point = {name: np.broadcast_to(v, rates.shape)[attempt, arena] for name, v in values.items()}
    with np.errstate(all="ignore"):
        found = [(node, evaluate(node, point)) for node in tree.walk()]
    where = listing(f"{name} = {point[name]:.3g}" for name in ["N", *names])
    if np.isfinite(rates[attempt, arena]):
        place = next((node for node, value in found if value < 0), tree)
        fault, remedy = "negative", "Parameters are positive: check the signs, or use max(0, …)."
    else:
        place = next((node for node, value in found if not np.isfinite(value)), tree)
        fault = "undefined"
        remedy = "Look for a division by 0, a huge power, or a log or root of a negative number."
    raise FormulaError(f"The rate is {fault} at {where}. {remedy}", text, place.start, place.end)
