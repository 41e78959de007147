"""How often ways of playing solve a mystery, for the tests and the benchmark."""

from collections import Counter

import numpy as np

from frexplore.widgets import Case, Choice
from tests.lessons.checks import pick


def share_won(mystery, strategy, seeds):
    return np.mean([mystery.judge(mystery.check(**vars(strategy(seed)))).won for seed in seeds])


def best_fixed_guess(mystery, seeds):
    """Return the most that one move and an answer chosen beforehand can win."""
    if isinstance(mystery.decision, Choice):
        guesses = list(mystery.decision.options)
    else:
        guesses = [mystery.informed(seed).answer for seed in range(8)]
    default = {control.name: control.default for control in mystery.design}
    ends = [{control.name: pick(control, end) for control in mystery.design} for end in (0, 0.5, 1)]
    moves = [default, *ends, mystery.informed(0).moves[0]]
    wins = Counter()
    for number, move in enumerate(moves):
        if mystery.spent([move]) <= mystery.budget:
            for guess in guesses:
                won = sum(mystery.judge(Case(seed, [move], guess)).won for seed in seeds)
                wins[number, guess] = won
    return max(wins.values()) / len(seeds)
