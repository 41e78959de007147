import importlib
from functools import cache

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


@cache
def _view(name, settings):
    return ROUNDS[name].explorer.view(**dict(settings))


def view(name, preset=None):
    """Return an explorer's view under a preset, computing it once for all tests."""
    explorer = ROUNDS[name].explorer
    return _view(name, tuple(explorer.read(explorer.presets[preset] if preset else {})[0].items()))
