"""Which comparison of groups an analysis makes, and how it is put into words."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from frexplore._common import listing
from frexplore.analysis.ranking import Progress
from frexplore.analysis.shape import CLEAR
from frexplore.analysis.structure import Structure
from frexplore.experiments import DataError
from frexplore.inference import Fit, GroupComparison, fit
from frexplore.inference.groups.differences import comparison, robust_tests, widening
from frexplore.inference.intervals import derived
from frexplore.inference.intervals.robust import Calibration
from frexplore.responses import Response


@dataclass(frozen=True, eq=False, repr=False)
class CalibratedGroups(GroupComparison):
    """A comparison whose intervals and tests allow for extra scatter and for reused animals.

    Attributes
    ----------
    estimates
        Each group's parameters and derived quantities, with 95% intervals.
    shapes
        Each group's own best model, and those within 2 units of it.
    calibrations
        By group. Each gives a ``band``.
    """

    estimates: pd.DataFrame
    shapes: pd.DataFrame
    calibrations: dict[str, Calibration]

    @property
    def sentences(self) -> list[str]:
        """Say whether the groups differ, overall and in each parameter."""
        parameters = next(iter(self.fits.values())).estimation.model.parameters
        about = {"all": "Overall"} | {name: f"In {one.title}" for name, one in parameters.items()}
        p_values = self.tests.set_index("shared").p_value
        said = [
            f"{about[name]}, the groups {'differ' if p < 0.05 else 'do not clearly differ'} "
            f"({p_in_words(p)})."
            for name, p in p_values.items()
        ]
        is_any = (p_values.drop("all") < 0.05).any()
        if p_values["all"] < 0.05 and not is_any:
            said.append(
                "So the curves differ, but the data do not say which parameter is the cause."
            )
        elif is_any and p_values["all"] >= 0.05:
            said.append("Since the overall test does not back that up, take it as weak evidence.")
        return said


def p_in_words(p_value: float) -> str:
    if p_value < 0.001:
        return "p < 0.001"
    return f"p = {p_value:.3f}" if 0.045 < p_value < 0.055 else f"p = {p_value:.2g}"


def compare(
    structure: Structure,
    joint: Fit,
    pooled: Mapping[str, Fit],
    options: Mapping[str, Any],
    progress: Progress,
) -> CalibratedGroups:
    """Compare the groups under the model of their ``joint`` fit, with which they share any q.

    ``pooled`` has each ranked model's fit to all the rows together.
    """
    grouping, model = structure.grouping, joint.response
    count, rivals = len(grouping.names), [one.response for one in pooled.values()]
    shared = {name: joint.params[name] for name in grouping.shared(model, options)}
    held = shared | {"q": joint.params["q"]} if "q" in joint.params else shared
    fits = grouping.fits(model, options, held)
    calibrations, found, shapes = {}, {}, []
    for place, (name, one) in enumerate(fits.items()):
        progress(f"Finding the intervals of group {place + 1} of {count}")
        calibrations[name] = structure.calibrate(
            one, widening(joint, one, {grouping.label: grouping.levels[place]})
        )
        found[name] = derived.intervals(calibrations[name])
        shapes.append((name, *_own_shape(one, rivals, {**options, "fixed": shared})))
    alike = pooled[model.name]
    # The test needs a free q, and none of the rows that are in no group.
    if "q" in alike.params or len(alike.estimation.given) != len(grouping.trials):
        alike = fit(grouping.trials, model, **options)
    tables = {name: derived.table(fits[name], one) for name, one in found.items()}
    tests = robust_tests(2 * (joint.loglik - alike.loglik), found, calibrations)
    df = {name: one.df for name, one in calibrations.items()}
    compared = comparison(grouping, fits, found, df, tests)
    return CalibratedGroups(
        fits,
        compared.differences,
        compared.tests,
        [one for one in compared.problems if getattr(one, "tag", "") != "controls unused"],
        pd.concat(tables, names=["group"]).reset_index(),
        pd.DataFrame(shapes, columns=["group", "model", "best", "about_as_good"]),
        calibrations,
    )


def _own_shape(
    own: Fit, rivals: Iterable[Response], options: Mapping[str, Any]
) -> tuple[str, str, str]:
    fits = []
    for model in rivals:
        with suppress(DataError):
            fits.append(fit(own.estimation.given, model, **options))
    best, *others = sorted(fits or [own], key=lambda one: (one.aicc, one.k))
    close = [one.title for one in others if one.aicc - best.aicc < CLEAR]
    return best.response.name, best.title, listing(close) if close else ""
