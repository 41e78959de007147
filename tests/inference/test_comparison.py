import numpy as np
import pytest

import frexplore as fx

FROGS = fx.datasets.load("reedfrog")


def test_compare_ranks_and_weighs():
    table = fx.compare(FROGS, ["H1", "H2", "H3"], criterion="bic")
    bic = {name: fx.fit(FROGS, name).bic for name in table.index}
    assert list(table.index) == sorted(bic, key=bic.get)
    assert table.weight.sum() == pytest.approx(1)
    assert table.weight["H1"] / table.weight["H2"] == pytest.approx(
        np.exp((bic["H2"] - bic["H1"]) / 2)
    )
    methods = fx.compare([fx.fit(FROGS, "H3", depletion=m) for m in ("exact", "rogers")])
    assert set(methods.index) == {"H3, exact", "H3, rogers"}


@pytest.mark.parametrize(
    ("trials", "first", "second", "reason"),
    [
        (FROGS[1:], {}, {}, "different trials"),
        (FROGS, {}, {"depletion": "frost"}, "Frost"),
        (FROGS, {}, {"noise": "lognormal_eaten"}, "same noise"),
        (FROGS, {"noise": "lognormal_final"}, {"noise": "lognormal_eaten"}, "same noise"),
    ],
)
def test_compare_refuses_unlike_likelihoods(trials, first, second, reason):
    with pytest.raises(ValueError, match=f"not comparable.*{reason}"):
        fx.compare([fx.fit(FROGS, "H2", **first), fx.fit(trials, "H2", **second)])
