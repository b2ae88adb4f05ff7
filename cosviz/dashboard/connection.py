"""The line between a browser and its kernel, set up for dragging."""

import asyncio
import json
from typing import Any

import zmq
from jupyter_client.manager import KernelManager
from jupyter_server.services.kernels.connection.base import serialize_msg_to_ws_v1
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from traitlets import Bool
from traitlets.config import Config


def encrypt_tcp(config: Config) -> None:
    """Give each kernel CurveZMQ keys, where the libraries have them. Without, it warns of eavesdropping."""
    if zmq.has("curve") and hasattr(KernelManager, "transport_encryption"):
        config.KernelManager.transport_encryption = "auto"


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Passes on each of a kernel's messages, at once."""

    limit_rate = Bool(default_value=False)

    def connect(self) -> Any:
        # Or a reply waits some 40 ms for the browser to acknowledge the "busy" message before it.
        self.websocket_handler.set_nodelay(True)
        return super().connect()


class PageConnection(PromptConnection):
    def request_kernel_info(self) -> asyncio.Future[Any]:
        """Jupyter would ask for the protocol's version first, and a busy kernel keep the page waiting."""
        known: asyncio.Future[Any] = asyncio.Future()
        known.set_result({})
        return known

    def say_dead(self, cause: str) -> None:
        """Tell the page that its kernel is gone. Jupyter's own way logs that as a failed restart."""
        message = self.session.msg(
            "status", {"execution_state": "dead"} | ({"cause": cause} if cause else {})
        )
        if self.subprotocol:
            self.write_message(serialize_msg_to_ws_v1(message, "iopub", self.session.pack), binary=True)
        else:
            self.write_message(json.dumps(message | {"channel": "iopub"}, default=str))

    def on_restart_failed(self) -> None:
        self.log.error("The Python behind an open page has ended.")
        self.say_dead("")
