"""Which messages a visitor's browser may send to a kernel: those that use a widget or ask for its state."""

import json
import struct
from typing import Any

from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
)

BINARY_PROTOCOL = "v1.kernel.websocket.jupyter.org"
# The comm over which a page fetches all widgets. Any other target would construct an object in the kernel.
STATE_TARGET = "jupyter.widget.control"
# Which attributes an "update" may set depends on the widget, so kernel.py decides that.
WIDGET_METHODS = ("custom", "update", "request_state", "request_states")
HARMLESS_TYPES = ("kernel_info_request", "comm_info_request", "comm_close")


def is_allowed(frame: str | bytes, subprotocol: str | None) -> bool:
    """Read a websocket frame the way the Jupyter server will, and judge it. What is malformed is refused."""
    try:
        channel, kind, content = _read(frame, subprotocol)
        if channel != "shell":
            return False
        if kind == "comm_open":
            return bool(content["target_name"] == STATE_TARGET)
        if kind == "comm_msg":
            return content["data"]["method"] in WIDGET_METHODS
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, struct.error):
        return False
    return kind in HARMLESS_TYPES


def _read(frame: str | bytes, subprotocol: str | None) -> tuple[Any, Any, Any]:
    if subprotocol == BINARY_PROTOCOL:
        if isinstance(frame, str):
            raise TypeError("this protocol has no text frames")
        _check_parts(int.from_bytes(frame[:8], "little"))
        channel, (header, _, _, content, *_) = deserialize_msg_from_ws_v1(frame)
        return channel, json.loads(header)["msg_type"], json.loads(content)
    if isinstance(frame, bytes):
        _check_parts(int.from_bytes(frame[:4], "big"))
    message = deserialize_binary_message(frame) if isinstance(frame, bytes) else json.loads(frame)
    return message["channel"], message["header"]["msg_type"], message["content"]


def _check_parts(count: int, most: int = 1000) -> None:
    """A frame says how many parts it has, and the Jupyter server makes a list of that length unchecked."""
    if count > most:
        raise ValueError(f"a frame of {count} parts")
