"""What an analysis did, as a paragraph for a paper."""

import re
from collections.abc import Iterator

from frexplore._common import listing
from frexplore.analysis.checks import MISFIT_LEVEL, ZEROS_LEVEL
from frexplore.analysis.ranking import WIDER_NOISE_GAIN
from frexplore.analysis.references import REFERENCES
from frexplore.analysis.report import Analysis
from frexplore.analysis.trends import CURVED_LEVEL
from frexplore.inference import Fit
from frexplore.inference.diagnostics import outliers
from frexplore.responses.formula import ParsedResponse


def methods(analysis: Analysis, version: str) -> str:
    """Describe what was done, in a paragraph to adapt for a paper, with every work that it cites."""
    text = " ".join(
        [
            *_fitting(analysis, version),
            *_checks(analysis),
            *_rows(analysis),
            *_shape(analysis),
            *_intervals(analysis),
            *_tests(analysis),
        ]
    )
    cited = sorted(
        full for short, full in REFERENCES.items() if re.search(rf"{re.escape(short)}\b", text)
    )
    return "\n\n".join([text, *cited]) + "\n"


def _with_source(fit: Fit) -> str:
    model = fit.response
    if isinstance(model, ParsedResponse):
        symbols = "N is prey density" + (" and P predators" if model.predator_dependent else "")
        label = "" if model.name == model.text else f"{model.name}, "
        return f"{label}the feeding rate {model.text} (where {symbols})"
    return f"{model.title} ({model.source})" if model.source else model.title


def _fitting(analysis: Analysis, version: str) -> Iterator[str]:
    best, trials = analysis.best, analysis.trials
    method = "quasi-likelihood (Wedderburn 1974)" if best.noise == "quasi_poisson" else "likelihood"
    yield (
        f"We fitted {listing(map(_with_source, analysis.fits.values()))} to {analysis.size} by "
        f"maximum {method}, with {best.estimation.model.noise.title} errors, in frexplore {version}."
    )
    if trials.are_means:
        yield (
            "Only means were available, so each stood for its number of trials with its mean and "
            "standard deviation."
        )
    if analysis.noise_was_tested:
        yield (
            "We used overdispersed errors if they raised the best model's log-likelihood by more "
            f"than {WIDER_NOISE_GAIN}, a threshold that is frexplore's own."
        )
    if trials.replacement:
        yield "Eaten prey were replaced, so we took prey density as constant."
    elif best.depletion == "parasitoid":
        yield "Hosts could be attacked again, so we let attacks fall on them at random (Rogers 1972)."
    else:
        yield (
            "Eaten prey were not replaced, so we integrated each model over the trial to allow "
            "for depletion (Rosenbaum & Rall 2018)."
        )
    if best.background:
        change = "growth" if best.background == "logistic" else "mortality"
        controls = ", with the predator-free controls" if (trials.predators == 0).any() else ""
        yield f"A background of prey {change} was estimated jointly{controls}."
    if analysis.groups:
        own = next(iter(analysis.groups.fits.values()))
        held = own.estimation.model.fixed
        shared = f", and with {listing(held)} shared" if held else ""
        yield (
            f"The levels of {analysis.by} were fitted together, each with its own "
            f"{listing(own.estimation.space.names)}{shared}."
        )
    if trend := analysis.trend:
        names = listing(f"ln {name}" for name in trend.table.parameter)
        slopes = ", in the same model and alike in every group" if analysis.groups else ""
        yield (
            f"We let {names} change linearly with {trend.covariate}{slopes}. A quadratic term, to "
            f"be kept if p < {CURVED_LEVEL}, was {'kept' if trend.is_curved else 'not kept'}."
        )
    if "log(predators)" in str(list(analysis.joint[best.response.name].estimates)):
        yield "The predators helped each other, so a and h were powers of their number in every model."
    apart = [
        *(analysis.by or "").split(" × "),
        *analysis.animal,
        analysis.trend and analysis.trend.covariate,
    ]
    if pooled := [name for name in trials.pooled() if name not in apart]:
        yield f"Levels of {listing(pooled)} were pooled."


def _checks(analysis: Analysis) -> Iterator[str]:
    topics = [one.topic for one in analysis.checks]
    if len(analysis.fits) > 1:
        yield "We ranked models by AICc (Hurvich & Tsai 1989)."
    if "design" in topics:
        yield "The design could not show the shape of the response, so we did not judge it."
        return
    yield (
        "We tested the first model for lack of fit by F tests of its Pearson residuals among "
        "densities and other treatments (after Fisher 1922), at a Bonferroni-corrected level of "
        f"{MISFIT_LEVEL}{', and it failed' if 'fit' in topics else ''}."
    )
    if analysis.trials.prey_types == 1:
        yield "We tested for a fall at the highest density by one-sided Welch tests (Welch 1951)."


def _rows(analysis: Analysis) -> Iterator[str]:
    if analysis.trials.are_means:
        return
    if analysis.trials.prey_types == 1:
        is_counts = analysis.best.estimation.model.noise.describes.endswith("counts")
        how = "a zero-inflated model (Lambert 1992)" if is_counts else "a rule of frexplore's own"
        yield f"Where zeros were common, we tested for an excess by {how}, at a level of {ZEROS_LEVEL}."
    if outliers.can_screen(analysis.joint[analysis.best.response.name]):
        repeated = " We repeated the analysis without those found." if analysis.without else ""
        yield (
            f"We screened trials for outliers (after Rosner 1983, at a level of {outliers.LEVEL}) and "
            f"for influence (after Cook 1977).{repeated} The results include every trial."
        )


def _shape(analysis: Analysis) -> Iterator[str]:
    if analysis.shape:
        yield (
            "We called a response sigmoid, or slowing, only if such a curve led by more than 2 "
            "units of AICc and the interval for the attack exponent excluded 0."
        )
    if analysis.shape_test:
        errors = "" if analysis.calibration.unit is None else ", with jackknife standard errors"
        yield f"We also regressed the proportion eaten on prey density (Juliano 2001){errors}."
    if len(analysis.fits) > 1:
        is_first = analysis.best.response.name == analysis.ranking.index[0]
        why = "ranked first" if is_first else "no other model was shown to improve on"
        yield f"We report the estimates of {analysis.best.response.title}, which {why}."


def _intervals(analysis: Analysis) -> Iterator[str]:
    yield "The 95% intervals of parameters are from the profile likelihood."
    if analysis.calibration.unit is not None:
        yield (
            "We also estimated each variance by a one-step jackknife of "
            f"{'animals' if analysis.animal else 'trials'} (MacKinnon & White 1985). The following "
            "small-sample steps are frexplore's own, and were checked by simulation: taking the "
            "larger of that variance and the model's; capping leverages at 0.95; raising the "
            "profile's cut-off by the ratio of that variance to the model's; and, since the larger "
            "of two variances is the steadier, giving Student's t twice the jackknife's degrees of "
            "freedom."
        )
    if "a/h" in analysis.estimates.index:
        yield "Intervals for ratios were combined from those of the parameters (Zou & Donner 2008)."


def _tests(analysis: Analysis) -> Iterator[str]:
    groups, trend = analysis.groups, analysis.trend
    if analysis.interference:
        yield (
            "To test for interference we let a and h be powers of the number of predators, and "
            "compared the feeding rates of the most and the fewest at the median prey density, "
            "with an interval by the delta method."
        )
    if trend:
        yield (
            f"We tested all the terms in {trend.covariate} together by a likelihood ratio, and "
            "found the size of its effect by the delta method."
        )
    if trend and trend.turn:
        yield (
            "We accepted a turning point since the trials differed on both sides of it by Welch "
            "tests. Its interval holds the values at which the slope could be 0 (Fieller 1954)."
        )
    if groups:
        own = next(iter(groups.fits.values()))
        if groups.common:
            yield (
                f"We compared the groups under {own.response.title} in that joint model, by "
                f"likelihood ratios, and estimated their parameters at {groups.held} by the delta "
                "method."
            )
        else:
            yield (
                f"We compared the groups under {own.response.title}: overall by a likelihood ratio, "
                "and in each parameter from their intervals (Zou & Donner 2008), as in Welch's test "
                "(Welch 1951)."
            )
        if any(one.widening > 1 for one in groups.calibrations.values()):
            yield (
                "By a step of frexplore's own, each group's variances were multiplied by the most "
                "that any of them grew when the shared parameters were estimated too."
            )
        if groups.factors is not None:
            yield (
                "We tested each factor's main effect on the logarithms of the parameters, given the "
                "other's, and then their interaction, by likelihood ratios."
            )
    if (groups or trend) and analysis.calibration.unit is not None:
        yield (
            "Likelihood ratios were scaled by their design effects (Rao & Scott 1984), which by "
            "frexplore's own rule were at least 1."
        )
