"""Example files, each with the answers that its author would give."""

import pandas as pd

import frexplore as fx
from frexplore.widgets.workbench import Upload

Example = tuple[Upload, dict[str, str]]


def _upload(table: pd.DataFrame, description: str, separator: str = ",") -> Upload:
    return Upload(
        "",
        table.convert_dtypes().to_csv(index=False, sep=separator, lineterminator="\n").encode(),
        description,
    )


def reed_frogs() -> Example:
    table = fx.datasets.load("reedfrog").to_frame()
    table.columns = ["Tadpoles offered", "Predators", "Duration (days)", "Tadpoles killed"]
    return _upload(table, "the reed-frog trials of Vonesh & Bolker (2005)"), {"replacement": "no"}


def two_habitats() -> Example:
    """Two groups, survivors in place of eaten, controls marked by a word, and one lost trial."""
    parts = []
    for seed, (habitat, a) in enumerate({"open water": 0.3, "weeds": 0.1}.items()):
        curve = fx.response("H2").curve(a=a, h=0.3)
        for predators, replicates in (1, 6), (0, 2):
            design = fx.Design([3, 6, 12, 24, 48], [predators], 6, replicates, replacement=False)
            trials = fx.simulate(curve, design, seed, mortality=0.004)
            tanks = [f"{habitat[0]}{i + 1}" if predators else "control" for i in range(len(trials))]
            parts.append(
                pd.DataFrame(
                    {
                        "Tank": tanks,
                        "Habitat": habitat,
                        "Density": trials.prey,
                        "Alive": trials.prey - trials.eaten,
                        "Time (h)": 6,
                    }
                )
            )
    table = pd.concat(parts, ignore_index=True)
    table.loc[7, "Alive"] = None
    return _upload(table, "a simulated experiment in two habitats", ";"), {
        "replacement": "no",
        "by": "Habitat",
    }


def rivals() -> Example:
    curve = fx.response("BD").curve(a=0.6, h=0.1, c=0.8)
    table = fx.simulate(
        curve, fx.Design([4, 8, 16, 32, 64], [1, 2, 4], 1, 6, replacement=True), 0
    ).to_frame()
    return _upload(table, "a simulated experiment with rivals"), {"replacement": "yes"}
