import numpy as np
import pytest

import frexplore as fx
from frexplore.engine import optimiser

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


def test_an_unfinished_search_is_reported(monkeypatch):
    monkeypatch.setattr(optimiser, "MOST_STEPS", 1)
    fit = fx.fit(FROGS, "H3R")
    assert not fit.converged
    assert any("did not converge" in problem for problem in fit.problems)
