"""Arditi and Akçakaya's (1990) second method for the interference exponent m."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from frexplore._arguments import checked
from frexplore._common import Displayed, Part
from frexplore.engine import Estimation
from frexplore.experiments import DataError, Trials
from frexplore.inference.fitting import fit


@dataclass(frozen=True, eq=False, repr=False)
class TwoStep(Displayed):
    """The estimate of interference that `two_step_interference` returns.

    Attributes
    ----------
    m, se : float
        The interference exponent, and its standard error from the regression.
    h : float
        The handling time that the predator levels share.
    attack_rates : pandas.DataFrame
        By number of predators: the attack rate ``a``, and ``se_log_a``, the standard error of ln a.
    problems : list of str
        A sentence for each level whose attack rate is undetermined.

    Examples
    --------
    >>> import frexplore as fx
    >>> design = fx.Design([10, 30, 100, 300], [1, 4, 9, 16], replicates=200, replacement=True)
    >>> trials = fx.simulate(fx.response("AA").curve(a=1, h=0.01, m=0.5), design, seed=0)
    >>> (1 / fx.two_step_interference(trials).attack_rates["a"]).round().tolist()  # √P
    [1.0, 2.0, 3.0, 4.0]
    """

    m: float
    se: float
    h: float
    attack_rates: pd.DataFrame
    problems: list[str]

    def _parts(self) -> Iterator[Part]:
        heading = f"Two-step interference: m = {self.m:.4g} (SE {self.se:.4g}), h = {self.h:.4g}"
        yield heading, self.attack_rates.reset_index(), self.problems


@checked
def two_step_interference(trials: Trials) -> TwoStep:
    """Estimate the interference exponent m by the second method of Arditi & Akçakaya (1990).

    It fits type II with one handling time and an attack rate for each number of predators P, and
    then a line, with weights of 1 / Var(ln a)::

        ln a = ln a₁ − m ln P

    Fitting ``"AA"`` does the same job in one step, with less bias; this is for comparison with
    older work.

    Parameters
    ----------
    trials : Trials
        Single trials at four or more predator levels, each with four or more prey levels.

    Returns
    -------
    TwoStep
        The exponent, the handling time and the attack rates.

    Raises
    ------
    DataError
        If the trials are means, or have too few levels.

    Examples
    --------
    >>> import frexplore as fx
    >>> design = fx.Design([10, 30, 100, 300], [1, 2, 4, 8], replicates=20, replacement=True)
    >>> trials = fx.simulate(fx.response("AA").curve(a=1, h=0.01, m=0.5), design, seed=0)
    >>> round(fx.two_step_interference(trials).m, 1)
    0.5
    """
    if trials.are_means:
        raise DataError('The two-step method needs single trials. For means, fit "AA".')
    used = Estimation.of(trials, "AA").trials
    counts = pd.Series(used.prey).groupby(used.predators).nunique()
    if len(counts) < 4 or counts.min() < 4:
        raise DataError(
            "The two-step method needs 4 predator levels with 4 prey levels each; here there are "
            f"{len(counts)}, "
            f'and the poorest has {counts.min()}. Fit "AA" instead.'
        )
    levels = counts.index.to_numpy()
    by_level = fit(used, "H2", terms={"a": "0 + C(predators)"})
    log_rates, errors = by_level.coefficients.loc["a"].to_numpy().T
    variance, lost = errors**2, np.isnan(errors)
    variance[lost] = 1 if lost.all() else 2 * variance[~lost].max()
    (slope, _), covariance = np.polyfit(np.log(levels), log_rates, 1, w=variance**-0.5, cov=True)
    problems = [
        f"The attack rate with {level:g} predators is undetermined, so m is unreliable."
        for level in levels[lost]
    ]
    table = pd.DataFrame(
        {"a": np.exp(log_rates), "se_log_a": np.sqrt(variance)},
        index=pd.Index(levels, name="predators"),
    )
    return TwoStep(
        float(-slope), float(np.sqrt(covariance[0, 0])), by_level.params["h"], table, problems
    )
