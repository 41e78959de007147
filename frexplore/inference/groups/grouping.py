"""Trials split into groups, and fits in which the groups share only their noise and controls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from frexplore._common import Array, check_choice, listing
from frexplore.engine import Estimation
from frexplore.engine.formulas import CROSSED, is_blank, level_name
from frexplore.engine.model import specify
from frexplore.experiments import DataError, Trials
from frexplore.inference.fitting import fit, fit_singles
from frexplore.inference.result import Fit
from frexplore.responses import Response

MOST_GROUPS = 100
# Options of `fit` that single trials have no use for.
_FOR_MEANS = {"resamples", "seed", "keep_mean"}


@dataclass(frozen=True, eq=False)
class Grouping:
    """The rows that take part, and the number of each one's group; -1 for a shared control.

    ``label`` is the column that holds the groups in a joint fit. ``crossed`` has each group's value
    in each of the columns that were crossed. ``left_out`` names the groups that cannot be fitted.
    """

    trials: Trials
    number: Array
    names: list[str]
    problems: list[str]
    label: str
    crossed: list[list[str]]
    left_out: Sequence[str] = ()

    @classmethod
    def none(cls, trials: Trials) -> "Grouping":
        return cls(trials, np.zeros(len(trials), int), [""], [], "", [[""]])

    @classmethod
    def of(cls, trials: Trials, by: Sequence[str], model: str | Response) -> "Grouping":
        """Cross some columns. A group that ``model`` cannot be fitted to is left out, and named."""
        table, fed = trials.to_frame(), trials.predators > 0
        for name in by:
            check_choice("column", name, table)
        columns, title = table[list(dict.fromkeys(by))], listing(f"“{name}”" for name in by)
        blank = np.any([is_blank(columns[name].to_numpy()) for name in columns], axis=0)
        levels = columns[fed & ~blank].drop_duplicates()
        if len(levels) > MOST_GROUPS:
            raise DataError(
                f"{title} has {len(levels)} values, and at most {MOST_GROUPS} groups can be "
                "compared. Choose another column, select some with where, or make it a covariate."
            )
        number, problems = np.full(len(trials), -1), []
        names, spelled, left_out = list[str](), [], []
        if (fed & blank).any():
            problems.append(
                f"{(fed & blank).sum()} rows are in no comparison. They have no value for {title}."
            )
        for values in sorted(levels.itertuples(index=False), key=_natural):
            rows, name = (columns == list(values)).all(axis=1), CROSSED.join(map(str, values))
            try:
                _check_fittable(trials[rows.to_numpy() & fed], model)
            except DataError as error:
                problems.append(f"{rows.sum()} rows (“{name}”) are in no comparison. {error}")
                left_out.append(name)
                continue
            number[rows] = len(names)
            names.append(name)
            spelled.append([level_name(value) for value in values])
        if len(names) < 2:
            raise DataError(
                " ".join(
                    [
                        f"{title} does not give two groups that can be fitted.",
                        *problems,
                        "Choose another column, or compare no groups.",
                    ]
                )
            )
        if len(set(number[~fed]) - {-1}) < len(names):
            number[~fed] = -1
            keep = ~fed | (number >= 0)
        else:
            keep = number >= 0
        label = CROSSED.join(columns)
        # No label can take the name of a measurement, such as time.
        label += " group" if label in table and label not in trials.labels else ""
        return cls(
            trials[keep], number[keep], names, problems, column_name(label), spelled, left_out
        )

    @property
    def levels(self) -> list[str]:
        """The values of the ``label``."""
        return [level_name(*values) for values in self.crossed]

    def part(self, place: int) -> Trials:
        return self.trials[self.number == place]

    def shared(self, model: str | Response, options: Mapping[str, Any]) -> list[str]:
        """Name the free parameters that belong to no group: the noise's, and shared controls'."""
        chosen: dict[str, Any] = {
            name: options.get(name) for name in ("noise", "background", "fixed")
        }
        spec = specify(self.trials, model, **chosen)
        names = [spec.noise.spread.name] if spec.noise.spread else []
        if (self.number < 0).any():
            names += [one.name for one in spec.feeding.background]
        return [name for name in names if name not in spec.fixed]

    def joint(
        self,
        model: str | Response,
        options: Mapping[str, Any],
        also_shared: Sequence[str] = (),
        trends: Sequence[str] = (),
        factors: Sequence[int] | None = None,
    ) -> Fit:
        """Fit all the groups at once, with any ``trends`` as further terms of ln a and ln h.

        With ``factors``, the groups differ only by the main effects of those crossed columns.
        """
        if len(self.names) == 1 and not trends:
            return fit(self.trials, model, **options)
        labels, groups = dict(self.trials.labels), "1"
        if factors is not None:
            for i in factors:
                labels[f"{self.label} {i}"] = self._by_trial([one[i] for one in self.crossed])
                groups += f" + `{self.label} {i}`"
        elif len(self.names) > 1:
            labels[self.label], groups = self._by_trial(self.levels), f"0 + `{self.label}`"
        assumed = {name: options[name] for name in options.keys() - _FOR_MEANS}
        pooled = Estimation.of(self.trials.changed(labels=labels, groups=()), model, **assumed)
        shared = [*self.shared(model, options), *also_shared]
        terms = {name: "1" if name in shared else groups for name in pooled.space.names}
        for name in terms.keys() & {"a", "h"}:
            terms[name] = " + ".join([terms[name], *trends])
        return fit_singles(pooled, {n: text for n, text in terms.items() if text != "1"})

    def _by_trial(self, by_group: Sequence[str]) -> Array:
        return np.array([*by_group, ""], dtype=object)[self.number]

    def fits(
        self, model: str | Response, options: Mapping[str, Any], held: Mapping[str, float]
    ) -> dict[str, Fit]:
        """Fit each group, with what they share held at its joint estimate."""
        options = {**options, "fixed": {**(options.get("fixed") or {}), **held}}
        return {name: fit(self.part(i), model, **options) for i, name in enumerate(self.names)}


def column_name(name: str) -> str:
    """Return a user's name for a column, less anything that would end its backticks in a formula."""
    return name.replace("`", "'").replace("\\", "/")


def _natural(values: Sequence[Any]) -> list[tuple[bool, Any]]:
    return [(isinstance(value, str), value) for value in values]


def _check_fittable(part: Trials, model: str | Response) -> None:
    Estimation.of(part, model)
    if not part.eaten.any():
        raise DataError("No prey were eaten, so the attack rate is 0.")
