import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import frexplore as fx
from frexplore.experiments.means import draw_counts
from tests.oracles import two_prey_by_ode

TRUTH = {"a_i": 1.2, "a_j": 0.5, "h_i": 0.05, "h_j": 0.1, "phi_ij": 0.3, "phi_ji": 0.8}
CURVE = fx.response("two_prey_H2g").curve(**TRUTH)
MIXTURES = [(i, j) for i in (0, 10, 60) for j in (0, 10, 60)][1:]
MEANS = {
    "prey": [5, 10, 20, 40],
    "eaten": [2.5, 4.2, 6.9, 8.8],
    "eaten_se": [0.3, 0.5, 0.6, 0.9],
    "replicates": 8,
}


@pytest.mark.parametrize("replacement", [True, False])
def test_two_prey_from_simulation_to_plot(replacement):
    trials = fx.simulate(CURVE, fx.Design(MIXTURES, replicates=600, replacement=replacement), 0)
    fit = fx.fit(trials, "two_prey_H2g")
    assert not fit.problems
    for name, value in TRUTH.items():
        assert abs(fit.params[name] - value) < 3.5 * fit.se[name] < 0.5 * value + 0.1
    assert (
        fx.compare(trials, [fit, "two_prey_H1", "two_prey_H2", "two_prey_H2m"]).index[0]
        == "two_prey_H2g"
    )
    assert list(trials.to_frame()) == [
        "prey_i",
        "prey_j",
        "predators",
        "time",
        "eaten_i",
        "eaten_j",
    ]
    assert len(fx.plot(fit, Figure().subplots()).get_legend().get_texts()) == 4


def test_two_prey_are_two_binomials_and_an_absent_one_adds_nothing():
    prey, eaten = np.array([[10.0, 0], [10, 20]]), np.array([[4, 0], [3, 5]])
    fit = fx.fit(fx.Trials(prey, eaten, replacement=False), "two_prey_H2g", fixed=TRUTH)
    share = np.array([two_prey_by_ode(pair, 1, **TRUTH) for pair in prey]) / np.maximum(prey, 1)
    assert (fit.n, fit.loglik) == (2, pytest.approx(stats.binom.logpmf(eaten, prey, share).sum()))


def test_two_prey_studies_and_bootstraps():
    design = fx.Design(MIXTURES, replicates=20, replacement=True)
    study = fx.recover(CURVE, design, 100, seed=0)
    assert study[list(TRUTH)].median().to_dict() == pytest.approx(TRUTH, rel=0.1, abs=0.02)
    refits = fx.bootstrap(fx.fit(fx.simulate(CURVE, design, 0), "two_prey_H2g"), 100, seed=0)
    assert refits.estimates.a_i.std() == pytest.approx(study.a_i.std(), 0.35)


def test_kinds_of_prey_must_match():
    with pytest.raises(fx.DataError, match="two_prey_H2m"):
        fx.fit(fx.Trials([[5, 5]], [[1, 2]], replacement=False), "H2")
    with pytest.raises(fx.DataError, match="one kind of prey"):
        fx.simulate(CURVE, fx.Design([5, 10], replacement=False))
    with pytest.raises(fx.DataError, match=r"row 2 \(1 \+ 9 of 5 \+ 5\)"):
        fx.Trials([[5, 5], [5, 5]], [[1, 2], [1, 9]], replacement=False)


def test_one_predator_level_cannot_show_interference():
    fit = fx.fit(fx.datasets.load("reedfrog"), "BD")
    assert "c" in fit.unidentified
    assert "other numbers of predators" in " ".join(fit.problems)


def test_profile_agrees_with_fixing_the_parameter():
    curve = fx.response("G").curve(a=0.8, h=0.05, c=0.5, phi=0.5)
    trials = fx.simulate(
        curve, fx.Design([5, 20, 60], [1, 2, 5], replicates=4, replacement=False), 2
    )
    values = [-20, -1, 0, 1, 1.5]
    fixed = [fx.fit(trials, "G", fixed={"phi": value}).loglik for value in values]
    assert list(fx.profile(fx.fit(trials, "G"), "phi", values).loglik) == pytest.approx(
        fixed, abs=1e-3
    )
    assert fixed[2:4] == pytest.approx([fx.fit(trials, name).loglik for name in ("CM", "BD")])


def test_redrawn_counts_have_the_reported_spread_plus_counting_noise():
    means = fx.Trials([50, 9], [40, 3], eaten_se=[2, np.nan], replicates=[4, 7], replacement=True)
    draws = draw_counts(means, 6000, np.random.default_rng(0))
    assert draws.shape == (6000, 5)
    assert [draws[:, :4].mean(), draws[:, :4].var(), draws[:, 4].var()] == pytest.approx(
        [40, 40 + 16, 3], 0.05
    )


def test_a_fit_to_means_is_marked_and_summarises_its_draws():
    means = fx.Trials(**MEANS, replacement=False)
    fit = fx.fit(means, "H2", resamples=99)
    assert "means and standard errors" in fit.problems[0]
    assert "redrawn from means" in repr(fit)
    assert (fit.n, fit.params["a"]) == (32, fit.draws.a.median())
    assert list(fx.confint(fit, 0.68).loc["h"]) == pytest.approx(
        list(fit.draws.h.quantile([0.16, 0.84]))
    )
    assert fit.predict() == pytest.approx(MEANS["eaten"], 0.1)
    assert fx.bootstrap(fit, 99, seed=0).estimates.equals(fit.draws[["a", "h"]])
    assert "Means" in fx.plot(fit, Figure().subplots()).get_title("right")
    ranking = fx.compare(means, ["H1", "H2", "H3R"], resamples=1, seed=np.random.default_rng(0))
    assert ranking.loglik["H1"] <= ranking.loglik["H2"] + 1e-6 <= ranking.loglik["H3R"] + 2e-6


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"replicates": None}, "need both"),
        ({"replicates": 2.5}, "whole number"),
        ({"eaten_se": [1, -1, 1, 1]}, "negative in row 2"),
    ],
)
def test_bad_means(change, message):
    with pytest.raises(fx.DataError, match=message):
        fx.Trials(**MEANS | change, replacement=False)
