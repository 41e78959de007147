"""The same comparisons on published experiments, where nobody knows the truth."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons.cautions import PLAIN, cautions
from frexplore.lessons.panels import download_offer, thousands
from frexplore.lessons.prey_depletion import common
from frexplore.lessons.wording import MODEL_NAMES, credit_for, keywords, program, short
from frexplore.widgets import Choice, Explorer, Offer, Panel, Progress, View


@dataclass(frozen=True)
class Study:
    """A dataset, with the model and the options that Rosenbaum & Rall or Bolker used for it."""

    title: str
    model: str
    options: dict[str, Any] = field(default_factory=dict)
    background: str | None = None


STUDIES = {
    "reedfrog": Study("Reed-frog tadpoles", "H2"),
    "D1": Study("Water fleas", "H3"),
    "D2": Study("A predator with an S-shaped curve", "H3R"),
    "D3": Study("Grazers", "H3R", {"noise": "lognormal_eaten"}),
    "D7": Study("Prey that die", "H3R", background="mortality"),
    "D8": Study("Prey that breed", "H3R", {"noise": "lognormal_final"}, "logistic"),
}


def real_data(dataset: str, model: str) -> Iterator[Progress | View | Offer]:
    study = STUDIES[dataset]
    if not fx.datasets.is_available(dataset):
        yield download_offer(dataset, f"“{study.title}”")
        return
    model = study.model if model == "published" else model
    trials = fx.datasets.load(dataset)
    names, ways = _ways(study)
    fits, refusals, calls = {}, {}, []
    for number, (method, (with_controls, options)) in enumerate(ways.items()):
        yield Progress(number / len(ways), f"Fitting “{names[method]}”")
        try:
            used = trials if with_controls else trials[trials.predators > 0]
            fits[method] = fx.fit(used, model, **options)
        except fx.DataError as refusal:
            refusals[method] = refusal
        else:
            rows = "trials" if with_controls else "trials[trials.predators > 0]"
            calls.append(f"{names[method]!r}: fx.fit({rows}, {model!r}, {keywords(options)}),")
    exact = fits["exact"].curve.params
    ratios, headings = common.fit_ratios(fits, exact), common.PARAMETERS
    compared = "the attack rate"
    remarks = [] if dataset == "reedfrog" else [f"Rosenbaum and Rall call these data {dataset}."]
    if model == "H3R":
        # The unit of a depends on q, so only what the curves predict can be compared.
        sparse = float(np.quantile(trials.prey[trials.predators > 0], 0.25, method="lower"))
        ratios = pd.concat([_rate_ratios(fits, sparse), ratios[ratios.parameter != "a"]])
        compared = f"the feeding rate at a prey density of {short(sparse, 2)}"
        headings = headings | {"a": "Feeding on scarce prey"}
        remarks.append(
            "Each fit finds its own attack exponent q, and q sets the unit of the attack rate. So "
            "the plot compares feeding rates among scarce prey, and gives them no interval."
        )
    others = [
        f"{_against(ratio)} by “{names[method]}”"
        for method, ratio in common.ratios_of(ratios).items()
        if method != "exact"
    ]
    if study.background:
        own, rate = ("r", "growth") if study.background == "logistic" else ("mortality", "death")
        found = [short(fits[m].params[own]) for m in ("exact", "no controls")]
        remarks.append(
            f"The prey's {rate} rate is {found[0]} with the controls and {found[1]} without."
        )
    low, high = min(trials.eaten.min(), 0), trials.eaten.max()
    axes: dict[str, Any] = {
        "title": study.title,
        "xlabel": "Prey at the start",
        "ylabel": "Prey lost during the trial" if study.background else "Prey eaten",
        "xlim": (0, 1.03 * trials.prey.max()),
        "ylim": (1.1 * low, 1.15 * high),
    }
    axes |= thousands("x", *axes["xlim"]) | thousands("y", *axes["ylim"])
    best = "the fit with controls" if study.background else "the exact fit"
    estimates = common.ratio_panel(
        ratios,
        names,
        "Estimates (dots) and 95% intervals (bars)",
        best.removeprefix("the "),
        headings,
    )
    doubts = cautions(fits, refusals, names)
    # Extra scatter widens every interval, and leaves the comparison of the methods standing.
    scatter = [line for line in doubts if PLAIN["overdispersed"] in line]
    separator = "\n" + " " * 16
    yield View(
        [
            replace(estimates, ghosts=False),
            Panel(
                axes,
                lambda ax: common.draw_fits(ax, trials, fits, names, sized=True),
                margin=0.24,
                ghosts=False,
            ),
        ],
        f"For a {MODEL_NAMES[model]} curve, {best} gives "
        f"{listing(f'{name} = {short(value, 2)}' for name, value in exact.items())}. "
        f"Compared with that fit, {compared} is {listing(others)}.",
        common.estimates_table({names[method]: fit for method, fit in fits.items()}),
        program(f"""
            trials = fx.datasets.load({dataset!r})
            fits = {{{separator}{separator.join(calls)}
            }}
            table = {common.ESTIMATES_CODE}
        """),
        remarks,
        credit_for(trials),
        warnings=[line for line in doubts if line not in scatter],
        caveats=[
            f"{line} This is common with real animals. The bars should be longer."
            for line in scatter
        ],
    )


def _against(ratio: float) -> str:
    if abs(ratio - 1) < 0.01:
        return "the same"
    if ratio > 2:
        return f"{short(ratio, 2)} times as large"
    return f"{abs(ratio - 1):.0%} {'lower' if ratio < 1 else 'higher'}"


def _rate_ratios(fits: Mapping[str, fx.Fit], prey: float) -> pd.DataFrame:
    """Divide each fit's feeding rate at one density by the exact fit's, as rows in place of a."""
    ratio = [float(fit.curve(prey) / fits["exact"].curve(prey)) for fit in fits.values()]
    return pd.DataFrame(
        {"method": list(fits), "parameter": "a", "ratio": ratio, "lower": ratio, "upper": ratio}
    )


def _ways(study: Study) -> tuple[dict[str, str], dict[str, tuple[bool, dict[str, Any]]]]:
    """Return the name of each analysis, whether it sees any controls, and its options."""
    if study.background is None:
        return common.METHODS, {m: (True, study.options | {"depletion": m}) for m in common.METHODS}
    modelled = study.options | {"background": study.background}
    return common.TREATMENTS_OF_BACKGROUND, {
        "background ignored": (False, study.options | {"background": None}),
        "no controls": (False, modelled),
        "exact": (True, modelled),
    }


explorer = Explorer(
    "real_data",
    "Try it on real tadpoles",
    real_data,
    [
        Choice("dataset", "Experiment", "reedfrog", {name: s.title for name, s in STUDIES.items()}),
        Choice(
            "model",
            "Shape of the curve",
            "published",
            {"published": "as in the published study"}
            | {name: MODEL_NAMES[name] for name in common.TRUTHS},
        ),
    ],
    {
        "Tadpoles": {},
        "Tadpoles, fitted as type III": {"model": "H3"},
        "Water fleas": {"dataset": "D1"},
    },
)
