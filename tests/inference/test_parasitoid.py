"""Hosts that can be attacked again, against single attacks and against validation/parasitoid.R."""

import random

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import frexplore as fx
from frexplore.responses import CATALOGUE

WASP = {"depletion": "parasitoid"}
HOSTS, WASPS = np.repeat([4, 8, 16, 32, 64], 4), [1, 1, 3, 3] * 5
HIT = [3, 2, 4, 4, 5, 6, 8, 7, 8, 10, 14, 12, 13, 11, 21, 24, 14, 17, 33, 29]
TRIALS = fx.Trials(HOSTS, HIT, WASPS, time=6, replacement=False)
CURVE = fx.response("H2").curve(a=2, h=0.03)
DESIGN = fx.Design([5, 10, 20, 40, 80], replicates=10, replacement=False)


def hosts_hit(rng, hosts, a, h, wasps=1):
    """Count the hosts attacked in one unit of time by wasps that search, attack and handle."""
    hit = set()
    for _ in range(wasps):
        # Starting long before the trial leaves each wasp at a random point of its cycle.
        clock = -rng.uniform(1, 2)
        while (clock := clock + rng.expovariate(a * hosts)) < 1:
            if clock > 0:
                hit.add(rng.randrange(hosts))
            clock += h
    return len(hit)


@pytest.mark.parametrize(("hosts", "h", "wasps"), [(5, 0, 1), (40, 0.03, 1), (100, 0.02, 3)])
def test_the_expected_count_is_that_of_single_attacks(hosts, h, wasps):
    rng = random.Random(0)
    counts = [hosts_hit(rng, hosts, 2, h, wasps) for _ in range(2000)]
    curve = fx.response("H2").curve(a=2, h=h)
    expected = fx.expected_eaten(curve, hosts, wasps, replacement=False, **WASP)
    # Handling spaces attacks out, which the equation leaves out: it is worth under 0.2 hosts.
    assert np.mean(counts) == pytest.approx(expected, abs=3 * stats.sem(counts) + 0.2 * bool(h))


def test_simulated_counts_vary_as_single_attacks_do_without_handling():
    rng = random.Random(0)
    design = fx.Design([10], replicates=4000, replacement=False)
    ours = fx.simulate(fx.response("H1").curve(a=1), design, seed=0, **WASP).eaten
    assert stats.ks_2samp(ours, [hosts_hit(rng, 10, 1, 0) for _ in ours]).pvalue > 0.05


def test_a_fit_to_single_attacks_finds_the_wasp_and_ordinary_depletion_does_not():
    rng, hosts = random.Random(0), [10, 20, 40, 80, 160] * 200
    trials = fx.Trials(hosts, [hosts_hit(rng, n, 2, 0.02) for n in hosts], replacement=False)
    assert fx.fit(trials, "H2", **WASP).params == pytest.approx({"a": 2, "h": 0.02}, rel=0.06)
    assert fx.confint(fx.fit(trials, "H2"), level=0.999).lower["h"] > 0.02


@pytest.mark.parametrize(
    ("model", "loglik", "estimates", "errors", "limits"),
    [
        ("H2", -32.32689, [0.291574, 0.339255], [0.096873, 0.045761], [0.16725, 0.679176]),
        (
            "BD",
            -31.71458,
            [0.34517, 0.323045, 0.30451],
            [0.13149, 0.046537, 0.33245],
            [0.181576, 0.91483],
        ),
    ],
)
def test_a_fit_matches_r(model, loglik, estimates, errors, limits):
    fit = fx.fit(TRIALS, model, **WASP)
    assert (fit.noise, list(fit.problems)) == ("binomial", [])
    assert fit.loglik == pytest.approx(loglik, abs=1e-5)
    assert list(fit.params.values()) == pytest.approx(estimates, rel=1e-3)
    assert list(fit.se.values()) == pytest.approx(errors, rel=1e-3)
    assert list(fx.confint(fit).loc["a"]) == pytest.approx(limits, rel=1e-3)


def test_a_ranking_with_a_formula_of_ones_own_matches_r():
    own = fx.Response.parse("top * N / (half + N)")
    logliks = fx.compare(TRIALS, ["H1", own], **WASP).loglik
    assert list(logliks) == pytest.approx([-32.32689, -61.05523], abs=1e-5)


@pytest.mark.parametrize("model", [name for name, one in CATALOGUE.items() if one.prey_types == 1])
def test_the_unit_of_time_changes_no_fit(model):
    days, seconds = (fx.Trials(HOSTS, HIT, WASPS, t, replacement=False) for t in (0.25, 21600))
    assert fx.fit(seconds, model, **WASP).loglik == pytest.approx(
        fx.fit(days, model, **WASP).loglik, abs=0.01
    )


def test_the_bootstrap_and_the_posterior_surround_the_fit():
    fit = fx.fit(fx.simulate(CURVE, DESIGN, seed=0, **WASP), "H2", **WASP)
    priors = {"a": stats.lognorm(2), "h": stats.lognorm(2, scale=0.1)}
    for draws in fx.bootstrap(fit, 200, seed=0), fx.posterior(fit, priors, seed=0):
        assert draws.estimates["h"].median() == pytest.approx(fit.params["h"], rel=0.03)
        assert draws.predict(80) == pytest.approx(fit.predict(80), rel=0.02)


def test_groups_terms_and_animals_find_what_was_planted():
    rng, rows = random.Random(0), []
    for wasp in range(60):
        a = (1, 2)[wasp % 2] * rng.lognormvariate(0, 0.4)
        rows += [(n, hosts_hit(rng, n, a, 0.01), wasp) for n in [10, 20, 40, 80, 160]]
    hosts, hit, wasp = np.transpose(rows)
    labels = {"wasp": wasp, "age": np.where(wasp % 2, "young", "old")}
    trials = fx.Trials(hosts, hit, replacement=False, labels=labels)
    fit = fx.fit(trials, "H2", terms={"a": "age"}, animal="wasp", random=["a"], **WASP)
    assert fit.at(age="young").params == pytest.approx({"a": 2, "h": 0.01}, rel=0.15)
    assert fit.spread["a"] == pytest.approx(0.4, abs=0.1)
    young = fx.compare_groups(trials, "age", **WASP).fits["young"]
    assert young.loglik == pytest.approx(fx.fit(trials.where(age="young"), "H2", **WASP).loglik)


def test_a_study_fits_the_parasitoid_that_it_simulates_unless_told_otherwise():
    study = fx.recover(CURVE, DESIGN, 400, seed=0, truth=WASP)
    assert [study.a.median(), study.h.median()] == pytest.approx([2, 0.03], rel=0.03)
    assert study.covers_h.mean() == pytest.approx(0.95, abs=0.03)
    mistaken = fx.recover(CURVE, DESIGN, 400, seed=0, truth=WASP, depletion="exact")
    assert mistaken.h.quantile(0.25) > study.h.quantile(0.75)


@pytest.mark.parametrize("replacement", [False, True])
def test_a_fit_simulates_its_own_hosts_or_else_all_attacks(replacement):
    fit = fx.fit(TRIALS, "H2", **WASP)
    design = fx.Design([16], time=6, replicates=4000, replacement=replacement)
    expected = 6 * fit.curve(16) if replacement else fit.predict(16, 1)
    assert fx.simulate(fit, design, seed=0).eaten.mean() == pytest.approx(expected, rel=0.02)


def test_a_fit_speaks_of_hosts():
    controlled = fx.Trials([*HOSTS, 8], [*HIT, 1], [*WASPS, 0], replacement=False)
    fit = fx.fit(controlled, "H2", **WASP)
    assert "hosts can be attacked again, binomial noise" in str(fit)
    (problem,) = fit.problems
    assert "without parasitoids in row 21" in problem
    assert not problem.options
    ax = fx.plot(fit, Figure().subplots())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Hosts offered", "Hosts parasitised")


def test_longer_trials_do_not_stand_in_for_more_host_levels():
    trials = fx.Trials(20, [5, 9, 14], time=[1, 2, 4], replacement=False)
    with pytest.raises(fx.DataError, match="Too few prey levels"):
        fx.fit(trials, "H2", **WASP)


def test_what_makes_no_sense_is_refused():
    with pytest.raises(ValueError, match="hosts that stay in the arena: set replacement=False"):
        fx.fit(fx.Trials(HOSTS, HIT, replacement=True), "H2", **WASP)
    with pytest.raises(ValueError, match="neither dies nor breeds"):
        fx.fit(TRIALS, "H2", background="mortality", **WASP)
    with pytest.raises(ValueError, match="one kind of host"):
        fx.fit(fx.Trials([[4, 8]], [[1, 2]], replacement=False), "two_prey_H1", **WASP)
    with pytest.raises(ValueError, match="The shortcuts are ways to fit"):
        fx.simulate(CURVE, DESIGN, depletion="rogers")
    with pytest.raises(ValueError, match="its own depletion"):
        fx.simulate(fx.fit(TRIALS, "H2"), **WASP)
