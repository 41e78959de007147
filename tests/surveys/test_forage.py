import json

import pytest

import frexplore as fx
from frexplore import cli
from frexplore.datasets import forage as source
from frexplore.surveys import forage, forage_summary, on_cluster, survey
from tests import reference

pytestmark = pytest.mark.usefixtures("published")

BEST_KNOWN = {
    426: [1371.71, 683.78, 646.17, 623.12, 627.18],
    650: [423.19, 229.51, 220.62, 198.69, 202.03],
    2540: [714.17, 262.80, 263.30, 256.35, 260.73],
    2968: [184.07, 122.34, 119.66, 115.70, 118.21],
}


@pytest.mark.parametrize("number", BEST_KNOWN)
def test_teaching_datasets(number):
    table = fx.compare(fx.datasets.load(f"forage:{number}"), forage.MODELS, "bic", penalty=True)
    assert list(table.bic[list(forage.MODELS)]) == pytest.approx(BEST_KNOWN[number], abs=0.011)


def test_all_of_forage_loads_and_is_converted_once(monkeypatch):
    assert len(forage.included()) == 2591 == forage_summary()["groups"]["All"]["datasets"]
    source._tables.cache_clear()
    monkeypatch.setattr(source, "_convert", None)
    empty = [f"forage:{number}" for number in (638, 653, 1667, *range(1775, 1780))]
    for name in fx.datasets.catalogue("forage").index.difference(empty):
        assert "CC BY-NC-SA" in fx.datasets.load(name).source
    for name in empty:
        with pytest.raises(ValueError, match="no numbers eaten"):
            fx.datasets.load(name)
    with pytest.raises(ValueError, match="forage:3013"):
        fx.datasets.load("forage:0")


def test_a_sample_against_the_authors_bootstrap(tmp_path):
    theirs = reference.required_table("forage_fits.csv").set_index("dataset_id")
    theirs = theirs.sample(6, random_state=0)
    names = [f"forage:{number}" for number in theirs.index]
    ours = survey("forage", datasets=names, resamples=40, workers=1, progress=False).set_index(
        ["dataset", "model"]
    )
    for name, (_, row) in zip(names, theirs.iterrows(), strict=True):
        for model, prefix in ("H1", "type1"), ("H2", "type2"):
            error = (
                ours.bic_se[name, model] ** 2
                + ((row[f"{prefix}_bic_q84"] - row[f"{prefix}_bic_q16"]) / 20) ** 2
            ) ** 0.5
            excess = ours.bic[name, model] - row[f"{prefix}_bic_mean"]
            # An optimiser can stop short of type II's peak, as theirs did on 2333, but not pass it.
            assert (excess if (name, model) == ("forage:2333", "H2") else abs(excess)) < 4 * error


def test_the_command_writes_aggregates(tmp_path):
    names = [f"forage:{number}" for number in BEST_KNOWN]
    options = [
        "--resamples",
        "0",
        "--workers",
        "1",
        "-o",
        str(tmp_path / "f.csv"),
        "--summary",
        str(tmp_path / "f.json"),
    ]
    assert cli.main(["survey", "forage", *options, "--only", *names]) == 0
    text = (tmp_path / "f.json").read_text()
    assert json.loads(text)["groups"]["All"]["alone"]["multi_prey"] == 4
    assert "forage:" not in text


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_numbers():
    distributed = pytest.importorskip(
        "distributed", reason="needs dask; install the extra `cluster`"
    )
    options = {"datasets": ["Katz_1985", "Salt_1974"], "resamples": 5, "progress": False}
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        with on_cluster(cluster.scheduler_address):
            spread = survey("interference", **options)
        assert cluster.scheduler.n_tasks >= 2
    assert spread.equals(survey("interference", workers=1, **options))
