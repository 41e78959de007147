import tracemalloc

import numpy as np
import pytest
from scipy import stats

import frexplore as fx

FROGS = fx.datasets.load("reedfrog")

CURVE = fx.response("H2").curve(a=1, h=0.05)

PREY = np.tile([2, 4, 8, 16], 6)

LINE = fx.Trials(
    PREY, np.random.default_rng(0).negative_binomial(1, 1 / (1 + PREY)), replacement=True
)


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


def test_copies_of_an_animals_trial_add_no_certainty():
    frogs = fx.datasets.load("reedfrog")
    copies = fx.Trials(
        np.repeat(frogs.prey, 9),
        np.repeat(frogs.eaten, 9),
        3,
        14,
        replacement=False,
        labels={"id": np.repeat(np.arange(16), 9)},
    )
    once, naive, by_animal = (
        fx.bootstrap(fx.fit(t, "H2"), 999, 0, animal=a).estimates.h.std()
        for t, a in ((frogs, ()), (copies, ()), (copies, "id"))
    )
    assert by_animal == pytest.approx(once, rel=0.1)
    assert naive < once / 2
