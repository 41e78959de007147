"""How trials are related: by their groups, a covariate, and animals that were tested again."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from frexplore._common import Array, check_choice, listing
from frexplore.analysis.files import name_trials, refuse_trials
from frexplore.engine.formulas import is_blank, number_in
from frexplore.experiments import DataError, Trials
from frexplore.experiments.checks import Fault
from frexplore.inference import Fit
from frexplore.inference.groups.grouping import Grouping, column_name
from frexplore.inference.intervals.robust import Calibration, units_of
from frexplore.responses import Response

_FEWEST_ANIMALS = 3


@dataclass(frozen=True, eq=False)
class Covariate:
    """A column's name and numbers, and their standard deviation."""

    name: str
    values: Array
    sd: float


@dataclass(frozen=True, eq=False)
class Structure:
    """What every fit and interval of one analysis must allow for.

    ``is_robust`` is whether intervals follow the scatter of the trials, or trust the noise.
    """

    grouping: Grouping
    covariate: Covariate | None
    animal: Sequence[str]
    is_robust: bool

    @classmethod
    def of(
        cls,
        trials: Trials,
        models: Sequence[Response],
        by: Sequence[str],
        covariate: str | None,
        animal: Sequence[str],
        wide: bool | None,
    ) -> "Structure":
        grouping = _split(trials, by, models) if by else Grouping.none(trials)
        numbers = None if covariate is None else _covariate(grouping, covariate)
        if animal:
            _check_animals(grouping, animal)
        return cls(grouping, numbers, animal, is_robust=wide is not False or bool(animal))

    @property
    def has_groups(self) -> bool:
        return len(self.grouping.names) > 1

    @property
    def is_split(self) -> bool:
        """Whether the parameters differ between rows."""
        return self.has_groups or self.covariate is not None

    def fit(self, model: Response, options: Mapping[str, str]) -> Fit:
        """Fit all the groups at once, with one q, and with any trend."""
        trend = {column_name(self.covariate.name): self.covariate.values} if self.covariate else {}
        return self.grouping.joint(model, options, ["q"], trend)

    def calibrate(self, fit: Fit, widening: float = 1.0) -> Calibration:
        if not self.is_robust:
            return Calibration(fit, None, widening)
        unit = units_of(fit.estimation.given, self.animal)[fit.estimation.informative]
        return Calibration(fit, unit, widening)


def count_animals(trials: Trials, animal: Sequence[str]) -> int:
    return len(np.unique(units_of(trials[trials.predators > 0], animal)))


def _split(trials: Trials, by: Sequence[str], models: Sequence[Response]) -> Grouping:
    """Keep the groups that the simplest model asked for can be fitted to; by default, type II."""
    if models:
        return Grouping.of(trials, by, min(models, key=lambda one: len(one.parameters)))
    if trials.prey_types == 2:
        return Grouping.of(trials, by, "two_prey_H1")
    with suppress(DataError):
        return Grouping.of(trials, by, "H2")
    return Grouping.of(trials, by, "H1")


def _check_animals(grouping: Grouping, animal: Sequence[str]) -> None:
    trials = grouping.trials
    for label in animal:
        check_choice("label", label, trials.labels)
    blank = np.any([is_blank(trials.labels[label]) for label in animal], axis=0)
    remedy = f"Fill in {listing(animal)}."
    refuse_trials([Fault(blank & (trials.predators > 0), "No animal is named", remedy)], trials)
    for place, name in enumerate(grouping.names):
        if (count := count_animals(grouping.part(place), animal)) < _FEWEST_ANIMALS:
            animals = "1 animal" if count == 1 else f"{count} animals"
            where = f" in “{name}”" if name else ""
            raise DataError(
                f"“{' and '.join(animal)}” gives only {animals}{where}, too few to measure how "
                "they differ. Choose the column that names each one."
            )


def _covariate(grouping: Grouping, name: str) -> Covariate:
    trials, groups = grouping.trials, len(grouping.names)
    if trials.prey_types == 2:
        raise DataError("A covariate needs trials with one kind of prey. Compare groups instead.")
    if name in ("prey", "eaten"):
        raise DataError(
            f"The curve itself relates prey to eaten. Choose a covariate other than “{name}”."
        )
    values, fed = _numbers(trials, name), trials.predators > 0
    if not any(np.ptp(values[fed & (grouping.number == i)]) for i in range(groups)):
        where = " in each group" if groups > 1 else ""
        raise DataError(
            f"“{name}” has only one value{where}, so it can show no trend. Choose another "
            "covariate, or compare no groups."
        )
    return Covariate(name, values, float(values[fed].std()))


def _numbers(trials: Trials, name: str) -> Array:
    check_choice("column", name, table := trials.to_frame())
    values = np.array([number_in(cell) for cell in table[name]], dtype=float)
    if (bad := ~np.isfinite(values) & (trials.predators > 0)).any():
        raise DataError(
            f"The covariate “{name}” is not a number in {name_trials(trials, bad)} "
            f"(“{str(table[name][bad].iloc[0])[:40]}”). Fill it in or leave those rows out. If it "
            "names groups, compare groups by it instead.",
            trials.rows[bad],
        )
    return values
