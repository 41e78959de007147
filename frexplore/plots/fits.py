"""Trials, and the curves fitted to them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from frexplore._common import Array
from frexplore.experiments import Trials
from frexplore.inference import Bootstrap, Fit
from frexplore.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES = 6
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.GOLD, style.INK)


def plot_trials(trials: Trials, ax: Axes, colour: str = style.GREY) -> Axes:
    """Draw trials as dots and controls as crosses. Dots darken where trials coincide."""
    for marker, rows in {"o": trials.predators > 0, "x": trials.predators == 0}.items():
        if rows.any():
            dots: dict[str, Any] = {"markersize": 5, "markeredgewidth": float(marker == "x")}
            ax.plot(trials.prey[rows], trials.eaten[rows], marker, color=colour, alpha=0.55, **dots)
    return ax


def plot(result: Fit | Bootstrap | Trials, ax: Axes | None = None) -> Axes:
    """Draw trials, a fit through them, or a bootstrap's fit with its 95% band.

    There is one curve for each combination of predators and duration. Where those are many, the
    curves are for a few typical ones, and the legend says which.
    """
    if not isinstance(result, Fit | Bootstrap | Trials):
        raise TypeError(f"plot takes trials, a fit or a bootstrap, not {type(result).__name__}.")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    fitted = result.fit if isinstance(result, Bootstrap) else result
    trials = fitted.trials if isinstance(fitted, Fit) else fitted
    groups = _groups(trials)
    prey = np.linspace(0, trials.prey.max(), 121)
    for number, (predators, time, rows) in enumerate(groups):
        look: dict[str, Any] = {"color": _COLOURS[number]}
        label = f"predators {predators:.3g}, time {time:.3g}"
        if len(groups) == 1 and isinstance(fitted, Fit):
            look, label = style.look(fitted.response.name), style.literal(fitted.response.title)
        plot_trials(trials[rows], ax, look["color"] if len(groups) > 1 else style.GREY)
        if isinstance(fitted, Fit):
            ax.plot(prey, fitted.predict(prey, predators, time), label=label, **look)
        else:
            ax.lines[-1].set_label(label)
        if isinstance(result, Bootstrap):
            band = result.band(prey[::3], predators, time)
            ax.fill_between(
                band.prey, band.lower, band.upper, color=look["color"], alpha=0.15, lw=0
            )
    lost = "Prey lost" if (trials.predators == 0).any() else "Prey eaten"
    ax.set(xlabel="Prey offered", ylabel=lost)
    if trials.source.startswith("Simulated"):
        ax.set_title("Simulated data", loc="right", size="small", color=style.GREY)
    ax.legend(frameon=False)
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
