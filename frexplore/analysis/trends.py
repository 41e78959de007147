"""How feeding changes with a covariate."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from frexplore._common import Array
from frexplore.analysis.findings import Finding, change_in_words, p_in_words, rounded
from frexplore.analysis.ranking import Ranked
from frexplore.analysis.structure import Covariate, Structure
from frexplore.experiments import DataError
from frexplore.inference import Fit
from frexplore.inference.diagnostics.misfit import bands, fall
from frexplore.inference.gradients import feeding_ratio, turning_point
from frexplore.inference.intervals.robust import Calibration, Interval
from frexplore.inference.nested import nested_test

CURVED_LEVEL = 0.02


@dataclass(frozen=True, eq=False)
class Trend:
    """The ``table`` has the slope of ln a and of ln h for one unit of the ``covariate``.

    ``p_value`` is for any change at all. The ``kind`` is "none", "steady", "curved", "hump" or
    "dip". For the last three the slopes hold only at the covariate's mean, and for the last two
    ``turn`` is where feeding is highest or lowest.
    """

    covariate: str
    fit: Fit
    table: pd.DataFrame
    sentences: list[str]
    warnings: list[str]
    kind: str
    p_value: float
    turn: Interval | None
    is_curved: bool

    @property
    def finding(self) -> Finding:
        return Finding("trend", self.kind, " ".join(self.sentences))


def can_change(fit: Fit) -> bool:
    """Say whether a model has an a or an h, as a formula of one's own may not."""
    return bool({"a", "h"} & set(fit.response.parameters))


def best_that_can_change(ranked: Ranked) -> Fit:
    able = filter(can_change, ranked.fits.values())
    return min(able, key=lambda one: one.aicc, default=ranked.first)


def curved(ranked: Ranked) -> Structure | None:
    """Return the structure with the square of the covariate added, if the trials call for it."""
    structure, straight = ranked.structure, best_that_can_change(ranked)
    if not (structure.covariate and can_change(straight)):
        return None
    bent = replace(structure, covariate=replace(structure.covariate, is_curved=True))
    try:
        test = nested_test(bent.calibrate(bent.fit(straight.response, ranked.options)), straight)
    except DataError:
        return None  # Too few levels, or trials, to show a bend.
    return bent if test.p_value < CURVED_LEVEL else None


def measure(ranked: Ranked, covariate: Covariate, joint: Fit) -> Trend:
    """Test a ``joint`` fit's terms in the covariate all together, and then describe them."""
    if not can_change(joint):
        raise DataError(f"{joint.response.title} has no a or h to change with “{covariate.name}”.")
    structure, ends = ranked.structure, np.array([covariate.values.min(), covariate.values.max()])
    calibration = structure.calibrate(joint)
    flat = replace(structure, covariate=None).fit(joint.response, ranked.options)
    p_value, table = nested_test(calibration, flat).p_value, _slopes(calibration, covariate)
    about, turn = f"with “{covariate.name}” ({p_in_words(p_value)})", None
    ratio = feeding_ratio(calibration, covariate.column, ends)
    way = "rises" if ratio.lower > 1 else "falls" if ratio.upper < 1 else "changes"
    size = (
        f"compared with {rounded(ends[0])}, the prey eaten at {rounded(ends[1])} are "
        f"{change_in_words(ratio, less='fewer')}"
    )
    if p_value >= 0.05:
        kind, sentences = "none", [f"Feeding does not clearly change {about}."]
    elif not covariate.is_curved:
        kind = "steady"
        sentences = [f"Feeding {way} {about}: {size}.", *_causes(table, joint, covariate)]
    elif found := _turn(structure, covariate, calibration, flat):
        turn, kind = found[0], "hump" if found[1] else "dip"
        sentences = [f"Feeding changes {about}.", _turn_in_words(turn, found[1], ends)]
    else:
        kind, sentences = "curved", [f"Feeding {way} {about}, but not at a steady rate: {size}."]
    return Trend(
        covariate.name, joint, table, sentences, [], kind, p_value, turn, covariate.is_curved
    )


def _slopes(calibration: Calibration, covariate: Covariate) -> pd.DataFrame:
    rows = []
    for name in [name for name in "ah" if name in calibration.fit.response.parameters]:
        found, p_value = calibration.coefficient(name, covariate.column)
        rows.append((name, *found[:3], p_value))
    return pd.DataFrame(rows, columns=["parameter", "slope", "lower", "upper", "p_value"])


def _causes(slopes: pd.DataFrame, joint: Fit, covariate: Covariate) -> list[str]:
    """Say which parameters clearly change."""
    # A round step of about the covariate's standard deviation keeps the percentages readable.
    step, said = 10 ** np.floor(np.log10(covariate.values.std())), []
    for name, *limits, p_value in slopes.itertuples(index=False):
        what = joint.response.parameters[name].title.capitalize()
        if p_value >= 0.05:
            said.append(f"{what} does not clearly change.")
            continue
        with np.errstate(over="ignore"):
            change, lower, upper = 100 * np.expm1(np.array(limits) * step)
        said.append(
            f"{what} {'rises' if change > 0 else 'falls'}: {change:+.3g}% for each {step:g} more "
            f"(95% interval {lower:+.3g}% to {upper:+.3g}%; {p_in_words(p_value)})."
        )
    if (slopes.p_value >= 0.05).all():
        return ["The data do not say whether the attack rate or the handling time is the cause."]
    return said


def _turn(
    structure: Structure, covariate: Covariate, calibration: Calibration, flat: Fit
) -> tuple[Interval, bool] | None:
    """Return the fit's turning point, if the trials themselves fall away on both sides of it.

    A parabola must turn somewhere, and does so even through feeding that only levels off.
    """
    values = covariate.values
    if not (found := turning_point(calibration, covariate.column, values.min(), values.max())):
        return None
    residuals = np.nan_to_num(flat.residuals()[flat.trials.predators > 0]) * (1 if found[1] else -1)
    band, units = bands(values), structure.units[structure.fed]
    _, p_values = zip(
        *(fall(residuals, one, units) for one in (band, band.max() - band)), strict=True
    )
    return found if max(p_values) < 0.05 else None


def _turn_in_words(turn: Interval, is_peak: bool, ends: Array) -> str:
    # Enough figures to place it within a hundredth of the range.
    figures = 3 + max(0, int(np.log10(np.abs(ends).max() / np.ptp(ends))))
    middle, lower, upper = (rounded(one, figures) for one in np.clip(turn[:3], *ends))
    return (
        f"It is {'highest' if is_peak else 'lowest'} near {middle} (95% interval {lower}"
        f"{' or less' if np.isinf(turn.lower) else ''} to {upper}"
        f"{' or more' if np.isinf(turn.upper) else ''})."
    )
