import numpy as np
import pytest
from scipy import stats

from frexplore.inference.groups import contrasts
from frexplore.inference.intervals.robust import Interval


def test_contrasts_of_means_are_welchs():
    rng = np.random.default_rng(1)
    samples = [rng.normal(20 + i, 1 + i, 6 + 3 * i) for i in range(3)]
    df = np.array([len(one) - 1 for one in samples])
    found = [
        Interval(s.mean(), s.mean() - 2 * stats.sem(s), s.mean() + 2 * stats.sem(s), 2)
        for s in samples
    ]
    welch = stats.ttest_ind(*samples[:2], equal_var=False)
    gap = contrasts.difference(*found[:2], df[:2])
    assert (gap["p_value"], gap["lower"]) == pytest.approx(
        (welch.pvalue, welch.confidence_interval().low)
    )
    assert contrasts.equality(found, df)[1] == pytest.approx(
        stats.f_oneway(*samples, equal_var=False).pvalue
    )
