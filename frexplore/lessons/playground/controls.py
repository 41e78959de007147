"""The playground's controls, and some open questions to start from."""

from typing import Any

from frexplore.lessons.playground.models import MODELS, NONE, TYPED, sketch
from frexplore.lessons.playground.observed import OWN, SOURCES
from frexplore.widgets import Choice, Control, File, Gallery, Numbers, Seed, Slider, Text

MOST_PREY = 100_000
# The control that holds each model's parameters.
VALUES = {"A": "values", "B": "second_values"}

VIEWS = {
    "experiment": "An experiment",
    "flexibility": "The models' flexibility",
    "populations": "Risk and populations",
    "all": "All the plots at once",
}

_OPTIONS = {TYPED: "Type a formula"} | {name: model.title for name, model in MODELS.items()}
_PICTURES: dict[str, list[float] | str] = {TYPED: "F = ?", NONE: "–"}
_PICTURES |= {name: sketch(model) for name, model in MODELS.items()}
_HINT = "N is prey, P is predators, and other names are parameters. Write * to multiply, and press Enter."
_REPLACED = {"yes": "Replaced", "no": "Not replaced"}
_DESIGN: dict[str, Any] = {"folded": True, "group": "Range and experiment"}
_POND: dict[str, Any] = {"folded": True, "group": "Populations"}
_IF_OWN: dict[str, Any] = {"only_if": ("data", OWN), "hides": True}


def _model(
    letter: str, name: str, text: str, default: str, example: str, options: dict[str, str]
) -> list[Control]:
    return [
        Gallery(name, f"Model {letter}", default, options, _PICTURES, clears=(VALUES[letter],)),
        Text(text, f"Formula {letter}", example, hint=_HINT, only_if=(name, TYPED), hides=True),
        Numbers(VALUES[letter], f"Parameters of {letter}", ""),
    ]


CONTROLS: list[Control] = [
    Choice("show", "Show", "experiment", VIEWS),
    *_model("A", "model", "formula", "H2", "a*N/(1 + a*h*N)", _OPTIONS),
    *_model(
        "B",
        "second",
        "second_formula",
        "GIA",
        "tanh(a*h*N)/h",
        {NONE: "No second model"} | _OPTIONS,
    ),
    Choice("data", "Data under the curves", NONE, SOURCES),
    File("file", "Your trials", (), **_IF_OWN),
    Choice("file_replaced", "In your trials, eaten prey were", "no", _REPLACED, **_IF_OWN),
    Slider("most", "Highest prey density", 60, 2, MOST_PREY, **_DESIGN),
    Slider("predators", "Number of predators P", 2, 1, 20, 1, **_DESIGN),
    Slider("levels", "Number of prey levels", 6, 2, 12, 1, **_DESIGN),
    Slider("replicates", "Trials at each level", 5, 1, 50, 1, **_DESIGN),
    Slider("time", "Length of a trial", 1, 0.01, 10_000, **_DESIGN),
    Choice("replaced", "Eaten prey are", "yes", _REPLACED, **_DESIGN),
    Seed(**_DESIGN),
    Slider("r", "Prey growth rate r", 1, 0.05, 5, **_POND),
    Slider("K", "Carrying capacity K", 22, 2, 2000, **_POND),
    Slider("e", "Predators born per prey eaten ε", 0.1, 0.01, 1, **_POND),
    Slider("m", "Predator death rate m", 0.3, 0.005, 2, **_POND),
]

PRESETS: dict[str, dict[str, Any]] = {
    "Twins with different fates": {
        "show": "populations",
        "second": "H3R",
        "second_values": "a:0.906,h:0.1053,q:0.08",
        "m": 0.03,
    },
    "Does a swarm protect?": {
        "show": "populations",
        "model": "MH",
        "second": "H2",
        "second_values": "a:2.72,h:0.134",
        "most": 100,
        "K": 20,
    },
    "Which kind of rivalry?": {
        "model": "BD",
        "second": "AA",
        "second_values": "a:1.04,h:0.1,m:0.68",
        "predators": 20,
    },
    "Are tadpoles safer when rare?": {
        "second": "H3",
        "data": "reedfrog",
        "values": "a:0.017,h:0.81",
        "second_values": "a:0.00194,h:1.7",
        "most": 100,
        "time": 42,
        "replaced": "no",
        "m": 0.04,
        "K": 150,
    },
    "Invent a refuge": {
        "show": "flexibility",
        "model": TYPED,
        "formula": "a*N^2/(s + N + a*h*N^2)",
        "values": "a:1,s:8,h:0.1",
        "second": "H2",
    },
}
