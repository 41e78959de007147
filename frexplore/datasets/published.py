"""Loading the published experiments that `catalogue.toml` describes."""

import tomllib
import warnings
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from frexplore._common import unknown
from frexplore.datasets.download import RemoteFile
from frexplore.experiments.checks import name_rows
from frexplore.experiments.trials import Trials


@dataclass(frozen=True)
class Entry:
    """One dataset. ``columns`` gives each argument of Trials as a column's name or a value."""

    id: str
    description: str
    citation: str
    licence: str
    time_unit: str
    replacement: bool
    columns: dict[str, Any]
    file: RemoteFile | None = None
    notes: list[str] = field(default_factory=list)
    drop_impossible: bool = False


@cache
def _entries() -> dict[str, Entry]:
    listed = tomllib.loads(files(__package__).joinpath("catalogue.toml").read_text("utf-8"))
    entries = {}
    for name, facts in listed["datasets"].items():
        if folder := facts.pop("folder", None):
            origin = listed["repositories"][folder]
            facts.setdefault("licence", origin["licence"])
            facts["file"] = RemoteFile(
                folder,
                origin["repository"],
                origin["commit"],
                facts.pop("path"),
                facts.pop("sha256"),
            )
        entries[name] = Entry(name, **facts)
    return entries


def _entry(name: str) -> Entry:
    for entry in _entries().values():
        if entry.id.casefold() == str(name).strip().casefold():
            return entry
    raise ValueError(unknown("dataset", name, _entries()))


def catalogue() -> pd.DataFrame:
    """List the datasets, with what they hold, their citation and their licence."""
    shown = ("description", "replacement", "time_unit", "citation", "licence")
    rows = {e.id: {name: getattr(e, name) for name in shown} for e in _entries().values()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("id")


def is_available(name: str) -> bool:
    """Whether a dataset can be loaded without a download."""
    file = _entry(name).file
    return file is None or file.find() is not None


def fetch(name: str) -> Path | None:
    """Make sure that a dataset is on this computer. Return its file, or None if it is built in."""
    file = _entry(name).file
    return file.fetch() if file else None


def load(name: str) -> Trials:
    """Return a published dataset, downloading it the first time.

    The file's other columns become labels. Please cite the study named in ``source``.

    Examples
    --------
    >>> len(load("reedfrog"))
    16
    """
    entry = _entry(name)
    table = _read(entry.file.fetch()) if entry.file else pd.DataFrame()
    named = {role: column for role, column in entry.columns.items() if isinstance(column, str)}
    notes = [f"{entry.description}. Time is in {entry.time_unit}.", *entry.notes]
    if entry.drop_impossible:
        impossible = table[named["eaten"]] > table[named["prey"]]
        where = name_rows(np.flatnonzero(impossible) + 1)
        notes.append(f"Left out: {where}, in which more prey were eaten than offered.")
        table = table[~impossible]
    return Trials(
        **entry.columns | {role: table[column].to_numpy() for role, column in named.items()},
        replacement=entry.replacement,
        labels={c: table[c].to_numpy() for c in table if c not in named.values()},
        source=f"{entry.citation}. Licence: {entry.licence}.",
        notes=notes,
        rows=table.index + 1 if entry.file else None,
    )


def _read(path: Path) -> pd.DataFrame:
    if path.suffix == ".csv":
        return pd.read_csv(path)
    import rdata

    with warnings.catch_warnings():
        # rdata warns of R classes, such as tibbles, that it rightly reads as plain data frames.
        warnings.simplefilter("ignore")
        (table,) = rdata.read_rda(path).values()
    return table.rename(columns=str).reset_index(drop=True)
