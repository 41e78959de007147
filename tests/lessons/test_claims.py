"""Statements in the first two lessons' prose that no explorer's sentence makes."""

import numpy as np
import pytest

import frexplore as fx
from tests.lessons.catalogue import asked_numbers, view

FROGS = fx.datasets.load("reedfrog")


def spread(name, preset, method, parameter):
    table = view(name, preset).table
    return np.diff(table[table.method == method][parameter].quantile([0.025, 0.975]))[0]


def test_the_tadpoles():
    fit = fx.fit(FROGS, "H2")
    assert (len(FROGS), FROGS.prey.min(), FROGS.prey.max()) == (16, 5, 100)
    assert (round(fit.loglik, 1), round(fit.params["a"], 3), round(fit.params["h"], 2)) == (
        -46.9,
        0.017,
        0.81,
    )
    assert [round(1 / fx.fit(FROGS, m).params["h"], 2) for m in ("H2", "H3")] == [1.24, 0.59]
    assert FROGS.eaten.sum() / FROGS.prey.sum() == pytest.approx(1 / 3, abs=0.03)
    sparse = FROGS[FROGS.prey <= 20]
    assert sparse.eaten.sum() / sparse.prey.sum() == pytest.approx(1 / 2, abs=0.03)
    assert round(fx.fit(FROGS, "H2", depletion="ignore").params["a"] / fit.params["a"], 2) == 0.74


def test_the_ceiling_that_students_work_out():
    ((number, within),) = asked_numbers("by_computer")
    assert 1 / fx.fit(FROGS, "H2").params["h"] == pytest.approx(number, abs=within)


def test_the_generalised_model_scores_highest_but_does_not_win():
    ranking = fx.compare(FROGS, ["H1", "H2", "H3", "H3R"])
    assert (ranking.loglik.idxmax(), ranking.index[0]) == ("H3R", "H2")


def test_two_very_different_predators_both_reach_the_green_band():
    for preset in "Good searcher, slow eater", "Poor searcher, fast eater":
        assert "in the green band" in view("by_eye", preset).sentence


def test_depletion_halves_the_catch_among_few_tadpoles_and_matters_less_among_many():
    curve = fx.response("H2").curve(a=0.6, h=0.1)
    emptied, restocked = (
        fx.expected_eaten(curve, [8, 60], time=5, replacement=way) for way in (False, True)
    )
    assert list(emptied / restocked) == pytest.approx([0.5, 0.9], abs=0.05)


def test_the_arena():
    end = view("arena").table.iloc[-1]
    assert (round(30 - end.exact), round(30 - end.ignore)) == (21, 42)
    assert end.rogers < end.exact
    type_ii = view("arena", "Type II").table
    assert list(type_ii.frost) == pytest.approx(list(type_ii.exact))


def test_long_trials_bias_the_handling_time_too():
    h = view("four_methods", "Long trials").table.set_index(["parameter", "method"]).estimate["h"]
    assert h["ignore"] > 1.25 * h["exact"]


@pytest.mark.slow
def test_more_data_shorten_the_bars_and_short_trials_lengthen_them():
    usual, more, brief = (
        spread("many_experiments", preset, "ignore", "a")
        for preset in ("Type III", "Five times as many trials", "Short trials")
    )
    assert more < usual / 2
    assert brief > 2 * usual


@pytest.mark.slow
def test_a_and_q_trade_off():
    fits = view("many_experiments", "Generalised").table.query("method == 'exact'")
    assert np.corrcoef(np.log(fits.a), fits.q)[0, 1] < -0.9


def test_controls_pay_for_themselves():
    without, with_controls = (
        spread("background", None, m, "h") for m in ("no controls", "with controls")
    )
    assert without > 2 * with_controls
    medians = view("background").table.groupby("method").h.median()
    assert list(medians[["no controls", "with controls"]]) == pytest.approx([0.025, 0.025], 0.1)


@pytest.mark.parametrize(
    ("depletion", "replacement", "share"),
    [("ignore", False, 0.62), ("exact", False, 1.01), ("ignore", True, 1)],
)
def test_the_depletion_coding_task(depletion, replacement, share):
    curve = fx.response("H2").curve(a=1.2, h=0.025)
    design = fx.Design([10, 20, 40, 80], replicates=10, replacement=replacement)
    fits = fx.recover(curve, design, 500, seed=0, depletion=depletion)
    assert fits.a.median() / 1.2 == pytest.approx(share, abs=0.01 if replacement else 0.005)


def test_chance_in_the_counts_is_what_biases_frost_in_short_trials():
    curve = fx.response("H3R").curve(a=0.25, h=0.025, q=0.5)
    design = fx.Design(
        [10, 15, 20, 30, 40, 60, 80, 100], time=0.1, replicates=40, replacement=False
    )
    noisy, steady = (
        fx.recover(curve, design, 100, 0, depletion="frost", truth=truth, level=None).q.median()
        for truth in ({}, {"noise": "lognormal_eaten", "dispersion": 0.001})
    )
    assert noisy < 0.45
    assert steady == pytest.approx(0.5, abs=0.01)
