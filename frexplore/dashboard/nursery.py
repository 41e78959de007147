"""A process that imports the lessons once, then forks a kernel for each line of its input.

Most of a kernel's start-up time and memory go on imports, which forked kernels share. Each line
is JSON with the kernel's ``arguments``, ``env`` and ``cwd``, and is answered with its process id.
"""

import gc
import json
import os
import signal
import sys
import threading
import time
from typing import Any

import psutil
from ipykernel.kernelapp import IPKernelApp

from frexplore.dashboard.forking import is_alive
from frexplore.dashboard.notebooks import import_lessons


def _end_with(server: psutil.Process) -> None:
    # A server that is killed has no chance to end its kernels.
    while is_alive(server):
        time.sleep(1)
    os._exit(1)


def _become_kernel(arguments: list[str], env: dict[str, str], cwd: str) -> None:
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    # The pipes to the server are the nursery's alone.
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    os.environ.update(env)
    os.chdir(cwd)
    # The widgets were imported before there was a kernel for them to register with.
    arguments += ["--ext=ipywidgets"]
    # With a parent of 1 the kernel neither prints advice for a console nor watches the nursery.
    IPKernelApp.launch_instance([*arguments, "--IPKernelApp.parent_handle=1"])


def main() -> None:
    server = psutil.Process(os.getppid())
    # A kernel sets this for itself, but matplotlib reads it once, and would draw no figure.
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    import_lessons()
    # The collector would otherwise write to every shared page, and so copy it.
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Leaves no zombies.
    for line in sys.stdin:
        request: dict[str, Any] = json.loads(line)
        if (pid := os.fork()) == 0:
            threading.Thread(target=_end_with, args=[server], daemon=True).start()
            _become_kernel(**request)
            return
        print(pid, flush=True)


if __name__ == "__main__":
    main()
