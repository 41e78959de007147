import pytest

import frexplore as fx
from tests import reference


@pytest.mark.parametrize(
    "rows", reference.cases("depletion_fits.csv", "method == 'frair_test'", "fit_id")
)
def test_the_logistic_test_against_frair(rows, published):
    first = rows.iloc[0]
    test = fx.logistic_test(reference.depletion_trials(first))
    ours = test.table.loc[first.model.removeprefix("logit_")]
    assert f"verdict: {test.verdict}" == first.note
    # R's glm stops sooner, and takes its errors from the step before the last.
    for column in "estimate", "se", "z", "loglik":
        assert list(ours[column]) == pytest.approx(list(rows[column]), rel=1e-3)
