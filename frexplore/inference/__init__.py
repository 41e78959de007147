"""Fitting, intervals, model comparison and simulation studies, all on one batched optimiser."""

from frexplore.inference.comparison import compare
from frexplore.inference.complexity import Complexity, geometric_complexity
from frexplore.inference.fitting import fit
from frexplore.inference.intervals import confint
from frexplore.inference.profiles import profile
from frexplore.inference.recovery import recover, recover_in_batches
from frexplore.inference.resampling import Bootstrap, bootstrap
from frexplore.inference.result import Fit

__all__ = [
    "Bootstrap",
    "Complexity",
    "Fit",
    "bootstrap",
    "compare",
    "confint",
    "fit",
    "geometric_complexity",
    "profile",
    "recover",
    "recover_in_batches",
]
