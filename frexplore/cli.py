"""The `frexplore` command."""

import argparse
import json
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

import frexplore as fx
from frexplore.dashboard import servers
from frexplore.dashboard.notebooks import copy_notebooks
from frexplore.datasets.download import cache_folder, is_offline
from frexplore.surveys import SURVEYS, on_cluster, survey


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    # Server options may stand before or after `lab`, so no parser supplies their defaults.
    arguments = _parser().parse_args(argv, argparse.Namespace(port=None, no_browser=False))
    try:
        return arguments.run(arguments) or 0
    except (OSError, ValueError) as error:
        print(f"frexplore: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    server = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    server.add_argument(
        "--port", type=_port, help="the port to try first; a free one is used if it is taken"
    )
    server.add_argument("--no-browser", action="store_true", help="only print the address")
    parser = argparse.ArgumentParser(
        prog="frexplore",
        description="Lessons on functional responses. With no command, opens the dashboard.",
        parents=[server],
    )
    parser.add_argument("--version", action="version", version=f"frexplore {fx.__version__}")
    parser.set_defaults(run=_dashboard)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    lab = commands.add_parser(
        "lab", parents=[server], help="copy the notebooks to a folder and open JupyterLab there"
    )
    lab.add_argument(
        "folder",
        metavar="DIR",
        nargs="?",
        type=Path,
        default="frexplore-notebooks",
        help="where to put them (default: %(default)s); files already there are kept",
    )
    lab.set_defaults(run=_lab)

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
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port: use a number from 1 to 65535")
    return int(text)


def _dashboard(arguments: argparse.Namespace) -> None:
    servers.serve_dashboard(arguments.port or 8866, not arguments.no_browser)


def _lab(arguments: argparse.Namespace) -> None:
    folder = arguments.folder.expanduser()
    try:
        copies = copy_notebooks(folder)
    except OSError as error:
        raise OSError(
            f"Cannot put the notebooks in {folder} ({error.strerror}). Name a folder that you can "
            "write to."
        ) from error
    for name, outcome in copies.items():
        print(f"{folder / name}: {outcome}", flush=True)
    servers.serve_lab(folder, arguments.port or 8888, not arguments.no_browser)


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
