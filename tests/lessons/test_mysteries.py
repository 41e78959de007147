"""What must hold for the mystery that ends each of lessons 1 to 6."""

import re

import numpy as np
import pytest
from matplotlib import pyplot

from frexplore.widgets import Case
from tests.lessons.catalogue import LESSONS, MYSTERIES, with_problems
from tests.lessons.checks import check_sensible, check_warned, pick
from tests.lessons.guessing import best_fixed_guess, share_won

each_mystery = pytest.mark.parametrize("name", MYSTERIES)
SEEDS = range(1000, 1040)


def test_lessons_1_to_6_end_on_one():
    assert [name[1] for name in MYSTERIES] == list("123456")
    assert all(LESSONS[name].questions.mystery for name in MYSTERIES)


@each_mystery
@pytest.mark.slow
def test_the_lessons_idea_usually_wins_and_less_of_it_usually_loses(name):
    # With 40 seeds these limits leave room for chance. benchmarks/mysteries.py has the figures.
    mystery = MYSTERIES[name]
    assert share_won(mystery, mystery.informed, SEEDS) >= 0.75
    assert len(mystery.half_informed) >= 2
    for words, play in {"naive": mystery.naive, **mystery.half_informed}.items():
        assert share_won(mystery, play, SEEDS) <= 0.45, words


@each_mystery
@pytest.mark.slow
def test_one_move_and_a_fixed_guess_seldom_win(name):
    assert best_fixed_guess(MYSTERIES[name], SEEDS) <= 0.05


@each_mystery
def test_a_right_answer_with_too_little_evidence_is_lucky_and_says_why(name):
    mystery = MYSTERIES[name]
    won = next(case for case in map(mystery.informed, SEEDS) if mystery.judge(case).won)
    move = {control.name: control.default for control in mystery.design}
    verdict = mystery.judge(Case(won.seed, [move], won.answer))
    assert (verdict.won, verdict.lucky, verdict.missing[-1]) == (False, True, ".")
    assert not mystery.judge(won).lucky


@each_mystery
@pytest.mark.slow
def test_any_play_draws_cleanly_and_hides_the_truth_until_the_answer(name):
    mystery, rng = MYSTERIES[name], np.random.default_rng(0)
    explorer = mystery.explorer

    def shown(seed, moves, answer=None, **settings):
        case = {"seed": seed, "moves": moves, "answer": answer}
        view, problems = with_problems(lambda: explorer.view(case=case, **settings), mystery.show)
        check_sensible(view)
        check_warned(view, problems)
        return view

    for seed in range(10):
        moves = []
        for _ in range(1 + seed % 5):
            # The first plays use the very ends of each control.
            places = rng.integers(0, 2, 9) if seed < 5 else rng.random(9)
            move = {c.name: pick(c, float(p)) for c, p in zip(mystery.design, places, strict=False)}
            moves += [move] if mystery.spent([*moves, move]) <= mystery.budget else []
        tools = {control.name: pick(control, rng.random()) for control in mystery.tools}
        shown(seed, moves, **tools)
        shown(seed, moves, pick(mystery.decision, rng.random()), **tools)
    shown(0, [])
    played = mystery.informed(3)
    before, again = shown(3, played.moves), shown(3, played.moves)
    assert before.table.equals(again.table)
    assert not re.search(r"truth_of|seed=|default_rng|lessons", before.code)
    variables = {}
    exec(before.code, variables)
    pyplot.close("all")
    assert variables["table"].shape == before.table.shape


@each_mystery
def test_the_verdict_comes_only_after_the_answer(name):
    played, widget = vars(MYSTERIES[name].informed(5)), LESSONS[name].challenge()
    widget.work = {"case": played | {"answer": None}}
    assert not {"verdict", "error"} & set(widget.shown)
    widget.work = {"case": played}
    verdict = widget.shown["verdict"]
    assert (verdict["seed"], verdict["example"]["answer"]) == (5, played["answer"])
    assert verdict["won"] is verdict["example"]["won"] in (True, False)
    assert not re.search(r"\b(nan|inf|None)\b", verdict["truth"])
    widget.work = {"case": played | {"moves": list(played["moves"]) * 50}}
    assert "Your mystery cannot be" in widget.complaints[0]
