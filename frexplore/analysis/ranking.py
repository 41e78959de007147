"""Fitting each model that is to be ranked, under the noise that the trials call for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from frexplore.analysis.choices import Choices
from frexplore.analysis.files import refuse_trials
from frexplore.analysis.structure import Structure
from frexplore.engine.model import specify
from frexplore.experiments import DataError, Trials
from frexplore.experiments.noise import NOISES
from frexplore.inference import Fit, fit
from frexplore.responses import Response

Progress = Callable[[str], object]
# The gain in log-likelihood that chance gives a wider noise in one experiment out of ten.
# It is lenient, since a needless allowance costs little and a missed one misleads.
WIDER_NOISE_GAIN = 0.82
# The lead in AICc that counts as evidence.
CLEAR = 2


@dataclass(frozen=True, eq=False)
class Ranked:
    """The models' joint fits, the options of `fit` that they were given, and how those were chosen."""

    structure: Structure
    fits: dict[str, Fit]
    options: dict[str, Any]
    notes: list[str]

    @property
    def first(self) -> Fit:
        return min(self.fits.values(), key=lambda one: one.aicc)


def rank(
    models: Sequence[Response], structure: Structure, choices: Choices, progress: Progress
) -> Ranked:
    """Fit every model, and all of them again if the best needs the wider noise."""
    options, notes = choices.options, []
    fits, refusals = _fit_each(models, structure, options, progress)
    if choices.wider:
        wider = {**options, "noise": choices.wider}
        if is_wide := _is_better(min(fits.values(), key=lambda one: one.aicc), structure, wider):
            options = wider
            fits, refusals = _fit_each(models, structure, options, progress)
        notes.append(
            f"These are counts that vary {'more' if is_wide else 'little more'} than counting "
            f"alone would make them, so the noise is {NOISES[options['noise']].title}."
        )
    notes += [f"{name} was not fitted. {error}" for name, error in refusals.items()]
    return Ranked(structure, fits, options, notes)


def pooled_fits(ranked: Ranked, trials: Trials) -> dict[str, Fit]:
    """Fit each model with the same parameters for all the rows."""
    if not ranked.structure.is_split:
        return ranked.fits
    fits = {}
    for name, one in ranked.fits.items():
        # Pooling unlike groups bends a curve, so q is taken from the fit that tells them apart.
        held = {"q": one.params["q"]} if "q" in one.params else None
        fits[name] = fit(trials, one.response, fixed=held, **ranked.options)
    return fits


def _is_better(plain: Fit, structure: Structure, wider: Mapping[str, str]) -> bool:
    try:
        gain = structure.fit(plain.response, wider).loglik - plain.loglik
    except DataError:
        return False
    return gain > WIDER_NOISE_GAIN and plain.n > plain.k + 2


def _fit_each(
    models: Sequence[Response], structure: Structure, options: Mapping[str, Any], progress: Progress
) -> tuple[dict[str, Fit], dict[str, DataError]]:
    fits, refusals = {}, {}
    for model in models:
        progress(f"Fitting {model.title}")
        try:
            fits[model.name] = structure.fit(model, options)
        except DataError as error:
            refusals[model.name] = error
    if not fits:
        _check_outcomes(structure.grouping.trials, models[0], options)
        raise next(iter(refusals.values()))
    if all(np.isinf(one.aicc) for one in fits.values()):
        raise DataError(
            f"{len(structure.grouping.trials)} rows are too few to rank any model. Add trials."
        )
    return fits, refusals


def _check_outcomes(trials: Trials, model: Response, options: Mapping[str, Any]) -> None:
    """Refuse the outcomes that the noise rules out, as a fit does, but naming their files."""
    specified = specify(trials, model, **options)
    if (informative := specified.informative(trials)).any():
        used = trials[informative]
        refuse_trials(specified.faults(used.prey, used.eaten), used, used.eaten, used.prey)
