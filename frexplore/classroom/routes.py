"""The addresses by which students' browsers reach the room, and the instructor sees it."""

import json
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any

import segno
from jupyter_server.base.handlers import JupyterHandler
from tornado import web

from frexplore.classroom import hand_ins, record
from frexplore.classroom.room import RateLimit, Room

MOST_NEWS_BYTES = 50_000
# A whole class may come through one address.
NEWS_A_MINUTE, HAND_INS_A_MINUTE, OWN_HAND_INS_A_MINUTE = 6000, 200, 6
_KEEP_A_COPY = "Download your report, and give it to your instructor another way."
_HERE = Path(__file__).parent


class Refusal(web.HTTPError):
    """A status, and a sentence for the student."""

    def __init__(self, status: int, sentence: str) -> None:
        super().__init__(status)
        self.sentence = sentence


@web.stream_request_body
class _FromStudent(JupyterHandler):
    """Takes a body from a logged-in visitor. One that is too large is counted, and not kept."""

    most_bytes: int

    def initialize(self, limit: RateLimit, **parts: Any) -> None:
        self.limit, self.chunks, self.size = limit, list[bytes](), 0
        vars(self).update(parts)

    def data_received(self, chunk: bytes) -> None:
        self.size += len(chunk)
        if self.size <= self.most_bytes and self.current_user:
            self.chunks.append(chunk)

    @web.authenticated
    def post(self) -> None:
        if not self.limit.allows(self.request.remote_ip or ""):
            raise Refusal(
                429, "The server is getting too much from your network. Try again in a minute."
            )
        if self.size > self.most_bytes:
            raise Refusal(
                413,
                f"It is over the limit of {self.most_bytes / 1e6:g} MB. Remove some kept figures.",
            )
        try:
            self.finish(self.take(b"".join(self.chunks)))
        except (ValueError, RecursionError) as error:
            raise Refusal(400, str(error)[:200]) from None

    def take(self, body: bytes) -> dict[str, str]:
        raise NotImplementedError

    def write_error(self, status_code: int, **details: Any) -> None:
        error = details.get("exc_info", (None, None))[1]
        usual = "The server did not accept it. Reload this page, and try again."
        self.finish({"refused": getattr(error, "sentence", usual)})


class News(_FromStudent):
    most_bytes = MOST_NEWS_BYTES
    room: Room

    def take(self, body: bytes) -> dict[str, str]:
        self.room.hear(record.Record.of(json.loads(body)))
        return {}


class HandIn(_FromStudent):
    most_bytes = record.MOST_BYTES
    folder: hand_ins.HandIns
    own_limit: RateLimit

    def take(self, body: bytes) -> dict[str, str]:
        found = record.read_report(body)
        if not self.own_limit.allows(found.student):
            raise Refusal(
                429, f"You may hand in {OWN_HAND_INS_A_MINUTE} times a minute. Wait a little."
            )
        try:
            return self.folder.keep(body, found)
        except hand_ins.Full:
            raise Refusal(507, f"The server's folder of reports is full. {_KEEP_A_COPY}") from None
        except OSError as error:
            print(
                f"A report could not be saved in {self.folder.folder}: {error.strerror}.",
                flush=True,
            )
            raise Refusal(507, f"The server could not save it. {_KEEP_A_COPY}") from None


class Board(web.RequestHandler):
    """The instructor's page and its state. Its address is its only key."""

    def initialize(self, secret: str, state: Callable[[], dict[str, Any]]) -> None:
        self.secret, self.state = secret, state

    def get(self, given: str, wants_state: str | None) -> None:
        # The bare page holds nothing, and lets a board whose address was hidden be reloaded.
        if (given or wants_state) and not secrets.compare_digest(
            given.encode(), self.secret.encode()
        ):
            raise web.HTTPError(404)
        self.set_header("Cache-Control", "no-store")
        self.set_header("Content-Security-Policy", "frame-ancestors 'none'")
        self.set_header("Referrer-Policy", "no-referrer")
        if wants_state:
            self.finish(self.state())
            return
        parts = [_HERE.parent / "widgets/static/dom.js", _HERE / "board.js"]
        script = "\n".join(path.read_text("utf-8") for path in parts)
        self.finish((_HERE / "board.html").read_text("utf-8").replace("/* script */", script))


def routes(
    room: Room, folder: hand_ins.HandIns, secret: str, address: Callable[[], str]
) -> list[Any]:
    """Return the handlers. The students' ``address`` is known only once the server has a port."""
    codes: dict[str, str] = {}

    def state() -> dict[str, Any]:
        if (link := address()) not in codes:
            codes[link] = segno.make(link, micro=False).svg_data_uri(light="white")
        handed_in = [
            {"title": title, "names": names}
            for lesson, title in room.titles.items()
            if (names := folder.names(lesson))
        ]
        return room.board() | {
            "address": link,
            "code": codes[link],
            "hand_ins": folder.students,
            "handed_in": handed_in,
        }

    limits = {"limit": RateLimit(HAND_INS_A_MINUTE), "own_limit": RateLimit(OWN_HAND_INS_A_MINUTE)}
    return [
        (r"/room/news", News, {"limit": RateLimit(NEWS_A_MINUTE), "room": room}),
        (r"/room/hand-in", HandIn, limits | {"folder": folder}),
        (r"/board/([^/]*)(/state)?", Board, {"secret": secret, "state": state}),
    ]
