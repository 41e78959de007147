import numpy as np
import pytest

import frexplore as fx
from tests.oracles import eaten_by_ode, holling

CURVE = fx.response("H2").curve(a=1, h=0.05)


def many(replacement, **options):
    return fx.simulate(
        CURVE, fx.Design([20], replicates=20000, replacement=replacement), 0, **options
    )


def test_counts_have_the_right_mean_and_variance():
    share = eaten_by_ode(holling(1, 0.05), 20, mortality=0.2)[0] / 20
    binomial, poisson = many(False, mortality=0.2).eaten, many(True).eaten
    assert [binomial.mean(), binomial.var()] == pytest.approx(
        [20 * share, 20 * share * (1 - share)], 0.03
    )
    assert [poisson.mean(), poisson.var()] == pytest.approx([10, 10], 0.03)


def test_breeding_prey_scatter_on_the_log_of_what_is_left():
    logs = np.log(20 - many(False, r=2, K=100, dispersion=0.2).eaten)
    left = 20 - eaten_by_ode(holling(1, 0.05), 20, r=2, K=100)[0]
    assert [logs.mean(), logs.std()] == pytest.approx([np.log(left), 0.2], abs=0.005)


def test_seeds_repeat_and_the_data_say_that_they_are_simulated():
    design = fx.Design([5, 50], [0, 2], [1, 3], replicates=4, replacement=False)
    first, again, other = (fx.simulate(CURVE, design, seed) for seed in (1, 1, 2))
    assert len(first) == len(design) == 32
    assert np.array_equal(first.eaten, again.eaten)
    assert not np.array_equal(first.eaten, other.eaten)
    assert not first.where(predators=0).eaten.any()
    assert "Simulated" in repr(first)


def test_impossible_simulations():
    with pytest.raises(fx.DataError, match="fractional"):
        fx.simulate(CURVE, fx.Design([2.5], replacement=False))
    with pytest.raises(ValueError, match="no dispersion"):
        many(False, dispersion=2)
    with pytest.raises(ValueError, match="replicates must be a whole number"):
        fx.Design([5], replicates=0, replacement=False)
