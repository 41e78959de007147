"""What `analyse` says when the curve, the rows or the design cannot be trusted."""

import json

import numpy as np
import pytest
from scipy import stats

import frexplore as fx
from benchmarks import truths
from benchmarks.truths import LEVELS, counts, kind
from benchmarks.verdicts import alarms, shares
from frexplore.analysis import exports
from frexplore.inference.diagnostics.misfit import Misfit

PREY = np.repeat(LEVELS, 8)


def rng(seed=0):
    return np.random.default_rng(seed)


@pytest.mark.parametrize("are_distinct", [False, True])
def test_a_dome_is_named_and_fitted(are_distinct):
    analysis = fx.analyse(truths.dome(rng(1), are_distinct=are_distinct)[0])
    assert analysis.form.kind == "dome"
    assert "S-shaped" not in analysis.verdict
    assert analysis.best.response.name in ("MH", "T")
    assert analysis.best.curve(250) < 0.5 * analysis.best.curve(26)


def test_a_dome_is_named_even_if_no_model_given_can_follow_it():
    trials = truths.dome(rng(1))[0]
    analysis = fx.analyse(trials, ["H2", "H3", "H3R"])
    assert list(analysis.fits) == ["H2", "H3", "H3R"]
    assert (kind(analysis, "fit"), analysis.form.kind) == ("misses", "dome")
    assert "at 256 prey it gives" in analysis.verdict
    named = fx.analyse(trials, ["H1", "H2", "H3", "H3R", "MH"])
    assert (named.best.response.name, named.form.kind, named.checks) == ("MH", "dome", [])
    assert "ceiling" not in named.verdict


@pytest.mark.slow
def test_a_gentle_dome_is_never_called_s_shaped():
    prey = 2 * PREY
    share = truths.share_by_solver(prey, lambda n: n / (1 + 0.02 * n + 0.0005 * n**2))
    for seed in range(6):
        trials = fx.Trials(prey, rng(seed).binomial(prey.astype(int), share), replacement=False)
        assert fx.analyse(trials).form.kind != "S-shaped"


@pytest.mark.parametrize(
    ("model", "params", "shape"),
    [
        ("HLB", {"a": 0.05, "h": 0.02, "c": 0.01}, "S-shaped"),
        ("R", {"a": 9, "u": 0.5}, "slowing"),
        ("rectilinear", {"a": 6, "h": 0.02}, "saturating"),
    ],
)
def test_a_named_model_is_described_by_its_own_shape(model, params, shape):
    eaten = rng().poisson(fx.response(model).curve(**params)(PREY))
    analysis = fx.analyse(fx.Trials(PREY, eaten, replacement=True), ["H2", model])
    assert (analysis.best.response.name, analysis.form.kind) == (model, shape)
    assert "type II" not in analysis.form.conclusion


@pytest.mark.parametrize("are_distinct", [False, True])
def test_a_curve_that_misses_gives_no_shape(are_distinct):
    analysis = fx.analyse(truths.step(rng(1), are_distinct)[0])
    assert analysis.verdict.startswith("Even the best curve misses the data")
    assert (analysis.form.kind, analysis.shape) == ("unsettled", [])
    assert "and it failed" in exports.methods(analysis, "1")


def test_lack_of_fit_is_the_textbook_f_test_for_a_line():
    # Equal variances leave nothing for the weights to do.
    prey = np.repeat([1.0, 2, 3, 4], 4)
    eaten = 5 * prey + np.repeat([0.5, -0.9, 0.8, -0.2], 4) + np.tile([-1, 1, -0.5, 0.5], 4)
    line = fx.fit(fx.Trials(prey, eaten, replacement=True), "H1", noise="normal")
    pure = ((eaten - eaten.reshape(4, 4).mean(1).repeat(4)) ** 2).sum()
    total = np.linalg.lstsq(prey[:, None], eaten)[1][0]
    expected = stats.f.sf((total - pure) / 3 / (pure / 12), 3, 12)
    found = Misfit(line, np.ones(16, bool)).test(np.repeat(np.arange(4), 4))
    assert found.p_value == pytest.approx(expected, rel=1e-3)


def test_rivals_at_high_density_make_no_dome():
    predators = np.where(PREY > 20, np.tile([1, 8], 24), 1) * np.where(PREY > 40, 2, 1)
    eaten = rng().poisson(predators * 8 * PREY / (1 + 0.4 * PREY) / predators**1.2)
    analysis = fx.analyse(fx.Trials(PREY, eaten, predators, replacement=True), ["H2", "CM", "BD"])
    assert kind(analysis, "shape") != "dome"
    assert analysis.interference.kind == "interfere"


def test_prey_that_breed_make_no_dome():
    prey, predators = np.tile(PREY[::2] + 0.5, 2), np.repeat([1, 0], 24)
    share = truths.share_by_solver(prey, lambda n: predators * 2 * n / (1 + 0.2 * n) - 0.15 * n)
    left = prey * (1 - share) * rng().lognormal(0, 0.03, 48)
    trials = fx.Trials(prey, prey - left, predators, replacement=False)
    fed = trials[predators > 0]
    assert fed.eaten[-4:].mean() < 0.5 * fed.eaten[12:16].mean()
    assert kind(fx.analyse(trials, "H2"), "shape") != "dome"


def test_a_slip_is_named_with_the_result_without_it():
    clean = counts(rng(2), PREY)
    analysis = fx.analyse(clean.changed(eaten=np.append(clean.eaten[:-1], 60)))
    h = fx.analyse(clean[:-1]).estimates.estimate["h"]
    assert analysis.verdict.startswith("The result hangs on row 48 (60 eaten of 64 offered")
    assert f"Without it, the handling time h is {h:.3g}" in analysis.verdict
    assert analysis.estimates.estimate["h"] < 0.8 * h
    saved = json.loads(exports.as_json(analysis))
    assert saved["estimates_without"][1]["estimate"] == pytest.approx(h)
    assert "repeated the analysis without" in exports.methods(analysis, "1")


def test_two_slips_do_not_hide_each_other():
    trials = counts(rng(2), PREY)
    eaten = trials.eaten.copy()
    eaten[[41, 47]] = 58, 61
    analysis = fx.analyse(trials.changed(eaten=eaten)[np.arange(48) % 8 % 3 != 0])
    assert set(analysis.trials.rows) - set(analysis.without.trials.rows) == {42, 48}


def test_a_slip_in_the_prey_is_named_though_the_curve_bends_to_it():
    prey = np.append(np.repeat([2.0, 4, 6, 8, 12], 6), 1200)
    eaten = rng(1).poisson(np.minimum(prey, 12))
    analysis = fx.analyse(fx.Trials(prey, eaten, replacement=True))
    assert "hangs on row 31" in analysis.verdict
    assert analysis.without.form.kind != analysis.form.kind


def test_a_lost_decimal_point_is_no_error_of_measurement():
    prey = PREY + 0.25
    left = np.round(prey * (1 - truths.share_eaten(prey, 1, 0.05) * rng().gamma(100, 0.01, 48)), 2)
    left[35] *= 100
    analysis = fx.analyse(fx.Trials(prey, prey - left, replacement=False))
    assert "hangs on row 36" in analysis.verdict
    assert "typing slip" in analysis.warnings[0]
    assert analysis.without.best.predict(32.25) == pytest.approx(11.3, rel=0.05)


@pytest.mark.parametrize("truth", [truths.plain, truths.amounts])
def test_animals_that_did_not_feed_are_counted(truth):
    trials = truths.idle(rng(3), truth)[0]
    zeros = (trials.eaten == 0).sum()
    assert f"ate nothing than the fit allows: {zeros} of 48" in fx.analyse(trials).verdict


def test_zeros_that_scarce_prey_explain_raise_no_alarm():
    trials = counts(rng(), PREY, a=0.1, spread=0.5)
    assert (trials.eaten == 0).sum() > 12
    assert not fx.analyse(trials).checks


@pytest.mark.parametrize(
    ("prey", "others", "reason"),
    [
        ([20] * 6, {}, "only one prey density (20)"),
        ([30, 30, 31, 200, 200, 205], {}, "only two prey densities (30 and 200)"),
        (LEVELS, {"time": [1, 1, 2, 3, 4, 6]}, "together with the duration"),
        (
            LEVELS,
            {"labels": {"instar": np.repeat([1, 1, 2, 2, 3, 3], 8)}},
            "together with “instar”",
        ),
        (LEVELS, {"labels": {"day": np.repeat(list("abcdef"), 8)}}, "together with “day”"),
    ],
)
def test_a_design_that_can_show_no_shape_is_said_first(prey, others, reason):
    trials = counts(rng(), np.repeat(prey, 8) * 1.0, a=0.1, q=1)
    others = {n: np.repeat(one, 8) if n == "time" else one for n, one in others.items()}
    analysis = fx.analyse(trials.changed(**others))
    assert analysis.verdict.startswith("These trials cannot show the shape")
    assert reason in analysis.findings[0].text
    assert "ranks first" not in analysis.verdict
    assert analysis.best.response.name in ("H1", "H2")


def test_labels_that_only_restate_the_density_confound_nothing():
    labels = {
        "per litre": PREY / 0.4,
        "name": [f"N{one:g}" for one in PREY],
        "Treatment": np.repeat(list("abcdef"), 8),
        "tank": np.arange(48) // 4,
        "row": np.arange(48),
    }
    assert not fx.analyse(counts(rng(), PREY, **labels)).checks


def test_controls_that_did_not_clearly_change_are_not_said_to_have_lost_prey():
    prey, predators = np.tile(PREY + 0.3, 2), np.repeat([1, 0], 48)
    eaten = prey * (predators * truths.share_eaten(prey, 1, 0.05) + np.tile([0.05, -0.05], 48))
    notes = " ".join(fx.analyse(fx.Trials(prey, eaten, predators, replacement=False), "H2").notes)
    assert "no clear change" in notes
    assert "were lost" not in notes


def test_the_checks_do_not_depend_on_the_order_of_rows_or_the_unit_of_time():
    for seed, truth in enumerate([truths.dome, truths.step, truths.amounts, truths.replaced]):
        trials = truth(rng(seed))[0]
        other = trials[rng(seed).permutation(len(trials))].changed(time=24)
        assert alarms(fx.analyse(other)) == alarms(fx.analyse(trials))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["48 counts, animals differ", "Amounts, CV 0.7", "Means"])
def test_clean_experiments_seldom_raise_an_alarm(name):
    # At a true rate of 5%, four alarms in 20 would come up once in 60 runs.
    assert shares(truths.CLEAN[name], 20)["any alarm"] <= 3 / 20
