"""A class that was taught with the second release, 06d36a5, can be marked with this one.

A script did lesson 1 in that release's page to make `hand_ins`, and its `collect` made
`gradebook.csv`.
"""

import re
from pathlib import Path

import pandas as pd

from frexplore import cli
from tests.released.history import notebooks_at

HAND_INS = Path(__file__).with_name("hand_ins")
RELEASED = pd.read_csv(Path(__file__).with_name("gradebook.csv"))


def collect(folder, *options):
    assert cli.main(["collect", str(HAND_INS), "--csv", str(folder / "book.csv"), *options]) == 0
    return pd.read_csv(folder / "book.csv")


def test_with_the_questions_that_were_taught_the_gradebook_starts_as_it_did(tmp_path, capsys):
    book = collect(tmp_path, "--lessons", str(notebooks_at("06d36a5", tmp_path / "taught")))
    pd.testing.assert_frame_equal(book.iloc[:, : RELEASED.shape[1]], RELEASED)
    assert "not counted" not in capsys.readouterr().out


def test_with_the_present_questions_no_answer_is_lost_and_a_dropped_task_is_noted(tmp_path, capsys):
    book = collect(tmp_path)
    kept = ["predictions_right", "goals_met", "numbers_right", "first_mystery"]
    pd.testing.assert_frame_equal(book[kept], RELEASED[kept])
    answers = set(re.findall(r"Idea 01-\d", (tmp_path / "book-answers.html").read_text("utf-8")))
    assert len(answers) == RELEASED.written_answered[0] > book.written_answered[0]
    assert "not counted, in 1 report. To count it, give --lessons" in capsys.readouterr().out
