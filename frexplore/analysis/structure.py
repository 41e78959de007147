"""How trials are related: by their groups, a covariate, and animals that were tested again."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from frexplore._common import Array, check_choice, listing
from frexplore.analysis.files import name_trials, refuse_trials
from frexplore.engine.formulas import is_blank, number_in
from frexplore.experiments import DataError, Trials
from frexplore.experiments.checks import Fault, in_row
from frexplore.inference import Fit
from frexplore.inference.groups.grouping import Grouping, column_name
from frexplore.inference.intervals.robust import Calibration, units_of
from frexplore.responses import Response

_FEWEST_ANIMALS = _FEWEST_TRIALS = 3
_MOST_LEVELS = 8


@dataclass(frozen=True, eq=False)
class Covariate:
    """A column's name, and its numbers in the trials that had predators.

    ``bend`` is how ln a and ln h follow it: as a "line", a "power", a "parabola", or "segments"
    of lines.
    """

    name: str
    values: Array
    bend: str = "line"

    @property
    def column(self) -> str:
        return column_name(self.name)

    @property
    def ends(self) -> Array:
        return np.array([self.values.min(), self.values.max()])

    @property
    def has_slopes(self) -> bool:
        return self.bend in ("line", "power")

    @property
    def knots(self) -> Array:
        """Where segments meet: at each inner level if those are few, or else at the quartiles."""
        levels = np.unique(self.values)
        return (
            levels[1:-1] if len(levels) <= _MOST_LEVELS else np.quantile(levels, [0.25, 0.5, 0.75])
        )

    @property
    def terms(self) -> list[str]:
        column = f"`{self.column}`"
        if self.bend == "power":
            return [f"log({column})"]
        if self.bend == "parabola":
            return [column, f"I(({column} - {float(self.values.mean())!r})**2)"]
        knots = self.knots.tolist() if self.bend == "segments" else []
        return [column, *(f"I(abs({column} - {knot!r}))" for knot in knots)]


@dataclass(frozen=True, eq=False)
class Structure:
    """What every fit and interval of one analysis must allow for.

    ``is_robust`` is whether intervals follow the scatter of the trials, or trust the noise.
    ``follows_rivals`` is whether a and h are powers of the number of predators.
    """

    grouping: Grouping
    covariate: Covariate | None
    animal: Sequence[str]
    is_robust: bool
    follows_rivals: bool = False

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
        sizes = np.bincount(
            grouping.number[(grouping.number >= 0) & (grouping.trials.predators > 0)]
        )
        if len(sizes) > _FEWEST_TRIALS and np.median(sizes) < _FEWEST_TRIALS:
            raise DataError(
                f"{listing(f'“{name}”' for name in by)} gives {len(sizes)} groups, most with only one "
                "or two trials, which is too few for a curve each. Choose a column of treatments."
            )
        numbers = None
        if covariate is not None:
            grouping, numbers = _with_covariate(grouping, covariate)
        if animal:
            _check_animals(grouping, animal)
        return cls(grouping, numbers, animal, is_robust=wide is not False or bool(animal))

    @property
    def has_groups(self) -> bool:
        return len(self.grouping.names) > 1

    @property
    def trends(self) -> list[str]:
        """The terms of ln a and ln h, besides the groups."""
        terms = self.covariate.terms if self.covariate else []
        return [*terms, "log(predators)"] if self.follows_rivals else terms

    @property
    def common(self) -> dict[str, float]:
        """The values of the trends' columns at which groups are compared."""
        trials, values = self.grouping.trials, {}
        if self.covariate:
            values[self.covariate.column] = float(self.covariate.values.mean())
        if self.follows_rivals:
            values["predators"] = float(trials.predators[self.fed].min())
        return values

    @property
    def is_split(self) -> bool:
        """Whether the parameters differ between rows."""
        return self.has_groups or bool(self.trends)

    @property
    def fed(self) -> Array:
        """Mark the rows that had predators and prey."""
        return (self.grouping.trials.predators > 0) & in_row(self.grouping.trials.prey > 0)

    @property
    def units(self) -> Array:
        return units_of(self.grouping.trials, self.animal)

    def fit(
        self,
        model: str | Response,
        options: Mapping[str, str],
        shared: Sequence[str] = (),
        factors: Sequence[int] | None = None,
    ) -> Fit:
        """Fit all the groups at once, with one q, and with any trends. See `Grouping.joint`."""
        return self.grouping.joint(model, options, ["q", *shared], self.trends, factors)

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


def _with_covariate(grouping: Grouping, name: str) -> tuple[Grouping, Covariate]:
    """Read a column as numbers, and give the trials those as a label that formulas can name."""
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
    if name not in trials.measurements():
        trials = trials.changed(labels=trials.labels | {column_name(name): values})
    return replace(grouping, trials=trials), Covariate(name, values[fed & (trials.prey > 0)])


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
