"""Every one-prey model against its printed formula, and recovering what was planted."""

import numpy as np
import pytest
from numpy import exp, sqrt

import frexplore as fx
from frexplore.responses import COMPARED

# As tabulated by Novak & Stouffer, in their own symbols, with Q = P - 1.
PRINTED = {
    "BWL1": lambda N, P, a: a * sqrt(N / P),
    "MM": lambda N, P, a, b: a * N / (b + N),
    "HT": lambda N, P, a, b: np.tanh(a * b * N) / b,
    "GI": lambda N, P, a, b: (1 - exp(-a * N)) / b,
    "GIA": lambda N, P, a, b: (1 - exp(-a * b * N)) / b,
    "GB": lambda N, P, a, b: (1 - exp(-a * N / P)) / b,
    "A0": lambda N, P, a, b: a * N / (1 + a * b * sqrt(N)),
    "A1": lambda N, P, a, b: sqrt(a * N / (1 + a * b * N)),
    "A3": lambda N, P, a, b: a * sqrt(N) / (1 + a * b * sqrt(N)),
    "SH": lambda N, P, a, b: a * N / (1 + a * b * N**2),
    "CDAO": lambda N, P, a, b: a * N / (sqrt(P) + a * b * N),
    "AGK": lambda N, P, a, b: a * N**2 / (P**2 + a * b * N**2),
    "R": lambda N, P, a, u: a * N**u,
    "AS": lambda N, P, a, b, u: (a * N / (1 + a * b * N)) ** u,
    "HLB": lambda N, P, a, b, c: a * N**2 / (1 + c * N + a * b * N**2),
    "MH": lambda N, P, a, b, c: a * N / (1 + c * N + a * b * N**2),
    "T": lambda N, P, a, b, c: a * N / (1 + a * b * N + c * N**3),
    "FHM": lambda N, P, a, b, d: a * N * exp(d * N) / (1 + a * b * N * exp(d * N)),
    "A2": lambda N, P, a, b, c: a * N / (1 + a * b * N + sqrt(a * c * N * (1 + a * b * N))),
    "SSS": lambda N, P, a, b, c: (
        2 * a * N / (1 + a * (b + c) * N + sqrt(1 + a * N * (2 * (b + c) + a * (b - c) ** 2 * N)))
    ),
    "RGD": lambda N, P, a, b, c: (
        2 * a * N / (1 + a * b * N + sqrt((1 + a * b * N) ** 2 + 8 * a * c * (P - 1)))
    ),
    "TTA": lambda N, P, a, b, c: a * N / (1 + a * b * N + c * P - (1 - exp(-c * P))),
    "BWL2": lambda N, P, a, u, v: a * N**u * P ** (v - 1),
    "SBB": lambda N, P, a, b, v: a * (N / P**v) ** 2 / (1 + a * b * (N / P**v) ** 2),
    "W": lambda N, P, a, b, v: (1 - exp(-a * N / P**v)) / b,
    "BDOR": lambda N, P, a, b, c, q: a * N ** (1 + q) / (1 + a * b * N ** (1 + q) + c * (P - 1)),
    "CMOR": lambda N, P, a, b, c, q: (
        a * N ** (1 + q) / ((1 + a * b * N ** (1 + q)) * (1 + c * (P - 1)))
    ),
    "AAOR": lambda N, P, a, b, q, v: a * N ** (1 + q) / (P**v + a * b * N ** (1 + q)),
    "SN2": lambda N, P, a, b, c, d: (
        a
        * N
        * (1 + c * (1 - d) * (P - 1))
        / (1 + a * b * N + c * (P - 1) * (1 + a * b * (1 - d) * N))
    ),
    "arctan": lambda N, P, a, b: 2 * np.arctan(np.pi * a * b * N / 2) / (np.pi * b),
}
USUAL = {
    "a": 0.5,
    "h": 0.1,
    "b": 0.1,
    "c": 0.4,
    "q": 0.4,
    "m": 0.6,
    "u": 0.8,
    "v": 0.5,
    "phi": 0.5,
    "d": 0.03,
    "n": 4,
}
UNUSUAL = {
    "MM": {"a": 10, "b": 20},
    "GI": {"a": 0.05},
    "GB": {"a": 0.05},
    "W": {"a": 0.05},
    "SH": {"b": 0.002},
    "MH": {"b": 0.002, "c": 0.05},
    "T": {"c": 1e-5},
    "SSS": {"c": 0.03},
    "H3": {"a": 0.05},
    "AGK": {"a": 0.05},
    "SBB": {"a": 0.05},
    "HLB": {"a": 0.1, "c": 0.2},
}


def planted(name):
    values = USUAL | UNUSUAL.get(name, {})
    return fx.response(name).curve(
        **{symbol: values[symbol] for symbol in fx.response(name).parameters}
    )


def test_there_are_forty():
    assert len(set(COMPARED)) == 40


@pytest.mark.parametrize("name", PRINTED)
def test_formula(name):
    curve, prey = planted(name), np.array([0.5, 7, 90])
    assert curve(prey, 3) == pytest.approx(PRINTED[name](prey, 3, *curve.params.values()))


@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize(
    "name", [*COMPARED, "arctan", "multi_prey", "multi_prey_hill", "rectilinear"]
)
def test_planted_parameters_are_recovered(name, replacement):
    curve = planted(name)
    design = fx.Design(
        [2, 5, 12, 20, 35, 70, 160], [1, 2, 5], 0.7, replicates=2000, replacement=replacement
    )
    fit = fx.fit(fx.simulate(curve, design, 0), name)
    found, errors = dict(fit.params), dict(fit.se)
    if name == "SSS" and found["h"] < found["c"]:
        for values in found, errors:
            values["h"], values["c"] = values["c"], values["h"]
    for symbol, value in curve.params.items():
        assert abs(found[symbol] - value) < 4 * errors[symbol] < 2 * value
