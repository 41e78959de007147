"""The steps of an analysis, from the choice of noise to the comparison of groups."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from frexplore._arguments import checked
from frexplore._common import as_names, listing
from frexplore.analysis import by_group, doubts, shape, trends
from frexplore.analysis.choices import Choices, candidates, choose, typed_models
from frexplore.analysis.doubts import as_warnings
from frexplore.analysis.files import for_each_file
from frexplore.analysis.ranking import Progress, joint_fits, pooled_fits
from frexplore.analysis.report import Analysis, LazyBootstrap
from frexplore.analysis.structure import Structure
from frexplore.experiments import Trials
from frexplore.inference import Fit, compare
from frexplore.inference.intervals import derived
from frexplore.inference.intervals.robust import Interval
from frexplore.inference.problems import notes as fit_notes
from frexplore.responses import Response, response

Names = str | Sequence[str]
_WITHOUT_S_SHAPE = {"H3": "H2", "H3R": "H2", "BDOR": "BD", "CMOR": "CM", "AAOR": "AA"}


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
) -> Analysis:
    """Fit the models that suit the design, rank them, and say what the data show.

    Whatever is left unset is chosen from the data, and the result's ``notes`` say how.

    Parameters
    ----------
    trials : Trials
        Single trials or means, as from `read_trials`.
    models : str, Response or a sequence of them, optional
        The models to rank. By default H1, H2, H3 and H3R; models of interference too if the
        number of predators varies; or the models for two kinds of prey.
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
        A numerical column with which ln a and ln h may change linearly.
    noise : str, optional
        One of ``"binomial"``, ``"beta_binomial"``, ``"poisson"``, ``"negative_binomial"``,
        ``"quasi_poisson"``, ``"normal"``, ``"lognormal_eaten"`` and ``"lognormal_final"``.
    background : {"none", "mortality", "logistic"}, optional
        Whether prey stay as they are, die or breed without a predator. By default the controls
        decide.
    progress : callable, optional
        A function such as `print`, to call with the name of each step as it begins.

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
    progress = progress or (lambda step: None)
    by, animal = _distinct(by), _distinct(animal)
    if animal and trials.are_means:
        raise ValueError("Means do not say which animal did what. Leave animal out.")
    named = _models(models)
    choices = choose(trials, wide, noise, background)
    structure = Structure.of(choices.trials, named, by, covariate, animal, wide)
    if by:
        choices.notes.append("The models are ranked with separate parameters for each group.")
    if animal:
        choices.notes.append("Intervals and tests count animals, and not trials.")
    usual = {one.name: one for one in named or map(response, candidates(structure.grouping))}
    typed = typed_models(as_names(formulas), choices, structure.is_split)

    joint = pooled = joint_fits([*usual.values(), *typed], structure, choices, progress)
    ranking = compare(joint)
    first = joint[ranking.index[0]]
    if structure.is_split:
        progress("Fitting all rows together")
        pooled = pooled_fits(joint, choices)
    if trials.are_means:
        # The results are shown with the means, and not with the trials that stood for them.
        pooled = {
            name: replace(one, trials=trials[one.estimation.model.informative(trials)])
            for name, one in pooled.items()
        }

    progress("Finding the intervals")
    best = structure.calibrate(pooled[ranking.index[0]])
    found = derived.intervals(best)
    if structure.is_split and "q" in first.params:
        found |= structure.calibrate(first).limits(["q"])
    q = shape.exponent_interval(joint, structure, first, found)
    form, test = shape.assess(joint, structure, first, q)
    comparison, trend = _contrasts(joint, pooled, first, q, structure, choices, progress)

    apart = [*by, *animal, covariate]
    mixed = [f"“{name}”" for name in trials.pooled() if name not in apart]
    warnings = list(choices.warnings)
    if not animal and not trials.are_means:
        warnings += doubts.possible_animals(trials, apart)
    warnings += doubts.unused_controls(best.fit)
    reported = comparison or (trend.fit if trend else best.fit)
    warnings += doubts.still_standing(reported.problems, choices.wider is not None)
    if trend:
        warnings += trend.warnings
    warnings += doubts.too_small(structure)
    if mixed and form and form.kind in ("S-shaped", "slowing"):
        warnings.append(
            f"This shape pools the groups in {listing(mixed)}. Unlike groups can bend a curve "
            "though none of them has that shape, so compare them before you report it."
        )
    if mixed:
        choices.notes.append(f"This analysis pools the groups in {listing(mixed)}.")
    model = best.fit.estimation.model
    choices.notes += for_each_file(trials, lambda part: fit_notes(model, part, apart=part.groups))
    return Analysis(
        trials=trials,
        fits=pooled,
        ranking=ranking,
        refits=LazyBootstrap(best.fit, seed, animal),
        estimates=derived.table(best.fit, found),
        shape=form.evidence if form else [],
        shape_test=test,
        by=" × ".join(by) or None,
        groups=comparison,
        animal=animal,
        warnings=as_warnings(warnings),
        notes=choices.notes,
        joint=joint,
        form=form,
        trend=trend,
        noise_was_tested=choices.wider is not None,
        _calibration=best,
    )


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
    joint: Mapping[str, Fit],
    pooled: Mapping[str, Fit],
    first: Fit,
    q: Interval | None,
    structure: Structure,
    choices: Choices,
    progress: Progress,
) -> tuple[by_group.CalibratedGroups | None, trends.Trend | None]:
    """Compare the groups, and measure the trend, under the simplest model that will serve."""
    if not structure.is_split:
        return None, None
    covariate, options = structure.covariate, choices.options
    if covariate and not trends.can_change(first):
        able = filter(trends.can_change, joint.values())
        first = min(able, key=lambda one: one.aicc, default=first)
    chosen = joint.get(_to_compare_under(first.response.name, q), first)
    shared = f", with one q of {chosen.params['q']:.2g}" if "q" in chosen.params else ""
    choices.notes.append(f"The parameters are compared under {chosen.title}{shared}.")
    trend = None
    if covariate:
        progress(f"Measuring the trend in {covariate.name}")
        trend = trends.measure(structure, covariate, chosen, options)
    if not structure.has_groups:
        return None, trend
    if covariate:
        chosen = structure.grouping.joint(chosen.response, options, ["q"])
        choices.warnings.append(
            "The trend allows for the groups, but the groups are compared as they stand, so a "
            f"difference in “{covariate.name}” between them counts as theirs."
        )
    return by_group.compare(structure, chosen, pooled, options, progress), trend


def _to_compare_under(best: str, q: Interval | None) -> str:
    """Type I has no h to compare, and an S shape that is not proven only blurs a and h."""
    if best == "H1":
        return "H2"
    if q and q.lower <= 0 <= q.upper:
        return _WITHOUT_S_SHAPE.get(best, best)
    return "H3" if best == "H3R" and q and q.lower <= 1 <= q.upper else best
