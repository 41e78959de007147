import numpy as np
import pytest

import frexplore as fx
from frexplore.responses import apparent_type_ii, largest_phi
from tests.oracles import eaten_by_ode, two_prey_by_ode, two_prey_rates

G = fx.response("G")
FORMULAS = {
    "BD": lambda N, P, Q, a, h, c: a * N / (1 + a * h * N + c * Q),
    "CM": lambda N, P, Q, a, h, c: a * N / ((1 + a * h * N) * (1 + c * Q)),
    "G": lambda N, P, Q, a, h, c, phi: (
        a * N / (1 + a * h * N + c * Q + (1 - phi) * a * h * c * N * Q)
    ),
    "LR": lambda N, P, Q, a: a * N / P,
    "HV": lambda N, P, Q, a, m: a * N / P**m,
    "AG": lambda N, P, Q, a, h: a * N / (P + a * h * N),
    "AA": lambda N, P, Q, a, h, m: a * N / (P**m + a * h * N),
}
VALUES = {"a": 0.7, "h": 0.06, "c": 0.8, "phi": 1.4, "m": 0.6}


@pytest.mark.parametrize("predators_as", ["count", "density"])
@pytest.mark.parametrize("name", FORMULAS)
def test_rates_and_depletion(name, predators_as):
    params = {symbol: VALUES[symbol] for symbol in fx.response(name).parameters}
    curve, prey = (
        fx.response(name).curve(**params, predators_as=predators_as),
        np.array([2, 15, 60]),
    )

    def rate(n):
        return FORMULAS[name](n, 3, 3 - (predators_as == "count"), **params)

    assert curve(prey, 3) == pytest.approx(rate(prey))
    assert fx.expected_eaten(curve, prey, 3, replacement=False) == pytest.approx(
        eaten_by_ode(rate, prey, 3)
    )


def test_the_time_budget_solves_equations_6_and_7():
    rng = np.random.default_rng(0)
    for _ in range(30):
        a, h, c, prey, phi = *rng.uniform(0.1, 2, 4), rng.uniform(-2, 1.1)
        # Unknowns: the shares handling, hF, and interfering, beta I.
        x, y = a * h * prey, c * 3
        shares = np.linalg.solve([[1 + x, x], [phi * y, 1 + y]], [x, y])
        budget = fx.time_budget(G.curve(a=a, h=h, c=c, phi=phi), prey, 4).iloc[0]
        assert [budget.handling, budget.interfering] == pytest.approx(shares)
        edge = G.curve(a=a, h=h, c=c, phi=float(largest_phi(a, h, prey)))
        assert fx.time_budget(edge, prey, 4).interfering[0] == pytest.approx(0, abs=1e-12)


def test_the_apparent_curve_is_what_a_type_ii_fit_finds():
    curve = G.curve(a=0.8, h=0.25, c=0.5, phi=0.2)
    trials = fx.simulate(curve, fx.Design([2, 10, 50], 4, 1e6, replacement=True), 0)
    assert apparent_type_ii(curve, 4).iloc[0][["a", "h"]].to_dict() == pytest.approx(
        fx.fit(trials, "H2").params, 0.01
    )


@pytest.mark.parametrize("replacement", [True, False])
def test_a_negative_denominator_gives_no_false_root(replacement):
    curve = G.curve(a=1, h=1, c=1, phi=3)
    assert np.isnan(curve(10, 3))
    with pytest.raises(ValueError, match="negative or undefined"):
        fx.expected_eaten(curve, 10, 3, 0.01, replacement=replacement)


def test_two_prey_rates_and_joint_depletion():
    rng, prey = np.random.default_rng(1), np.array([[20.0, 5], [0, 30], [12, 0], [40, 40]])
    for _ in range(8):
        params = dict(zip(["a_i", "a_j", "h_i", "h_j"], rng.uniform(0.02, 1, 4), strict=True))
        params |= dict(zip(["phi_ij", "phi_ji"], rng.uniform(-0.9, 1, 2), strict=True))
        curve = fx.response("two_prey_H2g").curve(**params)
        assert curve(prey) == pytest.approx(
            np.array([two_prey_rates(pair, **params) for pair in prey])
        )
        expected = np.array([two_prey_by_ode(pair, 2 * 3, **params) for pair in prey])
        assert fx.expected_eaten(curve, prey, 2, 3, replacement=False) == pytest.approx(
            expected, 1e-6
        )
