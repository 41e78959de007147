"""What the six mysteries have in common: their evidence, their code, and the rule for a win."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from frexplore.lessons.wording import program
from frexplore.widgets import Case, Verdict

Move = Mapping[str, Any]


def gathered(case: Case, run: Callable[[Move, np.random.Generator], pd.DataFrame]) -> pd.DataFrame:
    """Return the rows that the moves give. Each has its own luck, which later moves leave alone."""
    batches = [
        run(move, np.random.default_rng([case.seed, number]))
        for number, move in enumerate(case.moves, 1)
    ]
    return pd.concat(batches, ignore_index=True)


def code_for(table: pd.DataFrame, *lines: str) -> str:
    """Return a program that starts from the evidence itself, and so gives no truth away."""
    return program("\n".join([f"table = pd.DataFrame({table.to_dict('list')})", *lines]))


def ruling(case: Case, is_right: bool, truth: str, missing: Callable[[Case], str]) -> Verdict:
    """Give a win only for a right answer that the student's own evidence supports.

    ``missing`` says in a sentence or two what a case's evidence lacks, or nothing if it is enough.
    It must not look at the truth. The first edition asked only for the right answer.
    """
    if not is_right or case.edition == 1:
        return Verdict(bool(is_right), truth)
    lacking = missing(case) if case.moves else "You gathered no evidence."
    return Verdict(not lacking, truth, lacking)
