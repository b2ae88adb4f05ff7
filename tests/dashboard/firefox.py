"""A stock Firefox, driven over WebDriver BiDi. Playwright needs commands that Debian's Firefox ESR lacks."""

import json
import os
import shutil
import subprocess
from contextlib import closing, contextmanager
from itertools import count

import websocket

from tests.person import WIDE, missing
from tests.servers import free_ports, listening, wait_until

# WebDriver's codes for keys.
ENTER, END, DOWN = "\ue007", "\ue010", "\ue015"
# So that Firefox reaches no other host.
PREFERENCES = 'user_pref("network.dns.disabled", true); user_pref("network.proxy.type", 0);'


@contextmanager
def launched(profile):
    names = (os.environ.get("COSVIZ_FIREFOX", "firefox-esr"), "firefox")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        missing("no Firefox: install firefox-esr, or name one in COSVIZ_FIREFOX")
    (profile / "user.js").write_text(PREFERENCES)
    [port] = free_ports(1)
    command = [path, "--headless", "--no-remote", "--profile", profile, f"--remote-debugging-port={port}"]
    options = {"suppress_origin": True, "http_no_proxy": ["*"], "timeout": 120}
    with listening(command, port, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        wait_until((profile / "WebDriverBiDiServer.json").exists)
        with closing(websocket.create_connection(f"ws://127.0.0.1:{port}/session", **options)) as socket:
            yield Firefox(socket)


class Firefox:
    """One tab, with a real mouse and keyboard."""

    def __init__(self, socket):
        self.faults = []
        self._socket, self._ids = socket, count()
        self._ask("session.new", capabilities={})
        self._ask("session.subscribe", events=["log.entryAdded"])
        self._tab = self._ask("browsingContext.create", type="tab")["context"]
        self._ask("browsingContext.setViewport", context=self._tab, viewport=WIDE)

    def open(self, url):
        self._ask("browsingContext.navigate", context=self._tab, url=url, wait="complete")
        wait_until(lambda: self.read("!!document.querySelector('.cosviz-explorer[data-ready]')"))

    def read(self, expression):
        return json.loads(self._evaluate(f"JSON.stringify({expression})")["value"])

    def text(self, selector):
        return self.read(f"{_element(selector)}.textContent")

    def centre(self, selector):
        wait_until(lambda: self.read(f"!!{_element(selector)}"))
        self._evaluate(f"{_element(selector)}.scrollIntoView({{block: 'nearest'}})")
        box = self.read(f"{_element(selector)}.getBoundingClientRect()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, start, *way):
        """Without a way, a click."""
        first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in (start, *way))
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self._perform("pointer", [first, down, *rest, up])

    def type(self, keys, into=None):
        if into:
            self._evaluate(f"{_element(into)}.focus(), {_element(into)}.select?.()")
        self._perform("key", [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")])

    def upload(self, selector, path):
        element = {"sharedId": self._evaluate(_element(selector))["sharedId"]}
        self._ask("input.setFiles", context=self._tab, element=element, files=[str(path)])

    def _perform(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self._ask("input.performActions", context=self._tab, actions=[source])
        wait_until(lambda: self.read("!document.querySelector('[aria-busy=true], [data-drawing]')"))

    def _evaluate(self, expression):
        target = {"context": self._tab}
        answer = self._ask("script.evaluate", expression=expression, target=target, awaitPromise=False)
        assert answer["type"] == "success", answer
        return answer["result"]

    def _ask(self, method, **parameters):
        number = next(self._ids)
        self._socket.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while (message := json.loads(self._socket.recv())).get("id") != number:
            if message["params"]["level"] == "error":
                self.faults.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]


def _element(selector):
    return f"document.querySelector({json.dumps(selector)})"
