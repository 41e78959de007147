"""Second thoughts about columns that were recognised by name alone. Naming a column overrules them."""

import numpy as np
import pandas as pd

from frexplore.experiments.checks import DataError
from frexplore.reading import cells, names
from frexplore.reading.arguments import Given
from frexplore.reading.cells import Table
from frexplore.reading.counts import both_kinds
from frexplore.reading.names import ROLES, Roles, quoted
from frexplore.reading.questions import Ambiguity
from frexplore.reading.sheet import Sheet

# The log-likelihood by which "time makes no difference" must win before it is asked about.
_CLEAR_EVIDENCE = 3


def check(sheet: Sheet, roles: Roles, values: Table, given: Given) -> None:
    """Raise an Ambiguity if the values of the usable rows do not suit their columns' names."""
    outcome = "eaten" if "eaten" in roles else "left"
    if not given.get(outcome) and (doubt := _outcome_doubt(roles, values, outcome)):
        columns = roles[outcome] if roles[outcome][1:] else roles[outcome][0]
        survivors = [("left", name) for name in roles.get("left", []) if outcome == "eaten"]
        doubt = f"{quoted(roles[outcome])} {doubt}, or else confirm the column"
        raise Ambiguity(outcome, doubt, [columns], survivors)
    for name in roles.get("time", []):
        for other in (other for other in sheet.columns if "unit" in names.words(other)):
            if len({cells.time_unit([cell]) for cell in set(sheet.columns[other])} - {""}) > 1:
                raise DataError(f"“{other}” gives several units of time. Convert “{name}” to one.")
        if not given.get("time"):
            _check_duration(name, values)


def _outcome_doubt(roles: Roles, values: Table, outcome: str) -> str:
    counts = values[outcome]
    are_shares = counts.min() >= 0 and counts.max() <= 1 < values["prey"].max()
    if are_shares and (counts % 1).any() and "replicates" not in values:
        return "looks like proportions. Multiply it by the prey offered"
    if (role := names.rate_per(roles[outcome][0])) and not np.isin(values[role], [0, 1]).all():
        return f"looks like a rate, and not a whole trial's total. Multiply it by the {ROLES[role]}"
    return ""


def _check_duration(name: str, values: Table) -> None:
    time = values["time"]
    is_clock = ((time >= 600) & (time < 2400) & (time % 100 < 60)).all() and np.ptp(time) > 0
    if is_clock and name.casefold() == "time":
        raise Ambiguity("time", f"“{name}” may be the duration, or the time of day", [name, 1])
    steps = np.diff(np.unique(time))
    if 1 <= len(steps) < len(time) / 3 and _evidence_against_durations(values) > _CLEAR_EVIDENCE:
        interval = [float(f"{steps[0]:g}")] if np.allclose(steps, steps[0]) else []
        doubt = (
            f"The number eaten does not rise with “{name}”. If that is the time of each check, and "
            "each row counts one interval, give the interval's length as the duration"
        )
        raise Ambiguity("time", doubt, [*interval, 1, name] if interval != [1] else [1, name])


def _evidence_against_durations(values: Table) -> float:
    """Return the log-likelihood ratio of "time makes no difference" to "prey are eaten steadily".

    Both share out each treatment's total among its rows. Steady feeding depletes the prey, so
    trials that ran out of them are evidence for neither.
    """
    table = pd.DataFrame({role: both_kinds(column) for role, column in values.items()})
    table = table.query("predators > 0 and prey > 0 and time > 0 and eaten >= 0")
    treatments = [table.prey, table.predators]
    usual = table[["eaten", "time"]].groupby(treatments).transform("mean")
    spared = 1 - (usual.eaten / table.prey).clip(0.001, 0.999)
    steady = 1 - spared ** (table.time / usual.time)
    ratio = steady / steady.groupby(treatments).transform("mean")
    return float(-(table.eaten * np.log(ratio)).sum())
