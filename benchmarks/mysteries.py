"""How often each lesson's idea, and other ways of playing, solve its mystery.

Run `python -m benchmarks.mysteries`, optionally with the names of some notebooks.
"""

import sys

from frexplore.lessons.geometric_complexity import mystery as three_curves
from frexplore.lessons.small_samples import mystery as three_claims
from frexplore.widgets import Case
from tests.lessons.catalogue import MYSTERIES
from tests.lessons.guessing import best_fixed_guess, share_won

# No mystery was designed or tested on these.
SEEDS = range(500_000, 500_200)


def every_tenfold_step(seed: int) -> Case:
    return three_curves.play(seed, [(10.0**power, 5) for power in range(-2, 4)])


def pilot_then_equal_shares(seed: int) -> Case:
    moves, prey = three_claims.piloted(seed)
    moves += [three_claims._move(species, mussels, 10) for species, mussels in prey.items()]
    return three_claims._decided(seed, moves)


# The strongest ways of playing that we know, short of the lesson's whole idea.
NEARLY_INFORMED = {
    "05_geometric_complexity": {"five trials at each tenfold step": every_tenfold_step},
    "06_small_samples": {"a pilot, and then equal shares": pilot_then_equal_shares},
}


def main(names: list[str]) -> None:
    print("| Lesson | The lesson's idea | Best fixed guess | Naive play | Half-informed play |")
    print("|---" * 5 + "|")
    for name in names:
        mystery = MYSTERIES[name]
        informed, naive = (share_won(mystery, p, SEEDS) for p in (mystery.informed, mystery.naive))
        others = "; ".join(
            f"{words}, {share_won(mystery, play, SEEDS):.0%}"
            for words, play in {**mystery.half_informed, **NEARLY_INFORMED.get(name, {})}.items()
        )
        guess = best_fixed_guess(mystery, SEEDS)
        print(f"| {name[1]} | {informed:.0%} | {guess:.0%} | {naive:.0%} | {others} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(MYSTERIES))
