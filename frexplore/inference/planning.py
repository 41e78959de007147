"""Planning an experiment: how precise it will be, and how large it must be."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from frexplore._arguments import checked
from frexplore._common import Seed, check_choice, column_for
from frexplore.engine import Estimation
from frexplore.engine.model import specify
from frexplore.experiments import Design, Trials
from frexplore.experiments.simulation import Simulator
from frexplore.inference.comparison import CRITERIA
from frexplore.inference.recovery import recover
from frexplore.inference.summaries import picks
from frexplore.responses import Curve, Response, response

_MOST_REPLICATES = 2048


@checked
def precision(curve: Curve, design: Design | Trials, inflation: float = 1) -> pd.DataFrame:
    """Return the standard errors to expect if the guessed curve is right.

    They are the roots of the diagonal of ``inflation`` × I⁻¹, where I is the Fisher information
    of Poisson counts with replacement and of binomial counts without. That flatters small
    experiments; `recover` checks.

    Parameters
    ----------
    curve : Curve
        Your guess, such as a pilot's `Fit.curve`.
    design : Design or Trials
        The planned experiment, or trials whose conditions are to be repeated.
    inflation : float, default 1
        How many times larger the trials' variance will be than counting alone implies, above 0. A
        pilot's `Fit.dispersion` estimates it.

    Returns
    -------
    pandas.DataFrame
        By parameter: the ``guess``, its ``se``, and that as a share of the guess, ``relative``.
        The last two are infinite for a parameter that the design cannot determine.

    Examples
    --------
    >>> import frexplore as fx
    >>> design = fx.Design([10], replicates=5, replacement=True)  # 100 prey eaten in all
    >>> fx.precision(fx.response("H1").curve(a=2), design).round(3)
               guess   se  relative
    parameter
    a            2.0  0.2       0.1
    """
    if not 0 < inflation < math.inf:
        raise ValueError(f"inflation must be a number above 0, not {inflation!r}.")
    once, replicates = design, 1
    if isinstance(design, Design):
        once, replicates = replace(design, replicates=1), design.replicates
    simulator = Simulator(curve, once)
    expected = simulator.trials(simulator.outcome.eaten)
    estimation = Estimation.under(specify(expected, curve.response), expected, checked=False)
    space = estimation.space
    guess = np.array(list(curve.params.values()))
    x = np.array([space.coordinate(i, value) for i, value in enumerate(guess)])
    # For counts that equal their expectations, the observed information is the expected one.
    information = estimation.likelihood.local(x[None], np.zeros(1, int))[2][0]
    strength, axes = np.linalg.eigh(information * replicates / inflation)
    blind = strength <= 1e-11 * strength.max()
    errors = np.sqrt(axes[:, ~blind] ** 2 @ (1 / strength[~blind]))
    errors[(np.abs(axes[:, blind]) > 1e-4).any(axis=1)] = np.inf
    se = errors * [space.slope(i, at) for i, at in enumerate(x)]
    with np.errstate(divide="ignore"):
        table = {"guess": guess, "se": se, "relative": se / np.abs(guess)}
    return pd.DataFrame(table, index=pd.Index(space.names, name="parameter"))


def within_budget(design: Design, trials: int | None = None, prey: float | None = None) -> Design:
    """Give a design as many replicates as a number of trials, and of prey offered, will pay for."""
    once = replace(design, replicates=1)
    costs = {"trials": (trials, len(once)), "prey": (prey, once.columns()["prey"].sum())}
    affordable = {
        name: int(budget // cost) for name, (budget, cost) in costs.items() if budget is not None
    }
    if not affordable:
        raise ValueError("Give a budget of trials, of prey, or of both.")
    if affordable[tightest := min(affordable, key=affordable.__getitem__)] < 1:
        budget, cost = costs[tightest]
        raise ValueError(
            f"One replicate takes {cost:g} {tightest}, but the budget is {budget:g}. Use fewer "
            "levels."
        )
    return replace(design, replicates=affordable[tightest])


@checked
def plan(
    curve: Curve,
    designs: Design | Mapping[str, Design | Trials] | Sequence[Design],
    *,
    trials: int | None = None,
    prey: float | None = None,
    inflation: float = 1,
) -> pd.DataFrame:
    """Compare candidate designs by their cost and their `precision`.

    With a budget, each design gets as many replicates as that pays for, in place of its own.

    Parameters
    ----------
    curve : Curve
        Your guess, such as a pilot's `Fit.curve`.
    designs : dict of Design
        The candidates, by name. A list, or a single design, is numbered from 0.
    trials : int, optional
        The most trials that you can run.
    prey : float, optional
        The most prey that you can offer, added up over the starts of all trials.
    inflation : float, default 1
        How many times larger the trials' variance will be than counting alone implies, above 0. A
        pilot's `Fit.dispersion` estimates it.

    Returns
    -------
    pandas.DataFrame
        By design: its ``replicates``, ``trials`` and ``prey``, then each parameter's standard error
        as a share of its value. A parameter with one of those three names has ``parameter_``
        before it.

    Raises
    ------
    ValueError
        If the budget does not pay for one replicate of some design.

    Examples
    --------
    Four times the prey eaten halves the standard error:

    >>> import frexplore as fx
    >>> designs = {"few": fx.Design([10], replacement=True), "many": fx.Design([40], replacement=True)}
    >>> fx.plan(fx.response("H1").curve(a=2), designs, trials=5).round(3)
            replicates  trials   prey     a
    design
    few              5       5   50.0  0.10
    many             5       5  200.0  0.05
    """
    if isinstance(designs, Design):
        designs = [designs]
    named = dict(designs.items() if isinstance(designs, Mapping) else enumerate(designs))
    rows = {}
    for name, design in named.items():
        if trials is not None or prey is not None:
            if isinstance(design, Trials):
                raise ValueError(
                    f"{name!r} is a set of trials, which cannot be scaled to a budget. Give a "
                    "Design, or no budget."
                )
            design = within_budget(design, trials, prey)
        cost = {
            "replicates": design.replicates,
            "trials": len(design),
            "prey": design.columns()["prey"].sum(),
        }
        errors = precision(curve, design, inflation)["relative"]
        rows[name] = cost | {column_for(parameter, cost): v for parameter, v in errors.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("design")


@checked
def replicates_for_precision(
    curve: Curve, design: Design | Trials, relative: float, inflation: float = 1
) -> pd.Series:
    """Return the replicates that bring each standard error down to a share of its parameter.

    That is (e / ``relative``)², rounded up, where e is the relative error of one replicate by
    `precision`.

    Parameters
    ----------
    curve : Curve
        Your guess, such as a pilot's `Fit.curve`.
    design : Design or Trials
        The levels to use; a design's own replicates are ignored. For a pilot's trials, the answer
        is how many times the whole pilot must be run.
    relative : float
        The standard error wanted, as a share above 0, such as 0.1.
    inflation : float, default 1
        How many times larger the trials' variance will be than counting alone implies, above 0. A
        pilot's `Fit.dispersion` estimates it.

    Returns
    -------
    pandas.Series
        The replicates, by parameter; inf for one that the design cannot determine.

    Examples
    --------
    An error of 10% takes 100 prey eaten, and each trial gives 20:

    >>> import frexplore as fx
    >>> curve, design = fx.response("H1").curve(a=2), fx.Design([10], replacement=True)
    >>> fx.replicates_for_precision(curve, design, 0.1).to_dict()
    {'a': 5.0}
    """
    if not 0 < relative < math.inf:
        raise ValueError(f"relative must be a share above 0, such as 0.1, not {relative!r}.")
    single = replace(design, replicates=1) if isinstance(design, Design) else design
    once = precision(curve, single, inflation)["relative"]
    return np.ceil((once / relative) ** 2 - 1e-4).clip(lower=1).rename("replicates")


@checked
def replicates_to_tell(
    curve: Curve,
    rival: str | Response,
    design: Design,
    power: float = 0.8,
    criterion: str = "aic",
    experiments: int = 400,
    seed: Seed = 0,
) -> float:
    """Return the replicates needed to tell the curve's own model from a rival.

    It simulates experiments with `recover`, so the answer is good to about a tenth.

    Parameters
    ----------
    curve : Curve
        The truth that you expect.
    rival : str or Response
        The model to be ruled out. It wins ties.
    design : Design
        The levels to use. Its own replicates are ignored.
    power : float, default 0.8
        The share of experiments in which the true model must win, between 0 and 1.
    criterion : {"aic", "aicc", "bic"}, default "aic"
        What picks the winner.
    experiments : int, default 400
        How many to simulate for each number of replicates that is tried.
    seed : int or numpy.random.Generator, default 0
        The same seed gives the same answer.

    Returns
    -------
    float
        A whole number of replicates, or inf if 2,048 are not enough.

    Examples
    --------
    A curve that levels off within the design is told from a line at once:

    >>> import frexplore as fx
    >>> curve = fx.response("H2").curve(a=1, h=0.01)
    >>> design = fx.Design([25, 100, 400], replacement=True)
    >>> fx.replicates_to_tell(curve, "H1", design, experiments=50)
    1
    """
    if not 0 < power < 1:
        raise ValueError(f"power must lie between 0 and 1, as 0.8 does, not {power!r}.")
    criterion = criterion.lower()
    check_choice("criterion", criterion, CRITERIA)
    if response(rival).name == curve.response.name:
        raise ValueError(
            f"The rival is the curve's own model, {curve.response.name}. Name another."
        )

    def enough(replicates: int) -> bool:
        # The rival goes first, so that it wins ties.
        study = recover(
            curve,
            replace(design, replicates=replicates),
            experiments,
            seed,
            models=[rival, curve.response],
            level=None,
        )
        return bool(picks(study).loc[curve.response.name, criterion] >= power)

    low, high = 0, 1
    while not enough(high):
        if high == _MOST_REPLICATES:
            return math.inf
        low, high = high, 2 * high
    while high - low > max(1, 0.05 * high):
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high
