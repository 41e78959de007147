"""What lesson 6 concludes, beyond the numbers that its explorers print."""

import nbformat
import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact

import frexplore as fx
from frexplore.lessons.small_samples import common, fair_count, mystery, who_wins
from frexplore.widgets import Case
from tests.lessons.catalogue import NOTEBOOKS, ROUNDS, asked_numbers, view

SMALL_LABS = "A thousand small labs"


def mean_estimate(**settings):
    table = view("fair_count", settings).table
    return np.average(table.estimate, weights=table.chance)


def test_both_bends_bias_upwards_and_trials_shrink_the_bias():
    for parameter in "a", "h":
        few, many = (mean_estimate(parameter=parameter, replicates=n) for n in (2, 20))
        assert few > 1.2 > 1.03 > many > 1


@pytest.mark.parametrize("replicates", [1, 2, 40])
def test_with_no_bend_there_is_no_bias(replicates):
    assert mean_estimate(parameter="line", replicates=replicates) == pytest.approx(1)


def test_the_mean_attack_rate_of_two_labs():
    rates = [fair_count.A * fair_count.ESTIMATORS["a"][0](count) for count in (2, 8)]
    for a, count in zip(rates, (2, 8), strict=True):
        assert fx.response("H2").curve(a=a, h=0.1)(20) == pytest.approx(count)
    ((number, _),) = asked_numbers("fair_count")
    assert np.mean(rates) == pytest.approx(number, abs=0.005)


def test_most_labs_are_not_too_high():
    for settings in {}, {"replicates": 5}, {"replacement": False}:
        a = view("a_thousand", {"experiments": 1000, **settings}).table.a
        assert a.mean() > 0.4 > a.median()
        assert (a > 0.4).mean() > 0.44


def test_the_mean_is_too_high_even_without_the_endless_estimates():
    shown = view("a_thousand", SMALL_LABS)
    a, is_endless = shown.table.a, shown.table.a > 400
    assert f"In {is_endless.sum()} of the labs" in shown.caveats[0]
    assert a[~is_endless].mean() > 2 * 0.4
    assert (a > 0.4).mean() < 0.5


def test_one_lab_shows_its_own_trials_and_fit():
    shown = view("a_thousand")
    fit = fx.fit(fx.Trials(**shown.table, replacement=True), "AA")
    assert (len(shown.table), common.TRUTH.params["m"]) == (15, 0.7)
    assert f"attack rate is {fit.params['a'] / 0.4 - 1:.0%} too high" in shown.sentence


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_without_replacement_the_means_of_a_and_m_lean_up_and_that_of_h_does_not(seed):
    explorer = ROUNDS["a_thousand"].explorer
    means = (
        explorer.view(experiments=1000, replacement=False, seed=seed).table[["a", "h", "m"]].mean()
    )
    assert means.a > 1.05 * 0.4
    assert means.m > 1.05 * 0.7
    assert means.h == pytest.approx(0.25, rel=0.03)


@pytest.mark.parametrize(
    ("name", "preset"), [("a_thousand", SMALL_LABS), ("predators_differ", "Identical crabs")]
)
def test_a_study_counts_its_doubtful_fits(name, preset):
    shown = view(name, preset)
    assert f"{(shown.table.status == 'edge').sum()} put a parameter at" in shown.notes[-1]


def test_small_experiments_round_m_to_one_or_zero():
    def wins(preset):
        table = view("who_wins", preset).table
        return table.groupby(["trials", table.model.map(common.KIND_OF)]).aicc.sum()

    interfering = wins("Crabs that interfere")
    assert interfering[15, "AA"] == pytest.approx(1 / 20, abs=0.025)
    assert interfering[75, "AA"] < 1 / 2 < interfering[150, "AA"]
    assert wins("Crabs that do not")[15, "AG"] == pytest.approx(1 / 5, abs=0.05)


@pytest.mark.parametrize("name", common.EIGHT)
def test_each_model_is_of_its_kind(name):
    model = fx.response(name)
    curve = model.curve(**dict.fromkeys(model.parameters, 0.4))
    is_alone, is_ratio = (curve(n, 2) == pytest.approx(curve(8, 1)) for n in (8, 16))
    assert common.KIND_OF[name] == ("H2" if is_alone else "AG" if is_ratio else "AA")


def test_no_true_model_is_ratio_dependence_in_disguise():
    # Under ratio dependence, doubling both prey and predators changes nothing.
    for curve in who_wins.TRUTHS.values():
        assert curve(16, 2) != pytest.approx(curve(8, 1), rel=0.05)


def published_winners():
    return view("in_print").table.query("rank == 1")


def test_the_published_lean_rests_on_fits_with_warnings():
    winners = published_winners()
    assert (len(winners), winners.n.median()) == (72, 90)

    def gap(rows, models):
        shares = rows.model.isin(models).groupby(rows.n >= 80).mean()
        return shares[True] - shares[False]

    sound = winners[winners.problems == ""]
    assert gap(winners, ["LR", "AG"]) < -0.2
    assert gap(winners, ["BD", "CM", "AA"]) > 0.25
    counts = pd.crosstab(sound.n >= 80, sound.model.isin(["LR", "AG"]))
    assert counts.to_numpy().tolist() == [[7, 3], [7, 1]]
    assert fisher_exact(counts).pvalue > 0.5
    assert len(sound) < len(winners) / 2


def test_about_half_of_the_studies_with_single_trials_are_overdispersed():
    problems = published_winners().problems
    overdispersed = problems[~problems.str.contains("from means")].str.contains("overdispersed")
    assert overdispersed.mean() == pytest.approx(0.5, abs=0.05)
    assert f"{overdispersed.sum()} have more scatter" in view("in_print").caveats[0]


@pytest.mark.parametrize("split", [30, 200])
@pytest.mark.parametrize("criterion", ["aic", "aicc", "bic"])
def test_every_split_leaves_studies_on_both_sides(criterion, split):
    shown = view("in_print", {"studies": "unwarned", "criterion": criterion, "split": split})
    assert "nan" not in shown.sentence


@pytest.mark.slow
def test_a_wider_noise_repairs_the_intervals_and_more_trials_do_not():
    for preset in "Crabs that differ", "Four times the trials", "Mussels not replaced":
        table = view("predators_differ", preset).table
        narrow, wide = table.groupby("noise", sort=False).covers_h.mean()
        assert narrow < 0.75
        assert wide > 0.92


def test_the_wider_noise_costs_little_when_predators_are_alike():
    table = view("predators_differ", "Identical crabs").table
    narrow, wide = table.groupby("noise", sort=False).h.std()
    assert wide == pytest.approx(narrow, rel=0.03)


def errors_of(prey, replicates=5, inflation=1):
    design = fx.Design(prey, replicates=replicates, replacement=True)
    return fx.precision(fx.response("H2").curve(a=1, h=0.08), design, inflation).relative


def test_the_right_levels_have_the_smallest_worst_error():
    options = ROUNDS["your_plan"].options
    levels = [[int(n) for n in o.text[:-1].replace(" and", ",").split(",")] for o in options]
    even, high, spread, low = (errors_of(prey) for prey in levels)
    assert [option.right for option in options] == [False, False, True, False]
    assert spread.max() < 0.7 * min(even.max(), high.max(), low.max())
    assert even.h < spread.h
    assert high.a > 1
    assert low.h > 0.5


def test_the_trials_needed_for_half_the_error_at_twice_the_dispersion():
    ((trials, _),) = asked_numbers("your_plan")
    prey = [2, 5, 10, 23, 53, 120]
    assert errors_of(prey, int(trials / 6), 2).a == pytest.approx(errors_of(prey).a / 2)


def test_m_is_measured_best_by_a_large_crowd_that_eats_2_to_6_each():
    curve = fx.response("AA").curve(a=0.3, h=mystery.HANDLING[2], m=0.7)

    def error(prey, crowd):
        design = fx.Design([prey], [1, crowd], replicates=12, replacement=True)
        truth = {"noise": mystery.WIDE, "dispersion": 0.3**2}
        fits = fx.recover(curve, design, 200, 0, truth=truth, level=None, fixed={"h": 0.05})
        return (fits.m - 0.7).abs().median()

    assert 1 / mystery.HANDLING[2] == 20
    assert 2 < curve(15) < 6
    assert 1.5 * error(15, 8) < min(error(1, 8), error(400, 8), error(15, 2))


def test_the_mystery_says_what_each_verdict_lacks():
    won = mystery.informed(9)
    real = next(name for name in "ABC" if name in won.answer)
    fluke = next(name for name in "ABC" if name not in won.answer)
    assert mystery.missing(won) == ""
    assert f"{real} still reaches" in mystery.missing(Case(won.seed, won.moves, "none"))
    assert f"{fluke} still includes 0" in mystery.missing(Case(won.seed, won.moves, "ABC"))
    assert "not yet narrower than 0.6" in mystery.missing(Case(won.seed, won.moves[:3], won.answer))
    assert "no trials with species B and C" in mystery.missing(Case(won.seed, won.moves[:1], "A"))


@pytest.mark.slow
def test_low_levels_tell_type_iii_from_type_ii():
    cells = nbformat.read(NOTEBOOKS[6], 4).cells
    (code,) = (c.source for c in cells if "import frexplore as fx" in c.source)
    task = {}
    exec(code, task)
    wide, high = (
        fx.replicates_to_tell(task["curve"], "H2", design)
        for design in (task["design"], fx.Design([20, 40, 80], replacement=True))
    )
    assert high > 5 * wide


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_prior_sets_the_ceilings_limit_only_where_the_trials_leave_it_open(seed):
    def limits(**settings):
        shown = ROUNDS["prior"].explorer.view(seed=seed, **settings)
        return shown.table.set_index("source"), " ".join(shown.caveats)

    (usual, said), (vague, _), (confident, _) = (limits(width=width) for width in (5, 100, 1.5))
    assert usual.upper["The trials alone"] == np.inf
    assert "for the ceiling comes mostly from the prior" in said
    assert vague.upper["Both"] > 10 * usual.upper["Both"]
    assert confident.upper["Both"] < 20
    measured, said = limits(width=100, most=160)
    assert list(measured.loc["Both"]) == pytest.approx(measured.loc["The trials alone"], rel=0.15)
    assert "prior" not in said
