"""The line between a browser and its kernel, set up for dragging."""

from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from traitlets import Bool


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Passes on each of a kernel's messages, at once."""

    limit_rate = Bool(default_value=False)

    def connect(self) -> Any:
        # Or a reply waits some 40 ms for the browser to acknowledge the "busy" message before it.
        self.websocket_handler.set_nodelay(True)
        return super().connect()
