import pandas as pd
import pytest

from frexplore import cli
from frexplore.surveys import SURVEYS, runner, survey

SOME = ["Katz_1985", "Salt_1974", "Chant_1966"]


@pytest.fixture
def toy(monkeypatch):
    """A survey of a, b and c that records its calls, and raises whatever is put in `trouble`."""
    calls, trouble = [], {}

    def analyse(dataset, resamples, seed):
        calls.append(dataset)
        if dataset in trouble:
            raise trouble.pop(dataset)
        return [{"value": seed / 7, "upper": float("inf")}]

    monkeypatch.setitem(
        SURVEYS,
        "toy",
        runner.Survey(lambda: list("abc"), analyse, 5, lambda t: {"rows": len(t)}, dict),
    )
    monkeypatch.setattr(runner, "fetch", lambda name: None)
    return calls, trouble


def run(path, *extra):
    return cli.main(["survey", "toy", "-o", str(path), "--workers", "1", *extra])


def test_an_interrupted_survey_resumes_with_nothing_lost(toy, tmp_path, capsys):
    calls, trouble = toy
    trouble["c"] = KeyboardInterrupt()
    assert run(tmp_path / "out.csv") == 130
    assert "again to resume" in capsys.readouterr().err
    assert run(tmp_path / "out.csv", "--seed", "5") == 1
    assert "other settings" in capsys.readouterr().err
    with (tmp_path / "out.csv.partial").open("a") as journal:
        journal.write('["c", [{"val')
    assert run(tmp_path / "out.csv") == 0
    assert calls == list("abcc")
    assert run(tmp_path / "whole.csv") == 0
    assert (tmp_path / "out.csv").read_text() == (tmp_path / "whole.csv").read_text()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.csv", "whole.csv"]


def test_a_failure_is_recorded_and_only_it_is_retried(toy, tmp_path):
    calls, trouble = toy
    trouble["a"] = ZeroDivisionError("oops")
    assert run(tmp_path / "out.csv") == 1
    assert list(pd.read_csv(tmp_path / "out.csv").error.fillna("")) == [
        "ZeroDivisionError: oops",
        "",
        "",
    ]
    assert run(tmp_path / "out.csv") == 0
    assert calls == list("abca")


def test_the_numbers_do_not_depend_on_the_workers(published, tmp_path):
    for workers in 1, 2:
        survey(
            "interference",
            tmp_path / f"{workers}.csv",
            datasets=SOME,
            resamples=10,
            workers=workers,
            progress=False,
        )
    assert (tmp_path / "1.csv").read_text() == (tmp_path / "2.csv").read_text()
    assert len(pd.read_csv(tmp_path / "1.csv").dropna(subset="aic")) == 27


def test_a_survey_offline_says_what_to_do(tmp_path, capsys):
    assert cli.main(["survey", "two-prey", "-o", str(tmp_path / "out.csv")]) == 1
    assert "frexplore fetch" in capsys.readouterr().err
