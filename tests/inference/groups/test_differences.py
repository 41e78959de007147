import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import poisson

import frexplore as fx
from tests import reference


@pytest.mark.parametrize(
    "rows", reference.cases("depletion_fits.csv", "method == 'frair_compare'", "fit_id")
)
def test_group_differences_against_frair(rows, published):
    (by, one), (_, other) = (part.split("=") for part in rows.subset.iloc[0].split(" minus "))
    found = fx.compare_groups(
        fx.datasets.load(rows.data_id.iloc[0]).where(**{by: [one, other]}), by
    )
    ours = found.differences
    sign = 1 if ours["first"].iloc[0] == one else -1
    assert (
        np.abs(sign * ours.difference.to_numpy() - rows.estimate.to_numpy()) < 0.02 * rows.se
    ).all()
    assert list(ours.se) == pytest.approx(list(rows.se), rel=0.01)
    assert sum(f.loglik for f in found.fits.values()) == pytest.approx(
        rows.loglik.iloc[0], abs=1e-3
    )


def test_likelihood_ratios_against_a_joint_fit():
    prey, group = np.tile([4, 8, 16, 32, 64], 12), np.arange(60) % 3
    eaten = np.random.default_rng(0).poisson(
        (a := np.array([0.5, 0.8, 1.2])[group]) * prey / (1 + a * 0.05 * prey)
    )

    def best(a_of, h_of):
        def cost(x):
            a, h = np.exp(x[:3])[a_of], np.exp(x[3:])[h_of]
            return -poisson.logpmf(eaten, a * prey / (1 + a * h * prey)).sum()

        return minimize(cost, [0] * 3 + [-3] * 3).fun

    expected = [
        2 * (best(*shared) - best(group, group)) for shared in ((0, 0), (0, group), (group, 0))
    ]
    tests = fx.compare_groups(
        fx.Trials(prey, eaten, replacement=True, labels={"g": group}), "g"
    ).tests
    assert (list(tests.chi_squared), list(tests.df)) == (
        pytest.approx(expected, abs=1e-3),
        [4, 2, 2],
    )
