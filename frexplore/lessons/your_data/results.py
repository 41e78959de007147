"""An analysis as blocks of the page, and as files."""

from collections.abc import Callable
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.analysis import Analysis, exports
from frexplore.lessons import panels
from frexplore.plots import label_lines, plot_groups, plot_residuals
from frexplore.plots.covariates import plot_by_group
from frexplore.tables import csv_text
from frexplore.widgets import Panel
from frexplore.widgets.workbench import Block

_DOUBTS = {"edge": "a parameter at its limit", "flat": "a parameter undetermined"}
_HEADINGS = {
    "k": "Parameters",
    "aicc": "AICc",
    "delta": "Behind the best",
    "problems": "Doubts",
    "p_value": "p",
    "df": "df",
}
# More curves than this cannot each be named beside the plot.
_MOST_LABELS = 12


def _doubts(fit: fx.Fit) -> str:
    words = [_DOUBTS.get(problem.tag, problem.tag) for problem in fit.problems]
    return ", ".join([*words, "too few trials for AICc"] if np.isinf(fit.aicc) else words)


def blocks(analysis: Analysis, time_unit: str) -> list[Block]:
    found = [Block("", analysis.verdict, _plots(analysis), warnings=analysis.warnings)]
    unit = f"Time is in {time_unit}" if time_unit else "Time is in the unit of your duration"
    for name, heading, table, notes in analysis.sections(infinity="∞"):
        if name == "ranking":
            table = _ranking(analysis)
        if name == "estimates":
            notes = [*notes, f"{unit}, and rates are per predator."]
        if table is not None:
            table = table.rename(
                columns=lambda c: _HEADINGS.get(c, c.replace("_", " ").capitalize())
            )
        found.append(Block(heading, table=table, notes=notes))
    return [*found, Block("What was done", notes=analysis.notes)]


def _ranking(analysis: Analysis) -> pd.DataFrame:
    names = analysis.ranking.index
    table = analysis.ranking[["k", "aicc", "delta", "weight"]].round(
        {"aicc": 1, "delta": 2, "weight": 2}
    )
    table.insert(0, "model", [analysis.title(name) for name in names])
    return table.assign(problems=[_doubts(analysis.joint[name]) for name in names])


def _plots(analysis: Analysis) -> list[Panel]:
    best, groups, is_one_prey = analysis.best, analysis.groups, analysis.trials.prey_types == 1
    title = "The fit to all rows" if analysis.joint[best.response.name].formulas else "The fit"
    if is_one_prey:
        title += ", with its 95% band"
    fitted = panels.fit_panel(best.trials, best, title, analysis.calibration)
    # Many trials may coincide at zero, and the axis would cut their large dots in half.
    low, high = fitted.axes["ylim"]
    fitted = replace(fitted, axes=fitted.axes | {"ylim": (low - 0.04 * high, high)})
    if groups and is_one_prey:

        def draw(ax: Axes) -> None:
            plot_groups(groups.fits, ax, sized=True, bands=groups.calibrations)
            if len(groups.fits) <= _MOST_LABELS:
                label_lines(ax, 9)

        return [
            Panel(fitted.axes | {"title": "Each group's fit, with its 95% band"}, draw, 0.3),
            fitted,
        ]
    if trend := analysis.trend:

        def draw_trend(ax: Axes) -> None:
            # It makes room for a legend, but the panel's axes are already drawn.
            plot_by_group(trend.fit, ax).set_ylim(fitted.axes["ylim"])
            label_lines(ax, 9)

        return [
            Panel(fitted.axes | {"title": "The fit along the covariate"}, draw_trend, 0.3),
            fitted,
        ]
    if best.trials.are_means:
        return [fitted]
    reach = 1.1 * max(3, np.nanmax(np.abs(best.residuals()), initial=0))
    axes = {
        "title": "Residuals: most should lie in the band",
        "xlabel": fitted.axes["xlabel"],
        "ylabel": "Residual (standard deviations)",
        "xlim": fitted.axes["xlim"],
        "ylim": (-reach, reach),
    }
    return [fitted, Panel(axes, lambda ax: label_lines(plot_residuals(best, ax), 9), 0.12)]


def files(analysis: Analysis, script: str) -> dict[str, tuple[str, Callable[[], bytes]]]:
    def picture(kind: str) -> Callable[[], bytes]:
        def make() -> bytes:
            exports.figure(analysis).savefig(file := BytesIO(), format=kind, dpi=300)
            return file.getvalue()

        return make

    def tables() -> bytes:
        everything = analysis.tables() | {"trials": analysis.trials.to_frame()}
        if analysis.trials.prey_types == 1:
            everything["predictions"] = exports.predictions(analysis)
        with ZipFile(file := BytesIO(), "w") as archive:
            for name, table in everything.items():
                # The byte-order mark is how Excel knows that a file is UTF-8.
                archive.writestr(f"{name}.csv", csv_text(table).encode("utf-8-sig"))
            archive.writestr("summary.txt", repr(analysis))
        return file.getvalue()

    return {
        "Tables (CSV in a zip)": ("tables.zip", tables),
        **{
            f"Figure ({kind.upper()})": (f"figure.{kind}", picture(kind))
            for kind in ("pdf", "svg", "png")
        },
        "Methods paragraph": (
            "methods.txt",
            lambda: exports.methods(analysis, fx.__version__).encode(),
        ),
        "Python script": ("analysis.py", script.encode),
    }
