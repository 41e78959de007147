"""Trials under the curves: published ones, or the visitor's own."""

from base64 import b64decode
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.datasets.entries import entries
from frexplore.lessons.cautions import cautions
from frexplore.lessons.playground.drawing import MARGIN, REFUSED, reason, upward
from frexplore.lessons.playground.models import NONE, Player
from frexplore.lessons.wording import short
from frexplore.plots import label_lines, style
from frexplore.widgets import Panel, Refusal

OWN = "file"
SOURCES = {NONE: "None", OWN: "My own file"} | {
    name: f"{name}: {entry.predator}" if entry.predator else name
    for name, entry in entries().items()
    if entry.collection != "two-prey"
}
_MOST_LINES, _MOST_DOTS = 5, 1000


@lru_cache(4)
def load(source: str, file: tuple[str, ...], replaced: str) -> fx.Trials:
    if source != OWN:
        return fx.datasets.load(source)
    advice = "The page “Your own data” lets you say what each column is."
    try:
        trials = fx.read_trials(b64decode(file[1]), replacement=replaced == "yes")
    except ValueError as error:
        why = getattr(error, "plain", error)
        raise Refusal(f"{file[0]} could not be read. {why} {advice}") from None
    if trials.prey_types > 1:
        raise Refusal(f"{file[0]} has two kinds of prey, and the playground's models have one.")
    if not (trials.predators > 0).any():
        raise Refusal(f"{file[0]} has no trial with a predator.")
    return trials


def fit_each(
    players: Sequence[Player], trials: fx.Trials
) -> tuple[dict[str, fx.Fit], dict[str, str]]:
    """Return the fits, and why any were refused, by letter."""
    fits, refusals = {}, {}
    for one in players:
        try:
            fits[one.letter] = fx.fit(trials, one.model)
        except REFUSED as error:
            refusals[one.letter] = reason(error, one)
    return fits, refusals


@lru_cache(8)
def best_fit(model: fx.Response, *origin: object) -> fx.Fit:
    """Fit what `load` gives for ``origin``. No slider changes this, so it is done once."""
    return fx.fit(load(*origin), model)


def findings(players: Sequence[Player], *origin: object) -> tuple[str, list[str], list[str]]:
    """Return words for the best fits to the data, any doubts about them, and which were made."""
    fits, refusals = {}, {}
    for one in players:
        try:
            fits[one.letter] = best_fit(one.model, *origin)
        except REFUSED as error:
            refusals[one.letter] = reason(error, one)
    doubts = [f"Fit to the data. {doubt}" for doubt in cautions(fits)]
    return " ".join(["Data:", *estimates(fits), *verdict(fits, refusals)]), doubts, list(fits)


def estimates(fits: Mapping[str, fx.Fit]) -> list[str]:
    words = []
    for letter, fit in fits.items():
        values = [
            f"{name} = {short(v) if np.isfinite(v) else '∞'}" for name, v in fit.params.items()
        ]
        words.append(f"{letter} fits best at {listing(values)}.")
    return words


def verdict(fits: Mapping[str, fx.Fit], refusals: Mapping[str, str]) -> list[str]:
    words = [f"{letter} cannot be fitted. {why}" for letter, why in refusals.items()]
    if len(fits) == 2 and np.isfinite(gap := fits["B"].aicc - fits["A"].aicc):
        support = 1 / (1 + np.exp(-abs(gap) / 2))
        share = f"{support:.0%}" if support < 0.995 else "over 99%"
        lead = f"{'A' if gap > 0 else 'B'} gets {share} of the support"
        close = ", so neither model is clearly better" if abs(gap) < 2 else ""
        words.append(f"When both are fitted freely, {lead}{close}.")
    return words


def panel(players: Sequence[Player], trials: fx.Trials, title: str) -> Panel:
    """Draw the trials, and what each curve expects of whole trials, allowing for depletion."""
    fed = np.flatnonzero(trials.predators > 0)
    fed = fed[:: -(-len(fed) // _MOST_DOTS)]
    prey, eaten = trials.prey[fed], trials.eaten[fed]
    treatments = np.unique(np.column_stack([trials.predators[fed], trials.time[fed]]), axis=0)
    has_lines = len(treatments) <= _MOST_LINES
    if has_lines:
        # The axes are (treatment, prey).
        grid = np.linspace(0, prey.max(), 31)
        x, predators, time = np.broadcast_arrays(grid, treatments[:, :1], treatments[:, 1:])
    else:
        x, predators, time = prey[None], trials.predators[None, fed], trials.time[None, fed]
    expected = []
    for one in players:
        curve = replace(one.curve, predators_as=trials.predators_as)
        try:
            arenas = x.ravel(), predators.ravel(), time.ravel()
            mean = fx.expected_eaten(curve, *arenas, replacement=trials.replacement)
        except REFUSED:
            continue
        expected.append((one, mean.reshape(x.shape)))

    def draw(ax: Axes) -> None:
        ax.plot(prey, eaten, "o", ms=4.5, color=style.INK, alpha=0.4, mew=0, clip_on=False)
        for one, mean in expected:
            look = one.look if has_lines else one.look | {"linestyle": "", "marker": "_"}
            ax.plot(x.T, mean.T, lw=2, **look)[-1].set_label(one.letter)
        label_lines(ax, 12)

    kind = "line for each treatment" if has_lines else "dash for each trial"
    axes = {
        "title": title,
        "xlabel": "Prey offered" if len(treatments) == 1 else f"Prey offered (a {kind})",
        "xlim": (0, 1.03 * prey.max() or 1),
        "ylabel": "Mean prey eaten in a trial" if trials.are_means else "Prey eaten in a trial",
    }
    return Panel(axes | upward("y", eaten), draw, MARGIN, ghosts=False)
