"""Put the dashboard together from Voila's parts, run it, and stop it without leaving a kernel behind."""

import asyncio
import hashlib
import logging
import os
import re
import signal
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from tornado import web
from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration
from voila.utils import get_page_config

from cosviz.dashboard import addresses, media_types
from cosviz.dashboard.connection import PageConnection, encrypt_tcp
from cosviz.dashboard.guard import HeaderFirst
from cosviz.dashboard.kernel_pool import KernelPool
from cosviz.dashboard.options import Options
from cosviz.dashboard.rendering import OwnPython, Rendering
from cosviz.dashboard.routes import Missing, routes

# macOS allows a process 256 files unless it asks for more. A kernel takes 12 or so, and a browser up to 8.
FILES_FOR_A_PAGE, FILES_AT_LEAST = 32, 4096
# Uploads arrive in chunks of 4 MB.
MAX_MESSAGE_BYTES = 10 * 2**20
# No request has a body to speak of; Tornado would take 100 MB from anyone, before looking at the token.
MAX_BODY_BYTES = 2**16
# The path of a Unix socket may have 103 bytes, and a kernel's adds 50 to its folder's.
MAX_SOCKET_FOLDER = 50
# For where the usual temporary folder is too long for that, as on macOS.
SHORT_FOLDER = "/tmp"
# Nothing comes from another host. Any site may frame a page, for slides.
CONTENT_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:"


def serve(options: Options) -> None:
    """Serve until Ctrl-C, SIGTERM or the closing of the terminal."""
    _allow_open_files(max(FILES_AT_LEAST, FILES_FOR_A_PAGE * (options.max_viewers + options.preheat)))
    media_types.register()
    # ZeroMQ needs a selector loop, which is not the default on Windows.
    with (
        _private_folder() as folder,
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
    ):
        runner.run(_serve(options, Path(folder)))


def _private_folder() -> tempfile.TemporaryDirectory[str]:
    if os.name == "posix" and not _fits_sockets(Path(tempfile.gettempdir(), "cosviz-12345678")):
        with suppress(OSError):
            return tempfile.TemporaryDirectory(prefix="cosviz-", dir=SHORT_FOLDER)
    # On Windows, a kernel that has just been ended may still hold a file.
    return tempfile.TemporaryDirectory(prefix="cosviz-", ignore_cleanup_errors=True)


def _fits_sockets(folder: Path) -> bool:
    return os.name == "posix" and len(os.fsencode(folder)) <= MAX_SOCKET_FOLDER


async def _serve(options: Options, folder: Path) -> None:
    stop = _stop_on_signals()
    voila = _voila(options, folder)
    if options.hub:
        from cosviz.dashboard import hub

        listening = hub.join(voila)
        application = _application(voila, options)
        _add_routes(application, hub.login_routes(voila))
    else:
        # A proxy would not find us on the next port.
        is_proxied = bool(options.public_origin)
        listening = addresses.listen(options.host, options.port, 1 if is_proxied else addresses.PORTS_TO_TRY)
        application = _application(voila, options)
        addresses.announce(options, listening)
    server = HTTPServer(application, max_body_size=MAX_BODY_BYTES, xheaders=True)
    server.add_socket(listening)

    pool: KernelPool = application.settings["pool"]
    keeper = asyncio.create_task(pool.keep())
    try:
        await stop.wait()
    finally:
        server.stop()
        keeper.cancel()
        await pool.close()


def _allow_open_files(wanted: int) -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        if 0 <= soft < allowed:
            with suppress(ValueError, OSError):  # macOS has a ceiling below its "unlimited"
                resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))


def _stop_on_signals() -> asyncio.Event:
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        # Under nohup the server is meant to outlive its terminal.
        if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    return stop


def _voila(options: Options, folder: Path) -> Voila:
    """Voila's managers and paths, without its `initialize`, which would read the user's Voila settings."""
    (folder / "ipython" / "profile_default").mkdir(parents=True)
    config = Config()
    config.VoilaConfiguration.update(template="base", kernel_spec_manager_class=OwnPython)
    if _fits_sockets(folder):
        # Kernels that start together can pick the same TCP port, but not the same path.
        config.KernelManager.transport = "ipc"
    else:
        encrypt_tcp(config)
    # A restarted kernel has no widgets, so the page had better hear that it is dead.
    config.KernelRestarter.restart_limit = 0
    voila = Voila(
        config=config,
        root_dir=str(options.folder),
        base_url=options.base_url,
        identity_provider_class=HeaderFirst,
        connection_dir=str(folder),
        token=options.token,
        kernel_websocket_connection_class=PageConnection,
        log_level=logging.ERROR,
    )
    if options.token:
        # A cookie lasts as long as the token that earned it, and so over a restart.
        voila.cookie_secret = hashlib.sha256(b"cosviz cookie " + os.fsencode(options.token)).digest()
    voila.log.setLevel(logging.ERROR)  # or a record is built for each message, and then dropped
    voila.voila_configuration = VoilaConfiguration(parent=voila)
    voila.setup_template_dirs()
    # Refused requests are routine, and their addresses may hold the token.
    for name in ("tornado.access", "tornado.general"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    return voila


def _application(voila: Voila, options: Options) -> web.Application:
    settings: dict[str, Any] = voila.init_settings()
    page_config = get_page_config(voila.base_url, settings, voila.log, voila.voila_configuration)
    # In a rush, kernels start a few at a time: those who are in keep their speed, and nobody times out.
    turn = asyncio.Semaphore(os.cpu_count() or 1)
    settings.update(
        options=options,
        page_config=page_config,
        pool=KernelPool(lambda name: Rendering(voila, options, name, turn), options),
        # On loopback, checking the Host header keeps out web sites whose name was pointed at this machine.
        allow_remote_access=options.shared or options.hub,
        local_hostnames=["localhost", urlsplit(options.public_origin).hostname],
        allow_origin=options.public_origin,
        compress_response=True,
        # The routes turn visitors away themselves, with a notice in place of Jupyter's login form.
        allow_unauthenticated_access=True,
        headers={"Content-Security-Policy": CONTENT_POLICY, "Referrer-Policy": "same-origin"},
        websocket_max_message_size=MAX_MESSAGE_BYTES,
        default_handler_class=Missing,
    )
    application = web.Application(**settings)
    _add_routes(application, routes(voila))
    return application


def _add_routes(application: web.Application, table: list[tuple[Any, ...]]) -> None:
    base = re.escape(application.settings["base_url"].rstrip("/"))
    application.add_handlers(".*", [(base + pattern, *handler) for pattern, *handler in table])
