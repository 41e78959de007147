from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

import frexplore as fx
from tests import reference

CURVE = fx.response("H2").curve(a=1, h=0.05)
LEVELS = [5, 10, 20, 40, 80]
LOG_CHANCE = {
    "negative_binomial": lambda y, N, mean, d: stats.nbinom.logpmf(y, 1 / d, 1 / (1 + d * mean)),
    "beta_binomial": lambda y, N, mean, d: stats.betabinom.logpmf(
        y, N, mean / N * (1 / d - 1), (1 - mean / N) * (1 / d - 1)
    ),
    "normal": lambda y, N, mean, d: stats.norm.logpdf(y, mean, d),
}


@pytest.mark.parametrize(
    ("noise", "spread"),
    [
        ("negative_binomial", 0.3),
        ("beta_binomial", 0.1),
        ("normal", 1.1),
        ("negative_binomial", 0.015),
    ],
)
def test_wider_noises_against_scipy(noise, spread):
    replacement = noise != "beta_binomial"
    trials = fx.simulate(
        CURVE,
        fx.Design(LEVELS, replicates=300, replacement=replacement),
        0,
        noise=noise,
        dispersion=spread,
    )

    def cost(logs):
        a, h, d = np.exp(logs)
        mean = fx.expected_eaten(
            fx.response("H2").curve(a=a, h=h), trials.prey, replacement=replacement
        )
        return -LOG_CHANCE[noise](trials.eaten, trials.prey, mean, d).sum()

    best = optimize.minimize(
        cost,
        np.log([1, 0.05, spread]),
        method="Nelder-Mead",
        options={"xatol": 1e-6, "fatol": 1e-7},
    )
    fit = fx.fit(trials, "H2", noise=noise)
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-5)
    assert list(fit.params.values()) == pytest.approx(np.exp(best.x), 2e-3)
    name = list(fit.params)[-1]
    assert abs(fit.params[name] - spread) < 3 * fit.se[name]
    assert fit.dispersion == pytest.approx(1, abs=0.1)
    assert not fit.problems


@pytest.mark.parametrize(
    ("noise", "replacement"), [("negative_binomial", True), ("beta_binomial", False)]
)
def test_no_overdispersion_is_an_edge_that_fits_as_the_plain_noise_does(noise, replacement):
    trials = fx.Trials(LEVELS * 2, [3, 5, 8, 12, 15] * 2, replacement=replacement)
    fit = fx.fit(trials, "H2", noise=noise)
    assert (fit.params["dispersion"], fit.loglik) == (0, pytest.approx(fx.fit(trials, "H2").loglik))
    assert fx.confint(fit).lower["dispersion"] == 0


@pytest.mark.slow
def test_a_wider_noise_restores_coverage():
    design, truth = (
        fx.Design(LEVELS, replicates=16, replacement=False),
        {"noise": "beta_binomial", "dispersion": 0.12},
    )
    narrow, wide = (
        fx.summarise(fx.recover(CURVE, design, 300, 0, truth=truth, noise=noise), CURVE).coverage[
            "h"
        ]
        for noise in ("binomial", "beta_binomial")
    )
    assert narrow < 0.7
    assert wide == pytest.approx(0.95, abs=0.04)


def test_residuals_and_their_plot():
    fit = fx.fit(frogs := fx.datasets.load("reedfrog"), "H2")
    share = fit.predict() / frogs.prey
    expected = (frogs.eaten - fit.predict()) / stats.binom.std(frogs.prey, share)
    assert fit.residuals() == pytest.approx(expected)
    assert fit.dispersion == pytest.approx((expected**2).sum() / 14)
    assert fx.plot_residuals(fit, Figure().subplots()).lines[1].get_ydata() == pytest.approx(
        expected
    )


# With one treatment, the best fit makes the expected outcome equal the mean. Solving that for
# the one free parameter gives each estimator.
N, P, T, MEAN = 30, 3, 2, 12
ESTIMATORS = [
    ("H1", True, {}, "a", lambda y: y / (N * P * T), "none"),
    ("LR", True, {}, "a", lambda y: y / (N * T), "none"),
    ("H2", True, {"h": 0.1}, "a", lambda y: y / (N * (P * T - 0.1 * y)), "up"),
    ("H2", True, {"a": 0.2}, "h", lambda y: P * T / y - 1 / (0.2 * N), "up"),
    ("AG", True, {"h": 0.1}, "a", lambda y: y * P / (N * (P * T - 0.1 * y)), "up"),
    ("AG", True, {"a": 0.5}, "h", lambda y: P * T / y - P / (0.5 * N), "up"),
    (
        "AA",
        True,
        {"a": 0.3, "h": 0.1},
        "m",
        lambda y: np.log(0.3 * N * (P * T / y - 0.1)) / np.log(P),
        "up",
    ),
    # Past half of the ceiling, the estimator of m curves the other way.
    (
        "AA",
        True,
        {"a": 0.9, "h": 0.33},
        "m",
        lambda y: np.log(0.9 * N * (P * T / y - 0.33)) / np.log(P),
        "down",
    ),
    ("H1", False, {}, "a", lambda y: np.log(N / (N - y)) / (P * T), "up"),
    ("H2", False, {"h": 0.1}, "a", lambda y: np.log(N / (N - y)) / (P * T - 0.1 * y), "up"),
    ("H2", False, {"a": 0.2}, "h", lambda y: (P * T - np.log(N / (N - y)) / 0.2) / y, "up"),
    (
        "AA",
        False,
        {"a": 0.3, "h": 0.1},
        "m",
        lambda y: np.log(0.3 * (P * T - 0.1 * y) / np.log(N / (N - y))) / np.log(P),
        "up",
    ),
]


@pytest.mark.parametrize(("model", "replacement", "fixed", "name", "estimator", "bias"), ESTIMATORS)
def test_closed_form_estimators(model, replacement, fixed, name, estimator, bias):
    trials = fx.Trials(N, [10, 15, 11], P, T, replacement=replacement)
    assert fx.fit(trials, model, fixed=fixed).params[name] == pytest.approx(estimator(MEAN), 1e-4)
    counts = stats.poisson(20 * MEAN) if replacement else stats.binom(20 * N, MEAN / N)
    totals = np.arange(counts.ppf(1e-9), counts.isf(1e-9))
    error = counts.pmf(totals) @ (estimator(totals / 20) - estimator(MEAN))
    assert {"none": abs(error) < 1e-7, "up": error > 1e-6, "down": error < -1e-6}[bias]


def test_summaries_count_every_fit():
    curve, design = (
        fx.response("H2").curve(a=0.05, h=0.3),
        fx.Design([2, 5, 12], replicates=2, replacement=True),
    )
    study = fx.recover(curve, design, 400, 0, models=["H1", "H2"])
    own, summary = study[study.model == "H2"], fx.summarise(study, curve).loc["h"]
    assert summary.failed == pytest.approx(np.exp(-2 * curve([2, 5, 12]).sum()), abs=0.06)
    assert (summary.edge, summary.median_bias) == (
        (own.status == "edge").mean(),
        own.h.median() - 0.3,
    )
    assert list(fx.picks(study).sum()) == pytest.approx([1, 1, 1])
    assert fx.picks(study).loc["none", "aic"] == summary.failed


def test_coverage_is_that_of_the_profile_interval():
    design, rng = fx.Design(LEVELS, replicates=2, replacement=False), np.random.default_rng(1)
    limits = [
        fx.confint(fx.fit(fx.simulate(CURVE, design, rng), "H2"), 0.5).loc["h"] for _ in range(20)
    ]
    assert list(fx.recover(CURVE, design, 20, 1, level=0.5).covers_h) == [
        low <= 0.05 <= high for low, high in limits
    ]


def test_bias_correction_matches_the_delta_method():
    trials = fx.Trials(10, [1, 2, 2, 3, 5, 6, 8, 9] * 2, replacement=True)
    corrected = (
        fx.bootstrap(fx.fit(trials, "H2", fixed={"a": 50}), 20000, seed=0).bias_corrected().loc["h"]
    )
    assert corrected.bias == pytest.approx(trials.eaten.var() / 16 / 4.5**3, 0.2)
    assert corrected.corrected == corrected.estimate - corrected.bias


@pytest.mark.parametrize("replacement", [True, False])
def test_planned_precision_is_what_simulation_finds(replacement):
    design = fx.Design(LEVELS, replicates=20, replacement=replacement)
    found = fx.recover(CURVE, design, 3000, 0, level=None)[["a", "h"]].std()
    assert list(fx.precision(CURVE, design).se) == pytest.approx(list(found), 0.06)
    needed = int(fx.replicates_for_precision(CURVE, design, 0.05)["a"])
    errors = [
        fx.precision(CURVE, replace(design, replicates=r)).relative["a"]
        for r in (needed - 1, needed)
    ]
    assert errors[0] > 0.05 >= errors[1]


def test_plans_keep_to_a_budget_and_own_up_to_blind_designs():
    designs = {
        "spread": fx.Design([5, 80], replacement=True),
        "one level": fx.Design([20], replacement=True),
    }
    table = fx.plan(CURVE, designs, trials=40, prey=900)
    assert list(table.trials) == [20, 40]
    assert list(np.isinf(table.h)) == [False, True]
    with pytest.raises(ValueError, match="One replicate takes 85 prey"):
        fx.plan(CURVE, designs, prey=50)


def test_replicates_to_tell_nested_models_apart():
    curve, design = fx.response("H2").curve(a=0.5, h=0.01), fx.Design([5, 20, 40], replacement=True)
    mean = curve(design.prey)
    line = np.array(design.prey) * mean.sum() / sum(design.prey)
    # AIC prefers type II when a normal variable with this mean passes √2.
    expected = (2**0.5 + stats.norm.ppf(0.8)) ** 2 / (2 * (mean * np.log(mean / line)).sum())
    assert fx.replicates_to_tell(curve, "H1", design) == pytest.approx(expected, 0.2)


def test_the_two_step_method_pairs_levels_whatever_the_row_order():
    curve = fx.response("AA").curve(a=1, h=0.05, m=0.7)
    trials = fx.simulate(
        curve, fx.Design(LEVELS, [8, 1, 4, 2], replicates=2000, replacement=False), 0
    )
    found = fx.two_step_interference(trials[np.random.default_rng(0).permutation(len(trials))])
    assert found.m == pytest.approx(0.7, abs=0.03)
    assert found.attack_rates.a.to_dict() == pytest.approx(
        {p: p**-0.7 for p in (1, 2, 4, 8)}, rel=0.05
    )
    with pytest.raises(fx.DataError, match="4 predator levels"):
        fx.two_step_interference(trials.where(predators=[1, 2]))


@pytest.mark.parametrize(
    "rows", reference.cases("interference_fits.csv", "model == 'AA2' and data_form == 'raw'", "id")
)
def test_the_two_step_method_on_published_data(rows, published):
    row, found = rows.iloc[0], fx.two_step_interference(fx.datasets.load(rows.id.iloc[0]))
    assert found.problems == []
    assert found.m == pytest.approx(row.m if np.isnan(row.best_m) else row.best_m, abs=0.01)
