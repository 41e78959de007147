import numpy as np
import pytest

from frexplore.inference.intervals.jackknife import jackknife


def test_the_jackknife_of_a_regression_is_that_of_refitting():
    rng = np.random.default_rng(0)
    x, y, unit = rng.normal(size=(20, 2)), rng.normal(size=20), rng.integers(0, 8, 20)
    slopes = np.linalg.lstsq(x, y)[0]
    moved = np.array([np.linalg.lstsq(x[unit != u], y[unit != u])[0] - slopes for u in set(unit)])
    expected = moved.T @ moved * (len(moved) - 1) / len(moved)
    assert jackknife(x * (y - x @ slopes)[:, None], x, unit) == pytest.approx(expected)
