"""Lists what a release offers, with whichever frexplore is imported: every name in an `__all__`
with its public members, and what the manual and the notebooks import. Arguments have their defaults.

`offered.json` is this module's output at 06d36a5, run from the root of its checkout.
"""

import dataclasses
import inspect
import json
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import frexplore


def arguments(thing):
    """Return each argument as name=default, with * before one that must be named."""
    if not (inspect.isroutine(thing) or inspect.isclass(thing)):
        return None
    if not str(getattr(thing, "__module__", "")).startswith("frexplore"):
        return None
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:
        return None
    marks = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "...", "VAR_KEYWORD": "**"}
    return [
        marks.get(one.kind.name, "")
        + one.name
        + ("" if one.default is one.empty else re.sub(r" at 0x\w+", "", f"={one.default!r}"))
        for one in parameters
        if one.name[0] != "_"
    ]


def members(kind):
    """Return the public members that our own classes give a class, fields among them."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("frexplore")]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return {name for name in names if name[0] != "_"}


def offered():
    paths = [one.name for one in pkgutil.walk_packages(frexplore.__path__, "frexplore.")]
    names = {
        (path, name)
        for path in ["frexplore", *paths]
        if not path.endswith("__main__")
        for name in getattr(import_module(path), "__all__", [])
    }
    for file in [Path("README.md"), *Path().glob("docs/*.md"), *Path().glob("notebooks/*.ipynb")]:
        for path, some in re.findall(r"from (frexplore[\w.]*) import ([\w, ]+)", file.read_text()):
            names |= {(path, name.strip()) for name in some.split(",")}
    found, seen = {}, set()
    for path, name in sorted(names):
        thing = getattr(import_module(path), name)
        found[f"{path}:{name}"] = arguments(thing)
        if inspect.isclass(thing) and thing not in seen:
            seen.add(thing)
            for member in sorted(members(thing)):
                found[f"{path}:{name}.{member}"] = arguments(getattr(thing, member, None))
    return found


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(taken)}" for name, taken in offered().items())
    print("{\n" + ",\n".join(lines) + "\n}")
