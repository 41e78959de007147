"""A program written against the release must go on working."""

import json
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from tests.released import offered
from tests.released.interface import arguments

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text("utf-8"))
OFFERED = json.loads(Path(__file__).with_name("offered.json").read_text("utf-8"))


@pytest.mark.parametrize("module", RELEASED)
def test_every_name_imports_from_where_it_did_and_takes_the_same_arguments(module):
    for name, taken in RELEASED[module].items():
        thing = reduce(getattr, name.split("."), import_module(module))
        if taken:
            before, now = taken.split(), arguments(thing).split()
            in_order = [one for one in before if one[0].isalpha()]
            assert now[: len(in_order)] == in_order, name
            assert {one.lstrip("*") for one in before} <= {one.lstrip("*") for one in now}, name


def broken(name, before):
    """Say how a name of the second release has stopped working, if it has."""
    module, path = name.split(":")
    outer, _, member = path.partition(".")
    thing = getattr(import_module(module), outer)
    if member and not hasattr(thing, member) and member not in offered.members(thing):
        return "it has gone"
    thing = getattr(thing, member, None) if member else thing
    if before is None:
        return ""
    now = offered.arguments(thing) or []
    bare = {one.lstrip("*").split("=")[0]: one.lstrip("*") for one in now}
    in_order = [one.split("=")[0] for one in before if one[0].isalpha()]
    if [one.split("=")[0] for one in now[: len(in_order)]] != in_order:
        return f"its arguments are now {now}"
    old = {one.lstrip("*").split("=")[0]: one.lstrip("*") for one in before}
    changed = [
        one for key, one in old.items() if key not in bare or ("=" in one and bare[key] != one)
    ]
    needed = [
        one
        for one in now
        if "=" not in one and one[:2] not in ("**", "..") and one.lstrip("*") not in old
    ]
    return f"{changed} have changed, and {needed} are needed" if changed or needed else ""


def test_the_second_release_is_offered_whole_with_its_defaults():
    assert {name: why for name, before in OFFERED.items() if (why := broken(name, before))} == {}
    assert broken("frexplore:confint", ["fit", "level=0.9"])
    assert broken("frexplore:Fit.nothing", None)
