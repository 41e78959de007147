import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import frexplore as fx
from frexplore.inference import recover_in_batches

FROGS = fx.datasets.load("reedfrog")
CURVE = fx.response("H2").curve(a=1, h=0.05)
DESIGN = fx.Design([5, 10, 20, 40, 80], replicates=6, replacement=False)
PREY = np.tile([2, 4, 8, 16], 6)
LINE = fx.Trials(
    PREY, np.random.default_rng(0).negative_binomial(1, 1 / (1 + PREY)), replacement=True
)


@pytest.mark.parametrize("level", [0.68, 0.95])
def test_intervals_of_a_poisson_rate(level):
    fit, total, z = fx.fit(LINE, "H1"), LINE.eaten.sum(), stats.norm.ppf((1 + level) / 2)
    rate = total / PREY.sum()

    def excess(ratio):
        return 2 * total * (ratio - 1 - np.log(ratio)) - z**2

    profile = [rate * optimize.brentq(excess, *ends) for ends in ((0.1, 1), (1, 10))]
    assert list(fx.confint(fit, level).loc["a"]) == pytest.approx(profile, 1e-4)
    wald = rate * (1 + np.array([-z, z]) / total**0.5)
    assert list(fx.confint(fit, level, "wald").loc["a"]) == pytest.approx(wald, 1e-4)


def test_open_sides_end_at_the_range():
    saturated = fx.fit(fx.Trials([20, 40, 80, 160], [8, 8, 8, 8], replacement=False), "H2")
    limits = fx.confint(saturated)
    assert 0 < limits.lower["a"] < limits.upper["a"] == np.inf
    assert fx.confint(fx.fit(FROGS, "H3R"), parameters=["h"]).lower.to_dict() == {"h": 0}


@pytest.mark.parametrize("method", ["percentile", "bca"])
def test_bootstrap_agrees_with_scipy(method):
    ours = fx.bootstrap(fx.fit(LINE, "H1"), 20000, seed=0).intervals(method=method).loc["a"]
    theirs = stats.bootstrap(
        (LINE.eaten, LINE.prey),
        lambda eaten, prey, axis: eaten.sum(axis) / prey.sum(axis),
        paired=True,
        n_resamples=20000,
        method=method,
        rng=1,
    )
    assert list(ours) == pytest.approx(theirs.confidence_interval, abs=0.1 * theirs.standard_error)


def test_derived_intervals_and_bands():
    refits = fx.bootstrap(fx.fit(FROGS, "H2"), 999, seed=0)
    limits = refits.intervals(derived={"1/h": lambda h: 1 / h})
    assert list(limits.loc["1/h"]) == pytest.approx(list(1 / limits.loc["h"])[::-1])
    curves = [fx.response("H2").curve(**row) for row in refits.estimates.to_dict("records")]
    each = np.sort([fx.expected_eaten(c, 60, 3, 14, replacement=False) for c in curves])
    assert list(refits.band([60]).iloc[0][["lower", "upper"]]) == pytest.approx(each[[24, 974]])
    assert refits.estimates.equals(fx.bootstrap(refits.fit, 999, seed=0).estimates)


def test_an_edge_makes_the_maximum_rate_unbounded():
    refits = fx.bootstrap(fx.fit(FROGS, "H3R"), 199, seed=0)
    for method in "percentile", "bca":
        assert (
            refits.intervals(method=method, derived={"top": lambda h: 1 / h}).upper["top"] == np.inf
        )


def test_resamples_that_cannot_be_fitted_are_counted():
    sparse = fx.Trials([5, 10, 20, 40], [0, 0, 0, 3], replacement=False)
    refits = fx.bootstrap(fx.fit(sparse, "H1"), 2000, seed=0)
    refused = refits.estimates.a.isna().sum()
    assert refused / 2000 == pytest.approx(0.75**4, abs=0.04)
    assert refits.problems[0].startswith(f"{refused} of 2000")


def test_memory_does_not_grow_with_trials_times_resamples():
    design = fx.Design([5, 20, 80], replicates=3000, replacement=False)
    fit = fx.fit(fx.simulate(CURVE, design, 0), "H2")
    tracemalloc.start()
    fx.bootstrap(fit, 2000, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 9000 * 2000 * 8 / 4


@pytest.mark.parametrize("depletion", ["exact", "ignore", "rogers", "frost"])
def test_recover_is_simulate_then_fit(depletion):
    study = fx.recover(CURVE, DESIGN, 12, seed=4, models=["H2", "H3R"], depletion=depletion)
    rng = np.random.default_rng(4)
    experiments = [fx.simulate(CURVE, DESIGN, rng) for _ in range(12)]
    assert len(study) == 24
    for row in study.itertuples():
        trials = experiments[row.experiment]
        if depletion == "frost" and (trials.eaten == trials.prey).any():
            assert row.status == "refused"
            assert np.isnan(row.a)
        else:
            fit = fx.fit(trials, row.model, depletion=depletion)
            assert (row.aicc, row.a) == (
                pytest.approx(fit.aicc, abs=1e-4),
                pytest.approx(fit.params["a"], 1e-3),
            )


def test_batch_size_does_not_change_a_study():
    batches = pd.concat(recover_in_batches(CURVE, DESIGN, 25, seed=1, size=7), ignore_index=True)
    pd.testing.assert_frame_equal(batches, fx.recover(CURVE, DESIGN, 25, seed=1), rtol=1e-4)


@pytest.mark.parametrize(
    ("truth", "background"), [({"mortality": 0.3}, "mortality"), ({"r": 0.5, "K": 50}, "logistic")]
)
def test_controls_recover_the_truth(truth, background):
    design = fx.Design(DESIGN.prey, [0, 1], replicates=10, replacement=False)
    study = fx.recover(CURVE, design, 100, seed=0, truth=truth, background=background)
    planted = CURVE.params | truth
    assert study[list(planted)].median().to_dict() == pytest.approx(planted, 0.05)


def test_compare_ranks_and_weighs():
    table = fx.compare(FROGS, ["H1", "H2", "H3"], criterion="bic")
    bic = {name: fx.fit(FROGS, name).bic for name in table.index}
    assert list(table.index) == sorted(bic, key=bic.get)
    assert table.weight.sum() == pytest.approx(1)
    assert table.weight["H1"] / table.weight["H2"] == pytest.approx(
        np.exp((bic["H2"] - bic["H1"]) / 2)
    )
    methods = fx.compare([fx.fit(FROGS, "H3", depletion=m) for m in ("exact", "rogers")])
    assert set(methods.index) == {"H3, exact", "H3, rogers"}


@pytest.mark.parametrize(
    ("trials", "first", "second", "reason"),
    [
        (FROGS[1:], {}, {}, "different trials"),
        (FROGS, {}, {"depletion": "frost"}, "Frost"),
        (FROGS, {}, {"noise": "lognormal_eaten"}, "same noise"),
        (FROGS, {"noise": "lognormal_final"}, {"noise": "lognormal_eaten"}, "same noise"),
    ],
)
def test_compare_refuses_unlike_likelihoods(trials, first, second, reason):
    with pytest.raises(ValueError, match=f"not comparable.*{reason}"):
        fx.compare([fx.fit(FROGS, "H2", **first), fx.fit(trials, "H2", **second)])
