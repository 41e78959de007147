"""Fitting, intervals, model comparison and simulation studies, all on one batched optimiser."""

from frexplore.inference.comparison import compare
from frexplore.inference.complexity import Complexity, geometric_complexity
from frexplore.inference.fitting import fit
from frexplore.inference.groups import GroupComparison, compare_groups
from frexplore.inference.intervals import confint
from frexplore.inference.intervals.bayesian import Posterior, posterior
from frexplore.inference.intervals.profiles import profile
from frexplore.inference.intervals.resampling import Bootstrap, bootstrap
from frexplore.inference.logistic import LogisticTest, logistic_test
from frexplore.inference.means import MeansFit
from frexplore.inference.planning import (
    plan,
    precision,
    replicates_for_precision,
    replicates_to_tell,
)
from frexplore.inference.recovery import recover, recover_in_batches
from frexplore.inference.result import Fit, Problem, RegressionFit
from frexplore.inference.summaries import picks, summarise
from frexplore.inference.two_step import TwoStep, two_step_interference

__all__ = [
    "Bootstrap",
    "Complexity",
    "Fit",
    "GroupComparison",
    "LogisticTest",
    "MeansFit",
    "Posterior",
    "Problem",
    "RegressionFit",
    "TwoStep",
    "bootstrap",
    "compare",
    "compare_groups",
    "confint",
    "fit",
    "geometric_complexity",
    "logistic_test",
    "picks",
    "plan",
    "posterior",
    "precision",
    "profile",
    "recover",
    "recover_in_batches",
    "replicates_for_precision",
    "replicates_to_tell",
    "summarise",
    "two_step_interference",
]
