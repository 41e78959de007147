"""Keeps released modules importable under the names that they then had."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_ENGINE = "batches curvature likelihood model optimiser search space"
_INTERVALS = "jackknife profiles resampling"
_READING = "binary cells doubts labels limits names roles rows sheet text trials"
_LESSONS = (
    "start_here prey_depletion interference multi_prey bistable_dynamics geometric_complexity "
    "small_samples your_data"
)
_HOMES = {
    **{f"inference.{name}": f"engine.{name}" for name in _ENGINE.split()},
    **{f"inference.{name}": f"inference.intervals.{name}" for name in _INTERVALS.split()},
    "inference.calibration": "inference.intervals.robust",
    "inference.contrasts": "inference.groups.contrasts",
    "inference.grouping": "inference.groups.grouping",
    "inference.regression": "inference.result",
    "inference.regression_fitting": "inference.fitting",
    "inference.regression_intervals": "inference.intervals.profiles",
    "analysis.estimates": "inference.intervals.derived",
    "analysis.fitting": "analysis.ranking",
    "analysis.groups": "analysis.by_group",
    "analysis.result": "analysis.report",
    "analysis.workup": "analysis.steps",
    "datasets.reading": "reading",
    **{f"datasets.reading.{name}": f"reading.{name}" for name in _READING.split()},
    "experiments.noises": "experiments.noise",
    "experiments.wide_noise": "experiments.noise.wide",
}


class _Questions(ModuleType):
    """Stands for a lesson's module of questions, which are now read from a file."""

    def __getattr__(self, name: str) -> Any:
        if name != "ROUNDS":
            raise AttributeError(name)
        return tuple(import_module(self.__name__.removesuffix(".questions")).lesson.rounds.values())


def register() -> None:
    for old, new in _HOMES.items():
        parent, _, name = f"frexplore.{old}".rpartition(".")
        sys.modules[f"frexplore.{old}"] = import_module(f"frexplore.{new}")
        setattr(sys.modules[parent], name, sys.modules[f"frexplore.{old}"])
    for lesson in _LESSONS.split():
        name = f"frexplore.lessons.{lesson}.questions"
        sys.modules[name] = _Questions(name)
