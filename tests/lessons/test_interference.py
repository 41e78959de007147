"""What the interference lesson concludes, against the fits' own checks and known truths."""

import numpy as np
import pytest

import frexplore as fx
from frexplore.lessons.cautions import PLAIN
from frexplore.lessons.interference import common, mystery
from frexplore.surveys import phi, shipped
from frexplore.widgets import Case
from frexplore.widgets.canvas import figure_of
from tests.lessons.catalogue import ROUNDS, asked_numbers, view
from tests.lessons.checks import check_sensible

G = fx.response("G")
TYPICAL = fx.Design([3, 6, 12, 24], [1, 2, 4, 8], replicates=5, replacement=True)


def crab(phi, c=0.5):
    return G.curve(a=0.8, h=0.25, c=c, phi=phi)


@pytest.fixture(scope="module")
def survey():
    results = shipped("interference")
    fits = results.query("model == 'G'").set_index("dataset").fillna({"problems": ""})
    behind = phi.standings(results)
    return fits.assign(
        known=~fits.unidentified.fillna("").str.contains("phi"),
        lead=behind.drop(columns="G").min(axis=1) - behind.G,
    )


@pytest.mark.parametrize("value", [-1, 0, 0.5, 1])
def test_phi_sets_the_cost_at_the_ceiling_and_leaves_the_other_alone(value):
    at_ceiling = (1 - value) * 1.5
    expected = [1.5 / 2.5, at_ceiling / (1 + at_ceiling)]
    assert common.meals_lost(crab(value), 4) == pytest.approx(expected, abs=1e-6)


def test_the_prey_density_beyond_which_a_published_phi_is_impossible():
    ((prey, within),) = asked_numbers("time_budget")
    below, above = fx.time_budget(crab(1.2), [prey - within, prey + within], 4).interfering
    assert below > 0 > above


def test_two_labs_fits_give_phi():
    ((value, _),) = asked_numbers("equal_consumption")
    fits = []
    for predators in 1, 9:
        design = fx.Design([2, 10, 50, 200], [predators], 1000, 20, replacement=True)
        fits.append(fx.fit(fx.simulate(crab(value), design, seed=0), "H2").params)
    lone, crowded = fits
    assert crowded["a"] / lone["a"] == pytest.approx(1 / 5, rel=0.03)
    assert crowded["h"] / lone["h"] == pytest.approx(2, rel=0.03)


def test_the_labs_show_the_ratios_that_the_task_asks_about():
    ((value, _),) = asked_numbers("equal_consumption")
    for setting, ratio in (0, "5.1"), (value, "2.0"), (1, "1.0"):
        sentence = view("equal_consumption", {"phi": setting}).sentence
        assert "0.20 times" in sentence
        assert f"{ratio} times as long" in sentence


@pytest.mark.parametrize("value", [-1, 0.5, 2])
def test_the_papers_map_can_replace_the_labs_reports(value):
    for total in 0.5, 4, 6:
        check_sensible(view("equal_consumption", {"beside": "map", "phi": value, "total": total}))


def test_the_counts_are_in_view_beside_the_profile():
    (ax,) = figure_of(view("can_you_tell").panels[1:2]).axes
    points = [line for line in ax.lines if line.get_linestyle() == "None"]
    drawn = np.concatenate([line.get_ydata() for line in points])
    # Trials that coincide share one larger dot.
    distinct = fx.simulate(crab(0.5), TYPICAL, 1).to_frame().drop_duplicates()
    assert sorted(drawn) == sorted(distinct.eaten)


def test_a_classic_model_usually_beats_the_true_one():
    study = view("can_you_tell", "200 typical studies").table.set_index("model")
    wins = study.groupby("experiment").aicc.idxmin().value_counts(normalize=True)
    assert wins["CM"] > 0.5
    assert wins["G"] == pytest.approx(0.09)


@pytest.mark.parametrize("value", [0, 0.5, 1])
def test_the_largest_design_alone_does_not_make_free_phi_win(value):
    largest = {"repeats": 200, "most_prey": 48, "most_predators": 12, "phi": value}
    assert view("can_you_tell", largest).measures["free_wins"] < 34.5


def test_extra_scatter_alone_makes_free_phi_win_more_often():
    def share_won(**truth):
        options = {"models": ["BD", "CM", "G"], "level": None, "noise": "poisson"}
        study = fx.recover(crab(1), TYPICAL, 150, seed=0, truth=truth, **options)
        return (study.set_index("model").groupby("experiment").aic.idxmin() == "G").mean()

    assert share_won(noise="negative_binomial", dispersion=1) > 2 * share_won()


def test_a_phi_near_1_is_the_easiest_to_identify():
    studies = [fx.recover(crab(value), TYPICAL, 100, seed=0, level=None) for value in (-1, 0, 1)]
    lost = [study.unidentified.str.contains("phi").sum() for study in studies]
    assert lost[0] > lost[1] > lost[2]


def test_the_two_prey_explorer_opens_on_the_case_that_is_predicted():
    assert view("two_prey").table.equals(view("two_prey", "Separate handling").table)
    assert view("two_prey").measures["diet_share"] > 0.25


def test_a_small_share_of_the_diet_is_not_switching():
    uneven, switching = (
        view("two_prey", p).measures for p in ("Only j blocks i", "A predator that switches")
    )
    assert max(uneven["diet_share"], switching["diet_share"]) < 0.25
    assert uneven["preference_rise"] < 0 < switching["preference_rise"]
    assert view("two_prey", "Shared handling").measures["preference_rise"] == pytest.approx(
        0, abs=1e-12
    )


def test_no_predator_switches_unless_a_phi_is_above_1():
    explorer = ROUNDS["two_prey"].explorer
    for phi_ij, phi_ji in np.random.default_rng(0).uniform(-0.5, 1, (30, 2)):
        assert explorer.view(phi_ij=phi_ij, phi_ji=phi_ji).measures["preference_rise"] < 0


def test_identified_estimates_gather_near_1(survey):
    known = survey.phi[survey.known]
    assert (len(survey), len(known)) == (72, 42)
    assert (known.between(0.75, 1.25).sum(), known.between(-0.25, 0.25).sum()) == (32, 1)
    assert survey.known[~survey.phi.between(-0.5, 1.5)].mean() < 0.5


def test_most_clear_wins_are_flagged_and_the_rest_come_from_means(survey):
    clear = survey[survey.lead > 2]
    assert (len(clear), (clear.problems == "from means").sum()) == (30, 7)
    assert (clear.problems != "").all()
    (caveat,) = view("published_phi").caveats
    assert "wins 30 experiments by a clear margin, but 23 of those fits fail" in caveat


def test_fitting_phi_wins_more_often_than_both_classics_together():
    wins = phi.standings(shipped("interference")).idxmin(axis=1).value_counts()
    assert wins["G"] > wins["BD"] + wins["CM"]
    assert round(100 * wins["G"] / wins.sum()) == 57


def test_the_goldfish_are_flagged_and_the_wasps_are_not(survey):
    warned = " ".join(view("published_phi", "Goldfish").warnings)
    assert PLAIN["negative rate"] in warned
    assert PLAIN["overdispersed"] in warned
    assert "the rate of quarrels that is negative" in warned
    assert not view("published_phi", "Wasps").warnings
    width = survey.phi_upper - survey.phi_lower
    assert width["Chong_2006"] > 5 * width["Chant_1966"]


def test_a_closed_interval_is_not_quoted_for_an_unidentified_phi():
    shown = view("published_phi", {"dataset": "Reeve_1997"})
    assert "φ cannot be measured" in shown.sentence
    assert "interval" not in shown.sentence


def test_on_the_ceiling_a_quarrelsome_crab_can_pass_for_a_mild_one():
    mild, quarrelsome = crab(0, c=0.25), crab(0.75, c=1)
    assert mild(1000, 8) == pytest.approx(quarrelsome(1000, 8), rel=0.02)
    assert mild(1, 8) > 2 * quarrelsome(1, 8)


def test_crowded_and_plentiful_arenas_alone_give_no_fit():
    moves = [{"prey": prey, "predators": 8, "arenas": 6} for prey in (50, 100, 150, 200)]
    assert "A fit needs" in mystery.show(Case(0, moves), prey=200).sentence


@pytest.mark.parametrize(
    ("dropped", "words"),
    [
        (0, "a lone crab and very plentiful"),
        (-2, "a lone crab and scarce"),
        (-1, "crowd and scarce"),
    ],
)
def test_a_lucky_answer_is_told_which_arenas_it_lacked(dropped, words):
    won = mystery.informed(0)
    moves = [dict(move) for move in won.moves]
    moves[dropped]["arenas"] = 1
    assert mystery.judge(won).won
    assert words in mystery.judge(Case(0, moves, won.answer)).missing


def test_an_answer_outside_the_students_own_interval_is_not_supported():
    won = mystery.informed(0)
    assert "outside" in mystery.missing(Case(0, won.moves, won.answer + 0.19))


def test_every_crab_has_its_own_idea_of_scarce_within_the_sliders_range():
    crabs = [mystery.truth_of(seed) for seed in range(100)]
    halves = [1 / (one.params["a"] * one.params["h"]) for one in crabs]
    assert max(halves) > 1000 * min(halves)
    for one in crabs:
        lowest, highest = one([1, mystery.MOST_PREY]) * one.params["h"]
        assert lowest < 0.34
        assert highest > 0.95


def test_plentiful_prey_alone_widen_the_coding_tasks_interval():
    design = fx.Design([40, 80, 160], [1, 2, 8], replicates=100, replacement=True)
    fit = fx.fit(fx.simulate(crab(0.5), design, seed=0), "G")
    lower, upper = fx.confint(fit, 0.95, parameters=["phi"]).iloc[0]
    assert upper - lower > 2 * (0.78 - 0.33)


def test_a_limit_that_was_not_found_is_put_in_words():
    words = common.interval_words(0.003, -np.inf, np.nan)
    assert "no interval can be found" in words
    assert "nan" not in words
