"""What lesson 3 concludes, checked against simulations, the survey and the fits' own warnings."""

import nbformat
import numpy as np
import pytest

import frexplore as fx
from frexplore.experiments import hungry_rate
from frexplore.lessons.multi_prey import mystery
from frexplore.lessons.multi_prey.common import BEND, A, H, predator
from frexplore.lessons.multi_prey.would_you_notice import SOURCES
from frexplore.widgets import Case, Offer
from frexplore.widgets.canvas import figure_of
from tests.lessons.catalogue import LESSONS, NOTEBOOKS, asked_numbers, problems_behind, view
from tests.lessons.checks import check_sensible, check_warned
from tests.reference import DATA, NOT_FETCHED

MULTI = fx.response("multi_prey")
SURVEY = fx.surveys.forage_summary()
EVERYTHING = SURVEY["groups"]["All"]


def coding_task(*edit):
    """Run the coding task, as it stands or with one edit, and return its fit."""
    cells = nbformat.read(NOTEBOOKS[3], 4).cells
    (code,) = (c.source for c in cells if "import frexplore as fx" in c.source)
    assert not edit or edit[0] in code
    variables = {}
    exec(code.replace(*edit) if edit else code, variables)
    return variables["fit"]


def test_the_fish_has_the_ceiling_and_the_bend_that_the_prose_states():
    assert (H, 1 / H, A, BEND) == (0.5, 2, 0.1, 20)
    assert predator(15)(1e4) == pytest.approx(2)
    assert predator(5)(BEND / 2) == pytest.approx(A * BEND / 2, rel=0.02)


def test_only_quicker_digestion_does_much_for_a_fish_near_its_ceiling():
    now = predator(5)(30)
    assert MULTI.curve(a=A, h=H / 2, n=5)(30) > 1.4 * now
    assert now < predator(10)(30) < 1.06 * now
    assert now < predator(5)(60) < 1.06 * now


def test_a_busy_fish_misses_only_what_it_meets_while_full():
    shares = fx.holding(predator(5), 12)
    missed = 1 - predator(5)(12) / (A * 12)
    assert missed == pytest.approx(shares[5])
    assert (round(1 - shares[0], 2), round(missed, 2)) == (0.58, 0.03)


def test_room_is_worth_most_a_little_past_the_bend():
    prey = np.arange(1, 200)
    assert BEND < prey[np.argmax(predator(5)(prey) - predator(1)(prey))] < 1.5 * BEND


def test_the_numbers_to_work_out():
    (corner, _), (share, within) = asked_numbers("straightening")
    other = MULTI.curve(a=0.02, h=0.25, n=np.inf)
    assert (other(5), other(1e4)) == pytest.approx((0.1, 4))
    assert other(corner - 1) < other(corner) == pytest.approx(other(10 * corner))
    assert [H * predator(n)(BEND) for n in (1, 3, 9)] == pytest.approx([0.5, 0.75, 0.9])
    assert 100 * H * predator(24)(BEND) == pytest.approx(share)
    # The slider's largest n must not give an answer that is accepted.
    assert 100 * H * predator(15)(BEND) < share - within


def test_a_starved_predator_adds_less_than_a_gutful_and_the_error_fades_slowly():
    assert view("one_predator").measures["excess"] > 100
    assert view("one_predator", "A long trial").measures["excess"] == 22
    days = np.array([2, 20, 200])
    assert (days * (hungry_rate(predator(10), 50, days) - predator(10)(50)) < 10).all()


@pytest.mark.parametrize("n", [3, 10])
def test_short_starved_trials_shorten_the_handling_time_and_spare_the_attack_rate(n):
    prey = np.repeat([3, 6, 10, 20, 30, 60, 100, 200], 60)
    eaten = [
        fx.simulate_arena(predator(n), level, 1, 2, replacement=True, seed=run).eaten
        for run, level in enumerate(prey)
    ]
    fitted = fx.fit(fx.Trials(prey, eaten, 1, 2, replacement=True), "multi_prey").params
    assert fitted["h"] < 0.7 * H
    assert fitted["a"] == pytest.approx(A, rel=0.2)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_design_decides_what_the_same_predator_passes_for(seed):
    few, around, many = (
        view("would_you_notice", {"middle": middle, "seed": seed}) for middle in (3, 20, 120)
    )
    assert [v.measures["best"] for v in (few, around, many)] == ["H1", "multi_prey", "H2"]
    assert around.measures["attack_ratio"] > 1.3
    assert all("n could be 1 or more" in v.sentence for v in (few, many))


def test_the_profile_is_lopsided_and_drawn_under_the_right_band():
    shown = view("would_you_notice")
    assert shown.measures["attack_ratio"] == 1.6
    assert shown.table["drop"].iloc[-1] < shown.table["drop"].iloc[0]
    (ax,) = figure_of(shown.panels[1:2]).axes
    assert list(ax.lines[0].get_xdata()) == list(shown.table.n)
    lowest = ax.collections[0].get_paths()[0].vertices[:, 1].min()
    assert lowest == pytest.approx(100 * np.exp(-1.9207), abs=1e-2)


@pytest.mark.parametrize("source", list(SOURCES)[1:])
@pytest.mark.slow
def test_every_real_dataset_has_the_extra_scatter_that_its_sentence_allows_for(source, monkeypatch):
    monkeypatch.setenv("FREXPLORE_DATA", str(DATA))
    if isinstance(shown := view("would_you_notice", {"source": source}), Offer):
        pytest.skip(NOT_FETCHED)
    assert "All fits: The trials scatter more" in shown.warnings[0]
    check_warned(shown, problems_behind("would_you_notice", {"source": source}))


def test_most_support_for_a_straight_start_is_a_tie():
    total, alone, tied, linear = (EVERYTHING[k] for k in ("datasets", "alone", "tied", "linear"))
    assert total == 2591
    assert round(total / linear) == 3
    assert 25 < total / alone["H1"] < 35
    assert round(total / SURVEY["headlines"]["linear and neither type II nor III"]) == 11
    assert SURVEY["headlines"]["linear and also type II"] > linear / 2
    assert tied["multi_prey"] > 4 * alone["multi_prey"]
    assert (alone["H2"] + tied["H2"]) / linear == pytest.approx(2, abs=0.1)


def test_the_trend_with_size_is_clear_and_most_estimates_are_near_1():
    assert EVERYTHING["n"]["regression"]["p"] < 1e-6
    columns, rows, counts = np.array(EVERYTHING["n"]["histogram"]).T
    commonest = [rows[columns == c][counts[columns == c].argmax()] for c in set(columns)]
    assert np.mean(np.equal(commonest, 0)) > 0.75
    assert f"{counts[rows == 0].sum() / counts.sum():.0%}" in view("forage").caveats[0]


def test_n_needs_levels_near_the_bend():
    assert "n" in coding_task().unidentified
    better = coding_task("[1, 2, 4, 8], time=20", "[5, 15, 20, 25, 80], time=200")
    assert fx.confint(better).upper["n"] < np.inf


def test_the_good_strategy_finds_the_bend_from_its_counts():
    for seed in range(8):
        truth = mystery.truth_of(Case(seed)).params
        last = mystery.find_the_bend(seed).moves[-1]["prey"]
        assert last * truth["a"] * truth["h"] == pytest.approx(1, abs=0.25)


def test_a_win_needs_the_support_and_the_tank_that_the_brief_asks_for():
    assert f"{mystery.SUPPORT:.0%}" in LESSONS["03_multi_prey"].questions.mystery["brief"]
    played = mystery.find_the_bend(1)
    assert (played.answer, mystery.missing(played)) == (4, "")
    assert "of the support, and it needs 75%" in mystery.missing(Case(1, played.moves, 8))
    far = mystery.play(1, [1, 2, 5000, 10_000])
    assert "None of your tanks is close to the bend" in mystery.missing(far)


def test_tanks_that_show_only_a_straight_line_have_missed_the_bend():
    played = [mystery.play(seed, [1, 2, 3, 4]) for seed in range(2, 6)]
    assert any(fit.params["h"] == 0 for case in played for fit in mystery._fits(case).values())
    for case in played:
        assert mystery.missing(case)
        check_sensible(mystery.show(case, mystery.MOST_PREY))


def test_the_mystery_shows_the_bend_only_when_no_tank_is_left():
    moves = mystery.find_the_bend(0).moves
    for count in 3, 4:
        ax = figure_of(mystery.show(Case(0, moves[:count]), mystery.MOST_PREY).panels).axes[0]
        assert (ax.get_xscale(), bool(ax.collections)) == ("log", count == 4)


def test_the_mystery_draws_the_truth_only_after_the_answer():
    played = mystery.find_the_bend(0)

    def labels(case):
        ax = figure_of(mystery.show(case, zoom=300).panels).axes[0]
        return {line.get_label() for line in ax.lines} | {text.get_text() for text in ax.texts}

    assert "truth" in labels(played)
    assert "truth" not in labels(Case(0, played.moves))
