"""The same data and seed must give the numbers that they gave at the release."""

import json
from pathlib import Path

import pytest

from tests.released.results import numbers

RELEASED = json.loads(Path(__file__).with_name("results.json").read_text("utf-8"))


@pytest.mark.parametrize("case", RELEASED)
def test_fits_intervals_and_resamples_are_unchanged(case):
    for now, before in zip(numbers(case), RELEASED[case], strict=True):
        # Searches stop within about a thousandth of a standard error of the peak.
        assert now == pytest.approx(before, rel=1e-3, abs=1e-6, nan_ok=True)
