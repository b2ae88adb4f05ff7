"""Where the server listens, and the links that lead there."""

import errno
import ipaddress
import socket
import sys
import threading
import webbrowser
from urllib.parse import urlencode

import psutil

from cosviz.dashboard.options import LAST_PORT, Options

PORTS_TO_TRY = 50
# A class that opens the link together makes six connections a browser.
BACKLOG = 1024
# Windows' answer for a port that it has reserved, as for Hyper-V.
WSAEACCES = 10013


def listen(host: str, port: int, tries: int = PORTS_TO_TRY) -> socket.socket:
    """A listening socket on `port`, or on the next port that is free."""
    for candidate in range(port, min(port + tries, LAST_PORT + 1)):
        try:
            listening = socket.create_server((host, candidate), family=_family(host), backlog=BACKLOG)
        except OSError as error:
            if {errno.EADDRINUSE, WSAEACCES} & {error.errno, getattr(error, "winerror", None)}:
                continue
            raise OSError(f"cannot listen on {host}, port {candidate}: {error.strerror}") from error
        if candidate != port:
            print(f"Port {port} is taken; using {candidate}.", file=sys.stderr)
        listening.setblocking(False)
        return listening
    raise OSError(f"port {port} on {host} is taken; choose another with --port")


def links(host: str, port: int, token: str, base_url: str = "/") -> list[str]:
    """The link to `host`; for an address that means "all", one for each network of this machine."""
    hosts = _own_addresses(host) if host in ("0.0.0.0", "::") else [host]
    origins = [f"http://{f'[{name}]' if ':' in name else name}:{port}" for name in hosts]
    return [link(origin, token, base_url) for origin in origins]


def link(origin: str, token: str, base_url: str) -> str:
    return origin + base_url + (f"?{urlencode({'token': token})}" if token else "")


def _family(host: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in host else socket.AF_INET


def _own_addresses(wildcard: str) -> list[str]:
    running = {name for name, status in psutil.net_if_stats().items() if status.isup}
    found = [
        ipaddress.ip_address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in running and entry.family == _family(wildcard)
    ]
    return [str(ip) for ip in found if not (ip.is_loopback or ip.is_link_local)] or [socket.gethostname()]


def announce(options: Options, listening: socket.socket) -> None:
    port = listening.getsockname()[1]
    first, *others = links(options.host, port, options.token, options.base_url)
    if options.public_origin:
        first, others = link(options.public_origin, options.token, options.base_url), []
    print("Hand out this link:" if options.is_public else "cosviz is at", first, flush=True)
    for other in others:
        print("or, on another network of this machine:", other, file=sys.stderr)
    if options.public_origin:
        print(f"Its proxy must pass requests to {options.host}, port {port}.", file=sys.stderr)
    if options.is_public and not options.token:
        print("There is no token: everyone who can reach this address gets in.", file=sys.stderr)
    print("Press Ctrl-C to stop.", file=sys.stderr)
    if options.open_browser:
        threading.Thread(target=webbrowser.open, args=[first], daemon=True).start()
