"""Rows on which the result hangs, and the result without them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from frexplore._common import Array, listing
from frexplore.analysis.files import name_trials
from frexplore.analysis.findings import Finding, rounded
from frexplore.analysis.report import Analysis
from frexplore.experiments import DataError, Trials
from frexplore.inference.diagnostics.outliers import Suspect, suspects

# An estimate has changed greatly if it moves by this share of itself, and by its margin of error.
# For an outlier half that margin will do, which is about one standard error.
_OF_ITSELF = 0.05
_RESTS_ON = ("shape", "fit", "interference", "groups", "trend")


def with_slips(analysis: Analysis, analyse_again: Callable[[Trials], Analysis]) -> Analysis:
    """Name the rows that stand out from the fit, and say what comes of leaving them out."""
    joint = analysis.joint[analysis.best.response.name]
    if joint.response.name == "H1":
        # A slip at a high density can itself be what straightens the curve.
        joint = analysis.joint.get("H2", joint)
    if analysis.trials.are_means or not (found := suspects(joint)):
        return analysis
    marked = np.any(
        [_same_row(analysis.trials, joint.trials[[one.trial]]) for one in found], axis=0
    )
    them = "it" if len(found) == 1 else "them"
    named = listing(_in_words(one, joint.trials, analysis.trials) for one in found)
    try:
        without = analyse_again(analysis.trials[~marked])
    except DataError:
        text = f"Nothing can be fitted without {named}. Check {them} against your records."
        return replace(analysis, warnings=[text, *analysis.warnings])
    margins = 0.5 if found[0].is_outlier else 1
    if changes := [*_moved(analysis, without, margins), *_changed(analysis, without)]:
        text = (
            f"The result hangs on {named}. Check {them} against your records. Without {them}, "
            f"{', and '.join(changes)}. With {them}, the verdict is as follows."
        )
        slips = Finding("rows", "influential", text)
        # Only a design that can show no shape is said sooner.
        checks = sorted([slips, *analysis.checks], key=lambda one: one.topic != "design")
        return replace(analysis, checks=checks, without=without)
    if not found[0].is_outlier:
        return analysis
    text = (
        f"Check {named} against your records. That is far out of line with the rest, though "
        f"leaving {them} out changes little."
    )
    return replace(analysis, warnings=[text, *analysis.warnings], without=without)


def _same_row(trials: Trials, row: Trials) -> Array:
    """Find a row among all the trials. Lines repeat between files, and for replicates side by side."""
    is_same = (trials.prey == row.prey) & (trials.eaten == row.eaten)
    return (trials.rows == row.rows) & is_same.reshape(len(trials), -1).all(axis=1)


def _in_words(suspect: Suspect, fitted: Trials, given: Trials) -> str:
    row = fitted[[suspect.trial]]
    prey, eaten = (column.ravel()[suspect.kind] for column in (row.prey, row.eaten))
    outcome, expected = f"{eaten:g} {'eaten' if row.predators[0] else 'lost'}", suspect.expected
    if eaten < 0:
        outcome, expected = f"{prey - eaten:g} left", prey - expected
    why = f"where the other trials predict {rounded(round(expected, 2 - int(np.log10(prey))), 2)}"
    if not suspect.is_outlier:
        why = "with few other trials like it"
    return f"{name_trials(given, _same_row(given, row))} ({outcome} of {prey:g} offered, {why})"


def _estimates(analysis: Analysis) -> pd.DataFrame:
    """Gather the estimates that a reader would quote, by their names in words."""
    best, groups, trend = analysis.best, analysis.groups, analysis.trend
    titles = {name: one.title for name, one in best.response.parameters.items()}
    table = analysis.estimates.reset_index().assign(where="")
    if groups:
        table = groups.estimates.assign(where=" in “" + groups.estimates.group + "”")
    table = table[table.parameter.isin(titles)]
    table = table.set_index(table.parameter.map(titles) + table["where"])
    if trend and trend.has_slopes:
        slopes = trend.table.rename(columns={"slope": "estimate"})
        table = pd.concat([table, slopes.set_index("the slope of ln " + slopes.parameter)])
    return table[["estimate", "lower", "upper"]]


def _moved(analysis: Analysis, without: Analysis, margins: float) -> list[str]:
    """Give the estimate that moves furthest, if that is far. Under another model, give them all."""
    before, after = _estimates(analysis), _estimates(without)
    if analysis.best.response is not without.best.response:
        if not _changed(analysis, without):
            return []
        values = listing(f"{name} is {rounded(one, 2)}" for name, one in after.estimate[:4].items())
        return [f"{without.best.title} fits best, where {values}"]
    shift = (before.estimate - after.estimate).dropna()
    after = after.loc[shift.index]
    margin = (after.upper.where(shift > 0, after.lower) - after.estimate).abs()
    size = (
        (shift.abs() / margin).where(shift.abs() > _OF_ITSELF * after.estimate.abs(), 0).fillna(0)
    )
    if size.empty or size.max() < margins:
        return []
    name = size.idxmax()
    estimate, lower, upper = map(rounded, after.loc[name])
    return [
        f"{name} is {estimate} (95% interval {lower} to {upper}) instead of "
        f"{rounded(before.estimate[name])}"
    ]


def _changed(analysis: Analysis, without: Analysis) -> list[str]:
    """Quote the conclusions that differ."""
    before = {one.topic: one.kind for one in analysis.findings}
    said = [
        one.text
        for one in without.findings
        if one.topic in _RESTS_ON and before.get(one.topic) != one.kind
    ]
    return [f"the verdict reads “{' '.join(said).removesuffix('.')}”"] if said else []
