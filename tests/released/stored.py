"""Makes one of each thing that users store, with whichever frexplore is imported.

`stored.json` is this module's output at the first release, 1ac6516, and `stored_second.json` at
06d36a5. Its trials are simulated.
"""

import contextlib
import io
import json
import tempfile
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import frexplore as fx
from frexplore import cli
from frexplore.dashboard.notebooks import lesson_notebooks

SURVEY = {"name": "interference", "resamples": 5, "workers": 1, "progress": False}


def links():
    """Return, for each explorer, the ends or options of each control."""
    found = {}
    for notebook in lesson_notebooks():
        for name, one in import_module(
            f"frexplore.lessons.{notebook.stem[3:]}"
        ).lesson.rounds.items():
            controls = getattr(one.explorer, "controls", [])
            values = {
                c.name: list(c.options) if hasattr(c, "options") else [c.low, c.default, c.high]
                for c in controls
                if hasattr(c, "options") or hasattr(c, "low")
            }
            found[name] = {"notebook": notebook.stem, "values": values}
    return found


def keys_of(value, path=""):
    """Return the paths to all that a JSON document holds."""
    if isinstance(value, dict):
        return {key for name, part in value.items() for key in keys_of(part, f"{path}/{name}")}
    if isinstance(value, list):
        return {path}.union(*(keys_of(part, path) for part in value))
    return {path}


def fit_keys(folder):
    design = fx.Design([5, 10, 20, 40, 80], replicates=4, replacement=False)
    rows = ["prey,eaten,habitat"]
    for seed, habitat in enumerate(["open", "reeds"]):
        trials = fx.simulate(fx.response("H2").curve(a=1, h=0.05 * (seed + 1)), design, seed=seed)
        rows += [f"{n:g},{e:g},{habitat}" for n, e in zip(trials.prey, trials.eaten, strict=True)]
    (folder / "trials.csv").write_text("\n".join(rows))
    keys = {}
    for options in "", "--by habitat":
        command = ["fit", str(folder / "trials.csv"), "--no-replacement", *options.split()]
        with contextlib.redirect_stdout(io.StringIO()):
            cli.main([*command, "--json", str(folder / "fit.json")])
        keys[options] = sorted(keys_of(json.loads((folder / "fit.json").read_text("utf-8"))))
    return keys


def partial_survey(folder):
    """Return the file that a survey leaves if it is interrupted after one dataset."""
    with patch.object(Path, "unlink"):
        fx.surveys.survey(**SURVEY, output=folder / "survey.csv", datasets=["Chong_2006"])
    return (folder / "survey.csv.partial").read_text("utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        stored = {
            "links": links(),
            "fit": fit_keys(Path(scratch)),
            "partial": partial_survey(Path(scratch)),
        }
    print("{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in stored.items()) + "\n}")
