"""Explains a failed call by a misspelt keyword or a likely slip, such as a fit in place of its curve."""

import inspect
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache, wraps
from numbers import Real
from os import PathLike
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd

from frexplore._common import listing, unknown

P = ParamSpec("P")
R = TypeVar("R")

# Classes go by name, since this module lies below them all.
_WORDS = {
    "bool": "True or False",
    "int": "a whole number",
    "float": "a number",
    "str": "a string",
    "Trials": "Trials",
    "Analysis": "an Analysis",
    "Mapping": "a dictionary",
    "Sequence": "a list",
    "Iterable": "a list",
    "Fitted": "a Fit",
    "_SupportsArray": "a number or an array of numbers",
}
# (Given, wanted): the remedy. The first that applies is used.
_REMEDIES = {
    ("Fit", "Curve"): "Use its .curve.",
    ("Fit", "Response"): "Use its .response.",
    ("Fit", "Trials"): "Use its .trials.",
    ("Curve", "Response"): "Use its .response.",
    ("Response", "Curve"): "Give its parameters values with .curve(...).",
    ("Analysis", "Fit"): "Use its .best.",
    ("Analysis", "Curve"): "Use its .best.curve.",
    ("Analysis", "Trials"): "Use its .trials.",
    ("Bootstrap", "Fit"): "Use its .fit, or its own .intervals().",
    ("Design", "Trials"): "A design has no outcomes yet: simulate(curve, design) gives it some.",
    ("function", "Response"): 'Wrap it, as in Response("mine", formula).',
    ("list", "Response"): "Give one at a time, or rank several with compare.",
    ("list", "float"): "Give one at a time.",
    ("object", "Design"): "Make one with Design(prey=[...], replacement=...).",
    ("object", "Trials"): "read_trials(source, replacement=...) reads a file or a DataFrame.",
    ("object", "Curve"): 'Make one with, for example, response("H2").curve(a=1, h=0.1).',
    ("object", "Fit"): 'Make one with, for example, fit(trials, "H2").',
}
# These mean the same in every function that has them.
_EXAMPLES = {"bounds": '{"q": (0, None)}', "fixed": '{"h": 0.1}', "terms": '{"a": "species"}'}


class ArgumentError(TypeError, ValueError):
    """A call that does not suit the function. Either of the usual errors catches it."""


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """Make a function explain its failure with `check_call`. A call that works is left alone."""

    @wraps(function)
    def checking(*args: P.args, **kwargs: P.kwargs) -> R:
        # Any word is true to Python, so wide="no" would not fail but give the wrong answer.
        words = [name for name, value in kwargs.items() if isinstance(value, str)]
        if any(_hints(function).get(name) in (bool, bool | None) for name in words):
            check_call(function, args, kwargs)
        try:
            return function(*args, **kwargs)
        except (TypeError, ValueError, AttributeError, LookupError):
            check_call(function, args, kwargs)
            raise

    return checking


def check_call(
    function: Callable[..., Any], args: tuple[Any, ...], kwargs: Mapping[str, Any]
) -> None:
    """Raise an ArgumentError that gives the value, the rule and the remedy, if there is cause."""
    signature, hints = inspect.signature(function), _hints(function)
    name = function.__qualname__.removesuffix(".__init__")
    named = [one for one in signature.parameters.values() if one.name != "self"]
    forms = [f"{one.name}=..." if one.kind is one.KEYWORD_ONLY else one.name for one in named]
    usage = f"The call is {name}({', '.join(forms)})."
    if not any(one.kind is one.VAR_KEYWORD for one in named):
        check_keywords(name, kwargs, [one.name for one in named])
    try:
        given = signature.bind(*args, **kwargs).arguments
    except TypeError as error:
        other_way = _REMEDIES["object", "Trials"] if name == "Trials" else ""
        raise ArgumentError(f"{name}: {error}. {usage} {other_way}".strip()) from None
    if isinstance(seed := given.get("seed"), int) and seed < 0:
        raise ArgumentError(f"In {name}, seed must be a whole number of at least 0, not {seed}.")
    # A wrong replacement is a DataError, with an explanation of its own.
    checkable = [one for one in named if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    names = [one.name for one in checkable if one.name in given and one.name != "replacement"]
    misfits = [one for one in names if not _suits(given[one], hints.get(one, Any))]
    if not misfits:
        return
    first, value = misfits[0], given[misfits[0]]
    remedy = _remedy(value, hints[first]) or usage
    if first in _EXAMPLES:
        remedy = f"Write, for example, {first}={_EXAMPLES[first]}."
    for other in misfits[1:]:
        if _suits(given[other], hints[first]) and _suits(value, hints[other]):
            remedy = f"{first} and {other} seem to be swapped. {usage}"
    rule = listing(dict.fromkeys(map(_words, _names(hints[first]))), "or")
    raise ArgumentError(
        f"In {name}, {first} must be {rule}, not {_shown(value)}. {remedy}"
    ) from None


def check_keywords(caller: str, given: Iterable[str], known: Collection[str]) -> None:
    """Raise an ArgumentError, with the nearest name, for a keyword that is not known."""
    for keyword in given:
        if keyword not in known:
            raise ArgumentError(unknown(f"argument of {caller}", keyword, known)) from None


@cache
def _hints(function: Callable[..., Any]) -> dict[str, Any]:
    # matplotlib is not imported until a plot is drawn, so the plots check their own axes.
    return get_type_hints(function, localns={"Axes": Any})


def _members(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def _suits(value: Any, hint: Any) -> bool:
    """Say loosely whether a value is of the right kind: an array or a set will do for a list."""
    for member in _members(hint):
        kind, inner = get_origin(member) or member, get_args(member)
        if kind is Any or not isinstance(kind, type):
            return True
        if kind in (int, float, complex, bool):
            kind = Real | np.ndarray | np.bool_
        elif kind.__name__ == "_NestedSequence":  # numpy's own, which leaves out tuples.
            kind, inner = list | tuple | range, ()
        if inner and issubclass(kind, Iterable) and not kind.__name__.startswith("_"):
            held = [] if kind is tuple else _contents(value)
            is_many = isinstance(value, Iterable) and not isinstance(value, str | pd.DataFrame)
            if is_many and all(_suits(one, inner[-1]) for one in held):
                return True
        elif isinstance(value, kind):
            return True
    return False


def _contents(value: object) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    return list(value) if isinstance(value, list | tuple) else []


def _names(hint: Any) -> list[str]:
    names = [(get_origin(one) or one).__name__ for one in _members(hint) if one is not NoneType]
    return ["_SupportsArray"] if "_SupportsArray" in names else names


def _words(kind: str) -> str:
    return _WORDS.get(kind, f"a {kind}")


def _ours(value: object) -> list[object]:
    return [one for one in _contents(value) if type(one).__module__.startswith("frexplore")]


def _shown(value: object) -> str:
    if held := _ours(value):
        return f"a {type(value).__name__} that holds {_shown(held[0])}"
    if value is None or isinstance(value, str | Real | PathLike | list | tuple | dict):
        return reprlib.repr(value)
    # Users know a published model as a Response, and not by its subclass.
    ancestors = [kind.__name__ for kind in type(value).__mro__]
    return _words("Response" if "Response" in ancestors else ancestors[0])


def _remedy(value: object, hint: Any) -> str:
    ancestors = [kind.__name__ for kind in type((_ours(value) or [value])[0]).__mro__]
    wanted = [name.replace("Fitted", "Fit") for name in _names(hint)]
    suited = (
        words for (given, to), words in _REMEDIES.items() if given in ancestors and to in wanted
    )
    return next(suited, "")
