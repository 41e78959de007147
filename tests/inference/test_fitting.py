import numpy as np
import pytest
from scipy import stats

import frexplore as fx
from frexplore.inference import optimiser
from tests.oracles import eaten_by_ode, holling

FROGS = fx.datasets.load("reedfrog")


def small_experiments(count):
    rng = np.random.default_rng(3)
    for _ in range(count):
        q = rng.uniform(-0.4, 1.5)
        curve = fx.response("H3R").curve(
            a=10 ** rng.uniform(-0.7, 0.5) / 10**q, h=rng.uniform(0, 0.2), q=q
        )
        yield fx.simulate(
            curve, fx.Design([2, 5, 12, 30, 70], replicates=3, replacement=False), rng
        )


def test_a_poisson_line_has_its_textbook_answer():
    trials = fx.Trials([2, 4, 8], [5, 7, 20], [1, 2, 1], [3, 1, 2], replacement=True)
    fit = fx.fit(trials, "H1")
    exposure = np.array([6, 8, 16])
    assert fit.params["a"] == pytest.approx(32 / 30, 1e-5)
    assert fit.se["a"] == pytest.approx(32**0.5 / 30, 1e-4)
    assert fit.loglik == pytest.approx(stats.poisson.logpmf([5, 7, 20], exposure * 32 / 30).sum())
    assert [fit.aic, fit.aicc, fit.bic] == pytest.approx(
        -2 * fit.loglik + np.array([2, 6, np.log(3)])
    )


def test_the_likelihood_with_time_and_predators_varying_by_row():
    trials = fx.Trials(
        [10, 10, 30, 60], [4, 9, 12, 3], [1, 3, 2, 0], [1, 2, 0.5, 1], replacement=False
    )
    params = {"a": 0.4, "h": 0.03, "q": 0.3, "mortality": 0.1}
    rows = zip(trials.prey, trials.predators, trials.time, strict=True)
    lost = np.concatenate([eaten_by_ode(holling(0.4, 0.03, 0.3), *row, 0.1) for row in rows])
    fit = fx.fit(trials, "H3R", background="mortality", fixed=params)
    assert fit.k == 0
    assert fit.predict() == pytest.approx(lost)
    assert fit.loglik == pytest.approx(
        stats.binom.logpmf(trials.eaten, trials.prey, lost / trials.prey).sum()
    )
    with pytest.raises(ValueError, match="predators ranged from 1 to 3"):
        fit.predict([10])


@pytest.mark.parametrize("unit", [1 / 86400, 1e4])
def test_the_unit_of_time_changes_only_the_unit_of_the_estimates(unit):
    for trials in small_experiments(8):
        fit = fx.fit(trials, "H3R")
        other = fx.fit(fx.Trials(trials.prey, trials.eaten, time=unit, replacement=False), "H3R")
        assert other.loglik == pytest.approx(fit.loglik, abs=1e-6)
        assert other.params["h"] / unit == pytest.approx(fit.params["h"], 1e-3)
        assert other.params["a"] * unit == pytest.approx(fit.params["a"], 1e-3)
        assert len(other.problems) == len(fit.problems)


@pytest.mark.parametrize("depletion", ["exact", "rogers", "ignore"])
def test_a_model_never_fits_worse_than_one_nested_in_it(depletion):
    for trials in small_experiments(15):
        loglik = fx.compare(trials, ["H1", "H2", "H3", "H3R"], depletion=depletion).loglik
        assert loglik["H2"] >= loglik["H1"] - 1e-6
        assert loglik["H3R"] >= loglik.max() - 1e-6


@pytest.mark.parametrize("size", [1e-4, 0.03, 1, 50, 1e3, 1e6])
def test_own_formula_needs_no_starting_values_at_any_scale(size):
    hill = fx.Response("Hill", lambda N, top, half, u: top * N**u / (half**u + N**u))
    truth = {"top": 0.02 * size, "half": 12 * size, "u": 1.7}
    design = fx.Design(size * np.geomspace(1, 100, 8), time=300, replicates=3, replacement=False)
    trials = fx.simulate(hill.curve(**truth), design, 0, noise="lognormal_eaten", dispersion=0.002)
    assert fx.fit(trials, hill, noise="lognormal_eaten").curve.params == pytest.approx(truth, 0.01)


def test_own_formula_may_have_a_negative_parameter():
    domed = fx.Response("domed", lambda N, a, d: a * N * np.exp(d * N), {"d": (None, None)})
    design = fx.Design([5, 20, 50, 100, 200], replicates=200, replacement=False)
    fit = fx.fit(fx.simulate(domed.curve(a=1, d=-0.01), design, 0), domed)
    assert fit.params == pytest.approx({"a": 1, "d": -0.01}, 0.04)


def test_fixed_and_bounded_parameters():
    bounded = fx.fit(FROGS, "H3R", bounds={"q": (0, None)})
    assert bounded.params["q"] == 0
    assert "bound that you set" in bounded.problems[0]
    assert fx.confint(bounded).lower["q"] == 0
    held = fx.fit(FROGS, "H3R", fixed={"q": 1})
    assert (held.k, held.loglik) == (2, pytest.approx(fx.fit(FROGS, "H3").loglik))
    assert list(fx.confint(held).index) == ["a", "h"]


@pytest.mark.parametrize(
    ("prey", "eaten", "options", "message", "rows"),
    [
        ([5, 10, 20], [1, 2.5, 3], {}, r"eaten is a fractional count in row 2 \(2.5 of 10\)", (2,)),
        ([5, 10.5, 20], [1, 2, 3], {}, "prey is a fractional count", (2,)),
        ([5, 10, 20], [1, -2, 3], {}, "eaten is negative.*logistic", (2,)),
        ([5, 10, 20], [0, 0, 0], {}, "No prey were eaten", (1, 2, 3)),
        ([5], [2], {}, "Too few trials", (1,)),
        ([5, 5, 5], [1, 2, 3], {}, "Too few prey levels: all trials offer 5", (1, 2, 3)),
        ([5, 10, 20], [5, 10, 3], {"depletion": "frost"}, "emptied arena.*rows 1 .* and 2", (1, 2)),
        ([5, 10, 20], [0, 2, 3], {"noise": "lognormal_eaten"}, "Nothing was eaten", (1,)),
        ([5, 10, 20], [5, 2, 3], {"noise": "lognormal_final"}, "No prey were left", (1,)),
    ],
)
def test_unfittable_data(prey, eaten, options, message, rows):
    with pytest.raises(fx.DataError, match=message) as refusal:
        fx.fit(fx.Trials(prey, eaten, replacement=False), "H2", **options)
    assert refusal.value.rows == rows


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise": "binomal"}, "Did you mean 'binomial'"),
        ({"background": "growth"}, "mortality or logistic"),
        ({"background": "logistic", "noise": "binomial"}, "lognormal_final"),
        ({"fixed": {"q": 1}}, "no parameter of H2 called 'q'"),
        ({"bounds": {"h": (2, 1)}}, "low to high"),
        ({"bounds": {"h": (1, 2)}, "fixed": {"h": 3}}, "outside its bounds"),
    ],
)
def test_impossible_options(options, message):
    with pytest.raises(ValueError, match=message):
        fx.fit(FROGS, "H2", **options)


@pytest.mark.parametrize(
    ("eaten", "options", "problem"),
    [
        ([1, 3, 7, 16], {}, "handling time h on the edge"),
        ([5, 8, 8, 8], {}, "do not determine the attack rate"),
        ([5, 10, 20, 40], {}, "do not determine"),
        ([5, 10, 16, 22], {"depletion": "ignore"}, "all of them or more are eaten in row"),
        ([3, 6, 9, 11], {"background": "mortality"}, "no controls"),
    ],
)
def test_doubtful_fits_say_so(eaten, options, problem):
    fit = fx.fit(fx.Trials([5, 10, 20, 40], eaten, replacement=False), "H2", **options)
    assert any(problem in sentence for sentence in fit.problems)
    assert problem in repr(fit)
    assert problem in fit._repr_html_()


def test_sound_fits_are_seldom_doubted():
    curve = fx.response("H2").curve(a=1, h=0.05)
    design = fx.Design([5, 10, 20, 40, 80], replicates=8, replacement=False)
    assert (
        sum(bool(fx.fit(fx.simulate(curve, design, seed), "H2").problems) for seed in range(60))
        <= 2
    )


def test_overdispersion_is_the_pearson_ratio():
    fit = fx.fit(FROGS, "H2")
    mean = fit.predict()
    ratio = ((FROGS.eaten - mean) ** 2 / (mean * (1 - mean / FROGS.prey))).sum() / 14
    assert f"overdispersed: they vary {ratio:.3g} times" in fit.problems[0]


def test_an_unfinished_search_is_reported(monkeypatch):
    monkeypatch.setattr(optimiser, "MOST_STEPS", 1)
    fit = fx.fit(FROGS, "H3R")
    assert not fit.converged
    assert any("did not converge" in problem for problem in fit.problems)


def test_controls_are_never_fitted_as_trials():
    trials = fx.Trials(
        [5, 10, 20, 40, 40, 0], [3, 6, 9, 11, 4, 0], [1, 1, 1, 1, 0, 1], replacement=False
    )
    fit = fx.fit(trials, "H2")
    assert fit.params == fx.fit(trials[:4], "H2").params
    assert "without predators in row 5" in fit.problems[0]
    assert fit.notes == ["Not used (no prey offered): row 6.", "Not used (controls): row 5."]
