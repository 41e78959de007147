"""Whatever is exported must explain itself, and be in the reference."""

import dataclasses
import inspect
import re
import typing
from functools import cached_property
from pathlib import Path

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import frexplore as fx
from tests.exported import CLASSES, EXPORTED, FUNCTIONS

# numpydoc's codes for substance. The rest are matters of style.
RULES = {
    *("GL06", "GL07", "GL08", "SS01"),  # A summary, and known sections in their order.
    *("PR01", "PR02", "PR03", "PR07", "PR10"),  # The signature's parameters, each described.
    *("RT01", "RT03", "YD01", "EX01"),  # What it returns or yields, and an example.
}


def faults(name):
    return {code: text for code, text in validate(name)["errors"] if code in RULES}


def own_types(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("frexplore"):
        yield hint
    for inner in typing.get_args(hint):
        yield from own_types(inner)


def unexported(function):
    returned = typing.get_type_hints(function, localns={"Axes": object})["return"]
    return [kind for kind in own_types(returned) if kind not in CLASSES.values()]


def members(kind):
    for name, member in vars(kind).items():
        is_code = isinstance(member, property | cached_property | staticmethod | classmethod)
        if not name.startswith("_") and (is_code or inspect.isfunction(member)):
            yield name, getattr(kind, name)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_result_and_has_an_example(name):
    assert not faults(name)


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_its_parameters_or_attributes_and_has_an_example(name):
    kind, found = CLASSES[name], faults(name)
    sections = NumpyDocString(inspect.getdoc(kind))
    if not sections["Parameters"]:
        # Users are handed this one and never build it, so what counts is what it holds.
        found.pop("PR01", None)
        listed = {word for one in sections["Attributes"] for word in re.findall(r"\w+", one.name)}
        assert listed
        if dataclasses.is_dataclass(kind):
            own = [one.name for one in dataclasses.fields(kind) if one.name[0] != "_"]
            assert set(own) & set(inspect.get_annotations(kind)) <= listed
    assert not found


@pytest.mark.parametrize("name", CLASSES)
def test_methods_and_properties_have_docstrings_that_name_their_arguments(name):
    lacking = {}
    for label, member in members(CLASSES[name]):
        words = set(re.findall(r"\w+", inspect.getdoc(member) or ""))
        arguments = set(inspect.signature(member).parameters) if callable(member) else set()
        if missing := arguments - words - {"self"} if words else "a docstring":
            lacking[label] = missing
    assert not lacking


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_types_that_a_function_returns_are_exported(name):
    assert not unexported(FUNCTIONS[name])


def test_the_subclasses_that_fit_returns_are_exported():
    assert set(fx.Fit.__subclasses__()) <= set(CLASSES.values())


def test_the_reference_lists_all_that_is_exported():
    page = (Path(__file__).parents[1] / "docs" / "reference.rst").read_text("utf-8")
    listed = {f"frexplore.{name}" for name in re.findall(r"^   ([\w.]+)$", page, re.MULTILINE)}
    assert listed == {name for name, one in EXPORTED.items() if callable(one)}


def careless(prey, time) -> list[fx.inference.intervals.robust.Calibration] | None:
    """Do something.

    Parameters
    ----------
    prey : float
        The prey.
    hours : float
        A name that the signature no longer has.
    """
    return [prey, time]


def test_the_checks_can_fail(monkeypatch):
    monkeypatch.setattr(fx, "careless", careless, raising=False)
    assert set(faults("frexplore.careless")) == {"PR01", "PR02", "RT01", "EX01"}
    assert unexported(careless) == [fx.inference.intervals.robust.Calibration]
