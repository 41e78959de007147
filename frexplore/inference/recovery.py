"""Simulation studies: run an experiment many times and see what the fits make of it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from frexplore._arguments import check_call, check_keywords, checked
from frexplore._common import Array, Seed, check_choice, check_count, column_for
from frexplore.engine import Estimation
from frexplore.engine.batches import batch_sizes
from frexplore.engine.covariates import refuse_covariates
from frexplore.experiments.design import Design
from frexplore.experiments.simulation import Simulator, simulate
from frexplore.experiments.trials import Trials
from frexplore.inference.estimates import tails
from frexplore.inference.fitting import fit
from frexplore.inference.result import criteria
from frexplore.responses import Curve, Response

_LABELS = ("experiment", "model")
_RESULTS = ("loglik", "aic", "aicc", "bic", "status", "unidentified")
STUDY_COLUMNS = (*_LABELS, *_RESULTS, "k", "trials")
_TRUTH = ("noise", "dispersion", "mortality", "r", "K", "depletion")
_OPTIONS = ("depletion", "noise", "background", "fixed", "bounds", "penalty")


@checked
def recover(
    curve: Curve,
    design: Design | Trials,
    experiments: int = 1000,
    seed: Seed = None,
    *,
    truth: Mapping[str, Any] | None = None,
    models: str | Response | Sequence[str | Response] | None = None,
    level: float | None = 0.95,
    **options: Any,
) -> pd.DataFrame:
    """Simulate experiments from a known curve and fit each one.

    The same seed gives the same experiments whatever is fitted to them, so methods can be
    compared on equal terms.

    Parameters
    ----------
    curve : Curve
        The truth.
    design : Design or Trials
        The experiment, or trials whose conditions are to be repeated.
    experiments : int, default 1000
        How many times to run it.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same result. By default every call differs.
    truth : dict, optional
        Options of `simulate`: ``noise``, ``dispersion``, ``mortality``, ``r``, ``K`` and
        ``depletion``. Only ``truth={"depletion": "parasitoid"}`` simulates a parasitoid.
    models : str, Response or list of them, optional
        What to fit; by default the curve's own model.
    level : float or None, default 0.95
        The confidence of the profile intervals whose coverage is recorded. None skips that, and is
        a third quicker.
    **options
        Options of `fit`: ``depletion``, ``noise``, ``background``, ``fixed``, ``bounds`` and
        ``penalty``. The depletion defaults to the one simulated, and so does the noise, except
        with a logistic background.

    Returns
    -------
    pandas.DataFrame
        One row per fit: ``experiment``, ``model``, the estimates, ``loglik``, ``aic``, ``aicc``,
        ``bic``, the numbers of parameters ``k`` and of ``trials``, and ``status``. That is "ok",
        "edge", "flat", "not converged", "failed", or "refused" for data that the method cannot
        take. The last two have no estimates. ``unidentified`` names the parameters that a flat fit
        left undetermined. For the curve's own model, ``covers_a`` and its like say whether the
        interval holds the true value. A parameter named like one of the table's own columns has
        ``parameter_`` before it, as in ``parameter_k``.

    Raises
    ------
    ValueError
        If a model is listed twice, or a parameter is called loglik, status or unidentified.

    See Also
    --------
    summarise : The study's bias, spread and coverage.
    picks : How often each criterion picks each model.

    Examples
    --------
    >>> import frexplore as fx
    >>> design = fx.Design(prey=[5, 10, 20, 40, 80], replicates=10, replacement=False)
    >>> study = fx.recover(fx.response("H2").curve(a=1, h=0.05), design, 500, seed=0)
    >>> round(float(study["a"].median()), 1), round(float(study["h"].median()), 2)
    (1.0, 0.05)
    """
    batches = recover_in_batches(
        curve,
        design,
        experiments,
        seed,
        size=experiments,
        truth=truth,
        models=models,
        level=level,
        **options,
    )
    return pd.concat(batches, ignore_index=True)


@checked
def recover_in_batches(
    curve: Curve,
    design: Design | Trials,
    experiments: int = 1000,
    seed: Seed = None,
    *,
    size: int = 50,
    truth: Mapping[str, Any] | None = None,
    models: str | Response | Sequence[str | Response] | None = None,
    level: float | None = 0.95,
    **options: Any,
) -> Iterator[pd.DataFrame]:
    """Yield the rows of `recover` for at most ``size`` experiments at a time, to show progress."""
    check_count("The number of experiments", experiments)
    check_count("size", size)
    for name in truth or {}:
        check_choice("setting of the truth", name, _TRUTH)
    if misplaced := sorted(options.keys() & {"dispersion", "mortality", "r", "K"}):
        raise TypeError(
            f"{misplaced[0]} belongs to the truth: write truth={{{misplaced[0]!r}: ...}}."
        )
    refuse_covariates("recover", options, "Call simulate on such a fit, and fit each result.")
    check_keywords(
        "recover", options, ["experiments", "seed", "truth", "models", "level", *_OPTIONS]
    )
    check_call(simulate, (curve, design), truth or {})
    simulator = Simulator(curve, design, **(truth or {}))
    expected = simulator.trials(simulator.outcome.eaten)
    check_call(fit, (expected, curve.response), options)
    options.setdefault("depletion", (truth or {}).get("depletion", "exact"))
    if options.get("noise") is None and options.get("background") != "logistic":
        options["noise"] = simulator.noise.name
    if isinstance(models, str | Response):
        models = [models]
    studies = [Estimation.of(expected, model, **options) for model in models or [curve.response]]
    names = [study.model.feeding.response.name for study in studies]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"{twice[0]} is listed twice among the models. Drop one.")
    estimated = dict.fromkeys(
        estimate_column(name) for study in studies for name in study.model.parameters
    )
    columns = [*_LABELS, *estimated, *_RESULTS]
    rng, done = np.random.default_rng(seed), 0
    for count in batch_sizes(experiments, len(expected), size):
        eaten = simulator.draw(count, rng)
        table = pd.concat([_rows(study, eaten, curve, level) for study in studies])
        table["experiment"] += done
        done += count
        table = table[[*columns, *table.columns.difference(columns, sort=False)]]
        yield table.sort_values("experiment", kind="stable", ignore_index=True)


def estimate_column(parameter: str) -> str:
    """Name the column of a study that holds a parameter's estimates."""
    return column_for(parameter, STUDY_COLUMNS)


def _rows(study: Estimation, eaten: Array, curve: Curve, level: float | None) -> pd.DataFrame:
    """Fit one model to outcomes of (experiment, trial)."""
    response = study.model.feeding.response
    tested = curve.params if level is not None and response == curve.response else {}
    fits = study.refit(eaten[:, study.informative], tested=tested)
    columns = {"experiment": np.arange(len(eaten)), "model": response.name}
    columns |= {estimate_column(name): fits[name] for name in study.model.parameters}
    for name in study.space.names:
        if level is not None and name in tested:
            drop = fits[f"drop_{name}"]
            inside = pd.array(drop <= ndtri(tails(level)[1]) ** 2 / 2, dtype="boolean")
            inside[np.isnan(drop)] = pd.NA
            columns[f"covers_{name}"] = inside
    columns |= {name: fits[name] for name in ("loglik", "status", "unidentified")}
    k, n = len(study.space.free), len(study.trials)
    return pd.DataFrame(columns | {"k": k, "trials": n} | criteria(fits["loglik"], k, n))
