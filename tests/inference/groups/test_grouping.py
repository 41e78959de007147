"""The joint fit of some groups, and the likelihood ratios that come from it."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import frexplore as fx
from tests.released.results import experiment

TRIALS = experiment()


@pytest.mark.parametrize("name", ["sex", "Sex (♀ or ♂)", "µ.class", "a|b ~ c", "1"])
def test_the_joint_fit_keeps_the_users_names(name):
    trials = TRIALS.changed(labels={name: TRIALS.labels["sex"]})
    analysis = fx.analyse(trials, "H2", by=name, wide=False)
    joint = analysis.joint["H2"]
    assert list(joint.coefficients.loc["a"].index) == [f"{name}[f]", f"{name}[m]"]
    for level, own in analysis.groups.fits.items():
        assert joint.at(**{name: level}).params == pytest.approx(own.params, rel=1e-3)


def test_crossed_columns_and_a_covariate_keep_their_names_and_units():
    trials = TRIALS.changed(labels=TRIALS.labels | {"tank": TRIALS.labels["ID"] // 6 * 1.0})
    analysis = fx.analyse(trials, "H2", by=["sex", "tank"], covariate="warmth", wide=False)
    direct = fx.fit(trials, "H2", terms=dict.fromkeys("ah", "sex * C(tank) + warmth"))
    where = {"sex": "m", "tank": 1, "warmth": 25}
    assert analysis.trend.fit.at(**where).params == pytest.approx(direct.at(**where).params, 1e-3)


@pytest.mark.parametrize("model", ["two_prey_H1", "two_prey_H2m"])
@pytest.mark.parametrize("noise", ["poisson", "negative_binomial"])
def test_the_joint_fit_of_two_prey_has_each_groups_parameters(model, noise):
    design = fx.Design(
        [(10, 0), (0, 10), (40, 40), (60, 5), (5, 60)], replicates=6, replacement=True
    )
    parts = [
        fx.simulate(fx.response("two_prey_H2m").curve(a_i=a, a_j=0.5, h_i=0.05, h_j=0.1), design, 0)
        for a in (0.5, 2)
    ]
    trials = fx.Trials(
        *(np.vstack([getattr(part, name) for part in parts]) for name in ("prey", "eaten")),
        replacement=True,
        labels={"sex": np.repeat(["f", "m"], len(design))},
    )
    analysis = fx.analyse(trials, model, by="sex", noise=noise)
    joint, apart = analysis.joint[model], analysis.groups.fits
    assert joint.loglik == pytest.approx(sum(one.loglik for one in apart.values()), abs=1e-4)
    for sex, own in apart.items():
        assert joint.at(sex=sex).params == pytest.approx(own.curve.params, rel=2e-3)
        assert joint.predict()[trials.labels["sex"] == sex] == pytest.approx(own.predict(), 2e-3)
    assert fx.plot(joint, Figure().subplots()).get_title("left") == "At sex = f"


def test_sharing_one_parameter_refits_the_noise_that_the_groups_share():
    options = {"noise": "beta_binomial"}
    trials = TRIALS.changed(eaten=np.round(TRIALS.eaten * np.resize([1, 0.3, 1], len(TRIALS))))
    tests = fx.compare_groups(trials, "sex", **options).tests.set_index("shared")
    both, only_h = (
        fx.fit(trials, "H2", terms=dict.fromkeys(n, "sex"), **options) for n in ("ah", "h")
    )
    assert tests.chi_squared["a"] == pytest.approx(2 * (both.loglik - only_h.loglik), abs=1e-4)
