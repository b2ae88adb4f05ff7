"""The dashboard inside a Jupyter server, as on Binder: jupyter-server-proxy finds this by its entry point."""

import secrets
import sys
from typing import Any

SECONDS_TO_START = 60


def server() -> dict[str, Any]:
    """Jupyter decides who gets in. The token, which only its proxy knows, keeps others off the port."""
    token = secrets.token_hex(24)
    place = ["--host", "127.0.0.1", "--port", "{port}", "--base-url", "{base_url}cosviz/"]
    return {
        "command": [sys.executable, "-P", "-m", "cosviz", "serve", *place, "--no-browser", "--preheat", "0"],
        "environment": {"COSVIZ_TOKEN": token},
        "request_headers_override": {"Authorization": f"token {token}"},
        "absolute_url": True,
        "timeout": SECONDS_TO_START,
        "launcher_entry": {"title": "cosviz"},
    }
