"""Every address that the server answers. Voila's file browser and file downloads are not among them."""

import asyncio
import time
from contextlib import suppress
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.handlers import KernelHandler
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado import web
from tornado.iostream import StreamClosedError
from tornado.websocket import WebSocketClosedError
from voila.app import Voila

from cosviz.dashboard import messages, notebooks
from cosviz.dashboard.assets import Extension, Script, Theme
from cosviz.dashboard.frame import frame
from cosviz.dashboard.guard import Guarded, Refusal, tell_the_teacher
from cosviz.dashboard.kernel_pool import Seat
from cosviz.dashboard.media_types import IMAGE_TYPES
from cosviz.dashboard.page import Body

# Shared links to "/" carry the state of this page, which once was the first.
BOUNDS_PAGE, BOUNDS_PARAMETERS = "01_bounds.ipynb", {"a", "b", "turn", "mirrored", "forms", "present"}
# What a browser says on a websocket when its tab is closed or moves on.
GOING_AWAY = 1001
PLOTLY_FOLDER = Path(find_spec("plotly").origin).with_name("package_data")  # type: ignore[union-attr, arg-type]
PLOTLY_SCRIPT = f"voila/plotly/plotly.min.js?v={version('plotly')}"


class Entrance(Guarded):
    """An address that people open themselves. Under JupyterHub it leads to the login."""

    def turn_away(self) -> None:
        if not self.chosen.hub:
            raise web.HTTPError(403)
        self.redirect(self.get_login_url())


class Home(Entrance):
    def get(self) -> None:
        pages = {page.name: page for page in notebooks.pages(self.chosen.folder)}
        if not pages:
            raise Refusal(404, "There are no pages", "The folder that is served holds no notebook.")
        is_for_bounds = BOUNDS_PAGE in pages and BOUNDS_PARAMETERS & self.request.query_arguments.keys()
        page = pages[BOUNDS_PAGE if is_for_bounds else next(iter(pages))]
        query = f"?{self.request.query}" if self.request.query else ""
        self.redirect(f"{self.base_url}voila/render/{page.href}{query}")


class Page(Entrance):
    seat: Seat | None = None

    async def get(self, name: str) -> None:
        pages = notebooks.pages(self.chosen.folder)
        if (page := next((page for page in pages if page.name == name), None)) is None:
            raise web.HTTPError(404)
        try:
            self.seat = seat = self.pool.admit(self.current_user.username, name)
        except notebooks.Unreadable as error:
            raise Refusal(500, "This notebook cannot be read", tell_the_teacher(str(error))) from None
        if seat is None:
            raise web.HTTPError(503)
        self.set_header("Cache-Control", "no-store")
        self.set_header("X-Accel-Buffering", "no")  # or nginx holds back the top of the page
        own = {"kernelId": seat.page.kernel_id, "xsrf": self.xsrf_token.decode()}
        parameters = dict(parse_qsl(self.request.query, keep_blank_values=True))
        body = Body(seat.page, parameters, self.settings["page_config"] | own)
        seat.images, seat.extensions = body.images, body.extensions
        before, after = frame(page, pages, seat.page.notebook.metadata, self.base_url + PLOTLY_SCRIPT)
        try:
            with suppress(StreamClosedError):
                self.write(before)
                async for piece in body.pieces():
                    self.write(str(piece))
                    await self.flush()
                self.write(after)
        finally:
            seat.page.hand_over()
            seat.delivered()

    def on_connection_close(self) -> None:
        if self.seat:
            self.pool.release(self.seat)


class Image(Guarded):
    """An image in the notebooks' folder, while an open page shows it."""

    async def get(self, path: str) -> None:
        file = self.chosen.folder / path
        kind = IMAGE_TYPES.get(file.suffix.lower())
        is_shown = any(path in seat.images for seat in self.pool.seats.values())
        if not (kind and is_shown and file.is_file() and file.resolve().is_relative_to(self.chosen.folder)):
            raise web.HTTPError(404)
        self.set_header("Content-Type", kind)
        self.set_header("Cache-Control", "private, no-cache")
        self.set_header("Content-Security-Policy", "sandbox")  # an SVG may hold a script
        self.write(await asyncio.to_thread(file.read_bytes))


class Goodbye(Guarded):
    SUPPORTED_METHODS = ("POST",)

    def post(self, kernel_id: str) -> None:
        if seat := self.pool.seats.get(kernel_id):
            self.pool.release(seat)
        self.set_status(204)


class KernelModel(Guarded, KernelHandler):
    async def get(self, kernel_id: str) -> None:
        self.seat_of(kernel_id)
        await ensure_async(super().get(kernel_id))


class KernelSocket(Guarded, KernelWebsocketHandler):
    async def get(self, kernel_id: str) -> None:
        self.seat = self.seat_of(kernel_id)
        if cause := self._objection():
            self.seat.refusal = tell_the_teacher(cause)
            raise Refusal(403, "The connection was refused", cause)
        await ensure_async(super().get(kernel_id))

    def _objection(self) -> str | None:
        headers = self.request.headers
        if (
            headers.get("Upgrade", "").lower() != "websocket"
            or "upgrade" not in headers.get("Connection", "").lower()
        ):
            return "A proxy does not pass on websockets: it must forward the Upgrade and Connection headers."
        if "Origin" in headers and not self.check_origin(headers["Origin"]):
            return (
                f"The page is at {headers['Origin']}, which the server does not know as its own address. "
                "Behind a proxy, start it with --public-url and the address that visitors use."
            )
        return None

    async def open(self, kernel_id: str) -> None:
        self.seat.connect(self)
        await super().open(kernel_id)

    def on_message(self, frame: str | bytes) -> None:
        if self.ws_connection and messages.is_allowed(frame, self.selected_subprotocol):
            self.seat.last_used = time.monotonic()
            super().on_message(frame)

    def write_message(self, *arguments: Any, **options: Any) -> asyncio.Future[None]:
        sent = super().write_message(*arguments, **options)
        # Jupyter does not wait for it, so asyncio would report each message to a visitor who has just left.
        sent.add_done_callback(lambda _: sent.cancelled() or sent.exception())
        return sent

    def on_close(self) -> None:
        self.seat.disconnect(self)
        super().on_close()
        if self.close_code == GOING_AWAY:
            self.pool.release(self.seat)

    def hang_up(self, cause: str) -> None:
        with suppress(WebSocketClosedError):
            self.connection.say_dead(cause)
        self.close()


class WhyRefused(Guarded):
    def get(self, kernel_id: str) -> None:
        unseen = "Its websocket did not arrive. A proxy or firewall on the way may not allow websockets."
        self.write_notice("The connection was refused", self.seat_of(kernel_id).refusal or unseen)


class Missing(Guarded):
    async def prepare(self) -> None:  # type: ignore[override]
        # Before the token is looked at, since its cookie is not sent outside the prefix.
        if not self.request.path.startswith(self.base_url):
            cause = (
                f"The pages are under {self.base_url}, but the server was asked for {self.request.path}. "
                "A proxy must pass the prefix on."
            )
            raise Refusal(404, "There is no such page", cause)
        await super().prepare()

    def get(self) -> None:
        if (
            "/voila/" in self.request.path[len(self.base_url) :]
            or "X-Forwarded-Prefix" in self.request.headers
        ):
            raise Refusal(
                404, "There is no such page", "If the address has a prefix, name it with --base-url."
            )
        raise web.HTTPError(404)


def routes(voila: Voila) -> list[tuple[Any, ...]]:
    """Patterns below the base URL, each with its first slash, and their handlers."""
    kernel = "([0-9a-f-]{36})"
    themes = {"themes_url": f"{voila.base_url}voila/api/themes", "path": voila.themes_dir}
    return [
        ("(?:/|/voila/?|/voila/render/?|/voila/tree/?)?", Home),
        (r"/voila/render/(.+\.ipynb)", Page),
        ("/voila/render/(.+)", Image),
        (f"/voila/api/shutdown/{kernel}", Goodbye),
        (f"/voila/api/refusal/{kernel}", WhyRefused),
        (f"/api/kernels/{kernel}", KernelModel),
        (f"/api/kernels/{kernel}/channels", KernelSocket),
        ("/voila/static/(.+)", Script, {"path": voila.static_paths}),
        (r"/voila/plotly/(plotly\.min\.js|widgetbundle\.js)", Script, {"path": [str(PLOTLY_FOLDER)]}),
        ("/voila/labextensions/(.+)", Extension, {"path": voila.labextensions_path}),
        ("/voila/api/themes/(.+)", Theme, {**themes, "labextensions_path": []}),
    ]
