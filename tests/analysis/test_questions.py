"""Whether `analyse` answers what a design asks: of rivals, covariates, factors and amounts."""

import numpy as np
import pytest
from scipy import stats

import frexplore as fx
from benchmarks import truths
from benchmarks.truths import LEVELS, counts
from frexplore.analysis import exports

PREY = np.repeat(LEVELS, 8)


def analysed(truth, seed=0, models=None, **settings):
    trials, options, claims = truth(np.random.default_rng(seed), **settings)
    analysis = fx.analyse(trials, models, **options)
    return analysis, {name: holds(analysis) for name, holds in claims.items()}


@pytest.mark.parametrize(
    ("c", "phi", "words"),
    [(0.6, 1, "predators interfere"), (0, 1, "do not clearly interfere"), (-0.17, 0, "help each")],
)
def test_it_says_what_rivals_do_and_how_much(c, phi, words):
    analysis, claims = analysed(truths.rivals, c=c, phi=phi)
    assert words in analysis.verdict
    assert f"{abs(analysis.interference.ratio.estimate - 1):.0%}" in analysis.verdict
    assert claims["covers the effect"]
    assert analysis.best.response.predator_dependent == (c > 0)
    assert not analysis.checks


def test_interference_shows_at_a_single_density():
    predators = np.repeat([1, 2, 4, 8], 8)
    eaten = np.random.default_rng(0).poisson(12 * predators**0.5)
    analysis = fx.analyse(fx.Trials(30, eaten, predators, replacement=True))
    assert analysis.verdict.startswith("These trials cannot show the shape")
    assert analysis.interference.ratio.lower < 8**-0.5 < analysis.interference.ratio.upper < 1


@pytest.mark.parametrize(("m", "kind"), [(0.8, "interfere"), (0, "unclear")])
def test_depletion_at_a_single_density_is_not_taken_for_help(m, kind):
    predators = np.repeat([1.0, 2, 4], 20)
    pace = predators**-m
    trials = counts(np.random.default_rng(0), np.full(60, 50.0), 5 * pace, 0.1 / pace, predators)
    assert fx.analyse(trials).interference.kind == kind


def test_a_hump_has_a_peak_and_no_slopes():
    analysis, claims = analysed(truths.hump)
    assert claims == {"covers the peak": True, "false shape": False}
    assert f"highest near {analysis.trend.turn.estimate:.3g} (95% interval" in analysis.verdict
    assert "rises by" not in repr(analysis)
    assert "Change in ln a" not in repr(analysis)
    curves = [analysis.trend.fit.at(heat=heat)(16) for heat in (10, 21, 30)]
    assert np.argmax(curves) == 1


def test_a_lopsided_hump_is_not_taken_for_two_slopes():
    analysis, claims = analysed(truths.lopsided)
    assert claims["covers the peak"]
    assert "highest near 25" in analysis.verdict
    assert analysis.best.response.name == "H2"


def test_body_mass_acts_as_a_power():
    analysis = analysed(truths.allometry, models="H2")[0]
    slopes, mean = (
        analysis.trend.table.set_index("parameter"),
        analysis.trials.labels["mass"].mean(),
    )
    assert slopes.lower["h"] < -0.75 / mean < slopes.upper["h"]
    assert f"falls as “mass” to the power {slopes.slope['h'] * mean:.2g}" in analysis.verdict


def test_a_group_that_is_left_out_or_has_its_own_shape_is_in_the_verdict():
    rng, kind = np.random.default_rng(0), np.repeat(["II", "III", "none"], 48)
    eaten = [counts(rng, PREY, 2).eaten, counts(rng, PREY, 0.003, q=2).eaten, 0 * PREY]
    trials = fx.Trials(
        np.tile(PREY, 3), np.concatenate(eaten), replacement=False, labels={"kind": kind}
    )
    verdict = fx.analyse(trials, ["H2", "H3"], by="kind").verdict
    assert "This leaves out “none”" in verdict
    assert "has another shape" in verdict


def test_feeding_that_levels_off_is_no_hump():
    trend = analysed(truths.plateau, models="H2")[0].trend
    assert (trend.kind, trend.turn) == ("curved", None)
    assert trend.sentences[0].startswith("Feeding rises")


def test_a_dip_in_a_covariate_far_from_0_with_an_awkward_name():
    year = np.repeat(2010.0 + np.arange(7), 12)
    pace = np.exp(0.12 * (year - 2013) ** 2)
    trials = counts(np.random.default_rng(0), np.tile(LEVELS, 14), 0.5 * pace, 0.2 / pace)
    trend = fx.analyse(
        trials.changed(labels={"`y` (µ).x": year}), "H2", covariate="`y` (µ).x"
    ).trend
    assert trend.turn.lower < 2013 < trend.turn.upper
    assert f"lowest near {trend.turn.estimate:.5g}" in trend.sentences[1]


def test_the_overall_test_of_a_trend_is_the_likelihood_ratio():
    heat = np.tile([16.0, 20, 24, 28], 12)
    trials = counts(np.random.default_rng(4), PREY, np.exp(0.04 * (heat - 22)), 0.12 - 0.003 * heat)
    trials = trials.changed(labels={"heat": heat})
    analysis = fx.analyse(trials, "H2", covariate="heat", wide=False)
    both = fx.fit(trials, "H2", terms={"a": "heat", "h": "heat"})
    deviance = 2 * (both.loglik - fx.fit(trials, "H2").loglik)
    assert analysis.trend.p_value == pytest.approx(stats.chi2.sf(deviance, 2), rel=1e-3)
    assert analysis.trend.sentences[0].startswith("Feeding rises with “heat” (p")


def test_groups_are_compared_at_equal_values_of_the_covariate():
    analysis, claims = analysed(truths.sexes_differ_by_mass, models="H2")
    assert fx.analyse(analysis.trials, "H2", by="sex").groups.tests.p_value[0] < 0.05
    assert [name for name, holds in claims.items() if holds] == ["covers h"]
    assert "at equal values of “mass”" in analysis.verdict
    assert "in that joint model" in exports.methods(analysis, "1")
    female, male = (analysis.trend.fit.at(sex=one, **analysis.groups.common).params for one in "fm")
    differences = analysis.groups.differences.set_index("parameter").difference
    assert differences["h"] == pytest.approx(female["h"] - male["h"])


def test_crossed_factors_get_main_effects_and_an_interaction():
    trials, options, _ = truths.crossed(np.random.default_rng(0), interaction=4)
    analysis = fx.analyse(trials, "H2", wide=False, **options)

    def loglik(formula):
        return fx.fit(trials, "H2", terms=dict.fromkeys("ah", formula)).loglik

    additive = loglik("sex + habitat")
    gains = [
        additive - loglik("habitat"),
        additive - loglik("sex"),
        loglik("sex*habitat") - additive,
    ]
    tests = analysis.tables()["factor_tests"]
    assert list(tests.effect) == ["sex", "habitat", "interaction"]
    assert tests.p_value.to_numpy() == pytest.approx(
        stats.chi2.sf(2 * np.array(gains), 2), rel=1e-2
    )
    assert "There is an interaction" in analysis.verdict


def test_factors_that_always_go_together_are_not_told_apart():
    site = np.tile([0, 1], 24)
    trials = counts(np.random.default_rng(0), PREY, site=site, season=site + 5)
    analysis = fx.analyse(trials, "H2", by=["site", "season"])
    assert analysis.groups.factors is None
    assert "“site” and “season” cannot be told apart" in " ".join(analysis.warnings)


def test_type_ii_stands_until_it_is_rejected():
    eaten = np.random.default_rng(4).binomial(PREY.astype(int), truths.share_eaten(PREY, 8, 0.03))
    analysis = fx.analyse(fx.Trials(PREY, eaten, replacement=False))
    assert analysis.joint[analysis.ranking.index[0]].params["q"] < 0
    assert (analysis.form.kind, analysis.best.response.name) == ("saturating", "H2")
    assert "q" not in analysis.estimates.index
    assert "Estimates for Type II" in repr(analysis)


def test_amounts_give_the_mean_with_or_without_a_zero():
    rng, prey = np.random.default_rng(0), np.repeat(1.37 * LEVELS, 200)
    eaten = prey / (1 + 0.05 * prey) * rng.gamma(2, 0.5, len(prey))
    for outcomes in eaten, np.where(eaten == eaten.min(), 0, eaten):
        analysis = fx.analyse(fx.Trials(prey, outcomes, replacement=True), "H2")
        assert analysis.estimates.estimate["1/h"] == pytest.approx(20, rel=0.1)


def test_the_methods_own_up_to_our_own_steps():
    text = exports.methods(analysed(truths.plain)[0], "1")
    assert "small-sample steps are frexplore's own" in text
    assert "twice the jackknife's degrees of freedom" in text
    assert "Rosner B (1983)" in text


def test_parasitoids_are_fitted_by_their_own_equation():
    hit = -np.expm1(-1.8 / (1 + 1.8 * 0.09 * np.tile(PREY, 4)))
    eaten = np.random.default_rng(0).binomial(np.tile(PREY, 4).astype(int), hit)
    labels = {"wasp": np.repeat(["x", "y"], 96)}
    trials = fx.Trials(np.tile(PREY, 4), eaten, replacement=False, labels=labels)
    analysis = fx.analyse(trials, by="wasp", depletion="parasitoid")
    assert analysis.estimates.lower["a"] < 1.8 < analysis.estimates.upper["a"]
    assert {one.depletion for one in analysis.groups.fits.values()} == {"parasitoid"}
    assert "(Rogers 1972)" in exports.methods(analysis, "1")
    with pytest.raises(ValueError, match="Choose from exact or parasitoid"):
        fx.analyse(trials, depletion="ignore")


@pytest.mark.parametrize("name", ["time", "predators"])
def test_a_trend_in_the_design_itself_is_one_of_rates(name):
    levels = np.tile([1.0, 2, 4], 16)
    eaten = np.random.default_rng(0).poisson(4 * levels**0.3 * PREY / (1 + 0.1 * PREY))
    trials = fx.Trials(PREY, eaten, replacement=True, **{name: levels})
    assert f"The feeding rate falls with “{name}”" in fx.analyse(trials, covariate=name).verdict
