"""Who gets in, and the sentence that tells everyone else the real reason."""

import sys
from functools import lru_cache
from typing import Any

from jupyter_server.auth import PasswordIdentityProvider
from jupyter_server.base.handlers import JupyterHandler
from tornado import web

from cosviz.dashboard.frame import fragment
from cosviz.dashboard.kernel_pool import KernelPool, Seat
from cosviz.dashboard.options import Options

SECONDS_TO_RETRY = 15
NOTICES = {
    403: (
        "This page needs the class link",
        "Open the whole link that you were given, with its token, and allow this site its cookie. "
        "If the server has been restarted, there may be a new link.",
    ),
    404: ("There is no such page", "Check the address for a slip."),
    405: ("This server only shows pages", "It takes no other requests."),
    503: (
        "The room is full",
        "Sorry, every seat on this server is taken. This page tries again by itself, "
        "and lets you in as soon as someone leaves.",
    ),
}
FAULT = ("Something went wrong", "Try again. If it stays that way, the server's terminal says why.")


class Refusal(web.HTTPError):
    def __init__(self, status: int, title: str, cause: str) -> None:
        super().__init__(status)
        self.notice = (title, cause)


class HeaderFirst(PasswordIdentityProvider):
    """Behind Jupyter's proxy our token comes in a header, while the address may hold Jupyter's own."""

    def get_token(self, handler: web.RequestHandler) -> str | None:
        if handler.request.headers.get("Authorization") == f"token {self.token}":
            return str(self.token)
        return super().get_token(handler)


class Guarded(JupyterHandler):
    """Refuses a visitor without the token before the handler sees the request."""

    SUPPORTED_METHODS: tuple[str, ...] = ("GET",)

    @property
    def pool(self) -> KernelPool:
        return self.settings["pool"]

    @property
    def chosen(self) -> Options:
        return self.settings["options"]

    def seat_of(self, kernel_id: str) -> Seat:
        if kernel_id not in self.pool.seats:
            raise Refusal(404, "This page has ended", "Its Python has ended, or the server has restarted.")
        return self.pool.seats[kernel_id]

    async def prepare(self) -> None:  # type: ignore[override]
        if self.chosen.public_origin.startswith("https:"):
            self.request.protocol = "https"
        if not self.check_host():
            cause = (
                f"The server was asked for as {self.request.host}, and answers only to its own name. "
                "Behind a proxy, start it with --public-url and the address that visitors use."
            )
            raise Refusal(403, "This server does not know that name", tell_the_teacher(cause))
        await super().prepare()
        if not self.current_user:
            self.turn_away()

    def turn_away(self) -> None:
        raise web.HTTPError(403)

    def set_cookie(self, *arguments: Any, **options: Any) -> None:
        if self.request.protocol == "https":
            options["secure"] = True
        super().set_cookie(*arguments, **options)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        error = kwargs.get("exc_info", [None] * 3)[1]
        if status_code == 503:
            self.set_header("Retry-After", SECONDS_TO_RETRY)
            self.set_header("Refresh", SECONDS_TO_RETRY)
        self.write_notice(*getattr(error, "notice", NOTICES.get(status_code, FAULT)))

    def write_notice(self, title: str, text: str) -> None:
        self.set_header("Cache-Control", "no-store")
        self.finish(str(fragment("notice.html.j2", title=title, text=text, home=self.base_url)))


@lru_cache(maxsize=32)
def tell_the_teacher(cause: str) -> str:
    """Once, however many visitors meet it. Part of `cause` is a visitor's text."""
    print("Refused:", ascii(cause[:400])[1:-1], file=sys.stderr)
    return cause
