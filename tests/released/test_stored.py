"""What users stored with either release must open whole. The browser's tests cover saved work."""

import json
from pathlib import Path

import pytest

import frexplore as fx
from tests.lessons.catalogue import LESSONS
from tests.released import stored


@pytest.fixture(params=["stored.json", "stored_second.json"])
def released(request):
    return json.loads(Path(__file__).with_name(request.param).read_text("utf-8"))


def test_every_value_that_a_link_could_hold_is_still_taken(released):
    for name, link in released["links"].items():
        for control, values in link["values"].items():
            explorer = LESSONS[link["notebook"]].rounds[name].explorer
            for value in values:
                as_in_a_browser = json.dumps(value).strip('"')
                settings, complaints = explorer.read({control: as_in_a_browser})
                assert (settings.get(control), complaints) == (value, []), name


def test_fits_json_has_every_key_that_it_had(released, tmp_path):
    for options, keys in stored.fit_keys(tmp_path).items():
        assert set(released["fit"][options]) - set(keys) == set()


def test_an_interrupted_survey_is_resumed_and_not_redone(released, tmp_path, published):
    (tmp_path / "survey.csv.partial").write_text(released["partial"], "utf-8")
    _, (done, rows) = map(json.loads, released["partial"].splitlines())
    table = fx.surveys.survey(
        **stored.SURVEY, output=tmp_path / "survey.csv", datasets=[done, "Eveleigh_1982_pp"]
    )
    assert table.error.isna().all()
    assert list(table.dataset.value_counts()) == [len(rows)] * 2
    assert list(table.aic[table.dataset == done]) == [row["aic"] for row in rows]
    assert set(table) == {"dataset", "error"}.union(*rows)
