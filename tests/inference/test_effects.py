import numpy as np
import pytest

import frexplore as fx

HEAT, SEX = np.repeat([10, 15, 20, 25], 2), np.tile(["f", "m"], 4)
# Type I, with an attack rate that triples above 15 degrees and is doubled in males.
EATEN = 1000 * np.where(HEAT > 15, 3, 1) * np.where(SEX == "m", 2, 1)
TRIALS = fx.Trials([1000] * 8, EATEN, replacement=True, labels={"heat": HEAT, "sex": SEX})


@pytest.mark.parametrize(
    ("terms", "start", "end"),
    [
        ("I(heat > 15)", "a for heat 20 to 25 is 3 (", "that for 10 to 15."),
        ('I(sex == "f")', "a for sex f is 0.5 (", "that for m."),
        ('factor(sex, levels=c("m", "f"))', "a for sex f is 0.5 (", "that for m."),
        ("sex", "a for sex m is 2 (", "that for f."),
    ],
)
def test_steps_and_groups_are_compared_with_their_reference(terms, start, end):
    (said,) = fx.fit(TRIALS, "H1", terms={"a": terms}).effects
    assert (said.startswith(start), said.endswith(end)) == (True, True), said
