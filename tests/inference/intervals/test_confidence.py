import numpy as np
import pytest
from scipy import optimize, stats

import frexplore as fx

FROGS = fx.datasets.load("reedfrog")

PREY = np.tile([2, 4, 8, 16], 6)

LINE = fx.Trials(
    PREY, np.random.default_rng(0).negative_binomial(1, 1 / (1 + PREY)), replacement=True
)


@pytest.mark.parametrize("level", [0.68, 0.95])
def test_intervals_of_a_poisson_rate(level):
    fit, total, z = fx.fit(LINE, "H1"), LINE.eaten.sum(), stats.norm.ppf((1 + level) / 2)
    rate = total / PREY.sum()

    def excess(ratio):
        return 2 * total * (ratio - 1 - np.log(ratio)) - z**2

    profile = [rate * optimize.brentq(excess, *ends) for ends in ((0.1, 1), (1, 10))]
    assert list(fx.confint(fit, level).loc["a"]) == pytest.approx(profile, 1e-4)
    wald = rate * (1 + np.array([-z, z]) / total**0.5)
    assert list(fx.confint(fit, level, "wald").loc["a"]) == pytest.approx(wald, 1e-4)


def test_open_sides_end_at_the_range():
    saturated = fx.fit(fx.Trials([20, 40, 80, 160], [8, 8, 8, 8], replacement=False), "H2")
    limits = fx.confint(saturated)
    assert 0 < limits.lower["a"] < limits.upper["a"] == np.inf
    assert fx.confint(fx.fit(FROGS, "H3R"), parameters=["h"]).lower.to_dict() == {"h": 0}
