from decimal import Decimal, localcontext

import numpy as np
import pytest

import frexplore as fx
from frexplore.experiments import hungry_rate
from tests.oracles import eaten_by_ode

MULTI = fx.response("multi_prey")


@pytest.mark.parametrize("n", [1, 1.0001, 2, 7.5, 100, 1e4])
def test_the_rate_across_the_kink(n):
    loads = [1e-30, 0.3, 1 - 1e-9, 1 - 2e-16, 1 + 3e-16, 1 + 1e-7, 1.01, 50]
    with localcontext(prec=80):
        exact = [
            float(x * (1 - x ** Decimal(n)) / (1 - x ** (Decimal(n) + 1)))
            for x in map(Decimal, loads)
        ]
    assert MULTI.curve(a=1, h=1, n=n)([0, 1, *loads]) == pytest.approx(
        [0, n / (n + 1), *exact], rel=1e-12, abs=0
    )


def test_limiting_cases():
    prey = np.array([0, 3, 20, 90])
    assert MULTI.curve(a=0.1, h=0.5, n=np.inf)(prey) == pytest.approx(
        np.minimum(0.1 * prey, 2), 1e-15
    )
    assert MULTI.curve(a=0.1, h=0, n=3)(prey) == pytest.approx(0.1 * prey)
    assert MULTI.curve(a=0.1, h=0.5, n=1)(prey) == pytest.approx(
        fx.response("H2").curve(a=0.1, h=0.5)(prey)
    )


@pytest.mark.parametrize("n", [1, 1.3, 6, 100, 5000, np.inf])
@pytest.mark.parametrize("q", [0, 1.2])
def test_depletion_through_the_kink(n, q):
    curve = fx.response("multi_prey_hill").curve(a=1.5 / 8**q, h=0.08, n=n, q=q)
    expected = [eaten_by_ode(curve, prey, 2, 0.8)[0] for prey in (3, 9, 14, 25, 400)]
    assert fx.expected_eaten(
        curve, [3, 9, 14, 25, 400], 2, 0.8, replacement=False
    ) == pytest.approx(expected, 1e-7)


@pytest.mark.parametrize("prey", [8, 20, 45])
def test_one_predator_lives_by_equations_3_and_4(prey):
    curve = MULTI.curve(a=0.1, h=0.5, n=4)
    events = fx.follow_predator(curve, prey, 30_000, seed=0)
    spent = np.bincount(events.holding[:-1], np.diff(events.time)) / 30_000
    assert spent == pytest.approx(fx.holding(curve, prey).to_numpy(), abs=0.01)
    assert events.caught.iloc[-1] / 30_000 == pytest.approx(curve(prey), 0.02)


def test_a_hungry_start():
    curve, rng = MULTI.curve(a=0.1, h=0.5, n=4), np.random.default_rng(0)
    caught = [fx.follow_predator(curve, 50, 2, rng).caught.iloc[-1] for _ in range(1500)]
    assert hungry_rate(curve, 50, [1e-4, 2, 1e5]) == pytest.approx(
        [5, np.mean(caught) / 2, curve(50)], 0.02
    )
    with pytest.raises(ValueError, match="whole, finite"):
        fx.holding(MULTI.curve(a=1, h=1, n=2.5), 1)


def test_an_unbounded_n_is_open_and_says_where_to_look():
    trials = fx.simulate(
        MULTI.curve(a=0.1, h=0.5, n=30),
        fx.Design([2, 5, 100, 200], time=20, replicates=20, replacement=True),
        0,
    )
    fit = fx.fit(trials, "multi_prey")
    assert fx.confint(fit).upper["n"] == np.inf
    assert f"around the bend at {1 / (fit.params['a'] * fit.params['h']):.3g}" in " ".join(
        fit.problems
    )
    penalised = fx.fit(trials, "multi_prey", penalty=True)
    plain = fx.fit(trials, "multi_prey", fixed=penalised.params).loglik
    assert penalised.loglik == pytest.approx(plain - np.log(penalised.params["n"]) / np.log(20))
