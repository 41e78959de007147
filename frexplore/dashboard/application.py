"""Voilà as frexplore runs it, alone or for a class. Importing this module is slow."""

import signal
from asyncio import CancelledError, Future
from contextlib import suppress
from typing import Any

from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.websocket import WebSocketClosedError
from voila.app import Voila
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

# Tornado's settings. Pictures gain little from harder work on a socket, and a class would pay for it.
COMPRESSION = {"compress_response": True, "websocket_compression_options": {"compression_level": 1}}
_WAKE_MS = 500


def _finish_writing(writing: Future[None]) -> None:
    with suppress(WebSocketClosedError, CancelledError):
        writing.result()


class _Socket(VoilaKernelWebsocketHandler):
    async def open(self, kernel_id: str) -> None:
        # Otherwise a picture waits for the small messages before it to be acknowledged.
        self.set_nodelay(True)
        await super().open(kernel_id)

    def write_message(self, message: Any, binary: bool = False) -> None:
        # A page may close before a message is written, or while it is, and neither is a fault.
        with suppress(WebSocketClosedError):
            if writing := super().write_message(message, binary):
                writing.add_done_callback(_finish_writing)


class Application(Voila):
    """Voilà, with some of its handlers replaced as ``replacements`` says."""

    def replacements(self) -> dict[type, type]:
        return {}

    def init_settings(self) -> dict[str, Any]:
        return super().init_settings() | COMPRESSION

    def init_handlers(self) -> list[Any]:
        ours = {VoilaKernelWebsocketHandler: _Socket} | self.replacements()
        return [
            (path, ours.get(handler, handler), *rest)
            for path, handler, *rest in super().init_handlers()
        ]

    def listen(self) -> None:
        loop = IOLoop.current()

        # A KeyboardInterrupt could land anywhere, even where Python takes it for a crash.
        def interrupt(*_: object) -> None:
            signal.signal(signal.SIGINT, signal.default_int_handler)  # A second press insists.
            loop.asyncio_loop.call_soon_threadsafe(loop.stop)  # type: ignore[attr-defined]

        signal.signal(signal.SIGINT, interrupt)
        # On Windows, Ctrl+C does not wake a loop that is waiting for its sockets.
        PeriodicCallback(lambda: None, _WAKE_MS).start()
        super().listen()
