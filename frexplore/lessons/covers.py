"""Makes the landing page's cards. Run `python -m frexplore.lessons.covers` to renew them."""

import json
from collections.abc import Callable
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import frexplore as fx
from frexplore.inference.complexity import reachable
from frexplore.lessons.folder import card_of
from frexplore.lessons.playground.models import starts
from frexplore.lessons.your_data.examples import two_habitats
from frexplore.plots import label_lines, look, plot_groups, plot_phase_plane, plot_trials, style

FOLDER = Path(__file__).parents[1] / "dashboard" / "template" / "covers"


def start_here(ax: Axes) -> None:
    frogs, prey = fx.datasets.load("reedfrog"), np.linspace(0, 105, 36)
    band = fx.bootstrap(fx.fit(frogs, "H2"), seed=0).band(prey)
    ax.fill_between(prey, band.lower, band.upper, color=style.BLUE, alpha=0.16, lw=0)
    plot_trials(frogs, ax, style.INK)
    ax.plot(prey, band.eaten, lw=2.5, label="type II", **look("H2"))
    ax.set(xlim=(0, 105), ylim=(0, 40), xlabel="tadpoles offered", ylabel="tadpoles eaten")


def prey_depletion(ax: Axes) -> None:
    curve, days = fx.response("H3").curve(a=0.05, h=0.025), np.linspace(0, 1.4, 40)
    for method, name in {"exact": "truth", "rogers": "Rogers", "ignore": "ignored"}.items():
        eaten = fx.expected_eaten(curve, 30, time=days, replacement=False, depletion=method)
        ax.plot(days, 30 - eaten, lw=2.5, label=name, **look(method))
    ax.set(xlim=(0, 1.4), ylim=(0, 31), xlabel="time", ylabel="prey left")


def interference(ax: Axes) -> None:
    prey = np.linspace(0, 40, 60)
    ax.plot(
        prey, fx.response("H2").curve(a=0.8, h=0.25)(prey), lw=2.5, color=style.INK, label="alone"
    )
    for name, phi in {"BD": 1, "G": 0.6, "CM": 0}.items():
        rate = fx.response("G").curve(a=0.8, h=0.25, c=0.5, phi=phi)(prey, 4)
        ax.plot(prey, rate, lw=2.5, label=f"φ = {phi}", **look(name))
    ax.set(xlim=(0, 40), ylim=(0, 4), xlabel="prey", ylabel="eaten per predator")


def multi_prey(ax: Axes) -> None:
    prey = np.linspace(0, 55, 111)
    for n, name in {1: "H2", 4: "multi_prey", np.inf: "rectilinear"}.items():
        rate = fx.response("multi_prey").curve(a=0.1, h=0.5, n=n)(prey)
        ax.plot(prey, rate, lw=2.5, label=f"n = {n:g}".replace("inf", "∞"), **look(name))
    ax.set(xlim=(0, 55), ylim=(0, 2.3), xlabel="prey", ylabel="eaten per day")


def bistable_dynamics(ax: Axes) -> None:
    curve = fx.response("multi_prey").curve(a=0.02, h=2, n=10)
    plot_phase_plane(fx.RosenzweigMacArthur(curve, r=0.5, K=108, e=0.25, m=0.08), ax)
    for line, label in zip(ax.lines, ["cycle", "_", "rest"], strict=True):
        line.set_label(label)
    ax.set(xlim=(-2, 84), ylim=(5, 50), xlabel="prey", ylabel="predators")


def geometric_complexity(ax: Axes) -> None:
    for name, label in {"H3": "type III", "H2": "type II"}.items():
        grid = reachable(name, fx.Design([8, 24], replacement=True), 9)[..., ::-1]
        outline = np.vstack([grid[-1], grid[0, ::-1], grid[-1, :1], grid[-1]])
        ax.fill(*outline.T, color=look(name)["color"], alpha=0.2, lw=0)
        ax.plot(*outline.T, lw=2, label=label, **look(name))
    ax.set(xlim=(1, 7.1), ylim=(0, 7.2), xlabel="eaten at many prey", ylabel="eaten at few prey")


def small_samples(ax: Axes) -> None:
    curve, sizes = fx.response("H2").curve(a=0.6, h=0.2), np.array([1, 2, 4, 8, 16, 32])
    fits = [
        fx.recover(
            curve,
            fx.Design([3, 6, 12, 24, 48], replicates=int(n), replacement=True),
            2000,
            0,
            level=None,
        ).a
        for n in sizes
    ]
    low, middle, high = np.transpose([a.quantile([0.1, 0.5, 0.9]) for a in fits])
    ax.fill_between(np.log(sizes), low, high, color=style.BLUE, alpha=0.2, lw=0)
    ax.plot(np.log(sizes), middle, lw=2.5, color=style.BLUE, label="median")
    ax.set(xlim=(0, 3.5), ylim=(0, 2), xlabel="trials", ylabel="estimated attack rate")


def your_data(ax: Axes) -> None:
    trials = fx.read_trials(two_habitats()[0].data, replacement=False)
    plot_groups(
        {name.split()[0]: fx.fit(part, "H2") for name, part in trials.groupby("Habitat").items()},
        ax,
    )
    ax.set(xlim=(0, 50), ylim=(0, 24), xlabel="prey offered", ylabel="prey eaten")


def playground(ax: Axes) -> None:
    prey = np.linspace(0, 60, 61)
    for place, (name, label) in enumerate(
        {"H2": "type II", "FHM": "S shape", "MH": "dome", "A1": "yours?"}.items()
    ):
        rate = fx.response(name).curve(**starts(fx.response(name)))(prey)
        ax.plot(prey, rate, lw=2.5, label=label, **style.series(place))
    ax.set(xlim=(0, 60), ylim=(0, 11), xlabel="prey", ylabel="eaten per predator")


COVERS: dict[str, Callable[[Axes], None]] = {
    "00_start_here": start_here,
    "01_prey_depletion": prey_depletion,
    "02_interference": interference,
    "03_multi_prey": multi_prey,
    "04_bistable_dynamics": bistable_dynamics,
    "05_geometric_complexity": geometric_complexity,
    "06_small_samples": small_samples,
    "07_your_data": your_data,
    "08_playground": playground,
}


def write_covers(folder: Path = FOLDER) -> None:
    for name, draw in COVERS.items():
        figure = Figure((4, 2.3))
        ax = figure.add_axes((0.09, 0.13, 0.71, 0.82), xticks=[], yticks=[])
        ax.spines[["top", "right"]].set_visible(False)
        draw(ax)
        label_lines(ax)
        # A fixed salt and no date keep the file the same from one run to the next.
        with mpl.rc_context({"svg.hashsalt": name, "svg.fonttype": "none"}):
            blank = dict.fromkeys(["Date", "Creator", "Format", "Type"])
            figure.savefig(folder / f"{name}.svg", transparent=True, metadata=blank)


def write_cards(folder: Path = FOLDER) -> None:
    """Copy what the notebooks say of themselves, since on Binder the page cannot read them."""
    cards = ",\n".join(json.dumps(card_of(name), ensure_ascii=False) for name in COVERS)
    notice = "{#- Written by frexplore.lessons.covers, from the notebooks. -#}"
    (folder / "cards.html").write_text(f"{notice}\n{{% set lessons = [\n{cards}\n] %}}\n", "utf-8")


if __name__ == "__main__":
    write_covers()
    write_cards()
