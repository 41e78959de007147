"""What lesson 1 concludes from its explorers, and how its mystery treats half-right play."""

import re

import numpy as np
import pytest

import frexplore as fx
from frexplore.lessons.prey_depletion import mystery
from frexplore.lessons.prey_depletion.common import LEVELS, TRUTHS
from frexplore.widgets import Case, Offer
from frexplore.widgets.canvas import figure_of
from frexplore.widgets.goals import is_met
from tests.lessons.catalogue import ROUNDS, asked_numbers, settings_of, view
from tests.reference import DATA, NOT_FETCHED


@pytest.fixture
def published(monkeypatch):
    monkeypatch.setenv("FREXPLORE_DATA", str(DATA))

    def show(preset):
        preset = {"dataset": preset} if isinstance(preset, str) else preset
        if isinstance(shown := view("real_data", preset), Offer):
            pytest.skip(NOT_FETCHED)
        return shown

    return show


def estimates(shown, parameter):
    return shown.table.set_index(["parameter", "method"]).estimate[parameter]


def test_rogers_overstates_feeding_unless_q_is_zero():
    ends = {q: view("arena", {"q": q}).table.iloc[-1] for q in (0, 0.5, 1, 2)}
    assert round(30 - ends[1].rogers) == 26
    assert ends[0].rogers == pytest.approx(ends[0].exact)
    assert all(ends[q].rogers < ends[q].exact - 0.5 for q in (0.5, 1, 2))


@pytest.mark.parametrize("settings", [{"a": 3}, {"q": 2}, {"time": 0.05}, {"prey": 100, "a": 3}])
def test_pushing_sliders_to_their_ends_does_not_meet_the_arenas_goal(settings):
    (goal,) = (task.goal for task in ROUNDS["arena"].tasks if task.goal)
    assert not is_met(goal, settings_of("arena", settings) | view("arena", settings).measures)


def test_the_attack_rate_that_students_work_out():
    ((number, within),) = asked_numbers("four_methods")
    design = fx.Design([500, 1000], replicates=20, replacement=False)
    trials = fx.simulate(fx.response("H1").curve(a=2), design, seed=0)
    fit = fx.fit(trials, "H1", depletion="ignore")
    assert fit.params["a"] == pytest.approx(number, abs=within)


def test_the_death_rate_that_students_work_out():
    ((number, within),) = asked_numbers("background")
    lost = fx.expected_eaten(TRUTHS["H2"], 80, 0, 2, replacement=False, mortality=number)
    assert round(80 - float(lost)) == 44
    assert number - within > (80 - 44) / 80 / 2


def test_sparse_arenas_lose_far_more_than_the_whole_experiment():
    eaten = fx.expected_eaten(TRUTHS["H2"], LEVELS, time=1.3, replacement=False)
    assert eaten[0] / LEVELS[0] > 0.7 > 0.5 > eaten.sum() / sum(LEVELS)


@pytest.mark.parametrize("truth", ["H2", "H3"])
def test_ignoring_depletion_harms_a_more_than_h_and_more_as_more_is_eaten(truth):
    curve, errors = TRUTHS[truth], []
    for time in 0.5, 1.5, 3:
        design = fx.Design(LEVELS, time=time, replicates=8, replacement=False)
        ignored, exact = (
            fx.recover(curve, design, 100, 0, depletion=method, level=None)[["a", "h"]].median()
            / [curve.params["a"], curve.params["h"]]
            for method in ("ignore", "exact")
        )
        assert abs(np.log(ignored.h)) < -np.log(ignored.a)
        assert exact.a == pytest.approx(1, abs=0.03)
        errors.append(ignored.a)
    assert errors == sorted(errors, reverse=True)


@pytest.mark.parametrize(("truth", "long"), [("H2", 2.2), ("H3", 3)])
def test_frost_is_close_until_half_are_eaten_and_too_low_after(truth, long):
    curve, ratios = TRUTHS[truth], []
    for time in 0.3, 1.2, long:
        design = fx.Design(LEVELS, time=time, replicates=8, replacement=False)
        fits = fx.recover(curve, design, 200, 0, depletion="frost", level=None)
        ratios.append(fits.a.median() / curve.params["a"])
    assert fx.expected_eaten(curve, LEVELS, time=1.2, replacement=False).sum() / sum(LEVELS) > 0.45
    assert ratios[:2] == pytest.approx([1, 1], abs=0.07)
    assert ratios[2] < 0.93


def test_unmodelled_births_always_lower_a_but_move_h_either_way():
    design = fx.Design(LEVELS, replicates=8, replacement=False)
    low, high = (
        fx.recover(
            TRUTHS["H2"], design, 100, 0, truth={"r": 0.6, "K": K, "noise": "lognormal_final"}
        )[["a", "h"]].median()
        for K in (70, 120)
    )
    assert max(low.a, high.a) < 1.2 / 2
    assert low.h < 0.025 / 2 < 0.025 * 2 < high.h


@pytest.mark.slow
def test_doubtful_fits_in_a_study_are_counted_as_warnings():
    shown = view("background", "Breeding prey")
    flat = (shown.table.query("method == 'no controls'").status == "flat").sum()
    assert f"{flat} could not tell the value of a parameter" in " ".join(shown.warnings)
    assert "Rosenbaum and Rall" in " ".join(shown.notes)
    assert "found no deaths" in " ".join(view("background").notes)


def test_ignoring_depletion_lowers_feeding_on_scarce_prey_in_every_real_study(published):
    for name in "reedfrog", "D1", "D2", "D3":
        percent = re.search(r"(\d+)% lower by “ignore”", published({"dataset": name}).sentence)[1]
        assert int(percent) > 10
    a = estimates(published("D1"), "a")
    assert a["Rogers"] < 0.9 * a["exact"]


def test_extra_scatter_is_enough_to_bias_frost_on_the_water_fleas(published):
    a = estimates(published("D1"), "a")
    assert a["Frost"] / a["exact"] == pytest.approx(1.2, abs=0.03)
    trials = fx.datasets.load("D1")
    curve = fx.fit(trials, "H3").curve
    dispersion = fx.fit(trials, "H3", noise="beta_binomial").params["dispersion"]

    def typical(depletion, **truth):
        options = {"truth": truth, "noise": "binomial", "depletion": depletion, "level": None}
        return fx.recover(curve, trials, 200, 0, **options).a.median() / curve.params["a"]

    wide = {"noise": "beta_binomial", "dispersion": dispersion}
    assert [typical("frost"), typical("exact", **wide)] == pytest.approx([1, 1], abs=0.03)
    assert typical("frost", **wide) > 1.1


def test_attack_rates_are_never_compared_across_q(published):
    for preset in {"model": "H3R"}, "D8":
        shown = published(preset)
        labels = [text.get_text() for text in figure_of(shown.panels).axes[0].texts]
        assert "attack rate" not in " ".join([shown.sentence, *labels]).lower()


def test_what_the_real_controls_add(published):
    deaths = estimates(published("D7"), "mortality")
    assert deaths["no controls"] == 0 < deaths["with controls"]
    h = estimates(published("D8"), "h")
    assert h["left out"] == pytest.approx(h["with controls"], rel=0.05)
    assert any("“no controls”: Very different" in line for line in published("D8").warnings)
    lines = {line.get_label(): line for line in figure_of(published("D7").panels).axes[1].lines}
    prey, lost = lines["× controls"].get_data()
    assert lost == pytest.approx(prey * -np.expm1(-deaths["with controls"]), rel=1e-3)


def test_unmodelled_deaths_raise_a():
    assert view("background").table.query("method == 'left out'").a.median() > 1.1 * 1.2


@pytest.mark.parametrize(("method", "time"), [("ignore", 3), ("ignore", 5), ("exact", 5)])
def test_no_trial_length_rescues_a_wrong_analysis_of_the_mystery(method, time):
    moves = [move | {"time": time} for move in mystery.WITH_CONTROLS]
    assert np.mean([mystery.judge(mystery.play(s, moves, method)).won for s in range(30)]) < 0.35


def test_the_mystery_has_both_shapes_with_prey_that_die_breed_or_do_neither():
    truths = [mystery.truth_of(Case(seed)) for seed in range(40)]
    assert len({(curve.response.name, *own) for curve, own in truths}) == 6


@pytest.mark.parametrize(
    ("moves", "words"),
    [
        (mystery.WITHOUT, "you ran none"),
        (mystery.WITH_CONTROLS[:4], "you used 2"),
        (mystery.WITH_CONTROLS[:2] + [m | {"arenas": 1} for m in mystery.WITHOUT[:3]], "too wide"),
    ],
)
def test_a_true_answer_is_told_what_its_evidence_lacks(moves, words):
    curve, _ = mystery.truth_of(Case(1))
    assert words in mystery.judge(Case(1, moves, curve.params["a"])).missing
