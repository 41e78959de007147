"""The steps of an analysis, from the choice of noise to the comparison of groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from frexplore._arguments import checked
from frexplore._common import as_names, listing
from frexplore.analysis import by_group, checks, doubts, rivals, shape, trends
from frexplore.analysis.choices import DOMES, Choices, candidates, choose, typed_models
from frexplore.analysis.doubts import as_warnings
from frexplore.analysis.files import for_each_file
from frexplore.analysis.findings import Finding
from frexplore.analysis.layout import hidden_shape
from frexplore.analysis.ranking import CLEAR, Progress, Ranked, pooled_fits, rank
from frexplore.analysis.report import Analysis, LazyBootstrap
from frexplore.analysis.slips import with_slips
from frexplore.analysis.structure import Structure
from frexplore.experiments import Trials
from frexplore.inference import Fit, compare
from frexplore.inference.intervals import derived
from frexplore.inference.intervals.robust import Interval
from frexplore.inference.problems import notes as fit_notes
from frexplore.responses import Response, response

Names = str | Sequence[str]


@dataclass(frozen=True)
class _Request:
    """The arguments of `analyse` other than its trials, so that it can be run again without some."""

    models: list[Response]
    formulas: tuple[str, ...]
    by: tuple[str, ...]
    animal: tuple[str, ...]
    wide: bool | None
    seed: int
    covariate: str | None
    noise: str | None
    background: str | None
    depletion: str
    progress: Progress


@checked
def analyse(
    trials: Trials,
    models: str | Response | Sequence[str | Response] | None = None,
    *,
    formulas: Names = (),
    by: Names | None = None,
    animal: Names | None = (),
    wide: bool | None = None,
    seed: int = 0,
    covariate: str | None = None,
    noise: str | None = None,
    background: str | None = None,
    progress: Progress | None = None,
    depletion: str = "exact",
) -> Analysis:
    """Fit the models that suit the design, rank them, check the best, and say what the data show.

    Whatever is left unset is chosen from the data, and the result's ``notes`` say how.

    Parameters
    ----------
    trials : Trials
        Single trials or means, as from `read_trials`.
    models : str, Response or a sequence of them, optional
        The models to rank. By default H1, H2, H3 and H3R; models of interference too if the
        number of predators varies, and domes if feeding falls; or the models for two kinds of prey.
    formulas : str or sequence of str, optional
        Feeding rates such as ``"top*N/(half + N)"``, to rank beside the ``models``. See
        `Response.parse`.
    by : str or sequence of str, optional
        A column whose groups to compare, or several to cross, for up to 100 groups.
    animal : str or sequence of str, optional
        The labels that together identify an animal, if each was tested more than once. Intervals
        and tests then count animals, and not trials.
    wide : bool, optional
        Whether counts scatter more than counting alone would make them. True takes beta-binomial
        or negative binomial noise. False takes binomial or Poisson noise, and trusts it in the
        intervals unless there is an ``animal``. By default the trials decide.
    seed : int, default 0
        The seed of the result's ``refits``. Nothing else is random.
    covariate : str, optional
        A numerical column with which ln a and ln h may change, along a line or a curve.
    noise : str, optional
        One of ``"binomial"``, ``"beta_binomial"``, ``"poisson"``, ``"negative_binomial"``,
        ``"quasi_poisson"``, ``"normal"``, ``"lognormal_eaten"`` and ``"lognormal_final"``.
    background : {"none", "mortality", "logistic"}, optional
        Whether prey stay as they are, die or breed without a predator. By default the controls
        decide.
    progress : callable, optional
        A function such as `print`, to call with the name of each step as it begins.
    depletion : {"exact", "parasitoid"}, default "exact"
        ``"parasitoid"`` is for hosts that stay in the arena and can be attacked again.

    Returns
    -------
    Analysis
        The verdict, warnings, ranking and estimates. Print it for a report.

    Raises
    ------
    DataError
        If no model can be fitted, or the trials cannot give the groups, trend or animals.
    ValueError
        If a model, column or option is not known, or a formula cannot be read.
    TypeError
        If an argument is of the wrong kind, such as a file's name for ``trials``.

    Examples
    --------
    >>> import frexplore as fx
    >>> analysis = fx.analyse(fx.datasets.load("reedfrog"), ["H1", "H2"])
    >>> list(analysis.ranking.index)
    ['H2', 'H1']
    >>> round(float(analysis.estimates.estimate["h"]), 1)
    0.9
    """
    by, animal, progress = _distinct(by), _distinct(animal), progress or (lambda step: None)
    if animal and trials.are_means:
        raise ValueError("Means do not say which animal did what. Leave animal out.")
    asked = _Request(
        _models(models),
        as_names(formulas),
        by,
        animal,
        wide,
        seed,
        covariate,
        noise,
        background,
        depletion,
        progress,
    )
    analysis = _analyse(trials, asked)
    progress("Looking for rows that stand out")
    return with_slips(analysis, lambda kept: _analyse(kept, asked))


def _analyse(trials: Trials, asked: _Request) -> Analysis:
    choices = choose(trials, asked.wide, asked.noise, asked.background, asked.depletion)
    structure = Structure.of(
        choices.trials, asked.models, asked.by, asked.covariate, asked.animal, asked.wide
    )
    design = hidden_shape(structure)
    ranked, interference, dome = _rank(structure, choices, asked, can_show_shape=not design)

    asked.progress("Checking the fit")
    flaw = design or checks.misfit(ranked)
    zeros = None if trials.are_means else checks.zeros(ranked.first)
    q = shape.exponent_interval(ranked)
    interfere = interference is not None and interference.kind == "interfere"
    chosen = shape.supported(ranked, q, interfere, can_show_shape=not design)
    if dome or (flaw and not design):
        # Type II is then rejected, and the verdict speaks of the curve that came nearest.
        chosen = ranked.first
    form, test = shape.assess(ranked, chosen, q)
    if dome:
        form, test = dome, None
    elif flaw and form:
        form, test = shape.Shape("unsettled", flaw.text, []), None

    asked.progress("Finding the intervals")
    pooled = pooled_fits(ranked, choices.trials)
    if trials.are_means:
        # The results are shown with the means, and not with the trials that stood for them.
        pooled = {
            name: replace(one, trials=trials[one.estimation.model.informative(trials)])
            for name, one in pooled.items()
        }
    best = structure.calibrate(pooled[chosen.response.name])
    found = derived.intervals(best)
    if ranked.structure.is_split and "q" in chosen.params:
        found |= structure.calibrate(chosen).limits(["q"])
    comparison, trend = _contrasts(ranked, pooled, chosen, q, choices, asked)

    analysis = Analysis(
        trials=trials,
        fits=pooled,
        ranking=compare(ranked.fits),
        refits=LazyBootstrap(best.fit, asked.seed, asked.animal),
        estimates=derived.table(best.fit, found),
        shape=form.evidence if form else [],
        shape_test=test,
        by=" × ".join(asked.by) or None,
        groups=comparison,
        animal=asked.animal,
        warnings=choices.warnings,
        notes=[*ranked.notes, *choices.notes],
        joint=ranked.fits,
        form=form,
        trend=trend,
        noise_was_tested=choices.wider is not None,
        checks=list(filter(None, [flaw, zeros])),
        interference=interference,
        _calibration=best,
    )
    return _with_doubts(analysis, structure, apart=[*asked.by, *asked.animal, asked.covariate])


def _rank(
    structure: Structure, choices: Choices, asked: _Request, can_show_shape: bool
) -> tuple[Ranked, rivals.Interference | None, shape.Shape | None]:
    """Rank the models, and again with each thing that they turn out to lack.

    Any of these would bend the curves if it were left out. Also return what was found of
    interference, and of a dome.
    """
    usual = {
        one.name: one
        for one in asked.models or map(response, candidates(structure.grouping, asked.covariate))
    }
    models = [*usual.values(), *typed_models(asked.formulas, choices, structure.is_split)]
    ranked = rank(models, structure, choices, asked.progress)
    if bent := trends.curved(ranked):
        ranked = rank(models, bent, choices, asked.progress)
    interference = rivals.interference(ranked)
    if interference and interference.kind == "help" and not asked.models:
        models = [one for one in models if one.name not in usual or not one.predator_dependent]
        ranked = rank(models, rivals.with_rivals(ranked.structure), choices, asked.progress)
        choices.notes.append("The models are ranked with a and h as powers of the predators.")
    fall = checks.fall_at_high_density(ranked)
    if not (can_show_shape and shape.may_be_dome(ranked, fall)):
        return ranked, interference, None
    wider = ranked
    if not asked.models:
        wider = rank([*models, *map(response, DOMES)], ranked.structure, choices, asked.progress)
    dome = shape.dome(wider, fall)
    rivals_an_s = shape.kind_of(ranked.first) == "S-shaped" and shape.lead_of_domes(wider) > -CLEAR
    return wider if dome or rivals_an_s else ranked, interference, dome


def _with_doubts(analysis: Analysis, structure: Structure, apart: list[str | None]) -> Analysis:
    """Add the doubts and notes that need the finished analysis."""
    trials, best = analysis.trials, analysis.best
    warnings, notes = list(analysis.warnings), list(analysis.notes)
    if not structure.animal and not trials.are_means:
        warnings += doubts.possible_animals(trials, apart)
    warnings += doubts.unused_controls(best)
    reported = analysis.groups or (analysis.trend.fit if analysis.trend else best)
    warnings += doubts.still_standing(reported.problems, analysis.noise_was_tested)
    warnings += doubts.too_small(structure)
    mixed = [f"“{name}”" for name in trials.pooled() if name not in apart]
    flaws = list(analysis.checks)
    is_bent = {"S-shaped", "slowing", "dome", "misses"} & {one.kind for one in analysis.findings}
    if mixed and is_bent:
        caveat = (
            f"This analysis pools the groups in {listing(mixed)}. Unlike groups can bend a curve "
            "though none of them has that shape, so compare them before you report one."
        )
        flaws.append(Finding("pooling", "bends", caveat))
    if structure.has_groups:
        notes.append("The models are ranked with separate parameters for each group.")
    if structure.animal:
        notes.append("Intervals and tests count animals, and not trials.")
    if mixed:
        notes.append(f"This analysis pools the groups in {listing(mixed)}.")
    model = best.estimation.model
    notes += for_each_file(trials, lambda part: fit_notes(model, part, apart=part.groups))
    return replace(analysis, checks=flaws, warnings=as_warnings(warnings), notes=notes)


def _distinct(names: Names | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys(as_names(names)))


def _models(given: Any) -> list[Response]:
    try:
        return [
            response(one) for one in ([given] if isinstance(given, Response) else as_names(given))
        ]
    except ValueError as error:
        raise ValueError(
            f"{error} Give each name by itself, such as H2. Formulas have an option of their own."
        ) from None


def _contrasts(
    ranked: Ranked,
    pooled: Mapping[str, Fit],
    chosen: Fit,
    q: Interval | None,
    choices: Choices,
    asked: _Request,
) -> tuple[by_group.CalibratedGroups | None, trends.Trend | None]:
    """Compare the groups, and measure the trend, under the simplest model that will serve."""
    structure, covariate = ranked.structure, ranked.structure.covariate
    if not (structure.has_groups or covariate):
        return None, None
    if covariate and not trends.can_change(chosen):
        chosen = trends.best_that_can_change(ranked)
    # Type I has no h to compare, and a free exponent that could be 1 only blurs a and h.
    if chosen.response.name == "H1":
        chosen = ranked.fits.get("H2", chosen)
    elif chosen.response.name == "H3R" and q and q.lower <= 1 <= q.upper:
        chosen = ranked.fits.get("H3", chosen)
    shared = f", with one q of {chosen.params['q']:.2g}" if "q" in chosen.params else ""
    choices.notes.append(f"The parameters are compared under {chosen.title}{shared}.")
    comparison, trend = None, None
    if covariate:
        asked.progress(f"Measuring the trend in {covariate.name}")
        trend = trends.measure(ranked, covariate, chosen)
    if structure.has_groups:
        comparison = by_group.compare(ranked, chosen, pooled, asked.by, asked.progress)
    return comparison, trend
