"""An explorer without a browser: the requests that one would send, and the view that it would show."""

import json
from xml.etree import ElementTree


def ask(explorer, action, *arguments, piece=None):
    """The reply to one request."""
    replies = []
    explorer.send = lambda message, buffers=None: replies.append(message)
    explorer._answer(explorer, {"action": action, "arguments": arguments}, [] if piece is None else [piece])
    assert not replies[-1].get("fault"), replies[-1]["problem"]
    return replies[-1]


def upload(explorer, name, content):
    return ask(explorer, "upload", name, 0, len(content), piece=memoryview(content))


def whole_view(explorer):
    return ElementTree.fromstring(f"<div>{explorer._whole_view()}</div>")


def press(explorer, words):
    """The reply to the first button whose words or label hold these."""
    buttons = whole_view(explorer).iter("button")
    button = next(each for each in buttons if words in each.get("aria-label", "".join(each.itertext())))
    return ask(explorer, button.get("data-action"), *json.loads(button.get("data-arguments")))
