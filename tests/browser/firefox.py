"""A Firefox tab with the few parts of Playwright's page that hands use.

Playwright drives only its own build of Firefox, so this speaks WebDriver BiDi.
"""

import json
import subprocess
from contextlib import closing, contextmanager
from fnmatch import fnmatch
from functools import partial
from itertools import count

import websocket

from tests.servers import free_port, wait_for

KEYS = {
    "Tab": "\ue004",
    "Enter": "\ue007",
    "Shift": "\ue008",
    "ControlOrMeta": "\ue009",
    "Space": " ",
    "ArrowUp": "\ue013",
    "ArrowDown": "\ue015",
}


class Tab:
    def __init__(self, socket):
        self.socket, self.numbers, self.errors = socket, count(), []
        self.keyboard, self.mouse = _Keyboard(self), _Mouse(self)
        self.ask("session.new", capabilities={})
        self.ask("session.subscribe", events=["log.entryAdded"])
        self.context = self.ask("browsingContext.getTree")["contexts"][0]["context"]
        viewport = {"width": 1280, "height": 900}
        self.ask("browsingContext.setViewport", context=self.context, viewport=viewport)

    def ask(self, method, **params):
        number = next(self.numbers)
        self.socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv())).get("id") != number:
            if reply["params"]["type"] == "javascript" and reply["params"]["level"] == "error":
                self.errors.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def act(self, device, *actions):
        source = {"type": device, "id": device, "actions": actions}
        self.ask("input.performActions", context=self.context, actions=[source])

    def goto(self, address):
        self.ask("browsingContext.navigate", context=self.context, url=address, wait="interactive")

    def wait_for_url(self, pattern):
        tree = partial(self.ask, "browsingContext.getTree", root=self.context)
        wait_for(lambda: fnmatch(tree()["contexts"][0]["url"], pattern))

    def evaluate(self, function, argument=None):
        call = f"({function})({json.dumps(argument)})"
        reply = self.ask(
            "script.evaluate",
            expression=f"(async () => JSON.stringify((await {call}) ?? null))()",
            target={"context": self.context},
            awaitPromise=True,
        )
        assert reply["type"] == "success", reply
        return json.loads(reply["result"]["value"])


class _Keyboard:
    def __init__(self, tab):
        self.tab = tab

    def press(self, chord):
        keys = [KEYS.get(key, key) for key in chord.split("+")]
        downs = [{"type": "keyDown", "value": key} for key in keys]
        self.tab.act("key", *downs, *({"type": "keyUp", "value": key} for key in reversed(keys)))

    def type(self, text):
        strokes = [{"type": way, "value": key} for key in text for way in ("keyDown", "keyUp")]
        self.tab.act("key", *strokes)


class _Mouse:
    def __init__(self, tab):
        self.tab, self.place = tab, {"x": 0, "y": 0}

    def move(self, x, y, steps=1):
        self.place = {"x": round(x), "y": round(y)}
        self.tab.act("pointer", {"type": "pointerMove", "duration": 17 * (steps - 1)} | self.place)

    def down(self):
        self.tab.act("pointer", {"type": "pointerDown", "button": 0})

    def up(self):
        self.tab.act("pointer", {"type": "pointerUp", "button": 0})

    def click(self, x, y):
        self.move(x, y)
        self.down()
        self.up()

    def wheel(self, across, down):
        self.tab.act("wheel", {"type": "scroll", "deltaX": across, "deltaY": down} | self.place)


@contextmanager
def firefox_tab(program, scratch, downloads):
    (profile := scratch / "profile").mkdir()
    preferences = {
        # With no names to look up, it can reach nothing but the address that it is given.
        "network.dns.disabled": True,
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
    }
    (profile / "user.js").write_text(
        "".join(f'user_pref("{name}", {json.dumps(one)});\n' for name, one in preferences.items())
    )
    port, log = free_port(), scratch / "firefox.log"
    command = [program, "--headless", "--profile", profile, f"--remote-debugging-port={port}"]
    with log.open("w") as output, subprocess.Popen(command, stderr=output) as firefox:
        try:
            wait_for(lambda: "BiDi listening" in log.read_text())
            address = f"ws://127.0.0.1:{port}/session"
            socket = websocket.create_connection(address, timeout=90, suppress_origin=True)
            with closing(socket):
                yield Tab(socket)
        finally:
            firefox.terminate()
