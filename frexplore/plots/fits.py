"""Trials, and the curves fitted to them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Protocol, cast, runtime_checkable

import numpy as np

from frexplore._arguments import checked
from frexplore._common import Array
from frexplore.experiments import Trials
from frexplore.inference import Bootstrap, Fit, Posterior
from frexplore.inference.intervals.draws import Draws
from frexplore.inference.intervals.robust import Calibration
from frexplore.plots import style
from frexplore.plots.covariates import plot_by_group, plot_parameter, usual_covariates

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES = 6
_MOST_IN_LEGEND = 12
_COLOURS = style.SERIES
# A mark's width in points, by the fewest coinciding trials that it stands for.
_WIDTHS = {1: 4.5, 2: 7, 4: 9.5, 8: 12.5}
_KEY = "key of dot sizes"


@runtime_checkable
class Analysis(Protocol):
    """What a plot needs of `frexplore.Analysis`, which itself depends on the plots."""

    @property
    def calibration(self) -> Calibration: ...

    @property
    def groups(self) -> Any: ...


def plot_trials(
    trials: Trials, ax: Axes, colour: str = style.GREY, kind: int = 0, sized: bool = False
) -> Axes:
    """Draw trials as dots, controls as crosses, and means with their standard errors.

    Dots darken where trials coincide. If ``sized`` they grow instead, and get a key. ``kind``
    picks one of two kinds of prey.
    """
    prey, eaten, error = (
        np.reshape(column, (len(trials), -1))[:, kind]
        for column in (
            trials.prey,
            trials.eaten,
            trials.measurements().get("eaten_se", 0 * trials.prey),
        )
    )
    if trials.are_means:
        ax.vlines(prey, eaten - error, eaten + error, color=colour, lw=1, alpha=0.55)
    for marker, rows in {"o": trials.predators > 0, "x": trials.predators == 0}.items():
        points = np.column_stack([prey, eaten])[rows & (prey > 0)]
        look: dict[str, Any] = {"alpha": 0.55, "mew": 0} if marker == "o" else {"mew": 1.2}
        by_width = _by_width(points) if sized and not trials.are_means else {5.0: points}
        for width, places in by_width.items():
            if len(places):
                ax.plot(*places.T, marker, color=colour, markersize=width, **look)
        if sum(map(len, by_width.values())) < len(points):
            _draw_key(ax)
    return ax


def _by_width(points: Array) -> dict[float, Array]:
    """Return the distinct rows of (trials, 2) points, in their order, by the width of their mark."""
    _, first, counts = np.unique(points, axis=0, return_index=True, return_counts=True)
    size = np.digitize(counts, list(_WIDTHS)) - 1
    return {width: points[np.sort(first[size == i])] for i, width in enumerate(_WIDTHS.values())}


def _draw_key(ax: Axes) -> None:
    if any(marks.get_gid() == _KEY for marks in ax.collections):
        return
    across, up = [0.2, 0.3, 0.48, 0.67], 0.97
    look: dict[str, Any] = {"color": style.GREY, "transform": ax.transAxes}
    areas = np.square(list(_WIDTHS.values()))
    ax.scatter(across, [up] * len(across), areas, alpha=0.55, lw=0, gid=_KEY, clip_on=False, **look)
    labels = {"trials:": 0.02, "1": 0.22, "2–3": 0.33, "4–7": 0.515, "8+": 0.71}
    for label, x in labels.items():
        ax.text(x, up, label, size=9, va="center", **look)


@checked
def plot(
    result: Fit | Bootstrap | Posterior | Trials | Analysis | Calibration,
    ax: Axes | None = None,
    *,
    parameter: str | None = None,
    against: str | None = None,
) -> Axes:
    """Draw prey eaten against prey offered, with any fit and its 95% band.

    There is one curve for each combination of predators P and duration T. Where those are many, the
    curves are for a few typical ones, and the legend says which. A fit with terms gets a curve for
    each group.

    Parameters
    ----------
    result : Trials, Fit, Bootstrap, Posterior or Analysis
        What to draw. The last three add a band, for one kind of prey. A posterior's curve is the
        median of its draws'.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    parameter : str, optional
        For a fit with terms: draw instead how this parameter changes, with 95% limits.
    against : str, optional
        The covariate to draw it against. Either of the two is enough.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    ValueError
        If ``parameter`` or ``against`` is given for a result with no terms.

    Examples
    --------
    >>> import frexplore as fx
    >>> from matplotlib.figure import Figure
    >>> ax = fx.plot(fx.fit(fx.datasets.load("reedfrog"), "H2"), Figure().subplots())
    >>> ax.get_ylabel(), ax.get_legend_handles_labels()[1]
    ('Prey eaten', ['Type II'])
    """
    ax, groups = style.axes(ax), None
    if isinstance(result, Analysis):
        groups, result = result.groups, result.calibration
    banded = result if isinstance(result, Draws | Calibration) else None
    fit = banded.fit if banded else result if isinstance(result, Fit) else None
    trials = fit.trials if fit else cast(Trials, result)
    refits = result if isinstance(result, Draws) else None
    has_terms = fit is not None and fit.space.has_terms
    if parameter or against:
        if not (fit and has_terms):
            raise ValueError("Only a fit with terms has parameters that change with a covariate.")
        return plot_parameter(fit, parameter, against, ax, refits)
    if trials.prey_types == 2:
        plot_two_prey(trials, fit, ax, refits)
    elif fit and has_terms:
        plot_by_group(fit, ax, refits)
    elif groups:
        plot_groups(groups.fits, ax, bands=groups.calibrations)
    else:
        plot_one_prey(trials, fit, ax, banded)
    ax.set(**style.count_labels(fit.depletion if fit else "exact", 0 in trials.predators))
    remarks = []
    if trials.source.startswith("Simulated"):
        remarks.append("Simulated data")
    if isinstance(result, Posterior):
        remarks.append("Posterior median")
    if trials.are_means:
        remarks.append("Means ± SE")
    ax.set_title(", ".join(remarks), loc="right", size="small", color=style.GREY)
    if not groups or len(groups.fits) <= _MOST_IN_LEGEND:
        ax.legend(frameon=False, fontsize="small" if groups or has_terms else None)
    return ax


def plot_one_prey(
    trials: Trials, fit: Fit | None, ax: Axes, refits: Draws | Calibration | None = None
) -> Axes:
    """Draw trials, and any fit as labelled lines, in a colour for each kind of trial."""
    groups, prey = _groups(trials), np.linspace(0, trials.prey.max(), 61)
    varied = np.ptp(trials.time) > 0.02 * trials.time.max()
    for colour, (predators, time, rows) in zip(_COLOURS, groups, strict=False):
        look: dict[str, Any] = {"color": colour}
        label = f"P {'≈' if np.ptp(trials.predators[rows]) else '='} {predators:.3g}"
        label = label if predators else "controls"
        label += f"\nT {'≈' if np.ptp(trials.time[rows]) else '='} {time:.4g}" if varied else ""
        if len(groups) == 1 and fit and not varied:
            look, label = style.look(fit.response.name), style.literal(fit.title)
        plot_trials(trials[rows], ax, look["color"] if len(groups) > 1 else style.GREY, sized=True)
        if fit:
            middle = refits if isinstance(refits, Draws) else fit
            ax.plot(prey, middle.predict(prey, predators, time), label=label, **look)
        else:
            ax.plot([], [], "o", label=label, **look)
        if refits:
            band = refits.band(prey[::2], predators, time)
            ax.fill_between(
                band.prey, band.lower, band.upper, color=look["color"], alpha=0.15, lw=0
            )
    return ax


def plot_groups(
    fits: Mapping[str, Fit],
    ax: Axes,
    sized: bool = False,
    bands: Mapping[str, Calibration] | None = None,
) -> Axes:
    """Draw each group's trials, fit and any band, for the typical predators and duration of them all."""
    typical = [
        np.median(
            np.concatenate([getattr(f.trials, name)[f.trials.predators > 0] for f in fits.values()])
        )
        for name in ("predators", "time")
    ]
    for place, (name, fit) in enumerate(fits.items()):
        colour, prey = _COLOURS[place % len(_COLOURS)], np.linspace(0, fit.trials.prey.max(), 61)
        plot_trials(fit.trials, ax, colour, sized=sized)
        label = style.literal(name if len(name) < 15 else name[:13] + "…")
        if label.startswith("_"):
            # matplotlib would hide it.
            label = f" {label}"
        ax.plot(
            prey,
            fit.predict(prey, *typical),
            ["-", "--", "-.", ":"][place % 4],
            color=colour,
            lw=2,
            label=label,
        )
        if bands:
            band = bands[name].band(prey, *typical)
            ax.fill_between(prey, band.lower, band.upper, color=colour, alpha=0.15, lw=0)
    ax.set(**style.count_labels(next(iter(fits.values())).depletion))
    return ax


def plot_two_prey(trials: Trials, fit: Fit | None, ax: Axes, refits: Draws | None = None) -> Axes:
    """Draw each kind eaten against its own number, fitted with none and with most of the other."""
    fed = trials.predators > 0
    typical = np.median(trials.predators[fed]), np.median(trials.time[fed])
    if usual := usual_covariates(fit) if fit else {}:
        held = ", ".join(f"{name} = {value}" for name, value in usual.items())
        ax.set_title(style.literal(f"At {held}"), loc="left", size="small")
    for kind, (own, other) in enumerate([("i", "j"), ("j", "i")]):
        plot_trials(trials, ax, _COLOURS[kind], kind, sized=True)
        if fit is None:
            ax.plot([], [], "o", color=_COLOURS[kind], label=f"prey {own}")
            continue
        prey = np.zeros((31, 2))
        prey[:, kind] = np.linspace(0, trials.prey[:, kind].max(), 31)
        most = trials.prey[trials.prey[:, kind] > 0, 1 - kind].max(initial=0)
        for level, label, dash in (
            (0, f"{own} alone", "-"),
            (most, f"{own}, with {most:.3g} {other}", "--"),
        ):
            prey[:, 1 - kind] = level
            eaten = (refits or fit).predict(prey, *typical, **usual)[:, kind]
            ax.plot(prey[:, kind], eaten, dash, color=_COLOURS[kind], label=label)
    return ax


def _groups(trials: Trials) -> list[tuple[float, float, Array]]:
    """Split trials into a few groups, each with its typical predators and time."""
    conditions = np.column_stack([trials.predators, trials.time])
    levels, group = np.unique(conditions, axis=0, return_inverse=True)
    if len(levels) > _MOST_CURVES or np.ptp(trials.time) < 0.02 * trials.time.max():
        levels, group = np.unique(trials.predators, return_inverse=True)
    if len(levels) > _MOST_CURVES:
        group = np.where(trials.predators > 0, 1 + group * 3 // len(levels), 0)
    masks = [group.ravel() == g for g in np.unique(group)]
    return [
        (float(np.median(trials.predators[m])), float(np.median(trials.time[m])), m) for m in masks
    ]
