"""How often each lesson's idea, and other ways of playing, solve its mystery.

Run `python -m benchmarks.mysteries`, optionally with the names of some notebooks.
"""

import sys

from tests.lessons.catalogue import MYSTERIES
from tests.lessons.guessing import best_fixed_guess, share_won

# No mystery was designed or tested on these.
SEEDS = range(500_000, 500_200)


def main(names: list[str]) -> None:
    print("| Lesson | The lesson's idea | Best fixed guess | Naive play | Half-informed play |")
    print("|---" * 5 + "|")
    for name in names:
        mystery = MYSTERIES[name]
        informed, naive = (share_won(mystery, p, SEEDS) for p in (mystery.informed, mystery.naive))
        others = "; ".join(
            f"{words}, {share_won(mystery, play, SEEDS):.0%}"
            for words, play in mystery.half_informed.items()
        )
        guess = best_fixed_guess(mystery, SEEDS)
        print(f"| {name[1]} | {informed:.0%} | {guess:.0%} | {naive:.0%} | {others} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(MYSTERIES))
