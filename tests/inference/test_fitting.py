import pytest

import frexplore as fx

FROGS = fx.datasets.load("reedfrog")


def test_fixed_and_bounded_parameters():
    bounded = fx.fit(FROGS, "H3R", bounds={"q": (0, None)})
    assert bounded.params["q"] == 0
    assert "bound that you set" in bounded.problems[0]
    assert fx.confint(bounded).lower["q"] == 0
    held = fx.fit(FROGS, "H3R", fixed={"q": 1})
    assert (held.k, held.loglik) == (2, pytest.approx(fx.fit(FROGS, "H3").loglik))
    assert list(fx.confint(held).index) == ["a", "h"]


@pytest.mark.parametrize(
    ("eaten", "options", "problem"),
    [
        ([1, 3, 7, 16], {}, "handling time h on the edge"),
        ([5, 8, 8, 8], {}, "do not determine the attack rate"),
        ([5, 10, 20, 40], {}, "do not determine"),
        ([5, 10, 16, 22], {"depletion": "ignore"}, "all of them or more are eaten in row"),
        ([3, 6, 9, 11], {"background": "mortality"}, "no controls"),
    ],
)
def test_doubtful_fits_say_so(eaten, options, problem):
    fit = fx.fit(fx.Trials([5, 10, 20, 40], eaten, replacement=False), "H2", **options)
    assert any(problem in sentence for sentence in fit.problems)
    assert problem in repr(fit)
    assert problem in fit._repr_html_()


def test_sound_fits_are_seldom_doubted():
    curve = fx.response("H2").curve(a=1, h=0.05)
    design = fx.Design([5, 10, 20, 40, 80], replicates=8, replacement=False)
    assert (
        sum(bool(fx.fit(fx.simulate(curve, design, seed), "H2").problems) for seed in range(60))
        <= 2
    )


def test_overdispersion_is_the_pearson_ratio():
    fit = fx.fit(FROGS, "H2")
    mean = fit.predict()
    ratio = ((FROGS.eaten - mean) ** 2 / (mean * (1 - mean / FROGS.prey))).sum() / 14
    assert f"overdispersed: they vary {ratio:.3g} times" in fit.problems[0]


def test_controls_are_never_fitted_as_trials():
    trials = fx.Trials(
        [5, 10, 20, 40, 40, 0], [3, 6, 9, 11, 4, 0], [1, 1, 1, 1, 0, 1], replacement=False
    )
    fit = fx.fit(trials, "H2")
    assert fit.params == fx.fit(trials[:4], "H2").params
    assert "without predators in row 5" in fit.problems[0]
    assert fit.notes == ["Not used (no prey offered): row 6.", "Not used (controls): row 5."]
