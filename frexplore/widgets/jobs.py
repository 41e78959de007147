"""Running slow work beside the page, with everything that touches the page on one thread."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

_END = object()


class Runner:
    """Schedules one widget's redraws and steps through its jobs, one job at a time.

    With no event loop, as in a script or a test, everything happens at once.
    """

    def __init__(self) -> None:
        try:
            self.loop: asyncio.AbstractEventLoop | None = asyncio.get_running_loop()
        except RuntimeError:
            self.loop = None
        self._worker = ThreadPoolExecutor(1)
        self._job: Future[None] | None = None
        self._steps: Iterator[Any] | None = None

    def soon(self, call: Callable[[], None]) -> None:
        """Call on the loop's thread. JupyterLab may deliver messages on another."""
        if self.loop is None:
            call()
        else:
            self.loop.call_soon_threadsafe(call)

    def later(self, seconds: float, call: Callable[[], None]) -> None:
        """Call after a wait. Use it only on the loop's thread."""
        assert self.loop is not None
        self.loop.call_later(seconds, call)

    def start(
        self,
        steps: Iterator[Any],
        report: Callable[[Any], None],
        fail: Callable[[Exception], None],
        wait: float = 0,
    ) -> None:
        """Report each step of a job. The steps run on a worker thread, after ``wait`` seconds."""
        self.cancel()
        if self.loop is not None:
            self._steps = steps
            self._job = asyncio.run_coroutine_threadsafe(
                self._run(steps, report, fail, wait), self.loop
            )
            return
        try:
            for step in steps:
                report(step)
        except Exception as error:
            fail(error)

    async def _run(
        self,
        steps: Iterator[Any],
        report: Callable[[Any], None],
        fail: Callable[[Exception], None],
        wait: float,
    ) -> None:
        if wait:
            await asyncio.sleep(wait)
        # A step that finishes just as its job is cancelled must not reach the page.
        try:
            while True:
                step = await asyncio.wrap_future(self._worker.submit(next, steps, _END))
                if step is _END or steps is not self._steps:
                    return
                report(step)
        except Exception as error:
            if steps is self._steps:
                fail(error)

    def cancel(self) -> None:
        """Drop the current job. Its step in hand finishes unseen."""
        if self._job is not None:
            self._job.cancel()
        self._job = self._steps = None
