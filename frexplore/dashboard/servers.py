"""Starting Voilà and JupyterLab on this computer alone."""

import logging
import mimetypes
import os
import re
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

from frexplore.dashboard.notebooks import notebook_folder
from frexplore.dashboard.spare import SpareKernel

THREADED = ("OPENBLAS", "OMP", "MKL")
LOOPBACK = "127.0.0.1"
TEMPLATE = "--VoilaConfiguration.template=frexplore"
# A restarted kernel has none of the page's widgets. If it is gone instead, the page says so.
NO_RESTARTS = "--KernelRestarter.restart_limit=0"
_OPEN_FILES = 8192


def prepare_kernels() -> None:
    # The lessons need this Python, even if the user has registered another as "python3".
    # Jupyter looks along this path first, and reads the "python" in our kernel as its own.
    # Ours also logs only errors, or ipykernel 7 would warn at each start that loopback is unencrypted.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    paths = [str(Path(__file__).with_name("jupyter")), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    # Windows's registry may call these plain text, which browsers refuse to run.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    _allow_open_files()
    # The arrays are small, so threads would only compete with other kernels.
    for library in THREADED:
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # Otherwise each job's thread keeps a heap of its own.
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")
    # Tornado reads Jupyter's milliseconds as seconds, and warns of a ping time-out that is fine.
    # PyZMQ warns of a kernel's message that arrives just as its page closes.
    logging.getLogger("tornado.general").addFilter(
        lambda record: (
            not re.search("websocket_ping_timeout|for closed stream", record.getMessage())
        )
    )


def _allow_open_files() -> None:
    """Raise the limit, which on macOS is too low for the 14 files that each of a class's seats takes."""
    if sys.platform == "win32":
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
    if 0 <= soft < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def serve_dashboard(port: int, browser: bool) -> None:
    """Serve the dashboard until interrupted, on the next free port if this one is taken."""
    prepare_kernels()
    from tornado.ioloop import IOLoop
    from voila.tornado.treehandler import TornadoVoilaTreeHandler

    from frexplore.dashboard.application import Application

    class LandingPage(TornadoVoilaTreeHandler):
        def on_finish(self) -> None:
            if self.get_status() == 200:
                self.settings["spare"].warm()

    class Dashboard(Application):
        def replacements(self) -> dict[type, type]:
            return {TornadoVoilaTreeHandler: LandingPage}

        def init_settings(self) -> dict[str, Any]:
            settings = super().init_settings()
            # Otherwise a web page could reach it by pointing its own host's name at this computer.
            settings["allow_remote_access"] = False
            settings["spare"] = SpareKernel(self.kernel_manager)
            IOLoop.current().add_callback(settings["spare"].warm)
            return settings

        def launch_browser(self) -> None:
            # Voilà calls this once it is listening. Its own version goes through a temporary
            # file, which sandboxed browsers cannot read.
            url = f"http://{LOOPBACK}:{self.port}/"
            print(f"frexplore is running at {url}\nPress Ctrl+C to stop it.", flush=True)
            if browser:
                threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()

    Dashboard.launch_instance(
        [
            str(notebook_folder()),
            TEMPLATE,
            NO_RESTARTS,
            f"--Voila.ip={LOOPBACK}",
            f"--port={port}",
            "--Voila.open_browser=True",
            "--Voila.log_level=ERROR",
            # Closing a page ends its kernel; this catches tabs that vanish without closing.
            "--MappingKernelManager.cull_idle_timeout=1800",
            "--MappingKernelManager.cull_interval=300",
        ]
    )


def serve_lab(folder: Path, port: int, browser: bool) -> None:
    """Run JupyterLab in a folder of the notebooks until interrupted."""
    prepare_kernels()
    from jupyterlab.labapp import LabApp

    from frexplore.dashboard.application import COMPRESSION

    LabApp.launch_instance(
        [
            TEMPLATE,
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--ServerApp.ip={LOOPBACK}",
            f"--ServerApp.port={port}",
            f"--ServerApp.open_browser={browser}",
            f"--LabApp.open_browser={browser}",
            "--ServerApp.use_redirect_file=False",
            "--ServerApp.allow_root=True",
            "--LabApp.default_url=/lab/tree/00_start_here.ipynb",
            # These three would each contact an outside host.
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
        ],
        tornado_settings=COMPRESSION,
    )
