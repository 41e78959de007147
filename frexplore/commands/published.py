"""`frexplore fetch` and `frexplore survey`: downloading and refitting published data."""

import argparse
import json
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import frexplore as fx
from frexplore.datasets.download import cache_folder, is_offline
from frexplore.surveys import SURVEYS, on_cluster, survey


def add(commands: Any) -> None:
    fetch = commands.add_parser("fetch", help="download published data, for working offline")
    fetch.add_argument("names", metavar="DATASET", nargs="*", help="which ones (default: all)")
    fetch.set_defaults(run=_fetch)

    refit = commands.add_parser("survey", help="refit a published collection and write a CSV")
    refit.add_argument("name", choices=list(SURVEYS), help="the collection")
    refit.add_argument(
        "-o",
        "--output",
        type=Path,
        help="the CSV file (default: NAME.csv); an interrupted run resumes from OUTPUT.partial",
    )
    refit.add_argument("--resamples", type=int, help="per dataset (default: as in the paper)")
    refit.add_argument("--workers", type=int, default=-1, help="processes (default: every core)")
    refit.add_argument("--seed", type=int, default=0, help="for the resamples (default: 0)")
    refit.add_argument("--only", nargs="+", metavar="DATASET", help="just these datasets")
    refit.add_argument(
        "--summary", type=Path, metavar="JSON", help="also write counts and regressions"
    )
    refit.add_argument(
        "--dask", metavar="ADDRESS", help="run on the Dask cluster whose scheduler is here"
    )
    refit.set_defaults(run=_survey)


def _survey(arguments: argparse.Namespace) -> int:
    output = arguments.output or Path(f"{arguments.name}.csv")
    options = {name: getattr(arguments, name) for name in ("resamples", "seed", "workers")}
    try:
        with on_cluster(arguments.dask) if arguments.dask else nullcontext():
            table = survey(arguments.name, output, datasets=arguments.only, **options)
    except KeyboardInterrupt:
        print("\nInterrupted. Run the same command again to resume.", file=sys.stderr)
        raise
    failed = table["error"].notna()
    for dataset, error in table.loc[failed, ["dataset", "error"]].to_numpy():
        print(f"{dataset} failed: {error}", file=sys.stderr)
    if not failed.all():
        for what, figure in SURVEYS[arguments.name].headlines(table[~failed]).items():
            print(f"{what}: {figure}")
        if arguments.summary:
            arguments.summary.write_text(
                json.dumps(SURVEYS[arguments.name].summary(table[~failed])) + "\n"
            )
    print(f"Wrote {output}")
    return int(failed.any())


def _fetch(arguments: argparse.Namespace) -> int:
    names = arguments.names or [*fx.datasets.catalogue().index, "forage"]
    missing = [name for name in names if not fx.datasets.is_available(name)]
    fetched = 0
    for name in missing:
        try:
            fx.datasets.fetch(name)
        except fx.datasets.DownloadError as error:
            print(f"{name}: {error}", file=sys.stderr)
            if is_offline(error.__cause__):
                break
        else:
            fetched += 1
            print(f"{name}: downloaded", flush=True)
    if "forage" in names and fx.datasets.is_available("forage"):
        fx.datasets.fetch("forage")  # Converted now, so that no student has to wait for it.
    ready = len(names) - len(missing) + fetched
    print(f"{ready} of {len(names)} datasets are ready. Downloads are kept in {cache_folder()}")
    return int(ready < len(names))
