"""What a simulation study shows: bias, spread, coverage, and which model each criterion picks."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from frexplore.inference.comparison import CRITERIA, parametric_complexity
from frexplore.responses import Curve


def summarise(
    study: pd.DataFrame, curve: Curve, truth: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """Set the fits of the curve's own model, in a table from `recover`, against the truth.

    ``truth`` gives any further true values, such as mortality. Every fit with estimates counts,
    so one that ran off to infinity can swamp the mean; the last columns say how many did what.

    Returns
    -------
    DataFrame
        By parameter: ``truth``, ``mean_bias``, ``median_bias``, ``sd``, the ``lower`` and ``upper``
        2.5% points, the ``coverage`` of profile intervals, and the shares of fits that ended on an
        ``edge``, left the parameter ``unidentified``, were ``not_converged``, or ``failed`` to give
        estimates.

    Examples
    --------
    >>> from frexplore import Design, recover, response
    >>> curve, design = response("H1").curve(a=2), Design([5, 10], replicates=9, replacement=True)
    >>> float(summarise(recover(curve, design, seed=0), curve).loc["a", "coverage"].round(1))
    0.9
    """
    fits = study[study["model"] == curve.response.name]
    if fits.empty:
        raise ValueError(
            f"The study has no fits of {curve.response.name}. Include it in its models."
        )
    rows = {}
    for name, value in (
        curve.params | {k: v for k, v in (truth or {}).items() if k in fits}
    ).items():
        estimates = fits[name]
        covers = fits.get(f"covers_{name}", pd.Series(dtype=float)).astype(float)
        rows[name] = {
            "truth": value,
            "mean_bias": estimates.mean() - value,
            "median_bias": estimates.median() - value,
            "sd": estimates.std(),
            "lower": estimates.quantile(0.025),
            "upper": estimates.quantile(0.975),
            "coverage": covers.mean(),
            "edge": (fits["status"] == "edge").mean(),
            "unidentified": np.mean(
                [name in lost.split() for lost in fits["unidentified"].fillna("")]
            ),
            "not_converged": (fits["status"] == "not converged").mean(),
            "failed": estimates.isna().mean(),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")


def picks(study: pd.DataFrame, complexities: Mapping[str, float] | None = None) -> pd.DataFrame:
    """Return the share of experiments in which each criterion (columns) picks each model (rows).

    With each model's geometric complexity, FIA is among the criteria. A last row, "none", holds
    the experiments that no model could fit.
    """
    scores = {criterion: study[criterion] for criterion in CRITERIA}
    if complexities is not None:
        penalty = parametric_complexity(study["k"], study["trials"]) + study["model"].map(
            complexities
        )
        scores["fia"] = penalty - study["loglik"]
    models, shares = [*study["model"].unique(), "none"], {}
    for criterion, score in scores.items():
        table = study.assign(score=score.round(6)).pivot(
            index="experiment", columns="model", values="score"
        )
        # Rounding sends exact ties to the model listed first.
        # "none" scores worse than any real fit, and better than a missing one.
        table = table[models[:-1]].fillna(np.inf).assign(none=np.finfo(float).max)
        shares[criterion] = (
            table.idxmin(axis=1).value_counts(normalize=True).reindex(models, fill_value=0.0)
        )
    return pd.DataFrame(shares).rename_axis("model")
