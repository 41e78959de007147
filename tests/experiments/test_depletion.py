import numpy as np
import pytest
from scipy.special import wrightomega

import frexplore as fx
from tests.oracles import eaten_by_ode, holling

H3R = fx.response("H3R")
TYPED = fx.Response("typed", lambda N, a, h, q: holling(a, h, q)(N))


def eaten(curve, prey, **options):
    return fx.expected_eaten(curve, prey, replacement=False, **options)


@pytest.mark.parametrize("model", [H3R, TYPED], ids=["shortcut", "quadrature"])
@pytest.mark.parametrize("own", [{}, {"mortality": 0.4}, {"r": 1.5, "K": 30}], ids=str)
def test_exact_depletion_solves_the_equation(model, own):
    rng = np.random.default_rng(0)
    prey = np.array([1, 7, 48, 900])
    for _ in range(12):
        params = {"a": 10 ** rng.uniform(-2, 0.5), "h": rng.uniform(0, 0.2), "q": rng.uniform(0, 2)}
        setting = {"predators": rng.integers(1, 4), "time": rng.uniform(0.2, 3)} | own
        expected = eaten_by_ode(holling(**params), prey, **setting)
        assert eaten(model.curve(**params), prey, **setting) == pytest.approx(expected, 1e-6, 1e-7)


@pytest.mark.parametrize(
    "formula",
    [
        lambda N, a, h: np.minimum(a * N, 1 / h),
        lambda N, a, h: np.tanh(a * h * N) / h,
        lambda N, a, h: a * N / (1 + a * h * N**2),
    ],
    ids=["kinked", "tanh", "domed"],
)
def test_any_formula_depletes_exactly(formula):
    prey = np.array([2, 9, 14, 30, 200])
    curve = fx.Response("own", formula).curve(a=2, h=0.05)
    expected = eaten_by_ode(lambda n: formula(n, 2, 0.05), prey, time=1.5)
    assert eaten(curve, prey, time=1.5) == pytest.approx(expected, 1e-6)


@pytest.mark.parametrize("model", [H3R, TYPED], ids=["shortcut", "quadrature"])
def test_rogers_is_lambert_w_with_the_attack_rate_frozen(model):
    prey, h = np.array([3.0, 10, 1000]), 0.04
    attack = 0.1 * prey**0.7
    scale = attack * h
    expected = prey - wrightomega(np.log(scale * prey) + attack * (h * prey - 2)) / scale
    found = eaten(model.curve(a=0.1, h=h, q=0.7), prey, time=2, depletion="rogers")
    assert found == pytest.approx(expected, 1e-9)


def test_where_lambert_w_overflows():
    curve = fx.response("H2").curve(a=2, h=0.5)
    assert eaten(curve, 1000, time=24) == pytest.approx(47.9508613707, 1e-11)


@pytest.mark.parametrize("model", [H3R, TYPED], ids=["shortcut", "quadrature"])
@pytest.mark.parametrize("own", [{}, {"r": 1e-9, "K": 50}], ids=str)
def test_a_negative_exponent_empties_the_arena_on_time(model, own):
    curve = model.curve(a=2, h=0.1, q=-0.5)
    empty_at = 16**0.5 / (0.5 * 2) + 0.1 * 16
    before, after = eaten(curve, 16, time=[0.98 * empty_at, 1.02 * empty_at], **own)
    assert 15.9 < before < 16
    assert after == 16


def test_frost_feeds_at_the_mean_density_that_it_implies():
    curve = H3R.curve(a=0.1, h=0.04, q=1)
    lost = eaten(curve, 10, depletion="frost")
    assert lost == pytest.approx(curve(lost / np.log(10 / (10 - lost))), 1e-9)


def test_replaced_or_ignored_prey_are_eaten_at_a_steady_rate():
    curve = fx.response("H2").curve(a=1, h=0.1)
    assert fx.expected_eaten(curve, 10, 2, 3, replacement=True) == pytest.approx(30)
    assert eaten(curve, 10, predators=2, time=3, depletion="ignore") == pytest.approx(30)


def test_controls_follow_the_prey_alone():
    curve = fx.response("H2").curve(a=1, h=0.1)
    assert eaten(curve, 10, predators=0) == 0
    assert eaten(curve, [0, 10], predators=0, mortality=0.3) == pytest.approx(
        [0, 10 - 10 * np.exp(-0.3)]
    )
    assert eaten(curve, 10, predators=0, r=1, K=40) == pytest.approx(10 - 40 / (1 + 3 / np.e))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depletion": "roger"}, "Did you mean 'rogers'"),
        ({"depletion": "frost", "mortality": 1}, "no place for prey that die"),
        ({"r": 1}, "give K"),
        ({"mortality": -1}, "impossible"),
        ({"time": -1}, "time must be"),
    ],
)
def test_impossible_requests(options, message):
    with pytest.raises(ValueError, match=message):
        eaten(fx.response("H1").curve(a=1), 5, **options)
