from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import frexplore as fx
from frexplore.dynamics import regime_map
from frexplore.dynamics.stochastic import find_epochs

RATES = {"r": 0.5, "e": 0.25, "m": 0.08}
CURVES = {
    "hill": fx.response("multi_prey_hill").curve(a=0.008, h=2, n=4, q=0.3),
    "type III": fx.response("H3R").curve(a=0.004, h=2.4, q=0.8),
    "tanh": fx.response("HT").curve(a=0.02, h=1.6),
    "arctan": fx.response("arctan").curve(a=0.02, h=2),
    "own": fx.Response("Ivlev", lambda N, top, d: top * (1 - np.exp(-d * N))).curve(
        top=0.5, d=0.05
    ),
}


def multi_prey(n, K=100):
    return fx.RosenzweigMacArthur(fx.response("multi_prey").curve(a=0.02, h=2, n=n), K=K, **RATES)


def solve(system, start, time):
    def change(_, logs):
        prey, predators = np.exp(logs)
        rate = system.curve(prey)
        return [
            system.r * (1 - prey / system.K) - rate * predators / prey,
            system.e * rate - system.m,
        ]

    return np.exp(
        solve_ivp(change, (0, time), np.log(start), "DOP853", rtol=1e-10, atol=1e-10).y[:, -1]
    )


@pytest.mark.parametrize("name", CURVES)
def test_any_curve_against_solve_ivp(name):
    system = fx.RosenzweigMacArthur(CURVES[name], K=300, **RATES)
    assert list(system.trajectory((40, 10), [120]).iloc[0, 1:]) == pytest.approx(
        solve(system, (40, 10), 120), 1e-5
    )
    assert system.cycles()
    for cycle in system.cycles():
        start = cycle.path.iloc[0, 1:].to_numpy()
        assert solve(system, start, cycle.period) == pytest.approx(start, 1e-4)
    limits = system.boundaries()
    for level, below, above in [
        (limits.fold, "damped_oscillation", "bistable"),
        (limits.extinction, "extinction", "monotonic_damping"),
    ]:
        if level:
            assert [replace(system, K=level * side).regime() for side in (0.995, 1.005)] == [
                below,
                above,
            ]
    if limits.hopf:
        assert [
            replace(system, K=limits.hopf * side).eigenvalues()[0].real > 0
            for side in (0.999, 1.001)
        ] == [False, True]


def test_type_ii_by_algebra():
    system = fx.RosenzweigMacArthur(fx.response("H2").curve(a=0.02, h=2), K=100, **RATES)
    prey = 0.08 / (0.02 * (0.25 - 0.08 * 2))
    limits = system.boundaries()
    assert (limits.extinction, limits.hopf, limits.fold) == (
        pytest.approx(prey),
        pytest.approx(2 * prey + 25),
        None,
    )
    assert system.prey_isocline(50) == pytest.approx(0.5 * 0.5 * 3 / 0.02)
    assert system.critical_perturbation() is None


def test_the_knife_edge_of_figure_5():
    system = multi_prey(10)
    assert system.critical_perturbation() == pytest.approx(7.0648544, abs=2e-6)
    prey, predators = system.equilibrium()
    late = [
        system.trajectory((prey, predators - drop), 3000).prey[-500:].max()
        for drop in (7.0645, 7.065)
    ]
    assert late == pytest.approx([prey, system.cycles()[1].prey[1]], 0.01)


@pytest.mark.slow
def test_the_map_agrees_with_each_system():
    rng = np.random.default_rng(0)
    ns, Ks = rng.uniform(1, 13, 8), rng.uniform(10, 250, 8)
    table = regime_map({n: multi_prey(n).curve for n in ns}, Ks, **RATES)
    assert table.to_numpy().tolist() == [[multi_prey(n, K).regime() for K in Ks] for n in ns]
    assert len(set(table.to_numpy().ravel())) >= 4


def test_units_of_time_and_density_do_not_matter():
    curve = fx.response("multi_prey").curve(a=0.02 / 1e4 * 24, h=2 / 24, n=10)
    scaled = fx.RosenzweigMacArthur(curve, r=12, K=1e6, e=0.25, m=0.08 * 24)
    assert [24 * c.period for c in scaled.cycles()] == pytest.approx(
        [c.period for c in multi_prey(10).cycles()], 1e-5
    )


def test_hysteresis():
    table = multi_prey(5).bifurcation([85, 100, 115]).set_index("K")
    assert list(table.rising > 2 * table.equilibrium) == [False, False, True]
    assert list(table.falling > 2 * table.equilibrium) == [False, True, True]


def test_predators_that_always_starve():
    system = replace(multi_prey(1), m=0.2)
    assert (system.regime(), system.predator_isocline()) == ("extinction", None)
    assert list(system.trajectory((40, 10), [30]).iloc[0, 1:]) == pytest.approx(
        solve(system, (40, 10), 30), 1e-6
    )


def test_a_fitted_curve_drives_dynamics():
    curve = fx.fit(fx.datasets.load("reedfrog"), "H2").curve
    assert curve(fx.RosenzweigMacArthur(curve, K=100, **RATES).equilibrium()[0]) == pytest.approx(
        0.32
    )


def test_epochs():
    prey = np.array([1, 9, 1, 4, 1, 1, 1, 4, 9, 1])
    epochs = find_epochs(np.arange(10.0), prey, enter=5, leave=3, window=2)
    assert epochs.to_numpy().tolist() == [[0, 1, False], [1, 5, True], [5, 8, False], [8, 9, True]]


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (fx.response("BD").curve(a=1, h=1, c=1), "depends on more than"),
        (fx.response("SH").curve(a=0.1, b=0.05), "rises and falls again"),
        (fx.response("H3R").curve(a=0.1, h=1, q=-0.4), "die out in a finite time"),
    ],
)
def test_refusals(curve, message):
    with pytest.raises(ValueError, match=message):
        fx.RosenzweigMacArthur(curve, K=100, **RATES).regime()
