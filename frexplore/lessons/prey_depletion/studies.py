"""Running several simulation studies side by side, a little at a time."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

import frexplore as fx
from frexplore._common import listing
from frexplore.inference import recover_in_batches

_ZERO = {"h": "no handling time", "mortality": "no deaths", "r": "no births"}
_UNUSABLE = {
    "refused": "could not be made because no prey survived in some arena",
    "failed": "failed",
    "flat": "could not tell the value of a parameter",
    "not converged": "did not settle on an answer",
}
_OFTEN = 0.1


def side_by_side(
    curve: fx.Curve, ways: Mapping[str, dict[str, Any]], experiments: int, seed: int, size: int
) -> Iterator[pd.DataFrame]:
    """Yield all the fits so far, after each batch. A way is a set of options for `recover`."""
    streams = {
        method: recover_in_batches(
            curve, experiments=experiments, seed=seed, size=size, level=None, **options
        )
        for method, options in ways.items()
    }
    parts: dict[str, list[pd.DataFrame]] = {method: [] for method in ways}
    for batches in zip(*streams.values(), strict=True):
        for method, batch in zip(ways, batches, strict=True):
            parts[method].append(batch.assign(method=method))
        yield pd.concat([part for own in parts.values() for part in own], ignore_index=True)


def doubtful(study: pd.DataFrame, names: Mapping[str, str]) -> list[str]:
    """Count the fits that gave no trustworthy estimate, so that none is dropped in silence."""
    notes = []
    for method, fits in study.groupby("method", sort=False):
        counts = fits.status.value_counts()
        found = [f"{counts[s]} {remark}" for s, remark in _UNUSABLE.items() if s in counts]
        zeros = {what: (fits[name] == 0).sum() for name, what in _ZERO.items() if name in fits}
        found += [f"{count} found {what}" for what, count in zeros.items() if count]
        at_zero = (fits[[name for name in _ZERO if name in fits]] == 0).any(axis="columns")
        if at_limit := ((fits.status == "edge") & ~at_zero).sum():
            found.append(f"{at_limit} put a parameter at the end of its range")
        if found:
            notes.append(f"Of the {len(fits):,} “{names[method]}” fits, {listing(found)}.")
    return notes


def notes_and_warnings(
    study: pd.DataFrame, names: Mapping[str, str]
) -> tuple[list[str], list[str]]:
    """Split those counts: routine notes, and warnings of methods that often gave nothing usable."""
    share = study.status.isin(_UNUSABLE).groupby(study.method).transform("mean")
    return doubtful(study[share < _OFTEN], names), doubtful(study[share >= _OFTEN], names)
