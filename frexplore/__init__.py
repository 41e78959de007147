"""Fit, simulate and explore functional responses.

>>> import frexplore as fx
>>> frogs = fx.fit(fx.datasets.load("reedfrog"), "type II")
>>> round(1 / frogs.params["h"], 2)  # the most tadpoles a dragonfly larva eats in a day
1.24
"""

from frexplore import _moved, datasets, surveys
from frexplore.analysis import Analysis, analyse
from frexplore.dynamics import Boundaries, Cycle, NoisyRun, RosenzweigMacArthur
from frexplore.experiments import (
    ArenaTrial,
    DataError,
    Design,
    Trials,
    arithmetic_design,
    expected_eaten,
    follow_predator,
    golden_design,
    simulate,
    simulate_arena,
)
from frexplore.inference import (
    Bootstrap,
    Complexity,
    Fit,
    GroupComparison,
    LogisticTest,
    MeansFit,
    Posterior,
    Problem,
    RegressionFit,
    TwoStep,
    bootstrap,
    compare,
    compare_groups,
    confint,
    fit,
    geometric_complexity,
    logistic_test,
    picks,
    plan,
    posterior,
    precision,
    profile,
    recover,
    replicates_for_precision,
    replicates_to_tell,
    summarise,
    two_step_interference,
)
from frexplore.plots import plot, plot_residuals
from frexplore.reading import read_trials
from frexplore.responses import Curve, FormulaError, Response, holding, response, time_budget

__version__ = "0.1.0"
_moved.register()

__all__ = [
    "Analysis",
    "ArenaTrial",
    "Bootstrap",
    "Boundaries",
    "Complexity",
    "Curve",
    "Cycle",
    "DataError",
    "Design",
    "Fit",
    "FormulaError",
    "GroupComparison",
    "LogisticTest",
    "MeansFit",
    "NoisyRun",
    "Posterior",
    "Problem",
    "RegressionFit",
    "Response",
    "RosenzweigMacArthur",
    "Trials",
    "TwoStep",
    "analyse",
    "arithmetic_design",
    "bootstrap",
    "compare",
    "compare_groups",
    "confint",
    "datasets",
    "expected_eaten",
    "fit",
    "follow_predator",
    "geometric_complexity",
    "golden_design",
    "holding",
    "logistic_test",
    "picks",
    "plan",
    "plot",
    "plot_residuals",
    "posterior",
    "precision",
    "profile",
    "read_trials",
    "recover",
    "replicates_for_precision",
    "replicates_to_tell",
    "response",
    "simulate",
    "simulate_arena",
    "summarise",
    "surveys",
    "time_budget",
    "two_step_interference",
]
