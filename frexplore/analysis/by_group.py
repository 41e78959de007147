"""Which comparison of groups an analysis makes, and how it is put into words."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from frexplore._common import listing
from frexplore.analysis.findings import Finding, p_in_words, rounded
from frexplore.analysis.ranking import CLEAR, Progress, Ranked
from frexplore.analysis.shape import is_usual, kind_of
from frexplore.experiments import DataError
from frexplore.inference import Fit, GroupComparison, fit
from frexplore.inference.groups.adjusted import at_common_values
from frexplore.inference.groups.differences import comparison, robust_tests, widening
from frexplore.inference.intervals import derived
from frexplore.inference.intervals.robust import Calibration
from frexplore.inference.nested import Test, nested_test
from frexplore.responses import Response

# Among more groups than this, chance alone would give some another shape.
_MOST_CAVEATS = 6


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
    factors
        For crossed columns, a test of each one's main ``effect``, and last of their interaction.
    common
        The covariates at which one joint fit gave the ``estimates``, ``differences`` and ``tests``.
        The ``fits`` are always those of each group's own trials.
    caveats
        Sentences on the groups that were left out, or that have a shape of their own.
    """

    estimates: pd.DataFrame
    shapes: pd.DataFrame
    calibrations: dict[str, Calibration]
    factors: pd.DataFrame | None = None
    common: dict[str, float] | None = None
    caveats: Sequence[str] = ()

    @property
    def held(self) -> str:
        """The ``common`` covariates in words."""
        return listing(f"“{name}” = {rounded(one)}" for name, one in (self.common or {}).items())

    @property
    def sentences(self) -> list[str]:
        """Say whether the groups differ: overall and in each parameter, or else factor by factor."""
        said = self._by_parameter() if self.factors is None else _by_factor(self.factors)
        if self.common:
            allowed = listing(f"“{name}”" for name in self.common)
            return [f"They are compared at equal values of {allowed}.", *said]
        return said

    def finding(self, by: str | None) -> Finding:
        tests = self.tests[:1] if self.factors is None else self.factors
        kind = " ".join("differ" if p < 0.05 else "unclear" for p in tests.p_value)
        return Finding(
            "groups",
            kind,
            " ".join([f"The groups are those of “{by}”.", *self.caveats, *self.sentences]),
        )

    def _highest(self, name: str) -> str:
        own = self.estimates[self.estimates.parameter == name].set_index("group").estimate
        return (
            f": it is {'higher' if len(own) == 2 else 'highest'} in “{own.idxmax()}”"
            if len(own)
            else ""
        )

    def _by_parameter(self) -> list[str]:
        parameters = next(iter(self.fits.values())).estimation.model.parameters
        about = {"all": "Overall"} | {name: f"In {one.title}" for name, one in parameters.items()}
        p_values = self.tests.set_index("shared").p_value
        said = [
            f"{about[name]}, the groups {'differ' if p < 0.05 else 'do not clearly differ'} "
            f"({p_in_words(p)}){self._highest(name) if p < 0.05 else ''}."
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


def _by_factor(tests: pd.DataFrame) -> list[str]:
    *main, (_, _, df, p_value) = tests.itertuples(index=False)
    said = [
        f"Feeding {'differs' if p < 0.05 else 'does not clearly differ'} with “{name}” "
        f"({p_in_words(p)})."
        for name, _, _, p in main
    ]
    if not df:
        return [*said, "Too few combinations were tried to test for an interaction."]
    if p_value >= 0.05:
        return [*said, f"There is no clear interaction between them ({p_in_words(p_value)})."]
    return [
        f"There is an interaction ({p_in_words(p_value)}): the effect of one factor depends on "
        "another, so compare the groups one by one. The main effects only average over that.",
        *said,
    ]


def compare(
    ranked: Ranked, joint: Fit, pooled: Mapping[str, Fit], by: Sequence[str], progress: Progress
) -> CalibratedGroups:
    """Compare the groups under the model of their ``joint`` fit, with which they share any q.

    ``pooled`` has each ranked model's fit to all the rows together.
    """
    structure, options = ranked.structure, ranked.options
    grouping, model = structure.grouping, joint.response
    count, rivals = len(grouping.names), [one.response for one in pooled.values()]
    shared = {name: joint.params[name] for name in grouping.shared(model, options)}
    held = shared | {"q": joint.params["q"]} if "q" in joint.params else shared
    fits, common = grouping.fits(model, options, held), structure.common
    calibrations, found, shapes, caveats = {}, {}, [], []
    if left_out := listing(f"“{name}”" for name in grouping.left_out[:5]):
        caveats.append(
            f"This leaves out {left_out}, where too little was eaten, or tried, for a fit."
        )
    for place, (name, one) in enumerate(fits.items()):
        progress(f"Finding the intervals of group {place + 1} of {count}")
        factor = 1.0 if common else widening(joint, one, {grouping.label: grouping.levels[place]})
        calibrations[name] = structure.calibrate(one, factor)
        found[name] = {} if common else derived.intervals(calibrations[name])
        best, *others = _own_ranking(one, rivals, {**options, "fixed": shared})
        close = [other.title for other in others if other.aicc - best.aicc < CLEAR]
        shapes.append((name, best.response.name, best.title, listing(close)))
        if count <= _MOST_CAVEATS and _has_another_shape([best, *others], joint):
            caveats.append(
                f"On its own, “{name}” has another shape: {best.title} fits it far better."
            )
    if common:
        own, whole = fits[grouping.names[0]], structure.calibrate(joint)
        tests = [("all", *nested_test(whole, structure.fit(model, options, factors=[])))]
        tests += [
            (n, *nested_test(whole, structure.fit(model, options, [n]))) for n in own.space.names
        ]
    else:
        alike = pooled[model.name]
        # The test needs a free q, and none of the rows that are in no group.
        if "q" in alike.params or len(alike.estimation.given) != len(grouping.trials):
            alike = fit(grouping.trials, model, **options)
        tests = robust_tests(2 * (joint.loglik - alike.loglik), found, calibrations)
    df = {name: one.df for name, one in calibrations.items()}
    compared = comparison(grouping, fits, found, df, tests)
    differences, problems = compared.differences, compared.problems
    if common:
        names = [*own.space.names, *derived.formulas(own)]
        found, differences = at_common_values(whole, grouping, names, common)
        problems = [*grouping.problems, *joint.problems]
    factors = None
    if len(by) > 1:
        try:
            factors = _factor_tests(ranked, joint, by)
        except DataError:
            problems.append(
                f"The effects of {listing(f'“{name}”' for name in by)} cannot be told apart, since "
                "too few of their combinations were tried. Only the groups as a whole are compared."
            )
    tables = {name: derived.table(fits[name], one) for name, one in found.items()}
    return CalibratedGroups(
        fits,
        differences,
        compared.tests,
        [one for one in problems if getattr(one, "tag", "") != "controls unused"],
        pd.concat(tables, names=["group"]).reset_index(),
        pd.DataFrame(shapes, columns=["group", "model", "best", "about_as_good"]),
        calibrations,
        factors,
        common,
        caveats,
    )


def _factor_tests(ranked: Ranked, joint: Fit, by: Sequence[str]) -> pd.DataFrame:
    """Test each column's main effect, allowing for the others', and then any interaction."""
    structure = ranked.structure

    def without(place: int | None) -> Fit:
        factors = [i for i in range(len(by)) if i != place]
        return structure.fit(joint.response, ranked.options, factors=factors)

    additive = structure.calibrate(without(None))
    tests = [(name, *nested_test(additive, without(place))) for place, name in enumerate(by)]
    tests.append(("interaction", *nested_test(structure.calibrate(joint), additive.fit)))
    return pd.DataFrame(tests, columns=["effect", *Test._fields])


def _own_ranking(own: Fit, rivals: Iterable[Response], options: Mapping[str, Any]) -> list[Fit]:
    fits = []
    for model in rivals:
        with suppress(DataError):
            fits.append(fit(own.estimation.given, model, **options))
    return sorted(fits or [own], key=lambda one: (one.aicc, one.k))


def _has_another_shape(own: Sequence[Fit], joint: Fit) -> bool:
    """Say whether a group's own trials reject the shape that all the groups were given."""
    if joint.trials.prey_types == 2 or not is_usual(joint):
        return False
    kind = kind_of(joint)
    # An S that is all but type II is only type II again.
    alike = [one for one in own if kind_of(one) == kind and abs(one.params.get("q", 1)) > 0.25]
    return bool(alike) and alike[0].aicc - own[0].aicc > 3 * CLEAR
