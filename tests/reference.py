"""Access to the published data and to results computed with R, which are not ours to ship."""

import os
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import frexplore as fx

ROOT = Path(__file__).parents[1]
SHARED = Path(os.environ.get("FREXPLORE_REFERENCE", ROOT.parent / "shared"))
ABSENT = "the reference data are absent; set FREXPLORE_REFERENCE to their folder"

MODELS = {"type2": "H2", "type3": "H3", "generalised": "H3R"}
BACKGROUNDS = {"": None, "mortality": "mortality", "growth": "logistic"}
SYMBOLS = {"b": "a", "m": "mortality"}


def table(name):
    path = SHARED / "reference" / name
    return pd.read_csv(path) if path.exists() else None


def cases(name, query, by):
    """Return one test case per group of a reference table, or a single one that skips."""
    rows = table(name)
    if rows is None:
        return [pytest.param(None, marks=pytest.mark.skip(reason=ABSENT))]
    return [pytest.param(group, id=str(key)) for key, group in rows.query(query).groupby(by)]


def depletion_trials(row):
    """Load the subset that a row of depletion_fits.csv used, in its units."""
    trials = fx.datasets.load(row.data_id)
    for condition in row.subset.split(" & "):
        if condition in ("PredNo=1", "P=200"):
            trials = trials[trials.predators > 0]
        elif condition not in ("all", "NE<=N0"):
            column, values = condition.split("=")
            trials = trials.where(**{column: values.split("|")})
    if row.data_id == "reedfrog" and row.time == "1":
        return fx.Trials(trials.prey, trials.eaten, replacement=False)
    if row.time[0].isdigit():
        assert np.allclose(trials.time, float(Fraction(row.time)))
    assert len(trials) == row.n
    return trials


def depletion_fit(row):
    model, _, background = row.model.partition("+")
    return fx.fit(
        depletion_trials(row),
        MODELS[model],
        depletion="exact" if row.method == "ode" else row.method,
        noise=row.likelihood,
        background=BACKGROUNDS[background],
    )


def complexity_of(row):
    """Compute one row of geometric_complexity.csv."""
    prey, predators = (
        [float(v) for v in str(levels).split()] for levels in (row.prey_levels, row.predator_levels)
    )
    limits = {
        "standard": {},
        "min_0.1": {"least_eaten": 0.1},
        "max_10Nmax": {"most_eaten": 10 * max(prey)},
    }
    design = fx.Design(prey, predators, replacement=row.likelihood == "poisson")
    return fx.geometric_complexity(row.model, design, **limits[row.constraint])


def complexity_tolerance(row):
    return 0.15 if row.model == "AAOR" else {1: 0.02, 2: 0.02, 3: 0.03, 4: 0.05}[row.k]
