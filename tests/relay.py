"""A network between a browser and a server on loopback, which can stall, drop and sleep."""

import asyncio
import threading
from contextlib import closing, suppress
from urllib.parse import urlsplit


class Relay:
    """Passes TCP on from its ``url`` to a server."""

    def __init__(self, server_url):
        self._port, self._flowing = urlsplit(server_url).port, asyncio.Event()
        self._ends, self._dead = {}, set()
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
        self.sleep()
        for writer in list(self._ends.values()):
            self._loop.call_soon_threadsafe(writer.transport.abort)

    def sleep(self):
        """Leave the present connections open but dead for good, as a closed lid does."""
        self._dead.update(list(self._ends))

    async def _serve(self):
        self._loop = asyncio.get_running_loop()
        self._flowing.set()
        server = await asyncio.start_server(self._connect, "127.0.0.1", 0)
        self.url = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        self._ready.set()
        await self._done.wait()
        server.close()

    async def _connect(self, from_browser, to_browser):
        with suppress(OSError, asyncio.CancelledError), closing(to_browser):
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self._port)
            self._ends |= {from_browser: to_server, from_server: to_browser}
            with closing(to_server):
                await asyncio.gather(
                    self._carry(from_browser, to_server), self._carry(from_server, to_browser)
                )

    async def _carry(self, reader, writer):
        while data := await reader.read(65536):
            await self._flowing.wait()
            if reader in self._dead:
                continue
            writer.write(data)
        writer.close()
