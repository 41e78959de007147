"""Fitting, intervals, model comparison and simulation studies, all on one batched optimiser."""

from frexplore.inference.comparison import compare
from frexplore.inference.fitting import fit
from frexplore.inference.intervals import confint
from frexplore.inference.profiles import profile
from frexplore.inference.recovery import recover, recover_in_batches
from frexplore.inference.resampling import Bootstrap, bootstrap
from frexplore.inference.result import Fit

__all__ = [
    "Bootstrap",
    "Fit",
    "bootstrap",
    "compare",
    "confint",
    "fit",
    "profile",
    "recover",
    "recover_in_batches",
]
