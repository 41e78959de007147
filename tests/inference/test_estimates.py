"""Wald limits, with and without animals that differ."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import frexplore as fx
from benchmarks.wald import misses
from tests.released.results import experiment


def test_only_contrasts_between_animals_take_students_t():
    trials = experiment(8)
    trials = trials.changed(labels=trials.labels | {"day": np.arange(40) % 4})
    fit = fx.fit(trials, "H2", terms={"a": "sex + day"}, animal="ID", random="a")
    limits = fx.confint(fit, method="wald")
    between = stats.t.ppf(0.975, 6) * np.sqrt(8 / 6)
    assert list((limits.upper - limits.lower) / fit.coefficients.se / 2) == pytest.approx(
        [between, between, 1.959964, 1.959964]
    )
    lower, upper = np.exp(limits.loc["a", "sex[T.m]"])
    assert f"({lower:.3g} to {upper:.3g})" in fit.effects[0]


@pytest.mark.slow
def test_wald_limits_hold_their_level_with_eight_animals():
    assert stats.binomtest(misses(8, 400)["t"], 400, 0.05).pvalue > 0.01


def test_a_table_of_new_trials_can_be_predicted():
    fit = fx.fit(experiment(), "H2", terms={"a": "warmth"})
    table = pd.DataFrame({"prey": [10, 20], "warmth": [12, 30], "note": "new"})
    assert fit.predict(table) == pytest.approx(fit.predict([10, 20], warmth=[12, 30]))


def test_each_kind_of_fit_keeps_its_class():
    plain, terms = (fx.fit(experiment(), "H2", terms=one) for one in (None, {"a": "sex"}))
    assert (type(plain), type(terms)) == (fx.Fit, fx.RegressionFit)
