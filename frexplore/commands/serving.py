"""The commands that start a server: the dashboard, `frexplore lab` and `frexplore serve`."""

import argparse
from pathlib import Path
from typing import Any

from frexplore._common import check_count
from frexplore.commands.common import add_lessons_option
from frexplore.dashboard import servers
from frexplore.dashboard.notebooks import copy_notebooks, find_notebook, lesson_notebooks
from frexplore.dashboard.workshop import HAND_INS, serve_workshop


def server_options() -> argparse.ArgumentParser:
    server = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    server.add_argument(
        "--port", type=_port, help="the port to try first; a free one is used if it is taken"
    )
    server.add_argument("--no-browser", action="store_true", help="only print the address")
    server.set_defaults(run=_dashboard)
    return server


def add(commands: Any) -> None:
    lab = commands.add_parser(
        "lab",
        parents=[server_options()],
        help="copy the notebooks and their questions to a folder, and open JupyterLab there",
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

    serve = commands.add_parser(
        "serve", parents=[server_options()], help="serve the lessons to a class"
    )
    serve.add_argument(
        "--ip",
        default=servers.LOOPBACK,
        help="where to listen; 0.0.0.0 lets other computers in (default: this one only)",
    )
    serve.add_argument("--token", help="the password in the link; made up for you beyond loopback")
    serve.add_argument(
        "--public-url",
        metavar="URL",
        help="the address at which students reach a proxy in front of this server",
    )
    serve.add_argument(
        "--embed-in",
        nargs="+",
        default=(),
        metavar="SITE",
        help="course sites that may show the lessons in a frame, such as https://moodle.example.edu",
    )
    serve.add_argument(
        "--max-kernels",
        type=int,
        default=36,
        metavar="N",
        help="lessons open at once (default: %(default)s)",
    )
    serve.add_argument(
        "--idle-minutes",
        type=float,
        default=30,
        metavar="N",
        help="end a kernel left this long (default: %(default)s)",
    )
    serve.add_argument(
        "--preheat",
        nargs="*",
        metavar="LESSON",
        help="keep a kernel ready for these only (default: all)",
    )
    serve.add_argument(
        "--ready",
        type=int,
        default=1,
        metavar="N",
        help="kernels to start now for each preheated lesson; use the size of your class",
    )
    serve.add_argument(
        "--hand-ins",
        type=Path,
        default=HAND_INS,
        metavar="DIR",
        help="where to keep the reports that students hand in (default: %(default)s)",
    )
    add_lessons_option(serve)
    serve.set_defaults(run=_serve)


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port: use a number from 1 to 65535")
    return int(text)


def _dashboard(arguments: argparse.Namespace) -> None:
    servers.serve_dashboard(arguments.port or 8866, not arguments.no_browser)


def _serve(arguments: argparse.Namespace) -> None:
    check_count("--max-kernels", arguments.max_kernels)
    if not 0 < arguments.idle_minutes < 1e6:
        raise ValueError(f"--idle-minutes must be a number above 0, not {arguments.idle_minutes}.")
    ready = lesson_notebooks(arguments.lessons)
    if not ready:
        raise ValueError(
            f"{arguments.lessons} holds no notebook. Put one there, or drop --lessons."
        )
    if arguments.preheat is not None:
        ready = [find_notebook(name, arguments.lessons) for name in arguments.preheat]
    names = list({path.name for path in ready})
    check_count("--ready", arguments.ready)
    if arguments.ready > 1 and arguments.ready * len(names) > arguments.max_kernels:
        raise ValueError(
            f"That would start {arguments.ready * len(names)} kernels, and --max-kernels is "
            f"{arguments.max_kernels}. "
            + ("Name fewer lessons after --preheat, or raise" if names[1:] else "Raise")
            + " --max-kernels."
        )
    serve_workshop(
        arguments.ip,
        arguments.port or 8866,
        arguments.token,
        arguments.max_kernels,
        arguments.idle_minutes,
        names,
        arguments.ready,
        arguments.lessons,
        arguments.hand_ins,
        arguments.public_url,
        arguments.embed_in,
    )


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
