import numpy as np
import pytest
from scipy import stats

import frexplore as fx
from tests.oracles import eaten_by_ode, holling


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
