import numpy as np
import pandas as pd
import pytest

import frexplore as fx
from frexplore.inference import recover_in_batches

CURVE = fx.response("H2").curve(a=1, h=0.05)

DESIGN = fx.Design([5, 10, 20, 40, 80], replicates=6, replacement=False)


@pytest.mark.parametrize("depletion", ["exact", "ignore", "rogers", "frost"])
def test_recover_is_simulate_then_fit(depletion):
    study = fx.recover(CURVE, DESIGN, 12, seed=4, models=["H2", "H3R"], depletion=depletion)
    rng = np.random.default_rng(4)
    experiments = [fx.simulate(CURVE, DESIGN, rng) for _ in range(12)]
    assert len(study) == 24
    for row in study.itertuples():
        trials = experiments[row.experiment]
        if depletion == "frost" and (trials.eaten == trials.prey).any():
            assert row.status == "refused"
            assert np.isnan(row.a)
        else:
            fit = fx.fit(trials, row.model, depletion=depletion)
            assert (row.aicc, row.a) == (
                pytest.approx(fit.aicc, abs=1e-4),
                pytest.approx(fit.params["a"], 1e-3),
            )


def test_batch_size_does_not_change_a_study():
    batches = pd.concat(recover_in_batches(CURVE, DESIGN, 25, seed=1, size=7), ignore_index=True)
    pd.testing.assert_frame_equal(batches, fx.recover(CURVE, DESIGN, 25, seed=1), rtol=1e-4)


@pytest.mark.parametrize(
    ("truth", "background"), [({"mortality": 0.3}, "mortality"), ({"r": 0.5, "K": 50}, "logistic")]
)
def test_controls_recover_the_truth(truth, background):
    design = fx.Design(DESIGN.prey, [0, 1], replicates=10, replacement=False)
    study = fx.recover(CURVE, design, 100, seed=0, truth=truth, background=background)
    planted = CURVE.params | truth
    assert study[list(planted)].median().to_dict() == pytest.approx(planted, 0.05)
