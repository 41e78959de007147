import importlib
import sys
from functools import cache
from unittest.mock import patch

import frexplore as fx
from frexplore.widgets import Explorer
from tests.reference import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LESSONS = {
    p.stem: importlib.import_module(f"frexplore.lessons.{p.stem[3:]}").lesson for p in NOTEBOOKS
}
ROUNDS = {
    name: one
    for lesson in LESSONS.values()
    for name, one in lesson.rounds.items()
    if isinstance(one.explorer, Explorer)
}
MYSTERIES = {name: lesson.mystery for name, lesson in LESSONS.items() if lesson.mystery}


def with_problems(compute, function):
    """Return what is computed, and the problems of every fit made on the way."""
    fits, build = [], fx.Fit.__init__

    def spy(fit, *arguments, **keywords):
        build(fit, *arguments, **keywords)
        fits.append(fit)

    for cached in vars(sys.modules[function.__module__]).values():
        if getattr(cached, "__module__", "") == function.__module__ and hasattr(
            cached, "cache_clear"
        ):
            cached.cache_clear()
    with patch.object(fx.Fit, "__init__", spy):
        return compute(), [problem for fit in fits for problem in fit.problems]


@cache
def _view(name, settings):
    explorer = ROUNDS[name].explorer
    return with_problems(lambda: explorer.view(**dict(settings)), explorer.function)


def settings_of(name, preset=None):
    """Return all of an explorer's settings under a preset, which is a name or some settings."""
    explorer = ROUNDS[name].explorer
    return explorer.linkable(explorer.presets[preset] if isinstance(preset, str) else preset or {})


def view(name, preset=None):
    """Return an explorer's view under a preset, computing it once for all tests."""
    return _view(name, tuple(settings_of(name, preset).items()))[0]


def asked_numbers(name):
    """Return the right values for a round's numerical tasks, each with its tolerance."""
    return [(task.number, task.within) for task in ROUNDS[name].tasks if task.number is not None]


def problems_behind(name, preset=None):
    return _view(name, tuple(settings_of(name, preset).items()))[1]
