"""The staging of an arena, and what the disc game says of awkward counts."""

from urllib.parse import urlsplit

import numpy as np
import pytest

import frexplore as fx
from frexplore.lessons import staging
from frexplore.lessons.start_here import discs
from frexplore.lessons.your_data import lesson
from frexplore.widgets.canvas import figure_of
from tests.lessons.catalogue import ROUNDS
from tests.lessons.checks import check_sensible


@pytest.mark.parametrize("seed", range(9))
def test_movement_meets_the_events(seed):
    curve = [
        fx.response("G").curve(a=0.5, h=0.2, c=0.5, phi=0),
        fx.response("multi_prey").curve(a=0.3, h=0.5, n=4),
        fx.response("H1").curve(a=1),
    ][seed % 3]
    trial = fx.simulate_arena(curve, 1 + 3 * seed, 3, 5, replacement=seed % 2 == 0, seed=seed)
    stage = staging.stage(trial, "", "crab", 1.5, 30, {})
    prey = stage.targets
    for event in trial.events.itertuples():
        actor = stage.actors[event.predator]
        assert ((prey["since"] <= event.time) & (event.time < prey["until"])).sum() == event.prey
        assert actor["load"][np.searchsorted(actor["time"], event.time)] == event.holding
        if event.event == "catch":
            (victim,) = np.flatnonzero(prey["until"] == event.time)
            for axis in "xy":
                place = np.interp(event.time, actor["time"], actor[axis])
                assert place == pytest.approx(prey[axis][victim], abs=1e-6)
    for actor in stage.actors:
        moved = np.hypot(np.diff(actor["x"]), np.diff(actor["y"]))
        assert moved[actor["pose"][:-1] != 0].sum() < 1e-6
        assert 0 < actor["x"].min() <= actor["x"].max() < 1.5
    assert sum(spent.iloc[-1] for spent in stage.shares.values()) == pytest.approx(5)


@pytest.mark.parametrize(
    ("phi", "prey", "crabs", "c"),
    [(1, 20, 4, 0.25), (0, 20, 4, 0.25), (0, 5, 2, 0.5), (0, 200, 3, 0.5), (-1, 200, 8, 2)],
)
@pytest.mark.parametrize("seed", range(3))
def test_a_quarrel_has_a_rival_beside_it_and_no_crab_hides_another(phi, prey, crabs, c, seed):
    curve = fx.response("G").curve(a=0.2, h=0.25, c=c, phi=phi)
    trial = fx.simulate_arena(curve, prey, crabs, 6, replacement=True, seed=seed, quarrel=0.2)
    actors, times = staging.stage(trial, "", "crab", 1.9, 36, {}).actors, np.linspace(0, 6, 2000)
    places = np.array([np.interp(times, one["time"], one["x"] + 1j * one["y"]) for one in actors])
    poses = np.array(
        [one["pose"][np.searchsorted(one["time"], times, "right") - 1] for one in actors]
    )
    nearest = np.sort(np.abs(places[:, None] - places), axis=1)[:, 1]
    # A crab is drawn 0.14 long.
    assert nearest[poses == 2].max() < 2 * 0.14
    assert (nearest < 0.1).mean() < 0.02


@pytest.mark.parametrize("name", ["watch_depletion", "watch_rivals", "watch_gut"])
def test_many_trials_settle_round_the_formula(name):
    explorer = ROUNDS[name].explorer
    few, many = explorer.view(runs=20), explorer.view(runs=100)
    assert list(many.table.eaten[:21]) == list(few.table.eaten[:21])
    assert any(words in many.sentence for words in ("within 1%", *(f" {n}% " for n in range(1, 5))))
    check_sensible(many)
    variables = {}
    exec(few.code, variables)
    assert variables["table"].eaten.tolist() == few.table.eaten.tolist()


def rows(eaten, bites=6, player="you"):
    return [
        {"player": player, "bites": bites, "prey": prey, "time": discs.SECONDS, "eaten": count}
        | {"meals": count, "handling": 2.0 * count}
        for prey, count in zip(sorted(discs.DENSITIES), eaten, strict=False)
    ]


@pytest.mark.parametrize(
    ("trials", "words"),
    [
        (rows([0] * 5), "caught nothing yet"),
        (rows([3]), "3 in 1 trial."),
        (rows([0, 0, 1, 4, 8]), "do not yet show"),
        (rows([9, 8, 8, 7, 7]), "do not yet show"),
        # These are 35 / (25 / N + 2), rounded: h is 2 s.
        (rows([4, 7, 10, 13, 14]), "every 1.9 seconds. The game clocked 2 s"),
        (rows([4, 7, 10, 13, 14], bites=3), "should move from 19 to 9.3"),
        (rows([4, 7, 10, 13, 14], player="computer") + rows([1]), "Your catch so far is 1"),
        (rows([4, 7, 10, 13, 14], bites=5) + rows([4, 6, 9, 12, 13]), "Your counts give"),
    ],
)
def test_any_counts_get_a_true_sentence_and_open_in_your_data(trials, words):
    view = discs.explorer.view(trials=trials)
    assert words in view.sentence
    check_sensible(view)
    exec(view.code, {})
    bench = lesson.explore("your_data")
    bench.receive({"type": "open", "sharp": False, "query": urlsplit(view.onward[1]).query})
    assert f"of {len(trials)} rows" in str(bench.form["blocks"])
    assert "Something went wrong" not in str(bench.status)
    if "clocked 2 s" in words or "give" in words:
        assert bench.status == {"current": True}


def test_two_players_at_the_same_bites_share_the_plot_with_one_named_ceiling():
    trials = rows([4, 7, 10]) + rows([4, 7, 10, 13, 14], player="computer")
    (ax,) = figure_of(discs.explorer.view(trials=trials).panels).axes
    assert sum("ceiling" in text.get_text() for text in ax.texts) == 1


def test_the_two_tanks_count_their_trials_as_the_counter_does():
    sentence = ROUNDS["watch_depletion"].explorer.view(runs=40).sentence
    assert "40 unwatched trials of each kind" in sentence


def test_a_damaged_saved_trial_is_named():
    with pytest.raises(ValueError, match="“Caught” in row 2, it must be a whole number"):
        discs.explorer.view(trials=rows([1, -1]))
