"""What lesson 5 concludes, against algebra and against simulations with a known truth."""

import nbformat
import numpy as np
import pytest

import frexplore as fx
from frexplore.lessons.geometric_complexity import common, does_it_matter, league, mystery, reach
from frexplore.widgets import Case
from frexplore.widgets.canvas import figure_of
from tests.lessons.catalogue import NOTEBOOKS, asked_numbers, view
from tests.lessons.checks import check_sensible


def drawn(shown, place):
    return figure_of([shown.panels[place]]).axes[0]


def misses(**settings):
    return list(view("reach", settings).table.miss)


def test_type_ii_in_disguise_and_its_less_flexible_root(capsys):
    cells = nbformat.read(NOTEBOOKS[5], 4).cells
    (code,) = (c.source for c in cells if "import frexplore as fx" in c.source)
    exec(code, {})
    assert capsys.readouterr().out.split() == ["3.05", "3.05"]
    exec(code.replace("np.divide(prey, half + prey)", "np.sqrt(prey / (half + prey))"), {})
    root, plain = map(float, capsys.readouterr().out.split())
    assert root < plain


@pytest.mark.parametrize(
    ("rise", "matched"),
    [(0.8, []), (1.2, ["H2", "H3"]), (2.9, ["H2", "H3"]), (3.3, ["H3"]), (8.8, ["H3"]), (10, [])],
)
def test_tripled_prey_can_triple_type_ii_and_raise_type_iii_ninefold(rise, matched):
    table = view("reach", {"eaten_low": 4, "eaten_high": round(4 * rise, 1)}).table
    assert list(table.model[table.miss < reach.MATCH]) == matched


@pytest.mark.parametrize("model", reach.MODELS)
def test_every_models_name_fits_beside_its_curve(model):
    check_sensible(view("reach", {"first": model}))


def test_the_most_that_type_iii_can_predict():
    ((most, within),) = asked_numbers("reach")
    levels = {"low": 5, "high": 20, "eaten_low": 2}
    assert misses(**levels, eaten_high=most)[1] == 0
    assert misses(**levels, eaten_high=most + within)[1] > reach.MATCH


def test_with_three_levels_neither_reach_contains_the_other():
    straight = list(view("reach", "Three tanks").table.miss)
    square = misses(treatments=3, eaten_low=4, eaten_middle=16, eaten_high=36)
    assert straight[0] == square[1] == 0
    assert min(straight[1], square[0]) > 1


def test_three_tanks_show_each_miss_on_a_scale():
    shown = view("reach", "Three tanks")
    printed = [text.get_text() for text in drawn(shown, 1).texts]
    assert printed[:3] == ["0.0"] * 3
    assert max(map(float, printed[3:6])) == shown.measures["second_miss"]


def test_type_iis_best_try_at_a_steep_rise_is_a_straight_line():
    line = drawn(view("reach", {"eaten_low": 4, "eaten_high": 30}), 0).lines[0]
    assert line.get_ydata() == pytest.approx(34 / 32 * line.get_xdata(), rel=1e-4)


def test_formulas_wait_to_be_asked_for():
    assert "F_{green}" in view("reach", {"formulas": "shown"}).formula


def test_the_result_is_dragged_on_either_plot_and_both_curves_follow():
    shown = view("reach")
    (low, high), (result,) = (panel.handles for panel in shown.panels)
    assert result.move(result.x, result.y) == pytest.approx({"eaten_low": 7, "eaten_high": 14})
    assert low.move(0, 5) | high.move(0, 9) == {"eaten_low": 5, "eaten_high": 9}
    ax = drawn(view("reach", {"eaten_low": 5, "eaten_high": 9}), 0)
    assert "replaced" in ax.get_xlabel()
    for curve in ax.lines[:2]:
        assert np.interp([8, 24], *curve.get_data()) == pytest.approx([5, 9], abs=0.01)


@pytest.mark.parametrize("model", reach.MODELS)
def test_each_formula_is_the_model_that_is_fitted(model):
    text = reach.FORMULAS[model].replace("√N", "√(N)")
    for written, python in {
        "frac{": "(", "}{": ")/(", "^{": "**(", "}": ")", "√": "sqrt", "<": "", ">": "",
    }.items():  # fmt: skip
        text = text.replace(written, python)
    values = dict(zip(fx.response(model).parameters, (0.7, 0.2), strict=False))
    rate = eval(text, {"sqrt": np.sqrt, "tanh": np.tanh, "N": 5} | values)
    assert rate == pytest.approx(fx.response(model).curve(**values)(5))


def test_a_ranking_holds_only_models_of_its_size():
    ax = drawn(view("league", {"first": "H1", "second": "BD"}), 0)
    assert {t.get_text() for t in ax.texts[::2]} == {common.title(m) for m in ("H1", "LR", "BWL1")}


def test_twins_draw_the_same_curves_and_sokol_howell_rises_and_falls():
    shown = view("league", "Michaelis–Menten")
    twins = [line.get_ydata() for line in drawn(shown, 1).lines]
    np.testing.assert_allclose(twins[:3], twins[:2:-1])
    assert shown.sentence.endswith("equally flexible.")
    falling = drawn(view("league", "A curve that falls"), 1).lines[3:]
    assert all(line.get_ydata()[-1] < 0.6 for line in falling)


def test_the_largest_reach_is_six_times_the_smallest():
    sizes = view("league").table.value
    assert round(np.exp(sizes.max() - sizes.min())) == 6


def test_prey_levels_alone_reverse_which_model_is_the_more_flexible():
    crowded = {"second": "HV", "predator_levels": 5}
    few, even, many = (view("league", crowded | {"prey_levels": n}) for n in (5, 9, 10))
    assert "reach of Hassell–Varley is 2.7 times" in few.sentence
    assert even.measures["gap"] < np.log(1.1) < many.measures["gap"]
    assert "reach of type II is" in many.sentence


def test_fia_divides_the_likelihood_by_the_number_of_results():
    design = fx.golden_design(7, 1, replicates=3)
    trials = fx.simulate(does_it_matter.PAIRS["H2-H3"][0], design, seed=0)
    scores = fx.compare(trials, ["H1", "H2", "H3"], "fia")
    counts = [league._results(common.complexity(m, design), len(design)) for m in scores.index]
    divided = np.exp(scores.loglik) / counts
    assert list(divided / divided.sum()) == pytest.approx(list(scores.weight), rel=1e-3)


def test_fair_designs_need_more_prey_as_predators_are_added():
    gaps = (
        view("designs")
        .table.dropna()
        .pivot(index="predator_levels", columns="prey_levels", values="gap")
    )
    assert (np.diff(gaps, axis=1) > 0).all()
    assert (np.diff(gaps, axis=0) < 0).all()
    assert (gaps[5] < 0).all()
    assert (gaps[10] > 0).all()
    assert view("designs", "Types II and III").table.gap.between(-0.47, -0.44).all()


def right(**settings):
    """Return how often each rule chooses the true model, by that model."""
    return view("does_it_matter", settings).table.set_index("truth")[["aic", "fia"]]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_with_five_trials_aic_leans_to_type_iii_and_fia_moves_the_mistakes(seed):
    rates = right(seed=seed)
    assert 0 < rates.aic["H3"] - rates.aic["H2"] < 0.25
    assert rates.fia["H2"] > rates.aic["H2"] + 0.2
    assert rates.fia["H3"] < rates.aic["H3"] - 0.2


def test_the_single_experiment_opens_on_a_decision_that_fia_changes():
    shown = view("does_it_matter")
    words = {text.get_text() for text in drawn(shown, 1).texts}
    assert {"AIC chooses type III", "FIA chooses type II"} <= words
    assert not shown.caveats
    assert "Of 2,000 fits" in shown.notes[1]


def test_the_share_of_changed_decisions_is_what_counting_them_gives():
    design = fx.Design(does_it_matter.LEVELS["middling"], replacement=True)
    sizes = {model: common.complexity(model, design).value for model in ("H2", "H3")}
    changed = []
    for curve in does_it_matter.PAIRS["H2-H3"]:
        study = fx.recover(curve, design, 500, 1, models=list(sizes), level=None)
        aic = study.pivot(index="experiment", columns="model", values="aic").round(6)
        changed += list(aic.idxmin(axis=1) != (aic / 2 + list(sizes.values())).idxmin(axis=1))
    assert f"in {np.mean(changed):.0%} of" in view("does_it_matter").sentence


def test_more_trials_end_the_disagreement_but_only_scarce_prey_meet_the_goal():
    few, many = right(), right(replicates=20)
    assert (many.fia - many.aic).abs().mean() < (few.fia - few.aic).abs().mean() / 3
    worst = {one: right(levels=one, replicates=8).min().min() for one in does_it_matter.LEVELS}
    assert worst["high"] < worst["middling"] < 0.7 < 0.85 < worst["wide"]


@pytest.mark.parametrize("pair", does_it_matter.PAIRS)
def test_every_pair_of_models_draws_cleanly(pair):
    check_sensible(view("does_it_matter", {"pair": pair}))


def test_the_suspects_share_their_ceilings_and_their_rises_lie_far_apart():
    halves = []
    for seed in range(30):
        model, top, half = mystery._predator(seed, 2)
        curve = mystery.truth_of(Case(seed))
        assert [curve(half), curve(1e12)] == pytest.approx([top / 2, top])
        rise = {"A1": 2, "H2": 4, "H3": 16}[model]
        assert curve(4e-4 * half) / curve(1e-4 * half) == pytest.approx(rise, rel=0.01)
        halves.append(half)
    assert max(halves) > 300 * min(halves)


def test_the_truth_waits_for_the_answer():
    moves = mystery.mystery.naive(1).moves
    for answer in None, "H2":
        ax = drawn(mystery.show(Case(1, moves, answer), 50), 0)
        assert ("The truth" in [line.get_label() for line in ax.lines]) == bool(answer)


@pytest.mark.parametrize("seed", range(6))
def test_an_answer_has_enough_evidence_exactly_when_its_bar_shows_99_percent(seed):
    for play in mystery.mystery.informed, mystery.mystery.naive:
        case = play(seed)
        bars = [int(text.get_text()[:-1]) for text in drawn(mystery.show(case, 50), 1).texts]
        assert (max(bars) >= 99) == (not mystery.missing(case))


def test_a_lucky_answer_is_told_that_it_lacked_scarce_prey():
    moves = [{"prey": prey, "trials": 15} for prey in (5000, 10_000)]
    assert "eats only a little" in mystery.missing(Case(0, moves, "H2"))
