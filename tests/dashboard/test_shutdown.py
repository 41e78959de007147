"""Pages and kernels that are cut off half way leave nothing behind, in the log or running."""

import asyncio
import gc
import subprocess
import sys
import time

import pytest
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from frexplore.dashboard.application import _Socket
from frexplore.dashboard.forking import ForkingProvisioner

# Its memory makes each fork slow, so that it is nearly always in the middle of one.
BUSY_NURSERY = """
import mmap, os, time
memory = mmap.mmap(-1, 200_000_000, mmap.MAP_PRIVATE)
memory.madvise(mmap.MADV_NOHUGEPAGE)
memory[::4096] = bytes(len(memory[::4096]))
for _ in range(100):
    if os.fork() == 0:
        time.sleep(15)
        os._exit(0)
    print(flush=True)
time.sleep(15)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Kernels are forked only on Linux")
@pytest.mark.parametrize("seconds", [0.001, 0.002, 0.005, 0.01])
def test_a_kernel_that_is_being_forked_ends_with_the_nursery(seconds, monkeypatch):
    with subprocess.Popen([sys.executable, "-c", BUSY_NURSERY], stdout=subprocess.PIPE) as nursery:
        monkeypatch.setattr(ForkingProvisioner, "_nursery", nursery)
        assert nursery.stdout.readline()
        time.sleep(seconds)
        ForkingProvisioner.close()
        # The pipe stays open, and this times out, if any child lives on.
        nursery.communicate(timeout=10)


@pytest.mark.parametrize("error", [WebSocketClosedError, ZeroDivisionError])
def test_only_a_closed_page_may_fail_a_write_in_silence(error, monkeypatch, caplog):
    async def fail():
        raise error

    async def scenario():
        socket = object.__new__(_Socket)
        socket.ws_connection = None
        socket.write_message("too late")
        monkeypatch.setattr(
            WebSocketHandler, "write_message", lambda *_: asyncio.create_task(fail())
        )
        socket.write_message("cut off")
        await asyncio.wait(asyncio.all_tasks() - {asyncio.current_task()})

    asyncio.run(scenario())
    gc.collect()
    assert (error.__name__ in caplog.text) == (error is ZeroDivisionError)
