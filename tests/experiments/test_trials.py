import numpy as np
import pandas as pd
import pytest

import frexplore as fx

GOOD = {"prey": [5, 10, 20, 40], "eaten": [3, 6, 9, 11], "replacement": False}


@pytest.mark.parametrize(
    ("change", "message", "rows"),
    [
        (
            {"eaten": [3, 12, 9, 41]},
            r"More prey were eaten.*2 \(12 of 10\).*replacement=True",
            (2, 4),
        ),
        ({"eaten": [3, None, 9, np.nan]}, "eaten is missing.*not a zero", (2, 4)),
        ({"eaten": pd.array([3, None, 9, 1], dtype="Int64")}, "eaten is missing", (2,)),
        ({"eaten": [3, "six", 9, 1]}, r"row 2 \(six\)", (2,)),
        ({"prey": [5, -10, 20, 40]}, r"prey is negative in row 2 \(-10\)", (2,)),
        ({"prey": [0, 10, 20, 40]}, "No prey were offered", (1,)),
        ({"predators": [1, 1, -1, 1]}, "predators is negative", (3,)),
        ({"time": [1, 0, 1, 1]}, "time is zero or negative", (2,)),
        ({"eaten": [3, -1, 9, 11], "replacement": True}, "eaten is negative", (2,)),
        ({"eaten": [1, 2]}, "2 values but there are 4 trials", ()),
        ({"replacement": "no"}, "must be True or False", ()),
        ({"prey": [], "eaten": []}, "no trials", ()),
    ],
)
def test_bad_data_are_refused_with_their_rows(change, message, rows):
    with pytest.raises(fx.DataError, match=message) as refusal:
        fx.Trials(**GOOD | change)
    assert refusal.value.rows == rows


def test_replacement_has_no_default():
    with pytest.raises(TypeError, match="replacement"):
        fx.Trials([5], [3])


def test_trials_do_not_change_with_their_source():
    prey = np.array([5.0, 10])
    trials = fx.Trials(prey, [1, 2], replacement=False)
    prey[0] = 99
    assert trials.to_frame().to_dict("list") == {
        "prey": [5, 10],
        "predators": [1, 1],
        "time": [1, 1],
        "eaten": [1, 2],
    }


def test_subsets_keep_labels_and_row_numbers():
    trials = fx.Trials(
        **GOOD, labels={"sex": list("mfmf"), "year": ["2015", "2015", "2016", "2017"]}
    )
    assert list(trials.where(sex="f", year=[2015, 2017]).rows) == [2, 4]
    assert {k: list(t.eaten) for k, t in trials.groupby("sex").items()} == {
        "f": [6, 11],
        "m": [3, 9],
    }
    with pytest.raises(fx.DataError, match="Its values are m and f"):
        trials.where(sex="F")


def test_labels_stay_text_in_html():
    trials = fx.Trials(**GOOD, labels={"<i>": "<script>"}, source="<b>")
    assert not any(tag in trials._repr_html_() for tag in ("<script>", "<i>", "<b>"))
