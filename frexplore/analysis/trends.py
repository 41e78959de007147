"""How feeding changes with a covariate."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from frexplore._common import Array
from frexplore.analysis.findings import Finding, change_in_words, p_in_words, rounded
from frexplore.analysis.ranking import CLEAR, Ranked
from frexplore.analysis.structure import Covariate, Structure
from frexplore.experiments import DataError
from frexplore.inference import Fit
from frexplore.inference.diagnostics.misfit import bands, fall
from frexplore.inference.gradients import feeding_ratio, peak
from frexplore.inference.intervals.robust import Calibration, Interval
from frexplore.inference.nested import nested_test

CURVED_LEVEL = 0.01
# Trials that fall away on both sides this clearly have a turn, whatever the likelihood says.
_PLAIN_TURN_LEVEL = 0.005
# Over a range narrower than this ratio, a power is as good as a line.
_POWER_RANGE = 5


@dataclass(frozen=True, eq=False)
class Trend:
    """The ``table`` has the slope of ln a and of ln h for one unit of the ``covariate``.

    ``p_value`` is for any change at all. The ``kind`` is "none", "steady", "curved", "hump" or
    "dip". The last three have no slopes, and the last two a ``turn``, where feeding is highest or
    lowest. If the ``bend`` is "power", the slopes hold at the covariate's mean.
    """

    covariate: str
    fit: Fit
    table: pd.DataFrame
    sentences: list[str]
    warnings: list[str]
    kind: str
    p_value: float
    turn: Interval | None
    bend: str

    @property
    def has_slopes(self) -> bool:
        return bool(self.table.slope.notna().any())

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
    """Return the structure with a bend in the covariate, if the trials call for one."""
    structure, covariate = ranked.structure, ranked.structure.covariate
    able = list(filter(can_change, ranked.fits.values()))
    if not (covariate and able):
        return None
    # A free exponent would soak up a bend.
    line = min(able, key=lambda one: ("q" in one.params, one.aicc))
    flat = replace(structure, covariate=None).fit(line.response, ranked.options)
    must_turn = min(_turns(structure, covariate, flat).values()) < _PLAIN_TURN_LEVEL
    chosen, to_beat = None, np.inf if must_turn else line.aicc - CLEAR
    bends = ["parabola", "segments"]
    if not must_turn and 0 < _POWER_RANGE * covariate.ends[0] < covariate.ends[1]:
        bends.insert(0, "power")
    for bend in bends:
        bent = replace(structure, covariate=replace(covariate, bend=bend))
        try:
            fitted = bent.fit(line.response, ranked.options)
        except DataError:
            break  # Too few levels, or trials, to show a bend.
        # A power has no more parameters than a line, so there is nothing to test.
        is_shown = must_turn or bend == "power"
        if fitted.aicc < to_beat and (
            is_shown or nested_test(bent.calibrate(fitted), line).p_value < CURVED_LEVEL
        ):
            chosen, to_beat = bent, fitted.aicc - CLEAR
    return chosen


def measure(ranked: Ranked, covariate: Covariate, joint: Fit) -> Trend:
    """Test a ``joint`` fit's terms in the covariate all together, and then describe them."""
    if not can_change(joint):
        raise DataError(f"{joint.response.title} has no a or h to change with “{covariate.name}”.")
    structure, ends = ranked.structure, covariate.ends
    calibration = structure.calibrate(joint)
    flat = replace(structure, covariate=None).fit(joint.response, ranked.options)
    p_value, table = nested_test(calibration, flat).p_value, _slopes(calibration, covariate)
    about, turn = f"with “{covariate.name}” ({p_in_words(p_value)})", None
    # A longer trial, or one with more predators, loses more prey even if they feed more slowly.
    as_rate = covariate.name in ("time", "predators")
    prey = float(np.median(joint.trials.prey)) if as_rate else None
    ratio = feeding_ratio(calibration, covariate.column, ends, prey)
    way = "rises" if ratio.lower > 1 else "falls" if ratio.upper < 1 else "changes"
    what = "The feeding rate" if as_rate else "Feeding"
    size = (
        f"from {rounded(ends[0])} to {rounded(ends[1])} it becomes "
        f"{change_in_words(ratio, 'higher', 'lower')}"
    )
    if p_value >= 0.05:
        kind, sentences = "none", [f"{what} does not clearly change {about}."]
    elif covariate.has_slopes:
        kind = "steady"
        sentences = [f"{what} {way} {about}: {size}.", *_causes(table, joint, covariate)]
    elif found := _turn(structure, covariate, calibration, flat):
        kind, turn = found
        sentences = [f"{what} changes {about}.", _turn_in_words(turn, kind == "hump", ends)]
    else:
        kind, sentences = "curved", [f"{what} {way} {about}, but not at a steady pace: {size}."]
    return Trend(covariate.name, joint, table, sentences, [], kind, p_value, turn, covariate.bend)


def _slopes(calibration: Calibration, covariate: Covariate) -> pd.DataFrame:
    rows, is_power = [], covariate.bend == "power"
    for name in [name for name in "ah" if name in calibration.fit.response.parameters]:
        limits, p_value = np.full(3, np.nan), np.nan
        if covariate.has_slopes:
            terms = calibration.fit.formulas[name].names
            term = terms[
                -2 if "log(predators)" in terms[1:] and covariate.name != "predators" else -1
            ]
            found, p_value = calibration.coefficient(name, term)
            limits = np.array(found[:3]) / (covariate.values.mean() if is_power else 1)
        rows.append((name, *limits, p_value))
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
        if covariate.bend == "power":
            power, lower, upper = np.array(limits) * covariate.values.mean()
            size = f"as “{covariate.name}” to the power {power:.2g} (95% interval {lower:.2g} to {upper:.2g}"
        else:
            with np.errstate(over="ignore"):
                change, lower, upper = 100 * np.expm1(np.array(limits) * step)
            size = (
                f"by {abs(change):.3g}% when “{covariate.name}” rises by {step:g} "
                f"(95% interval {lower:+.3g}% to {upper:+.3g}%"
            )
        said.append(
            f"{what} {'rises' if limits[0] > 0 else 'falls'} {size}; {p_in_words(p_value)})."
        )
    if (slopes.p_value >= 0.05).all():
        return ["The data do not say whether the attack rate or the handling time is the cause."]
    return said


def _turns(structure: Structure, covariate: Covariate, flat: Fit) -> dict[int, float]:
    """Return p-values for the trials falling away on both sides of a peak (1), or rising (-1)."""
    residuals = np.nan_to_num(flat.residuals()[flat.trials.predators > 0])
    band, units = bands(covariate.values), structure.units[structure.fed]
    return {
        sign: max(fall(sign * residuals, one, units)[1] for one in (band, band.max() - band))
        for sign in (1, -1)
    }


def _turn(
    structure: Structure, covariate: Covariate, calibration: Calibration, flat: Fit
) -> tuple[str, Interval] | None:
    """Return the fit's hump or dip, if the trials themselves show it.

    A parabola must turn somewhere, and does so even through feeding that only levels off.
    """
    ends = covariate.ends
    for sign, p_value in _turns(structure, covariate, flat).items():
        if p_value < 0.05 and (turn := peak(calibration, covariate.column, ends, sign)):
            if covariate.bend == "segments":
                # Segments can turn only at a knot, and the truth anywhere between its neighbours.
                slack = np.ptp(ends) / 50
                edges = np.concatenate([ends, covariate.knots])
                lower = edges[edges < turn.lower - slack].max(initial=-np.inf)
                upper = edges[edges > turn.upper + slack].min(initial=np.inf)
                at = covariate.knots[np.abs(covariate.knots - turn.estimate).argmin()]
                turn = Interval(float(at), float(lower), float(upper), turn.t)
            return "hump" if sign > 0 else "dip", turn
    return None


def _turn_in_words(turn: Interval, is_peak: bool, ends: Array) -> str:
    # Enough figures to place it within a hundredth of the range.
    figures = 3 + max(0, int(np.log10(np.abs(ends).max() / np.ptp(ends))))
    middle, lower, upper = (rounded(one, figures) for one in np.clip(turn[:3], *ends))
    return (
        f"It is {'highest' if is_peak else 'lowest'} near {middle} (95% interval {lower}"
        f"{' or less' if np.isinf(turn.lower) else ''} to {upper}"
        f"{' or more' if np.isinf(turn.upper) else ''})."
    )
