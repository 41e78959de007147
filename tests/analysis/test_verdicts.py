"""What `analyse` concludes, on data whose truth is known."""

import re

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

import frexplore as fx
from benchmarks.truths import share_eaten
from benchmarks.verdicts import Case, experiment, rates
from frexplore.analysis import exports
from frexplore.commands import progress
from frexplore.experiments.means import draw_counts, matching_trials

PREY = np.tile([2.0, 4, 8, 16, 32, 64], 8)


def counts(prey, a, h, seed=0, **labels):
    eaten = np.random.default_rng(seed).binomial(prey.astype(int), share_eaten(prey, a, h))
    return fx.Trials(prey, eaten, replacement=False, labels=labels)


@pytest.mark.slow
def test_a_sample_of_the_simulation_holds_its_level_and_has_power():
    null = rates(Case(96, True, 0.4), 16)
    # Were each rate 5%, four rejections in 16 would come up less than once in a hundred runs.
    assert max(null[f"rejects: {name}"] for name in ("all", "a", "h")) <= 3 / 16
    assert null["S shape"] <= 2 / 16
    assert null["covers: h"] >= 0.85
    assert rates(Case(96, False, 0.4, 2), 8)["rejects: h"] >= 0.5


def test_scatter_is_allowed_for_unless_it_is_ruled_out():
    trials = experiment(Case(96, False, 0.8), 0)
    wide, narrow = (fx.analyse(trials, "H2", wide=choice) for choice in (None, False))
    assert (wide.best.noise, narrow.best.noise) == ("beta_binomial", "binomial")
    assert not any("overdispersed" in one for one in wide.warnings)
    assert narrow.estimates.loc[["a", "h"], ["lower", "upper"]].to_numpy() == pytest.approx(
        fx.confint(narrow.best).to_numpy(), rel=1e-3
    )


@pytest.mark.parametrize("are_means", [False, True])
def test_the_unit_of_an_amount_changes_nothing(are_means):
    prey = 1e4 * (PREY[:6] if are_means else PREY)
    eaten = prey * share_eaten(prey / 1e4, 1.2, 0.1)
    eaten = np.round(eaten * np.random.default_rng(2).lognormal(0, 0.1, len(prey)))

    def analysed(unit):
        means = {"eaten_se": 0.08 * eaten * unit, "replicates": 6} if are_means else {}
        return fx.analyse(fx.Trials(prey * unit, eaten * unit, replacement=False, **means))

    cells, millions = analysed(1), analysed(1e-6)
    assert cells.verdict == millions.verdict
    assert cells.ranking.delta.to_numpy() == pytest.approx(millions.ranking.delta, abs=0.01)
    assert cells.estimates.lower["a"] == pytest.approx(millions.estimates.lower["a"], rel=0.01)
    assert "amounts and not as counts" in " ".join(cells.notes)


@pytest.mark.parametrize("replacement", [False, True])
def test_trials_that_stand_for_means_match_them(replacement):
    rng = np.random.default_rng(3)
    raw = rng.binomial(10, np.linspace(0.04, 0.96, 30)[:, None], (30, 7))
    means = fx.Trials(
        [10] * 30, raw.mean(1), eaten_se=stats.sem(raw, 1), replicates=7, replacement=replacement
    )
    made = matching_trials(means).eaten.reshape(30, 7)
    assert made.mean(1) == pytest.approx(raw.mean(1))
    assert made.std(1) == pytest.approx(raw.std(1))
    drawn = draw_counts(means, 2000, rng, keep_mean=True).reshape(2000, 30, 7).mean((0, 2))
    assert drawn == pytest.approx(raw.mean(1), abs=0.08)
    low = raw.mean(1) < 0.8
    assert draw_counts(means, 500, rng)[:, np.repeat(low, 7)].mean() > 1.1 * raw[low].mean()


def test_the_shape_is_not_that_of_the_pooled_rows():
    is_large = np.repeat([False, True], 48)
    prey = np.where(is_large, 5, 1) * np.tile([2.0, 4, 6, 8, 12, 16], 16)
    trials = counts(prey, np.where(is_large, 2, 0.5), np.where(is_large, 0.02, 0.2), size=is_large)
    assert fx.analyse(trials).best.response.name != "H2"
    analysis = fx.analyse(trials, by="size")
    assert analysis.best.response.name == "H2"
    assert "In the attack rate a, the groups differ" in analysis.verdict


def test_groups_share_their_controls():
    rng, predators = np.random.default_rng(0), np.repeat([1, 1, 0], 48)
    design = fx.Trials(np.tile(PREY, 3), 0 * predators, predators, replacement=False)
    left = solve_ivp(lambda _, n: -predators * n / (1 + 0.05 * n) - 0.2 * n, (0, 1), design.prey)
    share = 1 - left.y[:, -1] / design.prey
    labels = {"sex": np.repeat(["f", "m", ""], 48)}
    trials = design.changed(eaten=rng.binomial(design.prey.astype(int), share), labels=labels)
    for groups in (
        fx.analyse(trials, "H2", by="sex").groups,
        fx.compare_groups(trials, "sex", background="mortality"),
    ):
        female, male = (one.params for one in groups.fits.values())
        assert female["mortality"] == male["mortality"] == pytest.approx(0.2, rel=0.15)
        assert (female["h"], male["h"]) == pytest.approx((0.05, 0.05), rel=0.35)


def test_crossed_factors_and_a_covariate_whose_names_are_code():
    name, heat = "__import__('os').x + I(1)", np.repeat(np.linspace(10, 25, 16), 6)
    labels = {name: heat, "a b": np.tile(np.repeat(["x", "<b>"], 6), 8), "`": np.repeat([1, 2], 48)}
    trials = counts(np.tile(PREY, 2), 0.3 * np.exp(0.08 * heat), 0.05, **labels)
    trend = fx.analyse(trials, "H2", covariate=name).trend
    slopes = trend.table.set_index("parameter")
    assert slopes.lower["a"] < 0.08 < slopes.upper["a"]
    assert slopes.p_value["a"] < 0.05 < slopes.p_value["h"]
    assert "rises" in trend.sentences[0]
    crossed = fx.analyse(trials, "H2", by=["a b", "`"])
    assert list(crossed.groups.fits) == ["<b> × 1", "<b> × 2", "x × 1", "x × 2"]
    assert "&lt;b&gt; × 1" in crossed._repr_html_()
    assert len(fx.plot(crossed).collections) == 4
    with pytest.raises(fx.DataError, match=r"not a number in rows 1, .*“x”"):
        fx.analyse(trials, covariate="a b")


def test_a_line_and_a_negative_exponent_get_no_wrong_name():
    rng = np.random.default_rng(1)
    line = fx.analyse(fx.Trials(PREY, rng.binomial(PREY.astype(int), 0.5), replacement=False))
    assert line.form.kind == "straight"
    assert fx.analyse(fx.Trials(PREY, PREY, replacement=False)).form.kind == "unsettled"
    root = fx.analyse(fx.Trials(8 * PREY, rng.poisson(9 * PREY**0.5), replacement=True))
    assert (root.best.response.name, root.form.kind) == ("H3R", "slowing")
    assert "type iii" not in root.verdict.lower()
    q = root.estimates.loc["q"]
    assert f"{q.lower:.2g} to {q.upper:.2g}" in root.shape[1]


def test_an_s_shape_is_found_with_and_without_interference():
    assert fx.analyse(experiment(Case(96, False, 0.2), 0, a=0.1, q=1)).form.kind == "S-shaped"
    rivals = np.repeat([1, 2, 4], 24)
    prey = 2 * np.tile(PREY[:24], 3) * rivals
    eaten = rivals * 0.02 * prey**2 / (1 + 0.001 * prey**2 + 8 * (rivals - 1))
    analysis = fx.analyse(fx.Trials(prey, np.round(eaten), rivals, replacement=True))
    assert (analysis.best.response.name, analysis.form.kind) == ("BDOR", "S-shaped")


def test_what_is_undetermined_is_open():
    prey = np.repeat([2.0, 4, 8, 16], 5)
    trials = fx.Trials(prey, np.r_[prey[:15], 10, 11, 12, 9, 13], replacement=False)
    table = fx.analyse(trials, "H2").estimates
    assert table.upper["a"] == table.upper["a/h"] == np.inf
    assert table.lower["N_half"] == 0
    assert table.lower["1/h"] == pytest.approx(1 / table.upper["h"])
    assert table.lower["1/h"] < 11 < table.upper["1/h"] < 20


def test_one_miscounted_control_is_not_growth():
    trials = counts(PREY, 1.5, 0.05)
    predators = np.repeat([1, 0], [42, 6])
    eaten = np.r_[trials.eaten[:42], 0, 0, 0, 0, 0, -1]
    analysis = fx.analyse(trials.changed(eaten=eaten, predators=predators), "H2")
    assert analysis.best.background is None
    assert "row 48" in analysis.warnings[0]


def test_it_asks_about_animals_and_says_when_they_are_too_few():
    trials = experiment(Case(36, True, 0.4), 0)
    assert "Does “animal” name animals" in fx.analyse(trials, "H2").warnings[0]
    told = " ".join(fx.analyse(trials, "H2", by="group", animal="animal").warnings)
    assert "too small to be sure of much: 3 animals in each group" in told
    assert "Does" not in told
    assert not fx.analyse(experiment(Case(96, False, 0), 0), "H2").warnings


def test_the_methods_list_every_work_that_they_cite():
    analysis = fx.analyse(experiment(Case(48, True, 0.4), 0), by="group", animal="animal")
    text, *listed = exports.methods(analysis, "x").split("\n\n")
    cited = re.findall(r"([A-Z]\w+)(?: & \w+| et al\.)? (\d{4})", text)
    assert len(cited) > 8
    assert all(any(name in one and year in one for one in listed) for name, year in cited)
    assert "jackknife of animals" in text
    own = fx.Response("Ivlev", lambda prey, top, d: top * -np.expm1(-d * prey))
    assert "()" not in exports.methods(fx.analyse(fx.datasets.load("reedfrog"), own), "x")


def test_the_bootstrap_is_still_there_when_asked_for():
    analysis = fx.analyse(fx.datasets.load("reedfrog"), "H2")
    assert analysis.refits.intervals().upper["a"] == pytest.approx(
        analysis.estimates.upper["a"], rel=0.3
    )


def test_a_slow_step_is_named_in_the_terminal(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    with progress.progress() as say:
        say("Fitting")
        while "Fitting..." not in (shown := capsys.readouterr()).err:
            assert not shown.out


def test_an_s_shape_from_pooled_groups_is_questioned():
    is_large = np.repeat([False, True], 48)
    prey = np.where(is_large, 4, 1) * np.tile([2.0, 4, 6, 8, 12, 16], 16)
    trials = counts(prey, np.where(is_large, 3, 0.2), 0.02, size=is_large).changed(groups=["size"])
    assert "pools the groups in “size”" in fx.analyse(trials).verdict
