"""Real servers on loopback, for the browser tests and the benchmarks."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from shutil import which

import psutil

from frexplore.dashboard.forking import is_alive

CHROMIUM = os.environ.get("FREXPLORE_CHROMIUM") or which("chromium") or which("chromium-browser")
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE 127.0.0.2",
]


@dataclass
class Server:
    url: str
    token: str
    process: subprocess.Popen
    log: Path

    def kernels(self):
        """Return the kernels' processes by their ids. Each is known by the port that it holds."""
        ports, found = {}, {}
        # A kernel may be starting or ending just now.
        for file in self.log.parent.glob("*/kernel-*.json"):
            with suppress(OSError, ValueError):
                ports[json.loads(file.read_text())["shell_port"]] = file.stem.removeprefix(
                    "kernel-"
                )
        for process in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                held = {one.laddr.port for one in process.net_connections()}
                found |= {ports[port]: process for port in held & ports.keys()}
        return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return result


def kill(process):
    """Kill a process and wait until it is dead, which on a busy machine takes a while."""
    process.kill()
    wait_for(lambda: not is_alive(process))


@contextmanager
def running(arguments, scratch, cwd=None, python=sys.executable, **environment):
    """Run `python -m ...` with Jupyter's own folders in ``scratch``, and stop it afterwards."""
    log = scratch / "server.log"
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    env = os.environ | {name: str(scratch / name.lower()) for name in homes} | environment
    env["TMPDIR"] = str(scratch)  # Where Voilà keeps its kernels' connection files.
    env.pop("MPLBACKEND", None)
    with log.open("w") as output:
        process = subprocess.Popen(
            [python, "-m", *map(str, arguments)],
            cwd=cwd or scratch,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )

    def address():
        assert process.poll() is None, log.read_text()
        return re.search(r"(http://127\.0\.0\.1:\d+)\S*?(?:token=(\w+))?\s", log.read_text())

    try:
        found = wait_for(address)
        yield Server(found[1], found[2], process, log)
    finally:
        process.send_signal(signal.SIGTERM)
        try:
            process.wait(30)
        finally:
            process.kill()
