"""Fits with covariates or animals: curves by group, and a parameter against a covariate."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from frexplore._common import Array, check_choice
from frexplore.engine.regression import from_predictor
from frexplore.inference import Fit, Posterior
from frexplore.inference.effects import typical
from frexplore.inference.estimates import tails
from frexplore.inference.intervals.draws import Draws
from frexplore.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES, _MOST_ANIMALS = 12, 60


def usual_covariates(fit: Fit) -> dict[str, Any]:
    """Return the first level, or the median, of each covariate."""
    return {name: value for one in fit.formulas.values() for name, value in typical(one).items()}


def _named(column: str, level: object) -> str:
    """A word speaks for itself, but a number needs its column."""
    return str(level) if str(level)[:1].isalpha() else f"{column} {level}"


def _groups(table: pd.DataFrame, numeric: list[str]) -> list[tuple[str, dict[str, Any], Array]]:
    """Split trials by the table's columns, as (label, covariates, rows). Numbers go in thirds."""
    keys = table.copy()
    for name in [name for name in numeric if table[name].nunique() > 4]:
        keys[name] = (table[name].rank(method="dense") - 1) * 3 // table[name].nunique()
    if not len(table.columns):
        return [("typical", {}, table.index.to_numpy())]
    found = []
    for _, part in keys.groupby(list(keys), observed=True):
        own = table.loc[part.index]
        values = {n: float(c.median()) if n in numeric else c.iloc[0] for n, c in own.items()}
        words = [f"{n} {v:.3g}" if n in numeric else _named(n, v) for n, v in values.items()]
        found.append((style.literal(", ".join(words)), values, part.index.to_numpy()))
    return found


def plot_by_group(fit: Fit, ax: Axes, refits: Draws | None = None) -> Axes:
    """Draw a curve for each group, or for low, middling and high values of a covariate.

    Other covariates are held at their medians. With none, each animal gets a faint curve.
    """
    fed, trials = np.flatnonzero(fit.trials.predators > 0), fit.trials
    formulas = [one for name, one in fit.formulas.items() if name in fit.response.parameters]
    table = pd.DataFrame({n: c.array for one in formulas for n, c in one.table.items()}, index=fed)
    table = table.drop(columns=["prey", "predators", "time"], errors="ignore")
    groups = [name for name in table if any(name in one.groups for one in formulas)]
    numeric = [] if groups else list(table)[:1]
    shown = table[groups + numeric]
    if len(np.unique(trials.predators[fed])) > 1:
        shown, numeric = shown.assign(predators=trials.predators[fed]), [*numeric, "predators"]
    parts, usual = _groups(shown, numeric), usual_covariates(fit)
    held = [f"{name} = {usual[name]:.3g}" for name in table if name not in shown]
    # Room for the legend.
    ax.set_ylim(
        min(0, 1.1 * trials.eaten.min()),
        trials.eaten.max() * (1.05 + 0.07 * min(len(parts), _MOST_CURVES)),
    )
    for place, (label, values, rows) in enumerate(parts):
        look = style.series(place)
        prey = np.linspace(0, trials.prey[rows].max(), 61)[1:]
        design = {
            "predators": np.median(trials.predators[rows]),
            "time": np.median(trials.time[rows]),
        }
        covariates = {k: v for k, v in (usual | values).items() if k not in ("prey", *design)}
        dots: dict[str, Any] = {"color": look["color"], "alpha": 0.4, "ms": 4, "mew": 0}
        ax.plot(trials.prey[rows], trials.eaten[rows], "o", **dots)
        label = label if len(parts) <= _MOST_CURVES else "_"
        ax.plot(
            prey,
            (refits or fit).predict(prey, **design, **covariates),
            lw=2,
            label=label,
            zorder=3,
            **look,
        )
        if refits:
            band = refits.band(prey[::2], **design, **covariates)
            ax.fill_between(
                band.prey, band.lower, band.upper, color=look["color"], alpha=0.15, lw=0
            )
        if fit.animal and not fit.covariates:
            for number, name in enumerate(fit.animals.index[:_MOST_ANIMALS]):
                own = fit.predict(prey, **design, animal=name)
                ax.plot(
                    prey,
                    own,
                    color=style.GREY,
                    lw=0.5,
                    label="_" if number or place else "each animal",
                )
    if len(parts) > _MOST_CURVES:
        ax.plot([], [], color=style.GREY, label=f"{len(parts)} groups")
    controls = trials.predators == 0
    if controls.any():
        ax.plot(
            trials.prey[controls],
            trials.eaten[controls],
            "x",
            color=style.GREY,
            ms=4,
            label="controls",
        )
    ax.set_title(style.literal(f"At {', '.join(held)}") if held else "", loc="left", size="small")
    return ax


def plot_parameter(
    fit: Fit,
    parameter: str | None,
    against: str | None,
    ax: Axes,
    refits: Draws | None = None,
) -> Axes:
    """Draw a parameter against a column of its formula, with 95% limits.

    There is a line for each of the formula's other groups, and other numbers are at their medians.
    """
    varying = [name for name, one in fit.formulas.items() if len(one.table.columns)]
    parameter = parameter or next((n for n in varying if against in fit.formulas[n].table), "")
    check_choice("parameter with covariates", parameter or against, varying)
    formula = fit.formulas[parameter]
    against = against or min(formula.table, key=lambda name: name in formula.groups)
    check_choice(f"covariate of {parameter}", against, formula.table)
    own, is_group = formula.table[against], against in formula.groups
    parts = _groups(formula.table[[name for name in formula.groups if name != against]], [])
    levels = own.drop_duplicates().sort_values().tolist()
    for place, (label, values, rows) in enumerate(parts):
        look = style.series(place)
        along: Any = levels if is_group else np.linspace(own[rows].min(), own[rows].max(), 61)
        middle, low, high = _limits(
            fit, parameter, typical(formula) | values | {against: along}, refits
        )
        label = label if 1 < len(parts) <= _MOST_CURVES else "_"
        if is_group:
            across = np.arange(len(levels)) + 0.5 * (place + 0.5) / len(parts) - 0.25
            ax.vlines(across, low, high, color=look["color"])
            ax.plot(across, middle, "o", color=look["color"], label=label)
        else:
            ax.fill_between(along, low, high, color=look["color"], alpha=0.15, lw=0)
            ax.plot(along, middle, lw=2, label=label, **look)
    if is_group:
        ax.set_xticks(
            range(len(levels)), [style.literal(str(level)).replace(" ", "\n") for level in levels]
        )
        ax.set_xlim(-0.5, len(levels) - 0.5)
    meaning = fit.estimation.model.parameters[parameter].meaning
    ax.set(xlabel=style.literal(against), ylabel=f"{meaning.capitalize()} {parameter}".strip())
    held = [
        f"{n} = {v:.3g}" for n, v in typical(formula).items() if n not in (against, *formula.groups)
    ]
    ax.set_title(style.literal(f"At {', '.join(held)}") if held else "", loc="left", size="small")
    if 1 < len(parts) <= _MOST_CURVES:
        ax.legend(frameon=False, fontsize="small")
    return ax


def _limits(fit: Fit, name: str, covariates: dict[str, Any], refits: Draws | None) -> Array:
    """Return the estimate and its limits. Where the data do not determine it, there are no limits."""
    rows = fit.formulas[name].at(covariates)
    limits = fit.table.wald(fit.table.contrasts(name, rows))
    if refits:
        draws = refits.estimates[[(name, term) for term in fit.formulas[name].names]].dropna()
        predictors = draws.to_numpy() @ rows.T
        if isinstance(refits, Posterior):
            limits = np.quantile(predictors, [0.5, *tails(0.95)], axis=0)
        else:
            limits[1:] = np.where(
                np.isnan(limits[1:]), np.nan, np.quantile(predictors, tails(0.95), 0)
            )
    return from_predictor(fit.estimation.model.parameters[name], limits)
