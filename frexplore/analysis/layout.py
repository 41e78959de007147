"""Designs that cannot show a shape: too few densities, or densities tied to something else."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from frexplore._common import Array, listing
from frexplore.analysis.findings import Finding, rounded
from frexplore.analysis.structure import Structure
from frexplore.engine.formulas import is_blank, number_in
from frexplore.experiments import Trials

# Densities within this ratio of each other are one level, measured with error.
_SAME_LEVEL = 1.15
# The rank correlation at which a measurement is said to change together with density.
_TIED = 0.9
# A label that only names the density is no second treatment.
_NAMES_DENSITY = re.compile(r"(?i)dens|dicht|treat|trt|level|conc|code|ration?$|ratio\b")
_AMOUNTS = re.compile(r"(?i)(very.?)?(low|lo|l|med(ium)?|mid(dle)?|m|high|hi|h|few|many)")


def hidden_shape(structure: Structure) -> Finding | None:
    """Say why the trials cannot show a shape, if none of the groups can."""
    if structure.grouping.trials.prey_types == 2:
        return None
    grouping, covariate, texts = structure.grouping, structure.covariate, []
    for place in range(len(grouping.names)):
        part = grouping.trials[structure.fed & (grouping.number == place)]
        levels, tied = (
            _levels(part.prey),
            list(_tied(part, covariate.column if covariate else None)),
        )
        if len(levels) > 2 and not tied:
            return None
        texts.append(_in_words(levels, tied, " in each group" if structure.has_groups else ""))
    return Finding("design", "no shape", texts[0])


def _in_words(levels: list[float], tied: list[str], where: str) -> str:
    reasons = []
    if len(levels) <= 2:
        count = "is only one prey density" if len(levels) == 1 else "are only two prey densities"
        which = where or f" ({listing(map(rounded, levels))})"
        reasons.append(f"there {count}{which}, and a shape needs at least three")
    if tied:
        reasons.append(
            f"prey density changes together with {listing(tied[:3])}, so their effects are confounded"
        )
    return f"These trials cannot show the shape of the response: {'; and '.join(reasons)}."


def _levels(prey: Array) -> list[float]:
    levels: list[float] = []
    for density in np.unique(prey).tolist():
        if not levels or density > _SAME_LEVEL * levels[-1]:
            levels.append(density)
    return levels


def _tied(trials: Trials, covariate: str | None) -> Iterator[str]:
    """Name what else changes when the density does."""
    prey = trials.prey
    if len(_levels(prey)) == 1:
        return
    for words, values in (
        ("the duration", trials.time),
        ("the number of predators", trials.predators),
    ):
        if len(_levels(values)) > 1 and (_is_correlated(values, prey) or _separates(values, prey)):
            yield words
    for name, cells in trials.labels.items():
        is_treatment = not is_blank(cells).any() and _separates(cells, prey)
        if (is_treatment and not _is_code(name, cells, prey)) or (
            name == covariate and _is_correlated(cells, prey)
        ):
            yield f"“{name}”"


def _is_correlated(values: Array, prey: Array) -> bool:
    ranks = pd.DataFrame({"values": values, "prey": prey}).rank()
    return bool(abs(ranks.corr().iloc[0, 1]) > _TIED)


def _separates(cells: Array, prey: Array) -> bool:
    """Say whether a column has replicated values, each with a range of densities to itself."""
    codes, levels = pd.factorize(cells)
    if not 2 <= len(levels) <= len(cells) / 3:
        return False
    low, high = (
        pd.Series(prey).groupby(codes).agg(["min", "max"]).sort_values(["min", "max"]).T.values
    )
    # Neighbouring ranges may share an end, but not be the same, as replicate arenas' are.
    is_apart = (low[1:] >= high[:-1]) & (high[1:] > _SAME_LEVEL * low[:-1])
    return bool(is_apart.all() and np.bincount(codes).min() > 1)


def _is_code(name: str, cells: Array, prey: Array) -> bool:
    """Say whether a label is the density over again: in words, in a code, or in another unit."""
    first = np.unique(cells.astype(str), return_index=True)[1]
    if len(first) != len(np.unique(prey)):
        return bool(_NAMES_DENSITY.search(name))
    words, densities = cells[first].astype(str), prey[first]
    numbers = np.array([number_in(cell) for cell in cells[first]])
    return bool(
        _NAMES_DENSITY.search(name)
        or all(_AMOUNTS.fullmatch(word) for word in words)
        or all(f"{density:g}" in word for density, word in zip(densities, words, strict=True))
        or np.allclose(numbers / densities, numbers[0] / densities[0], rtol=0.05)
        or (
            len(first) > 3
            and abs(np.corrcoef(numbers, np.log(densities))[0, 1]) > 0.9999
            and (numbers % 1).any()
        )
    )
