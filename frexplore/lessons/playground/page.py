"""The playground's explorer: quick curves, with the slower views filling in behind them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import frexplore as fx
from frexplore.lessons.panels import download_offer
from frexplore.lessons.playground import (
    experiment,
    flexibility,
    models,
    observed,
    populations,
    shape,
)
from frexplore.lessons.playground.controls import CONTROLS, MOST_PREY, PRESETS, VALUES
from frexplore.lessons.playground.drawing import excuse
from frexplore.lessons.playground.models import NONE, Player
from frexplore.lessons.playground.typesetting import equation
from frexplore.lessons.wording import credit_for, program
from frexplore.widgets import Action, Explorer, Panel, Progress, View

MEASURES = {
    "told_apart": "the percentage of experiments in which the best test tells curve A from B",
    "cycling": "how many of the curves give an unstable equilibrium, and so cycles",
}
Settings = dict[str, Any]


def playground(**settings: Any) -> View:
    players = [models.player("A", settings["model"], settings["formula"], settings["values"])]
    if settings["second"] != NONE:
        chosen = settings["second"], settings["second_formula"], settings["second_values"]
        players.append(models.player("B", *chosen))
    scale = settings["most"], settings["predators"]
    table = shape.tabulate(players, *scale)
    actions = []
    if len(players) == 2:
        actions.append(Action("Match B to A", "second_values", partial(_match, players, *scale)))
    feeding = shape.feeding_panel(players, table)
    risk = shape.risk_panel(players, *scale, settings["m"] / settings["e"])
    view = View(
        {"all": [feeding, risk], "populations": [risk]}.get(settings["show"], [feeding]),
        shape.sentence(players, table, settings["predators"]),
        table,
        program("\n".join(shape.code(players, *scale))),
        notes=[_source(one) for one in players],
        warnings=shape.warnings(players, table),
        formula="\n".join(equation(one, VALUES[one.letter]) for one in players),
        measures=dict.fromkeys(MEASURES, math.nan),
        sliders={VALUES[one.letter]: models.sliders(one.curve) for one in players},
        actions=actions,
    )
    view, origin = _with_data(view, players, settings)
    return replace(view, later=partial(_slow_views, view, players, settings, origin))


def _source(one: Player) -> str:
    words = (
        f"{one.letter} is {one.text}."
        if one.text
        else f"{one.letter} is {one.model.title} ({one.model.source})."
    )
    if not one.text and "Q" in one.model.latex:
        words += " Q is the number of rivals: P − 1, or P in data that give predators as a density."
    return words


def _match(players: Sequence[Player], most: float, predators: int) -> Settings:
    return {VALUES["B"]: models.packed(experiment.match(players[0], players[1], most, predators))}


def _with_data(
    view: View, players: Sequence[Player], settings: Settings
) -> tuple[View, tuple[Any, ...]]:
    """Add any data to a view. Also return what `observed.load` needs to find them again."""
    source, is_own = settings["data"], settings["data"] == observed.OWN
    if source == NONE:
        return view, ()
    if is_own and not settings["file"]:
        wanted = "Choose a file with columns for prey offered and eaten. A link does not carry it."
        return replace(view, warnings=[*view.warnings, wanted]), ()
    if not is_own and not fx.datasets.is_available(source):
        offer = download_offer(source, source)
        return replace(view, offer=offer, notes=[*view.notes, offer.sentence]), ()
    origin = source, settings["file"], settings["file_replaced"]
    trials = observed.load(*origin)
    title = "Your data, under the curves" if is_own else "Published data, under the curves"
    button = "Fit both to the data" if len(players) == 2 else "Fit A to the data"
    # Beside one other plot, the data take the place of the bare feeding curves.
    drawn = observed.panel(players, trials, title)
    choices = {"all": [drawn, *view.panels], "populations": view.panels}
    view = replace(
        view,
        panels=choices.get(settings["show"], [drawn]),
        notes=[*view.notes, *trials.notes[0 if is_own else 1 :]],
        credit="" if is_own else credit_for(trials),
        actions=[*view.actions, Action(button, "data", partial(_fit, players, origin))],
    )
    return view, origin


def _fit(players: Sequence[Player], origin: tuple[Any, ...]) -> Settings:
    """Move the sliders to the best fits, and the plots and the design to the scale of the data."""
    trials = observed.load(*origin)
    fed = trials.predators > 0
    controls = {control.name: control for control in CONTROLS}
    effort = (trials.time * trials.predators)[fed].mean()
    return {
        VALUES[one.letter]: models.packed(observed.best_fit(one.model, *origin).params)
        for one in players
    } | {
        "most": controls["most"].nearest(min(trials.prey.max(), MOST_PREY)),
        "time": controls["time"].nearest(effort),
        "replaced": "yes" if trials.replacement else "no",
    }


def _slow_views(
    quick: View, players: Sequence[Player], settings: Settings, origin: tuple[Any, ...]
) -> Iterator[Progress | View]:
    layout = {name: settings[name] for name in ("most", "levels", "replicates", "time", "replaced")}
    design = experiment.design_for(players, **layout)
    findings, warnings, code = [], list(quick.warnings), [experiment.design_code(design)]
    if origin:
        yield Progress(0.05, "Fitting the data")
        words, doubts, fitted = observed.findings(players, *origin)
        findings, warnings = [words], warnings + doubts
        code += [_data_code(*origin)] + [f"fit_{x} = fx.fit(data, {x}.response)" for x in fitted]
    yield Progress(0.2, "Simulating the experiment")
    simulated = experiment.part(players, design, settings["seed"])
    yield Progress(0.3, "Following the populations")
    dynamics = populations.part(players, {name: settings[name] for name in "rKem"})

    def chosen(flexible: Panel) -> list[Panel]:
        slow = {
            "experiment": simulated.panel,
            "flexibility": flexible,
            "populations": dynamics.panel,
        }
        return [*quick.panels, *(slow[name] for name in slow if settings["show"] in (name, "all"))]

    draft = None
    # With depletion the complexity can take seconds, so the other views do not wait for it.
    if not design.replacement:
        panels = chosen(excuse(flexibility.TITLE, "Measuring…"))
        words_so_far = [*findings, simulated.words, dynamics.words]
        doubts_so_far = [*warnings, *simulated.warnings]
        draft = replace(quick, panels=panels, findings=words_so_far, warnings=doubts_so_far)
    yield Progress(0.4, "Measuring the complexity", draft)
    flexible = flexibility.part(players, design)
    parts = [simulated, flexible, dynamics]
    code += [line for part in parts for line in part.code]
    yield replace(
        quick,
        panels=chosen(flexible.panel),
        notes=[*quick.notes, *(note for part in parts for note in part.notes)],
        findings=findings + [part.words for part in parts],
        warnings=warnings + [doubt for part in parts for doubt in part.warnings],
        code="\n".join([quick.code, *code, ""]),
        measures={**quick.measures, **{k: v for part in parts for k, v in part.measures.items()}},
    )


def _data_code(source: str, file: tuple[str, ...], replaced: str) -> str:
    if source == observed.OWN:
        return f"data = fx.read_trials({file[0]!r}, replacement={replaced == 'yes'})"
    return f"data = fx.datasets.load({source!r})"


explorer = Explorer("playground", "Playground", playground, CONTROLS, PRESETS, MEASURES)
