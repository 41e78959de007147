"""The survey results that come with frexplore, so that the lessons work offline."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from frexplore._common import check_choice

FOLDER = Path(__file__).parent / "results"


@cache
def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"{name}.csv")


def shipped(name: str) -> pd.DataFrame:
    """Return the results of a survey as frexplore last computed them, with default settings."""
    check_choice("shipped survey", name, sorted(path.stem for path in FOLDER.glob("*.csv")))
    return _read(name).copy()


def forage_summary() -> dict[str, Any]:
    """Return the counts, histograms and regressions of the FoRAGE survey.

    FoRAGE's licence is not ours, so nothing about single datasets ships.
    """
    return json.loads((FOLDER / "forage.json").read_text("utf-8"))
