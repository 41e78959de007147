"""Sharing out a fixed number of kernels among a class."""

import asyncio
import math
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

# A page that has not been connected for this long gives up its seat to someone who needs it.
GRACE_SECONDS = 60
# A reload asks for its new seat just before it frees the old one.
_QUEUE_SECONDS = 4


@dataclass(eq=False)
class Seat:
    """A visitor's place. ``kernel`` is empty until they have been given one."""

    request: object
    kernel: str = ""
    last_seen: float = math.inf


class Seats:
    """Keeps track of the kernels that a manager gives to visitors. Preheated ones are extra."""

    def __init__(self, manager: Any, most: int) -> None:
        self.manager, self.most = manager, most
        self._seats: list[Seat] = []
        start, disconnect = manager.start_kernel, manager.notify_disconnect
        hand_out: Any = getattr(manager, "get_rendered_notebook", None)

        async def started(**options: Any) -> str:
            return self._assign(await start(**options))

        async def handed_out(**options: Any) -> Any:
            while True:
                *_, kernel = rendered = await hand_out(**options)
                if kernel in manager and await manager.get_kernel(kernel).is_alive():
                    break
            # It may have waited for hours, and would be culled before its page connects.
            manager.get_kernel(self._assign(kernel)).last_activity = datetime.now(UTC)
            return rendered

        def disconnected(kernel: str) -> None:
            disconnect(kernel)
            for seat in self._seats:
                if seat.kernel == kernel:
                    seat.last_seen = time.monotonic()

        manager.start_kernel, manager.get_rendered_notebook = started, handed_out
        manager.notify_disconnect = disconnected

    @asynccontextmanager
    async def taken(self) -> AsyncIterator[Seat | None]:
        """Hold a seat, if there is one, while a page is sent. It then lasts as long as its kernel."""
        deadline = time.monotonic() + _QUEUE_SECONDS
        while self._are_full():
            if abandoned := self._abandoned():
                await self.free(min(abandoned, key=lambda seat: seat.last_seen))
            elif time.monotonic() < deadline:
                await asyncio.sleep(0.1)
            else:
                yield None
                return
        self._seats.append(seat := Seat(asyncio.current_task()))
        try:
            yield seat
        finally:
            seat.request, seat.last_seen = None, time.monotonic()

    async def free(self, seat: Seat) -> None:
        """End a seat's kernel."""
        seat.last_seen = math.inf  # So that nobody else ends it meanwhile.
        if seat.kernel in self.manager:
            await self.manager.shutdown_kernel(seat.kernel, now=True)

    def _assign(self, kernel: str) -> str:
        for seat in self._seats:
            if seat.request is asyncio.current_task():
                seat.kernel = kernel
        return kernel

    def _are_full(self) -> bool:
        self._seats = [
            s for s in self._seats if (s.kernel in self.manager if s.kernel else s.request)
        ]
        return len(self._seats) >= self.most

    def _abandoned(self) -> list[Seat]:
        return [
            seat
            for seat in self._seats
            if time.monotonic() - seat.last_seen > GRACE_SECONDS
            and not self.manager.kernel_model(seat.kernel)["connections"]
        ]
