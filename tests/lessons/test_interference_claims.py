"""Statements in the interference lesson's prose that no explorer's sentence makes."""

import re

import numpy as np
import pytest

import frexplore as fx
from frexplore.widgets import ExplorerWidget
from tests.lessons.catalogue import ROUNDS, view

G = fx.response("G")


def test_what_rivals_cost_when_prey_are_plentiful():
    def kept(phi, prey):
        curve = G.curve(a=0.8, h=0.25, c=0.5, phi=phi)
        return curve(prey, 4) / curve(prey, 1)

    assert kept(1, 1e6) == pytest.approx(1, 1e-4)
    assert kept(0, 1e6) == pytest.approx(kept(0, 1))
    assert kept(-1, 1e6) < kept(-1, 1)


def test_unsafe_meals_cost_60_percent_at_any_density():
    costs = view("time_budget", "Meals are not safe").measures
    assert list(costs.values()) == pytest.approx([0.6, 0.6])


def test_the_watched_crabs_quarrel_more_when_their_meals_are_not_safe():
    safe, unsafe = (
        [int(n) for n in re.search(r"(\d+) of (\d+) quarrels", shown.sentence).groups()]
        for shown in (view("watch_rivals"), view("watch_rivals", "Meals are not safe"))
    )
    assert safe[0] == 0 < unsafe[0]
    assert unsafe[1] > 1.5 * safe[1]


@pytest.mark.parametrize("phi", [-1, 0.5, 1.2])
def test_a_phi_above_1_acts_like_safe_time_after_a_meal(phi):
    day = fx.time_budget(G.curve(a=0.8, h=0.25, c=0.5, phi=phi), 10, 4).iloc[0]
    assert day.interfering == pytest.approx(1.5 * (day.searching - (phi - 1) * day.handling))


def test_predators_cannot_make_up_for_very_scarce_prey():
    assert 1e6 * G.curve(a=0.2, h=0.5, c=0.25, phi=1, predators_as="density")(1, 1e6) < 1


def test_the_designs_have_80_and_640_trials_and_a_lopsided_profile():
    assert "80 simulated trials" in view("can_you_tell").sentence
    assert "640" in ROUNDS["can_you_tell"].explorer.view(replicates=40).sentence
    drop = view("can_you_tell").table.set_index("phi")["drop"]
    assert drop[1.2] > 3 * drop[-2.0]


def test_separate_handling_favours_the_rare_prey():
    at_a_quarter = view("two_prey", "Separate handling").table.iloc[25]
    assert at_a_quarter.rate_i / (at_a_quarter.rate_i + at_a_quarter.rate_j) > 0.35


def test_a_click_chooses_an_experiment_and_offers_its_data():
    widget = ExplorerWidget(ROUNDS["published_phi"].explorer)
    widget.receive({"type": "click", "panel": 0, "x": 0.95, "y": 0.82})
    chosen = (
        widget.view.table.query("model == 'G'").set_index("dataset").loc[widget.settings["dataset"]]
    )
    assert chosen.phi > 3
    assert chosen.name[:4] in widget.view.credit
    assert "Download" in widget.shown["offer"]


def test_the_coding_task():
    design = fx.Design([3, 10, 40], [1, 2, 8], replicates=100, replacement=True)
    fit = fx.fit(fx.simulate(G.curve(a=0.8, h=0.25, c=0.5, phi=0.5), design, seed=0), "G")
    assert list(np.round(fx.confint(fit, 0.95).loc["phi"], 2)) == [0.33, 0.78]
