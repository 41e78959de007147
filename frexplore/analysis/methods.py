"""What an analysis did, as a paragraph for a paper."""

import re
from collections.abc import Iterator

from frexplore._common import listing
from frexplore.analysis.ranking import WIDER_NOISE_GAIN
from frexplore.analysis.references import REFERENCES
from frexplore.analysis.report import Analysis
from frexplore.inference import Fit
from frexplore.responses.formula import ParsedResponse


def methods(analysis: Analysis, version: str) -> str:
    """Describe what was done, in a paragraph to adapt for a paper, with every work that it cites."""
    text = " ".join([*_fitting(analysis, version), *_inference(analysis)])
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
            f"than {WIDER_NOISE_GAIN}."
        )
    yield (
        "Eaten prey were replaced, so we took prey density as constant."
        if trials.replacement
        else "Eaten prey were not replaced, so we integrated each model over the trial to allow "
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
    if analysis.trend:
        names = listing(f"ln {name}" for name in analysis.trend.table.parameter)
        yield f"We let {names} change linearly with {analysis.trend.covariate}."
    apart = [
        *(analysis.by or "").split(" × "),
        *analysis.animal,
        analysis.trend and analysis.trend.covariate,
    ]
    if pooled := [name for name in trials.pooled() if name not in apart]:
        yield f"Levels of {listing(pooled)} were pooled."


def _inference(analysis: Analysis) -> Iterator[str]:
    is_robust = analysis.calibration.unit is not None
    if len(analysis.fits) > 1:
        yield "We ranked models by AICc (Hurvich & Tsai 1989)."
    yield "The 95% intervals are from the profile likelihood" + (
        ", with quantiles of Student's t, and were widened wherever a one-step jackknife of "
        f"{'animals' if analysis.animal else 'trials'} (after MacKinnon & White 1985) gave a larger "
        "variance than the model."
        if is_robust
        else "."
    )
    if "a/h" in analysis.estimates.index or analysis.groups:
        yield (
            "Intervals for ratios and differences were combined from those of the parameters (Zou & "
            "Donner 2008)."
        )
    if analysis.form:
        yield (
            "We called a response sigmoid only if an S-shaped curve led by more than 2 units of "
            "AICc and the interval for the attack exponent lay above 0."
        )
        if not all(one.response.is_published for one in analysis.fits.values()):
            yield "Only the published models entered that judgement."
    if analysis.shape_test:
        errors = ", with jackknife standard errors" if is_robust else ""
        yield f"We also regressed the proportion eaten on prey density (Juliano 2001){errors}."
    if analysis.groups:
        model = next(iter(analysis.groups.fits.values())).response.title
        scaled = " scaled by its design effect (Rao & Scott 1984)" if is_robust else ""
        yield (
            f"We compared the groups under {model}: overall by a likelihood-ratio test{scaled}, "
            "and in each parameter from their intervals, as in Welch's test (Welch 1951)."
        )
