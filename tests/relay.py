"""A network between a browser and a server on loopback, which can stall, drop, and be slow."""

import asyncio
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    """Passes TCP on from ``url`` to a server, and counts the bytes that come back.

    All connections share ``megabits`` a second in each direction, and a ``round_trip`` in seconds.
    """

    def __init__(self, server_url, megabits=float("inf"), round_trip=0):
        self.received = 0
        self._port, self._delay = urlsplit(server_url).port, round_trip / 2
        self._seconds_a_byte, self._free_at = 8e-6 / megabits, {"up": 0, "down": 0}
        self._flowing, self._writers = asyncio.Event(), set()
        self._ready, self._done = threading.Event(), asyncio.Event()
        self._thread = threading.Thread(target=asyncio.run, args=[self._serve()])

    def __enter__(self):
        self._thread.start()
        self._ready.wait()
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._done.set)
        self._thread.join()

    def stall(self):
        """Pass nothing on, and tell neither end, as when Wi-Fi goes."""
        self._loop.call_soon_threadsafe(self._flowing.clear)

    def resume(self):
        self._loop.call_soon_threadsafe(self._flowing.set)

    def drop(self):
        """Close every connection, and lose what was on its way."""
        for writer in list(self._writers):
            self._loop.call_soon_threadsafe(writer.transport.abort)

    async def _serve(self):
        self._loop = asyncio.get_running_loop()
        self._flowing.set()
        server = await asyncio.start_server(self._connect, "127.0.0.1", 0)
        self.url = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        self._ready.set()
        await self._done.wait()
        server.close()

    async def _connect(self, from_browser, to_browser):
        ends = [to_browser]
        with suppress(OSError, asyncio.CancelledError):
            await asyncio.sleep(2 * self._delay)  # TCP's handshake.
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self._port)
            ends.append(to_server)
            self._writers.update(ends)
            await asyncio.gather(
                self._carry(from_browser, to_server, "up"),
                self._carry(from_server, to_browser, "down"),
            )
        for writer in ends:
            writer.close()
        self._writers.difference_update(ends)

    async def _carry(self, reader, writer, way):
        packets = asyncio.Queue()

        async def deliver():
            while True:
                due, data = await packets.get()
                await asyncio.sleep(due - time.monotonic())
                await self._flowing.wait()
                if not data or writer.is_closing():
                    return writer.close()
                self.received += len(data) if way == "down" else 0
                writer.write(data)

        delivery, data = asyncio.create_task(deliver()), True
        while data:
            data = await reader.read(8192)
            start = max(self._free_at[way], time.monotonic())
            self._free_at[way] = start + len(data) * self._seconds_a_byte
            packets.put_nowait((self._free_at[way] + self._delay, data))
        await delivery
