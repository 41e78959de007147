import pytest

import frexplore as fx

FROGS = fx.datasets.load("reedfrog")


@pytest.mark.parametrize(
    ("prey", "eaten", "options", "message", "rows"),
    [
        ([5, 10, 20], [1, 2.5, 3], {}, r"eaten is a fractional count in row 2 \(2.5 of 10\)", (2,)),
        ([5, 10.5, 20], [1, 2, 3], {}, "prey is a fractional count", (2,)),
        ([5, 10, 20], [1, -2, 3], {}, "eaten is negative.*logistic", (2,)),
        ([5, 10, 20], [0, 0, 0], {}, "No prey were eaten", (1, 2, 3)),
        ([5], [2], {}, "Too few trials", (1,)),
        ([5, 5, 5], [1, 2, 3], {}, "Too few prey levels: all trials offer 5", (1, 2, 3)),
        ([5, 10, 20], [5, 10, 3], {"depletion": "frost"}, "emptied arena.*rows 1 .* and 2", (1, 2)),
        ([5, 10, 20], [0, 2, 3], {"noise": "lognormal_eaten"}, "Nothing was eaten", (1,)),
        ([5, 10, 20], [5, 2, 3], {"noise": "lognormal_final"}, "No prey were left", (1,)),
    ],
)
def test_unfittable_data(prey, eaten, options, message, rows):
    with pytest.raises(fx.DataError, match=message) as refusal:
        fx.fit(fx.Trials(prey, eaten, replacement=False), "H2", **options)
    assert refusal.value.rows == rows


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise": "binomal"}, "Did you mean 'binomial'"),
        ({"background": "growth"}, "mortality or logistic"),
        ({"background": "logistic", "noise": "binomial"}, "lognormal_final"),
        ({"fixed": {"q": 1}}, "no parameter of H2 called 'q'"),
        ({"bounds": {"h": (2, 1)}}, "low to high"),
        ({"bounds": {"h": (1, 2)}, "fixed": {"h": 3}}, "outside its bounds"),
    ],
)
def test_impossible_options(options, message):
    with pytest.raises(ValueError, match=message):
        fx.fit(FROGS, "H2", **options)
