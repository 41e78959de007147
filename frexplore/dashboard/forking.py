"""A Jupyter kernel provisioner that gets its kernels from the `nursery`. For Linux only."""

import asyncio
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any, ClassVar

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner

NAME = "frexplore-fork"  # Its entry point in pyproject.toml.


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class _Kernel:
    """As much of Popen as Jupyter uses, for a process that is not our own child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self._process = psutil.Process(pid)

    def poll(self) -> int | None:
        return None if is_alive(self._process) else 0

    def wait(self) -> int | None:
        return self.poll()

    def send_signal(self, number: int) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)


class ForkingProvisioner(LocalProvisioner):
    """Forks this Python's own kernels, and starts any other in the usual way."""

    process: Any
    _nursery: ClassVar[Any] = None
    _turn = asyncio.Lock()

    @classmethod
    async def _fork(cls, request: str) -> int:
        async with cls._turn:
            if cls._nursery is None or cls._nursery.poll() is not None:
                # It ends with its input, so with the server. Ctrl+C must not end it sooner.
                cls._nursery = subprocess.Popen(
                    [sys.executable, "-m", "frexplore.dashboard.nursery"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                    start_new_session=True,
                )
            print(request, file=cls._nursery.stdin, flush=True)
            return int(await asyncio.to_thread(cls._nursery.stdout.readline))

    @classmethod
    def close(cls) -> None:
        """End the nursery and its kernels, those still starting among them."""
        if cls._nursery is not None and cls._nursery.poll() is None:
            nursery = psutil.Process(cls._nursery.pid)
            nursery.suspend()
            # It first finishes any fork that it has begun, and only then is that child listed.
            while is_alive(nursery) and nursery.status() != psutil.STATUS_STOPPED:
                time.sleep(0.005)
            for process in *nursery.children(), nursery:
                with suppress(psutil.NoSuchProcess):
                    process.kill()

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        if cmd[:3] != [sys.executable, "-m", "ipykernel_launcher"]:
            return await super().launch_kernel(cmd, **kwargs)
        self.cwd = kwargs.get("cwd") or os.getcwd()
        request = {"arguments": cmd[3:], "env": kwargs["env"], "cwd": str(self.cwd)}
        self.pid = self.pgid = pid = await self._fork(json.dumps(request))
        self.process = _Kernel(pid)
        return self.connection_info
