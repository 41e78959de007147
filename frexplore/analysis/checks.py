"""Whether the best curve describes the trials, and the sentences for when it does not."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frexplore._common import Array
from frexplore.analysis.findings import Finding, p_in_words, rounded
from frexplore.analysis.ranking import Ranked
from frexplore.analysis.structure import Structure
from frexplore.inference import Fit
from frexplore.inference.diagnostics.misfit import Misfit, bands, fall
from frexplore.inference.diagnostics.zeros import excess_zeros

# Each check is strict, since they share a budget of one false alarm in ten clean experiments.
MISFIT_LEVEL, ZEROS_LEVEL = 0.01, 0.005
# Many trials make any flaw significant. So a miss or a fall must also be this share of the most
# that is eaten, or a miss the second share of what is eaten there.
MATERIAL, MATERIAL_LOCALLY = 0.1, 0.25


class Fall(NamedTuple):
    """The evidence that feeding falls at high density, and where it does."""

    p_value: float
    text: str


def _span(values: Array) -> str:
    low, high = rounded(values.min()), rounded(values.max())
    return low if low == high else f"{low} to {high}"


def _as_if_alike(best: Fit) -> Array:
    """Return the loss to predators in each trial, scaled to the fewest of them and the median duration."""
    trials, fed = best.trials, best.trials.predators > 0

    def lost_to(predators: ArrayLike, time: ArrayLike) -> Array:
        return best.predict(None, predators, time) - best.predict(None, 0, time)

    alike = lost_to(trials.predators[fed].min(), np.median(trials.time[fed]))
    own = lost_to(trials.predators, trials.time)
    eaten = trials.eaten - best.predict(predators=0)
    return (eaten * np.divide(alike, own, np.ones(best.n), where=own > 0))[fed]


def fall_at_high_density(ranked: Ranked) -> Fall:
    """Look in each group for less eaten at the top density than at a lower one."""
    structure, grouping, falls = ranked.structure, ranked.structure.grouping, [Fall(1.0, "")]
    if grouping.trials.prey_types == 2:
        return falls[0]
    fed, eaten = structure.fed, _as_if_alike(ranked.first)
    for place, name in enumerate(grouping.names):
        rows = grouping.number[fed] == place
        prey, rate = grouping.trials.prey[fed][rows], eaten[rows]
        peak, p_value = fall(rate, band := bands(prey), structure.units[fed][rows])
        highest, last = rate[band == peak].mean(), rate[band == band.max()].mean()
        if highest > 0 and (drop := 1 - last / highest) > MATERIAL:
            text = (
                f"{f'in “{name}” it' if name else 'it'} is highest near {_span(prey[band == peak])} "
                f"prey, and {min(drop, 1):.0%} lower at {_span(prey[band == band.max()])}"
            )
            falls.append(Fall(p_value * len(grouping.names), text))
    return min(falls)


def _partitions(structure: Structure) -> Iterator[dict[str, Array]]:
    """Yield ways to divide the outcomes into cells. Each column is named by how it reads in words."""
    trials, fed = structure.grouping.trials, structure.fed
    groups = {"in “{}”": np.array(structure.grouping.names)[structure.grouping.number[fed]]}
    groups = groups if structure.has_groups else {}
    if trials.prey_types == 2:
        kinds = np.tile(["first", "second"], fed.sum())
        yield {"at {} prey": trials.prey[fed].ravel(), "of the {} kind": kinds}
        return
    yield (prey := {"at {} prey": trials.prey[fed]})
    if groups:
        yield prey | groups
    if np.ptp(trials.predators[fed]):
        yield prey | (predators := {"with {} predator(s)": trials.predators[fed]})
        if groups:
            yield groups | predators
    if np.ptp(trials.time[fed]) > MATERIAL * trials.time[fed].max():
        yield {"in trials of duration {}": trials.time[fed]}
    if structure.covariate:
        yield {"where the covariate is {}": structure.covariate.values} | groups


def misfit(ranked: Ranked) -> Finding | None:
    """Say where the best curve misses the trials, if it does."""
    best, structure = ranked.first, ranked.structure
    kinds, partitions = best.trials.prey_types, list(_partitions(structure))
    used = np.repeat(best.trials.predators > 0, kinds)
    animal = np.repeat(structure.units[structure.fed], kinds) if structure.animal else None
    tester, eaten = Misfit(best, used, animal), best.trials.eaten.ravel()[used]
    for columns in partitions:
        codes = [bands(one) if one.dtype.kind in "iuf" else one for one in columns.values()]
        cell = np.unique(np.transpose(codes), axis=0, return_inverse=True)[1].ravel()
        p_value, z = tester.test(cell)
        seen, expected = (
            np.bincount(cell, y) / np.bincount(cell) for y in (eaten, tester.expected)
        )
        least = np.minimum(MATERIAL * expected.max(), MATERIAL_LOCALLY * np.abs(expected))
        is_off = (np.abs(z) > 2) & (np.abs(seen - expected) > least)
        if (p_value := p_value * len(partitions)) < MISFIT_LEVEL and is_off.any():
            places = [
                f"{_where(columns, cell == i)} it gives {rounded(expected[i], 2)} eaten, where "
                f"{'the trials average' if (cell == i).sum() > 1 else 'the only trial has'} "
                f"{rounded(seen[i], 2)}"
                for i in sorted(np.argsort(-np.abs(z) * is_off)[:2])
                if is_off[i]
            ]
            curve = "Even the best curve" if len(ranked.fits) > 1 else "The curve"
            text = (
                f"{curve} misses the data ({p_in_words(p_value)}): {'; and '.join(places)}. So it "
                "cannot say what shape the response has, and its estimates may mislead."
            )
            return Finding("fit", "misses", text)
    return None


def _where(columns: dict[str, Array], rows: Array) -> str:
    return " ".join(
        words.format(_span(values[rows]) if values.dtype.kind in "iuf" else values[rows][0])
        for words, values in columns.items()
    )


def zeros(best: Fit) -> Finding | None:
    """Say so if far more predators ate nothing than the fit allows."""
    found = excess_zeros(best)
    if found.p_value >= ZEROS_LEVEL or found.seen < 1.5 * found.expected:
        return None
    expected = f"about {found.expected:.0f}" if found.expected >= 0.5 else "none"
    text = (
        f"Far more animals ate nothing than the fit allows: {found.seen} of "
        f"{(best.trials.predators > 0).sum()} trials are zeros, where the others would lead one to "
        f"expect {expected}. If some animals did not feed at all, the estimates understate those "
        "that did."
    )
    return Finding("zeros", "too many", text)
