"""A saved mystery keeps its truth, its evidence and the score that it had."""

import json
from pathlib import Path

import pytest

from tests.lessons.catalogue import MYSTERIES
from tests.released.mysteries import played

RELEASED = json.loads(Path(__file__).with_name("mysteries.json").read_text("utf-8"))


@pytest.mark.parametrize("name", RELEASED)
@pytest.mark.slow
def test_a_case_that_names_no_edition_is_played_as_it_was(name):
    mystery = MYSTERIES[name]
    for saved in RELEASED[name]:
        now = played(mystery, vars(mystery.saved(saved["case"])))
        assert (now["won"], now["evidence"]) == (saved["won"], pytest.approx(saved["evidence"]))
