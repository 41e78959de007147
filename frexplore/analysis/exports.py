"""What an analysis can be saved as: a figure, JSON, a methods paragraph and a script."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from frexplore.analysis.methods import methods
from frexplore.analysis.report import Analysis
from frexplore.plots import plot, plot_residuals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["JSON_FORMAT", "as_json", "figure", "methods", "predictions", "script"]

JSON_FORMAT = 1


def figure(analysis: Analysis) -> Figure:
    """Draw the best fit with its band, its residuals, and any groups, at a journal's full width."""
    from matplotlib.figure import Figure

    shown: list[tuple[Callable[..., object], object]] = [(plot, analysis.calibration)]
    if not analysis.trials.are_means:
        shown.append((plot_residuals, analysis.best))
    if analysis.groups and analysis.trials.prey_types == 1:
        shown.append((plot, analysis))
    drawn = Figure((3.6 * len(shown), 3.2), layout="constrained")
    axes = drawn.subplots(1, len(shown), squeeze=False)[0]
    for letter, (draw, result), ax in zip("abc", shown, axes, strict=False):
        draw(result, ax)
        ax.spines[["top", "right"]].set_visible(False)
        ax.set_title(f"({letter})", loc="left", size="medium", weight="bold")
    return drawn


def predictions(analysis: Analysis) -> pd.DataFrame:
    """Return the best fit's prey eaten, with its 95% band, for the typical predators and duration."""
    trials = analysis.best.trials
    predators, time = (
        float(np.median(c[trials.predators > 0])) for c in (trials.predators, trials.time)
    )
    band = analysis.band(np.linspace(0, trials.prey.max(), 41), predators, time)
    return band.assign(predators=predators, time=time)


def as_json(analysis: Analysis) -> str:
    """Write every table and sentence. JSON has no NaN or infinity, so those are null and "inf"."""

    def plain(cell: Any) -> Any:
        if not isinstance(cell, float) or np.isfinite(cell):
            return cell
        return None if np.isnan(cell) else str(cell)

    tables = {
        name: [{k: plain(v) for k, v in row.items()} for row in table.to_dict("records")]
        for name, table in analysis.tables().items()
    }
    words = {
        "verdict": analysis.verdict,
        "findings": [one._asdict() for one in analysis.findings],
        "shape": analysis.shape,
        "warnings": analysis.warnings,
        "notes": [*analysis.trials.notes, *analysis.notes],
    }
    head = {"format": JSON_FORMAT, "best": analysis.best.response.name, "trials": analysis.best.n}
    return json.dumps(head | tables | words, indent=1, allow_nan=False) + "\n"


def script(
    source: str, reading: Mapping[str, Any], where: Mapping[str, Any], options: Mapping[str, Any]
) -> str:
    """Write a program that repeats an analysis. ``source`` is a file's name, or the data as text.

    Whatever came from the user goes in through `repr`, so it can only ever be a value.
    """

    def call(values: Mapping[str, Any]) -> str:
        return "".join(f", {name}={value!r}" for name, value in values.items())

    lines = [
        "import frexplore as fx",
        "from frexplore.analysis import exports",
        "",
        f"source = {source!r}",
        f"trials = fx.read_trials(source{call(reading)})",
    ]
    if where:
        lines.append(f"trials = trials.where(**{dict(where)!r})")
    lines += [
        f"analysis = fx.analyse(trials{call(options)})",
        "print(analysis)",
        "print(exports.methods(analysis, fx.__version__))",
        'exports.figure(analysis).savefig("figure.pdf")',
    ]
    return "\n".join(lines) + "\n"
